"""The tables of a design file, and the rules that each value must keep."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from mechcad.design import bounds
from mechcad.design.errors import quoted
from mechcad.design.structures import Link


def _one_value(value: object) -> object:
    if isinstance(value, list | tuple):
        raise ValueError(f"{quoted(value)} leaves the choice open; give one value")
    return value


def _lower(value: object) -> object:
    return value.strip().lower() if isinstance(value, str) else value


def _upper(value: object) -> object:
    return value.strip().upper() if isinstance(value, str) else value


def _designation(value: object) -> object:
    """A bearing's number may be written without quotes."""
    return str(value) if type(value) is int and value < 1e9 else _upper(value)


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
Code = Annotated[str, BeforeValidator(_upper), BeforeValidator(_one_value)]
Stock = Annotated[Number, Field(ge=0.5, le=200)]
Bore = Annotated[Number, Field(ge=1, le=110)]
Pin = Annotated[Number, Field(ge=2, le=30)]
Allowance = Annotated[Number, Field(ge=0, le=2)]
Fixing = Annotated[Literal["key", "set-screw"], BeforeValidator(_lower)]
Designation = Annotated[str, BeforeValidator(_designation)]
TensionerKind = Literal["coil-spring", "spiral-spring", "weight"]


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
    width: Stock | None = None
    material: Annotated[Literal["steel", "textile"], BeforeValidator(_lower)] | None = None


class Wheel(Section):
    bore: Bore | None = None
    fixing: Fixing | None = None
    bearing: Designation | None = None
    thickness: Stock | None = None
    mounting_hole: Pin | None = None
    tolerance: Annotated[Number, Field(ge=1e-4, le=1)] | None = None


class Clamp(Section):
    screw: Thread | None = None
    screws: Annotated[int, Field(strict=True, ge=1, le=4)] | None = None


class Guides(Section):
    thickness: Stock | None = None
    flange: Stock | None = None


class Crank(Section):
    shape: Annotated[Literal["arm", "disc"], BeforeValidator(_lower)] | None = None
    bore: Bore | None = None
    fixing: Fixing | None = None
    bearing: Designation | None = None
    thickness: Stock | None = None


class Fork(Section):
    pin: Pin | None = None
    adjustment: Stock | None = None


class Carriage(Section):
    rail: Designation | None = None
    thickness: Stock | None = None


class Frame(Section):
    thickness: Stock | None = None
    mounting_screw: Thread | None = None


class Tensioner(Section):
    kind: Annotated[TensionerKind, BeforeValidator(_lower)] | None = None
    tension: Annotated[Number, Field(ge=0.01, le=10_000)] | None = None


class Stops(Section):
    link: Annotated[Link, BeforeValidator(_lower)] | None = None
    pin: Pin | None = None


class Sensor(Section):
    stub: Stock | None = None
    screw: Thread | None = None


class Allowances(Section):
    boring: Allowance | None = None
    kerf: Allowance | None = None
    printer: Allowance | None = None
