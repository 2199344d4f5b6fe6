"""Judge many layouts at once, by continuous margins and a cost.

The margins are a forecast: a layout counts as found only once its whole rig has been designed.
"""

from dataclasses import dataclass

import numpy as np

from mechcad.band.cautions import thickest_for
from mechcad.band.frames import place_joints
from mechcad.band.kernel import trace
from mechcad.design.jet import Array, Jet
from mechcad.design.model import dimension
from mechcad.design.structures import LINKS, Link
from mechcad.parts.sizes import least_room
from mechcad.search.space import Space

_SAMPLES = np.linspace(0, 1, 41)
_LEAST_ANGLE = np.radians(3)
_GOOD_ANGLE = np.radians(60)
_MOST_WRAP = np.radians(400)
_CUTTING_ERROR, _GOOD_SHARE = 0.02, 0.001  # mm; and the share of the travel that it may then cost
_BEARING_ROOM = 3.0  # bores, between two pivots


@dataclass(frozen=True)
class Merit:
    """For each layout. A margin is positive where its condition holds, and about 1 if amply."""

    margins: dict[str, Array]
    cost: Array
    figures: dict[str, Array]

    @property
    def worst(self) -> Array:
        return np.asarray(np.min(list(self.margins.values()), axis=0))

    @property
    def shortfall(self) -> Array:
        return np.asarray(-np.minimum(list(self.margins.values()), 0).sum(axis=0))


def judge(space: Space, points: Array) -> Merit:
    """``points`` has a row a layout, and a column for each of the space's bounds."""
    motion, structure, design = space.motion, space.structure, space.motion.design
    wheel, half, room = structure.wheel, design.band.thickness / 2, least_room(design)
    values = dict(zip(space.bounds, points.T[:, :, None], strict=True))
    column = np.zeros((len(points), 1))
    distance, arm, offset, slant = (
        column + values.get(key, dimension(design, key))
        for key in ("distance", "arm", "offset", "slide_angle")
    )
    joints = place_joints(structure, distance, offset, slant)
    q = {
        link: _moved(space, link, jet, values, column)
        for link, jet in motion.jets(_SAMPLES).items()
    }
    band = trace(structure, joints, arm * structure.turns(structure.mate), q, _SAMPLES)

    with np.errstate(all="ignore"):
        origin, turn = joints[wheel].pose(band.positions[wheel])
        side, length = _usual_sign(band.bend), band.free_length
        extent = _diagonal(
            np.hstack([band.contact, column]) if structure.turns(wheel) else band.contact
        )
        pivots = [column + joint.origin for joint in joints.values() if joint.turns]
        size = _longest_side(
            np.hstack([origin + band.contact * turn, origin + band.pin * turn, *pivots])
        )
        turned = np.unwrap(np.angle(band.direction), axis=1)
        wrapped = abs(
            turned - np.where(length[:, :1] > length[:, -1:], turned[:, :1], turned[:, -1:])
        )
        wrap, radius = wrapped.max(axis=1), abs(band.radius).min(axis=1)
        angles = [
            band.transmission[k] * np.sign(band.levers[k]) * _usual_sign(band.levers[k])
            for k in LINKS
        ]
        width = design.band.width or np.minimum(extent / 10, 50)
        fork = 8 + 1.5 * width + np.sqrt(np.minimum(radius, extent) * (2 * half + width))

        margins = {
            "asymptote": _steadiness(band.swing),
            "cusp": _steadiness(band.bend),
            "thick": _margin(radius, half + 0.3),
            "dead": np.min(angles, axis=(0, 2)) - _LEAST_ANGLE,
            "short": _margin(length.min(axis=1), 0.5 * fork),
            "span": np.minimum(
                1 - wrap / _MOST_WRAP, _overlap(band.contact, band.direction, side, length, wrap)
            ),
            "large": -_margin(size, design.layout.size or 20 * space.size),
        }
        if structure.turns(wheel):
            lever = (side * band.pull(wheel)).min(axis=1)
            margins["shaft"] = _margin(lever, half + room.hub + 0.5)
        if len(pivots) == 2:
            bore = design.wheel.bore or 4
            margins["pivots"] = _margin(abs(distance[:, 0]), 15 + _BEARING_ROOM * bore)

        errors = _CUTTING_ERROR * ((wrapped + 1) / abs(band.levers["output"])).max(axis=1)
        sensitivity = errors / np.ptp(band.positions["output"], axis=1)
        angle = np.min(angles, axis=(0, 2))
        cost = (
            np.log1p(sensitivity / _GOOD_SHARE)
            + 3 * (np.maximum(_GOOD_ANGLE - angle, 0) / _GOOD_ANGLE) ** 2
            + 0.5 * np.log1p(2 * half / thickest_for(design, radius))
            + size / space.size
            + 3 * np.maximum(1 - length.min(axis=1) / (1.5 * fork), 0)
        )
    figures = {
        "size": size,
        "least_transmission_angle": np.degrees(angle),
        "least_radius": radius,
        "cutting_error": errors * motion.scales["output"].shown,
    }
    # The user's limit is no forecast, so breaking it is never a near miss.
    margins["large"] -= 0.5 * (margins["large"] < 0)
    margins = {kind: np.nan_to_num(m, nan=-1.0).clip(-2, 2) for kind, m in margins.items()}
    return Merit(margins, np.nan_to_num(cost, nan=50.0).clip(0, 50), figures)


def _moved(space: Space, link: Link, jet: Jet, values: dict[str, Array], column: Array) -> Jet:
    """The link's motion with another start and travel."""
    scale, design = space.motion.scales[link], space.motion.design
    start = values.get(f"{link}_start", scale.shown_start) / scale.shown + column
    key = f"{link}_travel"
    stretch = values[key] / dimension(design, key) if key in values else 1.0
    terms = [term * (stretch + column) for term in (jet - scale.start).terms]
    return Jet([terms[0] + start, *terms[1:]])


def _usual_sign(values: Array) -> Array:
    return np.where(np.sign(values).sum(axis=1, keepdims=True) < 0, -1.0, 1.0)


def _steadiness(values: Array) -> Array:
    """How far a quantity keeps from changing its sign."""
    return np.asarray((values * _usual_sign(values)).min(axis=1) / abs(values).max(axis=1))


def _margin(value: Array, least: Array | float) -> Array:
    return np.asarray((value - least) / (abs(value) + least))


def _overlap(contact: Array, direction: Array, side: Array, length: Array, wrap: Array) -> Array:
    """On a wheel that wraps far, how well the span at the free end passes over the tie."""
    first = (length[:, 0] > length[:, -1]).astype(int)
    rows = np.arange(len(contact))
    tie, free = contact[rows, first - 1], contact[rows, -first]
    depth = side[:, 0] * (np.conj(direction[rows, -first]) * (tie - free)).imag
    return np.where(wrap > 1.4 * np.pi, depth / _diagonal(contact) - 0.04, 1.0)


def _diagonal(points: Array) -> Array:
    return np.asarray(np.hypot(np.ptp(points.real, axis=1), np.ptp(points.imag, axis=1)))


def _longest_side(points: Array) -> Array:
    return np.asarray(np.maximum(np.ptp(points.real, axis=1), np.ptp(points.imag, axis=1)))
