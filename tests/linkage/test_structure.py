"""Counts, mobility and Assur groups; and what a file may get wrong."""

import pytest

import mechcad
from tests.designs import RIG_FILE, ROOT
from tests.linkage.drawn import draw, four_bar, run, sample


def groups(linkage):
    return [(set(g["links"]), g["class"], g["order"]) for g in run(linkage, 2).summary["groups"]]


@pytest.mark.parametrize(
    ("name", "figures"),
    [
        ("slider-crank", (4, 4, 0, 1, 1, [], [])),  # the source's equation (1.7)
        ("parallel-cranks", (5, 6, 0, 2, 0, ["third"], [])),  # its (1.9)
        ("cam", (4, 3, 1, 1, 2, [], ["roller"])),  # its (23)
        ("watt", (6, 7, 0, 2, 1, [], [])),
    ],
)
def test_the_worked_examples(name, figures):
    s = run(sample(name), 2).summary
    counted = s["links"], *s["joints"].values(), s["loops"], s["formula_mobility"]
    assert (*counted, s["passive_links"], s["idle_links"]) == figures and s["mobility"] == 1


def test_a_multiple_joint_counts_once_less_than_its_links():
    points = {"O": 0, "A": 20, "B": 90 + 60j, "C": 100, "D": 180 + 70j, "E": 190}
    links = {"frame": "OCE", "crank": "OA", "a": "AB", "b": "BC", "c": "BD", "d": "DE"}
    summary = run(draw(points, links), 2).summary
    assert summary["multiple_joints"] == {"B": 2} and summary["joints"]["class_5"] == 7
    assert [g["links"] for g in summary["groups"]] == [["a", "b"], ["c", "d"]]


def test_the_split_follows_from_the_drive():
    assert groups(sample("stephenson")) == [({"coupler", "rocker"}, 2, 2), ({"rod", "lever"}, 2, 2)]
    backward = sample("stephenson", drives=[{"link": "lever", "range": [0, 1]}])
    assert groups(backward) == [({"crank", "coupler", "rocker", "rod"}, 3, 3)]


def test_higher_classes():
    """A closed quadrilateral is of class 4; two triangles in a row are of class 3 and order 4."""
    points = {
        "O": 0,
        "A": 9,
        "B": 60 + 40j,
        "C": 60 - 30j,
        "D": 130 + 50j,
        "E": 125 - 45j,
        "F": 170 + 30j,
    }
    links = {
        "frame": "OF",
        "crank": "OA",
        "left": "ABC",
        "top": "BD",
        "bottom": "CE",
        "right": "DEF",
    }
    assert groups(draw(points, links)) == [({"left", "top", "bottom", "right"}, 4, 2)]
    points |= {"G": 20 - 90j, "H": 90 + 5j, "I": 200 - 80j}
    links = {
        "frame": "OFGI",
        "crank": "OA",
        "a": "AB",
        "b": "GC",
        "c": "BCH",
        "d": "HDE",
        "e": "DF",
        "f": "EI",
    }
    assert groups(draw(points, links)) == [(set("abcdef"), 3, 4)]


@pytest.mark.parametrize(
    ("lengths", "kind", "cranks"),
    [
        ((100, 30, 90, 80), "crank-rocker", ["crank"]),
        ((100, 80, 90, 30), "crank-rocker", ["rocker"]),
        ((30, 80, 90, 100), "double-crank", ["crank", "rocker"]),
        ((100, 80, 30, 90), "double-rocker", []),
        ((100, 60, 70, 60), "triple-rocker", []),
        ((100, 40, 100, 40), "change-point", ["crank", "rocker"]),
    ],
)
def test_the_grashof_class_says_what_turns_fully(lengths, kind, cranks):
    for link in ("crank", "rocker"):
        summary = run(four_bar(*lengths, drive=link), 2).summary
        assert (summary["grashof"][0]["class"], summary["grashof"][0]["cranks"]) == (kind, cranks)
        assert (summary["status"] == "ok") == (link in cranks)


