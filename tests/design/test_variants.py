import pytest

from mechcad import InputError
from mechcad.design.variants import read_variants

EXPECTED = [
    {"name": "007", "layout.arm": 100.5, "target.range": [20, 160]},
    {"name": "Rad, ü", "layout.arm": -3},
]


@pytest.mark.parametrize(
    "data",
    [
        'name,layout.arm,target.range\n007,100.5,"[20, 160]"\n"Rad, ü",-3,\n'.encode(),
        "Name; Layout.Arm;target.range;\r\n007;100,5;[20, 160];\r\n;;\r\nRad, ü;−3\r\n".encode(
            "utf-8-sig"
        ),
        "\nname\tlayout.arm\ttarget.range\n007\t1.005e2\t[20,160]\nRad, ü\t-3\t\n".encode("utf-16"),
        "Plan\n\nname;layout.arm;target.range\n007;100.5;[20, 160]\nRad, ü;-3;\n".encode("cp1252"),
    ],
    ids=["comma", "semicolon", "tab", "titled"],
)
def test_as_spreadsheets_save_it(tmp_path, data):
    (tmp_path / "v.csv").write_bytes(data)
    assert read_variants(tmp_path / "v.csv") == EXPECTED


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "must begin with a header"),
        (b"layout.arm\n", "no rows"),
        (b"layout.arn\n1\n", "did you mean 'arm'"),
        (b"arm\n1\n", r"belongs under \[layout\]"),
        (b"name,name\na,b\n", "comes twice"),
        (b"name,layout.arm\na,100,5\n", "row 2: has a value in a column with no key"),
        ("name\nколесо\n".encode("cp1251"), "row 2: .* save the file as UTF-8"),
    ],
)
def test_refused(tmp_path, data, message):
    (tmp_path / "v.csv").write_bytes(data)
    with pytest.raises(InputError, match=message):
        read_variants(tmp_path / "v.csv")
