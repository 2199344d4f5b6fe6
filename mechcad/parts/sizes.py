"""The wheel's secondary sizes: as the design gives them, or else in scale with the profile."""

from dataclasses import dataclass

import numpy as np

from mechcad.band.limits import Room
from mechcad.band.mechanism import Mechanism
from mechcad.design.errors import InputError
from mechcad.design.model import Design, structure_of
from mechcad.parts.standard import (
    SCREWS,
    SMALLEST_KEYED_SHAFT,
    Key,
    Screw,
    key_for,
    screw_up_to,
    size_up_to,
)

_BORES = (2, 3, 4, 5, 6, 8, 10, 12, 15, 17, 20, 25)
_WIDTHS = (2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 32, 40, 50)
_PINS = (2, 3, 4, 5, 6, 8, 10, 12)
_RADII = (0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 32, 40)
_LEAST_GAP = 0.2


@dataclass(frozen=True)
class Sizes:
    """All in millimetres. A shoe has a ``mounting`` screw; a wheel has a ``bore``."""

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
    mounting: Screw | None


def wall_round(bore: float) -> float:
    """The least material between a bore and the outline."""
    return max(0.8, bore / 4)


def least_room(design: Design) -> Room:
    """The room without which no choice of the open sizes could work."""
    bore, structure = design.wheel.bore or _BORES[0], structure_of(design)
    if design.wheel.fixing == "key" and structure.turns(structure.wheel):
        bore = design.wheel.bore or SMALLEST_KEYED_SHAFT
    return Room(hub=bore / 2 + wall_round(bore), pin=_PINS[0] / 2 + _LEAST_GAP)


def check_sizes(design: Design) -> None:
    """Refuse given sizes that contradict each other."""
    wheel, width = design.wheel, design.band.width
    if wheel.fixing == "key" and wheel.bore and wheel.bore < SMALLEST_KEYED_SHAFT:
        raise InputError(
            f"wheel.fixing: a key needs a bore of {SMALLEST_KEYED_SHAFT:g} mm or more, "
            f'not {wheel.bore:g}; use "set-screw"'
        )
    if wheel.thickness:
        screw = SCREWS[design.clamp.screw or "M1.6"]
        needs = {"the band": width or _WIDTHS[0], f"an {screw.name} hole": _thickness_for(screw)}
        for what, least in needs.items():
            if wheel.thickness < least:
                raise InputError(
                    f"wheel.thickness: {wheel.thickness:g} mm is too thin for {what}; "
                    f"use {least:g} or more"
                )


def sizes_of(mechanism: Mechanism) -> Sizes:
    design, structure = mechanism.design, mechanism.structure
    turns = structure.turns(structure.wheel)
    points = np.append(mechanism.band.contact, [0] * turns)
    extent = float(np.hypot(np.ptp(points.real), np.ptp(points.imag)))

    widest = min(extent / 10, design.wheel.thickness or np.inf)
    width = design.band.width or size_up_to(widest, _WIDTHS)
    if design.clamp.screw:
        screws = [SCREWS[design.clamp.screw]]
    else:
        largest = screw_up_to(min(0.4 * width, extent / 15))
        screws = [s for s in SCREWS.values() if s.diameter <= largest.diameter][:-4:-1]
    side_play = 1.0 if width >= 5 else 0.5
    thickness = design.wheel.thickness or max(width + side_play, _thickness_for(screws[0]))

    bore, key, mounting = None, None, None
    if turns:
        lever = abs(mechanism.band.levers[structure.wheel]).min() - design.band.thickness / 2
        bore = design.wheel.bore or size_up_to(
            min(0.7 * lever, 3 + extent / 20, extent / 6), _BORES
        )
        if design.wheel.fixing == "key":
            bore = max(bore, SMALLEST_KEYED_SHAFT)
        if design.wheel.fixing != "set-screw" and bore >= SMALLEST_KEYED_SHAFT:
            key = key_for(bore)
    else:
        name = design.wheel.mounting_screw
        mounting = SCREWS[name] if name else screw_up_to(min(2 + extent / 40, 0.6 * thickness))
    return Sizes(
        extent=extent,
        width=width,
        thickness=thickness,
        gap=float(np.clip(extent / 150, _LEAST_GAP, 2)),
        corner=size_up_to(extent / 30, _RADII),
        pin=size_up_to(min(0.6 * width, extent / 12), _PINS),
        clamp_screws=tuple(screws),
        clamp_counts=(design.clamp.screws,) if design.clamp.screws else (2, 1),
        bore=bore,
        key=key,
        mounting=mounting,
    )


def _thickness_for(screw: Screw) -> float:
    """The thinnest plate whose edge can be tapped for a screw."""
    return float(np.ceil(3 * screw.diameter) / 2)
