"""The reference that a law keeps to, and the forces that it knows."""

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._values import Floats, vector


class Course:
    """The reference, and the forces as the computer knows them.

    A state is six numbers in km and km/s, in inertial axes about the smaller primary: the ICRF's in the
    ephemeris model, and in the circular model the synodic axes of t = 0. An attitude is the quaternion
    (w, x, y, z) that turns body axes into those.
    """

    def __init__(self, native: _native.Course) -> None:
        self._native = native

    def __deepcopy__(self, _: object) -> "Course":
        """It never changes, so a law's copies may share it."""
        return self

    @property
    def period_s(self) -> float:
        """The period, or the mean time between apolunes."""
        return self._native.period_s()

    @property
    def end_s(self) -> float:
        """Where the reference ends; infinite in the circular model."""
        return self._native.end_s()

    def time_at_phase_s(self, revolutions: float) -> float:
        """The time of a phase: whole numbers are apolunes, and halves perilunes."""
        return self._native.time_at_phase_s(*vector("revolutions", revolutions, 1))

    def reference(self, t_s: float) -> Floats:
        """The state to keep to."""
        return np.array(self._native.reference(t_s))

    def attitude(self, t_s: float) -> tuple[Floats, Floats]:
        """The attitude to hold, and its rate in rad/s about the body's axes."""
        quaternion, rate_body_rad_s = self._native.attitude(t_s)
        return np.array(quaternion), np.array(rate_body_rad_s)

    def coast(self, from_s: float, state: ArrayLike, to_s: float) -> Floats:
        """The state at `to_s` without thrust. Striking a body raises `RuntimeError`."""
        return self.coast_with_stm(from_s, state, to_s)[0]

    def coast_with_stm(self, from_s: float, state: ArrayLike, to_s: float) -> tuple[Floats, Floats]:
        """The same, and its 6×6 derivative by `state`."""
        end, transition = self._native.coast_with_stm(from_s, vector("state", state, 6), to_s)
        return np.array(end), np.array(transition)

    def to_synodic(self, t_s: float, state: ArrayLike) -> Floats:
        """A state in the barycentric synodic frame, in which runs record theirs."""
        return np.array(self._native.to_synodic(t_s, vector("state", state, 6)))

    def to_inertial(self, t_s: float, synodic: ArrayLike) -> Floats:
        """The inverse of `to_synodic`."""
        return np.array(self._native.to_inertial(t_s, vector("state", synodic, 6)))
