"""The layouts among which one structure may be searched."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from mechcad.band.frames import SENSES
from mechcad.band.mechanism import Mechanism
from mechcad.band.solving import frames_of
from mechcad.design.jet import Array
from mechcad.design.model import (
    Design,
    dimension,
    open_keys,
    structure_of,
    structures_of,
    thickness_of,
)
from mechcad.design.motion import Motion
from mechcad.design.opposed import second_design
from mechcad.design.structures import LINKS, Structure

Bounds = dict[str, tuple[float, float]]
LENGTHS = {"arm", "coupler"}  # the keys that cannot be negative
_TURNING_SIZE, _LEAST_SIZE = 300.0, 200.0  # mm; a rig for a bench, where nothing says otherwise


@dataclass(frozen=True)
class Space:
    """``motion`` is that of one layout in it, from which every other differs by shift and scale."""

    motion: Motion
    bounds: Bounds
    size: float  # a length typical of the design
    settled: dict[str, float]  # open values that change no shape, and so were not searched
    pull: int = 0  # the way in which the band must drive the wheel's link, if that matters

    @property
    def structure(self) -> Structure:
        return self.motion.structure

    def is_angle(self, key: str) -> bool:
        structure, name = self.structure, key.removesuffix("_start")
        if name != key and name in ("wheel", "coupler"):
            return structure.is_angle(name)
        return key == "slide_angle" or any(
            map(structure.turns, (k for k in LINKS if key.startswith(k)))
        )

    @property
    def shaping(self) -> dict[str, float]:
        """The dimensions and starts that shape the wheel, as the space's own design has them."""
        values = {key: dimension(self.motion.design, key) for key in self.structure.dimensions}
        values |= {f"{link}_start": self.motion.scales[link].shown_start for link in LINKS}
        idle = idle_keys(self.motion.design, self.structure)
        return {key: value for key, value in values.items() if key not in idle}

    def design(self, values: Mapping[str, float]) -> Design:
        return self.motion.design.replace({f"layout.{k}": value for k, value in values.items()})

    def rounded(self, point: Array, finer: int) -> dict[str, float]:
        """To whole degrees and millimetres, or to so many decimals more, within the bounds."""
        values = {}
        for (key, (low, high)), value in zip(self.bounds.items(), point.tolist(), strict=True):
            digits = finer + (not self.is_angle(key) and self.size < 100)
            options = (
                round(value + k * 10.0**-d, d) for d in range(digits, 7) for k in (0, -0.5, 0.5)
            )
            values[key] = next((v for v in options if low <= v <= high), value) + 0.0
        return values


def idle_keys(design: Design, structure: Structure) -> set[str]:
    """Those that only move a frame, and so change no shape: the wheel's start, for one."""
    if structure.family == "rolling":
        key = {
            structure.target_of: "output_start",
            structure.follower: f"{structure.follower}_start",
        }
        if structure.pivoted:
            return {key["wheel"]}
        return {key["coupler"], key["wheel"] if structure.code == "RTTI" else "offset"}
    plain = structure.turns(structure.mate) and not (
        design.drum.profile or design.drum.eccentricity
    )
    both = not any(map(structure.turns, LINKS)) or structure.family == "payout"
    both |= structure.family == "drum" and plain
    return {f"{link}_start" for link in (LINKS if both else [structure.wheel])}


def spaces_of(design: Design) -> list[Space]:
    """One for each structure, and for each place and wrap of a drum, that the design allows."""
    structures = structures_of(design)
    others = {key for structure in structures for key in structure.dimensions}
    spaces = []
    for structure in structures:
        # What only the other structures of a list need does not belong in the result.
        changes: dict[str, object] = {
            f"layout.{key}": None for key in others - set(structure.dimensions)
        }
        changes["structure"] = structure.code
        options: list[dict[str, object]] = [{}]
        if structure.family == "drum":
            wraps = [design.drum.wrap] if design.drum.wrap else list(SENSES)
            options = [{"drum.on": structure.drum_on, "drum.wrap": wrap} for wrap in wraps]
        elif any(other.family == "drum" for other in structures):
            changes["drum"] = {}
        spaces += [_space(design.replace(changes | option)) for option in options]
    return spaces


def opposed_spaces(first: Mechanism) -> list[Space]:
    """Those of the second band, which must pull against the first."""
    design, structure = first.design, first.structure
    second, size = second_design(design), spaces_of(design)[0].size
    start, changes = f"{structure.mate}_start", dict[str, object]()
    if getattr(second.layout, start) is None:
        own = first.motion.scales[structure.mate].shown_start
        reach = 180 if structure.turns(structure.mate) else max(1.3 * size, 2.5 * abs(own))
        changes[f"layout.{start}"] = (
            own if start in idle_keys(design, structure) else (own - reach, own + reach)
        )
    if "arm" in structure.dimensions and second.layout.arm is None:
        changes["layout.arm"] = tuple(share * dimension(design, "arm") for share in (0.6, 1.4))
    return [replace(space, pull=-first.pull) for space in spaces_of(second.replace(changes))]


def _space(design: Design) -> Space:
    """With the design's own bounds, and with bounds in scale for the values that it leaves out."""
    structure, layout = structure_of(design), design.layout
    given = {key: getattr(layout, key) for key in open_keys(design, structure)}
    idle = idle_keys(design, structure)
    settled = {k: float(np.clip(0, *(given.pop(k) or (0, 0)))) for k in list(given) if k in idle}
    # Any layout serves to read the target; a travel is taken at its longest.
    nominal = {f"layout.{k}": max(v, key=abs) if v else 1.0 for k, v in given.items()}
    motion = Motion(design.replace(nominal | {f"layout.{k}": v for k, v in settled.items()}))

    positions = motion.positions(np.linspace(0, 1, 33))
    strokes = [
        float(np.ptp(np.nan_to_num(positions[link]))) for link in LINKS if not structure.turns(link)
    ]
    size = max(_LEAST_SIZE, 3 * max(strokes)) if strokes else _TURNING_SIZE
    if barrel := frames_of(motion).barrel if structure.family in ("drum", "payout") else None:
        size = max(size, 6 * barrel.mean_radius)
    size = layout.size or max(size, 100 * thickness_of(design), 20 * (design.wheel.bore or 0))
    defaults = {
        "distance": (-size, size),
        "arm": ((0.15 if structure.family == "rolling" else 0.05) * size, 0.6 * size),
        "coupler": (0.15 * size, 0.8 * size),
        "offset": (-0.7 * size, 0.7 * size),
        "slide_angle": (0.0, 360.0),
    }
    for link in LINKS:
        defaults[f"{link}_start"] = (
            (0.0, 360.0) if structure.turns(link) else (-1.3 * size, 1.3 * size)
        )
    for name in ("wheel", "coupler"):
        defaults[f"{name}_start"] = (
            (-180.0, 180.0) if structure.is_angle(name) else (-0.7 * size, 0.7 * size)
        )
    if given.get(f"{structure.mate}_start", 1) is None or structure.family == "payout":
        defaults["distance"] = 0.15 * size, size  # the other half is the same rigs upside down
    return Space(motion, {key: given[key] or defaults[key] for key in given}, size, settled)