def test_the_spatial_formula():
    assert mechcad.spatial_mobility(4, [5, 3, 3, 5]) == 2  # RSSR, whose coupler spins idly
    assert mechcad.spatial_mobility(14, [3] * 6 + [4] * 6 + [5] * 6) == 6  # a hexapod
    with pytest.raises(mechcad.InputError, match="from 1 to 5"):
        mechcad.spatial_mobility(4, [6])


FOUR_BAR = (ROOT / "samples" / "linkages" / "four-bar.toml").read_text()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("[links]", "Z = [1, 2]\n[links]", r"points\.Z: is in no link"),
        ("A = [30, 0]", "A = [0, 0]", r"links\.crank: has zero length"),
        (
            "[links]",
            'Y = [1, 2]\nZ = [3, 4]\n[links]\nstray = ["Y", "Z"]',
            "'stray' is not connected",
        ),
        (
            "rpm = 60",
            'rpm = 60\n[[drives]]\nlink = "rocker"',
            "too many; the linkage has mobility 1 and 2",
        ),
        ("rpm = 60", 'rpm = 60\n[[drives]]\nlink = "crank"', "too many drives"),
        ('rocker = ["C", "B"]', "", "too few; .* 'coupler' is free to move"),
        ("[[drives]]", "[drives]", r"double brackets"),
        ('["C", "B"]', '["C", "b"]', "no point 'b'; did you mean 'B'"),
        ('"crank"', '"coupler"', "no pin or slider with 'frame'"),
        ("frame =", "ground =", r"links\.frame: missing"),
        ("rpm = 60", "speed = 60", "turns, so give rpm"),
        ("rpm = 60", "rpm = -60", r"drives\[1\]\.rpm: must be greater than or"),
        ("rpm = 60", "rmp = 60", "unknown key; did you mean 'rpm'"),
        ("B = [110, 60]", "B = [150, 0]", "folded at a change point"),
        ("B = [110, 60]", "B = [110, 60, 1]", r"points\.B: must be two numbers"),
        ("[points]", "format = 2\n[points]", "newer than this mechcad"),
    ],
)
def test_bad_input_is_named(old, new, words, tmp_path):
    (tmp_path / "bad.toml").write_text(FOUR_BAR.replace(old, new))
    with pytest.raises(mechcad.InputError, match=rf"bad\.toml: .*{words}"):
        mechcad.analyze_linkage(mechcad.load_linkage(tmp_path / "bad.toml"), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_no_drive_a_rigid_frame_and_rounded_points():
    with pytest.raises(mechcad.InputError, match="too few"):
        run(sample("four-bar", drives=[]))
    with pytest.raises(mechcad.InputError, match="mobility 0"):
        run(draw({"O": 0, "A": 1j, "C": 1}, {"frame": "OC", "crank": "OA", "b": "AC"}))
    points = sample("parallel-cranks").points | {"D": (200.001, 30)}
    with pytest.raises(mechcad.InputError, match="if its points were exact"):
        run(sample("parallel-cranks", points=points))


def test_a_triad_that_is_drawn_at_its_dead_centre():
    points = {
        "O": 0,
        "A": 10,
        "B": 60,
        "C": 150 + 40j,
        "D": 150 - 40j,
        "E": 200 + 80j,
        "F": 200 - 80j,
    }
    for rod in (60, 100):  # the lines of all three legs meet at (100, 0)
        with pytest.raises(mechcad.InputError, match="dead centre"):
            run(draw(points | {"O": 10 - 9j, "B": rod}, sample("triad").links))


def test_each_kind_of_file_is_known_from_the_other():
    with pytest.raises(mechcad.InputError, match="is a design file"):
        mechcad.load_linkage(RIG_FILE)
    with pytest.raises(mechcad.InputError, match="is a linkage file"):
        mechcad.load(ROOT / "samples" / "linkages" / "cam.toml")
