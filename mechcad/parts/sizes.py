"""The wheel's secondary sizes: as the design gives them, or else in scale with the profile."""

import math
from dataclasses import dataclass

import numpy as np

from mechcad.band.findings import Finding, Refusal
from mechcad.band.limits import Room
from mechcad.band.mechanism import Mechanism
from mechcad.design.model import Design, structure_of
from mechcad.parts.standard import (
    PINS,
    SCREWS,
    SMALLEST_KEYED_SHAFT,
    Key,
    Screw,
    key_for,
    screw_up_to,
    size_up_to,
)

_BORES = (2, 3, 4, 5, 6, 8, 10, 12, 15, 17, 20, 25)
_WIDTHS = (3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 32, 40, 50)
_RADII = (0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 32, 40)
_LEAST_GAP = 0.2


@dataclass(frozen=True)
class Sizes:
    """All in millimetres. A shoe has ``mounting`` holes; a wheel has a ``bore``."""

    extent: float  # of the working profile, with the pivot if there is one
    width: float  # of the band
    thickness: float  # of the wheel
    gap: float  # running clearance
    corner: float  # radius of the outline's corners
    pin: float
    clamp_screws: tuple[Screw, ...]  # the preferred one first
    clamp_counts: tuple[int, ...]
    bore: float | None
    key: Key | None
    mounting: float | None


def wall_round(bore: float) -> float:
    """The least material between a bore and the outline."""
    return max(0.8, bore / 4)


def least_room(design: Design) -> Room:
    """The room without which no choice of the open sizes could work."""
    bore, structure = design.wheel.bore or _BORES[0], structure_of(design)
    if design.wheel.fixing == "key" and structure.turns(structure.wheel):
        bore = design.wheel.bore or SMALLEST_KEYED_SHAFT
    return Room(hub=bore / 2 + wall_round(bore), pin=(design.fork.pin or PINS[0]) / 2 + _LEAST_GAP)


def misfit(key: str, given: object, problem: str, fitting: object) -> Refusal:
    """The refusal of a chosen size, with the size that would fit."""
    given, fitting = (
        f"{v:g}" if isinstance(v, float | int) else f'"{v}"' for v in (given, fitting)
    )
    finding = Finding("size", f"{key} = {given} {problem}", f"Use {key} = {fitting}")
    return Refusal([finding])


def check_sizes(design: Design) -> None:
    """Refuse given sizes of the wheel that contradict each other."""
    wheel, structure = design.wheel, structure_of(design)
    needs = {
        "the band": design.band.width or _WIDTHS[0],
        "the clamp's screws": SCREWS[design.clamp.screw or "M1.6"].head,
    }
    if wheel.fixing == "key" and structure.turns(structure.wheel):
        if wheel.bore and wheel.bore < SMALLEST_KEYED_SHAFT:
            raise misfit("wheel.bore", wheel.bore, "is too small for a key", SMALLEST_KEYED_SHAFT)
        needs["its key"] = key_for(wheel.bore or SMALLEST_KEYED_SHAFT).thinnest_hub
    what, least = max(needs.items(), key=lambda need: need[1])
    if wheel.thickness and wheel.thickness < least:
        raise misfit("wheel.thickness", wheel.thickness, f"is too thin for {what}", least)


def largest_bore(room: float) -> float | None:
    """The largest standard bore that has its wall within this distance of the pivot."""
    return max((b for b in _BORES if b / 2 + wall_round(b) < room), default=None)


def key_in(bore: float, fixing: str | None, thickness: float) -> Key | None:
    """The key for a hub, or None for a set screw."""
    if fixing == "set-screw" or bore < SMALLEST_KEYED_SHAFT:
        return None
    return key_for(bore) if fixing == "key" or thickness >= key_for(bore).thinnest_hub else None


def sizes_of(mechanism: Mechanism) -> Sizes:
    design, structure = mechanism.design, mechanism.structure
    turns = structure.turns(structure.wheel)
    points = np.append(mechanism.band.contact, [0] * turns)
    extent = float(np.hypot(np.ptp(points.real), np.ptp(points.imag)))

    # The fork must fit into the shortest free span, so that limits the band's hardware too.
    span = float(mechanism.band.free_length.min())
    widest = min(extent / 10, span / 4, design.wheel.thickness or np.inf)
    width = design.band.width or size_up_to(widest, _WIDTHS)
    if design.clamp.screw:
        screws = [SCREWS[design.clamp.screw]]
    else:
        largest = screw_up_to(min(0.4 * width, extent / 15, span / 20))
        screws = [s for s in SCREWS.values() if s.diameter <= largest.diameter][:-4:-1]
    side_play = 1.0 if width >= 5 else 0.5
    least = math.ceil(2 * screws[0].head + 0.4) / 2
    thickness = design.wheel.thickness or max(width + side_play, least)
    pin = design.fork.pin or size_up_to(min(0.6 * width, extent / 10, span / 12), PINS)

    counts = (2, 1) if span > 18 * screws[0].diameter else (1,)

    bore, key, mounting = None, None, None
    if turns:
        lever = abs(mechanism.band.levers[structure.wheel]).min() - design.band.thickness / 2
        wanted = min(0.7 * lever, 3 + extent / 20, extent / 6, 2 * thickness)
        bore = design.wheel.bore or size_up_to(wanted, _BORES)
        if design.wheel.fixing == "key":
            bore = max(bore, SMALLEST_KEYED_SHAFT)
            thickness = max(thickness, key_for(bore).thinnest_hub)
        key = key_in(bore, design.wheel.fixing, thickness)
    else:
        wanted = min(3 + extent / 30, 0.7 * thickness)
        mounting = design.wheel.mounting_hole or size_up_to(wanted, PINS[1:])
    return Sizes(
        extent=extent,
        width=width,
        thickness=thickness,
        gap=float(np.clip(extent / 150, _LEAST_GAP, 2)),
        corner=size_up_to(extent / 30, _RADII),
        pin=pin,
        clamp_screws=tuple(screws),
        clamp_counts=(design.clamp.screws,) if design.clamp.screws else counts,
        bore=bore,
        key=key,
        mounting=mounting,
    )
