"""Read a table of any common kind into rows of text, and numbers out of those."""

import csv
import io
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence

from mechcad.design import bounds
from mechcad.design.errors import InputError, quoted
from mechcad.design.text import decode

Row = tuple[int, list[str]]  # its number in the file, and its cells

_DELIMITERS = ("\t", ";", "|", ",", " ")
_SAMPLE_LINES = 200
_NUMBER = re.compile(r"[-+−]?(?:\d[\d.,]*|[.,]\d+)(?:[eE][-+−]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[-+−]?[1-9]\d{0,2}([.,])\d{3}")
_CELL = re.compile(rb"<(?:\w+:)?c [^>]*?\br=[\"']([A-Za-z]+)(\d+)")


def cells_of(data: bytes) -> list[Row]:
    """The rows that hold anything."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("is an old or encrypted Excel file; save it as xlsx or CSV")
    rows = []
    for number, cells in _sheet_rows(data) if data.startswith(b"PK\x03\x04") else _text_rows(data):
        if number > bounds.TABLE_ROWS:
            raise InputError(f"has too many rows; the limit is {bounds.TABLE_ROWS:,}")
        if any(cells):
            rows.append((number, cells))
    return rows


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def plain_numbers(cells: Sequence[str], rows: Sequence[int]) -> list[str]:
    """One column's numbers with a decimal point and no grouping, or an error if that is unclear."""
    text = "\n".join(cells)
    if "," not in text and not ("." in text and _all_grouped(cells, ".")):
        return text.replace("−", "-").split("\n")
    both = next((cell for cell in cells if "," in cell and "." in cell), None)
    mark = max(",.", key=both.rfind) if both else "," if "," in text else "."
    other = "." if mark == "," else ","
    whole = re.compile(rf"[-+−]?\d{{1,3}}(?:[{other}]\d{{3}})+(?:[{mark}]\d*)?")
    unclear = not both and _all_grouped(cells, mark)
    for row, cell in zip(rows, cells, strict=True):
        if (unclear and mark in cell) or (other in cell and not (both and whole.fullmatch(cell))):
            raise InputError(
                f"row {row}: {quoted(cell)} is ambiguous; use one decimal mark throughout, "
                "and no mark for thousands"
            )
    return text.replace(other, "").replace(mark, ".").replace("−", "-").split("\n")


def _all_grouped(cells: Sequence[str], mark: str) -> bool:
    """Whether the mark may be one for thousands, as in 950, 1.000 and 1.050."""
    marked = (cell for cell in cells if mark in cell)
    hundreds = (cell for cell in cells if mark not in cell and len(cell.lstrip("-+−")) == 3)
    return all(map(_GROUPED.fullmatch, marked)) and any(hundreds)


def _text_rows(data: bytes) -> Iterator[Row]:
    text = decode(data, code_page="cp1252")
    text = re.sub(r"\A(?i:sep)=.\n", "\n", text)  # Excel's hint, which the rows make needless
    sample = [line for line in text[:100_000].split("\n")[:_SAMPLE_LINES] if line.strip()]
    try:
        delimiter = max(_DELIMITERS, key=lambda candidate: _fitness(sample, candidate))
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        for cells in reader:
            yield reader.line_num, [cell.strip() for cell in cells]
    except csv.Error as error:
        raise InputError(f"is not a table: {error}") from None


def _fitness(lines: Sequence[str], delimiter: str) -> tuple[bool, int]:
    """The right delimiter splits most lines, and leaves the fewest cells that are not numbers."""
    rows = [next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in lines]
    splits = sum(len(row) > 1 for row in rows) > len(rows) / 2
    if splits and delimiter in "\t;|":
        return True, 0
    words = sum(not is_number(cell.strip()) for row in rows for cell in row if cell.strip())
    return splits, -1 - words


def _sheet_rows(data: bytes) -> Iterator[Row]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _check_size(archive)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = {name: book.get_sheet_by_name(name) for name in book.sheet_names}
    except (
        CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        OSError,
        RuntimeError,
        ValueError,
        EOFError,
    ) as error:
        raise InputError(f"is not a readable xlsx file: {quoted(error)}") from None
    filled = [name for name, sheet in sheets.items() if sheet.height > 1]
    if len(filled) > 1:
        raise InputError(f"has data on several sheets, {quoted(filled)}; keep only one")
    for name in filled:
        for number, row in enumerate(sheets[name].to_python(skip_empty_area=False), 1):
            yield number, [f"{c:.15g}" if type(c) in (int, float) else str(c).strip() for c in row]


def _check_size(archive: zipfile.ZipFile) -> None:
    """A small file can unpack to a vast one, or hold one cell in the far corner of a sheet."""
    if "xl/workbook.xml" not in archive.namelist():
        raise InputError("is not an xlsx file; save it as xlsx or CSV")
    if sum(entry.file_size for entry in archive.infolist()) > bounds.SHEET_BYTES:
        raise InputError(f"is too large; the limit is {bounds.SHEET_BYTES:,} bytes unpacked")
    for name in filter(lambda name: name.startswith("xl/worksheets/"), archive.namelist()):
        columns, last = set(), 0
        for cell in _CELL.finditer(archive.read(name)):
            columns.add(cell[1].upper())
            last = max(last, int(cell[2][:9]))
        widths = (sum((c - 64) * 26**k for k, c in enumerate(name[::-1])) for name in columns)
        if last * max(widths, default=0) > bounds.SHEET_CELLS:
            raise InputError(f"spans too many cells; the limit is {bounds.SHEET_CELLS:,}")
