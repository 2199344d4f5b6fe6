"""Motion against closed forms and numerical derivatives; branches, change points and locks."""

import cmath
import math

import numpy as np
import pytest

import mechcad
from mechcad.linkage import groups
from tests.designs import LINKAGES
from tests.linkage.drawn import (
    check_derivatives,
    check_rigid,
    crossing,
    draw,
    four_bar,
    path,
    run,
    sample,
)

OMEGA = math.tau  # 60 rpm
PHI = np.radians(np.arange(361))


@pytest.fixture(params=["closed form", "Newton"])
def method(request, monkeypatch):
    """Dyads also go the way of the higher groups, which holds those to the same closed forms."""
    if request.param == "Newton":
        monkeypatch.setattr(groups, "dyad_of", lambda *_: None)


def slider(link, angle, on="frame"):
    return {"link": link, "on": on, "angle": angle}


@pytest.mark.parametrize("name", [file.stem for file in LINKAGES])
def test_every_sample_is_rigid_and_has_its_derivatives(name):
    check_derivatives(sample(name))


def test_the_slider_crank(method):
    tables = run(sample("slider-crank")).tables
    rise, rod = 12 - 30 * np.sin(PHI), math.hypot(100, 12)
    reach = np.sqrt(rod**2 - rise**2)
    assert tables["motion"]["B_x"] == pytest.approx(30 * np.cos(PHI) + reach, abs=1e-10)
    ratio = -30 * np.sin(PHI) + 30 * rise * np.cos(PHI) / reach
    assert tables["motion"]["B_vx"] == pytest.approx(OMEGA * ratio, abs=1e-9)
    assert tables["transmission"]["piston_slide_ratio"] == pytest.approx(
        np.radians(ratio), abs=1e-10
    )


def test_the_slotted_link_of_the_source(method):
    sine = np.sin(PHI + math.pi / 2)
    ratio = 40 * (40 + 100 * sine) / (40**2 + 2 * 100 * 40 * sine + 100**2)
    assert run(sample("slotted-link")).tables["transmission"]["lever_angle_ratio"] == pytest.approx(
        ratio, abs=1e-12
    )


def test_the_scotch_yoke_and_the_tangent_mechanism(method):
    links = {"frame": "O", "crank": "OA", "block": "A", "yoke": "Y"}
    yoke = draw(
        {"O": 0, "A": 30, "Y": 80}, links, sliders=[slider("block", 90, "yoke"), slider("yoke", 0)]
    )
    assert run(yoke).tables["motion"]["Y_ax"] == pytest.approx(
        -30 * OMEGA**2 * np.cos(PHI), abs=1e-8
    )
    links = {"frame": "O", "crank": "O", "block": "A", "yoke": "A"}
    tangent = run(
        draw({"O": 0, "A": 30}, links, sliders=[slider("block", 0, "crank"), slider("yoke", 90)])
    )
    assert tangent.tables["motion"]["A_y"] == pytest.approx(30 * np.tan(PHI[:90]), abs=1e-8)
    assert tangent.summary["locks"][0]["input"] == pytest.approx(90, abs=0.01)


def test_transmission_angles():
    table = run(four_bar(100, 30, 90, 80, 0)).tables["transmission"]
    cosine = (90**2 + 80**2 - (100**2 + 30**2 - 6000 * np.cos(PHI))) / (2 * 90 * 80)
    assert table["transmission_angle_1"] == pytest.approx(np.degrees(np.arccos(abs(cosine))))


def test_a_cylinder(method):
    motion = run(sample("cylinder-arm")).tables["motion"]
    lift = np.arccos((300**2 + 400**2 - (500 + motion["input"]) ** 2) / (2 * 300 * 400))
    assert motion["arm_angle"] == pytest.approx(np.degrees(lift) - 90, abs=1e-9)
    assert motion["time"][-1] == 5 and motion["rod_slide_speed"] == pytest.approx(50)


