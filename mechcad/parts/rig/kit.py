"""Parts in their places, and how those places move."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, IntEnum
from functools import cached_property

import numpy as np

from mechcad.band.mechanism import Mechanism
from mechcad.band.solving import envelope
from mechcad.design.structures import LINKS
from mechcad.geometry.outline import Arc, Array
from mechcad.parts.part import Part, Shape
from mechcad.parts.plate import Hole
from mechcad.parts.prisms import Place, Prism

_FEWEST_POSES, _MOST_POSES = 513, 40_001

Bend = Callable[[int], Shape]


@dataclass(frozen=True, eq=False)
class Mover:
    """A rigid motion: a frame's origin and its unit x direction at each pose.

    Two frames of one ``link`` move as one.
    """

    name: str
    origin: Array
    turn: Array
    link: str | None = None

    def world(self, point: complex | Array) -> Array:
        return np.asarray(self.origin + point * self.turn)

    def local(self, point: complex | Array) -> Array:
        return np.asarray((point - self.origin) / self.turn)

    def place(self, arc: Arc, pose: int) -> Arc:
        origin, turn = complex(self.origin[pose]), complex(self.turn[pose])
        return Arc(origin + turn * arc.start, origin + turn * arc.end, arc.sweep)

    def unplace(self, arc: Arc, pose: int) -> Arc:
        origin, turn = complex(self.origin[pose]), complex(self.turn[pose])
        return Arc((arc.start - origin) / turn, (arc.end - origin) / turn, arc.sweep)

    def moves_with(self, other: "Mover") -> bool:
        return (self.link or self.name) == (other.link or other.name)


def close_poses(mechanism: Mechanism, step: float, shown: float) -> Array:
    """Values of t so close that no point moves further than ``step`` between two, and ``shown``."""
    coarse = mechanism.band
    reach = abs(coarse.pin).max() + abs(coarse.contact).max()
    moved = abs(np.diff(coarse.contact)) + abs(np.diff(coarse.pin))
    for origin, turn in coarse.poses.values():
        moved += abs(np.diff(origin)) + reach * abs(np.diff(turn))
    total = np.concatenate([[0], np.cumsum(moved * (2 if mechanism.opposed else 1))])
    count = int(np.clip(total[-1] / step, _FEWEST_POSES, _MOST_POSES))
    return np.union1d(np.interp(np.linspace(0, total[-1], count), total, coarse.t), [shown])


class Travel:
    """Every frame at each of the poses t. That at the index ``shown`` is the assembly's."""

    def __init__(self, mechanism: Mechanism, t: Array, shown: float, suffix: str) -> None:
        self.shown, self.joints = int(np.searchsorted(t, shown)), mechanism.frames.joints
        self.band = band = envelope(mechanism.motion, t)
        self.links = {k: Mover(k + suffix, *band.poses[k], k) for k in LINKS}
        self.frame = Mover("frame", np.zeros(len(t), complex), np.ones(len(t), complex))
        wheel = self.links[mechanism.structure.wheel]
        self.contact = wheel.world(band.contact)
        self.fork = Mover("fork" + suffix, wheel.world(band.pin), band.direction * wheel.turn)
        if mechanism.structure.family == "payout":
            axis = self.frame.turn * (self.joints["output"].axis or 1)
            self.fork = Mover("fork", self.links["output"].origin, axis)

    @cached_property
    def coupler(self) -> Mover:
        """Of a rolling structure."""
        return Mover("coupler", *self.band.poses["coupler"])


class Stage(IntEnum):
    """The order of assembly. A screw must be reachable with all that is there by its stage."""

    BENCH = 0  # put together before it goes into the rig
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
