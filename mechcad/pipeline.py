"""The one road from a design to its files."""

import json
import os
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from exporters import ExportError, folder, tables
from mechcad import __version__
from mechcad.band.mechanism import Mechanism
from mechcad.design.errors import InputError, quoted, suggestion
from mechcad.design.files import dumps, naming, source_of
from mechcad.design.model import Design
from mechcad.design.table import format_rows
from mechcad.diagnosis import makeable
from mechcad.parts.wheel import Wheel
from mechcad.report.sketch import sketch
from mechcad.report.summary import completed, summarize
from mechcad.workshop import WheelWriter, require_cadquery

PARTS = ("wheel",)
FORMATS = ("dxf", "step", "stl", "svg")
_SUMMARY, _TABLE = "summary.json", "target.csv"
_LARGEST_SUMMARY = 10_000_000  # bytes; a larger file of that name is not ours


def synthesize(design: Design) -> Mechanism:
    """Compute the profile. Raises Refusal if no wheel can be made, and InputError on bad input."""
    return _makeable(design)[0]


def check(design: Design) -> dict[str, Any]:
    """Judge a design as ``build`` would, write nothing, and return its summary."""
    mechanism, wheel = _makeable(design)
    errors = {"outline": asdict(WheelWriter(mechanism, wheel).outline())}
    return {**summarize(mechanism, wheel), "errors": errors}


def build(
    design: Design,
    folder: str | os.PathLike[str],
    *,
    parts: str | Iterable[str] | None = None,
    formats: str | Iterable[str] | None = None,
) -> dict[str, Any]:
    """Write the workshop files, measure them, and return what ``summary.json`` holds.

    ``parts`` and ``formats`` are names, or one text with commas; the default is all of them.
    If anything fails, the folder is left as it was.
    """
    _choose("part", parts, PARTS)
    chosen = _choose("format", formats, FORMATS)
    target = Path(folder)
    try:
        return _build(design, target, chosen)
    except (ExportError, OSError) as error:
        raise InputError(
            f"{target}: cannot be used as the output folder: {error}; choose another"
        ) from None


def _build(design: Design, target: Path, formats: Sequence[str]) -> dict[str, Any]:
    folder.check_writable(target)
    mechanism, wheel = _makeable(design)
    if {"step", "stl"} & set(formats):
        require_cadquery()
    with tempfile.TemporaryDirectory(prefix="mechcad-") as name:
        stage, writer = Path(name), WheelWriter(mechanism, wheel)
        measured = {"dxf": writer.dxf, "step": writer.step, "stl": writer.stl}
        errors = {
            kind: asdict(write(stage / f"wheel.{kind}"))
            for kind, write in measured.items()
            if kind in formats
        }
        if "svg" in formats:
            tables.write_text(stage / "mechanism.svg", sketch(mechanism, wheel))
        _write_records(stage, mechanism, wheel)
        summary = {
            "mechcad": __version__,
            **summarize(mechanism, wheel),
            "errors": errors,
            "files": folder.digests(stage),
        }
        tables.write_text(stage / _SUMMARY, tables.to_json(summary))
        inputs = filter(None, (source_of(design), design.target.table))
        folder.publish(stage, target, _written_before(target), inputs)
    return summary


def _makeable(design: Design) -> tuple[Mechanism, Wheel]:
    if not isinstance(design, Design):
        raise InputError(f"expected a Design, not {quoted(design)}; read a file with mechcad.load")
    with naming(source_of(design)):
        return makeable(design)


def _choose(what: str, given: str | Iterable[str] | None, known: Sequence[str]) -> list[str]:
    if given is None:
        return list(known)
    words = given.split(",") if isinstance(given, str) else given
    names = [word.strip().lower() for word in words if word.strip()]
    for name in names or [""]:
        if name not in known:
            raise InputError(f"unknown {what} {quoted(name)}; {suggestion('', known)}")
    return [name for name in known if name in names]


def _write_records(stage: Path, mechanism: Mechanism, wheel: Wheel) -> None:
    """The point cloud, and the design that rebuilds the same parts."""
    profile = mechanism.profile()
    rows = zip(*(column.tolist() for column in profile.values()), strict=True)
    tables.write_csv(stage / "profile.csv", list(profile), rows)
    tables.write_text(stage / "design.toml", dumps(completed(mechanism, wheel), _TABLE))
    table, samples = mechanism.design.target.table, mechanism.motion.law.rows
    if table:
        (stage / _TABLE).write_bytes(table.read_bytes())
    elif samples:
        tables.write_text(stage / _TABLE, format_rows(*samples))


def _written_before(target: Path) -> set[str]:
    """The files of an earlier build, which its summary lists with their checksums."""
    path = target / _SUMMARY
    try:
        if not path.is_file() or path.stat().st_size > _LARGEST_SUMMARY:
            return set()
        summary = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError):
        return set()
    if not (isinstance(summary, dict) and "mechcad" in summary):
        return set()
    files = summary.get("files")
    return {_SUMMARY, *folder.unchanged(target, files if isinstance(files, dict) else {})}
