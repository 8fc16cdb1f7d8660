"""Times one attitude loop in Basilisk and in halokeep, and checks that they end in the same state.

    pip install bsk
    cargo build --release -p halokeep-benches --bin attitude_loop
    python benches/peers/basilisk.py target/release/attitude_loop

The loop is that of four-wheels.toml: a rigid body in low orbit, four wheels and feedback at 10 Hz.
Neither side's set-up is timed, and Basilisk records nothing.
"""

import json
import resource
import subprocess
import sys
import time
import tomllib
from pathlib import Path

import numpy as np
from Basilisk.architecture import messaging
from Basilisk.fswAlgorithms import attTrackingError, inertial3D, mrpFeedback, rwMotorTorque
from Basilisk.simulation import reactionWheelStateEffector, simpleNav, spacecraft
from Basilisk.utilities import SimulationBaseClass, macros, simIncludeGravBody, simIncludeRW

SCENARIO = Path(__file__).with_name("four-wheels.toml")
REPEATS = 5
FLIGHTS = 10  # in one call of attitude_loop


def fly_basilisk(scenario):
    """Returns the CPU time of the loop, and the wheels' last speeds in rpm."""
    vehicle, wheels, control = scenario["vehicle"], scenario["wheels"], scenario["attitude_control"]
    inertia = np.diag(vehicle["inertia_kg_m2"])
    sim = SimulationBaseClass.SimBaseClass()
    step = macros.sec2nano(1 / scenario["simulation"]["rate_hz"])
    sim.CreateNewProcess("process").addTask(sim.CreateNewTask("task", step))

    body = spacecraft.Spacecraft()
    body.hub.mHub = vehicle["mass_kg"]
    body.hub.IHubPntBc_B = inertia.tolist()
    gravity = simIncludeGravBody.gravBodyFactory()
    earth = gravity.createEarth()
    earth.isCentralBody = True
    gravity.addBodiesTo(body)
    radius = earth.radEquator + 1e3 * scenario["earth_orbit"]["altitude_km"]
    body.hub.r_CN_NInit = [radius, 0, 0]
    body.hub.v_CN_NInit = [0, np.sqrt(earth.mu / radius), 0]
    turn = np.radians(scenario["initial"]["attitude_error_deg"])
    angle = np.linalg.norm(turn)
    body.hub.sigma_BNInit = (turn / angle * np.tan(angle / 4)).tolist()
    body.hub.omega_BN_BInit = np.radians(scenario["initial"]["rate_error_deg_s"]).tolist()

    factory = simIncludeRW.rwFactory()
    for axis in wheels["axes"]:
        factory.create(
            "custom",
            (np.array(axis) / np.linalg.norm(axis)).tolist(),
            maxMomentum=wheels["max_momentum_nms"],
            Omega_max=wheels["max_speed_rpm"],
            u_max=wheels["max_torque_nm"],
        )
    rotors = reactionWheelStateEffector.ReactionWheelStateEffector()
    factory.addToSpacecraft("wheels", rotors, body)
    sheets = factory.getConfigMessage()
    config = messaging.VehicleConfigMsg().write(
        messaging.VehicleConfigMsgPayload(ISCPntB_B=inertia.flatten().tolist())
    )

    navigation = simpleNav.SimpleNav()
    navigation.scStateInMsg.subscribeTo(body.scStateOutMsg)
    target = inertial3D.inertial3D()
    target.sigma_R0N = [0, 0, 0]
    error = attTrackingError.attTrackingError()
    error.attNavInMsg.subscribeTo(navigation.attOutMsg)
    error.attRefInMsg.subscribeTo(target.attRefOutMsg)
    # A modified Rodrigues parameter is a quarter of a small angle.
    feedback = mrpFeedback.mrpFeedback()
    moment = inertia.trace() / 3
    feedback.K = 4 * moment * control["bandwidth_rad_s"] ** 2
    feedback.P = 2 * moment * control["damping"] * control["bandwidth_rad_s"]
    feedback.Ki = -1
    feedback.guidInMsg.subscribeTo(error.attGuidOutMsg)
    feedback.vehConfigInMsg.subscribeTo(config)
    feedback.rwParamsInMsg.subscribeTo(sheets)
    feedback.rwSpeedsInMsg.subscribeTo(rotors.rwSpeedOutMsg)
    motors = rwMotorTorque.rwMotorTorque()
    motors.controlAxes_B = np.eye(3).flatten().tolist()
    motors.rwParamsInMsg.subscribeTo(sheets)
    motors.vehControlInMsg.subscribeTo(feedback.cmdTorqueOutMsg)
    rotors.rwMotorCmdInMsg.subscribeTo(motors.rwMotorTorqueOutMsg)
    for model in (rotors, body, navigation, target, error, feedback, motors):
        sim.AddModelToTask("task", model)

    sim.InitializeSimulation()
    sim.ConfigureStopTime(macros.sec2nano(scenario["duration"]["seconds"]))
    started = time.process_time()
    sim.ExecuteSimulation()
    cpu_s = time.process_time() - started
    speeds = rotors.rwSpeedOutMsg.read().wheelSpeeds[: len(wheels["axes"])]
    return cpu_s, np.array(speeds) / macros.RPM


def children_cpu_s():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def fly_halokeep(binary):
    """The same. Its fastest flight's wall time and its mean CPU time both bound the loop's CPU time."""
    started = children_cpu_s()
    result = json.loads(subprocess.run([binary, SCENARIO], check=True, capture_output=True).stdout)
    mean_cpu_s = (children_cpu_s() - started) / FLIGHTS
    return min(result["wall_s"], mean_cpu_s), np.array(result["wheel_speeds_rpm"])


def main():
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    scenario = tomllib.loads(SCENARIO.read_text())
    runs = [(fly_basilisk(scenario), fly_halokeep(sys.argv[1])) for _ in range(REPEATS)]
    theirs, ours = (min(side, key=lambda run: run[0]) for side in zip(*runs))
    for name, (seconds, speeds) in (("Basilisk", theirs), ("halokeep", ours)):
        pace = scenario["duration"]["seconds"] / seconds
        print(f"{name}: {pace:9,.0f} simulated s per s; wheels end at {speeds.round(2)} rpm")
    print(f"halokeep is {theirs[0] / ours[0]:.1f} times as fast")
    if np.abs(theirs[1] - ours[1]).max() > 1e-3 * np.abs(theirs[1]).max():
        sys.exit("the two loops do not end in the same state")


if __name__ == "__main__":
    main()
