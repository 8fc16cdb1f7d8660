"""Keep a spacecraft on a halo orbit: orbit families, convex MPC and closed-loop studies.

    >>> import halokeep
    >>> orbit = halokeep.find_orbit(resonance="9:2")
    >>> run = halokeep.run("nrho", seed=3, set={"duration.revolutions": 14})
    >>> run.summary["outcome"]
    'completed'

Each function does what the command of its name does, and its keywords are that command's options. Bad input
raises `ValueError`, a computation that fails raises `RuntimeError`, and a doubtful result warns
`ResultWarning`.
"""

from ._commands import ResultWarning, command
from ._controllers import Burn, FuelController, TrackingController, Wrench
from ._course import Course
from ._laws import BurnLaw, WrenchLaw
from ._native import VERSION
from ._orbits import Family, Orbit, correct_orbit, family, find_orbit
from ._results import Result, Table
from ._studies import Campaign, Run, budget, campaign, compare, run
from ._trajectories import Coast, Fit, fit, propagate

__version__ = VERSION

__all__ = [
    "Burn",
    "BurnLaw",
    "Campaign",
    "Coast",
    "Course",
    "Family",
    "Fit",
    "FuelController",
    "Orbit",
    "Result",
    "ResultWarning",
    "Run",
    "Table",
    "TrackingController",
    "Wrench",
    "WrenchLaw",
    "budget",
    "campaign",
    "command",
    "compare",
    "correct_orbit",
    "family",
    "find_orbit",
    "fit",
    "propagate",
    "run",
]
