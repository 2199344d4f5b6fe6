"""Move chains of arcs and lines sideways, exactly."""

import cmath
from collections.abc import Sequence

from mechcad.geometry.outline import Arc, FitError, polygon


def shifted(arc: Arc, distance: float) -> Arc:
    """The parallel arc, a distance to the right."""
    first, last = _rights(arc)
    return Arc(arc.start + distance * first, arc.end + distance * last, arc.sweep)


def grown(outline: Sequence[Arc], distance: float) -> tuple[Arc, ...]:
    """A closed outline moved outward, or inward for a negative distance. Corners stay sharp."""
    if not distance:
        return tuple(outline)
    area = sum((arc.start.conjugate() * arc.end).imag for arc in outline)
    area += sum(a.radius**2 * (a.sweep - cmath.sin(a.sweep).real) for a in outline if a.sweep)
    right = distance if area > 0 else -distance
    before = [outline[-1], *outline[:-1]]
    corners = [_corner(a, b, right) for a, b in zip(before, outline, strict=True)]
    moved = []
    for arc, edge in zip(outline, polygon(corners), strict=True):
        sweep = arc.sweep
        if sweep:
            center = arc.center
            sweep += cmath.phase((edge.end - center) / (arc.end - center))
            sweep -= cmath.phase((edge.start - center) / (arc.start - center))
        backward = ((edge.end - edge.start) / (arc.end - arc.start)).real <= 0
        if backward or sweep * arc.sweep < 0:
            raise FitError(f"an edge of {arc.length:.2f} mm would vanish")
        moved.append(Arc(edge.start, edge.end, sweep))
    return tuple(moved)


def strip(middle: Sequence[Arc], left: float, right: float) -> tuple[Arc, ...]:
    """The closed outline that reaches to both sides of a smooth, open chain."""
    out = [shifted(arc, right) for arc in middle]
    back = [shifted(arc, -left).reversed() for arc in reversed(middle)]
    edges = [*out, Arc(out[-1].end, back[0].start), *back, Arc(back[-1].end, out[0].start)]
    joined = polygon([edge.start for edge in edges])
    return tuple(Arc(j.start, j.end, e.sweep) for j, e in zip(joined, edges, strict=True))


def _rights(arc: Arc) -> tuple[complex, complex]:
    """Unit vectors to the right of the start and of the end."""
    right = -1j * (arc.end - arc.start) / abs(arc.end - arc.start)
    half = cmath.rect(1, arc.sweep / 2)
    return right / half, right * half


def _corner(one: Arc, two: Arc, distance: float) -> complex:
    """The point at the distance from both edges, by Newton's method where they meet at an angle."""
    a, b = _rights(one)[1], _rights(two)[0]
    point = two.start + distance * (a + b) / (1 + (a.conjugate() * b).real)
    for _ in range(0 if abs(a - b) < 1e-3 else 4):
        (miss_a, a), (miss_b, b) = _side(one, point), _side(two, point)
        point += 1j * ((miss_a - distance) * b - (miss_b - distance) * a) / (a.conjugate() * b).imag
    return point


def _side(arc: Arc, point: complex) -> tuple[float, complex]:
    """A point's distance to the right of an edge, and the direction in which that grows."""
    if not arc.sweep:
        right = _rights(arc)[0]
        return (right.conjugate() * (point - arc.start)).real, right
    sign, spoke = (1 if arc.sweep > 0 else -1), point - arc.center
    return sign * (abs(spoke) - arc.radius), sign * spoke / abs(spoke)
