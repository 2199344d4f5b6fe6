"""Choose among the explored layouts those whose whole rig works, or say what blocked them."""

import heapq
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice, takewhile

import numpy as np

from mechcad.band.causes import describe
from mechcad.band.cautions import degrees_mistake
from mechcad.band.findings import Finding, Refusal
from mechcad.band.limits import target_limits
from mechcad.design.errors import InputError
from mechcad.design.jet import Array
from mechcad.design.model import Design, dimension, structures_of
from mechcad.design.motion import Motion
from mechcad.design.structures import LINKS
from mechcad.diagnosis import makeable
from mechcad.parts.rig.layout import make_rig
from mechcad.parts.sizes import check_sizes
from mechcad.search.explore import Candidate, explore
from mechcad.search.merit import Merit, judge
from mechcad.search.space import Space, idle_keys, space_of
from mechcad.working_range import wheel_for

_MOST_TRIED = 60  # layouts whose parts are designed, before the search gives up
_ARRANGEMENTS = 12  # of a rig; a layout that needs more is passed over
_NEAR_MISS = 0.25  # of the margins together
_NEARBY = (0.15, 0.5)  # of a length, or of 120 deg

# For each margin: the code of the refusal, and the condition in words.
_CONDITIONS = {
    "asymptote": ("asymptote", "an asymptote"),
    "cusp": ("cusp", "a cusp"),
    "thick": ("band-too-thick", "a band too thick for the curve"),
    "dead": ("dead-center", "a dead centre"),
    "short": ("mate-hits-wheel", "a free length too short for the fork"),
    "span": ("span-cuts-wheel", "a free span that cuts the wheel"),
    "large": ("size", "the limit on size"),
    "shaft": ("no-room-for-shaft", "no room for the shaft"),
    "pivots": ("collision", "pivots too near each other for their bearings"),
}


@dataclass(frozen=True)
class Found:
    design: Design
    layout: dict[str, float]  # the values that were searched
    figures: dict[str, float]


def find_layouts(design: Design, count: int) -> list[Found]:
    """Up to ``count`` layouts whose whole rig works, the best first. Raises Refusal for none."""
    spaces = [space_of(design, structure.code) for structure in structures_of(design)]
    _refuse_hopeless(spaces[0].motion)
    for space in spaces:
        check_sizes(space.motion.design)
    candidates = heapq.merge(*map(explore, spaces), key=lambda candidate: candidate.score)
    best = next(candidates)
    refusals: list[Refusal] = []
    found = list(islice(_working(chain([best], candidates), refusals), count))
    if not found:
        raise Refusal([*degrees_mistake(design), _blocked(best, refusals)])
    return found


def nearby_layout(design: Design) -> dict[str, float]:
    """Changes to a fixed layout, as small as were found, with which its whole rig works."""
    space = space_of(design, str(design.structure))
    values = _shaping(space)
    center = np.array(list(values.values()))
    lengths = np.maximum(abs(center), 0.3 * space.size)
    scale = np.where([space.is_angle(key) for key in values], 120.0, lengths)

    def distance(points: Array, merit: Merit) -> Array:
        return np.asarray(abs((points - center) / scale).sum(axis=1) + 0.15 * merit.cost)

    for reach in _NEARBY:
        bounds = dict(
            zip(
                values,
                zip(center - reach * scale, center + reach * scale, strict=True),
                strict=True,
            )
        )
        if "arm" in bounds:
            bounds["arm"] = max(bounds["arm"][0], values["arm"] / 3), bounds["arm"][1]
        candidates = explore(replace(space, bounds=bounds), distance, thorough=False)
        for found in _working(islice(candidates, 6), []):
            return {f"layout.{k}": v for k, v in found.layout.items() if v != values[k]}
    return {}


def _refuse_hopeless(motion: Motion) -> None:
    """No layout helps a target that has a pole, stands still or turns back."""
    limits = target_limits(motion)
    if limits:
        raise Refusal([*degrees_mistake(motion.design), *describe(motion, limits)])


