"""Linkages that the tests share, and checks that hold for all of them."""

import cmath
import math
from itertools import combinations

import numpy as np
import pytest

import mechcad
from tests.designs import ROOT


def sample(name, **changes):
    linkage = mechcad.load_linkage(ROOT / "samples" / "linkages" / f"{name}.toml")
    return mechcad.Linkage(**linkage.model_dump(exclude_none=True) | changes)


def draw(points, links, drive="crank", span=(0, 360), **more):
    """Points are complex, and a link is the letters of its points."""
    more.setdefault("drives", [{"link": drive, "range": span}])
    places = {name: [complex(p).real, complex(p).imag] for name, p in points.items()}
    return mechcad.Linkage(points=places, links={k: list(v) for k, v in links.items()}, **more)


def crossing(one, first, two, second, side=1):
    """Of two circles."""
    reach = two - one
    cosine = (first**2 + abs(reach) ** 2 - second**2) / (2 * first * abs(reach))
    return one + first * reach / abs(reach) * np.exp(1j * side * np.arccos(cosine))


def four_bar(frame, crank, coupler, rocker, angle=60, side=1, **more):
    a = cmath.rect(crank, math.radians(angle))
    points = {"O": 0, "A": a, "B": crossing(a, coupler, frame, rocker, side), "C": frame}
    return draw(points, {"frame": "OC", "crank": "OA", "coupler": "AB", "rocker": "CB"}, **more)


def run(linkage, steps=361):
    """The result, also of a linkage that locks."""
    try:
        return mechcad.analyze_linkage(linkage, steps=steps)
    except mechcad.Stopped as stopped:
        return stopped.result


def path(motion, name, order=""):
    return motion[f"{name}_{order}x"] + 1j * motion[f"{name}_{order}y"]


def check_rigid(linkage, motion):
    assert all(np.isfinite(column).all() for column in motion.values())
    for names in linkage.links.values():
        for a, b in combinations(names, 2):
            length = math.dist(linkage.points[a], linkage.points[b])
            assert abs(path(motion, a) - path(motion, b)) == pytest.approx(length, rel=1e-9)


def check_derivatives(linkage, steps=4001):
    """Against five-point differences."""
    motion = mechcad.analyze_linkage(linkage, steps=steps).tables["motion"]
    check_rigid(linkage, motion)
    pairs = [
        (path(motion, p, a), path(motion, p, b))
        for p in linkage.points
        for a, b in (("", "v"), ("v", "a"))
    ]
    for name in (name[:-6] for name in motion if name.endswith("_angle")):
        pairs += [
            (motion[f"{name}_angle"], motion[f"{name}_omega"]),
            (motion[f"{name}_omega"], motion[f"{name}_alpha"]),
        ]
    for f, rate in pairs:
        slope = (f[:-4] - 8 * f[1:-3] + 8 * f[3:-1] - f[4:]) / (12 * motion["time"][1])
        assert abs(slope - rate[2:-2]).max() <= 1e-6 * abs(rate).max() + 1e-4
    return motion
