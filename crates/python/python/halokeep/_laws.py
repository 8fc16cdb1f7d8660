"""Laws written in Python, for halokeep's own loop."""

import copy
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._commands import NativeLaw
from ._course import Course
from ._values import Floats, vector

BurnLaw: TypeAlias = Callable[[float, Floats, Course], ArrayLike]
"""`law(t_s, state, course)` gives the burn at an opportunity, in m/s and inertial axes."""


@dataclass(frozen=True)
class WrenchLaw:
    """A law of force and torque, for a vehicle with ideal thrusters.

    Every `step_s`, `function(t_s, state, attitude, rate_body_rad_s, course)` gives a force in N and a torque
    in N·m. They stay fixed in the body until the next call.
    """

    function: Callable[[float, Floats, Floats, Floats, Course], tuple[ArrayLike, ArrayLike]]
    step_s: float

    def __post_init__(self) -> None:
        if not 1e-3 <= self.step_s <= 1e7:
            raise ValueError(f"step_s is {self.step_s}; it must be from 0.001 to 1e7")


Law: TypeAlias = BurnLaw | WrenchLaw


def name_of(law: Law) -> str:
    function = law.function if isinstance(law, WrenchLaw) else law
    return getattr(function, "__name__", type(function).__name__)


def native(name: str, law: Law) -> NativeLaw:
    """Each run flies its own deep copy, so that one cannot leave anything to the next."""
    if isinstance(law, WrenchLaw):
        return name, lambda course: _wrenches(name, copy.deepcopy(law), Course(course)), law.step_s
    if not callable(law):
        raise ValueError(f"a law must be a function or a WrenchLaw, not {law!r:.80}")
    return name, lambda course: _burns(name, copy.deepcopy(law), Course(course)), None


def _burns(name: str, law: BurnLaw, course: Course) -> Callable[..., list[float]]:
    def burn_m_s(t_s: float, state: list[float]) -> list[float]:
        return vector(f"the burn of {name} at {t_s} s", law(t_s, np.array(state), course), 3)

    return burn_m_s


def _wrenches(name: str, law: WrenchLaw, course: Course) -> Callable[..., tuple[list[float], list[float]]]:
    def wrench(
        t_s: float, state: list[float], attitude: list[float], rate_rad_s: list[float]
    ) -> tuple[list[float], list[float]]:
        given = law.function(t_s, np.array(state), np.array(attitude), np.array(rate_rad_s), course)
        whose = f"of {name} at {t_s} s"
        try:
            force_n, torque_nm = given
        except (TypeError, ValueError):
            raise ValueError(f"the result {whose} must be a force and a torque, not {given!r:.80}") from None
        return vector(f"the force {whose}", force_n, 3), vector(f"the torque {whose}", torque_nm, 3)

    return wrench
