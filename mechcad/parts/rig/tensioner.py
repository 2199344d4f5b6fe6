"""The tensioner, which pulls the output against the band.

A sliding output is pulled along its rail, in front of the frame. A turning one is pulled behind the
frame: by a cord on a drum, or by a spiral spring. Weights hang along -y.
"""

import cmath
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mechcad.geometry.offset import strip
from mechcad.geometry.outline import Arc, Array, circle, polygon, rectangle
from mechcad.parts.part import ALUMINIUM, BRASS, STEEL, Part
from mechcad.parts.plate import Hole, Plate
from mechcad.parts.prisms import Composite, Place, Prism, rod
from mechcad.parts.rig.axle import Axle, Hub, hub_radius, hub_thickness
from mechcad.parts.rig.hardware import Cap, add_post, add_set_screw, along, set_screw_hole
from mechcad.parts.rig.kit import Fitter, Kit, Mover, Role, Stage, Strand
from mechcad.parts.rig.site import Site
from mechcad.parts.rig.sizes import GAP
from mechcad.parts.rig.slide import Slide
from mechcad.parts.rig.springs import Coil, Spiral, weight_of
from mechcad.parts.standard import PINS, size_from
from mechcad.parts.turned import Step, Turned

_FLANGE = 1.5  # mm thick, on a drum or a pulley
_JOINT = "tensioner"
_TURNS = (0, 30, -30, 60, -60, 90, -90, 120, -120, 150, -150, 180)  # deg, to try in turn


