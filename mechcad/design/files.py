"""Design files: TOML to a Design, and back."""

import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import tomli_w

from mechcad.design import bounds
from mechcad.design.errors import InputError, quoted
from mechcad.design.model import Design
from mechcad.design.text import UNREADABLE, read_text
from mechcad.design.values import Document

_DEEP_KEY = re.compile(rf"""(?:\.[ \t]*+[\w"'-]++[ \t]*+){{{bounds.KEY_DEPTH}}}[.=\]]""")
_KINDS = {"target": ("a design", "build"), "links": ("a linkage", "linkage")}

_Document = TypeVar("_Document", bound=Document)


def load(path: str | os.PathLike[str]) -> Design:
    """Read a design file. Raises InputError with the file, the key and the cause."""
    return read_document(Design, Path(path), {"target": "table", "drum": "profile"})


def read_document(kind: type[_Document], source: Path, files: Mapping[str, str]) -> _Document:
    """``files`` has, for a table, its key that names another file."""
    with naming(source):
        values = _parse(read_text(source, bounds.DESIGN_BYTES))
        for key, (other, command) in _KINDS.items():
            if (
                key in values
                and key not in kind.model_fields
                and not values.keys() >= _KINDS.keys()
            ):
                raise InputError(f"is {other} file; give it to `mechcad {command}`")
        stem = "".join(c if c.isprintable() else "_" for c in source.stem)
        values.setdefault("name", stem[: bounds.NAME_CHARACTERS])
        for section, key in files.items():
            given = values.get(section)
            for table in given if isinstance(given, list) else [given]:
                if isinstance(table, dict) and isinstance(table.get(key), str):
                    table[key] = (source.parent / table[key].replace("\\", "/")).absolute()
        document = kind(**values)
        if UNREADABLE in document.name:
            raise InputError("name: is in an unknown encoding; save the file as UTF-8")
    document._source = source.absolute()
    return document


def source_of(document: Document) -> Path | None:
    """The file from which it was loaded."""
    return document._source


@contextmanager
def naming(source: Path | None) -> Iterator[None]:
    """Put the file's name before each line of an InputError."""
    try:
        yield
    except InputError as error:
        if source is None:
            raise
        shown = source.relative_to(Path.cwd()) if source.is_relative_to(Path.cwd()) else source
        raise InputError("\n".join(f"{shown}: {line}" for line in str(error).split("\n"))) from None


def table_name(design: Design) -> str:
    """Of the copy of a table, or of a callable's values, beside a written design."""
    table = design.target.table
    return "target.xlsx" if table and table.suffix.lower() == ".xlsx" else "target.csv"


def attachments(design: Design) -> dict[str, Path]:
    """The files that a design reads, by the names of their copies beside a written design."""
    files = {table_name(design): design.target.table, _profile_name(design): design.drum.profile}
    return {name: path for name, path in files.items() if path}


def _profile_name(design: Design) -> str:
    suffix = design.drum.profile.suffix.lower() if design.drum.profile else ""
    return "drum-profile" + (suffix if suffix in (".dxf", ".xlsx") else ".csv")


def dumps(design: Design) -> str:
    values = design.model_dump(exclude_none=True)
    target = values["target"]
    if not isinstance(design.target.formula, str):
        rest = {key: value for key, value in target.items() if key not in ("formula", "table")}
        values["target"] = {"table": table_name(design), **rest}
    if design.drum.profile:
        values["drum"]["profile"] = _profile_name(design)
    # Even when empty, these ask for a second band and for a round wheel.
    text = tomli_w.dumps(
        {k: value for k, value in values.items() if value != {} or k in ("opposed", "eccentric")}
    )
    return re.sub(r"(?m)^(\w+) = \[\n +(\S+),\n +(\S+),\n\]", r"\1 = [\2, \3]", text)


def _parse(text: str) -> dict[str, Any]:
    if _DEEP_KEY.search(text):
        raise InputError(f"a key is nested too deeply; the limit is {bounds.KEY_DEPTH} levels")
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError("brackets are nested too deeply; no value needs more than one") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"is not valid TOML: {error}{_syntax_advice(text, str(error))}") from None
    except ValueError:
        raise InputError("holds a number with too many digits") from None


def _syntax_advice(text: str, message: str) -> str:
    place = re.search(r"at line (\d+)", message)
    line = text.rstrip().split("\n")[-1] if not place else text.split("\n")[int(place[1]) - 1]
    advice = ""
    if re.search("[“”„‘’]", line):
        advice = "; use straight quotes"
    elif re.search(r"=\s*-?\d+,\d", line):
        advice = "; write decimals with a point"
    elif re.search(r"=\s*-?\.\d", line):
        advice = "; write a zero before the point, as 0.5"
    elif re.search(r"=\s*[^\s\"'\[].*[A-Za-z°]", line.split("#")[0]):
        advice = "; text needs quotes, and numbers take no unit"
    return f", in {quoted(line.strip())}{advice}"
