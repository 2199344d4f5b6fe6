"""Write the wheel's files, read each one back, and measure what it would really do."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import shapely

from exporters import ExportError
from mechcad.band.findings import Finding, Refusal
from mechcad.band.mechanism import Mechanism
from mechcad.band.wrapping import Tie, WrapError, output_errors
from mechcad.design.errors import InputError
from mechcad.design.jet import Array
from mechcad.design.model import accuracy_of
from mechcad.geometry.arcs import fit_arcs
from mechcad.geometry.outline import Arc, Curve, FitError, Samples, flatten, merged, xy
from mechcad.parts.wheel import Wheel

_STL_ALLOWANCE = 5.0  # times the accuracy
_COARSEST_MESH = 0.01  # mm; beyond this, facets show on the part whatever the accuracy
_FIRST_SHARE = 0.85  # of the allowed error, for the first fit; the rest is for reading it back
_REFINEMENTS = 4
_POSITIONS = 1501


@dataclass(frozen=True)
class Measurement:
    """The worst output error of one outline, and its limit, in degrees or millimetres."""

    error: float
    limit: float
    x: float


def require_cadquery() -> None:
    try:
        import cadquery  # noqa: F401
    except (ImportError, OSError) as error:
        raise InputError(
            f"solids need CadQuery, which failed to load: {error}\n"
            "On Linux it needs libGL and libX11 even without a screen (on Debian, "
            "apt install libgl1 libx11-6). --formats dxf works without it."
        ) from None


class WheelWriter:
    """Each method makes one form of the wheel, finer and finer until it measures within bounds."""

    def __init__(self, mechanism: Mechanism, wheel: Wheel) -> None:
        self.mechanism, self.wheel = mechanism, wheel
        self.t = np.union1d(mechanism.band.t, np.linspace(0, 1, _POSITIONS))
        self.positions = mechanism.motion.positions(self.t)
        # A surface that lies low by 1 mm shortens the band by 1 mm for each radian of wrap.
        wrapped = abs(mechanism.headings - mechanism.headings[0])
        self.depth = float((mechanism.slack(mechanism.laid) / (1 + wrapped)).min())
        self.deflection = self.depth / 30

    def outline(self) -> Measurement:
        """Measure the cutting file's outline without writing it."""
        return self._refined(
            "outline", lambda share: [flatten(self._arcs(share), self.deflection)[:-1]]
        )

    def dxf(self, path: Path) -> Measurement:
        from exporters import dxf

        def attempt(share: float) -> list[Array]:
            holes = self.wheel.plate.holes
            loops = [self._arcs(share), *(hole.keyed_outline() for hole in holes if hole.key)]
            contours = [[(arc.start, arc.bulge) for arc in loop] for loop in loops]
            circles = [(hole.center, hole.diameter) for hole in holes if not hole.key]
            dxf.write_cutting_file(path, contours, circles)
            return dxf.read_contours(path, self.deflection)

        return self._refined(path.name, attempt)

    def step(self, path: Path) -> Measurement:
        from exporters import step
        from mechcad.parts.solids import plate_solid

        def attempt(share: float) -> list[Array]:
            # A few more knots cost nothing, so the solid is held well inside the accuracy.
            solid = plate_solid(self.wheel.plate, share * self.depth / 4)
            step.write_solid(path, solid, f"{self.mechanism.design.name} wheel")
            return step.prism_outline(step.read_solid(path), self.deflection)

        return self._refined(path.name, attempt)

    def stl(self, path: Path) -> Measurement:
        from exporters import mesh
        from mechcad.parts.solids import plate_solid

        def attempt(share: float) -> list[Array]:
            deflection = share * min(2 * _STL_ALLOWANCE * self.depth, _COARSEST_MESH)
            # The kernel meshes arcs with a tenth of the triangles that it spends on a spline.
            plate = self.wheel.plate
            tie = plate.edges[-1].end

            def slack(samples: Samples) -> Array:
                # The band is measured from the tie, so the outline is held closest there.
                away = abs(samples.points - tie) / plate.edges[-1].length
                return np.asarray(deflection / 8 * np.clip(away, 0.01, 1))

            arcs = fit_arcs(_with_slack(plate.working_curve, slack))
            solid = plate_solid(replace(plate, edges=(*arcs, *plate.edges[1:-1]), profile=None))
            mesh.write_stl(path, mesh.tessellate(solid, deflection))
            return mesh.middle_section(mesh.read_stl(path))

        return self._refined(path.name, attempt, _STL_ALLOWANCE)

    def measure(self, loops: Sequence[Array], allowance: float = 1.0) -> Measurement:
        """Wrap a band round the largest of a section's loops."""
        mechanism = self.mechanism
        shapes = [shapely.Polygon(xy(loop)) for loop in loops]
        outer = int(np.argmax(shapely.area(shapes)))
        if not all(shapes[outer].contains_properly(s) for s in shapes if s is not shapes[outer]):
            raise WrapError("a hole breaks through the outline")
        tie = Tie(complex(*mechanism.tie), mechanism.turn, mechanism.length)
        wanted = self.positions["input"], self.positions["output"]
        errors = abs(output_errors(mechanism.design, loops[outer], tie, *wanted))
        return Measurement(
            error=float(errors.max() * mechanism.motion.scales["output"].shown),
            limit=allowance * accuracy_of(mechanism.design),
            x=float(mechanism.motion.x(self.t[errors.argmax()])),
        )

    def _refined(
        self, name: str, attempt: Callable[[float], Sequence[Array]], allowance: float = 1.0
    ) -> Measurement:
        x = None
        for refinement in range(_REFINEMENTS):
            try:
                result = self.measure(attempt(_FIRST_SHARE / 3**refinement), allowance)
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
        plate = self.wheel.plate
        assert plate.profile is not None
        arcs = fit_arcs(_with_slack(plate.profile, lambda samples: share * samples.slack))
        return merged([plate.edges[-1], *arcs, *plate.edges[:-1]])


def _with_slack(curve: Curve, change: Callable[[Samples], Array]) -> Curve:
    def changed(count: int) -> Samples:
        samples = curve(count)
        return samples._replace(slack=change(samples))

    return changed
