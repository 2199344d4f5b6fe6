"""A plate as a CadQuery solid. Importing this module imports CadQuery."""

from collections.abc import Sequence

import cadquery as cq
import numpy as np
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge
from OCP.BRepPrimAPI import BRepPrimAPI_MakeCylinder
from OCP.Geom import Geom_BSplineCurve
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt
from OCP.TColgp import TColgp_Array1OfPnt
from OCP.TColStd import TColStd_Array1OfInteger, TColStd_Array1OfReal

from mechcad.geometry.outline import Arc
from mechcad.geometry.spline import Spline, fit_spline
from mechcad.parts.plate import Drilling, Hole, Plate


def plate_solid(plate: Plate, tolerance: float = 1e-4) -> cq.Solid:
    """The plate from z = 0 up. A profile becomes a spline within ``tolerance``."""
    if plate.profile:
        spline = fit_spline(plate.working_curve, tolerance)
        edges = [_spline_edge(spline), *map(_edge, plate.edges[1:-1])]
    else:
        edges = list(map(_edge, plate.edges))
    holes = [_hole_wire(hole) for hole in plate.holes]
    face = cq.Face.makeFromWires(cq.Wire.assembleEdges(edges), holes)
    solid = cq.Solid.extrudeLinear(face, cq.Vector(0, 0, plate.thickness))
    if plate.drillings:
        drills = [_drill(drilling, plate.thickness / 2) for drilling in plate.drillings]
        (solid,) = solid.cut(*drills).Solids()
    return solid


def _vector(point: complex) -> cq.Vector:
    return cq.Vector(point.real, point.imag, 0)


def _edge(arc: Arc) -> cq.Edge:
    if not arc.sweep:
        return cq.Edge.makeLine(_vector(arc.start), _vector(arc.end))
    return cq.Edge.makeThreePointArc(_vector(arc.start), _vector(arc.middle), _vector(arc.end))


def _wire(arcs: Sequence[Arc]) -> cq.Wire:
    return cq.Wire.assembleEdges(map(_edge, arcs))


def _hole_wire(hole: Hole) -> cq.Wire:
    if hole.key:
        return _wire(hole.keyed_outline())
    return cq.Wire.makeCircle(hole.diameter / 2, _vector(hole.center), cq.Vector(0, 0, 1))


def _spline_edge(spline: Spline) -> cq.Edge:
    values, counts = np.unique(spline.knots, return_counts=True)
    poles = TColgp_Array1OfPnt(1, len(spline.poles))
    for index, pole in enumerate(spline.poles.tolist(), 1):
        poles.SetValue(index, gp_Pnt(pole.real, pole.imag, 0))
    knots, repeats = TColStd_Array1OfReal(1, len(values)), TColStd_Array1OfInteger(1, len(values))
    for index, (value, count) in enumerate(zip(values.tolist(), counts.tolist(), strict=True), 1):
        knots.SetValue(index, value)
        repeats.SetValue(index, count)
    return cq.Edge(BRepBuilderAPI_MakeEdge(Geom_BSplineCurve(poles, knots, repeats, 3)).Edge())


def _drill(drilling: Drilling, height: float) -> cq.Solid:
    """A tap drill, begun outside the edge. Its seam is on top, away from the band's plane."""
    approach = drilling.approach
    start, direction = drilling.mouth - approach * drilling.direction, drilling.direction
    axes = gp_Ax2(
        gp_Pnt(start.real, start.imag, height),
        gp_Dir(direction.real, direction.imag, 0),
        gp_Dir(0, 0, 1),
    )
    radius = drilling.screw.tap_drill / 2
    return cq.Solid(BRepPrimAPI_MakeCylinder(axes, radius, drilling.depth + approach).Solid())
