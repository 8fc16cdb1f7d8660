"""Laws written in Python, and the controllers alone. Each is the other's check."""

import copy
import traceback
from pathlib import Path

import numpy as np
import pytest

import halokeep

SHORT = {"duration.revolutions": 8}
VEHICLE = {"mass_kg": 900.0, "inertia_kg_m2": [300, 400, 500], "max_thrust_n": 0.1, "max_torque_nm": 1e-3}


def lookahead(t_s, state, course):
    """The least squares of the burn and of the misses two and three apolunes ahead."""
    normal, slope = 1e6 * np.eye(3), np.zeros(3)
    for ahead in (2, 3):
        then_s = course.time_at_phase_s(round(t_s / course.period_s) + ahead)
        end, transition = course.coast_with_stm(t_s, state, then_s)
        effect = transition[:3, 3:] * 1e-3
        normal += effect.T @ effect
        slope += effect.T @ (end - course.reference(then_s))[:3]
    return -np.linalg.solve(normal, slope)


class Alone:
    """A standalone controller as a law. Its time cannot go back, so each run must have its own copy."""

    def __init__(self, kind, scenario, keys):
        self.mpc = kind.from_scenario(scenario, set=keys)
        self.course = self.mpc.course

    def __call__(self, t_s, *estimate_and_course):
        command = self.mpc.step(t_s, *estimate_and_course[:-1])
        return command.delta_v_m_s if isinstance(command, halokeep.Burn) else command


@pytest.mark.parametrize("keys", [SHORT, {**SHORT, "orbit.model": "ephemeris"}])
def test_the_fuel_mpc_alone_flies_as_it_does_in_the_loop(keys):
    laws = {"alone": Alone(halokeep.FuelController, "nrho", keys)}
    runs = halokeep.compare("nrho", 2, controllers=["mpc"], laws=laws, set=keys).runs
    assert list(runs["controller"]) == ["mpc", "mpc", "alone", "alone"]
    np.testing.assert_allclose(runs["delta_v_m_s"][2:], runs["delta_v_m_s"][:2], rtol=1e-3)


@pytest.mark.parametrize("model", ["cr3bp", "ephemeris"])
def test_the_tracking_mpc_alone_flies_as_it_does_in_the_loop(model):
    keys = {"duration.days": 3, "orbit.model": model, "reference.attitude": "sun"}
    law = halokeep.WrenchLaw(Alone(halokeep.TrackingController, "halo-6dof", keys), step_s=3600)
    runs = halokeep.compare("halo-6dof", 1, controllers=["mpc"], laws={"alone": law}, set=keys).runs
    for figure in ("delta_v_m_s", "position_error_km.rms", "attitude_error_deg.rms"):
        assert runs[figure][1] == pytest.approx(runs[figure][0], rel=1e-4)


@pytest.mark.filterwarnings("ignore::halokeep.ResultWarning")
def test_a_law_holds_an_orbit_that_is_lost_without_it():
    keys = {"duration.revolutions": 20}
    laws = {"lookahead": lookahead, "idle": lambda *_: (0, 0, 0)}
    entries = halokeep.compare("nrho", 3, controllers=["lqr"], laws=laws, set=keys).summary["controllers"]
    assert [entry["lost"] for entry in entries] == [0, 0, 3]
    for jobs in (1, 2):
        alone = halokeep.campaign("nrho", 3, law=lookahead, set=keys, jobs=jobs).summary
        assert alone["delta_v_m_s_per_year"] == entries[1]["delta_v_m_s_per_year"]
    assert halokeep.run("nrho", law=lookahead, set=keys).summary["own_law"] == "lookahead"
    budget = halokeep.budget("nrho", 3, law=lookahead, set=keys).summary
    assert budget["delta_v_m_s_per_year"]["mean"] == alone["delta_v_m_s_per_year"]["mean"]


@pytest.mark.filterwarnings("ignore::halokeep.ResultWarning")
def test_the_vehicles_limits_hold_for_any_law():
    keys = {"duration.revolutions": 1.5, "controller.burns.max_m_s": 0.01, "errors": {}}
    jumps = halokeep.run("nrho", law=lambda *_: [5, 0, 0], set=keys).impulses
    np.testing.assert_allclose(np.sqrt(sum(jumps[f"dv_{axis}_m_s"] ** 2 for axis in "xyz")), 0.01)
    law = halokeep.WrenchLaw(lambda *_: ([50, 0, 0], [0, 0, 9]), step_s=60)
    rows = halokeep.run("halo-6dof", law=law, set={"duration.seconds": 600}).trajectory
    assert (rows["force_n"].max(), rows["torque_nm"].max()) == pytest.approx((1.2, 0.05))


@pytest.mark.filterwarnings("ignore::halokeep.ResultWarning")
def test_a_law_fires_a_body_fixed_engine():
    keys = {"controller.burns.first_phase": 0.02, "duration.revolutions": 0.03}
    assert halokeep.run("cubesat", law=lookahead, set=keys).summary["engine"]["firings"] == 1


class Mistake(Exception):
    pass


def mistaken(t_s, state, course):
    if t_s > 2 * course.period_s:
        raise Mistake(t_s)
    return lookahead(t_s, state, course)


