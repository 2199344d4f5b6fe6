"""Decide whether a design can be made. If not, find every cause, and the range that would work."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from mechcad.band.causes import describe
from mechcad.band.cautions import degrees_mistake
from mechcad.band.findings import Finding, Refusal
from mechcad.band.limits import Limit, clear_stretches, find_limits, layout_size
from mechcad.band.mechanism import Mechanism, between
from mechcad.band.solving import envelope
from mechcad.design.jet import Array
from mechcad.design.model import Design, thickness_of
from mechcad.design.motion import Motion
from mechcad.design.opposed import opposed_keys, second_design
from mechcad.parts.rig.layout import Rig, make_rig, plane_is_free
from mechcad.parts.sizes import check_sizes, largest_bore, least_room
from mechcad.parts.wheel import NoBody, Wheel, make_wheel, obstacle
from mechcad.working_range import wheel_for, working_range

_MOST_STRETCHES = 6
_SHORTEST = 0.002  # of the range; a shorter stretch is not worth suggesting
_LONGEST_SUGGESTED_SPAN = 10  # layout sizes; near an asymptote the wheel grows without bound
_PRELOADS = (0.9, 1.1, 0.75, 1.3, 0.6, 1.6, 0.45, 2, 0.3, 3, 0.2, 5, 10)  # times the given one
_BY_PRELOAD = {
    "cusp",
    "asymptote",
    "band-too-thick",
    "no-room-for-shaft",
    "spring-slack",
    "no-tangent",
}
_JAMMED = math.radians(2)  # of transmission angle; no range is suggested that has less


def makeable(design: Design, whole: bool = False) -> tuple[Mechanism, Wheel]:
    """The mechanism and its wheel. Raises Refusal if there are none.

    The range that a refusal suggests works for the wheel, or for the ``whole`` rig.
    """
    if design.opposed:
        return _opposed(design, whole)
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
        # A torque that passes zero is the one cause of all that goes wrong near there.
        limits = limits + found * all(limit.kind != "torque" for limit in limits)
        working += spans
    working.sort(key=lambda ends: ends[0] - ends[1])
    changes = next(filter(None, (working_range(motion, *e, whole) for e in working[:3])), {})
    causes = [*degrees_mistake(design), *describe(motion, limits)]
    if design.wheel.bore and any(limit.kind == "shaft" for limit in limits):
        lever = np.nanmin(abs(envelope(motion, grid).moment))
        if bore := largest_bore(lever - thickness_of(design) / 2):
            advice = f". wheel.bore = {bore:g} would fit"
            causes = [
                replace(c, remedy=c.remedy + advice) if c.code == "no-room-for-shaft" else c
                for c in causes
            ]
    if design.spring and (preload := _working_preload(design, causes)):
        advice = f"With spring.preload = {preload:g} the whole range works"
        causes = [replace(c, remedy=advice) if c.code in _BY_PRELOAD else c for c in causes]
    raise Refusal(causes, changes)


def _working_preload(design: Design, causes: list[Finding]) -> float | None:
    """The nearest round one that gives a wheel."""
    assert design.spring is not None
    helps = any(cause.code in _BY_PRELOAD for cause in causes)
    for factor in _PRELOADS if helps else ():
        preload = float(f"{factor * design.spring.preload:.2g}")
        if 1e-3 <= preload <= 1e5 and wheel_for(design.replace({"spring.preload": preload})):
            return preload
    return None


def _opposed(design: Design, whole: bool) -> tuple[Mechanism, Wheel]:
    """Each band is judged by itself, and then the two together."""
    if made := wheel_for(design):
        return made
    try:
        first, _ = makeable(design.replace({"opposed": None}))
    except Refusal as refusal:
        raise Refusal(refusal.causes, _works_for_both(design, refusal.working, whole)) from None
    keys = opposed_keys(first.structure)
    try:
        second, _ = makeable(second_design(design))
    except Refusal as refusal:
        remedy = "For the opposed band, change " + " or ".join(
            f"opposed.{k}" for k in keys if k != "crossed"
        )
        remedy += ", or leave them out to have them searched"
        causes = [
            replace(c, message=f"opposed band: {c.message}", remedy=remedy) for c in refusal.causes
        ]
        raise Refusal(causes, _works_for_both(design, refusal.working, whole)) from None
    if not first.opposes(second):
        message = "the opposed band pulls the same way as the first, so nothing keeps them taut"
        key = "wrap" if "wrap" in keys else "start"
        remedy = f"Change opposed.{key}, or leave it out to have it searched"
        raise Refusal([Finding("not-opposed", message, remedy)])
    message = "the two wheels have no bore, thickness and clamp that suit them both"
    remedy = "Give a smaller wheel.bore or clamp.screw, or make the two bands' layouts more alike"
    raise Refusal([Finding("no-room-for-shaft", message, remedy)])


def _works_for_both(design: Design, changes: dict[str, Any], whole: bool) -> dict[str, Any]:
    """The range that one band allows, if the other allows it too."""
    if not changes:
        return {}
    motion = Motion(design)
    first, last = motion.law.range
    start, end = ((x - first) / (last - first) for x in changes["target.range"])
    return working_range(motion, start, end, whole) or {}


def assembled(mechanism: Mechanism, wheel: Wheel) -> Rig:
    """The whole rig. Raises Refusal if there is none."""
    try:
        return make_rig(mechanism, wheel)
    except Refusal as refusal:
        x, (first, last) = refusal.causes[0].x, mechanism.motion.law.range
        if x is None:
            raise
        # Where the band's own plane is free, all that is known is where the collision begins.
        end = 0.98 * (x - first) / (last - first) if plane_is_free(mechanism, wheel) else 1.0
        changes = working_range(mechanism.motion, 0.0, end, True) if end > _SHORTEST else None
        raise Refusal(refusal.causes, changes) from None


def _sensible(motion: Motion, grid: Array, start: float, end: float) -> Array:
    """The grid within a stretch, short of a wheel of absurd size and of a link that would jam."""
    margin = 1e-3 * (end - start)
    t = between(grid, start + margin * (start > 0), end - margin * (end < 1))
    band = envelope(motion, t)
    longest = max(_LONGEST_SUGGESTED_SPAN * layout_size(motion), 3 * band.free_length.min())
    good = (band.free_length <= longest) & (np.minimum(*band.transmission.values()) >= _JAMMED)
    runs = np.split(t, np.flatnonzero(np.diff(good)) + 1)[0 if good[0] else 1 :: 2]
    return max(runs, key=lambda run: run[-1] - run[0], default=t[:0])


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
    kinds = {first_kind} | ({kind} & {"span", "short", "drum"})
    limits = [Limit(kind, min(reach, free), max(reach, free)) for kind in sorted(kinds)]
    pairs = ((tie, reach), (back, free))
    return limits, [(min(ends), max(ends)) for ends in pairs if ends[0] != ends[1]]


def _furthest(motion: Motion, t: Array, held: float, bad: float, kind: str) -> tuple[float, str]:
    good = held
    for _ in range(9):
        middle = (good + bad) / 2
        found = obstacle(Mechanism(motion, between(t, held, middle)))
        good, bad, kind = (good, middle, found) if found else (middle, bad, kind)
    return good, kind
