"""The one road from a design to its files."""

import json
import os
import tempfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass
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
from mechcad.parts.allowances import Allowances
from mechcad.parts.part import GROUPS, Part
from mechcad.parts.rig.guides import wheel_part
from mechcad.parts.rig.layout import Rig, make_rig
from mechcad.parts.wheel import Wheel
from mechcad.report import bill
from mechcad.report.completed import completed
from mechcad.report.sketch import sketch
from mechcad.report.summary import summarize
from mechcad.workshop.files import require_cadquery, write_part
from mechcad.workshop.wheel import WheelWriter

PARTS = (*GROUPS, "assembly")
FORMATS = ("dxf", "step", "stl", "glb", "drawing", "svg")
_SUMMARY, _TABLE = "summary.json", "target.csv"
_LARGEST_SUMMARY = 10_000_000  # bytes; a larger file of that name is not ours

Progress = Callable[[str, float], None]


def synthesize(design: Design) -> Mechanism:
    """Compute the profile. Raises Refusal if no wheel can be made, and InputError on bad input."""
    return _plan(design, whole=False).mechanism


def check(design: Design) -> dict[str, Any]:
    """Judge the whole rig as ``build`` would, write nothing, and return its summary."""
    plan = _plan(design, whole=True)
    errors = {"outline": asdict(WheelWriter(plan.mechanism, plan.wheel).outline())}
    return {**summarize(plan.mechanism, plan.wheel, plan.rig), "errors": errors}


def build(
    design: Design,
    folder: str | os.PathLike[str],
    *,
    parts: str | Iterable[str] | None = None,
    formats: str | Iterable[str] | None = None,
    progress: Progress | None = None,
) -> dict[str, Any]:
    """Write the workshop files, measure them, and return what ``summary.json`` holds.

    ``parts`` and ``formats`` are names, or one text with commas; the default is all of them.
    ``progress`` is told each step as it begins, and the share of the work that is done.
    If anything fails, the folder is left as it was.
    """
    chosen = _names(formats, FORMATS)
    _check_names("format", chosen, FORMATS)
    target = Path(folder)
    try:
        return _build(design, target, _names(parts, PARTS), chosen, progress or (lambda *_: None))
    except (ExportError, OSError) as error:
        raise InputError(
            f"{target}: cannot be used as the output folder: {error}; choose another"
        ) from None


@dataclass(frozen=True)
class _Plan:
    mechanism: Mechanism
    wheel: Wheel
    rig: Rig | None

    @property
    def made(self) -> dict[Part, int]:
        parts = self.rig.parts if self.rig else {wheel_part(self.wheel): 1}
        return {part: quantity for part, quantity in parts.items() if part.group}


def _plan(design: Design, whole: bool) -> _Plan:
    if not isinstance(design, Design):
        raise InputError(f"expected a Design, not {quoted(design)}; read a file with mechcad.load")
    with naming(source_of(design)):
        mechanism, wheel = makeable(design)
        return _Plan(mechanism, wheel, make_rig(mechanism, wheel) if whole else None)


def _build(
    design: Design, target: Path, names: list[str], formats: list[str], progress: Progress
) -> dict[str, Any]:
    folder.check_writable(target)
    progress("designing", 0.0)
    plan = _plan(design, whole=names != ["wheel"])
    parts = _select(plan, names)
    assembled = plan.rig if "assembly" in names else None
    if {"step", "stl"} & set(formats) or (assembled and "glb" in formats):
        progress("loading CadQuery", 0.05)
        require_cadquery()

    with tempfile.TemporaryDirectory(prefix="mechcad-") as name:
        stage, errors = Path(name), {}
        for index, part in enumerate(parts):
            progress(part.name, 0.25 + 0.45 * index / len(parts))
            if part.name == "wheel":
                errors = WheelWriter(plan.mechanism, plan.wheel).write(stage, formats)
            else:
                write_part(
                    stage, part, f"{design.name} {part.name}", formats, Allowances.of(design)
                )
        if assembled:
            progress("assembly", 0.7)
            _write_assembly(stage, assembled, formats)
        if "drawing" in formats and parts:
            progress("drawings", 0.85)
            _write_drawings(stage / "drawings", plan.mechanism, parts)
        if "svg" in formats:
            tables.write_text(stage / "mechanism.svg", sketch(plan.mechanism, plan.wheel))
        _write_records(stage, plan)
        summary = {
            "mechcad": __version__,
            **summarize(plan.mechanism, plan.wheel, plan.rig),
            "errors": {kind: asdict(measurement) for kind, measurement in errors.items()},
            "files": folder.digests(stage),
        }
        tables.write_text(stage / _SUMMARY, tables.to_json(summary))
        inputs = filter(None, (source_of(design), design.target.table))
        folder.publish(stage, target, _written_before(target), inputs)
    return summary


def _names(given: str | Iterable[str] | None, default: Sequence[str]) -> list[str]:
    words = default if given is None else given.split(",") if isinstance(given, str) else given
    return list(dict.fromkeys(word.strip().lower() for word in words if word.strip())) or [""]


def _check_names(what: str, names: Sequence[str], known: Sequence[str]) -> None:
    for name in names:
        if name not in known:
            raise InputError(f"unknown {what} {quoted(name)}; {suggestion('', known)}")


def _select(plan: _Plan, names: Sequence[str]) -> dict[Part, int]:
    """The made parts that are named, each by itself or by its group."""
    made = plan.made
    _check_names("part", names, [*PARTS, *(part.name.lower() for part in made)])
    parts = {p: count for p, count in made.items() if p.group in names or p.name.lower() in names}
    if not parts and "assembly" not in names:
        groups = dict.fromkeys(str(part.group) for part in made)
        raise InputError(f"this rig has no {' or '.join(names)}; {suggestion('', groups)}")
    return parts


def _write_assembly(stage: Path, rig: Rig, formats: list[str]) -> None:
    tables.write_csv(stage / "bom.csv", bill.HEADER, bill.bill(rig.parts))
    if {"step", "glb"} & set(formats):
        from mechcad.workshop.assembly import write_assembly

        write_assembly(stage, rig, formats)


def _write_drawings(stage: Path, mechanism: Mechanism, parts: dict[Part, int]) -> None:
    from exporters.drawing import write_dxf
    from exporters.pdf import write_pdf
    from mechcad.report.drawings import drawing

    stage.mkdir()
    pages = []
    for part, quantity in parts.items():
        sheets = drawing(mechanism, part, quantity)
        write_dxf(stage / f"{part.name}.dxf", sheets)
        pages += [(part.name, sheet) for sheet in sheets]
    write_pdf(stage / "drawings.pdf", mechanism.design.name, pages)


def _write_records(stage: Path, plan: _Plan) -> None:
    """The point cloud, and the design that rebuilds the same parts."""
    mechanism = plan.mechanism
    profile = mechanism.profile()
    rows = zip(*(column.tolist() for column in profile.values()), strict=True)
    tables.write_csv(stage / "profile.csv", list(profile), rows)
    filled = completed(mechanism, plan.wheel, plan.rig)
    tables.write_text(stage / "design.toml", dumps(filled, _TABLE))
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
