"""The band's far end: on a fork, beyond an idler, on a drum, or on a rail."""

import cmath
import math
from dataclasses import replace
from functools import cached_property

import numpy as np
import shapely

from mechcad.design.model import thickness_of
from mechcad.geometry.arcs import fit_arcs
from mechcad.geometry.belt import Disc, tangent
from mechcad.geometry.offset import shifted
from mechcad.geometry.outline import Arc, region
from mechcad.parts.part import ALUMINIUM, BRASS, STEEL, Part
from mechcad.parts.plate import Hole
from mechcad.parts.prisms import Place
from mechcad.parts.rig.fork import PLAY, Fork
from mechcad.parts.rig.guides import Sandwich
from mechcad.parts.rig.hardware import Cap, add_post, bearing_part
from mechcad.parts.rig.kit import Kit, Mover, Stage, Strand
from mechcad.parts.rig.site import Site
from mechcad.parts.rig.sizes import GAP
from mechcad.parts.seat import Seat
from mechcad.parts.sizes import misfit
from mechcad.parts.standard import BEARINGS, PINS, size_up_to
from mechcad.parts.track import drum_curve
from mechcad.parts.turned import Step, Turned

_FLANGE = 1.5  # mm thick, on an idler
_THROAT = 0.05  # mm of play between an eyelet's posts
_LEAST_WALL = 1.0  # mm of an idler round its bore


class End:
    """``seat`` is in the frame of ``mover``. A ``slotted`` end is set under its clamp."""

    mover: Mover
    seat: Seat
    slotted = False

    def __init__(self, site: Site) -> None:
        self.site, self.half = site, thickness_of(site.mechanism.design) / 2
        self.joint = "far end" + site.suffix

    @property
    def tail(self) -> float:
        """How far the band reaches behind its seat."""
        return (self.site.sizes.adjustment + 1) * self.slotted

    @property
    def extra(self) -> float:
        """The band's length beyond the point to which the mechanism's length is measured."""
        return self.tail - self.seat.back.real

    def path(self, pose: int) -> list[Arc]:
        """The middle line in the world, from the band's end to the free span."""
        start = self.seat.back - self.tail * self.seat.axis
        line = shifted(Arc(start, self.seat.front), self.seat.turn * self.half)
        return [self.mover.place(line, pose)]

    def kit(self, z: float) -> Kit:
        """What guides or holds it, with the band's middle at z."""
        return Kit()


class ForkEnd(End):
    def __init__(self, site: Site) -> None:
        super().__init__(site)
        self.fork = Fork(site)
        self.mover, self.seat = site.travel.fork, self.fork.seat

    def kit(self, z: float) -> Kit:
        return self.fork.kit(z - self.site.wheel.sizes.thickness / 2)


