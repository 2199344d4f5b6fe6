"""The tensioner of a turning output: a cord on a drum, or a spiral spring, behind the frame."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mechcad.geometry.offset import strip
from mechcad.geometry.outline import Arc, circle, polygon, rectangle
from mechcad.parts.part import ALUMINIUM, STEEL, Part
from mechcad.parts.plate import Hole, Plate
from mechcad.parts.prisms import Composite, Place, Prism, rod
from mechcad.parts.rig.axle import Axle, Hub, hub_radius, hub_thickness
from mechcad.parts.rig.hardware import add_set_screw, set_screw_hole
from mechcad.parts.rig.kit import Kit, Role, Stage
from mechcad.parts.rig.sizes import GAP
from mechcad.parts.rig.springs import Spiral
from mechcad.parts.rig.tensioner import FLANGE, JOINT, Tensioner
from mechcad.parts.turned import Step, Turned

_TURNS = (0, 30, -30, 60, -60, 90, -90, 120, -120, 150, -150, 180)  # deg, to try in turn


class ShaftTensioner(Tensioner):
    @property
    def spiral(self) -> Spiral:
        return Spiral(self.pull, self.site.sizes.shafts["output"].bearing.bore + 2)

    @property
    def hub(self) -> Hub:
        """The room needed on the output's shaft."""
        journal = self.site.sizes.shafts["output"].bearing.bore
        if self.kind == "spiral-spring":
            return Hub(self.spiral.width)
        spool = self.groove + 2 * FLANGE
        margin = max(self.coil.diameter / 2 - spool / 2, 0) if self.kind == "coil-spring" else 0
        return Hub(spool + hub_thickness(journal), margin)

    def kits(self, axle: Axle, toward: complex, bottom: float) -> Iterator[Kit]:
        """On the axle's last hub. A spring points ``toward`` the rest of the frame if it can."""
        for degrees in _TURNS if self.kind != "weight" else [0]:
            direction = toward * cmath.rect(1, math.radians(degrees))
            if self.kind == "spiral-spring":
                yield self._spiral(axle, direction)
            else:
                yield self._drum(axle, direction if self.kind == "coil-spring" else -1j, bottom)

    def _drum(self, axle: Axle, direction: complex, bottom: float) -> Kit:
        site, pull, kit = self.site, self.pull, Kit()
        z, boss, pivot = axle.levels[-2], hub_thickness(axle.journal), site.pivot("output")
        level, spool = z + boss + FLANGE + self.groove / 2, self._spool(pull.radius)
        spoke = -1j * pull.sign * direction
        wound = math.pi / 2 + (pull.stroke - pull.slack) / pull.radius
        tied = spoke * cmath.rect(1, -pull.sign * wound) / site.travel.links["output"].turn[0]
        key, radius = axle.rear_key(self.hub.thickness), hub_radius(axle.journal)
        holes = (
            Hole("bore", 0j, axle.journal, key, 1, "H7"),
            Hole("cord", complex(tied * (pull.radius + pull.cord)), pull.cord + 0.5),
        )
        drillings = () if key else (set_screw_hole(axle.journal, radius, boss, boss / 2),)
        drum = Turned((Step(2 * radius, boss), *spool), holes, drillings)
        fitter = site.on(kit, "output", Stage.BEHIND, JOINT)
        fitter.add(Part("drum", drum, ALUMINIUM, JOINT), Place(z=z))
        for drilling in drillings:
            add_set_screw(fitter, Place(z=z), drilling, axle.journal)

        leaves, shown = pivot + pull.radius * spoke, pull.sign * min(wound, 1.6 * math.pi)
        path = [Arc(pivot + pull.radius * spoke * cmath.rect(1, -shown), leaves, shown)]
        hidden = pull.radius * (wound - abs(shown))
        if self.kind == "weight":
            return kit + self._weight(path, level, bottom, hidden)
        eye = leaves + direction * (spool[0].diameter / 2 + self.coil.diameter + self.way)
        knot = complex(eye[0] - direction * (self.anchor / 2 + self.coil.wire))
        kit.strands.append(self._cord(np.full(len(eye), leaves), eye, level))
        self._add_cord(kit, [*path, Arc(leaves, knot)], level, hidden)
        return kit + self._spring(eye, direction, Place(z=-site.sizes.frame, flipped=True), level)

    def _spiral(self, axle: Axle, direction: complex) -> Kit:
        """The strip's inner end sits in a slot of the arbor, and its outer eye on an anchor."""
        site, kit, spiral, sign = self.site, Kit(), self.spiral, self.pull.sign
        z, pivot, gauge = axle.levels[-2], site.pivot("output"), spiral.thickness
        radius, key = self.pull.radius + gauge, axle.rear_key(spiral.width)
        # Half circles about two centres. The strip turns the arbor the way it runs outward.
        pitch, path = 3 * gauge + 0.5, [Arc(complex(radius + gauge), complex(radius + gauge))]
        size, length = radius + gauge, 0.0
        while length < spiral.length or len(path) % 2 == 0 or size < axle.shaft.radius + 4 * GAP:
            size += pitch / 2
            path.append(
                Arc.leaving(path[-1].end, sign * math.pi * (len(path) - 0.5), size, sign * math.pi)
            )
            length += math.pi * size
        path = path[1:]
        eye = path[-1].end + self.anchor / 2 + gauge
        floor = radius - max(2.0, 0.45 * (radius - axle.journal / 2))
        tang = rectangle((floor, radius + 1.5 * gauge), (-gauge / 2, gauge / 2))
        neck, ring = self.anchor - 1, self.anchor + 2.6 * gauge
        adds = [strip(path, gauge / 2, gauge / 2), tang, circle(eye, ring)]
        spring = Composite(
            tuple(Prism(outline, spiral.width) for outline in adds),
            (rod(neck + 0.1, spiral.width, Place(eye)),),
        )
        fixed = site.on(kit, None, Stage.TENSIONER, JOINT)
        part = Part("spiral-spring", spring, "spring steel", None, spiral.designation)
        fixed.add(part, Place(pivot, z, direction), Role.POSED)
        room = Composite((rod(2 * (size + pitch), spiral.width, Place()),))
        replace(fixed, joints=(JOINT, axle.joint)).add(part, Place(pivot, z), Role.SPACE, room)
        foot = Place(pivot + eye * direction, -site.sizes.frame, flipped=True)
        self._anchor(
            fixed,
            "frame-anchor",
            foot,
            foot.z - z - spiral.width / 2,
            site.sizes.frame,
            spiral.width,
        )

        turn, half = complex(direction / site.travel.links["output"].turn[0]), gauge / 2 + 0.05
        lip = complex(math.sqrt(radius**2 - half**2), half)
        notch = polygon([lip.conjugate(), complex(floor, -half), complex(floor, half), lip])[:3]
        outline = (Arc(lip, lip.conjugate(), math.tau - 2 * cmath.phase(lip)), *notch)
        bore = Hole("bore", 0j, axle.journal, key, turn.conjugate(), "H7")
        drillings = (
            () if key else (set_screw_hole(axle.journal, radius, spiral.width, spiral.width / 2),)
        )
        fitter = site.on(kit, "output", Stage.BEHIND, JOINT)
        notes = (f"Slot {2 * half:g} wide and {radius - floor:.1f} deep, for the spring's end.",)
        arbor = Part(
            "arbor", Plate(outline, spiral.width, (bore,), drillings), STEEL, JOINT, notes=notes
        )
        fitter.add(arbor, Place(0j, z, turn))
        for drilling in drillings:
            add_set_screw(fitter, Place(0j, z, turn), drilling, axle.journal)
        return kit
