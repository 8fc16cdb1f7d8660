"""Periodic orbits of the circular restricted three-body problem, and their families."""

import math
import operator
from collections.abc import Iterator, Sequence
from typing import Any, Literal, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._commands import Reply, call, folder
from ._results import Result, Table
from ._values import FilePath, Floats, Keys


class SystemOptions(TypedDict, total=False):
    system: Literal["earth-moon", "sun-earth"]
    mu: float
    length_km: float
    time_s: float
    radius_km: float


class FamilyOptions(SystemOptions, total=False):
    point: Literal["L1", "L2"]
    kind: Literal["halo", "lyapunov", "vertical", "dro", "butterfly"]
    branch: Literal["north", "south"]
    from_: FilePath
    row: int
    follow: int | Sequence[int]
    through_surface: bool
    out: FilePath


class MemberOptions(FamilyOptions, total=False):
    period: float
    period_days: float
    resonance: str
    perilune_km: float
    az_km: float
    jacobi: float


# Roughly the mass ratios by which a table's system is known.
_MASS_RATIOS = {"earth-moon": 0.01215, "sun-earth": 3.02e-6}


def _system_keys(options: Keys, summary: Keys) -> dict[str, Any]:
    """The keys of `[orbit]` that name the system, whatever that of the scenario which they are laid over."""
    given = {key: options[key] for key in SystemOptions.__annotations__ if options.get(key) is not None}
    if "mu" not in given:
        # A table may have brought its own constants.
        constants = summary["system"] if options.get("from_") else {}
        for name, mu in _MASS_RATIOS.items():
            if math.isclose(summary["system"]["mu"], mu, rel_tol=0.02):
                return {"system": name, **constants, **given}
    return {**summary["system"], "radius_km": 0.0, **given}


class Orbit(Result):
    """A periodic orbit. It can be the `orbit` of a scenario or of a controller."""

    state: Floats
    """x, y, z, vx, vy, vz: nondimensional, in the barycentric synodic frame."""
    period: float
    """Nondimensional."""
    period_days: float
    jacobi: float
    stability_index: float
    perilune_km: float
    """The least distance from the smaller primary's centre."""
    apolune_km: float
    ay_km: float
    az_km: float
    """The greatest |z|."""
    closure_error: float
    eigenvalues: np.ndarray[Any, np.dtype[np.complex128]]
    """Of the monodromy matrix."""
    system: dict[str, float]
    """`mu`, `length_km` and `time_s`."""

    def __init__(self, reply: Reply, system_keys: Keys) -> None:
        super().__init__(reply)
        it, self._system_keys = self.summary, system_keys
        self.state, self.system = np.array(it["state"]), it["system"]
        self.period, self.period_days, self.jacobi = it["period"], it["period_days"], it["jacobi"]
        self.perilune_km, self.apolune_km = it["perilune_km"], it["apolune_km"]
        self.ay_km, self.az_km = it["ay_km"], it["az_km"]
        self.stability_index, self.closure_error = it["stability_index"], it["closure_error"]
        self.eigenvalues = np.array([complex(*pair) for pair in it["eigenvalues"]])

    def path(self) -> Floats:
        """Nondimensional states along one period, a row each, and closer where it turns fast."""
        return np.array(_native.orbit_path(self.system["mu"], self.summary["state"], self.period))

    def section(self) -> dict[str, Any]:
        """The keys of a scenario's `[orbit]` that give it."""
        return {**self._system_keys, "state": self.summary["state"], "period_guess": self.period}


class Family(Result):
    """The members of a family in order. `family[i]` is an `Orbit`."""

    members: Table
    """A column for each figure of an `Orbit`, and for each of x, y, z, vx, vy and vz."""

    def __init__(self, reply: Reply, system_keys: Keys, report: str) -> None:
        super().__init__(reply)
        rows, self._system_keys, self.report = self.summary["members"], system_keys, report
        states = np.array([row["state"] for row in rows]).T
        self.members = Table(zip(("x", "y", "z", "vx", "vy", "vz"), states, strict=True))
        figures = (name for name, value in rows[0].items() if not isinstance(value, list))
        self.members.update({name: np.array([row[name] for row in rows]) for name in figures})

    def __len__(self) -> int:
        return len(self.summary["members"])

    def __getitem__(self, index: int) -> Orbit:
        member = {**self.summary["members"][operator.index(index)], "system": self.summary["system"]}
        text = "{}: {period_days:.6f} days, perilune {perilune_km:.1f} km".format(
            self.summary["family"], **member
        )
        return Orbit(Reply(member, text), self._system_keys)

    def __iter__(self) -> Iterator[Orbit]:
        return (self[index] for index in range(len(self)))


def find_orbit(**options: Unpack[MemberOptions]) -> Orbit:
    """The orbit with one of `period`, `period_days`, `resonance`, `perilune_km`, `az_km` and `jacobi`.

    The family is the southern Earth-Moon L2 halos, unless `point`, `kind`, `branch`, `system` or `from_` says
    otherwise. Other members that match are in `summary["others"]`.
    """
    reply = call("orbit find", [], options)
    return Orbit(reply, _system_keys(options, reply.summary))


def correct_orbit(
    state: ArrayLike,
    *,
    period: float | None = None,
    hold: Literal["x", "z", "period"] | None = None,
    **system: Unpack[SystemOptions],
) -> Orbit:
    """The periodic orbit nearest a rounded, nondimensional state. `period` is a guess unless it is held."""
    reply = call("orbit correct", [], {"state": state, "period": period, "hold": hold, **system})
    return Orbit(reply, _system_keys(system, reply.summary))


def family(*, step: float | None = None, every: int = 1, **options: Unpack[FamilyOptions]) -> Family:
    """A whole family, with its bifurcations in `summary["stability_changes"]`.

    `step` is a fixed arclength between members, and `every` keeps one in so many.
    """
    with folder(None) as scratch:
        page = scratch.with_suffix(".html")
        reply = call("orbit family", [], {"step": step, "every": every, "report": page, **options})
        return Family(reply, _system_keys(options, reply.summary), page.read_text(encoding="utf-8"))