class IdlerEnd(ForkEnd):
    """The band passes a fixed idler or eyelet, and then runs straight to the fork."""

    @property
    def _post(self) -> float:
        """The diameter of an eyelet's posts."""
        return self.site.wheel.sizes.pin + 4

    def _disc(self, side: int) -> Disc:
        """What the band runs round, as it turns to this side on its way to the wheel."""
        frames = self.site.mechanism.frames
        assert frames.barrel is not None
        if frames.barrel.mean_radius:
            return Disc(frames.pin, self.site.mechanism.barrel_turn * frames.barrel.mean_radius)
        radius = side * (self._post / 2 + self.half + _THROAT / 2)
        return Disc(frames.pin + 1j * radius * self.mover.turn[0], radius)

    def path(self, pose: int) -> list[Arc]:
        (first,), contact = super().path(pose), complex(self.site.travel.contact[pose])
        heading = cmath.phase(self.mover.turn[0])
        aim = (contact - self.site.mechanism.frames.pin) / self.mover.turn[0]
        disc = self._disc(1 if aim.imag > 0 else -1)
        side = math.copysign(1, disc.radius)
        sweep = side * (side * ((tangent(disc, Disc(contact, 0)) or 0) - heading) % math.tau)
        line = Arc(first.start, disc.at(heading))
        bent = 1e-3 < abs(sweep) < 6
        return [line, Arc(line.end, disc.at(heading + sweep), sweep)] if bent else [line]

    def kit(self, z: float) -> Kit:
        site, kit, band = self.site, super().kit(z), self.site.travel.band
        radius = site.mechanism.design.idler.radius
        if radius:
            self._idler(kit, radius, z)
        else:
            self._eyelet(kit, z)
        nose, count = self.mover.world(self.seat.front.real), len(band.t)
        start, across = np.full(count, site.mechanism.far_tie), site.wheel.sizes.across
        kit.strands.append(
            Strand("tail", start, nose, 2 * self.half, z, across, (self.joint, "idler"))
        )
        return kit

    def _eyelet(self, kit: Kit, z: float) -> None:
        site, pin = self.site, self.site.wheel.sizes.pin
        spigot = min(site.sizes.frame, 2 * pin + 4)
        height = math.ceil(z + site.wheel.sizes.across / 2 + 3)
        notes = ("Polish the thick part: the band slides on it.",)
        shape = Turned((Step(pin, spigot, "p6"), Step(self._post, height, "h7")))
        for center in (self._disc(side).center for side in (1, -1)):
            fitter = site.on(kit, None, Stage.FRAME, "idler")
            fitter.add(
                Part("eyelet-post", shape, STEEL, "idler", notes=notes), Place(center, -spigot)
            )
            kit.holes.append(Hole("eyelet", center, pin, fit="H7"))

    def _idler(self, kit: Kit, radius: float, z: float) -> None:
        """On a ball bearing where one fits, and else straight on its post."""
        site, sizes, center = self.site, self.site.wheel.sizes, self.site.mechanism.frames.pin
        if radius < PINS[0] / 2 + _LEAST_WALL:
            raise misfit(
                "idler.radius", radius, "has no room for a post", PINS[0] / 2 + _LEAST_WALL
            )
        flange = Step(2 * math.ceil(radius + 2 * self.half + site.sizes.flange), _FLANGE)
        steps = flange, Step(2 * radius, sizes.across + 1, "h7"), flange
        length = sum(step.length for step in steps)
        fitting = [
            bearing
            for bearing in BEARINGS.values()
            if bearing.outside / 2 + 1.5 * _LEAST_WALL <= radius
            and bearing.width <= length
            and bearing.bore <= max(sizes.pin, 4)
        ]
        fitter = site.on(kit, None, Stage.CARRIERS, "idler")
        if fitting:
            bearing = fitting[-1]
            bore, cap = (
                Hole("bore", 0j, bearing.outside, fit="M7"),
                Cap(bearing.bore, bearing.inner_race),
            )
            fitter.add(bearing_part(bearing), Place(center, z - bearing.width / 2))
            carried, play, material = bearing.width, -PLAY, ALUMINIUM
        else:
            post = size_up_to(min(sizes.pin, 2 * (radius - _LEAST_WALL)), PINS)
            bore, cap = Hole("bore", 0j, post, fit="F7"), Cap(post, post + 3)
            carried, play, material = length, PLAY, BRASS
        idler = Part("idler", Turned(steps, (bore,)), material, "idler")
        fitter.add(idler, Place(center, z - length / 2))
        lengths = min(site.sizes.frame, 2 * cap.seat + 4), z - carried / 2, carried
        add_post(fitter, "idler-post", "idler", Place(center), cap, lengths, play)
        kit.holes.append(Hole("idler", center, cap.seat, fit="H7"))


class DrumEnd(End):
    slotted = True

    def __init__(self, site: Site, drum: Sandwich) -> None:
        super().__init__(site)
        self.drum, self.mover, self.seat = drum, site.travel.links[drum.link], drum.body.seat

    @cached_property
    def _lead(self) -> list[Arc]:
        """The surface from the band's end to the drum's tie."""
        line = Arc(self.seat.back - self.tail * self.seat.axis, self.seat.front)
        return [line, *self.seat.lead, self.drum.body.run_on]

    @property
    def extra(self) -> float:
        return sum(shifted(arc, self.seat.turn * self.half).length for arc in self._lead)

    def path(self, pose: int) -> list[Arc]:
        mechanism, order = self.site.mechanism, np.argsort(self.site.mechanism.laid.t)
        t = self.site.travel.band.t[pose]
        normal = float(np.interp(t, mechanism.laid.t[order], mechanism.normals[order]))
        arcs = list(self._lead)
        if abs(normal - mechanism.far_normal) > 1e-3:
            arcs += fit_arcs(drum_curve(mechanism, normal, min(0.002, self.half / 20)))
        return [self.mover.place(shifted(arc, self.seat.turn * self.half), pose) for arc in arcs]


class RailEnd(End):
    """The band is clamped to its rail, as near as the wheel lets the clamp come."""

    slotted = True

    def __init__(self, site: Site, wheel: Sandwich) -> None:
        super().__init__(site)
        self.mover, like, turn = site.travel.frame, site.wheel.seat, site.mechanism.turn
        rolling = site.travel.links["output"]
        poses = np.linspace(0, len(rolling.origin) - 1, 100).astype(int)
        edge = shapely.get_coordinates(region(wheel.rim).segmentize(2 * GAP)) @ np.array([1, 1j])
        rim = rolling.origin[poses, None] + rolling.turn[poses, None] * edge
        low = rim[-turn * rim.imag < like.height(2 * self.half) + 3 * GAP].real
        front = complex(
            math.floor(min(low.min(initial=np.inf), site.travel.contact.real.min()) - 3 * GAP),
            turn * self.half,
        )
        z = (site.wheel.sizes.thickness - GAP) / 2
        self.seat = replace(like, front=front, heading=0.0, turn=turn, lead=(), z=z)
