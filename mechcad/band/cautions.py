"""Warnings: what would work, but not well."""

import math
from dataclasses import replace

import numpy as np

from mechcad.band.findings import Finding
from mechcad.band.helix import GOOD_FLEET, fleet
from mechcad.band.mechanism import Mechanism
from mechcad.design.formula import parse
from mechcad.design.jet import Array
from mechcad.design.model import Design, accuracy_of, thickness_of
from mechcad.design.rules import unused_keys
from mechcad.design.structures import LINKS

_LEAST_TRANSMISSION = 40.0  # deg; the thesis's rule
_STEEL_MODULUS = 193_000 / (1 - 0.285**2)  # MPa; 301 stainless, bent as a wide plate
_STEEL_STRESS = 350.0  # MPa; stands about a million passes
# The least bend diameter over thickness. No rule is published for textile: it has that of 7x19.
_RATIOS = {
    "steel": _STEEL_MODULUS / _STEEL_STRESS,
    "textile": 25.0,
    "rope-7x7": 40.0,
    "rope-7x19": 25.0,
    "rope-7x49": 15.0,
}
_EYELET_RADIUS = 6.0  # mm; about that of the posts between which the band passes
_NOTICEABLE = 0.01  # mm between a drum and its file
_RADIAN_RATE = 0.2  # radians for each degree of x; a true conversion has 0.017
_THICKEST_STEEL = 0.3  # mm; a thicker band of no stated material is taken to be textile


def material_of(design: Design) -> str:
    thin = thickness_of(design) <= _THICKEST_STEEL
    if design.band.diameter:
        return design.band.material or "rope-7x19"
    return design.band.material or ("steel" if thin else "textile")


def thickest_for(design: Design, radius: Array) -> Array:
    """The thickest band of the design's material that stands a bend of this radius."""
    return np.asarray(2 * radius / _RATIOS[material_of(design)])


def degrees_mistake(design: Design) -> list[Finding]:
    """A circular function whose argument grows about as fast as an x in degrees."""
    target = design.target
    if target.x_unit != "deg" or not isinstance(target.formula, str) or not target.range:
        return []
    with np.errstate(all="ignore"):
        rate = parse(target.formula, design.constants).fastest_angle(np.linspace(*target.range, 33))
    message = "x is in degrees, but sin, cos and tan take radians"
    remedy = "If you meant degrees, write sin(x*pi/180) for sin(x)"
    return [Finding("degrees", message, remedy)] if rate >= _RADIAN_RATE else []


def _smoothing(mechanism: Mechanism) -> list[Finding]:
    motion = mechanism.motion
    scale, deviation = motion.scales[motion.y_link], motion.law.deviation or 0
    if deviation * abs(scale.factor) * scale.shown <= accuracy_of(mechanism.design):
        return []
    message = f"the smoothed target lies up to {deviation:.2g} from the table's y, beyond accuracy"
    return [
        Finding(
            "smoothed", message, "Give finer rows, or a smaller target.precision, if that matters"
        )
    ]


def cautions(mechanism: Mechanism) -> list[Finding]:
    unused = [
        Finding("unused-key", f"{key} means nothing to {mechanism.structure.code}", "Remove it")
        for key in unused_keys(mechanism.design)
    ]
    second = [
        replace(finding, message=f"opposed band: {finding.message}")
        for finding in (_of_band(mechanism.opposed) if mechanism.opposed else [])
    ]
    return [
        *_of_band(mechanism),
        *second,
        *_drum(mechanism),
        *_eyelet(mechanism),
        *_smoothing(mechanism),
        *degrees_mistake(mechanism.design),
        *unused,
    ]


def _of_band(mechanism: Mechanism) -> list[Finding]:
    return [*_transmission(mechanism), *_bending(mechanism), *_fleet(mechanism)]


