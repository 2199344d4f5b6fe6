"""Parts in their places, and how those places move."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, IntEnum
from functools import cached_property

import numpy as np

from mechcad.band.frames import joints_of
from mechcad.band.kernel import envelope
from mechcad.band.mechanism import Mechanism
from mechcad.design.structures import LINKS
from mechcad.geometry.outline import Array
from mechcad.parts.part import Part, Shape
from mechcad.parts.plate import Hole
from mechcad.parts.prisms import Place, Prism

_FEWEST_POSES, _MOST_POSES = 513, 40_001

Bend = Callable[[int], Shape]


@dataclass(frozen=True, eq=False)
class Mover:
    """A rigid motion: a frame's origin and its unit x direction at each pose."""

    name: str
    origin: Array
    turn: Array

    def world(self, point: complex) -> Array:
        return np.asarray(self.origin + point * self.turn)


class Travel:
    """The range as poses so close that no point moves further than ``step`` between two.

    One of them, ``shown``, lies exactly at the given t.
    """

    def __init__(self, mechanism: Mechanism, step: float, shown: float) -> None:
        coarse, self.joints = mechanism.band, joints_of(mechanism.design)
        reach = abs(coarse.pin).max() + abs(coarse.contact).max()
        moved = abs(np.diff(coarse.contact)) + abs(np.diff(coarse.pin))
        for link in LINKS:
            moved += abs(np.diff(coarse.positions[link])) * (
                reach if self.joints[link].turns else 1
            )
        total = np.concatenate([[0], np.cumsum(moved)])
        count = int(np.clip(total[-1] / step, _FEWEST_POSES, _MOST_POSES))
        t = np.interp(np.linspace(0, total[-1], count), total, coarse.t)
        t = np.union1d(t, [shown])
        count, self.shown = len(t), int(np.searchsorted(t, shown))
        self.band = band = envelope(mechanism.motion, t)
        self.links = {k: Mover(k, *self.joints[k].pose(band.positions[k])) for k in LINKS}
        self.frame = Mover("frame", np.zeros(count, complex), np.ones(count, complex))
        wheel = self.links[mechanism.structure.wheel]
        self.contact = wheel.origin + band.contact * wheel.turn
        self.fork = Mover("fork", wheel.origin + band.pin * wheel.turn, band.direction * wheel.turn)


class Stage(IntEnum):
    """The order of assembly. A screw must be reachable with all that is there by its stage."""

    FRAME = 1
    BEHIND = 2
    CARRIERS = 3
    WHEEL = 4
    BAND = 5
    TENSIONER = 6


class Role(Enum):
    SOLID = "in the assembly, and swept"
    POSED = "flexible: in the assembly as it is at one pose, and swept as a strand or as space"
    SPACE = "room that must stay free"


@dataclass(frozen=True, eq=False)
class Item:
    """One part in one place. Items that share one of their ``joints`` are meant to touch.

    ``bent`` gives a flexible part's shape at a pose. ``tool`` is the room that a screw's key
    needs, in the mover's frame.
    """

    part: Part
    mover: Mover
    place: Place
    stage: Stage
    joints: tuple[str, ...] = ()
    role: Role = Role.SOLID
    bent: Bend | None = None
    tool: Prism | None = None

    @cached_property
    def shape(self) -> Shape:
        """At the start."""
        return self.shape_at(0)

    def shape_at(self, pose: int) -> Shape:
        return self.bent(pose) if self.bent else self.part.shape


@dataclass(frozen=True, eq=False)
class Strand:
    """A straight length of band, cord or spring between two moving points."""

    name: str
    start: Array
    end: Array
    width: float
    z: float  # of its middle
    height: float
    joints: tuple[str, ...]


@dataclass
class Kit:
    """A sub-assembly, with the holes that it needs in the frame."""

    items: list[Item] = field(default_factory=list)
    strands: list[Strand] = field(default_factory=list)
    holes: list[Hole] = field(default_factory=list)

    def __add__(self, other: "Kit") -> "Kit":
        return Kit(self.items + other.items, self.strands + other.strands, self.holes + other.holes)


@dataclass(frozen=True)
class Fitter:
    """Adds items to a kit: all on one mover, at one stage, and with the same joints."""

    kit: Kit
    mover: Mover
    stage: Stage
    joints: tuple[str, ...] = ()

    def add(
        self,
        part: Part,
        place: Place,
        role: Role = Role.SOLID,
        bent: Bend | None = None,
        tool: Prism | None = None,
    ) -> None:
        self.kit.items.append(
            Item(part, self.mover, place, self.stage, self.joints, role, bent, tool)
        )
