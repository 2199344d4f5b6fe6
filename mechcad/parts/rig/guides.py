"""The wheel between its two guide discs."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mechcad.geometry.hull import hull_of_outline
from mechcad.geometry.outline import Arc
from mechcad.parts.holes import guide_screw
from mechcad.parts.part import ALUMINIUM, Part
from mechcad.parts.plate import Hole, Plate
from mechcad.parts.prisms import Place
from mechcad.parts.rig.hardware import add_screw, add_set_screw
from mechcad.parts.rig.kit import Kit, Stage
from mechcad.parts.rig.site import Site
from mechcad.parts.standard import LENGTHS, size_from
from mechcad.parts.wheel import Wheel

_ROUGHLY = 0.1  # mm; a disc's rim need not follow the profile more closely
_LOOSE = 0.1  # mm on the diameter of a disc's holes


def wheel_part(wheel: Wheel) -> Part:
    return Part("wheel", wheel.plate, ALUMINIUM, "wheel")


@dataclass(frozen=True)
class Sandwich:
    site: Site

    @property
    def thickness(self) -> float:
        return self.site.wheel.sizes.thickness + 2 * self.site.sizes.guide

    @property
    def screw_length(self) -> float:
        """Through the front disc and the wheel, and through most of the back disc's thread."""
        return size_from(self.thickness - self.site.sizes.guide / 4, LENGTHS)

    @property
    def below(self) -> float:
        """How far the screws stand out at the back."""
        screwed = bool(self.site.wheel.plate.holes_for("guide screw"))
        return screwed * max(0.0, self.screw_length - self.thickness)

    @cached_property
    def _rim(self) -> tuple[Arc, ...]:
        site = self.site
        arcs = site.wheel.plate.as_arcs(lambda samples: np.full(len(samples.points), _ROUGHLY))
        return hull_of_outline(arcs, site.mechanism.design.band.thickness + site.sizes.flange)

    def kit(self, z: float) -> Kit:
        """With the back disc's lower face at z."""
        site, kit = self.site, Kit()
        wheel, disc, screw = site.wheel, site.sizes.guide, guide_screw(site.wheel.sizes)
        fitter = site.on(kit, site.mechanism.structure.wheel, Stage.WHEEL, "wrap")
        front = [
            replace(hole, diameter=hole.diameter + _LOOSE, fit=None) if hole.fit else hole
            for hole in wheel.plate.holes
        ]
        back = [
            Hole.tapped(hole.purpose, hole.center, screw) if hole.purpose == "guide screw" else hole
            for hole in front
        ]
        for name, holes, level in (("back", back, z), ("front", front, z + self.thickness - disc)):
            plate = Plate(self._rim, disc, tuple(holes))
            notes = ("Deburr and round the edge that faces the band.",)
            fitter.add(
                Part(f"guide-{name}", plate, ALUMINIUM, "guides", notes=notes), Place(z=level)
            )
        place = Place(z=z + disc)
        fitter.add(wheel_part(wheel), place)
        for hole in wheel.plate.holes_for("guide screw"):
            add_screw(fitter, screw, self.screw_length, Place(hole.center, z + self.thickness))
        for drilling in wheel.plate.drillings[wheel.seat.count :]:
            add_set_screw(fitter, place, drilling, wheel.sizes.bore or 0)
        return kit
