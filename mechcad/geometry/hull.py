"""Convex outlines of arcs and lines, drawn tight round circles or round another outline."""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from mechcad.geometry.belt import Disc
from mechcad.geometry.outline import Arc, circle

_DIRECTIONS = 720
_NEGLIGIBLE = 1e-4  # mm


def hull_of_discs(discs: Sequence[tuple[complex, float]]) -> tuple[Arc, ...]:
    """Each disc is a centre and a radius."""
    return _hull([Disc(*disc) for disc in discs], np.zeros(len(discs)), np.full(len(discs), 4.0))


def hull_of_outline(arcs: Sequence[Arc], margin: float) -> tuple[Arc, ...]:
    """The hull of a smooth closed outline, grown by a margin."""
    if sum(arc.sweep for arc in arcs) < 0:
        arcs = [arc.reversed() for arc in arcs]
    convex = [arc for arc in arcs if arc.sweep > 0]
    return _hull(
        [Disc(arc.center, arc.radius + margin) for arc in convex],
        np.array([cmath.phase(arc.end - arc.start) for arc in convex]),
        np.array([arc.sweep / 2 for arc in convex]),
    )


def _hull(discs: Sequence[Disc], middles: np.ndarray, spreads: np.ndarray) -> tuple[Arc, ...]:
    """Each disc counts only for headings within its spread of its middle one."""
    headings = np.union1d(np.arange(0.3, _DIRECTIONS) * math.tau / _DIRECTIONS, middles % math.tau)
    centers, radii = np.array([d.center for d in discs]), np.array([d.radius for d in discs])
    reach = (centers * 1j * np.exp(-1j * headings[:, None])).real + radii
    counts = abs(np.angle(np.exp(1j * (headings[:, None] - middles)))) <= spreads + 1e-9
    outermost = np.where(counts, reach, -np.inf).argmax(axis=1)
    ring = [discs[k] for k in outermost[outermost != np.roll(outermost, 1)]]
    ring = [a for a, b in zip(ring, ring[1:] + ring[:1], strict=True) if not _same(a, b)]
    if not ring:
        disc = discs[outermost[0]]
        return circle(disc.center, 2 * disc.radius)

    leaving = [_heading(a, b) for a, b in zip(ring, ring[1:] + ring[:1], strict=True)]
    corners: list[tuple[complex, float]] = []
    for index, disc in enumerate(ring):
        on, off = leaving[index - 1], leaving[index]
        sweep = (off - on + 1e-6) % math.tau - 1e-6
        corners += [(disc.at(on), sweep), (disc.at(off), 0.0)]
    ends = [point for point, _ in corners[1:] + corners[:1]]
    kept = [c for c, end in zip(corners, ends, strict=True) if abs(end - c[0]) > _NEGLIGIBLE]
    pairs = zip(kept, kept[1:] + kept[:1], strict=True)
    return tuple(Arc(start, end, sweep) for (start, sweep), (end, _) in pairs)


def _same(one: Disc, two: Disc) -> bool:
    return abs(one.center - two.center) + abs(one.radius - two.radius) < _NEGLIGIBLE


def _heading(one: Disc, two: Disc) -> float:
    """Of the outer tangent, which for two arcs of one chain is that at their joint."""
    between = two.center - one.center
    ratio = (two.radius - one.radius) / abs(between)
    tilt = math.copysign(math.pi / 2, ratio) if abs(ratio) > 1 - 1e-9 else math.asin(ratio)
    return cmath.phase(between) - tilt
