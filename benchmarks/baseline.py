"""The bare CadQuery script: extrude the test rig's profile, export three files, check nothing."""

import csv
import sys
from pathlib import Path

import cadquery as cq

table, folder = map(Path, sys.argv[1:])
with table.open() as file:
    points = [(float(row["machined_u"]), float(row["machined_v"])) for row in csv.DictReader(file)]
wheel = cq.Workplane().spline(points[::6]).close().extrude(11)
cq.exporters.export(wheel, str(folder / "wheel.step"))
cq.exporters.export(wheel, str(folder / "wheel.stl"))
cq.exporters.export(wheel.faces("<Z"), str(folder / "wheel.dxf"))
