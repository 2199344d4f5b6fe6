"""Find solids that share material, with the CAD kernel and not with mechcad's own slabs."""

from itertools import combinations


def overlaps(solids, least=1e-3):
    """``solids`` are pairs of a name and a shape. Returns each pair's shared volume."""
    boxes = [(name, solid, solid.BoundingBox()) for name, solid in solids]
    found = {}
    for (name, one, a), (other, two, b) in combinations(boxes, 2):
        if all(
            min(getattr(a, k + "max"), getattr(b, k + "max"))
            > max(getattr(a, k + "min"), getattr(b, k + "min")) + 1e-4
            for k in "xyz"
        ):
            volume = one.intersect(two).Volume()
            if volume > least:
                found[name, other] = volume
    return found
