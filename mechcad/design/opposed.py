"""The second band of a design, as a design of its own.

Both bands serve the one target between the same two links. The second has its pin or drum at
another place on the mate, which for the synthesis is another start, arm or offset.
"""

from mechcad.design.model import Design, structure_of
from mechcad.design.structures import LINKS, Structure


def opposed_keys(structure: Structure) -> dict[str, str]:
    """Each key of ``[opposed]`` that the structure uses, and the key that it stands in for."""
    if structure.family not in ("pin", "drum") or not any(map(structure.turns, LINKS)):
        return {}
    keys = {"start": f"layout.{structure.mate}_start"}
    if not structure.turns(structure.mate):
        keys["offset"] = "layout.offset"
    if structure.family == "drum":
        keys |= {"wrap": "drum.wrap", "crossed": "drum.crossed"}
    elif structure.turns(structure.mate):
        keys["arm"] = "layout.arm"
    return keys


def second_design(design: Design) -> Design:
    """Of a design whose first band is settled. Values that ``[opposed]`` leaves out stay open."""
    keys = opposed_keys(structure_of(design))
    changes = {path: getattr(design.opposed, key) for key, path in keys.items()}
    return design.replace({"opposed": None, **changes})


def second_is_open(design: Design) -> bool:
    """Whether there is a second band, with anything about it left to the search."""
    if design.opposed is None:
        return False
    keys = opposed_keys(structure_of(design)).keys() - {"crossed"}
    return any(isinstance(getattr(design.opposed, key), tuple | None) for key in keys)
