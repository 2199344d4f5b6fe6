"""Find where a profile cannot exist: the conditions that depend on one position at a time.

Each condition is a margin, a function of t. The grid is split wherever a margin could reach zero
within a cell, judged by its slope in the cells around. That closes in on single roots, and also
on pairs that lie within one cell and so leave no change of sign.
"""

from dataclasses import dataclass

import numpy as np

from mechcad.band.frames import joints_of
from mechcad.band.kernel import Envelope, envelope
from mechcad.design import bounds
from mechcad.design.jet import Array
from mechcad.design.model import dimension
from mechcad.design.motion import FINEST_STEP, Motion
from mechcad.design.structures import LINKS

LONGEST_SPAN = 20_000.0  # mm
_STEP = np.radians(0.5)  # of a turning link, and of the span, between samples
_MOST_SPLITS = 600  # cells a pass; only designs with faults by the hundred come near it
_STEEP = 300  # times the usual slope: from here on a pole hides every other cause
_SAME_PLACE = 1e-7  # of the range

# Margins that must not change sign, with the size below which they count as zero.
_ROOTS = {
    "asymptote": 1e-9,
    "cusp": 1e-11,
    "dead-input": 1e-5,
    "dead-output": 1e-5,
    "reversal": 1e-7,
}


@dataclass(frozen=True)
class Room:
    """The space, in millimetres, that the parts need."""

    hub: float  # from the pivot to the machined surface
    pin: float  # from the pin's centre to the contact


@dataclass(frozen=True)
class Limit:
    """A stretch of t, or one point, where a condition fails."""

    kind: str
    start: float
    end: float


def find_limits(motion: Motion, room: Room) -> tuple[Array, list[Limit]]:
    """A grid that resolves the profile, and every limit in the order of t."""
    t, steep = _first_grid(motion)
    while True:
        band = envelope(motion, t)
        margins = _margins(motion, band, room)
        wild = abs(_slope(band, motion)) > steep
        cells = _doubtful_cells(band, margins, wild)
        if not len(cells) or len(t) > bounds.TARGET_SAMPLES:
            break
        t = np.union1d(t, t[cells, None] + np.diff(t)[cells, None] * np.arange(1, 8) / 8)

    limits = [Limit("pole", place, place) for place in motion.breaks.tolist()]
    limits += _stretches("steep", t, wild)
    for kind, margin in margins.items():
        margin = np.where(wild, np.nan, margin)
        if kind in _ROOTS:
            limits += _roots(kind, t, margin)
        else:
            limits += _stretches(kind, t, margin <= 0)
    return t, sorted(limits, key=lambda limit: limit.start)


def target_limits(motion: Motion) -> list[Limit]:
    """The limits that lie in the target itself: its poles, or else where it stops or turns back."""
    if len(motion.breaks):
        return [Limit("pole", place, place) for place in motion.breaks.tolist()]
    t = motion.grid
    for _ in range(6):
        slope = motion.jets(t)[motion.y_link].terms[1]
        turns = np.flatnonzero(slope[:-1] * slope[1:] < 0)[:_MOST_SPLITS]
        t = np.union1d(t, t[turns, None] + np.diff(t)[turns, None] * np.arange(1, 16) / 16)
    slope = motion.jets(t)[motion.y_link].terms[1]
    kind = "reversal" if motion.design.target.linearize else "dead-input"
    return _roots(kind, t, slope / (np.median(abs(slope)) or 1.0))


def _slope(band: Envelope, motion: Motion) -> Array:
    """The ratio, infinite where the target is undefined and has a pole to explain it."""
    return np.where(np.isnan(band.ratio) & bool(len(motion.breaks)), np.inf, band.ratio)


def clear_stretches(limits: list[Limit]) -> list[tuple[float, float]]:
    """The stretches of t between the limits, longest first."""
    stretches, start = [], 0.0
    for limit in [*sorted(limits, key=lambda limit: limit.start), Limit("", 1.0, 1.0)]:
        if limit.start > start:
            stretches.append((start, limit.start))
        start = max(start, limit.end)
    return sorted(stretches, key=lambda ends: ends[0] - ends[1])


def layout_size(motion: Motion) -> float:
    """A length typical of the mechanism, in millimetres."""
    t = np.array([0.0, 1.0])
    joints, positions = joints_of(motion.design), motion.positions(t)
    origins = [abs(joints[link].pose(positions[link])[0]).max() for link in LINKS]
    return float(max(*origins, dimension(motion.design, "arm"), 1e-3))


