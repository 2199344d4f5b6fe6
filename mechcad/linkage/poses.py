"""Where a link is, against where it was drawn. Points are complex numbers.

A quantity is a jet in the progress s along the drives' ranges, or a plain number where it is
constant.
"""

from typing import Any, NamedTuple

import numpy as np

from mechcad.design.jet import Array, Jet

Quantity = Any


class Pose(NamedTuple):
    """A point drawn at p lies at ``origin + turn * p``. ``angle`` also counts whole turns."""

    origin: Quantity
    turn: Quantity
    angle: Quantity

    def point(self, drawn: Quantity) -> Quantity:
        return drawn if self is STILL else self.origin + self.turn * drawn

    def local(self, point: Quantity) -> Quantity:
        return point if self is STILL else (point - self.origin) * conj(self.turn)

    def carrying(self, inner: "Pose") -> "Pose":
        """The pose of a link that has the pose ``inner`` in this one's frame."""
        if inner is STILL or self is STILL:
            return self if inner is STILL else inner
        return Pose(self.point(inner.origin), self.turn * inner.turn, self.angle + inner.angle)


Poses = dict[str, Pose]

STILL = Pose(0j, 1 + 0j, 0.0)


def turned(angle: Quantity, about: complex = 0j) -> Pose:
    turn = spin(angle)
    return Pose(about - turn * about, turn, angle)


def spin(angle: Quantity) -> Quantity:
    """The unit vector at an angle."""
    unit = np.exp(1j * value(angle))
    if not isinstance(angle, Jet):
        return unit
    _, rate, *rest = angle.terms
    return Jet([unit, unit * (1j * rate), *(unit * (1j * bend - rate * rate / 2) for bend in rest)])


def angle_of(turn: Quantity, near: Array | float) -> Quantity:
    """Of a unit vector, with its whole turns as in an angle that is ``near``."""
    if not isinstance(turn, Jet):
        return 0.0
    angle, back = np.angle(turn.value), np.conj(turn.value)
    angle += np.rint((near - angle) / (2 * np.pi)) * (2 * np.pi)
    return Jet([angle, *((back * term).imag for term in turn.terms[1:])])


def value(quantity: Quantity) -> Any:
    return quantity.value if isinstance(quantity, Jet) else quantity


def term(quantity: Quantity, order: int, like: Array) -> Array:
    """The Taylor coefficient, with the shape of ``like``."""
    terms = quantity.terms if isinstance(quantity, Jet) else (quantity, 0 * quantity, 0 * quantity)
    return (
        terms[order] if np.shape(terms[order]) == like.shape else np.full(like.shape, terms[order])
    )


def conj(a: Quantity) -> Quantity:
    return a.map(np.conj) if isinstance(a, Jet) else a.conjugate()


def real(a: Quantity) -> Quantity:
    return a.map(np.real) if isinstance(a, Jet) else a.real


def imag(a: Quantity) -> Quantity:
    return a.map(np.imag) if isinstance(a, Jet) else a.imag


def cross(a: Quantity, b: Quantity) -> Quantity:
    return imag(conj(a) * b)


def square(a: Quantity) -> Quantity:
    """Of the length."""
    if not isinstance(a, Jet):
        return a.real**2 + a.imag**2
    (v, d, e), back = a.terms, np.conj(a.value)
    return Jet([(back * v).real, 2 * (back * d).real, 2 * (back * e).real + square(d)])


def inverse(a: Quantity) -> Quantity:
    if not isinstance(a, Jet):
        return 1 / a
    one = 1 / a.value
    slope = a.terms[1] * one
    return Jet([one, -slope * one, (slope * slope - a.terms[2] * one) * one])


def root(a: Quantity, sign: Array | float) -> Quantity:
    if not isinstance(a, Jet):
        return sign * np.sqrt(a)
    first = sign * np.sqrt(a.value)
    half = 0.5 / first
    slope = a.terms[1] * half
    return Jet([first, slope, (a.terms[2] - slope * slope) * half])
