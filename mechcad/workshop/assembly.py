"""The posed rig, as STEP and GLB. Importing this module imports CadQuery."""

from collections import Counter
from pathlib import Path

from exporters import mesh, step
from exporters.scene import Color, Component
from mechcad.parts.part import ALUMINIUM, BRASS, Part
from mechcad.parts.prisms import Place
from mechcad.parts.rig.layout import Rig
from mechcad.parts.rig.site import SECOND
from mechcad.parts.solids import location, solid_of

_LOOK_DEFLECTION = 0.05  # mm
_COLORS: dict[str, Color] = {
    "wheel": (0.16, 0.42, 0.75),
    "guide-front": (0.70, 0.85, 0.95, 0.35),
    "guide-back": (0.62, 0.74, 0.84),
    "drum": (0.22, 0.58, 0.36),
    "band": (0.87, 0.28, 0.06),
    "cable": (0.87, 0.28, 0.06),
    "coupler": (0.85, 0.62, 0.20),
    "crank": (0.22, 0.58, 0.36),
    "carriage": (0.22, 0.58, 0.36),
    "frame": (0.78, 0.79, 0.80),
    "stops": (0.75, 0.15, 0.15),
    "tensioner": (0.55, 0.40, 0.70),
    "spring steel": (0.55, 0.40, 0.70),
    "polyester": (0.92, 0.80, 0.20),
    ALUMINIUM: (0.70, 0.72, 0.74),
    BRASS: (0.80, 0.63, 0.25),
}


def components(rig: Rig) -> list[Component]:
    """Every item in its place. Where a part occurs more than once, its items are numbered."""
    totals, seen = Counter(item.part.name for item in rig.items), Counter[str]()
    placed, pose = [], rig.site.travel.shown
    for item in rig.items:
        name = item.part.name
        seen[name] += 1
        link = Place(complex(item.mover.origin[pose]), 0.0, complex(item.mover.turn[pose]))
        instance = f"{name}-{seen[name]}" if totals[name] > 1 else name
        where = location(link) * location(item.place)
        placed.append(
            Component(instance, name, solid_of(item.shape_at(pose)), where, _color(item.part))
        )
    return placed


def write_assembly(folder: Path, rig: Rig, formats: list[str]) -> None:
    placed = components(rig)
    if "step" in formats:
        step.write_assembly(folder / "assembly.step", placed, rig.site.mechanism.design.name)
    if "glb" in formats:
        mesh.write_glb(folder / "assembly.glb", placed, _LOOK_DEFLECTION)


def _color(part: Part) -> Color:
    if part.name.startswith("stop-pin"):
        return _COLORS["stops"]
    group = part.group if part.group != "frame" else None
    steel = (0.55, 0.57, 0.60) if part.group else (0.25, 0.26, 0.28)
    name = part.name.removesuffix(SECOND).removeprefix("drum-")
    keys = (name, BRASS * (part.material == BRASS), group, part.material)
    return next((_COLORS[key] for key in keys if key in _COLORS), steel)