def _first_grid(motion: Motion) -> tuple[Array, float]:
    """The target's grid, split so that no link turns far in a cell; and the steepest ratio."""
    t, steep = motion.grid, np.inf
    if len(motion.breaks):
        steep = _STEEP * float(np.nanmedian(abs(envelope(motion, np.linspace(0, 1, 257)).ratio)))
    band = envelope(motion, t)
    tame = abs(band.ratio) <= steep
    pieces = np.ones(len(t) - 1)
    for link in filter(motion.structure.turns, LINKS):
        turned = abs(np.diff(np.where(tame, band.positions[link], np.nan)))
        pieces = np.fmax(pieces, np.ceil(turned / _STEP))
    count = np.concatenate([[0], np.cumsum(pieces)])
    if count[-1] > bounds.TARGET_SAMPLES / 2:
        return np.union1d(t, np.linspace(0, 1, bounds.TARGET_SAMPLES // 4)), steep
    return np.interp(np.arange(count[-1] + 1), count, t), steep


def _margins(motion: Motion, band: Envelope, room: Room) -> dict[str, Array]:
    structure, size = motion.structure, layout_size(motion)
    half = motion.design.band.thickness / 2
    with np.errstate(all="ignore"):
        # Where the pin stands still on the wheel, the span has no direction and no length.
        still = ~(band.speed > 1e-9 * size)
        straight = abs(band.swing) < _ROOTS["asymptote"]
        exists = np.where(straight, np.nan, 1.0)
        margins = {
            "asymptote": band.swing,
            "cusp": exists * band.bend / size,
            "long": exists * (LONGEST_SPAN / (LONGEST_SPAN + band.free_length) - 0.5),
            "thick": exists * (0.5 - half / (half + abs(band.radius))),
            "short": np.where(still, -1.0, 0.5 - room.pin / (room.pin + band.free_length)),
        }
        for link in LINKS:
            margins[f"dead-{link}"] = band.levers[link] / (size if structure.turns(link) else 1)
        if motion.design.target.linearize:
            margins["reversal"] = 1 / (band.ratio * np.nanmedian(abs(1 / band.ratio)))
        if structure.turns(structure.wheel):
            lever = band.pull(structure.wheel)
            margins["shaft"] = abs(lever) - half - room.hub
            pointed = abs(margins["cusp"]) < _ROOTS["cusp"]
            outside = np.where(pointed, np.nan, exists * np.sign(lever * band.radius))
            margins["outside"] = np.where(margins["shaft"] > 0, outside, np.nan)
    return {k: m if k == "short" else np.where(still, np.nan, m) for k, m in margins.items()}


def _doubtful_cells(band: Envelope, margins: dict[str, Array], wild: Array) -> Array:
    widths = np.diff(band.t)
    with np.errstate(all="ignore"):
        line = band.direction * np.sign(band.swing)
        doubtful = abs(np.angle(line[1:] / line[:-1])) > 2 * _STEP
        doubtful &= ~np.isnan(margins["asymptote"][1:])
        for kind, margin in margins.items():
            slope = np.pad(abs(np.diff(margin)) / widths, 1, mode="edge")
            steepest = np.fmax(slope[1:-1], np.fmax(slope[:-2], slope[2:]))
            ends = abs(margin[:-1]), abs(margin[1:])
            near = np.minimum(*ends) < 1.5 * steepest * widths
            noise = np.maximum(*ends) < 1e-3 * _ROOTS.get(kind, 0)
            doubtful |= near & ~noise
    tame = ~(wild[:-1] | wild[1:])
    return np.flatnonzero(doubtful & tame & (widths > FINEST_STEP))[:_MOST_SPLITS]


def _stretches(kind: str, t: Array, failed: Array) -> list[Limit]:
    edges = np.flatnonzero(np.diff(failed, prepend=False, append=False))
    found: list[Limit] = []
    for start, end in zip(t[edges[::2]].tolist(), t[edges[1::2] - 1].tolist(), strict=True):
        if found and start - found[-1].end < _SAME_PLACE:
            start = found.pop().start
        found.append(Limit(kind, start, end))
    return found


def _roots(kind: str, t: Array, margin: Array) -> list[Limit]:
    """Each place where the margin is zero, as one point unless it stays there."""
    failed = abs(margin) < _ROOTS[kind]
    failed[:-1] |= margin[:-1] * margin[1:] < 0
    roots = []
    for limit in _stretches(kind, t, failed):
        if limit.end - limit.start < 0.02:
            inside = np.flatnonzero(failed & (t >= limit.start) & (t <= limit.end))
            place = float(t[inside[np.argmin(abs(margin[inside]))]])
            limit = Limit(kind, place, place)
        roots.append(limit)
    return roots
