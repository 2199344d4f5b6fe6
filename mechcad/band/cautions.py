"""Warnings: what would work, but not well."""

import math

import numpy as np

from mechcad.band.findings import Finding
from mechcad.band.mechanism import Mechanism
from mechcad.design.model import Design, unused_keys
from mechcad.design.structures import LINKS

_LEAST_TRANSMISSION = 40.0  # deg; the thesis's rule
_STEEL_MODULUS = 193_000 / (1 - 0.285**2)  # MPa; 301 stainless, bent as a wide plate
_STEEL_STRESS = 350.0  # MPa; stands about a million passes
_TEXTILE_RATIO = 25.0  # no rule is published for textile belts; this is that of 7x19 wire rope
_THICKEST_STEEL = 0.3  # mm; a thicker band of no stated material is taken to be textile


def material_of(design: Design) -> str:
    thin = design.band.thickness <= _THICKEST_STEEL
    return design.band.material or ("steel" if thin else "textile")


def cautions(mechanism: Mechanism) -> list[Finding]:
    unused = [
        Finding("unused-key", f"{key} means nothing to {mechanism.structure.code}", "Remove it")
        for key in unused_keys(mechanism.design)
    ]
    return [*_transmission(mechanism), *_bending(mechanism), *unused]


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
    if material_of(mechanism.design) == "steel":
        thickest = diameter * _STEEL_STRESS / _STEEL_MODULUS
        effect = (
            f"a steel band is stressed to {_STEEL_MODULUS * thickness / diameter:.0f} MPa, "
            f"and stands about {_STEEL_STRESS:g} MPa for a million passes"
        )
    else:
        thickest = diameter / _TEXTILE_RATIO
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
