"""Measure what an outline really does, by wrapping a taut band round it.

This is the check on the synthesis, so it shares no formula with it: no derivative, no envelope,
not even the code for the frames. It knows only that a band has one length.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from mechcad.design.errors import MechcadError
from mechcad.design.jet import Array
from mechcad.design.model import Design, dimension, structure_of

_TIE_PLAY = 0.02  # mm by which the tie may miss the outline's offset
_NUDGE = 1e-6  # rad or mm, for the slope of the band's length


class WrapError(MechcadError):
    """No taut band can lie on the outline as it should."""


@dataclass(frozen=True)
class Tie:
    """Where the band is held, which way it runs from there (+1 for ccw), and how long it is."""

    point: complex
    turn: int
    length: float


@dataclass(frozen=True)
class Measurement:
    """An outline, and its output error at each x of ``positions``, in degrees or millimetres."""

    outline: Array
    positions: Array
    errors: Array
    limit: float

    @property
    def error(self) -> float:
        return float(abs(self.errors).max())

    @property
    def x(self) -> float:
        """Where the error is worst."""
        return float(self.positions[abs(self.errors).argmax()])


def output_errors(design: Design, ring: Array, tie: Tie, inputs: Array, outputs: Array) -> Array:
    """How far the real output lies from each wanted one, in radians or millimetres.

    ``ring`` is the outline as complex points, in either order. The positions run from one end of
    the range to the other in small steps.
    """
    body = shapely.Polygon(np.c_[ring.real, ring.imag])
    if not body.is_valid:
        raise WrapError("the outline crosses itself")
    band = _Band(body, tie, design.band.thickness / 2)
    real = outputs
    for _ in range(5):
        needed, _, _ = band.stretch(_pin_on_wheel(design, inputs, real))
        further, _, _ = band.stretch(_pin_on_wheel(design, inputs, real + _NUDGE))
        with np.errstate(all="ignore"):
            real = real - np.nan_to_num((needed - tie.length) * _NUDGE / (further - needed))
    needed, leaves, heading = band.stretch(pins := _pin_on_wheel(design, inputs, real))
    if not (abs(needed - tie.length) < 1e-6).all():
        raise WrapError("no position of the output makes the band taut")

    # The band's inner face, a little lifted so that touching does not count.
    inward = 0.9j * tie.turn * band.half * np.exp(1j * heading)
    ends = np.stack([leaves + inward, pins + inward], axis=1)
    shapely.prepare(body)
    if shapely.intersects(body, shapely.linestrings(ends.real, ends.imag)).any():
        raise WrapError("the free span cuts through the wheel")
    return np.asarray(real - outputs)


def _pin_on_wheel(design: Design, inputs: Array, outputs: Array) -> Array:
    structure = structure_of(design)
    both_turn = structure.turns("input") and structure.turns("output")
    neither = not (structure.turns("input") or structure.turns("output"))

    def frame(link: str, q: Array, turns: bool) -> tuple[Array | float, Array | float]:
        if turns:
            return dimension(design, "distance") * (both_turn and link == "output"), np.exp(1j * q)
        if neither:
            return q * np.exp(
                1j * np.radians(dimension(design, "slide_angle") * (link == "output"))
            ), 1
        return q + 1j * dimension(design, "offset"), 1

    q = {"input": inputs, "output": outputs}
    wheel, mate = structure.wheel, structure.mate
    mate_origin, mate_axis = frame(mate, q[mate], structure.turns(mate))
    wheel_origin, wheel_axis = frame(wheel, q[wheel], structure.turns(wheel))
    arm = dimension(design, "arm") * structure.turns(mate)
    return np.asarray((mate_origin + arm * mate_axis - wheel_origin) / wheel_axis)


class _Band:
    """A string pulled tight from the tie round the outline's corners, bridging any hollow."""

    def __init__(self, body: shapely.Polygon, tie: Tie, half: float) -> None:
        self.tie, self.half = tie, half
        edge = body.exterior if body.exterior.is_ccw == (tie.turn > 0) else body.exterior.reverse()
        points = np.asarray(edge.coords) @ np.array([1, 1j])
        along = edge.project(shapely.Point(tie.point.real, tie.point.imag))
        foot = complex(*edge.interpolate(along).coords[0])
        if abs(abs(tie.point - foot) - half) > _TIE_PLAY:
            raise WrapError("the tie does not lie half a band thickness outside the outline")
        first = np.searchsorted(np.cumsum(abs(np.diff(points))), along + 1e-4) + 1
        self.corners = self._pull_tight([foot, *np.roll(points[:-1], -first)[:-1].tolist()])
        sides = np.diff(self.corners)
        self.headings = np.unwrap(np.angle(sides))
        self.lengths = np.concatenate([[0], np.cumsum(abs(sides))])
        leaving = 1j * tie.turn * (tie.point - foot)
        self.first_heading = self.headings[0] + np.angle(leaving / sides[0])

    def _pull_tight(self, points: list[complex]) -> Array:
        taut: list[complex] = []
        for point in points:
            while len(taut) > 1:
                before, last = taut[-2:]
                if self.tie.turn * ((last - before).conjugate() * (point - last)).imag > 0:
                    break
                taut.pop()
            taut.append(point)
        return np.array(taut)

    def stretch(self, pins: Array) -> tuple[Array, Array, Array]:
        """For each pin: the length needed, the point where the band leaves, and its heading.

        Aiming from any corner gives a heading, and a heading picks the corner that the band
        would leave from. A few rounds of that settle on the true one.
        """
        turn, reach = self.tie.turn, pins - self.corners[0]
        heading = np.unwrap(np.angle(reach))
        unwound = heading[0 if abs(reach[0]) > abs(reach[-1]) else -1]
        heading += 2 * np.pi * np.round((self.first_heading - unwound) / (2 * np.pi))
        corner = np.full(len(pins), -1)
        for _ in range(50):
            previous, corner = corner, np.searchsorted(turn * self.headings, turn * heading)
            if np.array_equal(previous, corner):
                break
            reach = pins - self.corners[corner]
            lift = np.arcsin(np.minimum(self.half / abs(reach), 1))
            heading += np.angle(reach * np.exp(1j * (turn * lift - heading)))
        leaves = self.corners[corner] - 1j * turn * self.half * np.exp(1j * heading)
        wound = self.lengths[corner] + self.half * turn * (heading - self.first_heading)
        return wound + abs(pins - leaves), leaves, heading
