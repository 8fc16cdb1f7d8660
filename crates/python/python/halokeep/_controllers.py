"""The controllers alone, for a simulator that is not halokeep's."""

import math
from typing import ClassVar, Generic, NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._commands import warn
from ._course import Course
from ._orbits import Orbit
from ._values import Floats, Keys, ScenarioLike, changes, source, vector

_Native = TypeVar("_Native", _native.Tracking, _native.Fuel)


class Wrench(NamedTuple):
    """What to apply, fixed in the body, until the controller's next step."""

    force_body_n: Floats
    torque_body_nm: Floats


class Burn(NamedTuple):
    """The burn to make now."""

    delta_v_m_s: Floats
    """In inertial axes; zero if there is to be none."""
    duration_s: float
    """It is spread evenly over this time; zero is an impulse."""


class _Controller(Generic[_Native]):
    _objective: ClassVar[str]
    _kind: type[_Native]
    course: Course
    """What it holds the vehicle to. Its frame and units are those of `step`."""

    def __init__(
        self, orbit: Orbit | Keys, vehicle: Keys, *, revolutions: float = 2, set: Keys | None = None
    ) -> None:
        """`orbit` and `vehicle` have the keys of those tables of a scenario, and `set` changes any other.

        An ephemeris reference is made for `revolutions`.
        """
        tables = {"orbit": orbit, "vehicle": vehicle, "duration": {"revolutions": revolutions}}
        self.__setstate__((source({**tables, "controller": {"objective": self._objective}}), changes(set)))

    @classmethod
    def from_scenario(cls, scenario: ScenarioLike, *, set: Keys | None = None) -> Self:
        """The controller that a scenario flies, with its weights or its bound."""
        controller = cls.__new__(cls)
        controller.__setstate__((source(scenario), changes(set)))
        return controller

    def __setstate__(self, made_from: tuple[str, list[str]]) -> None:
        self._native: _Native = self._kind(made_from)
        self._made_from, self._first_s = made_from, self.next_step_s
        self.course = Course(self._native.course())

    def __getstate__(self) -> tuple[str, list[str]]:
        """A copy is designed anew, so it cannot carry a plan."""
        if self.next_step_s != self._first_s:
            raise ValueError("a controller that has planned cannot be copied; make a new one")
        return self._made_from

    @property
    def next_step_s(self) -> float:
        """When it next plans; infinite if never."""
        return self._native.next_step_s()


class TrackingController(_Controller[_native.Tracking]):
    """The SE(3) MPC, which holds position and attitude by force and torque.

    Its vehicle needs `mass_kg`, `inertia_kg_m2`, `max_thrust_n` and `max_torque_nm`.
    """

    _objective, _kind = "tracking", _native.Tracking

    def step(self, t_s: float, state: ArrayLike, attitude: ArrayLike, rate_body_rad_s: ArrayLike) -> Wrench:
        """The wrench for an estimate at `t_s`. Before `next_step_s` it is the last one again."""
        quaternion = vector("attitude", attitude, 4)
        if abs(math.hypot(*quaternion) - 1) > 1e-3:
            raise ValueError(f"attitude must be a unit quaternion (w, x, y, z), not {quaternion}")
        force_n, torque_nm, remarks = self._native.step(
            t_s, vector("state", state, 6), quaternion, vector("rate_body_rad_s", rate_body_rad_s, 3)
        )
        warn(remarks)
        return Wrench(np.array(force_n), np.array(torque_nm))


class FuelController(_Controller[_native.Fuel]):
    """The minimum-fuel MPC, or the classical law that `controller.kind` names, which holds the orbit by burns."""

    _objective, _kind = "fuel", _native.Fuel

    def step(self, t_s: float, state: ArrayLike) -> Burn:
        """The burn for an estimate at `t_s`. Before `next_step_s` it is zero."""
        delta_v_m_s, duration_s, remarks = self._native.step(t_s, vector("state", state, 6))
        warn(remarks)
        return Burn(np.array(delta_v_m_s), duration_s)
