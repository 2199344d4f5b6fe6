"""The band: cut flat, bent into place, and clamped at both ends."""

import cmath
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mechcad.band.cautions import material_of
from mechcad.band.mechanism import Mechanism, between
from mechcad.geometry.arcs import fit_arcs
from mechcad.geometry.offset import shifted, strip
from mechcad.geometry.outline import Arc, Samples, rectangle
from mechcad.parts.part import STEEL, Part
from mechcad.parts.plate import Hole, Plate
from mechcad.parts.prisms import Composite, Place, Prism, rod
from mechcad.parts.rig.fork import Fork
from mechcad.parts.rig.hardware import add_screw, along, screw_length
from mechcad.parts.rig.kit import Fitter, Kit, Role, Stage, Strand
from mechcad.parts.rig.site import Site
from mechcad.parts.seat import Seat
from mechcad.parts.sizes import misfit

_MATERIALS = {"steel": "301 stainless spring strip", "textile": "woven belt"}
_LEAST_EDGE = 0.4  # mm of band beside a screw's hole
_LIFT = 0.02  # mm; the model's band is thinned by this, so that its arcs never cut the spline


@dataclass(frozen=True)
class Band:
    site: Site
    fork: Fork

    @property
    def _thickness(self) -> float:
        return self.site.mechanism.design.band.thickness

    @property
    def cut_length(self) -> float:
        """From end to end, with the adjuster in the middle of its range."""
        behind_tie = sum(arc.length for arc in self._lead)
        return behind_tie + self.site.mechanism.length - self.fork.seat.back.real

    @cached_property
    def _lead(self) -> list[Arc]:
        """The middle line from the band's end to the tie."""
        wheel = self.site.wheel
        return self._middle([*wheel.seat.edges, wheel.run_on])

    def _wound(self, t: float) -> list[Arc]:
        """The middle line over the profile, from the tie to the contact at t."""
        mechanism, bound = self.site.mechanism, self._lift / 4
        tie = float(mechanism.laid.t[0])
        if abs(t - tie) < 1e-4:
            return []
        part = Mechanism(mechanism.motion, between(mechanism.band.t, tie, t))
        return self._middle(fit_arcs(lambda n: Samples(*part.surface(n)[:3], np.full(n, bound))))

    @property
    def _lift(self) -> float:
        return min(_LIFT, self._thickness / 5)

    def _middle(self, surface: list[Arc]) -> list[Arc]:
        return [shifted(arc, self.site.mechanism.turn * self._thickness / 2) for arc in surface]

    def kit(self, z: float) -> Kit:
        """With the middle of its width at z."""
        site, kit, width = self.site, Kit(), self.site.wheel.sizes.width
        seat, travel, link = site.wheel.seat, site.travel, site.mechanism.structure.wheel
        if width < seat.screw.clearance + 2 * _LEAST_EDGE:
            problem = f"is too narrow for the holes of {seat.screw.name} clamp screws"
            raise misfit("band.width", width, problem, seat.screw.clearance + 2 * _LEAST_EDGE)
        on_wheel = site.on(kit, link, Stage.BAND, "wrap")
        self._clamp(on_wheel, seat, z)
        self._clamp(Fitter(kit, travel.fork, Stage.BAND, ("pin", "fork end")), self.fork.seat, z)

        flat, level = self._flat(), Place(z=z - width / 2)
        on_wheel.add(flat, level, Role.POSED, self._bent)
        on_wheel.add(flat, level, Role.SPACE, lambda _: self._coiled)
        nose = travel.fork.world(self.fork.seat.front.real)
        joints = ("wrap", "fork end")
        kit.strands.append(Strand("band", travel.contact, nose, self._thickness, z, width, joints))
        return kit

    @cached_property
    def _coiled(self) -> Composite:
        """All that ever lies on the wheel."""
        wound = self._wound(float(self.site.mechanism.laid.t[-1]))
        return Composite((self._prism(self._lead[1:] + wound),))

    def _bent(self, pose: int) -> Composite:
        """The whole band, as the wheel sees it."""
        band, near, far = self.site.travel.band, self.site.wheel.seat, self.fork.seat
        pin, direction = complex(band.pin[pose]), complex(band.direction[pose])
        path = [*self._lead, *self._wound(float(band.t[pose]))]
        path.append(Arc(path[-1].end, pin + far.back.real * direction))
        far = replace(far, front=pin + far.front * direction, heading=cmath.phase(direction))
        cuts = [
            rod(near.screw.clearance, 3 * self._thickness, along(place, -self._thickness))
            for seat in (near, far)
            for place in _screw_places(seat, self.site.wheel.sizes.width / 2)
        ]
        return Composite((self._prism(path),), tuple(cuts))

    def _prism(self, path: list[Arc]) -> Prism:
        outer, inner = self._thickness / 2, self._thickness / 2 - self._lift
        sides = (inner, outer - self._lift / 2)[:: self.site.mechanism.turn]
        return Prism(strip(path, *sides), self.site.wheel.sizes.width)

    def _flat(self) -> Part:
        seat, length, width = self.site.wheel.seat, self.cut_length, self.site.wheel.sizes.width
        ends = [(k + 0.5) * seat.pitch for k in range(seat.count)]
        holes = [
            Hole("clamp screw", complex(x), seat.screw.clearance)
            for x in (*ends, *(length - x for x in reversed(ends)))
        ]
        plate = Plate(
            rectangle((0, length), (-width / 2, width / 2)), self._thickness, tuple(holes)
        )
        notes = (
            f"Length to cut {length:.1f}, both clamped ends included.",
            f"The fork takes up ±{self.site.sizes.adjustment:g} of error in the length.",
        )
        material = _MATERIALS[material_of(self.site.mechanism.design)]
        return Part("band", plate, material, "band", notes=notes)

    def _clamp(self, fitter: Fitter, seat: Seat, z: float) -> None:
        screw, width = seat.screw, min(self.site.wheel.sizes.thickness, self._bar_width)
        centers = [(k - (seat.count - 1) / 2) * seat.pitch for k in range(seat.count)]
        holes = tuple(Hole("clamp screw", complex(x), screw.clearance) for x in centers)
        outline = rectangle((-seat.length / 2, seat.length / 2), (-width / 2, width / 2))
        notes = ("Round the edges that face the band.",)
        bar = Part("clamp", Plate(outline, seat.bar, holes), STEEL, "clamp", notes=notes)
        middle = Place((seat.back + seat.front) / 2, z, seat.outward, lying=True)
        fitter.add(bar, along(middle, self._thickness))
        grip = self._thickness + seat.bar
        length = screw_length(screw, grip, seat.depth - 2 * screw.pitch)
        for place in _screw_places(seat, z):
            add_screw(fitter, screw, length, along(place, grip), seat.depth)

    @property
    def _bar_width(self) -> float:
        return max(self.site.wheel.sizes.width, self.site.wheel.seat.screw.head)


def _screw_places(seat: Seat, z: float) -> list[Place]:
    return [Place(drilling.mouth, z, seat.outward, lying=True) for drilling in seat.drillings]
