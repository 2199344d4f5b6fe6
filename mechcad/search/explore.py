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
_FAILED = 100.0  # added to the score of a layout that breaks a condition; above any cost
_APART = 0.06  # of the bounds, between two layouts that count as different

Score = Callable[[Array, Merit], Array]


@dataclass(frozen=True)
class Candidate:
    space: Space
    point: Array
    score: float

    @property
    def promising(self) -> bool:
        return self.score < _FAILED

    @property
    def shortfall(self) -> float:
        return max(self.score - _FAILED, 0.0)


def explore(space: Space, cost: Score | None = None, thorough: bool = True) -> Iterator[Candidate]:
    """Distinct layouts, the best first. The same space always gives the same ones."""
    from scipy.optimize import Bounds, differential_evolution

    low, high = np.array(list(space.bounds.values())).reshape(-1, 2).T
    seen: list[tuple[Array, Array]] = []

    def score(points: Array) -> Array:
        merit = judge(space, points)
        good = cost(points, merit) if cost else merit.cost
        scores = np.where(merit.worst > 0, np.minimum(good, _FAILED / 2), _FAILED + merit.shortfall)
        seen.append((points, scores))
        return scores

    def ranked() -> tuple[Array, Array]:
        points, scores = (np.concatenate(part) for part in zip(*seen, strict=True))
        order = np.argsort(scores, kind="stable")
        return points[order], scores[order]

    random = np.random.RandomState(0)  # the one generator whose numbers NumPy promises to keep
    for _ in range(_MOST_ROUNDS if thorough else 1):
        if (score(random.uniform(low, high, (_SAMPLES, len(low)))) < _FAILED).sum() > 3:
            break
    if len(low):
        # SciPy's stubs do not know that a vectorised function returns an array.
        objective: Callable[..., Any] = lambda columns: score(columns.T.copy())  # noqa: E731
        differential_evolution(
            objective,
            Bounds(low, high),
            strategy="randtobest1bin",
            maxiter=_GENERATIONS,
            tol=0,
            seed=random,
            polish=False,
            init=ranked()[0][:_POPULATION],
            updating="deferred",
            vectorized=True,
        )

    points, scores = ranked()
    while len(points):
        yield Candidate(space, points[0], float(scores[0]))
        different = (abs(points - points[0]) > _APART * (high - low)).any(axis=1)
        points, scores = points[different], scores[different]
