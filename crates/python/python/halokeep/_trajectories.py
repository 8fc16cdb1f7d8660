"""Dated trajectories in the ephemeris model."""

from datetime import date
from pathlib import Path
from typing import TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike

from ._commands import Reply, call, folder
from ._results import Result, Table, read_table
from ._values import FilePath, Floats


class ForceOptions(TypedDict, total=False):
    lunar_degree: int
    lunar_field: FilePath
    planets: bool
    earth_j2: bool
    kernel: FilePath


class CoastOptions(ForceOptions, total=False):
    area_to_mass_m2_kg: float
    reflectivity: float
    out: FilePath


class FitOptions(ForceOptions, total=False):
    from_: str | date
    to: str | date
    least_m_s: float
    centre: str
    frame: str
    time_system: str
    units: str
    object: int


class Coast(Result):
    """The end of a coast."""

    state: Floats
    """In km and km/s, in ICRF axes about `centre`."""
    epoch: str
    centre: str

    def __init__(self, reply: Reply) -> None:
        super().__init__(reply)
        self.state = np.array(self.summary["state"])
        self.epoch, self.centre = self.summary["epoch"], self.summary["centre"]


class Fit(Result):
    """The ephemeris model fitted to a trajectory."""

    residuals: Table
    manoeuvres: Table

    def __init__(self, reply: Reply, files: Path) -> None:
        super().__init__(reply, files)
        self.residuals = read_table(files / "residuals.csv")
        self.manoeuvres = read_table(files / "manoeuvres.csv")


def propagate(
    state: ArrayLike, *, centre: str, epoch: str | date, days: float, **options: Unpack[CoastOptions]
) -> Coast:
    """Coasts a state, in km and km/s and in ICRF axes about `centre`, for `days` either way from `epoch`.

    A date is in UTC, unless its text ends in a scale. `out` also writes the whole coast as an OEM.
    """
    given = {"state": state, "centre": centre, "epoch": epoch, "days": days}
    return Coast(call("orbit propagate", [], {**given, **options}))


def fit(file: FilePath, *, out: FilePath | None = None, **options: Unpack[FitOptions]) -> Fit:
    """Fits the model to a Horizons table, an OEM, an SPK kernel or a CSV of states, and finds its manoeuvres."""
    with folder(out) as files:
        return Fit(call("orbit fit", [file], {"out": files, **options}), files)
