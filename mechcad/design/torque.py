"""From a torque law to the length of band that a spring or a weight must take up.

The work done on the wheel goes into the spring or the weight, so torque times angle is force times
length, and the length follows from the torque's integral.
"""

from collections.abc import Callable

import numpy as np

from mechcad.design.jet import Array, Jet
from mechcad.design.model import Design

GRAVITY = 9.80665  # m/s²
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)  # exact to rounding in a cell of the grid


def force(design: Design, output: Array) -> Array:
    """The band's tension in newtons. With a spring, the output is its extension."""
    if design.spring:
        return design.spring.rate * output
    assert design.weight is not None
    return np.full(np.shape(output), design.weight.mass * GRAVITY)


def least_force(design: Design) -> float:
    """At the start."""
    return float(force(design, np.array(design.spring.preload if design.spring else 0.0)))


class Balance:
    """``torque`` gives N m at values of t, and ``turn`` is the wheel's travel in radians."""

    def __init__(
        self, design: Design, torque: Callable[[Array], Jet], grid: Array, turn: float
    ) -> None:
        self._design, self._torque, self._grid, self._factor = design, torque, grid, 1e3 * turn
        self._work = np.concatenate([[0], np.cumsum(self._between(grid[:-1], grid[1:]))])

    def jet(self, t: Array) -> Jet:
        """The length wound in since the start; NaN where a spring would have to push."""
        cell = np.clip(np.searchsorted(self._grid, t, "right") - 1, 0, None)
        power = (self._torque(t) * self._factor).terms
        done = self._work[cell] + self._between(self._grid[cell], t)
        work = Jet([done, *(term / k for k, term in enumerate(power[:3], 1))])
        if spring := self._design.spring:
            with np.errstate(all="ignore"):
                return (work * (2 / spring.rate) + spring.preload**2).apply("sqrt") - spring.preload
        return work / least_force(self._design)

    def _between(self, start: Array, end: Array) -> Array:
        half = (end - start)[..., None] / 2
        places = start[..., None] + half * (1 + _NODES)
        torques = self._torque(places.ravel()).value.reshape(places.shape)
        return np.asarray(self._factor * (half * torques) @ _WEIGHTS)
