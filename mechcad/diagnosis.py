"""Decide whether a design can be made. If not, find every cause, and the range that would work."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from mechcad.band.causes import describe
from mechcad.band.findings import Refusal
from mechcad.band.kernel import envelope
from mechcad.band.limits import Limit, clear_stretches, find_limits, layout_size
from mechcad.band.mechanism import Mechanism
from mechcad.design.errors import MechcadError
from mechcad.design.jet import Array
from mechcad.design.model import Design, placement
from mechcad.design.motion import Motion
from mechcad.design.structures import LINKS
from mechcad.geometry.arcs import fit_arcs
from mechcad.geometry.outline import FitError
from mechcad.parts.sizes import check_sizes, largest_bore, least_room
from mechcad.parts.wheel import NoBody, Wheel, make_wheel, obstacle

_MOST_STRETCHES = 6
_SHORTEST = 0.002  # of the range; a shorter stretch is not worth suggesting
_BACK_OFF = (0.002, 0.01, 0.04, 0.12)  # of a stretch, tried in turn, away from its limits
_LONGEST_SUGGESTED_SPAN = 10  # layout sizes; near an asymptote the wheel grows without bound
_JAMMED = math.radians(2)  # of transmission angle; no range is suggested that has less


def makeable(design: Design) -> tuple[Mechanism, Wheel]:
    """The mechanism and its wheel. Raises Refusal if there are none."""
    check_sizes(design)
    motion = Motion(design)
    grid, limits = find_limits(motion, least_room(design))
    if not limits:
        mechanism = Mechanism(motion, grid)
        try:
            return mechanism, make_wheel(mechanism)
        except NoBody:
            pass

    working: list[tuple[float, float]] = []
    stretches = [ends for ends in clear_stretches(limits) if ends[1] - ends[0] > _SHORTEST]
    for start, end in stretches[:_MOST_STRETCHES]:
        t = _sensible(motion, grid, start, end) if limits else grid
        found, spans = _body_limits(motion, t) if len(t) > 1 else ([], [])
        limits, working = limits + found, working + spans
    working.sort(key=lambda ends: ends[0] - ends[1])
    changes = next(filter(None, (_tried(motion, *ends) for ends in working[:3])), {})
    causes = describe(motion, limits)
    if design.wheel.bore and any(limit.kind == "shaft" for limit in limits):
        lever = np.nanmin(abs(envelope(motion, grid).levers[motion.structure.wheel]))
        if bore := largest_bore(lever - design.band.thickness / 2):
            advice = f". wheel.bore = {bore:g} would fit"
            causes = [
                replace(c, remedy=c.remedy + advice) if c.code == "no-room-for-shaft" else c
                for c in causes
            ]
    raise Refusal(causes, changes)


def _sensible(motion: Motion, grid: Array, start: float, end: float) -> Array:
    """The grid within a stretch, short of a wheel of absurd size and of a link that would jam."""
    margin = 1e-3 * (end - start)
    t = _part(grid, start + margin * (start > 0), end - margin * (end < 1))
    band = envelope(motion, t)
    longest = max(_LONGEST_SUGGESTED_SPAN * layout_size(motion), 3 * band.free_length.min())
    good = (band.free_length <= longest) & (np.minimum(*band.transmission.values()) >= _JAMMED)
    runs = np.split(t, np.flatnonzero(np.diff(good)) + 1)[0 if good[0] else 1 :: 2]
    return max(runs, key=lambda run: run[-1] - run[0], default=t[:0])


def _part(grid: Array, start: float, end: float) -> Array:
    start, end = sorted((start, end))
    return np.concatenate([[start], grid[(grid > start + 1e-9) & (grid < end - 1e-9)], [end]])


def _body_limits(motion: Motion, t: Array) -> tuple[list[Limit], list[tuple[float, float]]]:
    """Where the body fails on a stretch whose profile exists, and the parts of it that work.

    With the tie held, the free end is drawn in until a body fits: the fault begins there.
    Drawing in the tie instead may leave a longer range.
    """
    whole = Mechanism(motion, t)
    kind = obstacle(whole)
    tie, free = whole.laid.t[[0, -1]].tolist()
    if kind is None:
        return [], [(float(t[0]), float(t[-1]))]
    reach, first_kind = _furthest(motion, t, tie, free, kind)
    back, _ = _furthest(motion, t, free, tie, kind)
    kinds = {first_kind} | ({kind} & {"span", "short"})
    limits = [Limit(kind, min(reach, free), max(reach, free)) for kind in sorted(kinds)]
    pairs = ((tie, reach), (back, free))
    return limits, [(min(ends), max(ends)) for ends in pairs if ends[0] != ends[1]]


def _furthest(motion: Motion, t: Array, held: float, bad: float, kind: str) -> tuple[float, str]:
    good = held
    for _ in range(9):
        middle = (good + bad) / 2
        found = obstacle(Mechanism(motion, _part(t, held, middle)))
        good, bad, kind = (good, middle, found) if found else (middle, bad, kind)
    return good, kind


def _tried(motion: Motion, start: float, end: float) -> dict[str, Any] | None:
    """The changes for a stretch, in round numbers, once the changed design is seen to work."""
    for share in _BACK_OFF:
        margin = share * (end - start)
        changes = _changes(motion, start + margin * (start > 0), end - margin * (end < 1))
        try:
            trial = Motion(motion.design.replace(changes))
            grid, limits = find_limits(trial, least_room(trial.design))
            if not limits:
                profile = make_wheel(Mechanism(trial, grid)).plate.profile
                if profile and fit_arcs(profile):
                    return changes
        except (MechcadError, NoBody, FitError):
            continue
    return None


def _changes(motion: Motion, start: float, end: float) -> dict[str, Any]:
    """A narrower range, with the starts and travels that keep the same motion within it."""
    first, last = motion.law.range
    ends = motion.x(np.array([start, end])).tolist()
    inward = (math.ceil, math.floor) if last > first else (math.floor, math.ceil)
    for index, t in enumerate((start, end)):
        if 0 < t < 1:
            digits = motion.decimals(ends[index])
            ends[index] = round(inward[index](ends[index] * 10**digits) / 10**digits, digits)
    changes: dict[str, Any] = {"target.range": ends}
    positions = motion.positions((np.array(ends) - first) / (last - first))
    for link in LINKS:
        _, given_start, travel = placement(motion.design, link)
        begin, finish = (positions[link] * motion.scales[link].shown).tolist()
        if given_start is not None and start > 0:
            changes[f"layout.{link}_start"] = round(begin, 3)
        if travel is not None:
            changes[f"layout.{link}_travel"] = round(finish - begin, 3)
    return changes
