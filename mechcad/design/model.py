"""A whole design, and the rules that tie its tables together."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any, NamedTuple

from pydantic import Field, PrivateAttr

from mechcad.design import bounds
from mechcad.design.errors import InputError, quoted, suggestion
from mechcad.design.sections import (
    Allowances,
    Band,
    Carriage,
    Clamp,
    Crank,
    Drum,
    Eccentric,
    Fork,
    Frame,
    Guides,
    Idler,
    Layout,
    Load,
    Log,
    Opposed,
    Sensor,
    Spring,
    Stops,
    Target,
    Tensioner,
    Tolerances,
    Weight,
    Wheel,
)
from mechcad.design.structures import LINKS, PAYOUT, STRUCTURES, Link, Structure
from mechcad.design.values import TORQUE_UNIT, Code, Document, Number, Title

ANGLE_UNITS = {"deg": 1.0, "rad": 180 / math.pi, "turn": 360.0}
LENGTH_UNITS = {"mm": 1.0, "m": 1000.0, "in": 25.4}


class Correction(NamedTuple):
    """The wheel is cut for the target plus a Chebyshev ``series`` in the progress t.

    A round wheel also keeps its rim for so many radians ``behind`` the tie and ``ahead`` of it.
    """

    series: Sequence[float]
    behind: float = 0.0
    ahead: float = 0.0


class Design(Document):
    """Everything that a designer decides. The keywords are those of a design file.

    Each table is given as a dict. ``target["formula"]`` may be a callable. A design that breaks
    a rule raises InputError.
    """

    name: Title = "design"
    structure: Code = None
    target: Target
    constants: Annotated[dict[str, Number], Field(max_length=bounds.CONSTANTS)] = Field(
        default_factory=dict
    )
    layout: Layout = Field(default_factory=Layout)
    idler: Idler = Field(default_factory=Idler)
    spring: Spring | None = None
    weight: Weight | None = None
    opposed: Opposed | None = None
    band: Band = Field(default_factory=Band)
    wheel: Wheel = Field(default_factory=Wheel)
    drum: Drum = Field(default_factory=Drum)
    clamp: Clamp = Field(default_factory=Clamp)
    guides: Guides = Field(default_factory=Guides)
    crank: Crank = Field(default_factory=Crank)
    fork: Fork = Field(default_factory=Fork)
    carriage: Carriage = Field(default_factory=Carriage)
    frame: Frame = Field(default_factory=Frame)
    tensioner: Tensioner = Field(default_factory=Tensioner)
    stops: Stops = Field(default_factory=Stops)
    sensor: Sensor = Field(default_factory=Sensor)
    allowances: Allowances = Field(default_factory=Allowances)
    tolerances: Tolerances = Field(default_factory=Tolerances)
    load: Load = Field(default_factory=Load)
    eccentric: Eccentric | None = None
    log: Log = Field(default_factory=Log)

    _correction: Correction | None = PrivateAttr(None)

    def __init__(self, /, **values: Any) -> None:
        super().__init__(**values)
        from mechcad.design.rules import check_rules  # the rules read a whole Design

        check_rules(self)

    def replace(self, changes: Mapping[str, object]) -> Design:
        """A copy with some values changed, each named as in ``{"layout.arm": 100}``."""
        values = self.model_dump(exclude_none=True)
        for path, value in changes.items():
            section, _, key = path.rpartition(".")
            table = values.setdefault(section, {}) if section else values
            if not isinstance(table, dict):
                raise InputError(f"{quoted(path)}: {section} is not a table")
            if section == "constants":  # a misspelt one would change nothing, in silence
                names = {name.lower(): name for name in table}
                if key.lower() not in names:
                    raise InputError(f"{quoted(path)}: no such constant; {suggestion(key, table)}")
                key = names[key.lower()]
            table[key] = value
        changed = Design(**values)
        changed._source = self._source
        return changed


def corrected(design: Design, correction: Correction) -> Design:
    """A correction follows from the rest, so it is never written, and no copy keeps it."""
    changed = design.replace({})
    changed._correction = correction
    return changed


def correction_of(design: Design) -> Correction | None:
    return design._correction


def structures_of(design: Design) -> list[Structure]:
    """Those that the design names or, if it names none, those that its tables and units allow."""
    codes = design.structure
    if codes is None and (is_torque(design) or design.idler != Idler()):
        codes = PAYOUT
    if codes is None:
        family = "pin" if design.drum == Drum() else "drum"
        turning = [unit_of(design, link) in ANGLE_UNITS for link in LINKS]
        named = [
            s
            for s in STRUCTURES.values()
            if s.family == family and list(map(s.turns, LINKS)) == turning
        ]
    else:
        named = [STRUCTURES[code] for code in ([codes] if isinstance(codes, str) else codes)]
    return [
        replace(structure, drum_on=link, target_of=design.target.of or "wheel")
        for structure in named
        for link in (
            LINKS
            if structure.family == "drum" and not design.drum.on
            else [design.drum.on or "output"]
        )
    ]


def structure_of(design: Design) -> Structure:
    """Of a design that leaves no choice."""
    (structure,) = structures_of(design)
    return structure


def open_keys(design: Design, structure: Structure) -> list[str]:
    """The layout values that the search must pick."""
    needed = list(structure.dimensions)
    needed += [f"{link}_start" for link in LINKS if getattr(design.layout, f"{link}_travel")]
    keys = (*structure.dimensions, *(f"{k}_{end}" for k in LINKS for end in ("start", "travel")))
    values = {key: getattr(design.layout, key) for key in keys}
    return [k for k, v in values.items() if isinstance(v, tuple) or (v is None and k in needed)]


def is_open(design: Design) -> bool:
    """Whether anything about the first band is left to the search."""
    if not isinstance(design.structure, str) or len(structures_of(design)) > 1:
        return True
    structure = structure_of(design)
    return bool(open_keys(design, structure)) or (
        structure.family == "drum" and not design.drum.wrap
    )


def thickness_of(design: Design) -> float:
    """The band's, or the cable's diameter."""
    return design.band.thickness or design.band.diameter or 0.0


def is_torque(design: Design) -> bool:
    return design.target.y_unit == TORQUE_UNIT


def is_helical(design: Design) -> bool:
    return bool(design.wheel.helical)


def dimension(design: Design, key: str) -> float:
    """A fixed value of the layout, or 0 for one that the design has no use for."""
    value = getattr(design.layout, key)
    return value if isinstance(value, float) else 0.0


def axis_of(design: Design, link: Link) -> str:
    """Which of x and y places a link. In a characteristic, y is the instrument's deflection."""
    return "xy"[(link == "output") != bool(design.target.linearize)]


def unit_of(design: Design, link: Link) -> str | None:
    return design.target.x_unit if axis_of(design, link) == "x" else design.target.y_unit


def accuracy_of(design: Design) -> float:
    """The error allowed in the output's position, in degrees or millimetres."""
    return design.target.accuracy or (0.01 if structure_of(design).turns("output") else 0.005)


def placement(design: Design, link: Link) -> tuple[str | None, float | None, float | None]:
    """A link's unit, start and travel, as far as they are given."""
    start, travel = (getattr(design.layout, f"{link}_{end}") for end in ("start", "travel"))
    return unit_of(design, link), start, travel
