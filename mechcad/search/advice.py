"""Say what blocked a search, and what would help."""

from dataclasses import replace

from mechcad.band.findings import Finding, Refusal
from mechcad.design.model import Design
from mechcad.diagnosis import makeable
from mechcad.search.explore import Candidate, explore
from mechcad.search.merit import judge
from mechcad.search.space import LENGTHS, Space

# For each margin: the code of the refusal, and the condition in words.
_CONDITIONS = {
    "asymptote": ("asymptote", "an asymptote"),
    "cusp": ("cusp", "a cusp"),
    "thick": ("band-too-thick", "a band too thick for the curve"),
    "dead": ("dead-center", "a dead centre"),
    "short": ("mate-hits-wheel", "a free length too short for the parts at its end"),
    "span": ("span-cuts-wheel", "a free span that cuts the wheel"),
    "large": ("size", "the limit on size"),
    "shaft": ("no-room-for-shaft", "no room for the shaft"),
    "lost": ("no-tangent", "a band that has no line, or a mechanism that locks"),
    "fleet": ("fleet-angle", "too large a fleet angle"),
    "crossing": ("crossing", "a band that is not open or crossed as drum.crossed asks"),
    "pivots": ("collision", "pivots too near each other for their bearings"),
}


def start_bounds(design: Design, spaces: list[Space]) -> dict[str, tuple[float, float]]:
    """For each start that the design leaves to a unit, and that shapes a wheel."""
    changes = {}
    for space in spaces:
        for key in ("input_start", "output_start"):
            if (
                key in space.shaping
                and key not in space.bounds
                and getattr(design.layout, key) is None
            ):
                reach = float(f"{2 * space.size:.1g}")
                changes[f"layout.{key}"] = (0.0, 360.0) if space.is_angle(key) else (-reach, reach)
    return changes


def other_spring(best: Candidate) -> str | None:
    """Under a torque law the spring shapes the wheel far more than the layout does."""
    try:
        if best.space.motion.balance:
            makeable(best.space.design(best.space.rounded(best.point, 0)))
    except Refusal as refusal:
        ends = refusal.working.get("target.range")
        return refusal.causes[0].remedy + (f". Or use target.range = {ends}" if ends else "")
    return None


def blocked(best: Candidate, refusals: list[Refusal]) -> Finding:
    space, values = best.space, best.space.rounded(best.point, 0)
    attempt = ", ".join([space.structure.code, *(f"{k} = {v:g}" for k, v in values.items())])
    opening = f"no layout within the bounds works. The best attempt ({attempt}) is blocked by"
    if best.promising:
        for cause in (cause for refusal in refusals for cause in refusal.causes):
            remedy = cause.remedy if cause.code == "size" else f"{_widening(best)}. {cause.remedy}"
            return Finding(cause.code, f"{opening} this: {cause.message}", remedy)
    margins = judge(space, best.point[None]).margins
    kind = min(
        margins, key=lambda kind: margins[kind][0] - 9 * (kind == "lost" and margins[kind][0] < 0)
    )
    if kind == "large" and not space.motion.design.layout.size:
        kind = "asymptote"  # only a profile that runs off grows beyond the search's own limit
    code, words = _CONDITIONS[kind]
    remedy = "Raise layout.size" if kind == "large" else _widening(best)
    if kind == "span" and space.structure.pivoted and space.structure.family != "rolling":
        remedy = f"Set wheel.helical = true for a helical groove. {remedy}"
    return Finding(code, f"{opening} {words}", remedy)


def _widening(best: Candidate) -> str:
    """Widen each bound in turn, and free each fixed value; name the one that helps most."""
    space, design = best.space, best.space.motion.design
    limits = {key: (value, value) for key, value in space.shaping.items()}
    trials: list[tuple[Candidate, str]] = []
    for key, (low, high) in (limits | space.bounds).items():
        if space.is_angle(key) and high - low >= 360:
            continue
        reach = 180.0 if space.is_angle(key) else max(space.size, 2 * (high - low))
        wider = max(low - reach, min(low, 5.0)) if key in LENGTHS else low - reach, high + reach
        trials.append((next(explore(_with(space, key, wider), thorough=False)), key))
    trial, key = min(trials, key=lambda pair: pair[0].score, default=(best, ""))
    if trial.promising and trial.score < best.score:
        value = trial.space.rounded(trial.point, 0)[key]
        if key not in space.bounds:
            return f"Try layout.{key} = {value:g}, or give it bounds"
        return f"Widen layout.{key} to take in {value:g}"
    if design.layout.size:
        return "Raise layout.size; widening any one bound did not help"
    return "Widening any one bound did not help: widen several, or change a travel or the structure"


def _with(space: Space, key: str, bounds: tuple[float, float]) -> Space:
    return replace(space, bounds={**space.bounds, key: bounds})
