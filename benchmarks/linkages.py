"""Linkages beside pylinkage, and the growth of time with steps and with dyads."""

import cmath
import math
import sys
from typing import Any

import numpy as np
import pylinkage
from analyses import seconds
from speed import RIG

import mechcad

STEPS = 3600


def rival(linkage: mechcad.Linkage, dyads: list[str]) -> Any:
    """Each of ``dyads`` is a new point and the two that hold it; a fourth letter makes it rigid."""
    at = {name: complex(*point) for name, point in linkage.points.items()}
    parts = {name: pylinkage.Ground(*linkage.points[name]) for name in linkage.links["frame"]}
    crank = pylinkage.Crank(parts["O"], abs(at["A"]), math.tau / STEPS, -math.tau / STEPS)
    made, parts["A"] = [*parts.values(), crank], crank.output
    for new, one, two, *rigid in dyads:
        reach, ends = at[new] - at[one], (parts[one], parts[two])
        if rigid:
            parts[new] = pylinkage.FixedDyad(
                *ends, abs(reach), cmath.phase(reach / (at[two] - at[one]))
            )
        else:
            parts[new] = pylinkage.RRRDyad(
                *ends, abs(reach), abs(at[new] - at[two]), *linkage.points[new]
            )
        made.append(parts[new])
    whole = pylinkage.Linkage(made)
    whole.set_input_velocity(crank, math.tau)
    return whole


def ladder(dyads: int) -> mechcad.Linkage:
    """Each rocker drives the next."""
    points, links = {"G0": (0, 0), "P0": (0, 20)}, {"crank": ["G0", "P0"]}
    for k in range(1, dyads + 1):
        points |= {f"G{k}": (100 * k, 0), f"P{k}": (100 * k + 3 * (k % 2), 60)}
        links |= {f"rod{k}": [f"P{k - 1}", f"P{k}"], f"rocker{k}": [f"G{k}", f"P{k}"]}
    links["frame"] = [name for name in points if name[0] == "G"]
    return mechcad.Linkage(points=points, links=links, drives=[{"link": "crank"}])


def ours(linkage: mechcad.Linkage, steps: int = STEPS + 1) -> Any:
    return mechcad.analyze_linkage(linkage, steps=steps).tables["motion"]


def compare(name: str, dyads: list[str]) -> dict[str, tuple[float, float]]:
    linkage = mechcad.load_linkage(RIG.parent / "linkages" / f"{name}.toml")
    motion, last, other = ours(linkage), dyads[-1][0], rival(linkage, dyads)
    rows, gaps = list(other.step_with_derivatives(STEPS)), []
    for order, prefix in enumerate(("", "v", "a")):
        own = np.c_[motion[f"{last}_{prefix}x"], motion[f"{last}_{prefix}y"]][:-1]
        gaps.append(abs(np.array([row[order][-1] for row in rows]) - own).max() / abs(own).max())
    time = seconds(lambda: ours(linkage))
    plain = seconds(lambda: list(other.step_with_derivatives(STEPS)))
    other.step_fast_with_kinematics(STEPS)
    compiled = seconds(lambda: other.step_fast_with_kinematics(STEPS))
    print(
        f"{name}: {1e3 * time:.2f} ms; pylinkage {1e3 * plain:.2f}, compiled {1e3 * compiled:.2f}"
    )
    return {
        f"{name}: largest difference": (max(gaps), 1e-8),
        f"{name}: over step_with_derivatives": (time / plain, 0.2),
        f"{name}: over step_fast_with_kinematics": (time / compiled, 0.2),
    }


def main() -> int:
    figures = compare("four-bar", ["BAC", "PAB!"]) | compare("stephenson", ["BAC", "PAB!", "EPF"])
    few, many = ladder(10), ladder(100)
    figures["ten times the dyads"] = seconds(lambda: ours(many)) / seconds(lambda: ours(few)), 13
    one = ladder(2)
    figures["ten times the steps"] = (
        seconds(lambda: ours(one, 360_000)) / seconds(lambda: ours(one, 36_000)),
        13,
    )
    for name, (ratio, limit) in figures.items():
        print(f"{name:46}{ratio:9.3g}  {limit:g}: {'met' if ratio <= limit else 'MISSED'}")
    return int(any(ratio > limit for ratio, limit in figures.values()))


if __name__ == "__main__":
    sys.exit(main())
