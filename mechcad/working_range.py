"""Turn a stretch of the range into changes to the design, and try them before suggesting them."""

import math
from typing import Any

import numpy as np

from mechcad.band.limits import find_limits
from mechcad.band.mechanism import Mechanism
from mechcad.band.solving import frames_of
from mechcad.design.errors import MechcadError
from mechcad.design.model import Design, placement
from mechcad.design.motion import Motion
from mechcad.design.opposed import second_design
from mechcad.design.structures import LINKS
from mechcad.geometry.arcs import fit_arcs
from mechcad.geometry.outline import FitError
from mechcad.parts.rig.layout import make_rig, plane_is_free
from mechcad.parts.sizes import least_room
from mechcad.parts.wheel import NoBody, Wheel, make_wheel

_BACK_OFF = (0.002, 0.01, 0.04, 0.12)  # of a stretch, tried in turn, away from its limits
_HALVINGS = 6


def working_range(motion: Motion, start: float, end: float, whole: bool) -> dict[str, Any] | None:
    """Changes, in round numbers, for as much of a stretch as gives a wheel or the whole rig."""
    for share in _BACK_OFF:
        margin = share * (end - start)
        ends = start + margin * (start > 0), end - margin * (end < 1)
        if made := _wheel(motion, *ends):
            break
    else:
        return None
    if whole:
        if not plane_is_free(*made):
            options = (_free_part(motion, *ends), _free_part(motion, *ends[::-1]))
            ends = max(options, key=lambda part: part[1] - part[0])
            made = _wheel(motion, *ends) if ends[1] > ends[0] else None
        try:
            if not (made and make_rig(*made)):
                return None
        except MechcadError:
            return None
    return _changes(motion, *ends)


def _free_part(motion: Motion, held: float, bad: float) -> tuple[float, float]:
    """The most that is free of collisions in the band's plane, with one end held."""
    good = held
    for _ in range(_HALVINGS):
        middle = (good + bad) / 2
        made = _wheel(motion, min(held, middle), max(held, middle))
        good, bad = (middle, bad) if made and plane_is_free(*made) else (good, middle)
    return min(held, good), max(held, good)


def _wheel(motion: Motion, start: float, end: float) -> tuple[Mechanism, Wheel] | None:
    try:
        return wheel_for(motion.design.replace(_changes(motion, start, end)))
    except MechcadError:
        return None


def wheel_for(design: Design) -> tuple[Mechanism, Wheel] | None:
    """A design's mechanism and wheel, if it has them, with no time spent on the reasons why not."""
    try:
        mechanism = mechanism_for(design)
        if mechanism and design.opposed:
            mechanism.opposed = mechanism_for(second_design(design))
            if not (mechanism.opposed and mechanism.opposes(mechanism.opposed)):
                return None
        if not mechanism:
            return None
        wheel = make_wheel(mechanism)
        if wheel.plate.profile:
            fit_arcs(wheel.plate.working_curve)
    except (MechcadError, NoBody, FitError):
        return None
    return mechanism, wheel


def mechanism_for(design: Design) -> Mechanism | None:
    """Of the first band alone, if its profile exists."""
    motion = Motion(design)
    grid, limits = find_limits(motion, least_room(design))
    return None if limits else Mechanism(motion, grid)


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
    return changes | (_later_start(motion, (ends[0] - first) / (last - first)) if start > 0 else {})


def _later_start(motion: Motion, t: float) -> dict[str, float]:
    """The other values that hold at the start of the range."""
    design, structure, values = motion.design, motion.structure, {}
    at = motion.positions(np.array([t]))
    if design.spring:
        values["spring.preload"] = at["output"][0]
    if follower := frames_of(motion).follower:
        shown = 180 / math.pi if structure.is_angle(structure.follower) else 1.0
        values[f"layout.{structure.follower}_start"] = follower(np.array([t]))[0] * shown
    if design.opposed and isinstance(design.opposed.start, float):
        scale = motion.scales[structure.mate]
        values["opposed.start"] = (
            design.opposed.start + (at[structure.mate][0] - scale.start) * scale.shown
        )
    return {key: round(float(value), 3) for key, value in values.items()}
