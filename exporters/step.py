"""STEP files. Importing this module imports CadQuery."""

import math
import re
from pathlib import Path
from typing import Any

import cadquery as cq
import numpy as np
from numpy.typing import NDArray
from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.GCPnts import GCPnts_QuasiUniformDeflection
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.Message import Message, Message_Gravity

from exporters import ExportError

_TRANSLATOR = re.compile(r"'Open CASCADE STEP translator[^']*'")
_STAMP = re.compile(r"FILE_NAME\('[^']*','[^']*'")
_JOINED = 1e-4  # mm between the ends of two edges of one outline

# The translator otherwise prints its statistics on the user's screen.
for _printer in Message.DefaultMessenger_s().Printers():
    _printer.SetTraceLevel(Message_Gravity.Message_Fail)


def quote(text: str) -> str:
    """Text as an ISO 10303-21 string, which holds printable ASCII only.

    Quotes and backslashes are encoded too, since some readers stumble over their doubled forms.
    """

    def escape(match: re.Match[str]) -> str:
        wide = max(map(ord, match[0])) > 0xFFFF
        digits = "".join(f"{ord(character):0{8 if wide else 4}X}" for character in match[0])
        return f"\\X{4 if wide else 2}\\{digits}\\X0\\"

    return "'" + re.sub(r"(?:[^ -~]|['\\])+", escape, text) + "'"


def write_solid(path: Path, solid: cq.Solid, name: str) -> None:
    """One named solid, with no time stamp and no counter."""
    status = solid.exportStep(str(path), write_pcurves=False)
    if status != IFSelect_ReturnStatus.IFSelect_RetDone or not path.is_file():
        raise ExportError("the CAD kernel did not write it")
    text = _STAMP.sub("FILE_NAME('','2000-01-01T00:00:00'", path.read_text("ascii"), count=1)
    path.write_bytes(_TRANSLATOR.sub(lambda _: quote(name), text).encode("ascii"))


def read_solid(path: Path) -> cq.Solid:
    try:
        solids = cq.importers.importStep(str(path)).solids().vals()
    except ValueError:
        raise ExportError("it cannot be read back") from None
    if len(solids) != 1 or not isinstance(solids[0], cq.Solid) or not solids[0].isValid():
        raise ExportError("it is not one valid solid")
    return solids[0]


def prism_outline(solid: cq.Solid, deflection: float) -> list[NDArray[Any]]:
    """The closed loops of a solid that is extruded along z, as complex points.

    They come from the bottom face, once the top face is seen to lie straight above it. A section
    would be only the kernel's approximation, and on a long face that is off by hundredths.
    """
    (bottom, *others), top = (cq.Workplane(obj=solid).faces(end).objects for end in ("<Z", ">Z"))
    assert isinstance(bottom, cq.Face)
    faces = cq.Compound.makeCompound(face for face in top if isinstance(face, cq.Face))
    shift = faces.Center() - bottom.Center()
    alike = math.isclose(faces.Area(), bottom.Area(), rel_tol=1e-6)
    if others or not alike or math.hypot(shift.x, shift.y) > _JOINED:
        raise ExportError("its sides are not upright")
    pieces = [_points(edge, deflection) for edge in bottom.Edges()]
    loops = []
    while pieces:
        loop = pieces.pop()
        while abs(loop[-1] - loop[0]) > _JOINED:
            gaps = np.array([abs(piece[[0, -1]] - loop[-1]) for piece in pieces])
            if not pieces or gaps.min() > _JOINED:
                raise ExportError("its outline is not closed")
            index, backward = divmod(int(gaps.argmin()), 2)
            loop = np.concatenate([loop, pieces.pop(index)[:: -1 if backward else 1][1:]])
        loops.append(loop[:-1])
    return loops


def _points(edge: cq.Edge, deflection: float) -> NDArray[Any]:
    sampler = GCPnts_QuasiUniformDeflection(BRepAdaptor_Curve(edge.wrapped), deflection)
    points = (sampler.Value(index + 1) for index in range(sampler.NbPoints()))
    return np.array([complex(point.X(), point.Y()) for point in points])