@pytest.mark.parametrize("name", ["four-bar", "slider-crank", "slotted-link", "yoke", "tangent"])
def test_a_drive_inside_each_kind_of_dyad(name, monkeypatch):
    """One link of the dyad gets an elbow or a telescope with a second drive."""
    points = {"O": 0, "A": 20 + 5j, "K": 60 + 50j, "B": 110 + 60j, "C": 100 - 20j}
    links = {"frame": "OC", "crank": "OA", "upper": "AK", "fore": "KB", "last": "BC"}
    sliders = {
        "slider-crank": [slider("last", 10)],
        "slotted-link": [slider("fore", 20, "last")],
        "yoke": [slider("fore", 80, "last"), slider("last", 5)],
        "tangent": [slider("upper", 20, "crank"), slider("last", 100)],
    }.get(name, [])
    links |= {
        "slider-crank": {"last": "B"},
        "slotted-link": {"last": "C"},
        "yoke": {"last": ""},
        "tangent": {"upper": "K", "last": "B"},
    }.get(name, {})
    drives = [
        {"link": "crank", "range": [-10, 30]},
        {"link": "upper", "on": "fore", "range": [5, 25]},
    ]
    linkage = draw(points, links, sliders=sliders, drives=drives)
    closed = check_derivatives(linkage, 401)
    assert (
        closed["input_2"][[0, -1]].tolist() == [5, 25]
        and len(run(linkage, 2).summary["groups"][0]["kind"]) == 3
    )
    monkeypatch.setattr(groups, "dyad_of", lambda *_: None)
    for column, values in run(linkage, 401).tables["motion"].items():
        assert values == pytest.approx(closed[column], rel=1e-8, abs=1e-6), column


def test_a_circular_guide_is_a_rocker():
    points = {"O": 0, "A": 30, "B": 110 + 60j, "C": 100}
    links = {"frame": "O", "crank": "OA", "coupler": "AB", "block": "B"}
    guided = run(draw(points, links, sliders=[{"link": "block", "center": "C"}])).tables["motion"]
    rocker = run(sample("four-bar")).tables["motion"]
    assert path(guided, "B", "a") == pytest.approx(path(rocker, "B", "a"))
    assert guided["block_slide_speed"] == pytest.approx(
        np.radians(rocker["rocker_omega"]) * math.hypot(10, 60)
    )


def test_a_triad_moves_as_the_dyads_that_it_inverts():
    forward = run(sample("stephenson", drives=[{"link": "crank", "range": [0, 25]}]), 2).tables[
        "motion"
    ]
    swing = float(np.diff(forward["lever_angle"])[0])
    backward = run(sample("stephenson", drives=[{"link": "lever", "range": [0, swing]}]), 2).tables[
        "motion"
    ]
    assert backward["crank_angle"] == pytest.approx([0, 25], abs=1e-9)


@pytest.mark.parametrize("gap", [1, 1e-2, 1e-4, 1e-6])
@pytest.mark.parametrize("steps", [2, 5, 361])
def test_the_branch_is_kept_however_near_a_toggle(gap, steps, method):
    for lengths in ((100, 40, 80, 60 + gap), (100, 40 - gap, 100, 40), (40, 40 - gap, 100, 100)):
        linkage = four_bar(*lengths, span=[0, -720])
        motion = mechcad.analyze_linkage(linkage, steps=steps).tables["motion"]
        check_rigid(linkage, motion)
        wanted = crossing(path(motion, "A"), lengths[2], lengths[0], lengths[3])
        assert path(motion, "B") == pytest.approx(wanted, abs=1e-4)


@pytest.mark.parametrize("gap", [10, 1e-3, 1e-6])
@pytest.mark.parametrize("steps", [2, 7, 361])
def test_a_lock_is_found_however_narrow(gap, steps, method):
    with pytest.raises(
        mechcad.Stopped, match=r"locks at input = .* group 1 \(coupler, rocker\)"
    ) as caught:
        mechcad.analyze_linkage(four_bar(100, 40, 80, 60 - gap, 60.5), steps=steps)
    limit = math.degrees(math.acos((100**2 + 40**2 - (140 - gap) ** 2) / 8000)) - 60.5
    result = caught.value.result
    assert result.summary["locks"][0]["input"] == pytest.approx(limit, abs=1e-5)
    assert result.tables["motion"]["input"].tolist() == [
        q for q in np.linspace(0, 360, steps) if q < limit
    ]


@pytest.mark.parametrize("span", [(0, 720), (-90, 90), (90, 270), (400, -400)])
@pytest.mark.parametrize("steps", [2, 3, 1441])
def test_a_parallelogram_stays_one(span, steps, method):
    motion = mechcad.analyze_linkage(four_bar(100, 40, 100, 40, 90, span=span), steps=steps).tables[
        "motion"
    ]
    assert path(motion, "B") == pytest.approx(path(motion, "A") + 100, abs=1e-9)
    assert motion["rocker_angle"] == pytest.approx(motion["crank_angle"], abs=1e-8)
    assert motion["rocker_omega"] == pytest.approx(motion["crank_omega"], rel=1e-8)
    assert abs(motion["rocker_alpha"]).max() < 1e-3


