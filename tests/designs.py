"""Designs that the tests share."""

import math
from pathlib import Path

import mechcad

ROOT = Path(__file__).parent.parent
SAMPLES = sorted((ROOT / "samples").glob("*.toml"))
RIG_FILE = ROOT / "samples" / "test-rig.toml"
STRUCTURES = ["RRIR", "RIRR", "RRIT", "RIRT", "TRIR", "TIRR", "TRIT", "TIRT"]


def rig(changes=None):
    return mechcad.load(RIG_FILE).replace(changes or {})


def sample(name):
    return mechcad.load(ROOT / "samples" / f"{name}.toml")


def scaled_rig(factor, last=165):
    return mechcad.Design(
        structure="RRIR",
        target={"formula": "2*x", "range": [18, last], "x_unit": "deg", "y_unit": "deg"},
        layout={"distance": 300 * factor, "arm": 120 * factor},
        band={"thickness": factor},
    )


def winch(formula, degrees, offset, start=-400, thickness=0.3, **more):
    """A wheel that winds in a slider. x is in radians, and y in millimetres."""
    return mechcad.Design(
        structure="RIRT",
        target={
            "formula": formula,
            "range": [0, math.radians(degrees)],
            "x_unit": "rad",
            "y_unit": "mm",
        },
        layout={"offset": offset, "output_start": start},
        band={"thickness": thickness},
        **more,
    )


def random_design(random):
    """Any structure, direction, size and band. Most cannot be made."""
    structure = random.choice(STRUCTURES)
    scale = 10 ** random.uniform(-0.8, 1)
    turns = {"input": structure[0] == "R", "output": structure[3] == "R"}
    layout = {}
    for link, turning in turns.items():
        sign = random.choice([-1, 1])
        start = random.uniform(0, 360) if turning else scale * random.uniform(-300, 300)
        travel = random.uniform(20, 200) if turning else scale * random.uniform(30, 150)
        layout |= {f"{link}_start": start, f"{link}_travel": sign * travel}
    if all(turns.values()):
        layout["distance"] = random.choice([-1, 1]) * scale * random.uniform(120, 300)
    elif any(turns.values()):
        layout["offset"] = scale * random.uniform(-150, 150)
    else:
        layout["slide_angle"] = random.uniform(0, 360)
    if turns["input" if structure[1] == "R" else "output"]:
        layout["arm"] = scale * random.uniform(40, 140)
    formulas = [
        "x",
        "exp(0.7*x)",
        "sqrt(1 + 2*x)",
        "log(1 + x)",
        "x + 0.3*x^2",
        "sin(x)",
        "1/(2+x)",
    ]
    return mechcad.Design(
        structure=structure,
        target={"formula": random.choice(formulas), "range": random.choice([[0, 1], [1, 0]])},
        layout=layout,
        band={"thickness": scale * random.choice([0.05, 0.1, 0.3, 1.0])},
    )
