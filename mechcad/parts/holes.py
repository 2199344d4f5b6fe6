"""Place the wheel's holes: for its shaft or its posts, the index mark, and the guide discs."""

import cmath
import math
from collections.abc import Callable, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from mechcad.geometry.outline import Array, spot, xy
from mechcad.parts.plate import Drilling, Hole
from mechcad.parts.sizes import Sizes, wall_round
from mechcad.parts.standard import Screw, screw_up_to

# Square to the axes first, as a machinist would have it.
_DIRECTIONS = sorted(range(0, 360, 5), key=lambda deg: (deg % 90 > 0, deg % 45 > 0, deg % 15 > 0))
_INDEX_DIAMETERS = (8, 6, 5, 4, 3, 2, 1.5, 1, 0.5)
_GUIDE_REACH = 35.0  # mm of thin disc that stays flat on its own
_MOST_GUIDE_SCREWS = 10


def set_screw_for(shaft: float, thickness: float) -> Screw:
    return screw_up_to(min(0.6 * shaft, thickness / 1.5))


def fix_on_shaft(
    sizes: Sizes, body: shapely.Polygon, running: BaseGeometry, taken: BaseGeometry
) -> tuple[Hole, list[Drilling]] | None:
    """The bore with a keyway, or with a set screw that comes out where no band is ``running``."""
    assert sizes.bore is not None
    wall = wall_round(sizes.bore)
    directions = [cmath.rect(1, math.radians(deg)) for deg in _DIRECTIONS]
    if sizes.key:
        solid = body.exterior.union(taken)
        floor = sizes.bore / 2 + sizes.key.hub_depth
        room = np.array([solid.distance(spot(floor * direction)) for direction in directions])
        good = min(2 * sizes.bore, room[:4].max() if room[:4].max() > 2 * wall else room.max())
        for index in np.argsort(-np.minimum(room, good), kind="stable")[:8]:
            bore = Hole("bore", 0j, sizes.bore, sizes.key, directions[index], "H7")
            if body.contains(bore.shape) and solid.distance(bore.shape) >= 0.6 * wall:
                return bore, []
        return None

    screw = set_screw_for(sizes.bore, sizes.thickness)
    ends = np.outer(directions, [0, 3 * sizes.extent + 10 * sizes.bore])
    rays = np.asarray(shapely.linestrings(xy(ends)))
    needed = screw.diameter / 2 + 0.1
    clear = shapely.distance(rays, running.union(taken)) > needed
    options = []
    for index in np.flatnonzero(clear):
        crossing = rays[index].intersection(body.exterior)
        if isinstance(crossing, shapely.Point):
            depth = math.hypot(crossing.x, crossing.y)
            # On a steeply slanted edge the drill would skid, and leave a sliver.
            ahead = spot((depth + screw.diameter) * directions[index])
            square = body.distance(ahead) > 0.7 * screw.diameter
            if square and depth >= sizes.bore / 2 + 0.8 * screw.diameter:
                options.append((depth * (1 + index / 200), depth, directions[index]))
    if not options:
        return None
    _, depth, direction = min(options, key=lambda option: option[0])
    drilling = Drilling(
        "set screw", depth * direction, -direction, depth, screw, sizes.thickness / 2
    )
    return Hole("bore", 0j, sizes.bore, fit="H7"), [drilling]


def mounting_holes(diameter: float, points: Array, normals: Array, inset: float) -> list[Hole]:
    """Two holes on whole millimetres, at least ``inset`` inside the tangent at every point.

    ``normals`` point inward. A shoe's tangents span less than a half turn, so going deeper
    along the mean normal always finds room: side by side, or else one behind the other.
    """
    inward = normals[0] + normals[-1]
    inward /= abs(inward)
    middle, chord = (points[0] + points[-1]) / 2, points[-1] - points[0]
    spacing = max(0.45 * abs(chord), 2 * diameter + 6)

    def depth(point: complex) -> float:
        lacking = inset + 0.75 - (np.conj(normals) * (point - points)).real
        return float((lacking / np.maximum((np.conj(normals) * inward).real, 1e-3)).max())

    beside = [middle + side * spacing / 2 * chord / abs(chord) for side in (-1, 1)]
    deep = max(map(depth, beside))
    centers = [center + deep * inward for center in beside]
    if deep > max(depth(middle), 0) + spacing:
        centers = [middle + (depth(middle) + step) * inward for step in (0, spacing)]
    return [Hole("mounting", complex(np.round(center)), diameter, fit="H7") for center in centers]


