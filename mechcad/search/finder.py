"""Choose among the explored layouts those whose whole rig works, or say what blocked them."""

import heapq
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, islice, takewhile
from operator import attrgetter

import numpy as np

from mechcad.band.causes import describe
from mechcad.band.cautions import degrees_mistake
from mechcad.band.findings import Finding, Refusal
from mechcad.band.limits import target_limits
from mechcad.design.errors import InputError
from mechcad.design.jet import Array
from mechcad.design.model import Design, structure_of
from mechcad.design.motion import Motion
from mechcad.design.opposed import opposed_keys, second_is_open
from mechcad.diagnosis import makeable
from mechcad.parts.rig.layout import make_rig
from mechcad.parts.sizes import check_sizes
from mechcad.search.advice import blocked, other_spring, start_bounds
from mechcad.search.explore import Candidate, explore
from mechcad.search.merit import Merit, judge
from mechcad.search.space import LENGTHS, Space, opposed_spaces, spaces_of
from mechcad.working_range import mechanism_for, wheel_for

_MOST_TRIED = 60  # layouts whose parts are designed, before the search gives up
_ARRANGEMENTS = 12  # of a rig; a layout that needs more is passed over
_NEAR_MISS = 0.25  # of the margins together
_MOST_OPPOSED = 6  # second bands that are tried with each first one
_NEARBY = (0.15, 0.5)  # of a length, or of 120 deg


@dataclass(frozen=True)
class Found:
    design: Design
    layout: dict[str, float]  # the values that were searched
    figures: dict[str, float]


def find_layouts(design: Design, count: int) -> list[Found]:
    """Up to ``count`` layouts whose whole rig works, the best first. Raises Refusal for none."""
    spaces = spaces_of(design)
    if len(spaces) == 1 and not spaces[0].bounds:
        return _settled(spaces[0])
    hopeless = [_hopeless(space.motion) for space in spaces]
    if all(hopeless):
        raise Refusal(hopeless[0])
    for space in spaces:
        check_sizes(space.motion.design)
    candidates = _explored(spaces)
    best = next(candidates)
    refusals: list[Refusal] = []
    found = list(islice(_working(chain([best], candidates), refusals), count))
    if not found:
        cause = blocked(best, _refusal_of(best) or refusals)
        remedy = _free_starts(design, spaces) or other_spring(best) or cause.remedy
        raise Refusal([*degrees_mistake(design), replace(cause, remedy=remedy)])
    return found


def _explored(spaces: list[Space]) -> Iterator[Candidate]:
    return heapq.merge(*map(explore, spaces), key=lambda candidate: candidate.score)


def _settled(space: Space) -> list[Found]:
    """The first band leaves no real choice, so it is for the diagnosis to judge it."""
    design = space.motion.design
    if not second_is_open(design):
        return [_found(space, design, {})]
    makeable(design.replace({"opposed": None}))
    refusals: list[Refusal] = []
    if whole := next(_with_rig(design, refusals, _MOST_TRIED), None):
        return [_found(space, whole, {})]
    message = "no place was found for an opposed band that pulls the other way"
    if refusals:
        message += f". The best attempt is blocked by this: {refusals[0].causes[0].message}"
    remedy = (
        "Widen the bounds in [opposed], or change the first band's layout or leave it to the search"
    )
    raise Refusal([Finding("not-opposed", message, remedy)])


def nearby_layout(design: Design) -> dict[str, float]:
    """Changes to a fixed layout, as small as were found, with which its whole rig works."""
    (space,) = spaces_of(design)
    values = space.shaping
    if not values:
        return {}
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
        for key in bounds.keys() & LENGTHS:
            bounds[key] = max(bounds[key][0], values[key] / 3), bounds[key][1]
        candidates = explore(replace(space, bounds=bounds), distance, thorough=False)
        for found in _working(islice(candidates, 6), []):
            return {f"layout.{k}": v for k, v in found.layout.items() if v != values[k]}
    return {}


def _hopeless(motion: Motion) -> list[Finding]:
    """No layout helps a target that has a pole, stands still or turns back."""
    limits = target_limits(motion)
    return [*degrees_mistake(motion.design), *describe(motion, limits)] if limits else []


def _working(candidates: Iterable[Candidate], refusals: list[Refusal]) -> Iterator[Found]:
    """The layouts whose whole rig can be designed."""
    for index, (space, values, design) in enumerate(_rounded(candidates, _MOST_TRIED)):
        if second_is_open(design) and index >= _MOST_TRIED / _MOST_OPPOSED:
            return
        if whole := next(_with_rig(design, refusals, _MOST_OPPOSED), None):
            yield _found(space, whole, values)


def _rounded(
    candidates: Iterable[Candidate], most: int
) -> Iterator[tuple[Space, dict[str, float], Design]]:
    """Each layout in round numbers. The margins are cautious, so near misses count."""
    hopeful = takewhile(lambda candidate: candidate.shortfall < _NEAR_MISS, candidates)
    for candidate in islice(hopeful, most):
        space = candidate.space
        for finer in range(3):
            values = space.rounded(candidate.point, finer)
            merit = judge(space, np.array([list(values.values())]))
            if merit.shortfall[0] <= 1.2 * candidate.shortfall and merit.margins["large"][0] >= 0:
                with suppress(InputError):  # such as a travel that was rounded to nothing
                    yield space, values, space.design(values)
                break


def _with_rig(design: Design, refusals: list[Refusal], most: int) -> Iterator[Design]:
    """The design if its rig works; with an open second band, once for each that works."""
    options: Iterable[Design] = [design]
    if second_is_open(design):
        first = mechanism_for(design)
        seconds = _rounded(_explored(opposed_spaces(first)), most) if first else ()
        options = (_with_second(design, second) for _, _, second in seconds)
    for option in options:
        try:
            if made := wheel_for(option):
                make_rig(*made, most=_ARRANGEMENTS)
                yield option
        except Refusal as refusal:
            refusals.append(refusal)


def _with_second(design: Design, second: Design) -> Design:
    keys = opposed_keys(structure_of(design))
    return design.replace(
        {f"opposed.{key}": attrgetter(path)(second) for key, path in keys.items()}
    )


def _found(space: Space, design: Design, values: dict[str, float]) -> Found:
    figures = judge(space, np.array([list(values.values())])).figures
    return Found(design, values | space.settled, {k: float(v[0]) for k, v in figures.items()})


def _refusal_of(best: Candidate) -> list[Refusal]:
    """Of the best attempt's parts, if its margins promised a wheel."""
    design = best.space.design(best.space.rounded(best.point, 0))
    try:
        if best.promising:
            _settled(spaces_of(design)[0])
            make_rig(*makeable(design.replace({"opposed": None})))
    except Refusal as refusal:
        return [refusal]
    return []


def _free_starts(design: Design, spaces: list[Space]) -> str | None:
    """The commonest cause is a start that a unit has fixed, unknown to the designer."""
    changes = start_bounds(design, spaces)
    candidates = _explored(spaces_of(design.replace(changes))) if changes else iter(())
    if not next(_working(islice(candidates, 12), []), None):
        return None
    keys = " and ".join(f"{key} = [{low:g}, {high:g}]" for key, (low, high) in changes.items())
    return f"With a unit, a link starts at x or y itself. Let the search choose: {keys}"
