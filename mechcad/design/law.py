"""The target y = f(x) in one form, whether it came as a formula, a table or a callable."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from mechcad.design.errors import InputError, quoted
from mechcad.design.fitting import fit_table, fit_values
from mechcad.design.formula import parse
from mechcad.design.jet import Array, Jet
from mechcad.design.sections import Target
from mechcad.design.table import read_table

_CALLABLE_ROWS = 1025


@dataclass(frozen=True)
class Law:
    """``smooth`` is what the wheel is made for, and ``true`` what it is measured against."""

    key: str
    range: tuple[float, float]
    smooth: Callable[[Jet], Jet]
    true: Callable[[Array], Array]
    rows: tuple[Array, Array] | None = None
    deviation: float | None = None  # of a fitted function from its rows, in the units of y


def law_of(
    target: Target, constants: Mapping[str, float], allowed: Callable[[float], float]
) -> Law:
    """``allowed`` gives the error in y that a fit may have, from y's change over the range."""
    key = "target.formula" if target.table is None else f"target.table: {target.table.name}"
    try:
        if target.table is not None:
            table = read_table(target.table, target.x_column, target.y_column)
            x, y = table.x, table.y
            first, last = target.range or (float(x[0]), float(x[-1]))
            if min(first, last) < x[0] or max(first, last) > x[-1]:
                raise InputError(f"covers x from {x[0]:g} to {x[-1]:g}, less than target.range")
            change = float(np.ptp(np.interp([first, last], x, y)))
            fitted = fit_table(table, allowed(change), target.precision)
            return Law(key, (first, last), fitted, fitted, (x, y), fitted.deviation)
        assert target.range is not None and target.formula is not None
        if isinstance(target.formula, str):
            formula = parse(target.formula, constants)
            return Law(key, target.range, formula, formula)
        return _from_callable(key, target.formula, target.range, allowed)
    except InputError as error:
        raise InputError(f"{key}: {error}") from error.__cause__


def _from_callable(
    key: str,
    function: Callable[[Any], Any],
    ends: tuple[float, float],
    allowed: Callable[[float], float],
) -> Law:
    def true(x: Array) -> Array:
        return np.array([_call(function, value) for value in x.tolist()])

    low, high = sorted(ends)
    x = low + (high - low) * (1 - np.cos(np.linspace(0, np.pi, _CALLABLE_ROWS))) / 2
    x[-1] = high
    y = true(x)
    if _differentiates(function, x, y):
        return Law(key, ends, function, true, (x, y))
    fitted = fit_values(x, y, allowed(abs(y[-1] - y[0])))
    return Law(key, ends, fitted, true, (x, y), fitted.deviation)


def _call(function: Callable[[Any], Any], x: float) -> float:
    try:
        with np.errstate(all="ignore"):
            y = float(function(x))
    except Exception as error:
        raise InputError(f"the callable fails at x = {x:.6g}: {quoted(error)}") from error
    if not np.isfinite(y):
        raise InputError(f"the callable gives {y} at x = {x:.6g}")
    return y


def _differentiates(function: Callable[[Any], Any], x: Array, y: Array) -> bool:
    """Whether the callable takes a jet, and then gives the values that it gives for numbers."""
    try:
        with np.errstate(all="ignore"):
            result = function(Jet.line(x, 1.0))
    except Exception:
        return False
    return isinstance(result, Jet) and np.allclose(result.value, y, 0, 1e-12 * abs(y).max())
