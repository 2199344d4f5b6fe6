"""What every sub-assembly is built from."""

from dataclasses import dataclass
from functools import cached_property

from mechcad.band.mechanism import Mechanism
from mechcad.design.structures import Link
from mechcad.parts.rig.kit import Fitter, Kit, Stage, Travel, close_poses
from mechcad.parts.rig.sizes import CLEARANCE, RigSizes
from mechcad.parts.rig.springs import Pull, pull_of
from mechcad.parts.wheel import Wheel

SECOND = "-opposed"  # ends the names of an opposed band's parts


@dataclass(frozen=True, eq=False)
class Site:
    mechanism: Mechanism
    wheel: Wheel
    sizes: RigSizes
    shown: float = 0.0  # the t at which the assembly is posed
    first: "Site | None" = None  # for the site of an opposed band

    @cached_property
    def travel(self) -> Travel:
        first = self.first
        t = first.travel.band.t if first else close_poses(self.mechanism, CLEARANCE, self.shown)
        return Travel(self.mechanism, t, self.shown, self.suffix)

    @cached_property
    def second(self) -> "Site | None":
        mechanism, wheel = self.mechanism.opposed, self.wheel.opposed
        return Site(mechanism, wheel, self.sizes, self.shown, self) if mechanism and wheel else None

    @property
    def suffix(self) -> str:
        return SECOND if self.first else ""

    @property
    def pin(self) -> complex:
        """In the mate's frame."""
        return self.mechanism.frames.pin if self.mechanism.structure.family == "pin" else 0j

    def in_first(self, link: Link, point: complex) -> complex:
        """A point of a link, in the frame that the link has for the first band."""
        if self.first is None:
            return point
        world = self.travel.links[link].world(point)
        return complex(self.first.travel.links[link].local(world)[0].round(9))

    @cached_property
    def pull(self) -> Pull:
        return pull_of(self.mechanism, self.sizes)

    def on(self, kit: Kit, link: Link | None, stage: Stage, *joints: str) -> Fitter:
        """A fitter for a link, or for the frame."""
        return Fitter(kit, self.travel.links[link] if link else self.travel.frame, stage, joints)

    def pivot(self, link: Link) -> complex:
        return self.travel.joints[link].origin
