"""A flat part: the one description from which its cutting file and its solid both come."""

import cmath
import math
from dataclasses import dataclass

import shapely

from mechcad.geometry.outline import Arc, Curve, box, extended, spot, xy
from mechcad.parts.standard import Key, Screw


@dataclass(frozen=True)
class Hole:
    """A round hole through a plate. A keyway points along the unit vector ``toward``."""

    purpose: str
    center: complex
    diameter: float
    key: Key | None = None
    toward: complex = 1

    def keyed_outline(self) -> list[Arc]:
        assert self.key is not None
        radius, half = self.diameter / 2, self.key.width / 2
        corner = cmath.rect(radius, math.asin(half / radius))
        floor = complex(radius + self.key.hub_depth, half)
        a, b, c, d = (
            self.center + self.toward * point
            for point in (corner, corner.conjugate(), floor.conjugate(), floor)
        )
        return [Arc(a, b, math.tau - 2 * cmath.phase(corner)), Arc(b, c), Arc(c, d), Arc(d, a)]

    @property
    def shape(self) -> shapely.Geometry:
        circle = spot(self.center).buffer(self.diameter / 2)
        if self.key is None:
            return circle
        return circle.union(shapely.Polygon(xy([arc.start for arc in self.keyed_outline()])))


@dataclass(frozen=True)
class Drilling:
    """A tapped hole into a plate's edge, at half its height. No cutting file can show it."""

    purpose: str
    mouth: complex
    direction: complex
    depth: float
    screw: Screw

    @property
    def approach(self) -> float:
        """The distance before the mouth that the drill clears, should the edge be slanted."""
        return self.screw.diameter

    @property
    def shape(self) -> shapely.Polygon:
        half = self.screw.diameter / 2
        return shapely.Polygon(xy(box(self.mouth, self.direction, (0, self.depth), (-half, half))))


@dataclass(frozen=True)
class Plate:
    """The outline is ``profile``, if there is one, and then ``edges`` back to the start.

    With a profile, the first and the last edge are its run-ons.
    """

    edges: tuple[Arc, ...]
    thickness: float
    holes: tuple[Hole, ...] = ()
    drillings: tuple[Drilling, ...] = ()
    profile: Curve | None = None

    @property
    def working_curve(self) -> Curve:
        """The profile with its run-ons, as one curve, so that no seam lies where the band works."""
        assert self.profile is not None
        return extended(self.edges[-1], self.profile, self.edges[0])
