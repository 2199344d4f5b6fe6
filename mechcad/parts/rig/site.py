"""What every sub-assembly is built from."""

from dataclasses import dataclass
from functools import cached_property

from mechcad.band.mechanism import Mechanism
from mechcad.design.structures import Link
from mechcad.parts.rig.kit import Fitter, Kit, Stage, Travel
from mechcad.parts.rig.sizes import CLEARANCE, RigSizes
from mechcad.parts.rig.springs import Pull, pull_of
from mechcad.parts.wheel import Wheel


@dataclass(frozen=True, eq=False)
class Site:
    mechanism: Mechanism
    wheel: Wheel
    sizes: RigSizes
    shown: float = 0.0  # the t at which the assembly is posed

    @cached_property
    def travel(self) -> Travel:
        return Travel(self.mechanism, CLEARANCE, self.shown)

    @cached_property
    def pull(self) -> Pull:
        return pull_of(self.mechanism, self.sizes)

    def on(self, kit: Kit, link: Link | None, stage: Stage, *joints: str) -> Fitter:
        """A fitter for a link, or for the frame."""
        return Fitter(kit, self.travel.links[link] if link else self.travel.frame, stage, joints)

    def pivot(self, link: Link) -> complex:
        return self.travel.joints[link].origin
