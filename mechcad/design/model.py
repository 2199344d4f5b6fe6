"""A whole design, and the rules that tie its tables together."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from itertools import product
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, PrivateAttr, ValidationError

from mechcad.design import bounds
from mechcad.design.errors import InputError, quoted, suggestion
from mechcad.design.formula import check_constants, parse
from mechcad.design.problems import explain
from mechcad.design.sections import (
    Allowances,
    Band,
    Carriage,
    Clamp,
    Code,
    Crank,
    Fork,
    Frame,
    Guides,
    Layout,
    Number,
    Section,
    Sensor,
    Stops,
    Target,
    Tensioner,
    Wheel,
)
from mechcad.design.structures import LINKS, STRUCTURES, Link, Structure

FORMAT = 1
ANGLE_UNITS = {"deg": 1.0, "rad": 180 / math.pi, "turn": 360.0}
LENGTH_UNITS = {"mm": 1.0, "m": 1000.0, "in": 25.4}


class Design(Section):
    """Everything that a designer decides. The keywords are those of a design file.

    Each table is given as a dict. ``target["formula"]`` may be a callable. A design that breaks
    a rule raises InputError.
    """

    format: Annotated[int, Field(strict=True, ge=1)] = FORMAT
    name: Annotated[str, Field(min_length=1, max_length=bounds.NAME_CHARACTERS)] = "design"
    structure: Code = None
    target: Target
    constants: Annotated[dict[str, Number], Field(max_length=bounds.CONSTANTS)] = Field(
        default_factory=dict
    )
    layout: Layout = Field(default_factory=Layout)
    band: Band
    wheel: Wheel = Field(default_factory=Wheel)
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

    _source: Path | None = PrivateAttr(None)

    def __init__(self, /, **values: Any) -> None:
        version = values.get("format")
        if isinstance(version, int) and version > FORMAT:
            raise InputError(
                f"format: {quoted(version)} is newer than this mechcad, which reads {FORMAT}; "
                "upgrade mechcad"
            )
        try:
            super().__init__(**values)
        except ValidationError as error:
            raise InputError(explain(error, Design)) from None
        _check_structure(self)
        _check_target(self)
        for structure, link in product(structures_of(self), LINKS):
            _check_link(self, structure, link)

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


def structures_of(design: Design) -> list[Structure]:
    """Those that the design names or, if it names none, those that its units allow."""
    codes = design.structure
    if codes is not None:
        return [STRUCTURES[code] for code in ([codes] if isinstance(codes, str) else codes)]
    turning = [unit_of(design, link) in ANGLE_UNITS for link in LINKS]
    return [s for s in STRUCTURES.values() if list(map(s.turns, LINKS)) == turning]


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
    return not isinstance(design.structure, str) or bool(open_keys(design, structure_of(design)))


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


def unused_keys(design: Design) -> list[str]:
    """Keys that are given but mean nothing to the design's structure."""
    structure = structure_of(design)
    turning = [structure.turns(link) for link in LINKS]
    layout = {"distance", "arm", "offset", "slide_angle"} - set(structure.dimensions)
    wheel_turns = structure.turns(structure.wheel)
    unused: dict[str, Iterable[str]] = {
        "layout": sorted(layout),
        "wheel": ["mounting_hole"] if wheel_turns else ["bore", "fixing", "bearing"],
        "crank": [] if structure.turns(structure.mate) else Crank.model_fields,
        "carriage": Carriage.model_fields if all(turning) else [],
        "sensor": [] if any(turning) else Sensor.model_fields,
    }
    return [
        f"{section}.{key}"
        for section, keys in unused.items()
        for key in keys
        if getattr(getattr(design, section), key) is not None
    ]


def _check_structure(design: Design) -> None:
    known, codes = ", ".join(STRUCTURES), design.structure
    for code in [codes] if isinstance(codes, str) else codes or []:
        if code not in STRUCTURES:
            raise InputError(f"structure: {quoted(code)} is not one of {known}")
    travels = design.layout.input_travel, design.layout.output_travel
    if codes is None and (
        travels != (None, None) or not (design.target.x_unit and design.target.y_unit)
    ):
        raise InputError(
            f"structure: missing; say which links turn and slide, with one or a list of {known}"
        )
    if any(ord(character) < 32 or 127 <= ord(character) < 160 for character in design.name):
        raise InputError(f"name: {quoted(design.name)} holds a control character; remove it")


def _check_target(design: Design) -> None:
    target = design.target
    check_constants(design.constants)
    if (target.formula is None) == (target.table is None):
        raise InputError("target.formula: give either a formula or a table, and not both")
    if isinstance(target.formula, str):
        try:
            parse(target.formula, design.constants)
        except InputError as error:
            raise InputError(f"target.formula: {error}") from None
    if target.range is None:
        if target.table is None:
            raise InputError("target.range: missing; give the first and last x, as [0, 90]")
        return
    first, last = target.range
    if max(abs(first), abs(last)) > 1e30:
        raise InputError("target.range: too large; the limit is 1e30")
    if abs(last - first) <= max(1e-9 * abs(first), 1e-30):
        raise InputError(f"target.range: [{first:g}, {last:g}] is empty; its ends must differ")


def _check_link(design: Design, structure: Structure, link: Link) -> None:
    unit, _, travel = placement(design, link)
    turns, key = structure.turns(link), f"target.{axis_of(design, link)}_unit"
    units = ANGLE_UNITS if turns else LENGTH_UNITS
    if travel is not None:
        if not isinstance(travel, tuple) and abs(travel) < 1e-6:
            raise InputError(f"layout.{link}_travel: is zero, so the {link} would not move")
    elif unit is None:
        raise InputError(
            f"{key}: missing, and units are never guessed; "
            f"give one of {', '.join(units)}, or give layout.{link}_travel"
        )
    elif unit not in units:
        raise InputError(
            f"{key}: the {link} of {structure.code} {'turns' if turns else 'slides'}, "
            f"so {quoted(unit)} does not fit; {suggestion('', units)}"
        )
