"""A sector of your own round the bare profile."""

import cadquery as cq

import mechcad
import mechcad.plugin

thickness = 6.0
hub_diameter = 20.0
bore = 6.0

design = mechcad.Design(
    structure="RRIR",
    target={"formula": "2*x", "range": [50, 110], "x_unit": "deg", "y_unit": "deg"},
    layout={"distance": 300, "arm": 120},
    band={"thickness": 0.1},
)
mechanism = mechcad.synthesize(design)
sector = cq.Workplane().bandProfile(mechanism).lineTo(0, 0).close().extrude(thickness)
hub = cq.Workplane().circle(hub_diameter / 2).extrude(thickness)
result = sector.union(hub).faces(">Z").workplane().hole(bore)

if "show_object" in globals():  # CQ-editor and cq-cli provide it
    show_object(result)  # noqa: F821
