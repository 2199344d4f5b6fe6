"""The key figures of a design, as ``summary.json`` holds them."""

import cmath
import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from mechcad.band.cautions import cautions, material_of
from mechcad.band.findings import Refusal
from mechcad.band.mechanism import Mechanism
from mechcad.band.wrapping import Measurement
from mechcad.design.model import Design, accuracy_of
from mechcad.design.structures import LINKS
from mechcad.parts.allowances import Allowances
from mechcad.parts.rig.layout import Rig
from mechcad.parts.rig.sizes import CLEARANCE
from mechcad.parts.wheel import Wheel

_PROFILE_TOLERANCE = 0.02  # mm; what a good milling machine holds


def profile_tolerance(mechanism: Mechanism) -> tuple[float, float]:
    """The drawing's tolerance, and the output error if the whole profile lies that far off."""
    tolerance = mechanism.design.wheel.tolerance or _PROFILE_TOLERANCE
    error = tolerance * (mechanism.wrapped / abs(mechanism.laid.levers["output"])).max()
    return tolerance, float(error * mechanism.motion.scales["output"].shown)


def summarize(
    mechanism: Mechanism, wheel: Wheel, rig: Rig | None, errors: Mapping[str, Measurement]
) -> dict[str, Any]:
    design, structure, band = mechanism.design, mechanism.structure, mechanism.band
    links: dict[str, Any] = {}
    for link in LINKS:
        start, end = (band.positions[link][[0, -1]] * mechanism.motion.scales[link].shown).tolist()
        links[link] = {
            "unit": structure.unit(link),
            "start": round(start, 9),
            "end": round(end, 9),
            "least_transmission_angle": math.degrees(band.transmission[link].min()),
        }
    return {
        "status": "ok",
        "name": design.name,
        "structure": structure.code,
        "range": list(mechanism.motion.law.range),
        "accuracy": accuracy_of(design),
        "fit_deviation": mechanism.motion.law.deviation,
        **links,
        "band": {
            "tie": list(mechanism.tie),
            "sense": mechanism.sense,
            "length": mechanism.length,
            "wrap": mechanism.wrap,
            "thickness": design.band.thickness,
            "width": wheel.sizes.width,
            "material": material_of(design),
            "least_radius": float(abs(band.radius).min()),
            "least_free_length": float(band.free_length.min()),
        },
        "wheel": _wheel(mechanism, wheel),
        "rig": _rig(rig) if rig else None,
        "allowances": asdict(Allowances.of(design)),
        "errors": {k: {"error": m.error, "limit": m.limit, "x": m.x} for k, m in errors.items()},
        "findings": [asdict(finding) for finding in cautions(mechanism)],
    }


def summarize_refusal(design: Design, refusal: Refusal) -> dict[str, Any]:
    return {
        "status": "refused",
        "name": design.name,
        "structure": design.structure,
        "findings": [asdict(cause) for cause in refusal.causes],
        "working": refusal.working,
        "nearby": refusal.nearby,
    }


def _wheel(mechanism: Mechanism, wheel: Wheel) -> dict[str, Any]:
    plate, link = wheel.plate, mechanism.structure.wheel
    left, bottom, right, top = wheel.shape.bounds
    start = float(mechanism.band.positions[link][0])
    index = plate.holes_for("index")[0].center * cmath.rect(1, start)
    return {
        "link": link,
        "size": np.round([right - left, top - bottom, plate.thickness], 2).tolist(),
        "index_direction": _degrees(index) if wheel.sizes.bore else None,
        "holes": [
            {"purpose": hole.purpose, "center": _pair(hole.center), "diameter": hole.diameter}
            for hole in plate.holes
        ],
        "edge_holes": [
            {
                "purpose": hole.purpose,
                "mouth": _pair(hole.mouth),
                "direction": _degrees(hole.direction),
                "thread": hole.screw.name,
                "depth": round(hole.depth, 3),
            }
            for hole in plate.drillings
        ],
    }


def _rig(rig: Rig) -> dict[str, Any]:
    site, parts = rig.site, rig.parts
    return {
        "made_parts": sum(bool(part.group) for part in parts),
        "bought_parts": sum(not part.group for part in parts),
        "band_cut_length": rig.cut_length,
        "band_height": rig.band_height,
        "band_tension": list(site.pull.tension),
        "tensioner": site.sizes.tensioner,
        "adjustment": site.sizes.adjustment,
        "adjustment_per_turn": site.wheel.seat.screw.pitch,
        "indexed": list(rig.indexed),
        "least_clearance": CLEARANCE,
        "poses_swept": len(site.travel.band.t),
    }


def _pair(point: complex) -> list[float]:
    return [round(float(part), 6) + 0.0 for part in (point.real, point.imag)]


def _degrees(direction: complex) -> float:
    return round(math.degrees(cmath.phase(direction)), 6) % 360
