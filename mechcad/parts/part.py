"""A part as the bill of materials knows it."""

from dataclasses import dataclass

from mechcad.parts.plate import Plate
from mechcad.parts.prisms import Composite, Ribbon
from mechcad.parts.turned import Turned

Shape = Plate | Turned | Composite | Ribbon

ALUMINIUM, STEEL, BRASS = "aluminium", "steel", "brass"

# What `--parts` selects, besides each part by its own name.
GROUPS = (
    "wheel",
    "drum",
    "guides",
    "clamp",
    "crank",
    "coupler",
    "rail",
    "idler",
    "fork",
    "frame",
    "shafts",
    "carriage",
    "tensioner",
    "stops",
    "band",
)


@dataclass(frozen=True)
class Part:
    """A made part belongs to a ``group``; a bought one has a ``designation`` instead."""

    name: str
    shape: Shape
    material: str
    group: str | None = None
    designation: str | None = None
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        # The name becomes that of files, in which a second dot misleads some programs.
        object.__setattr__(self, "name", self.name.replace(".", "_"))
