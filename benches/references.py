"""Makes a year's ephemeris reference for 50 halo periods of L1 and of L2, from three epochs.

Usage: python benches/references.py [HALOKEEP [EXPORT OPTION ...]]
"""

import json
import math
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

EPOCHS = ("2026-01-01", "2029-08-20", "2033-04-11")
PERIODS = {"L1": (1.805, 2.785), "L2": (1.365, 3.415)}
COUNT = 50
YEAR = 365.25 * 86400 / 375190.26


def cpu_s() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def export(command: list[str], point: str, epoch: str, period: float) -> float | None:
    """Prints one reference's figures, and gives its yearly Δv unless it failed."""
    revolutions = math.ceil(YEAR / period)
    member = f"--point {point} --epoch {epoch} --period {period:.4f}"
    started_s = cpu_s()
    done = subprocess.run(
        [*command, *member.split(), "--revolutions", str(revolutions), "--json"],
        capture_output=True,
        text=True,
        check=False,
    )
    if done.returncode != 0:
        print(member, "FAILED", done.stderr.strip(), flush=True)
        return None
    result = json.loads(done.stdout)
    yearly = float(result["delta_v_m_s_per_year"])
    perilunes = "{min:.0f} to {max:.0f}".format(**result["perilune_km"])
    kinds = [warning["kind"] for warning in result["warnings"]]
    cost = f"{yearly:.2f} m/s a year, perilunes {perilunes} km, {cpu_s() - started_s:.1f} s"
    print(member, cost, *kinds, flush=True)
    return yearly


def main() -> int:
    program, *options = sys.argv[1:] or ["halokeep"]
    with tempfile.TemporaryDirectory() as folder:
        out = str(Path(folder) / "reference.oem")
        command = [program, "orbit", "export", "--out", out, *options]
        results = [
            export(command, point, epoch, low + (high - low) * index / (COUNT - 1))
            for epoch in EPOCHS
            for point, (low, high) in PERIODS.items()
            for index in range(COUNT)
        ]
    made = [yearly for yearly in results if yearly is not None]
    print(
        f"{len(made)} of {len(results)} made; {made.count(0.0)} coast;",
        f"at most {max(made, default=0.0):.2f} m/s a year; {cpu_s():.0f} s of CPU",
    )
    return int(len(made) < len(results))


if __name__ == "__main__":
    sys.exit(main())
