"""Judge many layouts at once, by continuous margins and a cost.

The margins are a forecast: a layout counts as found only once its whole rig has been designed.
"""

from dataclasses import dataclass, replace

import numpy as np

from mechcad.band.cautions import thickest_for
from mechcad.band.frames import Frames, place
from mechcad.band.helix import MOST_FLEET, section_of
from mechcad.band.kernel import trace
from mechcad.band.rolling import forecast
from mechcad.band.solving import choose_branch, usual_sign
from mechcad.design.jet import Array, Jet
from mechcad.design.model import Design, dimension, is_helical, thickness_of
from mechcad.design.structures import LINKS, Link, Structure
from mechcad.parts.sizes import least_room
from mechcad.search.space import Space

_SAMPLES = np.linspace(0, 1, 41)
_LEAST_ANGLE = np.radians(3)
_GOOD_ANGLE = np.radians(60)
_MOST_WRAP = np.radians(400)
_MOST_ROLLED = np.radians(170)  # no one spring holds a rolling wheel through more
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
    wheel, half, room = structure.wheel, thickness_of(design) / 2, least_room(design)
    values = dict(zip(space.bounds, points.T[:, :, None], strict=True))
    rolling, helical = structure.family == "rolling", is_helical(design)
    column = np.zeros((len(points), 1))
    sizes = {key: column + values.get(key, dimension(design, key)) for key in structure.dimensions}
    q = {
        link: _moved(space, link, jet, values, column)
        for link, jet in motion.jets(_SAMPLES).items()
    }
    with np.errstate(all="ignore"):
        frames = _frames(design, structure, sizes, q)
        band = trace(frames, q, _SAMPLES)
        side, length = usual_sign(band.radius), band.free_length + column
        extent = _diagonal(np.hstack([band.contact, column]) if structure.pivoted else band.contact)
        pivots = [column + joint.origin for joint in frames.joints.values() if joint.turns]
        seen = [band.world(wheel, band.contact), band.world(wheel, band.pin), *pivots]
        size = _longest_side(
            np.hstack([*seen, *[band.poses.get("coupler", [column])[0]] * rolling])
        )
        turned = np.unwrap(np.angle(band.direction), axis=1)
        if helical:  # the samples may lie more than half a turn apart
            steps = (band.swing[:, 1:] + band.swing[:, :-1]) / 2 * np.diff(_SAMPLES)
            turned = np.hstack([column, np.cumsum(steps, axis=1)])
        tied_last = side * usual_sign(band.swing) > 0
        wrapped = abs(turned - np.where(tied_last, turned[:, -1:], turned[:, :1]))
        wrap, radius = wrapped.max(axis=1), abs(band.radius).min(axis=1)
        angles = [
            band.transmission[k] * np.sign(band.levers[k]) * usual_sign(band.levers[k])
            for k in LINKS[rolling:]
        ]
        width = design.band.width or np.minimum(extent / 10, 50)
        fork = 8 + 1.5 * width + np.sqrt(np.minimum(radius, extent) * (2 * half + width))
        spare = length.min(axis=1)
        if frames.barrel:  # the wheel and its guide discs must pass the drum or the idler
            paying = structure.family == "payout"
            centers = band.local(
                wheel, frames.pin if paying else band.world(structure.mate, frames.pin)
            )
            apart = abs(centers[:, ::4, None] - band.contact[:, None, ::4]).min(axis=(1, 2))
            spare = np.minimum(spare, apart - frames.barrel.radius(np.linspace(0, 6, 25)).max())

        margins = {
            "asymptote": _steadiness(band.swing),
            "cusp": _steadiness(band.bend),
            "thick": _margin(radius, half + 0.3),
            "dead": np.min(angles, axis=(0, 2)) - _LEAST_ANGLE,
            "short": _margin(spare, 0.5 * fork),
            "span": np.minimum(
                1 - wrap / (_MOST_ROLLED if rolling else _MOST_WRAP),
                _overlap(band.contact, band.direction, side, tied_last, wrap),
            ),
            "large": -_margin(size, design.layout.size or 20 * space.size),
        }
        if structure.family != "pin":
            margins = {
                "lost": np.minimum((band.grip > 0).mean(axis=1) - 0.99, 0.01) * 10,
                **margins,
            }
        if helical:
            lead = 1.2 * section_of(design).pitch / (2 * np.pi)
            fleet = lead / radius / 2 + lead * wrap / 2 / length.min(axis=1)
            margins |= {"span": 1 + 0 * wrap, "fleet": 1 - fleet / MOST_FLEET}
        if structure.pivoted:
            margins["shaft"] = _margin((side * band.moment).min(axis=1), half + room.hub + 0.5)
        if len(pivots) == 2:
            bore = design.wheel.bore or 4
            margins["pivots"] = _margin(abs(sizes["distance"][:, 0]), 15 + _BEARING_ROOM * bore)
        if structure.family == "drum" and design.drum.crossed is not None:
            margins["crossing"] = np.where(
                (side[:, 0] != frames.wrap) == design.drum.crossed, 1.0, -1.0
            )
        if space.pull:
            margins["opposed"] = -space.pull * usual_sign(band.pull(wheel))[:, 0]

        errors = _CUTTING_ERROR * ((wrapped + 1) / abs(band.levers["output"])).max(axis=1)
        sensitivity = errors / np.ptp(band.positions["output"], axis=1)
        angle = np.min(angles, axis=(0, 2))
        cost = (
            np.log1p(sensitivity / _GOOD_SHARE)
            + 3 * (np.maximum(_GOOD_ANGLE - angle, 0) / _GOOD_ANGLE) ** 2
            + 0.5 * np.log1p(2 * half / thickest_for(design, radius))
            + size / space.size
            + 3 * np.maximum(1 - spare / (1.5 * fork), 0)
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


def _frames(
    design: Design, structure: Structure, sizes: dict[str, Array], q: dict[Link, Jet]
) -> Frames:
    frames = place(design, structure, sizes)
    if structure.family != "rolling":
        return choose_branch(frames, design, q, _SAMPLES)
    follower = forecast(frames, q, _SAMPLES)
    return replace(frames, follower=lambda _: follower)


def _steadiness(values: Array) -> Array:
    """How far a quantity keeps from changing its sign."""
    return np.asarray((values * usual_sign(values)).min(axis=1) / abs(values).max(axis=1))


def _margin(value: Array, least: Array | float) -> Array:
    return np.asarray((value - least) / (abs(value) + least))


def _overlap(contact: Array, direction: Array, side: Array, tied_last: Array, wrap: Array) -> Array:
    """On a wheel that wraps far, how well the span at the free end passes over the tie."""
    first = 1 - tied_last[:, 0]
    rows = np.arange(len(contact))
    tie, free = contact[rows, first - 1], contact[rows, -first]
    depth = side[:, 0] * (np.conj(direction[rows, -first]) * (tie - free)).imag
    return np.where(wrap > 1.4 * np.pi, depth / _diagonal(contact) - 0.04, 1.0)


def _diagonal(points: Array) -> Array:
    return np.asarray(np.hypot(np.ptp(points.real, axis=1), np.ptp(points.imag, axis=1)))


def _longest_side(points: Array) -> Array:
    return np.asarray(np.maximum(np.ptp(points.real, axis=1), np.ptp(points.imag, axis=1)))