def _shaping(space: Space) -> dict[str, float]:
    """The dimensions and starts that shape the wheel, as the space's own design has them."""
    values = {key: dimension(space.motion.design, key) for key in space.structure.dimensions}
    values |= {f"{link}_start": space.motion.scales[link].shown_start for link in LINKS}
    return {key: value for key, value in values.items() if key not in idle_keys(space.structure)}


def _working(candidates: Iterable[Candidate], refusals: list[Refusal]) -> Iterator[Found]:
    """Round each layout, and design its rig. The margins are cautious, so near misses count."""
    hopeful = takewhile(lambda candidate: candidate.shortfall < _NEAR_MISS, candidates)
    for candidate in islice(hopeful, _MOST_TRIED):
        space = candidate.space
        for finer in range(3):
            values = space.rounded(candidate.point, finer)
            merit = judge(space, np.array([list(values.values())]))
            if merit.shortfall[0] <= 1.2 * candidate.shortfall and merit.margins["large"][0] >= 0:
                break
        else:
            continue
        try:
            design = space.design(values)
        except InputError:  # such as a travel that was rounded to nothing
            continue
        try:
            if made := wheel_for(design):
                make_rig(*made, most=_ARRANGEMENTS)
                yield Found(
                    design,
                    values | space.settled,
                    {k: float(v[0]) for k, v in merit.figures.items()},
                )
        except Refusal as refusal:
            refusals.append(refusal)


def _blocked(best: Candidate, refusals: list[Refusal]) -> Finding:
    space, values = best.space, best.space.rounded(best.point, 0)
    attempt = ", ".join([space.structure.code, *(f"{k} = {v:g}" for k, v in values.items())])
    opening = f"no layout within the bounds works. The best attempt ({attempt}) is blocked by"
    if best.promising:
        try:
            make_rig(*makeable(space.design(values)))
        except Refusal as refusal:
            refusals = [refusal]
        for cause in (cause for refusal in refusals for cause in refusal.causes):
            remedy = cause.remedy if cause.code == "size" else f"{_widening(best)}. {cause.remedy}"
            return Finding(cause.code, f"{opening} this: {cause.message}", remedy)
    margins = judge(space, best.point[None]).margins
    kind = min(margins, key=lambda kind: margins[kind][0])
    if kind == "large" and not space.motion.design.layout.size:
        kind = "asymptote"  # only a profile that runs off grows beyond the search's own limit
    code, words = _CONDITIONS[kind]
    remedy = "Raise layout.size" if kind == "large" else _widening(best)
    return Finding(code, f"{opening} {words}", remedy)


def _widening(best: Candidate) -> str:
    """Widen each bound in turn, and free each fixed value; name the one that helps most."""
    space, design = best.space, best.space.motion.design
    limits = {key: (value, value) for key, value in _shaping(space).items()}
    trials: list[tuple[Candidate, str]] = []
    for key, (low, high) in (limits | space.bounds).items():
        if space.is_angle(key) and high - low >= 360:
            continue
        reach = 180.0 if space.is_angle(key) else max(space.size, 2 * (high - low))
        wider = max(low - reach, min(low, 5.0)) if key == "arm" else low - reach, high + reach
        trials.append((next(explore(_with(space, key, wider), thorough=False)), key))
    trial, key = min(trials, key=lambda pair: pair[0].score, default=(best, ""))
    if trial.promising and trial.score < best.score:
        return f"Widen layout.{key} to take in {trial.space.rounded(trial.point, 0)[key]:g}"
    if design.layout.size:
        return "Raise layout.size; widening any one bound did not help"
    return "Widening any one bound did not help: widen several, or change a travel or the structure"


def _with(space: Space, key: str, bounds: tuple[float, float]) -> Space:
    return replace(space, bounds={**space.bounds, key: bounds})
