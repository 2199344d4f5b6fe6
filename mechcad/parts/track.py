"""What the body of a wheel or a drum must carry and clear, in its own frame."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from mechcad.band.drum import Convex, circle
from mechcad.band.mechanism import Mechanism
from mechcad.design.model import correction_of, thickness_of
from mechcad.geometry.outline import Array, Curve, Samples, xy
from mechcad.parts.sizes import Sizes

RAIL_OVERRUN = 3.0  # mm of rail beyond the furthest contact
_DRUM_SHARE = 0.3  # of the allowed error, for the arcs of a drum that is not round


@dataclass(frozen=True, eq=False)
class Track:
    """``curve`` is the machined surface from the tie on, and ``radii`` are its radii.

    ``spans`` has both ends of the middle line at about each degree of ``wrapped``. The body and
    its clamp keep ``room`` from the ``mate``. ``start`` is a wheel's angle at the start, or a
    shoe's first contact. ``grip`` rates places for a rolling wheel's spring.
    """

    turn: int
    band: float
    curve: Curve
    radii: Array
    wrapped: Array
    spans: Array
    headings: Array  # unit vectors along the spans, away from the tie
    start: float | complex
    mate: BaseGeometry | None = None
    room: float = 0.0
    grip: Callable[[Array], Array] | None = None
    behind: float = 0.0  # radians of further rim behind the tie


def wheel_track(mechanism: Mechanism, sizes: Sizes) -> Track:
    laid, structure, band = mechanism.laid, mechanism.structure, thickness_of(mechanism.design)
    link, barrel, chosen = structure.wheel, mechanism.frames.barrel, _each_degree(mechanism.wrapped)
    ends, grip = np.stack([laid.contact, laid.pin], axis=1), None
    mate: BaseGeometry | None = shapely.LineString(xy(laid.pin))
    room = sizes.pin / 2 + sizes.gap
    if structure.family == "rolling":
        # The band lies on a rail, which reaches past the contact both ways.
        reach = laid.free_length.max() + RAIL_OVERRUN, laid.free_length.min() - 2 * sizes.extent
        ends = laid.pin[:, None] + np.array(reach) * laid.direction[:, None]
        mate, grip = None, lambda points: _grip(mechanism, points)
    elif barrel and barrel.is_round:
        paying = structure.family == "payout"
        center = mechanism.frames.pin if paying else laid.world(structure.mate, barrel.center)
        mate = shapely.LineString(xy(laid.local(link, center)))
        room = max(barrel.mean_radius + band / 2 + sizes.gap, room * paying)
    elif barrel:
        rim = barrel.point(np.linspace(0, math.tau, 73))[:, None]
        rims = laid.local(link, laid.world(structure.mate, rim))[:, :: len(laid.t) // 100 or 1].T
        mate, room = shapely.MultiLineString(list(xy(rims))), band / 2 + sizes.gap
    first = mechanism.band
    return Track(
        turn=mechanism.turn,
        band=band,
        curve=lambda count: Samples(*mechanism.surface(count)),
        radii=abs(laid.radius) - band / 2,
        wrapped=mechanism.wrapped[chosen],
        spans=ends[chosen],
        headings=-laid.direction[chosen],
        start=_angle(mechanism, link) if structure.pivoted else complex(first.contact[0]),
        mate=mate,
        room=room,
        grip=grip,
    )


def drum_surface(mechanism: Mechanism) -> Convex:
    assert mechanism.frames.barrel is not None
    return mechanism.frames.barrel.grown(-thickness_of(mechanism.design) / 2)


def _curve_on(surface: Convex, turn: int, first: float, last: float, slack: float) -> Curve:
    """Between two angles of its normal."""

    def curve(count: int) -> Samples:
        normals = np.linspace(first, last, count)
        lengths = turn * (surface.length(normals) - surface.length(normals[0]))
        headings = normals + turn * math.pi / 2
        return Samples(surface.point(normals), headings, lengths, np.full(count, slack))

    return curve


def drum_curve(mechanism: Mechanism, last: float, slack: float) -> Curve:
    """From the drum's tie to where its normal has an angle."""
    return _curve_on(
        drum_surface(mechanism), mechanism.barrel_turn, mechanism.far_normal, last, slack
    )


