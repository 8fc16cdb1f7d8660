"""Basilisk is the truth, and halokeep's SE(3) MPC holds a halo in it for two revolutions.

    pip install ./crates/python bsk
    python examples/in_basilisk.py

The case is `halo-6dof` without its random disturbances. Basilisk integrates the rigid body under the Moon, an
Earth that circles it, and both gravity gradients. halokeep only gives the wrench.
"""

import math
from dataclasses import dataclass

import numpy as np
from Basilisk.architecture import messaging, sysModel
from Basilisk.simulation import GravityGradientEffector, extForceTorque, spacecraft
from Basilisk.utilities import RigidBodyKinematics, SimulationBaseClass, macros, simIncludeGravBody
from numpy.typing import NDArray

import halokeep

Floats = NDArray[np.float64]

ORBIT = halokeep.find_orbit(period=3.2)
MASS_KG, INERTIA_KG_M2 = 17_900.0, [1.5e5, 2.0e5, 2.5e5]
VEHICLE = {"mass_kg": MASS_KG, "inertia_kg_m2": INERTIA_KG_M2, "max_thrust_n": 1.2, "max_torque_nm": 0.05}
OFFSET_KM = np.array([60.0, -60.0, 50.0])
TURN_RAD = np.radians(60) * np.ones(3) / np.sqrt(3)
STEP_S = 60.0
SETTLED_S = 5 * 86_400.0


@dataclass
class Flight:
    """The truth at each of the MPC's steps."""

    t_s: Floats
    synodic_km: Floats
    error_km: Floats
    error_deg: Floats
    delta_v_m_s: float


class Earth(sysModel.SysModel):  # type: ignore[misc]
    """The Earth on its circle about the Moon."""

    def __init__(self) -> None:
        super().__init__()
        self.message = messaging.SpicePlanetStateMsg()
        self.UpdateState(0)

    def UpdateState(self, now_ns: int) -> None:
        radius_m, rate_rad_s = 1e3 * ORBIT.system["length_km"], 1 / ORBIT.system["time_s"]
        angle_rad = rate_rad_s * now_ns * 1e-9
        payload = messaging.SpicePlanetStateMsgPayload(PlanetName="earth")
        payload.PositionVector = -radius_m * np.array([np.cos(angle_rad), np.sin(angle_rad), 0])
        payload.VelocityVector = radius_m * rate_rad_s * np.array([np.sin(angle_rad), -np.cos(angle_rad), 0])
        payload.J20002Pfix = np.eye(3).tolist()
        self.message.write(payload, now_ns)


class Pilot(sysModel.SysModel):  # type: ignore[misc]
    """Gives Basilisk's state to the MPC, and the MPC's wrench to Basilisk."""

    def __init__(self, mpc: halokeep.TrackingController, body: spacecraft.Spacecraft, gain: float) -> None:
        super().__init__()
        self.mpc, self.body, self.gain = mpc, body, gain
        self.thrusters = extForceTorque.ExtForceTorque()
        self.rows: list[list[float]] = []

    def UpdateState(self, now_ns: int) -> None:
        t_s, course = now_ns * 1e-9, self.mpc.course
        if t_s < self.mpc.next_step_s - 1e-3:
            return
        truth = self.body.scStateOutMsg.read()
        state = np.concatenate([truth.r_BN_N, truth.v_BN_N]) * 1e-3
        attitude = RigidBodyKinematics.MRP2EP(truth.sigma_BN)
        force_n, torque_nm = self.mpc.step(t_s, state, attitude, truth.omega_BN_B)
        self.thrusters.extForce_B = (self.gain * force_n).tolist()
        self.thrusters.extTorquePntB_B = (self.gain * torque_nm).tolist()

        error_km = math.dist(state[:3], course.reference(t_s)[:3])
        error_deg = np.degrees(2 * np.arccos(min(1.0, abs(attitude @ course.attitude(t_s)[0]))))
        thrust_n = self.gain * math.hypot(*force_n)
        self.rows.append([t_s, *course.to_synodic(t_s, state)[:3], error_km, error_deg, thrust_n])


