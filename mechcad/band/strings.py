"""A string pulled tight round the corners of a body, for the read-back check."""

from dataclasses import dataclass

import numpy as np
import shapely

from mechcad.design.errors import MechcadError
from mechcad.design.jet import Array

_TIE_PLAY = 0.02  # mm by which a tie may miss the outline's offset


class WrapError(MechcadError):
    """No taut band can lie on the outline as it should."""


@dataclass(frozen=True)
class Wound:
    """The string keeps ``half`` away from the ``corners``, and turns left if ``turn`` is +1.

    ``headings`` are those of the sides, and ``lengths`` run from the tie to each corner.
    """

    corners: Array
    headings: Array
    lengths: Array
    heights: Array
    half: float
    turn: int
    first_heading: float
    body: shapely.Polygon | None = None

    def counted(self, heading: Array) -> Array:
        """Headings that change in small steps, with their whole turns counted from the tie."""
        heading = np.unwrap(heading)
        least = (self.turn * (heading - self.first_heading)).min()
        turns = np.floor(least / (2 * np.pi) + 0.3)
        return np.asarray(heading - self.turn * 2 * np.pi * turns)

    def corner(self, heading: Array) -> Array:
        """The index of the corner from which the string leaves at a heading."""
        return np.searchsorted(self.turn * self.headings, self.turn * heading)

    def leaving(self, heading: Array) -> tuple[Array, Array, Array]:
        """Where the string leaves, the length that lies on the body, and the height there."""
        corner = self.corner(heading)
        point = self.corners[corner] - 1j * self.turn * self.half * np.exp(1j * heading)
        wound = self.lengths[corner] + self.half * self.turn * (heading - self.first_heading)
        return point, wound, self.heights[corner]

    def check_span(self, start: Array, end: Array, heading: Array) -> None:
        """The band's inner face is a little lifted, so that touching does not count."""
        inward = 0.9j * self.turn * self.half * np.exp(1j * heading)
        ends = np.stack([start + inward, end + inward], axis=1)
        shapely.prepare(self.body)
        if shapely.intersects(self.body, shapely.linestrings(ends.real, ends.imag)).any():
            raise WrapError("the free span cuts through the body")


def round_point(center: complex, radius: float, tie: complex, turn: int) -> Wound:
    """On a circle, or on a pin if the radius is zero."""
    heading = float(np.angle(1j * turn * (tie - center)))
    return Wound(np.array([center]), np.zeros(0), np.zeros(1), np.zeros(1), radius, turn, heading)


def round_outline(ring: Array, tie: complex, turn: int, half: float) -> Wound:
    """``ring`` is the outline as complex points, in either order."""
    body = shapely.Polygon(np.c_[ring.real, ring.imag])
    if not body.is_valid:
        raise WrapError("the outline crosses itself")
    edge = body.exterior if body.exterior.is_ccw == (turn > 0) else body.exterior.reverse()
    points = np.asarray(edge.coords) @ np.array([1, 1j])
    first, foot = _foot(points, tie, half)
    path = np.append(foot, np.roll(points[:-1], -first)[:-1])
    return _pulled(path, np.zeros(len(path)), tie, turn, half, body)


def along_groove(points: Array, heights: Array, tie: complex, turn: int, half: float) -> Wound:
    """The points run along the middle of a groove's floor, from just behind the tie."""
    turned = abs(np.unwrap(np.angle(points / points[0])))
    first, foot = _foot(points[turned < np.pi], tie, half)
    share = abs(foot - points[first]) / abs(points[first - 1] - points[first])
    height = heights[first] + share * (heights[first - 1] - heights[first])
    path, levels = np.append(foot, points[first:]), np.append(height, heights[first:]) - height
    return _pulled(path, levels, tie, turn, half, None)


def _foot(points: Array, tie: complex, half: float) -> tuple[int, complex]:
    """The point under the tie, and the index of the next one after it."""
    line = shapely.LineString(np.c_[points.real, points.imag])
    along = line.project(shapely.Point(tie.real, tie.imag))
    foot = complex(*line.interpolate(along).coords[0])
    if abs(abs(tie - foot) - half) > _TIE_PLAY:
        raise WrapError("the tie does not lie half a band thickness outside the outline")
    return int(np.searchsorted(np.cumsum(abs(np.diff(points))), along + 1e-4)) + 1, foot


def _pulled(
    path: Array, levels: Array, tie: complex, turn: int, half: float, body: shapely.Polygon | None
) -> Wound:
    """Bridge any hollow."""
    points, taut = path.tolist(), list[int]()
    for index, point in enumerate(points):
        while len(taut) > 1:
            before, last = points[taut[-2]], points[taut[-1]]
            if turn * ((last - before).conjugate() * (point - last)).imag > 0:
                break
            taut.pop()
        taut.append(index)
    corners, heights = path[taut], levels[taut]
    sides = np.diff(corners)
    headings = np.unwrap(np.angle(sides))
    first_heading = headings[0] + np.angle(1j * turn * (tie - corners[0]) / sides[0])
    # A side that climbs is longer than its projection, which at the middle line has a bend too.
    flat = abs(sides) + half * abs(np.gradient(headings))
    climbing = np.hypot(flat, np.diff(heights)) - flat
    lengths = np.concatenate([[0], np.cumsum(abs(sides) + climbing)])
    return Wound(corners, headings, lengths, heights, half, turn, float(first_heading), body)
