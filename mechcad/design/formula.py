"""Parse a formula into a list of arithmetic steps. The text is never run as code."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from mechcad.design import bounds
from mechcad.design.errors import InputError, quoted, suggestion
from mechcad.design.jet import FUNCTIONS, Jet

_CONSTANTS = {"pi": math.pi, "e": math.e}
_SYNONYMS = {"ln": "log", "π": "pi"} | {
    "arc" + name[1:]: name for name in FUNCTIONS if name.startswith("a")
}
_SIGNS = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*", "÷": "/", "²": "^2", "³": "^3"})
_TOKEN = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?|[a-z_][a-z_0-9]*|\*\*|\S")
_BINARY = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power}

_Step = float | np.ufunc | None  # push a number, apply a function, or push x


@dataclass(frozen=True)
class Formula:
    """A function of x that takes numbers, arrays and jets alike."""

    steps: tuple[_Step, ...]

    def __call__(self, x: Any) -> Any:
        stack: list[Any] = []
        for step in self.steps:
            _apply(step, stack, x)
        return stack[0]

    def fastest_angle(self, x: Any) -> float:
        """The largest rate, over these x, at which the argument of a circular function turns."""
        stack: list[Any] = []
        rate = 0.0
        for step in self.steps:
            if step in (np.sin, np.cos, np.tan):
                rate = max(rate, float(np.median(np.nan_to_num(abs(stack[-1].terms[1])))))
            _apply(step, stack, Jet.line(x, 1.0))
        return rate


def _apply(step: _Step, stack: list[Any], x: Any) -> None:
    if isinstance(step, np.ufunc):
        stack[-step.nin :] = [step(*stack[-step.nin :])]
    else:
        stack.append(x if step is None else step)


def check_constants(constants: Mapping[str, float]) -> None:
    """Formulas ignore case, so the names must differ by more than that."""
    taken = {"x", "y", *_CONSTANTS, *_SYNONYMS, *FUNCTIONS}
    for name in constants:
        if not re.fullmatch(r"[A-Za-z_]\w{0,40}", name, re.ASCII):
            raise InputError(f"constants: {quoted(name)} must be a name of letters, digits and _")
        if name.lower() in taken:
            raise InputError(f"constants.{name}: that name is taken; choose another")
        taken.add(name.lower())


def parse(text: str, constants: Mapping[str, float] | None = None) -> Formula:
    """Read ordinary maths in x, or raise an InputError that says what is wrong with it."""
    if len(text) > bounds.FORMULA_CHARACTERS:
        raise InputError(
            f"too long: {len(text)} characters, and the limit is {bounds.FORMULA_CHARACTERS}"
        )
    named = {name.lower(): float(value) for name, value in (constants or {}).items()}
    parser = _Parser(_TOKEN.findall(text.translate(_SIGNS).lower()), _CONSTANTS | named)
    if parser.tokens[:2] == ["y", "="]:
        parser.place = 2
    parser.sum()
    parser.expect("")
    if None not in parser.steps:
        raise InputError("does not depend on x, so the output would not move")
    return Formula(tuple(parser.steps))


class _Parser:
    """Recursive descent that emits postfix steps and works out the constant parts at once."""

    def __init__(self, tokens: list[str], constants: dict[str, float]) -> None:
        self.constants = constants
        self.tokens = [{"**": "^", **_SYNONYMS}.get(token, token) for token in tokens]
        self.place = 0
        self.depth = 0
        self.steps: list[_Step] = []

    @property
    def next(self) -> str:
        return self.tokens[self.place] if self.place < len(self.tokens) else ""

    def take(self) -> str:
        token = self.next
        self.place += 1
        return token

    def expect(self, wanted: str) -> None:
        found, before = self.next, self.tokens[self.place - 1]
        if found == wanted:
            self.take()
        elif not found:
            raise InputError("a bracket is not closed")
        elif found == ",":
            raise InputError("a comma has no meaning here; write decimals with a point, as 0.5")
        elif found == "(" or found[0].isalnum():
            raise InputError(f"an operator is missing; write {quoted(f'{before}*{found}')}")
        else:
            raise InputError(f"unexpected {quoted(found)} after {quoted(before)}")

    def emit(self, function: np.ufunc) -> None:
        operands = self.steps[-function.nin :]
        last = operands[-1]
        if function is np.power and isinstance(last, float) and abs(last) > bounds.EXPONENT:
            raise InputError(f"the exponent {last:g} is too large; the limit is {bounds.EXPONENT}")
        if function is np.divide and last == 0:
            raise InputError("divides by zero")
        numbers = [operand for operand in operands if isinstance(operand, float)]
        if len(numbers) < function.nin:
            self.steps.append(function)
            return
        with np.errstate(all="ignore"):
            value = float(function(*numbers))
        if not math.isfinite(value):
            shown = ", ".join(f"{number:g}" for number in numbers)
            raise InputError(f"{function.__name__}({shown}) is not a finite number")
        self.steps[-function.nin :] = [value]

    def sum(self) -> None:
        self.product()
        while self.next in ("+", "-"):
            sign = self.take()
            self.product()
            self.emit(_BINARY[sign])

    def product(self) -> None:
        self.factor()
        while self.next in ("*", "/"):
            sign = self.take()
            self.factor()
            self.emit(_BINARY[sign])

    def factor(self) -> None:
        """A sign binds less tightly than a power, and powers group from the right."""
        self.depth += 1
        if self.depth > bounds.FORMULA_DEPTH:
            raise InputError(
                f"brackets, signs or powers are nested too deeply; "
                f"the limit is {bounds.FORMULA_DEPTH} levels"
            )
        if self.next in ("+", "-"):
            sign = self.take()
            self.factor()
            if sign == "-":
                self.emit(np.negative)
        else:
            self.atom()
            if self.next == "^":
                self.take()
                self.factor()
                self.emit(np.power)
        self.depth -= 1

    def atom(self) -> None:
        token = self.take()
        if token == "(":
            self.sum()
            self.expect(")")
        elif token == "x":
            self.steps.append(None)
        elif token in self.constants:
            self.steps.append(self.constants[token])
        elif token in FUNCTIONS:
            if self.next != "(":
                raise InputError(f"{token} needs brackets; write {token}(x)")
            self.atom()
            self.emit(FUNCTIONS[token][0])
        elif re.match(r"\.?[0-9]", token):
            if not math.isfinite(float(token)):
                raise InputError(f"{quoted(token)} is not a finite number")
            self.steps.append(float(token))
        elif token.isidentifier():
            known = ["x", *self.constants, *FUNCTIONS]
            raise InputError(f"unknown name {quoted(token)}; {suggestion(token, known)}")
        elif token:
            raise InputError(f"unexpected {quoted(token)} where a number or x should stand")
        else:
            raise InputError("ends where a number or x should follow")
