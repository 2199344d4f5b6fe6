"""Sample a space, refine the best of it by differential evolution, and rank all that was seen."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from mechcad.design.jet import Array
from mechcad.search.merit import Merit, judge
from mechcad.search.space import Space

_SAMPLES = 2048
_MOST_ROUNDS = 12  # of samples, while nothing promising has turned up
_POPULATION, _GENERATIONS = 60, 40
FAILED = 100.0  # added to the score of a layout that breaks a condition; above any cost
_APART = 0.06  # of the bounds, between two layouts that count as different

Score = Callable[[Array, Merit], Array]


@dataclass(frozen=True)
class Candidate:
    space: Space
    point: Array
    score: float

    @property
    def promising(self) -> bool:
        return self.score < FAILED

    @property
    def shortfall(self) -> float:
        return max(self.score - FAILED, 0.0)


def explore(space: Space, cost: Score | None = None, thorough: bool = True) -> Iterator[Candidate]:
    """Distinct layouts, the best first. The same space always gives the same ones."""
    low, high = np.array(list(space.bounds.values())).reshape(-1, 2).T

    def score(points: Array) -> Array:
        merit = judge(space, points)
        good = cost(points, merit) if cost else merit.cost
        return np.where(merit.worst > 0, np.minimum(good, FAILED / 2), FAILED + merit.shortfall)

    for value, point in evolve(score, low, high, _GENERATIONS, _MOST_ROUNDS if thorough else 1):
        yield Candidate(space, point, value)


def evolve(
    score: Callable[[Array], Array],
    low: Array,
    high: Array,
    generations: int,
    rounds: int,
    tolerance: float = 0.0,
) -> Iterator[tuple[float, Array]]:
    """Distinct points with their scores, the least first. ``score`` takes a row for each point.

    Evolution ends early once the population's scores differ by less than the share ``tolerance``.
    """
    from scipy.optimize import Bounds, differential_evolution

    seen: list[tuple[Array, Array]] = []

    def noted(points: Array) -> Array:
        seen.append((points, score(points)))
        return seen[-1][1]

    def ranked() -> tuple[Array, Array]:
        points, scores = (np.concatenate(part) for part in zip(*seen, strict=True))
        order = np.argsort(scores, kind="stable")
        return points[order], scores[order]

    random = np.random.RandomState(0)  # the one generator whose numbers NumPy promises to keep
    free = bool((high > low).any())
    for _ in range(rounds if free else 0):
        if (noted(random.uniform(low, high, (_SAMPLES, len(low)))) < FAILED).sum() > 3:
            break
    if free:
        # SciPy's stubs do not know that a vectorised function returns an array.
        objective: Callable[..., Any] = lambda columns: noted(columns.T.copy())  # noqa: E731
        differential_evolution(
            objective,
            Bounds(low, high),
            strategy="randtobest1bin",
            maxiter=generations,
            tol=tolerance,
            seed=random,
            polish=False,
            init=ranked()[0][:_POPULATION],
            updating="deferred",
            vectorized=True,
        )
    else:
        noted(low[None])

    points, scores = ranked()
    while len(points):
        yield float(scores[0]), points[0]
        different = (abs(points - points[0]) > _APART * (high - low)).any(axis=1)
        points, scores = points[different], scores[different]
