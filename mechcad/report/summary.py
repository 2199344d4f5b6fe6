"""The key figures of a design, as ``summary.json`` holds them."""

import cmath
import math
from dataclasses import asdict
from typing import Any

import numpy as np

from mechcad.band.cautions import cautions, material_of
from mechcad.band.findings import Refusal
from mechcad.band.mechanism import Mechanism
from mechcad.design.model import Design, accuracy_of
from mechcad.design.structures import LINKS
from mechcad.parts.wheel import Wheel


def completed(mechanism: Mechanism, wheel: Wheel) -> Design:
    """The design with every default filled in."""
    design, sizes = mechanism.design, wheel.sizes
    changes: dict[str, object] = {
        "target.range": mechanism.motion.law.range,
        "target.accuracy": accuracy_of(design),
        "band.width": sizes.width,
        "band.material": material_of(design),
        "wheel.thickness": sizes.thickness,
        "clamp.screw": wheel.seat.screw.name,
        "clamp.screws": wheel.seat.count,
    }
    for link in LINKS:
        changes[f"layout.{link}_start"] = mechanism.motion.scales[link].shown_start
    if sizes.mounting:
        changes["wheel.mounting_screw"] = sizes.mounting.name
    else:
        changes |= {"wheel.bore": sizes.bore, "wheel.fixing": "key" if sizes.key else "set-screw"}
    return design.replace(changes)


def summarize(mechanism: Mechanism, wheel: Wheel) -> dict[str, Any]:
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
        "findings": [asdict(finding) for finding in cautions(mechanism)],
    }


def summarize_refusal(design: Design, refusal: Refusal) -> dict[str, Any]:
    return {
        "status": "refused",
        "name": design.name,
        "structure": design.structure,
        "findings": [asdict(cause) for cause in refusal.causes],
        "working": refusal.working,
    }


def _wheel(mechanism: Mechanism, wheel: Wheel) -> dict[str, Any]:
    plate, link = wheel.plate, mechanism.structure.wheel
    left, bottom, right, top = wheel.shape.bounds
    start = float(mechanism.band.positions[link][0])
    index = plate.holes[-1].center * cmath.rect(1, start)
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


def _pair(point: complex) -> list[float]:
    return [round(float(part), 6) + 0.0 for part in (point.real, point.imag)]


def _degrees(direction: complex) -> float:
    return round(math.degrees(cmath.phase(direction)), 6) % 360
