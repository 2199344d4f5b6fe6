"""Warnings: what would work, but not well."""

import math

import numpy as np

from mechcad.band.findings import Finding
from mechcad.band.mechanism import Mechanism
from mechcad.design.formula import parse
from mechcad.design.jet import Array
from mechcad.design.model import Design, accuracy_of, unused_keys
from mechcad.design.structures import LINKS

_LEAST_TRANSMISSION = 40.0  # deg; the thesis's rule
_STEEL_MODULUS = 193_000 / (1 - 0.285**2)  # MPa; 301 stainless, bent as a wide plate
_STEEL_STRESS = 350.0  # MPa; stands about a million passes
_TEXTILE_RATIO = 25.0  # no rule is published for textile belts; this is that of 7x19 wire rope
_RADIAN_RATE = 0.2  # radians for each degree of x; a true conversion has 0.017
_THICKEST_STEEL = 0.3  # mm; a thicker band of no stated material is taken to be textile


def material_of(design: Design) -> str:
    thin = design.band.thickness <= _THICKEST_STEEL
    return design.band.material or ("steel" if thin else "textile")


def thickest_for(design: Design, radius: Array) -> Array:
    """The thickest band of the design's material that stands a bend of this radius."""
    steel = material_of(design) == "steel"
    return np.asarray(
        2 * radius * (_STEEL_STRESS / _STEEL_MODULUS if steel else 1 / _TEXTILE_RATIO)
    )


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
    return [
        *_transmission(mechanism),
        *_bending(mechanism),
        *_smoothing(mechanism),
        *degrees_mistake(mechanism.design),
        *unused,
    ]


def _transmission(mechanism: Mechanism) -> list[Finding]:
    found, motion = [], mechanism.motion
    for link in LINKS:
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
    radii, thickness = abs(mechanism.band.radius), mechanism.design.band.thickness
    diameter = 2 * float(radii.min())
    thickest = float(thickest_for(mechanism.design, radii.min()))
    if material_of(mechanism.design) == "steel":
        effect = (
            f"a steel band is stressed to {_STEEL_MODULUS * thickness / diameter:.0f} MPa, "
            f"and stands about {_STEEL_STRESS:g} MPa for a million passes"
        )
    else:
        effect = (
            f"the bend's diameter is {diameter / thickness:.1f} times the textile band's "
            f"thickness, and {_TEXTILE_RATIO:g} or more is advised"
        )
    if thickness <= thickest:
        return []
    x = float(mechanism.motion.x(mechanism.band.t[np.argmin(radii)]))
    message = (
        f"the band is bent tightly, to a radius of {diameter / 2:.3g} mm at "
        f"x = {mechanism.motion.show(x)}: {effect}"
    )
    step = 10 ** (math.floor(math.log10(thickest)) - 1)
    remedy = (
        f"Use a band of at most {thickest // step * step:.2g} mm or a larger layout, "
        "and check band.material"
    )
    return [Finding("tight-bend", message, remedy, x)]