def test_other_change_points_are_smooth(method):
    links = {"frame": "O", "crank": "OA", "rod": "AB", "piston": "B"}
    isosceles = draw({"O": 0, "A": 30 + 40j, "B": 60}, links, sliders=[slider("piston", 0)])
    motion = check_derivatives(isosceles)
    assert motion["B_x"] == pytest.approx(2 * motion["A_x"], abs=1e-9)
    links = {"frame": "OC", "crank": "OA", "block": "A", "lever": "C"}
    through = draw(
        {"O": 0, "A": 50, "C": -50}, links, span=(0, 720), sliders=[slider("block", 0, "lever")]
    )
    assert check_derivatives(through)["lever_omega"] == pytest.approx(180)
    for lengths, side in (
        ((100, 40, 100, 40), -1),
        ((40, 40, 100, 100), 1),
        ((100, 40, 80, 60), 1),
    ):
        check_derivatives(four_bar(*lengths, 90, side, span=(0, 720)), 8001)


def test_a_parallelogram_that_was_typed_to_three_decimals():
    points = {"O": 10.1, "A": 31.313 + 21.213j, "B": 131.313 + 21.213j, "C": 110.1}
    summary = run(
        draw(points, {"frame": "OC", "crank": "OA", "coupler": "AB", "rocker": "CB"})
    ).summary
    assert summary["change_points"] == [135, 315]


def test_the_elliptic_trammel_and_a_linkage_that_only_trembles():
    points = {"O": 0, "A": 30 + 40j, "X": 60, "Y": 80j}
    links = {"frame": "O", "crank": "OA", "rod": "AXY", "x": "X", "y": "Y"}
    trammel = draw(points, links, sliders=[slider("x", 0), slider("y", 90)])
    motion = check_derivatives(trammel)
    assert (
        motion["Y_y"] == pytest.approx(2 * motion["A_y"], abs=1e-8)
        and len(run(trammel).summary["passive_links"]) == 1
    )
    unlike = run(
        sample("parallel-cranks", points=sample("parallel-cranks").points | {"E": (200, -10)})
    )
    assert (
        abs(unlike.summary["locks"][0]["input"]) < 0.05
        and len(unlike.tables["motion"]["input"]) == 1
    )


def test_a_range_that_lies_partly_or_wholly_out_of_reach():
    both = run(four_bar(100, 60, 70, 60, 10, span=(-170, 190)))
    limit = math.degrees(math.acos((100**2 + 60**2 - 130**2) / 12000))
    assert [lock["input"] for lock in both.summary["locks"]] == pytest.approx(
        [-limit - 10, limit - 10]
    )
    assert both.tables["motion"]["input"][[0, -1]].tolist() == [-115, 95]
    assert not len(run(four_bar(100, 60, 70, 60, 10, span=(150, 190))).tables["motion"]["input"])
    drives = [{"link": "crank", "range": [150, 160]}, {"link": "second", "range": [-150, 0]}]
    far = sample("five-bar", points=sample("five-bar").points | {"P": (50, 40)}, drives=drives)
    assert run(far).summary["rows"] == 0 and "input_2" in run(far).summary["locks"][0]


def test_the_first_group_to_lock_is_named():
    summary = run(sample("watt", points=sample("watt").points | {"E": (180, 10)})).summary
    assert [(lock["group"], lock["links"]) for lock in summary["locks"]] == [(2, ["rod", "lever"])]


def test_random_six_bars_against_small_steps():
    random, locked = np.random.default_rng(8), 0
    for _ in range(40):
        p = dict(zip("OABCPEF", random.uniform(-100, 100, (7, 2)) @ [1, 1j], strict=True))
        p["A"] = p["O"] + cmath.rect(random.uniform(3, 40), random.uniform(0, 7))
        result = run(draw(p, sample("stephenson").links), 11)
        a = p["O"] + (p["A"] - p["O"]) * np.exp(1j * np.linspace(0, math.tau, 36_001))

        def dyad(moving, one, middle, two, p=p):
            side = np.sign(((p[middle] - p[one]) / (p[two] - p[one])).imag)
            with np.errstate(invalid="ignore"):
                return crossing(
                    moving, abs(p[middle] - p[one]), p[two], abs(p[middle] - p[two]), side
                )

        e = dyad(
            a + (dyad(a, "A", "B", "C") - a) * ((p["P"] - p["A"]) / (p["B"] - p["A"])),
            "P",
            "E",
            "F",
        )
        end = np.append(np.isnan(e), True).argmax()
        assert path(result.tables["motion"], "E") == pytest.approx(e[:end:3600], abs=1e-8)
        assert [lock["input"] for lock in result.summary["locks"]] == pytest.approx(
            [end / 100] * int(end < len(e)), abs=0.01
        )
        locked += end < len(e)
    assert 5 < locked < 35
