"""The design with every default filled in."""

from dataclasses import asdict

from mechcad.analysis.tolerances import tolerances_of
from mechcad.band.materials import material_of
from mechcad.band.mechanism import Mechanism
from mechcad.band.solving import tail_of
from mechcad.design.model import Design, accuracy_of
from mechcad.design.rules import unused_keys
from mechcad.design.structures import LINKS
from mechcad.parts.allowances import Allowances
from mechcad.parts.rig.layout import Rig
from mechcad.parts.sizes import Sizes
from mechcad.parts.standard import Key
from mechcad.parts.wheel import Wheel
from mechcad.report.summary import tail_angle


def completed(mechanism: Mechanism, wheel: Wheel, rig: Rig | None) -> Design:
    design, sizes = mechanism.design, wheel.sizes
    changes: dict[str, object] = {
        "target.range": mechanism.motion.law.range,
        "target.accuracy": accuracy_of(design),
        "band.width": sizes.width,
        "band.material": material_of(design).name,
        "wheel.thickness": sizes.thickness,
        **{f"tolerances.{fault}": size for fault, size in tolerances_of(design).items()},
        "clamp.screw": wheel.seat.screw.name,
        "clamp.screws": wheel.seat.count,
        "fork.pin": sizes.pin,
        "allowances": asdict(Allowances.of(design)),
    }
    for link in LINKS[: 1 if design.spring else 2]:
        changes[f"layout.{link}_start"] = mechanism.motion.scales[link].shown_start
    changes |= _hub("wheel", sizes)
    if mechanism.groove:
        changes["wheel.pitch"] = (
            mechanism.groove.pitch if not mechanism.opposed else design.wheel.pitch
        )
    if wheel.drum:
        changes |= {"drum.crossed": mechanism.crossed, **_hub("drum", wheel.drum.sizes)}
        if mechanism.opposed:
            changes["opposed.crossed"] = mechanism.opposed.crossed
    if mechanism.structure.family == "payout":
        changes["idler"] = {
            "radius": design.idler.radius or 0.0,
            "wrap": "ccw" if mechanism.barrel_turn > 0 else "cw",
            "tail": tail_of(design),
            "tail_angle": tail_angle(mechanism),
        }
    filled = design.replace(changes | (_rig_values(rig) if rig else {}))
    return filled.replace(dict.fromkeys(set(unused_keys(filled)) - set(unused_keys(design))))


def _hub(table: str, sizes: Sizes) -> dict[str, object]:
    if sizes.mounting:
        return {f"{table}.mounting_hole": sizes.mounting}
    return {f"{table}.bore": sizes.bore, f"{table}.fixing": _fixing(sizes.key)}


def _rig_values(rig: Rig) -> dict[str, object]:
    sizes, structure = rig.site.sizes, rig.site.mechanism.structure
    changes: dict[str, object] = {
        "guides": {"thickness": sizes.guide, "flange": sizes.flange},
        "fork.adjustment": sizes.adjustment,
        "frame": {"thickness": sizes.frame, "mounting_screw": sizes.mounting_screw.name},
        "tensioner": {"kind": sizes.tensioner, "tension": sizes.tension},
        "stops": {"link": sizes.stop_link, "pin": sizes.stop_pin},
    }
    if shaft := sizes.shafts.get(structure.wheel):
        changes["wheel.bearing"] = shaft.bearing.name
    if (shaft := sizes.shafts.get(structure.mate)) and structure.family == "drum":
        changes["drum.bearing"] = shaft.bearing.name
    elif shaft:
        changes["crank"] = {
            "shape": sizes.crank_shape,
            "bore": shaft.bore,
            "fixing": _fixing(shaft.key),
            "bearing": shaft.bearing.name,
            "thickness": sizes.crank,
        }
    if sizes.shafts:
        changes["sensor"] = {"stub": sizes.stub, "screw": sizes.sensor_screw.name}
    if len(sizes.shafts) < len(LINKS):
        changes["carriage"] = {"rail": sizes.rail.name, "thickness": sizes.carriage}
    return changes


def _fixing(key: Key | None) -> str:
    return "key" if key else "set-screw"
