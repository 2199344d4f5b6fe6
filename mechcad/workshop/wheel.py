"""Write the wheel's files, read each one back, and measure what it would really do."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import shapely

from exporters import ExportError
from mechcad.band.findings import Finding, Refusal
from mechcad.band.mechanism import Mechanism
from mechcad.band.wrapping import Measurement, Tie, WrapError, output_errors
from mechcad.design.jet import Array
from mechcad.design.model import accuracy_of
from mechcad.geometry.arcs import fit_arcs, with_slack
from mechcad.geometry.outline import Arc, FitError, Samples, flatten, xy
from mechcad.parts.allowances import Allowances
from mechcad.parts.wheel import Wheel
from mechcad.workshop.files import MESH_DEFLECTION, cut, outline_of

if TYPE_CHECKING:
    import cadquery as cq

_STL_ALLOWANCE = 5.0  # times the accuracy
_FIRST_SHARE = 0.85  # of the allowed error, for the first fit; the rest is for reading it back
_REFINEMENTS = 4
_POSITIONS = 1501


def wheel_solid(mechanism: Mechanism, wheel: Wheel, share: float = _FIRST_SHARE) -> "cq.Solid":
    from mechcad.parts.solids import solid_of

    # A few more knots cost nothing, so the solid is held well inside the accuracy.
    return solid_of(wheel.plate, share * _depth(mechanism) / 4)


def _depth(mechanism: Mechanism) -> float:
    """How far the whole surface may lie off: 1 mm costs 1 mm of band for each radian of wrap."""
    return float((mechanism.slack(mechanism.laid) / (1 + mechanism.wrapped)).min())


class WheelWriter:
    """Makes each form of the wheel finer and finer, until it measures within its bound.

    An attempt writes a file and returns the outline read from it, with any allowance taken off.
    """

    def __init__(self, mechanism: Mechanism, wheel: Wheel) -> None:
        self.mechanism, self.wheel = mechanism, wheel
        self.allowances = Allowances.of(mechanism.design)
        # A smoothed table is itself a little off the true function, so leave it some room.
        # A callable is rebuilt from a table of its values, and must then give the same arcs.
        self._exactness = 0.35 if mechanism.motion.law.rows else 1.0
        self.t = np.union1d(mechanism.band.t, np.linspace(0, 1, _POSITIONS))
        self.positions = mechanism.motion.positions(self.t)
        self.depth = _depth(mechanism)
        self.deflection = self.depth / 30

    def write(self, folder: Path, formats: Sequence[str]) -> dict[str, Measurement]:
        attempts = {"dxf": self._dxf, "step": self._step, "stl": self._stl}
        return {
            kind: self._refined(
                f"wheel.{kind}",
                partial(attempt, folder / f"wheel.{kind}"),
                _STL_ALLOWANCE if kind == "stl" else 1.0,
            )
            for kind, attempt in attempts.items()
            if kind in formats
        }

    def outline(self) -> Measurement:
        """Measure the cutting file's outline without writing it."""
        return self._refined("outline", lambda s: flatten(self._arcs(s), self.deflection)[:-1], 1.0)

    def _dxf(self, path: Path, share: float) -> Array:
        plate = replace(self.wheel.plate, edges=tuple(self._arcs(share)), profile=None)
        read = cut(path, self.allowances.to_cut("wheel", plate), self.deflection)
        return _moved_in(read, self.allowances.kerf / 2)

    def _step(self, path: Path, share: float) -> Array:
        from exporters import step

        solid = wheel_solid(self.mechanism, self.wheel, share)
        step.write_solid(path, solid, f"{self.mechanism.design.name} wheel")
        return outline_of(step.prism_outline(step.read_solid(path), self.deflection))

    def _stl(self, path: Path, share: float) -> Array:
        from exporters import mesh
        from mechcad.parts.solids import solid_of

        deflection = share * min(2 * _STL_ALLOWANCE * self.depth, MESH_DEFLECTION)
        plate, printer = self.wheel.plate, self.allowances.printer

        def slack(samples: Samples) -> Array:
            # The band is measured from the tie, so the outline is held closest there.
            away = abs(samples.points - plate.edges[-1].end) / plate.edges[-1].length
            return np.asarray(deflection / 8 * np.clip(away, 0.01, 1))

        # The kernel meshes arcs with a tenth of the triangles that it spends on a spline.
        edges = (*fit_arcs(with_slack(plate.working_curve, slack)), *plate.edges[1:-1])
        shape = self.allowances.to_print("wheel", replace(plate, edges=edges, profile=None))
        mesh.write_stl(path, mesh.tessellate(solid_of(shape), deflection))
        read = outline_of(mesh.middle_section(mesh.read_stl(path)))
        if not printer:
            return read
        finished = shapely.Polygon(xy(read)).buffer(printer, quad_segs=64)
        return np.asarray(shapely.get_coordinates(finished.exterior)[:-1] @ np.array([1, 1j]))

    def _measure(self, outline: Array, allowance: float) -> Measurement:
        mechanism = self.mechanism
        tie = Tie(complex(*mechanism.tie), mechanism.turn, mechanism.length)
        wanted = self.positions["input"], self.positions["output"]
        errors = output_errors(mechanism.design, outline, tie, *wanted)
        shown, limit = (
            mechanism.motion.scales["output"].shown,
            allowance * accuracy_of(mechanism.design),
        )
        return Measurement(outline, mechanism.motion.x(self.t), errors * shown, limit)

    def _refined(
        self, name: str, attempt: Callable[[float], Array], allowance: float
    ) -> Measurement:
        x = None
        for refinement in range(_REFINEMENTS):
            try:
                result = self._measure(attempt(_FIRST_SHARE / 3**refinement), allowance)
            except (ExportError, FitError, WrapError) as error:
                fault = str(error)
                continue
            if result.error <= result.limit:
                return result
            x, unit, motion = (
                result.x,
                self.mechanism.structure.unit("output"),
                self.mechanism.motion,
            )
            fault = (
                f"it measures {result.error:.3g} {unit} off at x = {motion.show(x)}, "
                f"and {result.limit:g} is allowed"
            )
        remedy = "Allow more in target.accuracy, or keep target.range further from a dead centre"
        raise Refusal([Finding("accuracy", f"{name} fails its check: {fault}", remedy, x)])

    def _arcs(self, share: float) -> list[Arc]:
        return self.wheel.plate.as_arcs(lambda samples: share * self._exactness * samples.slack)


def _moved_in(ring: Array, distance: float) -> Array:
    """A smooth ring of close points, moved inward along its normals."""
    if not distance:
        return ring
    sides = np.roll(ring, -1) - ring
    tangents = sides / abs(sides) ** 2 + np.roll(sides / abs(sides) ** 2, 1)
    inward = 1j if shapely.LinearRing(xy(ring)).is_ccw else -1j
    return np.asarray(ring + distance * inward * tangents / abs(tangents))
