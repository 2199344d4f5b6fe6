"""Targets given as rows of x and y, and the smooth function fitted to such rows."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev

from mechcad.design import bounds
from mechcad.design.errors import InputError, quoted
from mechcad.design.jet import Array, Jet
from mechcad.design.text import read_text

_FEWEST_ROWS = 5
_DEGREES = (*range(1, 16), *range(16, 48, 4), *range(48, 129, 16))
_ROUNDING = 2e-14  # of the largest y: what double precision leaves in rows that are exact
_MOST_FITTED_ROWS = 4_000


def read_rows(path: Path) -> tuple[Array, Array]:
    """x, ascending, and y from a comma-separated file with an optional header."""
    rows: dict[float, float] = {}
    for number, line in enumerate(read_text(path, bounds.TABLE_BYTES).split("\n"), 1):
        if not line.strip(" ,\t"):
            continue
        try:
            x, y = (float(cell.strip(' "')) for cell in line.split(","))
        except ValueError:
            if number == 1 and not line.lstrip(' "+-.')[:1].isdigit():
                continue
            raise InputError(
                f"row {number}: {quoted(line)} is not two numbers with a comma between them"
            ) from None
        if not (math.isfinite(x) and math.isfinite(y)):
            raise InputError(f"row {number}: {quoted(line)} is not finite")
        if rows.setdefault(x, y) != y:
            raise InputError(f"row {number}: x = {x:g} comes twice, with different y")
    if len(rows) < _FEWEST_ROWS:
        raise InputError(f"has {len(rows)} rows of numbers, and needs at least {_FEWEST_ROWS}")
    columns = np.array(sorted(rows.items())).T
    return columns[0], columns[1]


def format_rows(x: Array, y: Array) -> str:
    return "x,y\n" + "".join(f"{a!r},{b!r}\n" for a, b in zip(x.tolist(), y.tolist(), strict=True))


@dataclass(frozen=True)
class Fitted:
    """A Chebyshev series and its first three derivatives."""

    series: tuple[Any, ...]
    deviation: float  # the largest distance in y from any row

    def __call__(self, x: Any) -> Any:
        if isinstance(x, Jet):
            return x.compose([series(x.value) for series in self.series])
        return self.series[0](x)


def fit_rows(x: Array, y: Array, allowed: float) -> Fitted:
    """The polynomial that reproduces the rows or, failing that, the lowest within ``allowed``.

    The profile depends on the third derivative, which a high degree fills with noise unless the
    rows are exact. So a degree is raised beyond need only when it then meets them to rounding.
    """
    chosen = np.unique(np.linspace(0, len(x) - 1, _MOST_FITTED_ROWS).astype(int))
    # The widest gap, as an angle with x = sin(angle), limits the degree that the rows pin down.
    widest = np.diff(np.arcsin(np.clip(2 * (x - x[0]) / (x[-1] - x[0]) - 1, -1, 1))).max()
    highest = min(len(x) - 2, max(3, 4 / widest))
    best, closest = None, math.inf
    for degree in (degree for degree in _DEGREES if degree <= highest):
        series, _ = Chebyshev.fit(x[chosen], y[chosen], degree, full=True)
        deviation = float(abs(series(x) - y).max())
        closest = min(closest, deviation)
        exact = deviation <= _ROUNDING * abs(y).max()
        if exact or (best is None and deviation <= allowed):
            best = Fitted(tuple(series.deriv(order) for order in range(4)), deviation)
        if exact:
            break
    if best is None:
        raise InputError(
            f"no smooth function comes within {allowed:.2g} of its values (the nearest is "
            f"{closest:.2g} off); remove any corner or noise, or allow more in target.accuracy"
        )
    return best
