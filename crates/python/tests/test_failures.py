"""Errors, warnings, threads and Ctrl-C."""

import json
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

import halokeep

WHEELS_PROGRAM = Path(sys.executable).with_name("halokeep")


@pytest.mark.parametrize(
    ("line", "call"),
    [
        ("run nhro", lambda: halokeep.run("nhro")),
        ("run nrho --set vehicle.mas_kg=1", lambda: halokeep.run("nrho", set={"vehicle.mas_kg": 1})),
        (
            "run nrho --set vehicle.mass_kg=nan",
            lambda: halokeep.run("nrho", set={"vehicle.mass_kg": float("nan")}),
        ),
        ("run nrho --seed=-1", lambda: halokeep.run("nrho", seed=-1)),
        ("campaign nrho --runs 0", lambda: halokeep.campaign("nrho", runs=0)),
        ("orbit find --period 9", lambda: halokeep.find_orbit(period=9)),
        ("orbit find --resonance 9", lambda: halokeep.find_orbit(resonance="9")),
        ("orbit fit none.oem", lambda: halokeep.fit("none.oem")),
    ],
)
def test_bad_input_raises_the_commands_message(shell, line, call):
    done = shell(line)
    with pytest.raises(ValueError) as caught:
        call()
    assert done.returncode == 2 and len(str(caught.value)) > 15
    assert done.stderr.startswith(f"error: {caught.value}\n")


@pytest.mark.parametrize(
    ("cause", "call"),
    [
        ("seed: None", lambda: halokeep.run("nrho", set={"seed": None})),
        ("set must be a dict", lambda: halokeep.run("nrho", set=["seed=1"])),
        ("vehicle.mass_kg", lambda: halokeep.run({"vehicle": {"mass_kg": object()}})),
        ("--perilune", lambda: halokeep.find_orbit(perilune=3000)),
        ("a scenario must be", lambda: halokeep.run(None)),
        ("laws must be a dict", lambda: halokeep.compare("nrho", 1, laws=[print])),
        ("--help", lambda: halokeep.run("--help")),
    ],
)
def test_so_does_what_only_python_can_say(cause, call):
    with pytest.raises(ValueError, match=cause):
        call()


def test_a_computation_that_fails_is_no_value_error(shell):
    assert shell("orbit correct --state 0.3,0.4,0.5,3,2,1").returncode == 1
    with pytest.raises(RuntimeError, match="periodic orbit"):
        halokeep.correct_orbit([0.3, 0.4, 0.5, 3, 2, 1])


def test_a_folder_that_is_not_ours_is_left_alone():
    Path("mine").mkdir()
    Path("mine/summary.json").write_text("mine")
    with pytest.raises(ValueError, match="mine"):
        halokeep.run("nrho", set={"duration.revolutions": 1}, out="mine")
    assert Path("mine/summary.json").read_text() == "mine"


def test_a_doubtful_result_warns_at_the_callers_line(capfd):
    with pytest.warns(halokeep.ResultWarning, match="ignored-setting") as caught:
        run = halokeep.run("nrho", set={"duration.revolutions": 1, "orbit.epoch": "2030-01-01"})
    assert caught[0].filename == __file__ and run.warnings[0]["kind"] == "ignored-setting"
    assert capfd.readouterr() == ("", "")


def test_other_threads_run_meanwhile():
    # Under the lock, this thread could not see the folder between the start of the run and its end.
    keys = {"duration.revolutions": 1}
    flight = threading.Thread(target=halokeep.run, args=["halo-6dof"], kwargs={"set": keys, "out": "it"})
    flight.start()
    seen_unfinished = False
    while flight.is_alive():
        seen_unfinished |= Path("it").exists() and not Path("it/summary.json").exists()
        time.sleep(0.001)
    assert seen_unfinished and Path("it/summary.json").exists()


def interrupted(call, is_under_way):
    """Each call would take many minutes. The interpreter must outlive Ctrl-C, with no thread left at work."""
    script = f"""
import halokeep, pathlib, time
pathlib.Path("begun").touch()
try:
    halokeep.{call}
except KeyboardInterrupt:
    before = time.process_time()
    time.sleep(0.5)
    print(time.process_time() - before < 0.25, halokeep.find_orbit(period=3).period_days > 13)
"""
    child = subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    try:
        while child.poll() is None and not is_under_way():
            time.sleep(0.05)
        time.sleep(0.5)
        child.send_signal(signal.SIGINT)
        assert child.communicate(timeout=60) == (b"True True\n", b"")
    finally:
        child.kill()


@pytest.mark.parametrize(
    "call",
    [
        "run('halo-6dof-aods', set={'duration.revolutions': 100})",
        "command('orbit export', period=2.2, revolutions=500, lunar_degree=60, out='it.oem')",
        "command('orbit map', 'nrho', members=1000, runs=100)",
        "run('halo', set={'duration.revolutions': 9000}, law=lambda t, x, c: time.sleep(1) or c.coast(0, x, 1)[:3] * 0)",
    ],
)
def test_ctrl_c_stops_the_work(call):
    interrupted(call, Path("begun").exists)
    assert list(Path().rglob("*.oem")) == list(Path().rglob("summary.json")) == []


def test_an_interrupted_campaign_keeps_its_finished_runs_and_no_others():
    journal = Path("it/runs.jsonl")
    interrupted(
        "campaign('nrho', runs=100_000, out='it')",
        lambda: journal.exists() and journal.read_text().count("\n") > 3,
    )
    rows = [json.loads(line) for line in journal.read_text().splitlines()[1:]]
    assert len(rows) >= 3 and {row["outcome"] for row in rows} == {"completed"}


def test_the_wheel_brings_the_command(shell):
    for line in ("orbit find --resonance 9:2", "orbit find --period 9", "--version", "run --help", "walk"):
        ours, theirs = shell(line, WHEELS_PROGRAM), shell(line)
        assert (ours.returncode, ours.stdout, ours.stderr) == (
            theirs.returncode,
            theirs.stdout,
            theirs.stderr,
        )
    assert shell("--version", WHEELS_PROGRAM).stdout == f"halokeep {halokeep.__version__}\n"
