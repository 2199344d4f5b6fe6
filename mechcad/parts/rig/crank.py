"""The crank or rocker: an arm, or a flywheel disc."""

from mechcad.design.model import dimension
from mechcad.geometry.hull import hull_of_discs
from mechcad.parts.holes import index_at
from mechcad.parts.part import ALUMINIUM, Part
from mechcad.parts.plate import Hole, Plate
from mechcad.parts.prisms import Place
from mechcad.parts.rig.axle import hub_radius
from mechcad.parts.rig.hardware import add_set_screw, set_screw_hole
from mechcad.parts.rig.kit import Kit, Stage
from mechcad.parts.rig.site import Site

_INDEX_PLACE = 0.7  # of the arm, from the pivot


def crank_kit(site: Site, z: float) -> Kit:
    """With the lower face at z."""
    link, sizes, kit = site.mechanism.structure.mate, site.sizes, Kit()
    shaft, pin, arm = (
        sizes.shafts[link],
        site.wheel.sizes.pin,
        dimension(site.mechanism.design, "arm"),
    )
    boss = pin + 2
    hub = arm + boss if sizes.crank_shape == "disc" else hub_radius(shaft.bore) + 2
    holes = [
        Hole("bore", 0j, shaft.bore, shaft.key, -1, "H7"),
        Hole("pin", complex(arm), pin, fit="H7"),
    ]
    index = index_at(complex(round(_INDEX_PLACE * arm)), min(pin, 4.0))
    if arm - index.center.real > boss + index.diameter and index.center.real > shaft.radius + 3:
        holes.append(index)
    drillings = (
        () if shaft.key else (set_screw_hole(shaft.bore, hub, sizes.crank, sizes.crank / 2),)
    )
    outline = hull_of_discs([(0j, hub), (complex(arm), boss)])
    plate = Plate(outline, sizes.crank, tuple(holes), drillings)
    notes = (f"Bore to pin {arm:g} ±0.02: it is a dimension of the mechanism.",)
    fitter = site.on(kit, link, Stage.CARRIERS)
    fitter.add(Part("crank", plate, ALUMINIUM, "crank", notes=notes), Place(z=z))
    for drilling in drillings:
        add_set_screw(fitter, Place(z=z), drilling, shaft.bore)
    return kit
