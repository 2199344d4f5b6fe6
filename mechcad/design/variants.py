"""A table of variants: a row a design, and a column a key such as ``layout.arm``."""

import csv
import io
import re
import tomllib
from pathlib import Path

from mechcad.design import bounds
from mechcad.design.errors import InputError, quoted
from mechcad.design.model import Design
from mechcad.design.problems import advice_for, keys_of
from mechcad.design.text import UNREADABLE, read_text

_TEXT_KEYS = ("name", "target.formula")
_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?", re.IGNORECASE)


def read_variants(path: Path) -> list[dict[str, object]]:
    """Each row's changes. An empty cell changes nothing."""
    text = read_text(path, bounds.TABLE_BYTES).lstrip("\n")
    text = re.sub(r"\Asep=.\n", "", text)  # Excel's hint, which the header makes needless
    delimiter = max(",;\t|", key=text.partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    variants: list[dict[str, object]] = []
    try:
        header = _header(next(reader, []))
        if header[1:] == [] and "," in text.partition("\n")[2] and header[0] not in _TEXT_KEYS:
            raise InputError("has one column but holds commas; write decimals with a point")
        for row in reader:
            cells = [cell.strip() for cell in row]
            if any(cells):
                variants.append(_changes(path, header, cells, delimiter, reader.line_num))
            if len(variants) > bounds.VARIANTS:
                raise InputError(f"has too many rows; the limit is {bounds.VARIANTS:,}")
    except csv.Error as error:
        raise InputError(f"row {reader.line_num}: {error}") from None
    if not variants:
        raise InputError("has no rows below its header")
    return variants


def check_keys(keys: list[str]) -> None:
    known = keys_of(Design)
    for key in keys:
        if key not in known or any(other.startswith(key + ".") for other in known):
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


def _changes(
    path: Path, header: list[str], cells: list[str], delimiter: str, line: int
) -> dict[str, object]:
    named = dict(zip(header, cells, strict=False))
    if any(cell and not (header[k:] and header[k]) for k, cell in enumerate(cells)):
        raise InputError(
            f"row {line}: has a value in a column with no key; quote any comma in a cell"
        )
    if UNREADABLE in "".join(cells):
        raise InputError(f"row {line}: is in an unknown encoding; save the file as UTF-8")
    return {key: _value(path, key, cell, delimiter) for key, cell in named.items() if cell}


def _value(path: Path, key: str, cell: str, delimiter: str) -> object:
    """A cell that is no number stays text, for the design's own rules to judge."""
    if key in _TEXT_KEYS:
        return cell
    if key == "target.table":
        return (path.parent / cell).absolute()
    plain = cell.replace("−", "-")
    number = plain.replace(",", ".") if delimiter != "," else plain
    if _NUMBER.fullmatch(number):
        return int(number) if re.fullmatch(r"[-+]?[0-9]{1,15}", number) else float(number)
    if re.fullmatch(r"\[[^\[\]{}\n]{1,100}\]", plain):
        try:
            return tomllib.loads(f"pair = {plain}")["pair"]
        except tomllib.TOMLDecodeError:
            pass
    return cell