def in_basilisk(revolutions: float = 2.0, gain: float = 1.0) -> Flight:
    """With a `gain` of zero the thrusters give nothing."""
    mpc = halokeep.TrackingController(ORBIT, VEHICLE)
    course, system = mpc.course, ORBIT.system
    body = spacecraft.Spacecraft()
    body.hub.mHub, body.hub.IHubPntBc_B = MASS_KG, np.diag(INERTIA_KG_M2).tolist()
    start = course.to_inertial(0, course.to_synodic(0, course.reference(0)) + [*OFFSET_KM, 0, 0, 0])
    body.hub.r_CN_NInit, body.hub.v_CN_NInit = (1e3 * start[:3]).tolist(), (1e3 * start[3:]).tolist()
    body.hub.sigma_BNInit = RigidBodyKinematics.PRV2MRP(TURN_RAD).tolist()
    body.hub.omega_BN_BInit = (RigidBodyKinematics.PRV2C(TURN_RAD) @ course.attitude(0)[1]).tolist()

    gm_m3_s2 = (1e3 * system["length_km"]) ** 3 / system["time_s"] ** 2
    gravity, earth = simIncludeGravBody.gravBodyFactory(), Earth()
    gravity.createCustomGravObject("moon", system["mu"] * gm_m3_s2).isCentralBody = True
    gravity.createCustomGravObject("earth", (1 - system["mu"]) * gm_m3_s2)
    gravity.gravBodies["earth"].planetBodyInMsg.subscribeTo(earth.message)
    gravity.addBodiesTo(body)
    gradient, pilot = GravityGradientEffector.GravityGradientEffector(), Pilot(mpc, body, gain)
    for planet in gravity.gravBodies.values():
        gradient.addPlanetName(planet.planetName)
    body.addDynamicEffector(gradient)
    body.addDynamicEffector(pilot.thrusters)

    sim, end_s = SimulationBaseClass.SimBaseClass(), revolutions * course.period_s
    sim.CreateNewProcess("process").addTask(sim.CreateNewTask("task", macros.sec2nano(STEP_S)))
    for model in (body, earth, pilot, pilot.thrusters, gradient):
        sim.AddModelToTask("task", model)
    sim.InitializeSimulation()
    sim.ConfigureStopTime(macros.sec2nano(end_s))
    sim.ExecuteSimulation()
    rows = np.array(pilot.rows)
    delta_v_m_s = rows[:, 6] @ np.diff(rows[:, 0], append=end_s) / MASS_KG
    return Flight(rows[:, 0], rows[:, 1:4], rows[:, 4], rows[:, 5], delta_v_m_s)


def in_halokeep(times_s: Floats, revolutions: float = 2.0) -> Flight:
    run = halokeep.run("halo-6dof", set={"disturbances": {}, "duration.revolutions": revolutions})
    rows = np.searchsorted(run.trajectory["t_s"], times_s - 1e-3)
    columns = {name: column[rows] for name, column in run.trajectory.items()}
    synodic_km = np.column_stack([columns[f"{axis}_km"] for axis in "xyz"])
    errors = columns["position_error_km"], columns["attitude_error_deg"]
    return Flight(columns["t_s"], synodic_km, *errors, run.summary["delta_v_m_s"])


def main() -> None:
    theirs = in_basilisk()
    ours = in_halokeep(theirs.t_s)
    for name, flight in {"Basilisk": theirs, "halokeep": ours}.items():
        rms_km, rms_deg = (np.sqrt(np.mean(error**2)) for error in (flight.error_km, flight.error_deg))
        late_mm = 1e6 * flight.error_km[flight.t_s >= SETTLED_S].max()
        errors = f"{rms_km:.5f} km and {rms_deg:.5f}° RMS, and within {late_mm:.2g} mm from day 5"
        print(f"{name}: {errors}, for {flight.delta_v_m_s:.6f} m/s")
    apart_m = 1e3 * np.linalg.norm(theirs.synodic_km - ours.synodic_km, axis=1).max()
    apart_deg = np.abs(theirs.error_deg - ours.error_deg).max()
    print(f"the two are never more than {apart_m:.3f} m apart, or their attitude errors {apart_deg:.1e}°")
    print(f"with the thrusters off, Basilisk's is {in_basilisk(1, gain=0).error_km[-1]:.0f} km off after one")


if __name__ == "__main__":
    main()
