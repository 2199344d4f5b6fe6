"""A target's table: which rows and columns hold x and y, and how finely y is written."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from mechcad.design import bounds
from mechcad.design.cells import Row, cells_of, is_number, plain_numbers
from mechcad.design.errors import InputError, quoted, suggestion
from mechcad.design.jet import Array
from mechcad.design.text import read_bytes

_FEWEST_ROWS = 5
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]?$)")  # but not a spreadsheet's #DIV/0! or #N/A
_CODE_PAGES = ("cp1250", "cp1251", "cp1253", "cp1254", "cp1257")
_CHOOSE = "choose two with target.x_column and target.y_column"

Column = str | int | None


@dataclass(frozen=True, eq=False)
class Table:
    x: Array  # ascending
    y: Array
    rows: Array  # the number of each in the file
    step: float  # the last decimal place of y


def read_table(path: Path, x_column: Column, y_column: Column) -> Table:
    return _parse(read_bytes(path, bounds.TABLE_BYTES), x_column, y_column)


@lru_cache(maxsize=1)  # a search or a refusal tries many designs with the one table
def _parse(content: bytes, x_column: Column, y_column: Column) -> Table:
    numbers, ((x, _), (y, step)) = read_columns(content, x_column, y_column)
    order = np.argsort(x, kind="stable")
    x, y, lines = x[order], y[order], np.array(numbers)[order]
    repeated = np.diff(x) == 0
    for k in np.flatnonzero(repeated & (np.diff(y) != 0))[:1]:
        raise InputError(f"row {lines[k + 1]}: x = {x[k]:g} has another y in row {lines[k]}")
    keep = np.append(True, ~repeated)
    if keep.sum() < _FEWEST_ROWS:
        raise InputError(f"has {keep.sum()} rows of numbers, and needs at least {_FEWEST_ROWS}")
    return Table(x[keep], y[keep], lines[keep], step)


def read_columns(
    content: bytes, x_column: Column, y_column: Column, advice: str = _CHOOSE
) -> tuple[list[int], list[tuple[Array, float]]]:
    """The rows' numbers, and both columns in the file's order, each with its last decimal place.

    ``advice`` says what to do about more than two columns.
    """
    rows = [row for row in cells_of(content) if not _COMMENT.match(row[1][0])]
    start, typical = _first_data_row(rows)
    columns = _columns(rows[start - 1][1] if start else [], typical, advice, x_column, y_column)
    data = rows[start:]

    numbers, values = [number for number, _ in data], []
    for column in columns:
        cells = [row[column] if column < len(row) else "" for _, row in data]
        values.append(_floats(cells, numbers))
    return numbers, values


def format_rows(x: Array, y: Array) -> str:
    return "x,y\n" + "".join(f"{a!r},{b!r}\n" for a, b in zip(x.tolist(), y.tolist(), strict=True))


def _first_data_row(rows: Sequence[Row]) -> tuple[int, list[str]]:
    """Its index, and the cells of a typical row. Titles and a header come before it."""
    kinds = [[k for k, cell in enumerate(cells) if is_number(cell)] for _, cells in rows[:200]]
    numeric = [tuple(kind) for kind in kinds if len(kind) > 1]
    if not numeric:
        place = f"row {rows[-1][0]} is {quoted(rows[-1][1])}" if rows else "it is empty"
        raise InputError(f"has no rows with two numbers; {place}")
    usual = max(dict.fromkeys(numeric), key=numeric.count)
    typical = start = kinds.index(list(usual))
    # A row just above that has a number in the same columns is data with a slip in it.
    while start and set(kinds[start - 1]) & set(usual):
        start -= 1
    return start, rows[typical][1]


def _columns(header: list[str], first: list[str], advice: str, *chosen: Column) -> list[int]:
    numeric = [k for k, cell in enumerate(first) if is_number(cell)]
    found = [_column(header, first, c, axis) for c, axis in zip(chosen, "xy", strict=True)]
    rest = [k for k in numeric if k not in found]
    if None in found and len(rest) != found.count(None):
        names = ", ".join(quoted(header[k]) if header[k:] else str(k + 1) for k in numeric[:12])
        raise InputError(
            f"has {len(numeric)} columns of numbers ({names}); {advice}. "
            "If commas are decimal marks, separate the cells with semicolons"
        )
    columns = [rest.pop(0) if k is None else k for k in found]
    if columns[0] == columns[1]:
        raise InputError("x and y are the same column")
    return columns


def _column(header: list[str], first: list[str], chosen: Column, axis: str) -> int | None:
    if isinstance(chosen, int):
        if chosen > len(first):
            raise InputError(f"has no column {chosen} for target.{axis}_column")
        return chosen - 1
    wanted = (chosen or axis).strip().casefold()
    matches = [k for k, cell in enumerate(header) if wanted in _readings(cell)]
    if chosen and len(matches) != 1:
        problem = "several columns" if matches else "no column"
        advice = suggestion(chosen, filter(None, header)) if any(header) else "it has no header"
        raise InputError(f"has {problem} {quoted(chosen)} for target.{axis}_column; {advice}")
    return matches[0] if len(matches) == 1 else None


def _readings(cell: str) -> set[str]:
    """A file does not say which Windows code page it is in, so a name may be in any."""
    raw = cell.encode("cp1252", "replace")
    return {name.casefold() for name in (cell, *(raw.decode(p, "replace") for p in _CODE_PAGES))}


def _floats(cells: list[str], rows: list[int]) -> tuple[Array, float]:
    """A column's values, and the last decimal place that any of them uses."""
    for row, cell in zip(rows, cells, strict=True):
        if not is_number(cell):
            problem = f"{quoted(cell)} is not a number" if cell else "a value is missing"
            raise InputError(f"row {row}: {problem}")
    plain = plain_numbers(cells, rows)
    for row, cell in zip(rows, plain, strict=True):
        if cell.count(".") > 1:
            raise InputError(f"row {row}: {quoted(cell)} is not a number")
    values = np.array(plain, float)
    for index in np.flatnonzero(~(abs(values) < 1e30))[:1]:
        raise InputError(f"row {rows[index]}: {quoted(cells[index])} is too large")
    places = []
    for cell in plain[:: len(plain) // 2000 + 1]:
        digits, _, exponent = cell.lower().partition("e")
        places.append(float(exponent or 0) - len(digits.partition(".")[2]))
    return values, 10.0 ** max(min(*places, 30), -30)
