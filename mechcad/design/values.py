"""The kinds of value in users' files, each with the rules that it must keep."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    PrivateAttr,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WithJsonSchema,
    WrapValidator,
)

from mechcad.design import bounds
from mechcad.design.errors import InputError, quoted
from mechcad.design.problems import explain
from mechcad.design.structures import PAYOUT, STRUCTURES

FORMAT = 1  # of design and linkage files
TORQUE_UNIT = "N m"


def _choice(value: Any, check: ValidatorFunctionWrapHandler) -> object:
    """One value, or the bounds between which the search picks it."""
    if not isinstance(value, list | tuple):
        return check(value)
    if len(value) != 2:
        raise ValueError(f"must be a number or [low, high], not {quoted(value)}")
    low, high = sorted(map(check, value))
    return low if low == high else (low, high)


def _codes(value: object) -> object:
    if isinstance(value, list | tuple) and value and all(isinstance(code, str) for code in value):
        return tuple(dict.fromkeys(map(_code, value)))
    if value is not None and not isinstance(value, str):
        raise ValueError(f'must be a code such as "RRIR", or a list of them, not {quoted(value)}')
    return value and _code(value)


def _code(text: str) -> str:
    code = re.sub("[’′´`]", "'", text.strip().upper())
    return PAYOUT if code.replace("-", "") == PAYOUT.upper() else code


def _y_unit(value: object) -> object:
    torque = isinstance(value, str) and re.fullmatch(r"\s*n[\s·⋅*.-]*m\s*", value.lower())
    return TORQUE_UNIT if torque else lower(value)


def _column(value: object) -> object:
    if not (value is None or isinstance(value, str) or (type(value) is int and value > 0)):
        raise ValueError(f"must be a column's name, or its number from 1, not {quoted(value)}")
    return value


def lower(value: object) -> object:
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


def as_pair(value: Any) -> object:
    if isinstance(value, str) or not hasattr(value, "__len__") or len(value) != 2:
        raise ValueError(f"must be two numbers, [first, last], not {quoted(value)}")
    return value


def _either(one: dict[str, Any], count: int | None = None) -> WithJsonSchema:
    """For editors: one value, or a list of them."""
    length = {"minItems": count, "maxItems": count} if count else {"minItems": 1}
    return WithJsonSchema({"anyOf": [one, {"type": "array", "items": one, **length}]})


Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Size = Annotated[Number, Field(ge=1e-3, le=bounds.LENGTH)]
Signed = Annotated[Number, Field(ge=-bounds.LENGTH, le=bounds.LENGTH)]
if TYPE_CHECKING:
    Choice = float | tuple[float, float]
    Length = Choice
else:
    _OPEN = WrapValidator(_choice), PlainSerializer(lambda value: value)
    Choice = Annotated[Signed, *_OPEN, _either({"type": "number"}, 2)]
    Length = Annotated[Size, *_OPEN, _either({"type": "number", "exclusiveMinimum": 0}, 2)]
Formula = Annotated[
    str | Callable[[Any], Any] | None,
    BeforeValidator(_text_or_callable),
    WithJsonSchema({"type": "string"}),
]
Column = Annotated[str | int | None, BeforeValidator(_column)]
Unit = Annotated[Literal["deg", "rad", "turn", "mm", "m", "in"], BeforeValidator(lower)]
YUnit = Annotated[Literal["deg", "rad", "turn", "mm", "m", "in", "N m"], BeforeValidator(_y_unit)]
Title = Annotated[str, Field(min_length=1, max_length=bounds.NAME_CHARACTERS)]
Flag = Annotated[bool, Field(strict=True)]
Sense = Annotated[Literal["cw", "ccw"], BeforeValidator(lower)]
Material = Literal["steel", "textile", "rope-7x7", "rope-7x19", "rope-7x49"]
Point = Annotated[tuple[Signed, Signed], BeforeValidator(as_pair)]
Tolerance = Annotated[Number, Field(ge=0, le=100)]
Positive = Annotated[Number, Field(ge=1e-6, le=1e6)]
Calibration = Annotated[
    tuple[Annotated[tuple[Number, Number], BeforeValidator(as_pair)], ...],
    Field(min_length=2, max_length=2),
]
Thread = Annotated[
    Literal["M1.6", "M2", "M2.5", "M3", "M4", "M5", "M6", "M8"], BeforeValidator(_upper)
]
Code = Annotated[
    str | tuple[str, ...] | None, BeforeValidator(_codes), _either({"enum": list(STRUCTURES)})
]
Stock = Annotated[Number, Field(ge=0.5, le=200)]
Bore = Annotated[Number, Field(ge=1, le=110)]
Pin = Annotated[Number, Field(ge=2, le=30)]
Allowance = Annotated[Number, Field(ge=0, le=2)]
Fixing = Annotated[Literal["key", "set-screw"], BeforeValidator(lower)]
Designation = Annotated[
    str, BeforeValidator(_designation), WithJsonSchema({"type": ["string", "integer"]})
]
TensionerKind = Literal["coil-spring", "spiral-spring", "weight"]


class Section(BaseModel):
    """One table of a design file. None means: take the default."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


class Document(Section):
    """A whole file. One that breaks a rule raises InputError."""

    format: Annotated[int, Field(strict=True, ge=1)] = FORMAT
    name: Title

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
            raise InputError(explain(error, type(self))) from None
        if any(ord(character) < 32 or 127 <= ord(character) < 160 for character in self.name):
            raise InputError(f"name: {quoted(self.name)} holds a control character; remove it")
