"""Where each link's frame lies in the world. Points are complex numbers."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from mechcad.design.jet import Array, Jet
from mechcad.design.model import Design, dimension, structure_of
from mechcad.design.structures import LINKS, Link, Structure


@dataclass(frozen=True)
class Joint:
    """A link's joint with the frame: a pivot at ``origin``, or a slide from it along ``axis``."""

    origin: complex
    axis: complex | None

    @property
    def turns(self) -> bool:
        return self.axis is None

    def pose(self, position: Array) -> tuple[Array, Array]:
        """The origin and the unit x direction of the link's frame."""
        if self.axis is None:
            return np.full(np.shape(position), self.origin), np.exp(1j * position)
        return self.origin + position * self.axis, np.ones(np.shape(position), complex)

    def to_world(self, point: complex, position: Jet) -> Jet:
        if self.axis is None:
            return (position * 1j).apply("exp") * point + self.origin
        return position * self.axis + (self.origin + point)

    def from_world(self, point: Jet, position: Jet) -> Jet:
        if self.axis is None:
            return (point - self.origin) * (position * -1j).apply("exp")
        return point - position * self.axis - self.origin

    def lever(self, point: Array, direction: Array) -> Array:
        """Band moved along a world line for each unit of the link's motion, with its sign."""
        if self.axis is None:
            return np.asarray((np.conj(point - self.origin) * direction).imag)
        return np.asarray((np.conj(self.axis) * direction).real)


def joints_of(design: Design) -> dict[Link, Joint]:
    values = (dimension(design, key) for key in ("distance", "offset", "slide_angle"))
    return place_joints(structure_of(design), *values)


def place_joints(structure: Structure, distance: Any, offset: Any, slant: Any) -> dict[Link, Joint]:
    """The values are numbers, or columns of them for many layouts at once."""
    turning = [structure.turns(link) for link in LINKS]
    if all(turning):
        return {"input": Joint(0j, None), "output": Joint(distance + 0j, None)}
    if any(turning):
        slide = Joint(1j * offset, 1 + 0j)
        return {link: Joint(0j, None) if structure.turns(link) else slide for link in LINKS}
    return {"input": Joint(0j, 1 + 0j), "output": Joint(0j, math.e ** (1j * slant * math.pi / 180))}


def pin_of(design: Design) -> complex:
    """The pin, in the mate's frame."""
    structure = structure_of(design)
    return complex(dimension(design, "arm") * structure.turns(structure.mate))
