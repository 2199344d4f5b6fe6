"""Shapes as CadQuery solids. Importing this module imports CadQuery."""

from collections.abc import Sequence
from functools import lru_cache

import cadquery as cq
import numpy as np
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge
from OCP.Geom import Geom_BSplineCurve
from OCP.gp import gp_Pnt
from OCP.TColgp import TColgp_Array1OfPnt
from OCP.TColStd import TColStd_Array1OfInteger, TColStd_Array1OfReal

from mechcad.geometry.outline import Arc, as_circle
from mechcad.geometry.spline import Spline, fit_spline
from mechcad.parts.part import Shape
from mechcad.parts.plate import Plate
from mechcad.parts.prisms import Place, Prism
from mechcad.parts.turned import Turned


@lru_cache(maxsize=64)
def solid_of(shape: Shape, tolerance: float = 1e-4) -> cq.Solid:
    """The shape in its own frame. A plate's profile becomes a spline within ``tolerance``.

    The solid is shared between callers: copy it before changing it.
    """
    if isinstance(shape, Plate):
        body: cq.Shape = _plate(shape, tolerance)
        cuts: Sequence[Prism] = [drilling.cut for drilling in shape.drillings]
    elif isinstance(shape, Turned):
        body, cuts = _revolved(shape), shape.composite.cuts
    else:
        first, *rest = map(_prism, shape.adds)
        body, cuts = first.fuse(*rest).clean() if rest else first, shape.cuts
    (solid,) = (body.cut(*map(_prism, cuts)) if cuts else body).Solids()
    return solid


def location(place: Place) -> cq.Location:
    origin, turn = _vector(place.at) + cq.Vector(0, 0, place.z), _vector(place.turn)
    if place.lying:
        return cq.Location(cq.Plane(origin, _vector(1j * place.turn), turn))
    return cq.Location(cq.Plane(origin, turn, (0, 0, -1 if place.flipped else 1)))


def _plate(plate: Plate, tolerance: float) -> cq.Solid:
    if plate.profile:
        spline = fit_spline(plate.working_curve, tolerance)
        outline = cq.Wire.assembleEdges([_spline_edge(spline), *map(_edge, plate.edges[1:-1])])
    else:
        outline = _wire(plate.edges)
    holes = [*(hole.outline() for hole in plate.holes), *plate.windows]
    face = cq.Face.makeFromWires(outline, list(map(_wire, holes)))
    return cq.Solid.extrudeLinear(face, cq.Vector(0, 0, plate.thickness))


def _revolved(turned: Turned) -> cq.Solid:
    points = [(0.0, 0.0)]
    for step, start in zip(turned.steps, turned.levels, strict=False):
        points += [(step.diameter / 2, start), (step.diameter / 2, start + step.length)]
    points.append((0.0, turned.length))
    # The seam lies at a slant, where no keyseat or set screw meets it.
    corners = [cq.Vector(0.6 * r, -0.8 * r, z) for r, z in dict.fromkeys(points)]
    face = cq.Face.makeFromWires(cq.Wire.makePolygon(corners, close=True))
    return cq.Solid.revolve(face, 360, (0, 0, 0), (0, 0, 1))


def _prism(prism: Prism) -> cq.Shape:
    face = cq.Face.makeFromWires(_wire(prism.outline, seam=1j if prism.place.lying else 1))
    return cq.Solid.extrudeLinear(face, cq.Vector(0, 0, prism.height)).moved(location(prism.place))


def _vector(point: complex) -> cq.Vector:
    return cq.Vector(point.real, point.imag, 0)


def _edge(arc: Arc) -> cq.Edge:
    if not arc.sweep:
        return cq.Edge.makeLine(_vector(arc.start), _vector(arc.end))
    return cq.Edge.makeThreePointArc(_vector(arc.start), _vector(arc.middle), _vector(arc.end))


def _wire(arcs: Sequence[Arc], seam: complex = 1) -> cq.Wire:
    """A whole circle becomes one edge. In a lying hole its seam is on top, off the band's plane."""
    whole = as_circle(arcs)
    if whole is None:
        return cq.Wire.assembleEdges(map(_edge, arcs))
    ring = cq.Wire.makeCircle(whole[1] / 2, (0, 0, 0), (0, 0, 1))
    return ring.moved(location(Place(whole[0], turn=seam)))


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
