"""The whole test rig, with its crank at any angle."""

import mechcad
import mechcad.plugin

crank_angle = 90.0
tensioner = "coil-spring"

design = mechcad.Design(
    structure="RRIR",
    target={"formula": "2*x", "range": [18, 165], "x_unit": "deg", "y_unit": "deg"},
    layout={"distance": 300, "arm": 120},
    band={"thickness": 1.0, "width": 10},
    tensioner={"kind": tensioner},
)
result = mechcad.plugin.bandRig(mechcad.synthesize(design), crank_angle)

if "show_object" in globals():  # CQ-editor and cq-cli provide it
    show_object(result)  # noqa: F821