def index_at(center: complex, diameter: float, purpose: str = "index") -> Hole:
    """An index hole sets the start position, so it is reamed wherever a reamer is made for it."""
    return Hole(purpose, center, diameter, fit="H7" if diameter >= 2 else None)


def index_hole(
    sizes: Sizes, body: shapely.Polygon, taken: Sequence[shapely.Geometry], start: float | complex
) -> Hole | None:
    """A small hole that marks the start position.

    For a wheel, ``start`` is its angle, and the hole then lies in a round direction from the
    pivot, as far out as it can. For a shoe it is the first contact, and the hole lies near it.
    """
    free = body.simplify(sizes.gap / 10).difference(shapely.union_all(taken))
    for diameter in _INDEX_DIAMETERS:
        if diameter > max(1.0, min(sizes.extent / 25, 0.6 * sizes.thickness)):
            continue
        step = 1.0 if diameter >= 2 else 0.1
        room = free.buffer(-(1.5 if diameter > 1 else 1.0) * diameter)
        if room.is_empty:
            continue
        if isinstance(start, complex):
            inner = room.buffer(-0.75 * step)
            if inner.is_empty:
                continue
            nearest = complex(*shapely.shortest_line(inner, spot(start)).coords[0])
            return index_at(complex(np.round(nearest / step) * step), diameter)
        radii = step * np.arange(1, math.ceil(1.5 * sizes.extent / step))
        for directions in (_DIRECTIONS[:4], _DIRECTIONS[4:]):
            places = np.outer(radii, np.exp(1j * (np.radians(directions) - start))).ravel()
            inside = np.flatnonzero(shapely.contains_xy(room, places.real, places.imag))
            if len(inside):
                return index_at(complex(places[inside[-1]]), diameter)
    return None


def spring_hole(
    sizes: Sizes,
    body: shapely.Polygon,
    taken: Sequence[shapely.Geometry],
    merit: Callable[[Array], Array],
) -> Hole | None:
    """For the anchor of a rolling wheel's spring, at the place near its edge that does best."""
    diameter = max(3.0, min(sizes.pin, 6.0))
    room = body.simplify(sizes.gap).difference(shapely.union_all(taken)).buffer(-diameter - 1)
    spots = np.round(shapely.get_coordinates(room.segmentize(sizes.extent / 30)) @ (1, 1j))
    if not len(spots):
        return None
    return Hole("spring", complex(spots[merit(spots).argmax()]), diameter, fit="H7")


def cap_diameter(hole: float) -> float:
    """Room for the collar behind a hub, and for the washer in front of it."""
    return 1.5 * hole + 4


def guide_screw(sizes: Sizes) -> Screw:
    return screw_up_to(min(2 + sizes.extent / 100, 0.4 * sizes.thickness))


def guide_holes(
    sizes: Sizes,
    body: shapely.Polygon,
    taken: Sequence[shapely.Geometry],
    held: Sequence[complex],
    least: int,
) -> list[Hole]:
    """Holes for screws that hold the guide discs where they reach far from the ``held`` points."""
    screw = guide_screw(sizes)
    free = body.simplify(sizes.gap).difference(shapely.union_all(taken)).buffer(-screw.head - 1)
    spots = np.round(shapely.get_coordinates(free.segmentize(sizes.extent / 20)) @ (1, 1j))
    centers = list(held)
    while len(spots) and len(centers) < len(held) + _MOST_GUIDE_SCREWS:
        distances = abs(spots[:, None] - np.array(centers)).min(axis=1)
        needed = len(centers) < len(held) + least
        if distances.max() < (2 * screw.head if needed else max(_GUIDE_REACH, sizes.extent / 4)):
            break
        centers.append(complex(spots[distances.argmax()]))
    return [Hole("guide screw", center, screw.clearance) for center in centers[len(held) :]]