def _fleet(mechanism: Mechanism) -> list[Finding]:
    angles = fleet(mechanism.groove, mechanism.band) if mechanism.groove else np.zeros(1)
    if angles.max() <= GOOD_FLEET:
        return []
    x = float(mechanism.motion.x(mechanism.band.t[angles.argmax()]))
    message = (
        f"the fleet angle reaches {math.degrees(angles.max()):.1f} deg at "
        f"x = {mechanism.motion.show(x)}, and {math.degrees(GOOD_FLEET):g} deg or less is advised"
    )
    remedy = "Expect wear on the groove's walls, or use a narrower band or a longer span"
    return [Finding("fleet-angle", message, remedy, x)]


def _drum(mechanism: Mechanism) -> list[Finding]:
    deviation = mechanism.frames.barrel and mechanism.frames.barrel.deviation
    if not deviation or deviation <= _NOTICEABLE:
        return []
    message = f"the drum is smoothed, and lies up to {deviation:.2g} mm from drum.profile"
    return [
        Finding("smoothed", message, "Make it from the written drum files, which the wheel matches")
    ]


def _eyelet(mechanism: Mechanism) -> list[Finding]:
    """A real eyelet has a radius, which makes a bent band longer than a point would."""
    if mechanism.structure.family != "payout" or mechanism.design.idler.radius:
        return []
    bends = abs(mechanism.normals - mechanism.far_normal)
    error = _EYELET_RADIUS * float(bends.max() - np.sin(bends.max()))
    if error <= accuracy_of(mechanism.design):
        return []
    message = (
        f"the band bends by up to {math.degrees(bends.max()):.0f} deg in the eyelet, whose "
        f"rounded edge then adds about {error:.2g} mm of error"
    )
    return [Finding("eyelet", message, "Give an idler.radius, which is allowed for exactly")]


def _transmission(mechanism: Mechanism) -> list[Finding]:
    found, motion = [], mechanism.motion
    for link in LINKS[mechanism.structure.family == "rolling" :]:
        angles = np.degrees(mechanism.band.transmission[link])
        if angles.min() < _LEAST_TRANSMISSION:
            x = float(motion.x(mechanism.band.t[np.argmin(angles)]))
            message = (
                f"the {link}'s transmission angle falls to {angles.min():.1f} deg at "
                f"x = {motion.show(x)}, and {_LEAST_TRANSMISSION:g} deg or more is advised"
            )
            remedy = "Expect more friction and error there, or change the range or the layout"
            found.append(Finding("transmission-angle", message, remedy, x))
    return found


def _bending(mechanism: Mechanism) -> list[Finding]:
    radii, thickness = abs(mechanism.band.radius), thickness_of(mechanism.design)
    barrel, where = mechanism.frames.barrel, ""
    if (
        barrel
        and barrel.mean_radius
        and (other := barrel.radius(mechanism.normals)).min() < radii.min()
    ):
        radii = other if mechanism.laid is mechanism.band else other[::-1]
        where = " on the drum" if mechanism.structure.family == "drum" else " on the idler"
    diameter, material = 2 * float(radii.min()), material_of(mechanism.design)
    thickest = float(thickest_for(mechanism.design, radii.min()))
    if material == "steel":
        effect = (
            f"a steel band is stressed to {_STEEL_MODULUS * thickness / diameter:.0f} MPa, "
            f"and stands about {_STEEL_STRESS:g} MPa for a million passes"
        )
    else:
        effect = (
            f"the bend's diameter is {diameter / thickness:.1f} times the {material} band's "
            f"thickness, and {_RATIOS[material]:g} or more is advised"
        )
    if thickness <= thickest:
        return []
    x = float(mechanism.motion.x(mechanism.band.t[np.argmin(radii)]))
    message = (
        f"the band is bent tightly{where}, to a radius of {diameter / 2:.3g} mm at "
        f"x = {mechanism.motion.show(x)}: {effect}"
    )
    step = 10 ** (math.floor(math.log10(thickest)) - 1)
    remedy = (
        f"Use a band of at most {thickest // step * step:.2g} mm or a larger layout, "
        "and check band.material"
    )
    return [Finding("tight-bend", message, remedy, x)]
