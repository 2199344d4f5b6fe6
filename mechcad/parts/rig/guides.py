"""A wheel or a drum between its two guide discs. A helical wheel needs none."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mechcad.design.model import thickness_of
from mechcad.design.structures import Link
from mechcad.geometry.hull import hull_of_outline
from mechcad.geometry.outline import Arc
from mechcad.parts.fusee import Fusee
from mechcad.parts.holes import guide_screw
from mechcad.parts.part import ALUMINIUM, Part
from mechcad.parts.plate import Hole, Plate
from mechcad.parts.prisms import Place
from mechcad.parts.rig.hardware import add_screw, add_set_screw
from mechcad.parts.rig.kit import Kit, Stage
from mechcad.parts.rig.site import SECOND, Site
from mechcad.parts.standard import LENGTHS, size_from
from mechcad.parts.wheel import Wheel

_ROUGHLY = 0.1  # mm; a disc's rim need not follow the profile more closely
_LOOSE = 0.1  # mm on the diameter of a disc's holes
_SHOULDER = 1.2  # mm on the diameter, round the spring's anchor


def body_part(body: Wheel, kind: str, suffix: str = "") -> Part:
    """``kind`` is "wheel" or "drum"."""
    return Part(kind + suffix, body.plate, ALUMINIUM, kind)


def body_parts(wheel: Wheel) -> list[Part]:
    """Every profiled body."""
    return [
        body_part(body, kind, suffix)
        for suffix, first in (("", wheel), (SECOND, wheel.opposed))
        for kind, body in (("wheel", first), ("drum", first and first.drum))
        if body
    ]


@dataclass(frozen=True)
class Sandwich:
    site: Site
    body: Wheel
    kind: str

    @property
    def link(self) -> Link:
        structure = self.site.mechanism.structure
        return structure.wheel if self.kind == "wheel" else structure.mate

    @property
    def disc(self) -> float:
        return 0.0 if isinstance(self.body.plate.relief, Fusee) else self.site.sizes.guide

    @property
    def thickness(self) -> float:
        return self.body.plate.thickness + 2 * self.disc

    @property
    def middle(self) -> float:
        """The height of the middle of the band's other end."""
        if isinstance(fusee := self.body.plate.relief, Fusee):
            return fusee.tie_height + fusee.groove.level
        return self.thickness / 2

    @property
    def screw_length(self) -> float:
        """Through the front disc and the wheel, and through most of the back disc's thread."""
        return size_from(self.thickness - self.disc / 4, LENGTHS)

    @property
    def below(self) -> float:
        """How far the screws stand out at the back."""
        screwed = bool(self.body.plate.holes_for("guide screw"))
        return screwed * max(0.0, self.screw_length - self.thickness)

    @cached_property
    def rim(self) -> tuple[Arc, ...]:
        arcs = self.body.plate.as_arcs(lambda samples: np.full(len(samples.points), _ROUGHLY))
        margin = thickness_of(self.site.mechanism.design) + self.site.sizes.flange
        return hull_of_outline(arcs, margin)

    def kit(self, z: float) -> Kit:
        """With the back disc's lower face at z."""
        site, kit, body, disc = self.site, Kit(), self.body, self.disc
        screw, joint = guide_screw(body.sizes), "wrap" if self.kind == "wheel" else "far end"
        fitter = site.on(kit, self.link, Stage.WHEEL, joint + site.suffix)
        front = [
            replace(
                hole,
                diameter=hole.diameter + (_SHOULDER if hole.purpose == "spring" else _LOOSE),
                fit=None,
            )
            if hole.fit
            else hole
            for hole in body.plate.holes
        ]
        back = [
            Hole.tapped(hole.purpose, hole.center, screw) if hole.purpose == "guide screw" else hole
            for hole in front
        ]
        discs = (("back", back, z), ("front", front, z + self.thickness - disc))
        for side, holes, level in discs * bool(disc):
            name = "drum-" * (self.kind == "drum") + f"guide-{side}{site.suffix}"
            notes = ("Deburr and round the edge that faces the band.",)
            plate = Plate(self.rim, disc, tuple(holes))
            fitter.add(Part(name, plate, ALUMINIUM, "guides", notes=notes), Place(z=level))
        place = Place(z=z + disc)
        fitter.add(body_part(body, self.kind, site.suffix), place)
        for hole in body.plate.holes_for("guide screw"):
            head = Place(hole.center, z + self.thickness)
            add_screw(replace(fitter, stage=Stage.BENCH), screw, self.screw_length, head)
        for drilling in body.plate.drillings[body.seat.count :]:
            add_set_screw(fitter, place, drilling, body.sizes.bore or 0)
        return kit
