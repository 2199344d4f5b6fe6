"""The layouts among which one structure may be searched."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from mechcad.design.jet import Array
from mechcad.design.model import Design, open_keys, structure_of, structures_of
from mechcad.design.motion import Motion
from mechcad.design.structures import LINKS, STRUCTURES, Structure

Bounds = dict[str, tuple[float, float]]
_TURNING_SIZE, _LEAST_SIZE = 300.0, 200.0  # mm; a rig for a bench, where nothing says otherwise


@dataclass(frozen=True)
class Space:
    """``motion`` is that of one layout in it, from which every other differs by shift and scale."""

    motion: Motion
    bounds: Bounds
    size: float  # a length typical of the design
    settled: dict[str, float]  # open values that change no shape, and so were not searched

    @property
    def structure(self) -> Structure:
        return self.motion.structure

    def is_angle(self, key: str) -> bool:
        links = (link for link in LINKS if key.startswith(link))
        return key == "slide_angle" or any(map(self.structure.turns, links))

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


def idle_keys(structure: Structure) -> set[str]:
    """The wheel's start only moves its frame. So do both starts where both links slide."""
    links = [structure.wheel] if any(map(structure.turns, LINKS)) else LINKS
    return {f"{link}_start" for link in links}


def space_of(design: Design, code: str) -> Space:
    """With the design's own bounds, and with bounds in scale for the values that it leaves out."""
    # What only the other structures of a list need does not belong in the result.
    others = {key for structure in structures_of(design) for key in structure.dimensions}
    dropped = {f"layout.{key}": None for key in others - set(STRUCTURES[code].dimensions)}
    design = design.replace({"structure": code, **dropped})
    structure, layout = structure_of(design), design.layout
    given = {key: getattr(layout, key) for key in open_keys(design, STRUCTURES[code])}
    idle = idle_keys(structure)
    settled = {k: float(np.clip(0, *(given.pop(k) or (0, 0)))) for k in list(given) if k in idle}
    # Any layout serves to read the target; a travel is taken at its longest.
    nominal = {f"layout.{k}": max(v, key=abs) if v else 1.0 for k, v in given.items()}
    motion = Motion(design.replace(nominal | {f"layout.{k}": v for k, v in settled.items()}))

    positions = motion.positions(np.linspace(0, 1, 33))
    strokes = [float(np.ptp(positions[link])) for link in LINKS if not structure.turns(link)]
    size = max(_LEAST_SIZE, 3 * max(strokes)) if strokes else _TURNING_SIZE
    size = layout.size or max(size, 100 * design.band.thickness, 20 * (design.wheel.bore or 0))
    defaults = {
        "distance": (-size, size),
        "arm": (0.05 * size, 0.6 * size),
        "offset": (-0.7 * size, 0.7 * size),
        "slide_angle": (0.0, 360.0),
    }
    for link in LINKS:
        defaults[f"{link}_start"] = (
            (0.0, 360.0) if structure.turns(link) else (-1.3 * size, 1.3 * size)
        )
    if given.get(f"{structure.mate}_start", 1) is None:
        defaults["distance"] = 0.15 * size, size  # the other half is the same rigs upside down
    return Space(motion, {key: given[key] or defaults[key] for key in given}, size, settled)