class Barrel(NamedTuple):
    """A whole convex surface, on which the band lies from the normal ``tie`` on through ``wrap``.

    ``track`` follows it through a given angle.
    """

    surface: Convex
    turn: int
    tie: float
    wrap: float
    track: Callable[[float], Track]
    behind: float = 0.0
    whole: bool = True  # a shoe is only a sector


def drum_barrel(mechanism: Mechanism) -> Barrel:
    tie, track = mechanism.far_normal, partial(drum_track, mechanism)
    wrap = float(abs(mechanism.normals - tie).max())
    return Barrel(drum_surface(mechanism), mechanism.barrel_turn, tie, wrap, track)


def round_barrel(mechanism: Mechanism, sizes: Sizes) -> Barrel | None:
    """Of a wheel that is an eccentric circle."""
    given, correction = mechanism.design.eccentric, correction_of(mechanism.design)
    if not (given and given.center and given.radius and correction):
        return None
    surface, turn = circle(complex(*given.center), given.radius), mechanism.turn
    tie, slack = float(mechanism.headings[0]) - turn * math.pi / 2, mechanism.slack(mechanism.laid)
    own, radii = wheel_track(mechanism, sizes), np.full(2, given.radius)

    def track(angle: float) -> Track:
        curve = _curve_on(surface, turn, tie, tie + turn * angle, float(slack.min()))
        return replace(own, curve=curve, radii=radii, behind=correction.behind)

    wrap = max(math.radians(mechanism.wrap), correction.ahead)
    return Barrel(surface, turn, tie, wrap, track, correction.behind, mechanism.structure.pivoted)


def drum_track(mechanism: Mechanism, angle: float) -> Track:
    """The drum's own surface, through at least an angle from its tie."""
    laid, structure, turn = mechanism.laid, mechanism.structure, mechanism.barrel_turn
    surface, first, link = drum_surface(mechanism), mechanism.far_normal, structure.mate
    wrapped = abs(mechanism.normals - first)
    last = first + turn * max(angle, float(wrapped.max()))
    curve = drum_curve(mechanism, last, _DRUM_SHARE * float(mechanism.slack(laid).min()))
    chosen = np.union1d(_each_degree(wrapped), np.arange(0, len(wrapped), len(wrapped) // 30 or 1))
    ends = [laid.local(link, laid.world(structure.wheel, end)) for end in (laid.pin, laid.contact)]
    return Track(
        turn=turn,
        band=thickness_of(mechanism.design),
        curve=curve,
        radii=surface.radius(np.linspace(first, last, 361)),
        wrapped=wrapped[chosen],
        spans=np.stack(ends, axis=1)[chosen],
        headings=1j * turn * np.exp(1j * mechanism.normals[chosen]),
        start=_angle(mechanism, link) if structure.turns(link) else complex(mechanism.far_tie or 0),
    )


def _angle(mechanism: Mechanism, link: str) -> float:
    return float(np.angle(mechanism.band.poses[link][1][0]))


def _each_degree(wrapped: Array) -> Array:
    """One span to a degree: what reaches in between two spans also crosses one of them."""
    firsts = np.unique(np.degrees(wrapped) // 1, return_index=True)[1]
    return np.union1d(firsts, [wrapped.argmax()])


def _grip(mechanism: Mechanism, points: Array) -> Array:
    """The least of tension and pressure for a unit pull at each point, in its best direction."""
    directions = np.exp(1j * np.radians(np.arange(0, 360, 10)))[:, None, None]
    t = np.linspace(mechanism.band.t[0], mechanism.band.t[-1], 25)
    tension, pressure = mechanism.reactions(t, points[:, None], directions)
    return np.asarray(np.minimum(tension, pressure).min(axis=2).max(axis=0))
