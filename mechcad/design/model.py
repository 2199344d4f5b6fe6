"""What a design holds, and the rules that each value must keep."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PrivateAttr, ValidationError

from mechcad.design import bounds
from mechcad.design.errors import InputError, quoted, suggestion
from mechcad.design.formula import parse
from mechcad.design.problems import explain
from mechcad.design.structures import LINKS, STRUCTURES, Link, Structure

FORMAT = 1
ANGLE_UNITS = {"deg": 1.0, "rad": 180 / math.pi, "turn": 360.0}
LENGTH_UNITS = {"mm": 1.0, "m": 1000.0, "in": 25.4}


def _one_value(value: object) -> object:
    if isinstance(value, list | tuple):
        raise ValueError(f"{quoted(value)} leaves the choice open; give one value")
    return value


def _lower(value: object) -> object:
    return value.strip().lower() if isinstance(value, str) else value


def _upper(value: object) -> object:
    return value.strip().upper() if isinstance(value, str) else value


def _text_or_callable(value: object) -> object:
    if not (value is None or isinstance(value, str) or callable(value)):
        raise ValueError(f'must be text in quotes, such as "2*x", not {quoted(value)}')
    return value


def _pair(value: Any) -> object:
    if isinstance(value, str) or not hasattr(value, "__len__") or len(value) != 2:
        raise ValueError(f"must be two numbers, [first, last], not {quoted(value)}")
    return value


Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Size = Annotated[Number, Field(ge=1e-3, le=bounds.LENGTH)]
Place = Annotated[Number, Field(ge=-bounds.LENGTH, le=bounds.LENGTH), BeforeValidator(_one_value)]
Unit = Annotated[Literal["deg", "rad", "turn", "mm", "m", "in"], BeforeValidator(_lower)]
Thread = Annotated[
    Literal["M1.6", "M2", "M2.5", "M3", "M4", "M5", "M6", "M8"], BeforeValidator(_upper)
]


class Section(BaseModel):
    """One table of a design file. None means: take the default."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


class Target(Section):
    formula: Annotated[str | Callable[[Any], Any] | None, BeforeValidator(_text_or_callable)] = None
    table: Path | None = None
    range: Annotated[tuple[Number, Number], BeforeValidator(_pair)] | None = None
    x_unit: Unit | None = None
    y_unit: Unit | None = None
    accuracy: Annotated[Number, Field(ge=bounds.FINEST_ACCURACY, le=10)] | None = None


class Layout(Section):
    distance: Place | None = None
    arm: Annotated[Size, BeforeValidator(_one_value)] | None = None
    offset: Place | None = None
    slide_angle: Place | None = None
    input_start: Place | None = None
    input_travel: Place | None = None
    output_start: Place | None = None
    output_travel: Place | None = None


class Band(Section):
    thickness: Size
    width: Size | None = None
    material: Annotated[Literal["steel", "textile"], BeforeValidator(_lower)] | None = None


class Wheel(Section):
    bore: Annotated[Number, Field(ge=1, le=110)] | None = None
    fixing: Annotated[Literal["key", "set-screw"], BeforeValidator(_lower)] | None = None
    thickness: Size | None = None
    mounting_screw: Thread | None = None


class Clamp(Section):
    screw: Thread | None = None
    screws: Annotated[int, Field(strict=True, ge=1, le=4)] | None = None


class Design(Section):
    """Everything that a designer decides. The keywords are those of a design file.

    Each table is given as a dict. ``target["formula"]`` may be a callable. A design that breaks
    a rule raises InputError.
    """

    format: Annotated[int, Field(strict=True, ge=1)] = FORMAT
    name: Annotated[str, Field(min_length=1, max_length=bounds.NAME_CHARACTERS)] = "design"
    structure: Annotated[str, BeforeValidator(_upper), BeforeValidator(_one_value)]
    target: Target
    layout: Layout = Field(default_factory=Layout)
    band: Band
    wheel: Wheel = Field(default_factory=Wheel)
    clamp: Clamp = Field(default_factory=Clamp)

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
        for link in LINKS:
            _check_link(self, link)

    def replace(self, changes: Mapping[str, object]) -> Design:
        """A copy with some values changed, each named as in ``{"layout.arm": 100}``."""
        values = self.model_dump(exclude_none=True)
        for path, value in changes.items():
            section, _, key = path.rpartition(".")
            table = values.setdefault(section, {}) if section else values
            if not isinstance(table, dict):
                raise InputError(f"{quoted(path)}: {section} is not a table")
            table[key] = value
        changed = Design(**values)
        changed._source = self._source
        return changed


def structure_of(design: Design) -> Structure:
    return STRUCTURES[design.structure]


def accuracy_of(design: Design) -> float:
    """The error allowed in the output's position, in degrees or millimetres."""
    return design.target.accuracy or (0.01 if structure_of(design).turns("output") else 0.005)


def placement(design: Design, link: Link) -> tuple[str | None, float | None, float | None]:
    """A link's unit, start and travel, as far as they are given."""
    target, layout = design.target, design.layout
    if link == "input":
        return target.x_unit, layout.input_start, layout.input_travel
    return target.y_unit, layout.output_start, layout.output_travel


def unused_keys(design: Design) -> list[str]:
    """Keys that are given but mean nothing to the design's structure."""
    structure = structure_of(design)
    layout = {"distance", "arm", "offset", "slide_angle"} - set(structure.dimensions)
    wheel = ["mounting_screw"] if structure.turns(structure.wheel) else ["bore", "fixing"]
    return [
        f"{section}.{key}"
        for section, keys in (("layout", sorted(layout)), ("wheel", wheel))
        for key in keys
        if getattr(getattr(design, section), key) is not None
    ]


def _check_structure(design: Design) -> None:
    if design.structure not in STRUCTURES:
        known = ", ".join(STRUCTURES)
        raise InputError(f"structure: {quoted(design.structure)} is not one of {known}")
    if any(ord(character) < 32 or 127 <= ord(character) < 160 for character in design.name):
        raise InputError(f"name: {quoted(design.name)} holds a control character; remove it")
    for key in structure_of(design).dimensions:
        if getattr(design.layout, key) is None:
            raise InputError(f"layout.{key}: missing; {design.structure} needs it")


def _check_target(design: Design) -> None:
    target = design.target
    if (target.formula is None) == (target.table is None):
        raise InputError("target.formula: give either a formula or a table, and not both")
    if isinstance(target.formula, str):
        try:
            parse(target.formula)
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


def _check_link(design: Design, link: Link) -> None:
    unit, start, travel = placement(design, link)
    turns = structure_of(design).turns(link)
    key = "target.x_unit" if link == "input" else "target.y_unit"
    units = ANGLE_UNITS if turns else LENGTH_UNITS
    if travel is not None:
        if abs(travel) < 1e-6:
            raise InputError(f"layout.{link}_travel: is zero, so the {link} would not move")
        if start is None:
            raise InputError(f"layout.{link}_start: missing; a travel needs its start")
    elif unit is None:
        raise InputError(
            f"{key}: missing, and units are never guessed; "
            f"give one of {', '.join(units)}, or give layout.{link}_travel"
        )
    elif unit not in units:
        raise InputError(
            f"{key}: the {link} of {design.structure} {'turns' if turns else 'slides'}, "
            f"so {quoted(unit)} does not fit; {suggestion('', units)}"
        )
