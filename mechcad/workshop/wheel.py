"""Write the files of a band's wheel and drum, read them back, and measure what they would do."""

from collections.abc import Collection, Sequence
from pathlib import Path

import numpy as np

from exporters import ExportError
from mechcad.band import strings
from mechcad.band.findings import Finding, Refusal
from mechcad.band.mechanism import Mechanism
from mechcad.band.wrapping import Fitting, Measurement, rolled, taut_outputs
from mechcad.design.model import accuracy_of, thickness_of
from mechcad.design.torque import force
from mechcad.geometry.outline import FitError
from mechcad.parts.wheel import Wheel
from mechcad.workshop.forms import FIRST_SHARE, STL_ALLOWANCE, Forms, Surface

MEASURED = ("dxf", "step", "stl")  # the formats in which a band is wrapped round what was read
_REFINEMENTS = 4
_POSITIONS = 1501


def bodies_of(mechanism: Mechanism, wheel: Wheel, suffix: str) -> list[Forms]:
    """One band's wheel and its drum. The drum is held closer, which leaves the wheel more room."""
    bodies = [Forms(mechanism, wheel.plate, f"wheel{suffix}", mechanism.wrapped)]
    if wheel.drum:
        wrapped = abs(mechanism.normals - mechanism.far_normal)
        bodies.append(Forms(mechanism, wheel.drum.plate, f"drum{suffix}", 3 * wrapped + 2))
    return bodies


class WheelWriter:
    """Makes each form finer and finer, until it measures within its bound.

    A wheel and its drum are measured together. The parts' names end in ``suffix``.
    """

    def __init__(self, mechanism: Mechanism, wheel: Wheel, suffix: str = "") -> None:
        self.mechanism, self.bodies = mechanism, bodies_of(mechanism, wheel, suffix)
        self.t = np.union1d(mechanism.band.t, np.linspace(0, 1, _POSITIONS))
        self.positions = mechanism.motion.positions(self.t)

    def write(
        self, folder: Path, formats: Sequence[str], names: Collection[str]
    ) -> dict[str, Measurement]:
        """Of the bodies that are named. A helical wheel has no cutting file."""
        results = {}
        for kind in (kind for kind in MEASURED if kind in formats):
            folders = [
                folder if body.name in names and not (body.fusee and kind == "dxf") else None
                for body in self.bodies
            ]
            if any(folders):
                results[kind] = self._refined(kind, folders)
        return results

    def outline(self) -> Measurement:
        """Measure the cutting file's outline without writing it."""
        return self._refined("outline", [None] * len(self.bodies))

    def _refined(self, kind: str, folders: Sequence[Path | None]) -> Measurement:
        x, mechanism = None, self.mechanism
        limit = accuracy_of(mechanism.design) * (STL_ALLOWANCE if kind == "stl" else 1.0)
        pairs = list(zip(self.bodies, folders, strict=True))
        for refinement in range(_REFINEMENTS):
            share = FIRST_SHARE / 3**refinement
            try:
                result = self._measure([body.read(kind, at, share) for body, at in pairs], limit)
            except (ExportError, FitError, strings.WrapError) as error:
                fault = str(error)
                continue
            if result.error <= limit:
                return result
            x, unit = result.x, mechanism.structure.unit("output")
            fault = (
                f"it measures {result.error:.3g} {unit} off at x = {mechanism.motion.show(x)}, "
                f"and {limit:g} is allowed"
            )
        name = " with ".join(f"{body.name}.{kind}" for body, at in pairs if at) or kind
        remedy = "Allow more in target.accuracy, or keep target.range further from a dead centre"
        raise Refusal([Finding("accuracy", f"{name} fails its check: {fault}", remedy, x)])

    def _measure(self, surfaces: Sequence[Surface], limit: float) -> Measurement:
        mechanism, design, motion = self.mechanism, self.mechanism.design, self.mechanism.motion
        band, torques = self._fitting(*surfaces), None
        inputs, wanted = self.positions["input"], self.positions["output"]
        if follower := mechanism.frames.follower:
            led = int(mechanism.structure.target_of == "wheel")
            guess = np.array([wanted, follower(self.t)][:: 1 - 2 * led])
            real = rolled(design, band, inputs, guess)[led]
        else:
            real, levers = taut_outputs(design, band, inputs, wanted)
            if motion.balance:
                law = motion.law.true(motion.x(self.t))
                torques = np.sign(law) * force(design, real) * levers / 1e3 - law
        errors = (real - wanted) * motion.scales["output"].shown
        return Measurement(surfaces[0].points, motion.x(self.t), errors, limit, torques)

    def _fitting(self, wheel: Surface, drum: Surface | None = None) -> Fitting:
        mechanism, half = self.mechanism, thickness_of(self.mechanism.design) / 2
        tie, far_tie, frames = complex(*mechanism.tie), mechanism.far_tie, mechanism.frames
        if wheel.heights is None:
            near = strings.round_outline(wheel.points, tie, mechanism.turn, half)
        else:
            lift = half + wheel.sunk
            near = strings.along_groove(wheel.points, wheel.heights, tie, mechanism.turn, lift)
        far, tail, turn = None, 0.0, mechanism.barrel_turn
        if drum and far_tie is not None:
            far = strings.round_outline(drum.points, far_tie, turn, half)
        elif frames.barrel and far_tie is not None:
            far = strings.round_point(0j, frames.barrel.mean_radius, far_tie - frames.pin, turn)
            slide = frames.joints["output"]
            tail = ((far_tie - slide.origin) / (slide.axis or 1)).real
        level = mechanism.groove.level if mechanism.groove else 0.0
        return Fitting(near, mechanism.length, far, level, tail)
