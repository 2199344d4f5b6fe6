"""The test rig's wheel, lightened by a hole of your own."""

import cadquery as cq

import mechcad
import mechcad.plugin

distance = 300.0
arm = 120.0
band_thickness = 1.0
hole_diameter = 24.0

design = mechcad.Design(
    structure="RRIR",
    target={"formula": "2*x", "range": [18, 165], "x_unit": "deg", "y_unit": "deg"},
    layout={"distance": distance, "arm": arm},
    band={"thickness": band_thickness, "width": 10},
)
mechanism = mechcad.synthesize(design)
result = cq.Workplane().bandWheel(mechanism)
result = result.faces(">Z").workplane().moveTo(3, -28).hole(hole_diameter)

if "show_object" in globals():  # CQ-editor and cq-cli provide it
    show_object(result)  # noqa: F821
