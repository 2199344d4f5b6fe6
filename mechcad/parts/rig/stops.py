"""End stops for a turning link: an arm behind the frame, between two pins."""

import cmath
import math
from collections.abc import Iterator

from mechcad.geometry.hull import hull_of_discs
from mechcad.geometry.outline import region, spot
from mechcad.parts.part import STEEL, Part
from mechcad.parts.plate import Hole, Plate
from mechcad.parts.prisms import Place
from mechcad.parts.rig.axle import Axle, hub_radius
from mechcad.parts.rig.hardware import add_dowel, add_set_screw, set_screw_hole
from mechcad.parts.rig.kit import Kit, Stage
from mechcad.parts.rig.sizes import GAP
from mechcad.parts.rig.slide import STOP_PLAY


def stop_kits(axle: Axle) -> Iterator[Kit]:
    """The stops on an axle's first hub, with the arm set in one direction after another."""
    site, link, pin = axle.site, axle.link, axle.site.sizes.stop_pin
    thickness, z, hub = axle.hubs[0].thickness, axle.levels[0], hub_radius(axle.journal)
    length = math.ceil(axle.shaft.radius + pin / 2 + 2 * GAP)
    outline = hull_of_discs([(0j, hub), (complex(length), max(2.0, 0.7 * pin))])
    arm, low, high = region(outline), 0.0, math.pi / 2
    for _ in range(40):  # the angle from the arm's middle to a pin that just touches it
        middle = (low + high) / 2
        near = arm.distance(spot(cmath.rect(length, middle))) < pin / 2 + STOP_PLAY
        low, high = (middle, high) if near else (low, middle)

    positions, key = site.travel.band.positions[link], axle.rear_key(thickness)
    drillings = () if key else (set_screw_hole(axle.journal, hub, thickness, thickness / 2),)
    for degrees in (0, 180, 90, 270, 45, 135, 225, 315):
        kit, angle = Kit(), math.radians(degrees)
        place = Place(0j, z, cmath.rect(1, angle))
        bore = Hole("bore", 0j, axle.journal, key, place.turn.conjugate(), "H7")
        fitter = site.on(kit, link, Stage.BEHIND, "stops")
        fitter.add(
            Part("stop-arm", Plate(outline, thickness, (bore,), drillings), STEEL, "stops"), place
        )
        for drilling in drillings:
            add_set_screw(fitter, place, drilling, axle.journal)
        for end in (positions.min() - high, positions.max() + high):
            foot = Place(
                site.pivot(link) + cmath.rect(length, end + angle), -site.sizes.frame, flipped=True
            )
            add_dowel(
                site.on(kit, None, Stage.BEHIND, "stops"), pin, foot, foot.z - z, site.sizes.frame
            )
        yield kit
