"""Where each link's frame lies in the world. Points are complex numbers."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from mechcad.band.drum import Convex, circle, drum_of
from mechcad.design.jet import Array, Jet
from mechcad.design.model import Design, thickness_of
from mechcad.design.structures import LINKS, Link, Structure

SENSES = {"ccw": 1, "cw": -1}

Pose = tuple[Array, Array]  # a frame's origin, and its unit x direction


@dataclass(frozen=True)
class Joint:
    """A link's joint with the frame: a pivot at ``origin``, or a slide from it along ``axis``."""

    origin: complex
    axis: complex | None

    @property
    def turns(self) -> bool:
        return self.axis is None

    def pose(self, position: Array) -> Pose:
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


@dataclass(frozen=True, eq=False)
class Frames:
    """All that the kernel needs besides the motion. For many layouts at once, ``values`` and the
    fields that follow from them are columns.

    ``barrel`` is the middle line of the band on a drum or an idler, and ``wrap`` is +1 where the
    band runs counter-clockwise round it toward the span. ``branch`` picks one of the span's two
    possible lines. ``follower`` gives a rolling structure's free coordinate at values of t, and
    ``detour`` the length of band that a helical groove takes beyond a flat one.
    """

    structure: Structure
    values: dict[str, Any]
    joints: dict[Link, Joint]
    barrel: Convex | None = None
    wrap: Any = 1
    branch: Any = None
    follower: Callable[[Array], Array] | None = None
    detour: Callable[[Array], Jet] | None = None

    @property
    def pin(self) -> Any:
        """The pin, or the centre of a drum, in the mate's frame; an idler's in the world."""
        if self.structure.family == "payout":
            return self.values["distance"] + 0j
        return self.barrel.center if self.barrel else self.values.get("arm", 0.0) + 0j


def place(design: Design, structure: Structure, values: dict[str, Any]) -> Frames:
    """``values`` holds the structure's dimensions, in millimetres and degrees."""
    half, barrel = thickness_of(design) / 2, None
    if structure.family == "drum":
        barrel = drum_of(design).grown(half)
    elif structure.family == "payout":
        barrel = circle(0j, design.idler.radius + half if design.idler.radius else 0.0)
    sense = design.drum.wrap if structure.family == "drum" else design.idler.wrap
    return Frames(structure, values, joints_for(structure, values), barrel, SENSES[sense or "ccw"])


def joints_for(structure: Structure, values: dict[str, Any]) -> dict[Link, Joint]:
    pivot = Joint(0j, None)
    if structure.family == "rolling":
        return {"input": pivot}
    turning = [structure.turns(link) for link in LINKS]
    if all(turning):
        return {"input": pivot, "output": Joint(values["distance"] + 0j, None)}
    if any(turning):
        slide = Joint(1j * values.get("offset", 0.0), 1 + 0j)
        return {link: pivot if structure.turns(link) else slide for link in LINKS}
    slant = math.e ** (1j * values["slide_angle"] * math.pi / 180)
    return {"input": Joint(0j, 1 + 0j), "output": Joint(0j, slant)}


def dot(a: Jet, b: Jet) -> Jet:
    return (a.map(np.conj) * b).map(np.real)


def cross(a: Jet, b: Jet) -> Jet:
    return (a.map(np.conj) * b).map(np.imag)
