"""A third opinion on an outline: walk along its offset until the pin comes into view.

This shares nothing with mechcad's synthesis or its check.
"""

import math

import ezdxf
import numpy as np
import shapely
from ezdxf import path as dxf_path
from scipy.optimize import brentq


def dxf_loops(file):
    """The contours as ezdxf itself reads them, largest first."""
    loops = []
    for entity in ezdxf.readfile(file).modelspace():
        pieces = entity.virtual_entities() if entity.dxftype() == "LWPOLYLINE" else [entity]
        points = []
        for piece in pieces:
            flat = list(
                dxf_path.make_path(piece).flattening(1)
                if piece.dxftype() == "LINE"
                else piece.flattening(1e-5)
            )
            points.append(np.array([(p.x, p.y) for p in flat]))
        lines = shapely.union_all([shapely.LineString(p) for p in points], grid_size=1e-7)
        loops.append(shapely.build_area(lines))
    return sorted(loops, key=lambda loop: -loop.area)


def pin(design, q_in, q_out):
    """The pin in the wheel's frame, from positions in degrees or millimetres."""
    code, layout = design.structure, design.layout

    def frame(kind, q, is_output):
        if kind == "R":
            c, s = math.cos(math.radians(q)), math.sin(math.radians(q))
            x = layout.distance if is_output and code[0] == "R" else 0
            return np.array([[c, -s, x], [s, c, 0], [0, 0, 1]])
        x, y = q, layout.offset
        if code[0] == code[3]:
            angle = math.radians(layout.slide_angle) if is_output else 0
            x, y = q * math.cos(angle), q * math.sin(angle)
        return np.array([[1, 0, x], [0, 1, y], [0, 0, 1]])

    frames = [frame(code[0], q_in, False), frame(code[3], q_out, True)]
    mate, wheel = frames if code[1] == "R" else frames[::-1]
    return np.linalg.solve(wheel, mate @ [layout.arm or 0, 0, 1])[:2]


def worst_error(design, outline, band, inputs, outputs):
    """The largest output error. The profile must wrap less than a turn."""
    middle = outline.buffer(design.band.thickness / 2, quad_segs=128).exterior
    if middle.is_ccw != (band["sense"] == "ccw"):
        middle = middle.reverse()
    points = np.array(middle.coords)[:-1]
    tie = np.array(band["tie"])
    points = np.roll(points, -1 - np.argmin(np.hypot(*(points - tie).T)), axis=0)
    steps = np.diff(points, axis=0) @ [1, 1j]
    turned = abs(np.unwrap(np.angle(steps)) - np.angle(steps[0]))
    working = points[: np.argmax(turned > math.radians(band["wrap"] + 0.5)) + 1]
    along = np.cumsum(np.hypot(*np.diff([tie, *working], axis=0).T))
    sign = 1 if band["sense"] == "ccw" else -1

    def excess(q_out, q_in):
        # The band leaves at the first point from which the pin lies ahead and outside.
        reach = (pin(design, q_in, q_out) - working) @ [1, 1j]
        bends = sign * np.angle(reach / steps[: len(working)])
        leaving = np.flatnonzero((bends <= 0) & (bends > -0.2))
        k = leaving[0] if len(leaving) else -1
        return along[k] + abs(reach[k]) - band["length"]

    return max(
        abs(brentq(excess, q - 0.3, q + 0.3, args=(q_in,)) - q)
        for q_in, q in zip(inputs, outputs, strict=True)
    )
