"""Each function gives what its command does, to the last bit."""

import datetime
import tomllib
from pathlib import Path

import numpy as np
import pytest

import halokeep

STATE = [-16983.1, 21213.6, -58035.6, -0.044576, -0.051375, 0.141642]
SHORT = {"duration.revolutions": 6, "controller.kind": "lqr"}
SHORT_WORDS = "--set duration.revolutions=6 --set controller.kind=lqr"


def test_an_orbit(printed):
    orbit = halokeep.find_orbit(resonance="9:2")
    assert orbit.summary == printed("orbit find --resonance 9:2")
    assert orbit.state.tolist() == orbit.summary["state"]
    assert orbit.period_days == pytest.approx(29.530589 * 2 / 9, abs=1e-9)
    assert np.prod(orbit.eigenvalues) == pytest.approx(1, abs=1e-6)
    path, moon = orbit.path(), [1 - orbit.system["mu"], 0, 0]
    np.testing.assert_allclose(path[-1], path[0], atol=1e-10)
    radii_km = np.linalg.norm(path[:, :3] - moon, axis=1) * orbit.system["length_km"]
    assert radii_km.min() == pytest.approx(orbit.perilune_km, rel=1e-3)
    assert halokeep.correct_orbit(orbit.state.round(4), period=orbit.period, hold="period").jacobi == (
        pytest.approx(orbit.jacobi, abs=1e-10)
    )


def test_a_family(printed):
    family = halokeep.family(point="L1", branch="north", every=5, out="l1.csv")
    assert family.summary == printed("orbit family --point L1 --branch north --every 5")
    assert family.members["z"].tolist() == [orbit.state[2] for orbit in family]
    assert family.members["period"][-1] == family[-1].period
    again = halokeep.find_orbit(from_="l1.csv", row=4, jacobi=family[5].jacobi)
    assert again.period == pytest.approx(family[5].period, abs=1e-9)


@pytest.mark.parametrize(
    "system", [{"system": "sun-earth"}, {"mu": 0.001, "length_km": 7.8e8, "time_s": 6e7}]
)
def test_an_orbit_takes_its_system_into_a_scenario(system):
    found = halokeep.find_orbit(period=3.05, out="one.csv", **system)
    for orbit in (found, halokeep.family(from_="one.csv", every=1000)[1]):
        run = halokeep.run({"orbit": orbit, "duration": {"revolutions": 1}, "controller": {"kind": "none"}})
        assert run.summary["system"] == orbit.system
        assert run.summary["duration_s"] == pytest.approx(orbit.period_days * 86_400, rel=1e-9)


def test_an_orbit_from_a_table_replaces_a_scenarios_own_system():
    halokeep.find_orbit(period=3, out="one.csv")
    for orbit in (halokeep.find_orbit(period=3), halokeep.find_orbit(from_="one.csv", period=3.01)):
        scenario = {"orbit": {"system": "sun-earth", "period": 3.09, "model": "ephemeris"}}
        run = halokeep.run(scenario, set={"orbit": orbit, "duration.days": 1})
        assert run.summary["system"] == orbit.system and run.warnings == []


def test_a_coast_and_its_fit(printed, assert_is_file):
    forces = {"lunar_degree": 4, "planets": False}
    noon_in_paris = datetime.datetime.fromisoformat("2022-11-25T13:00+01:00")
    coast = halokeep.propagate(
        np.array(STATE), centre="moon", epoch=noon_in_paris, days=2, area_to_mass_m2_kg=0.02, **forces
    )
    words = "--lunar-degree 4 --planets false"
    line = f"orbit propagate --state={','.join(map(str, STATE))} --centre moon --epoch 2022-11-25T12:00:00"
    theirs = printed(f"{line} --days 2 --area-to-mass-m2-kg 0.02 {words} --out it.oem")
    assert (coast.state.tolist(), coast.epoch) == (theirs["state"], theirs["epoch"])
    fit = halokeep.fit(Path("it.oem"), **forces)
    assert fit.summary == printed(f"orbit fit it.oem {words} --out fit")
    assert fit.summary["area_to_mass_m2_kg"] == pytest.approx(0.02, rel=1e-3)
    assert_is_file(fit.residuals, "fit/residuals.csv")


def test_a_run(printed, assert_is_file, desk):
    run = halokeep.run("nrho", seed=3, set={"duration.revolutions": 14})
    assert list(desk.iterdir()) == []
    assert run.summary == printed("run nrho --seed 3 --set duration.revolutions=14 --out it")
    for name in ("trajectory", "impulses", "events"):
        assert_is_file(getattr(run, name), f"it/{name}.csv")
    assert run.scenario == tomllib.loads(Path("it/scenario.toml").read_text())
    assert halokeep.run(run.scenario).summary == halokeep.run(Path("it/scenario.toml")).summary == run.summary


def test_a_dict_is_read_as_a_file_would_be(printed):
    halokeep.find_orbit(period=1.6, out="mine.csv")
    Path("it.toml").write_text(
        'base = "nrho"\nname = "é \\"1\\""\norbit.file = "mine.csv"\n', encoding="utf-8"
    )
    scenario = {"base": "nrho", "name": 'é "1"', "orbit": {"file": Path("mine.csv"), "row": None}}
    keys = {"duration": {"revolutions": np.int64(6)}, "controller.kind": "lqr", "orbit.model": "ephemeris"}
    theirs = printed(f"run it.toml {SHORT_WORDS} --set orbit.model=ephemeris --out it")
    assert halokeep.run(scenario, set=keys).summary == theirs


def test_a_campaign_a_budget_and_a_comparison(printed, assert_is_file):
    for name, options, words in [
        ("campaign", {}, ""),
        ("budget", {"years": 0.1}, "--years 0.1"),
        ("compare", {"controllers": ["lqr", "floquet"]}, "--controllers lqr,floquet"),
    ]:
        result = getattr(halokeep, name)("nrho", runs=5, seed=2, set=SHORT, **options)
        assert result.summary == printed(f"{name} nrho --runs 5 --seed 2 {SHORT_WORDS} {words} --out {name}")
        assert_is_file(result.runs, f"{name}/runs.csv")
    replayed = halokeep.run("nrho", seed=2, run=3, set=SHORT).summary["delta_v_m_s"]
    assert halokeep.campaign("nrho", 5, seed=2, set=SHORT).runs["delta_v_m_s"][3] == replayed


def test_any_other_command(printed):
    assert halokeep.command("scenario check", "halo", seed=4) == printed("scenario check halo --seed 4")


@pytest.mark.filterwarnings("ignore::halokeep.ResultWarning")
def test_results_show_themselves_and_keep_text_as_text(shell):
    name = '"><script>alert(1)</script>'
    run = halokeep.run("nrho", set={**SHORT, "name": name}, out="kept")
    assert shell("run kept/scenario.toml --out again").stdout.startswith(repr(run))
    assert run.report == Path("kept/report.html").read_text(encoding="utf-8")
    assert run._repr_html_().count("<") == 2 and "srcdoc" in run._repr_html_()
    laws = {f"={name}": lambda *_: [0, 0, 0]}
    runs = halokeep.compare("nrho", 1, controllers=["lqr"], laws=laws, set=SHORT).runs
    assert list(runs["controller"]) == ["lqr", *laws]
    assert "&lt;script&gt;" in runs._repr_html_() and "<script" not in runs._repr_html_()
    assert "3D view" in halokeep.family(every=20)._repr_html_()
