"""The tables of a design file."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import (
    BeforeValidator,
    Field,
)

from mechcad.design import bounds
from mechcad.design.structures import Link
from mechcad.design.values import (
    Allowance,
    Bore,
    Calibration,
    Choice,
    Column,
    Designation,
    Fixing,
    Flag,
    Formula,
    Length,
    Material,
    Number,
    Pin,
    Point,
    Positive,
    Section,
    Sense,
    Signed,
    Size,
    Stock,
    TensionerKind,
    Thread,
    Tolerance,
    Unit,
    YUnit,
    as_pair,
    lower,
)


class Target(Section):
    formula: Formula = None
    table: Path | None = None
    x_column: Column = None
    y_column: Column = None
    precision: Annotated[Number, Field(gt=0)] | None = None
    linearize: Flag | None = None
    of: Annotated[Literal["wheel", "coupler"], BeforeValidator(lower)] | None = None
    range: Annotated[tuple[Number, Number], BeforeValidator(as_pair)] | None = None
    x_unit: Unit | None = None
    y_unit: YUnit | None = None
    accuracy: Annotated[Number, Field(ge=bounds.FINEST_ACCURACY, le=10)] | None = None


class Layout(Section):
    distance: Choice | None = None
    arm: Length | None = None
    coupler: Length | None = None
    offset: Choice | None = None
    slide_angle: Choice | None = None
    input_start: Choice | None = None
    input_travel: Choice | None = None
    output_start: Choice | None = None
    output_travel: Choice | None = None
    coupler_start: Choice | None = None
    wheel_start: Choice | None = None
    size: Size | None = None


class Drum(Section):
    on: Annotated[Link, BeforeValidator(lower)] | None = None
    radius: Size | None = None
    eccentricity: Signed | None = None
    profile: Path | None = None
    unit: Annotated[Literal["mm", "m", "in"], BeforeValidator(lower)] | None = None
    wrap: Sense | None = None
    crossed: Flag | None = None
    bore: Bore | None = None
    fixing: Fixing | None = None
    bearing: Designation | None = None
    mounting_hole: Pin | None = None


class Idler(Section):
    radius: Annotated[Signed, Field(ge=0)] | None = None
    wrap: Sense | None = None
    tail: Size | None = None
    tail_angle: Signed | None = None


class Spring(Section):
    rate: Annotated[Number, Field(ge=1e-4, le=1e4)]
    preload: Size


class Weight(Section):
    mass: Annotated[Number, Field(ge=1e-3, le=1e3)]


class Opposed(Section):
    arm: Length | None = None
    offset: Choice | None = None
    start: Choice | None = None
    wrap: Sense | None = None
    crossed: Flag | None = None


class Band(Section):
    thickness: Size | None = None
    diameter: Annotated[Number, Field(ge=0.05, le=30)] | None = None
    width: Stock | None = None
    modulus: Annotated[Number, Field(ge=1, le=1e6)] | None = None
    length: Size | None = None
    tie: Point | None = None
    sense: Sense | None = None
    material: Annotated[Material, BeforeValidator(lower)] | None = None


class Wheel(Section):
    bore: Bore | None = None
    fixing: Fixing | None = None
    bearing: Designation | None = None
    thickness: Stock | None = None
    mounting_hole: Pin | None = None
    helical: Flag | None = None
    pitch: Stock | None = None


class Clamp(Section):
    screw: Thread | None = None
    screws: Annotated[int, Field(strict=True, ge=1, le=4)] | None = None


class Guides(Section):
    thickness: Stock | None = None
    flange: Stock | None = None


class Crank(Section):
    shape: Annotated[Literal["arm", "disc"], BeforeValidator(lower)] | None = None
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
    kind: Annotated[TensionerKind, BeforeValidator(lower)] | None = None
    tension: Annotated[Number, Field(ge=0.01, le=10_000)] | None = None


class Stops(Section):
    link: Annotated[Link, BeforeValidator(lower)] | None = None
    pin: Pin | None = None


class Sensor(Section):
    stub: Stock | None = None
    screw: Thread | None = None


class Allowances(Section):
    boring: Allowance | None = None
    kerf: Allowance | None = None
    printer: Allowance | None = None


class Tolerances(Section):
    input: Tolerance | None = None
    distance: Tolerance | None = None
    offset: Tolerance | None = None
    slide_angle: Tolerance | None = None
    arm: Tolerance | None = None
    coupler: Tolerance | None = None
    rail: Tolerance | None = None
    band_length: Tolerance | None = None
    band_thickness: Tolerance | None = None
    profile: Tolerance | None = None
    drum_profile: Tolerance | None = None
    eccentricity: Tolerance | None = None
    play: Tolerance | None = None
    temperature: Tolerance | None = None
    setting: Tolerance | None = None
    set_at: Number | None = None
    wanted: Positive | None = None
    seed: Annotated[int, Field(strict=True, ge=0, lt=2**32)] | None = None


class Load(Section):
    torque: Signed | None = None
    force: Signed | None = None
    inertia: Annotated[Signed, Field(ge=0)] | None = None
    mass: Annotated[Signed, Field(ge=0)] | None = None
    rpm: Positive | None = None
    speed: Positive | None = None
    damping: Annotated[Number, Field(ge=0, le=10)] | None = None
    from_rest: Flag | None = None
    compensate: Flag | None = None


class Eccentric(Section):
    radius: Size | None = None
    center: Point | None = None
    size: Size | None = None
    transmission_angle: Annotated[Number, Field(ge=1, le=89)] | None = None
    full_turn: Flag | None = None


class Log(Section):
    time_column: Column = None
    input_column: Column = None
    output_column: Column = None
    input: Calibration | None = None
    output: Calibration | None = None