class Tensioner:
    def __init__(self, site: Site) -> None:
        self.site, self.pull, self.kind = site, site.pull, site.sizes.tensioner
        # An anchor is a cantilever; this keeps its bending stress near 100 MPa.
        self.anchor = size_from(max(3.0, 1.2 * self.pull.most ** (1 / 3) + 1), (*PINS, 16, 20, 25))
        self.coil = Coil(self.pull, self.anchor)
        self.groove = 2 * self.pull.cord + 1
        width = site.sizes.shafts["output"].bearing.bore + 2 if "output" in site.sizes.shafts else 0
        self.spiral = Spiral(self.pull, width)
        positions = self.pull.radius * self.pull.sign * site.travel.band.positions["output"]
        self.way: Array = positions - positions.min()

    # A sliding output

    @property
    def _cap(self) -> Cap:
        return Cap(self.anchor, self.anchor + 3)

    @property
    def _level(self) -> float:
        """The height of the spring's or the cord's middle, in front of the frame."""
        least = self.coil.diameter / 2 if self.kind == "coil-spring" else self.groove / 2 + _FLANGE
        return math.ceil(max(least, 4) + GAP)

    @property
    def height(self) -> float:
        """Of all that stands on the frame's front."""
        if self.kind == "weight":
            return self._level + self.groove / 2 + _FLANGE + self._cap.height + 0.2
        return 2 * self._level - GAP

    def hole(self, slide: Slide, side: int) -> Hole:
        """For the anchor on the carriage: beside the block, at its trailing end."""
        rail = self.site.sizes.rail
        beside = rail.block_width / 2 + max(self.coil.diameter / 2, self.anchor) + 2 * GAP
        place = complex(-self.pull.sign * rail.along / 2, side * math.ceil(beside))
        return Hole("tensioner", slide.center + place * slide.axis, self.anchor, fit="H7")

    def sliding(self, slide: Slide, z: float, bottom: float) -> Iterator[Kit]:
        """``z`` is the carriage's lower face, and ``bottom`` the lowest y of anything in the rig."""
        site, (hole,) = self.site, [post for post in slide.posts if post.purpose == "tensioner"]
        direction, level = self.pull.sign * slide.axis, self._level
        eye = site.travel.links["output"].world(hole.center)
        first = Kit()
        fitter = site.on(first, "output", Stage.CARRIERS, _JOINT)
        foot = Place(hole.center, z, flipped=True)
        self._anchor(fitter, "carriage-anchor", foot, z - level, site.sizes.carriage)
        if self.kind == "coil-spring":
            yield first + self._spring(eye, direction, Place(z=0), level)
            return
        for distance in (1, 2, 4):
            for sense in sorted((1, -1), key=lambda s: s * cmath.phase(-1j / direction) % math.tau):
                beyond = self.pull.stroke - self.way[0] + distance * (2 * slide.reach)
                yield first + self._pulley(eye, complex(eye[0] + beyond * direction), sense, bottom)

    def _pulley(self, eye: Array, touch: complex, sense: int, bottom: float) -> Kit:
        """The cord runs from the eye to a pulley that it touches, and then down."""
        site, kit, cord, level = self.site, Kit(), self.pull.cord, self._level
        direction, radius = (touch - eye[0]) / abs(touch - eye[0]), 2 * self.anchor + 4 * cord
        center = touch + 1j * sense * radius * direction
        fitter = site.on(kit, None, Stage.TENSIONER, _JOINT)
        bore = Hole("bore", 0j, self.anchor, fit="F7")
        pulley = Turned(self._spool(radius), (bore,))
        z = level - pulley.length / 2
        fitter.add(Part("pulley", pulley, BRASS, _JOINT), Place(center, z))
        lengths = (min(site.sizes.frame, 2 * self.anchor), z, pulley.length)
        add_post(fitter, "pulley-post", _JOINT, Place(center), self._cap, lengths, 0.2)
        kit.holes.append(Hole("pulley", center, self.anchor, fit="H7"))
        leaves = center - sense * radius
        path = [Arc(complex(eye[0] + direction * self.anchor / 2), touch)]
        if abs(leaves - touch) > 1e-3:
            path.append(
                Arc(touch, leaves, sense * (sense * cmath.phase(-1j / direction) % math.tau))
            )
        kit.strands.append(self._cord(eye, np.full(len(eye), touch), level))
        return kit + self._weight(path, level, min(bottom, center.imag - 2 * radius))

    # A turning output

    @property
    def hub(self) -> Hub:
        """The room needed on the output's shaft."""
        journal = self.site.sizes.shafts["output"].bearing.bore
        if self.kind == "spiral-spring":
            return Hub(self.spiral.width)
        spool = self.groove + 2 * _FLANGE
        margin = max(self.coil.diameter / 2 - spool / 2, 0) if self.kind == "coil-spring" else 0
        return Hub(spool + hub_thickness(journal), margin)

    def turning(self, axle: Axle, toward: complex, bottom: float) -> Iterator[Kit]:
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
        level, spool = z + boss + _FLANGE + self.groove / 2, self._spool(pull.radius)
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
        fitter = site.on(kit, "output", Stage.BEHIND, _JOINT)
        fitter.add(Part("drum", drum, ALUMINIUM, _JOINT), Place(z=z))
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
        # Half circles about two centres. The strip pulls the arbor the way in which it runs outward.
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
        fixed = site.on(kit, None, Stage.TENSIONER, _JOINT)
        part = Part("spiral-spring", spring, "spring steel", None, spiral.designation)
        fixed.add(part, Place(pivot, z, direction), Role.POSED)
        room = Composite((rod(2 * (size + pitch), spiral.width, Place()),))
        replace(fixed, joints=(_JOINT, axle.joint)).add(part, Place(pivot, z), Role.SPACE, room)
        foot = Place(pivot + eye * direction, -site.sizes.frame, flipped=True)
        self._anchor(fixed, "frame-anchor", foot, foot.z - z - spiral.width / 2, site.sizes.frame)

        turn, half = complex(direction / site.travel.links["output"].turn[0]), gauge / 2 + 0.05
        lip = complex(math.sqrt(radius**2 - half**2), half)
        notch = polygon([lip.conjugate(), complex(floor, -half), complex(floor, half), lip])[:3]
        outline = (Arc(lip, lip.conjugate(), math.tau - 2 * cmath.phase(lip)), *notch)
        bore = Hole("bore", 0j, axle.journal, key, turn.conjugate(), "H7")
        drillings = (
            () if key else (set_screw_hole(axle.journal, radius, spiral.width, spiral.width / 2),)
        )
        fitter = site.on(kit, "output", Stage.BEHIND, _JOINT)
        notes = (f"Slot {2 * half:g} wide and {radius - floor:.1f} deep, for the spring's end.",)
        arbor = Part(
            "arbor", Plate(outline, spiral.width, (bore,), drillings), STEEL, _JOINT, notes=notes
        )
        fitter.add(arbor, Place(0j, z, turn))
        for drilling in drillings:
            add_set_screw(fitter, Place(0j, z, turn), drilling, axle.journal)
        return kit

    # What both have

    def _spool(self, radius: float) -> tuple[Step, ...]:
        """Flanges and a barrel, for a cord whose middle runs at the radius."""
        flange = Step(2 * math.ceil(radius + 1.5 * self.pull.cord + 1.5), _FLANGE)
        return flange, Step(2 * radius - self.pull.cord, self.groove), flange

    def _anchor(self, fitter: Fitter, name: str, foot: Place, height: float, plate: float) -> None:
        """A pressed-in pin with a groove whose middle is ``height`` from its foot."""
        held = {"coil-spring": self.coil.wire, "spiral-spring": self.spiral.width}
        groove, spigot = held.get(self.kind, self.pull.cord) + 0.5, min(plate, 2 * self.anchor)
        steps = (
            Step(self.anchor, spigot, "p6"),
            Step(self.anchor + 1, height - groove / 2),
            Step(self.anchor - 1, groove),
            Step(self.anchor + 1, 1.5),
        )
        fitter.add(Part(name, Turned(steps), STEEL, _JOINT), along(foot, -spigot))
        if fitter.mover is self.site.travel.frame:
            fitter.kit.holes.append(Hole("tensioner", foot.at, self.anchor, fit="H7"))

    def _spring(self, eye: Array, direction: complex, face: Place, level: float) -> Kit:
        """From a moving eye to an anchor on a face of the frame."""
        coil, kit, wire = self.coil, Kit(), self.coil.wire
        length = coil.longest - self.pull.slack
        post = complex(eye[0] + length * direction)
        fitter = self.site.on(kit, None, Stage.TENSIONER, _JOINT)
        foot = replace(face, at=post)
        self._anchor(fitter, "frame-anchor", foot, abs(level - face.z), self.site.sizes.frame)
        flat, ends = Place(z=-wire / 2), (0j, complex(length))
        adds = [Prism(circle(end, self.anchor + 2 * wire), wire, flat) for end in ends]
        adds.append(Prism(rectangle((0, length), (-wire / 2, wire / 2)), wire, flat))
        adds.append(rod(coil.diameter, length - 2 * coil.eye, Place(complex(coil.eye), lying=True)))
        shape = Composite(
            tuple(adds), tuple(Prism(circle(e, self.anchor - 0.9), wire, flat) for e in ends)
        )
        part = Part("spring", shape, "spring steel", None, coil.designation)
        fitter.add(part, Place(complex(eye[0]), level, direction), Role.POSED)
        size, fixed = coil.diameter, np.full(len(eye), post)
        kit.strands.append(Strand("spring", eye, fixed, size, level, size, (_JOINT,)))
        return kit

    def _weight(self, path: list[Arc], level: float, bottom: float, hidden: float = 0.0) -> Kit:
        """The cord drops from the path's end. At its highest, the weight is below ``bottom``."""
        kit, leaves, (mass, diameter, length) = Kit(), path[-1].end, weight_of(self.pull)
        top = complex(leaves.real, bottom - 10 * GAP) - 1j * self.way
        designation = f"Hanging weight of {mass:.3g} kg with an eye, up to {diameter:g} mm wide"
        part = Part("weight", Turned((Step(diameter, length),)), STEEL, None, designation)
        mover = Mover("weight", top, np.ones(len(top), complex))
        Fitter(kit, mover, Stage.TENSIONER, (_JOINT,)).add(part, Place(0j, level, -1j, lying=True))
        kit.strands.append(self._cord(np.full(len(top), leaves), top, level))
        self._add_cord(kit, [*path, Arc(leaves, complex(top[0]))], level, hidden)
        return kit

    def _cord(self, start: Array, end: Array, level: float) -> Strand:
        return Strand("cord", start, end, self.pull.cord, level, self.pull.cord, (_JOINT,))

    def _add_cord(self, kit: Kit, path: list[Arc], level: float, hidden: float) -> None:
        """``hidden`` is the length wound on beyond what the model shows."""
        cord = self.pull.cord
        length = 10 * math.ceil((sum(arc.length for arc in path) + hidden + 100 * cord) / 10)
        shape = Plate(strip(path, 0.4 * cord, 0.4 * cord), 0.8 * cord)
        designation = f"Braided cord {cord:g} mm, {length} mm long with its knots"
        part = Part("cord", shape, "polyester", None, designation)
        fitter = self.site.on(kit, None, Stage.TENSIONER, _JOINT)
        fitter.add(part, Place(z=level - 0.4 * cord), Role.POSED)
