"""A table of variants: a row a design, and a column a key such as ``layout.arm``."""

import re
import tomllib
from pathlib import Path

from mechcad.design import bounds
from mechcad.design.cells import cells_of
from mechcad.design.errors import InputError, quoted
from mechcad.design.model import Design
from mechcad.design.problems import advice_for, keys_of
from mechcad.design.text import UNREADABLE, decode, read_bytes

_TEXT_KEYS = ("name", "target.formula")
_KEY = re.compile(r"name|structure|[a-z]+\.[a-z_]\w*", re.IGNORECASE)
# What another code page, or damaged UTF-8, looks like when it is read as Windows-1252.
_NOT_WESTERN = re.compile(rf"[^\x00-\x7f]{{3}}|Ã[^\x00-\x7f]|{UNREADABLE}")
_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?", re.IGNORECASE)


def read_variants(path: Path) -> list[dict[str, object]]:
    """Each row's changes. An empty cell changes nothing."""
    data = read_bytes(path, bounds.TABLE_BYTES)
    rows = cells_of(data)
    if not data.startswith(b"PK") and UNREADABLE in decode(data):
        for line, cells in rows:
            if _NOT_WESTERN.search(" ".join(cells)):
                raise InputError(f"row {line}: is in an unknown encoding; save the file as UTF-8")
    # Titles may stand above the header, which is the first row that looks like keys.
    keyed = (k for k, (_, cells) in enumerate(rows[:20]) if any(map(_KEY.fullmatch, cells)))
    first = next(keyed, 0)
    header = _header(rows[first][1] if rows else [])
    if not rows[first + 1 :]:
        raise InputError("has no rows below its header")
    if len(rows) - first - 1 > bounds.VARIANTS:
        raise InputError(f"has too many rows; the limit is {bounds.VARIANTS:,}")
    return [_changes(path, header, cells, line) for line, cells in rows[first + 1 :]]


def check_keys(keys: list[str]) -> None:
    known = keys_of(Design)
    for key in keys:
        constant = key.startswith("constants.")
        if not constant and (key not in known or any(k.startswith(key + ".") for k in known)):
            advice = advice_for(key.split("."), list(known))
            raise InputError(f"column {quoted(key)} is no key such as layout.arm; {advice}")
        if keys.count(key) > 1:
            raise InputError(f"column {quoted(key)} comes twice")


def _header(cells: list[str]) -> list[str]:
    header = [cell.strip().lower() for cell in cells]
    if not any(header):
        raise InputError("must begin with a header of keys, such as layout.arm")
    check_keys([key for key in header if key])
    return header


def _changes(path: Path, header: list[str], cells: list[str], line: int) -> dict[str, object]:
    named = dict(zip(header, cells, strict=False))
    if any(cell and not (header[k:] and header[k]) for k, cell in enumerate(cells)):
        raise InputError(
            f"row {line}: has a value in a column with no key; write decimals with a point"
        )
    return {key: _value(path, key, cell) for key, cell in named.items() if cell}


def _value(path: Path, key: str, cell: str) -> object:
    """A cell that is no number stays text, for the design's own rules to judge."""
    if key in _TEXT_KEYS:
        return cell
    if key == "target.table":
        return (path.parent / cell).absolute()
    plain = cell.replace("−", "-")
    number = plain.replace(",", ".")
    # With three digits after it, a comma may be one for thousands.
    if _NUMBER.fullmatch(number) and not re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", plain):
        return int(number) if re.fullmatch(r"[-+]?[0-9]{1,15}", number) else float(number)
    if re.fullmatch(r"\[[^\[\]{}\n]{1,100}\]", plain):
        try:
            return tomllib.loads(f"pair = {plain}")["pair"]
        except tomllib.TOMLDecodeError:
            pass
    return cell
