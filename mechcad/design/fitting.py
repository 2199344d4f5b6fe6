"""The smooth function behind rows of x and y.

The profile depends on the third derivative, which any needless degree fills with noise. So the
function is the lowest Chebyshev series that explains the rows to their own precision.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.polynomial.chebyshev import chebvander

from mechcad.design.errors import InputError
from mechcad.design.jet import Array, Jet
from mechcad.design.table import Table

_HIGHEST = 128
_MOST_FITTED_ROWS = 20_000
_DOUBLE = 2e-14  # of the largest y: what double precision leaves in rows that are exact
_ROUNDING = 1.15 / np.sqrt(12)  # of a step: the spread that rounding causes, with a margin
_OUTLIER = 7.0  # spreads


@dataclass(frozen=True)
class Fitted:
    """A Chebyshev series and its first three derivatives."""

    series: tuple[Any, ...]
    deviation: float  # the largest distance in y from any row

    def __call__(self, x: Any) -> Any:
        if isinstance(x, Jet):
            return x.compose([series(x.value) for series in self.series])
        return self.series[0](x)


class _Fits:
    """The least-squares series of every degree, from one factorisation."""

    def __init__(self, x: Array, y: Array) -> None:
        self.x, self.y, self.domain = x, y, x[[0, -1]]
        chosen = np.unique(np.linspace(0, len(x) - 1, _MOST_FITTED_ROWS).astype(int))
        u = np.clip(2 * (x[chosen] - x[0]) / (x[-1] - x[0]) - 1, -1, 1)
        # The widest gap, as an angle with u = sin(angle), limits the degree that the rows pin down.
        self.highest = int(min(len(u) - 1, _HIGHEST, max(4, 5 / np.diff(np.arcsin(u)).max())))
        basis, self._triangle = np.linalg.qr(chebvander(u, self.highest))
        self._weights = basis.T @ y[chosen]
        self.residuals = y[chosen, None] - np.cumsum(basis * self._weights, axis=1)
        self.count, self.worst = len(u), abs(self.residuals).max(axis=0)
        free = np.maximum(self.count - 1 - np.arange(self.highest + 1), 1)
        self.spread = np.sqrt((self.residuals**2).sum(axis=0) / free)

    def lowest(self, good: Array) -> int | None:
        return int(good[1:].argmax()) + 1 if good[1:].any() else None

    def exact(self) -> int | None:
        """A degree that meets the rows to the last bit, and not by merely passing through them."""
        return self.lowest((self.worst <= _DOUBLE * abs(self.y).max())[: self.count - 2])

    def fitted(self, degree: int) -> Fitted:
        size = degree + 1
        weights = np.linalg.solve(self._triangle[:size, :size], self._weights[:size])
        series = Chebyshev(weights, domain=self.domain)
        deviation = float(abs(series(self.x) - self.y).max())
        return Fitted(tuple(series.deriv(order) for order in range(4)), deviation)


def fit_values(x: Array, y: Array, allowed: float) -> Fitted:
    """For values that are exact: the series that meets them, or else the lowest within a bound."""
    fits = _Fits(x, y)
    degree = fits.exact() or fits.lowest(fits.worst <= allowed)
    if degree is None:
        raise InputError(
            f"no smooth function comes within {allowed:.2g} of its values (the nearest is "
            f"{fits.worst.min():.2g} off); remove any corner, or allow more in target.accuracy"
        )
    return fits.fitted(degree)


@lru_cache(maxsize=4)
def fit_table(table: Table, allowed: float, precision: float | None) -> Fitted:
    """For rows that are rounded or noisy. ``allowed`` is an error too small to matter."""
    fits = _Fits(table.x, table.y)
    if degree := fits.exact():
        return fits.fitted(degree)
    step, count = precision or table.step, fits.count
    # Schwarz's criterion: a further term must explain more than noise would.
    degrees = np.arange(1, min(fits.highest, max(count // 3, 2)) + 1)
    scores = count * np.log(fits.spread[degrees] ** 2 + 1e-300) + degrees * np.log(count)
    likeliest = int(degrees[scores.argmin()])

    rounded = fits.lowest((fits.spread <= _ROUNDING * step) & (fits.worst <= step))
    if rounded:
        return fits.fitted(rounded if precision else max(rounded, min(likeliest, rounded + 4)))
    if close := fits.lowest(fits.worst <= allowed):
        return fits.fitted(close)

    # The rows are rougher than their digits. That is noise only if neighbours do not err alike.
    residuals = fits.residuals[:, likeliest]
    usual = max(1.48 * float(np.median(abs(residuals))), step)
    alike = residuals[1:] @ residuals[:-1] > (0.4 + 1 / np.sqrt(count)) * residuals @ residuals
    fitted = fits.fitted(likeliest)
    if alike or fitted.deviation > _OUTLIER * usual or (precision and usual > 2 * precision):
        worst = int(abs(fitted(table.x) - table.y).argmax())
        raise InputError(
            f"row {table.rows[worst]}: at x = {table.x[worst]:g}, y lies {fitted.deviation:.2g} "
            "off any smooth function. Correct that row or, if the rows are so rough, raise "
            "target.precision"
        )
    return fitted