@pytest.mark.parametrize(
    "call",
    [
        lambda: halokeep.run("nrho", law=mistaken, out="it"),
        lambda: halokeep.campaign("nrho", 10_000, law=mistaken, out="it"),
        lambda: halokeep.compare("nrho", 2, controllers=["lqr"], laws={"it": mistaken}, set=SHORT, out="it"),
    ],
)
def test_an_exception_ends_the_flight_with_its_traceback(call, capfd):
    with pytest.raises(Mistake) as caught:
        call()
    assert traceback.extract_tb(caught.tb)[-1].line == "raise Mistake(t_s)"
    assert not Path("it/summary.json").exists() and capfd.readouterr().err == ""


@pytest.mark.parametrize(
    ("scenario", "law", "cause"),
    [
        ("nrho", lambda *_: None, "the burn of <lambda> at .* must be 3 finite numbers"),
        ("nrho", lambda *_: [0, np.nan, 0], "3 finite numbers"),
        ("nrho", "lqr", "must be a function"),
        ("leo-nominal", lookahead, "orbit"),
        ("nrho", halokeep.WrenchLaw(print, 60), "ideal thrusters"),
        ("halo-6dof", halokeep.WrenchLaw(lambda *_: [0, 0, 0], 60), "a force and a torque"),
    ],
)
def test_a_law_that_cannot_fly_is_refused(scenario, law, cause):
    with pytest.raises(ValueError, match=cause):
        halokeep.run(scenario, law=law)


def test_runs_of_a_law_that_may_have_changed_are_not_resumed():
    halokeep.campaign("nrho", 2, law=lookahead, set=SHORT, out="it")
    with pytest.raises(ValueError, match="restart=True"):
        halokeep.campaign("nrho", 2, law=lookahead, set=SHORT, out="it")
    assert halokeep.campaign("nrho", 2, law=lookahead, set=SHORT, out="it", restart=True).summary["runs"] == 2


@pytest.mark.parametrize("model", ["cr3bp", "ephemeris"])
def test_the_course_coasts_along_its_reference_with_the_right_derivative(model):
    course = halokeep.FuelController({"period": 3.0, "model": model}, {"mass_kg": 100}).course
    start, (from_s, to_s) = course.reference(1e5), (1e5, 5e5)
    end, transition = course.coast_with_stm(from_s, start, to_s)
    np.testing.assert_allclose(end, course.reference(to_s), atol=1e-3)
    for axis, nudge in enumerate(np.diag([1, 1, 1, 1e-5, 1e-5, 1e-5])):
        change = course.coast(from_s, start + nudge, to_s) - course.coast(from_s, start - nudge, to_s)
        np.testing.assert_allclose(change / (2 * nudge[axis]), transition[:, axis], rtol=1e-4, atol=1e-10)
    # Only in axes that do not turn is the velocity the position's rate, with Newton's law for its own.
    rate = (course.reference(from_s + 10) - course.reference(from_s - 10)) / 20
    np.testing.assert_allclose(rate[:3], start[3:], atol=1e-8)
    np.testing.assert_allclose(course.to_inertial(to_s, course.to_synodic(to_s, end)), end, atol=1e-8)


def test_a_controller_holds_its_wrench_between_steps_and_says_when_it_is_misused():
    mpc = halokeep.TrackingController(halokeep.find_orbit(period=3.2), VEHICLE)

    def step(t_s, offset_km=5.0):
        return mpc.step(
            t_s, mpc.course.reference(t_s) + [offset_km, 0, 0, 0, 0, 0], *mpc.course.attitude(t_s)
        )

    first = step(0)
    assert first.force_body_n[0] < 0 and mpc.next_step_s == 3600
    np.testing.assert_array_equal(step(1800, -5.0), first)
    with pytest.warns(halokeep.ResultWarning, match="steps-missed.* 99 of"):
        late = step(100 * 3600)
    np.testing.assert_allclose(
        np.linalg.norm(late.force_body_n), np.linalg.norm(first.force_body_n), rtol=0.2
    )
    with pytest.warns(halokeep.ResultWarning, match="far-from-reference"):
        step(101 * 3600, 3e4)
    for cause, call in {
        "before the last call": lambda: step(0),
        "outside the reference": lambda: step(np.nan),
        "cannot be copied": lambda: copy.deepcopy(mpc),
        "unit quaternion": lambda: mpc.step(4e5, np.ones(6), [1, 1, 0, 0], np.zeros(3)),
        "6 finite numbers": lambda: mpc.step(4e5, np.ones(3), [1, 0, 0, 0], np.zeros(3)),
        "ideal thrusters": lambda: halokeep.TrackingController.from_scenario("nrho"),
        "separate burns": lambda: halokeep.FuelController.from_scenario("halo-6dof"),
        "inertia": lambda: halokeep.TrackingController({"period": 3.2}, {"mass_kg": 1}),
    }.items():
        with pytest.raises(ValueError, match=cause):
            call()


def test_a_burn_is_given_once_and_never_long_after_its_time():
    keys = {"controller.kind": "lqr"}
    mpc = halokeep.FuelController({"resonance": "9:2", "model": "ephemeris"}, {}, revolutions=4, set=keys)

    def size_m_s(t_s):
        return np.linalg.norm(mpc.step(t_s, mpc.course.reference(t_s) + [0, 0, 0, 1e-4, 0, 0]).delta_v_m_s)

    assert size_m_s(0) > 1e-3 and size_m_s(0) == size_m_s(600) == 0
    assert size_m_s(mpc.next_step_s + 60) > 1e-3
    with pytest.warns(halokeep.ResultWarning, match="steps-missed"):
        assert size_m_s(mpc.next_step_s + 86_400) == 0
    with pytest.raises(ValueError, match="longer duration"):
        size_m_s(5 * mpc.course.period_s)
