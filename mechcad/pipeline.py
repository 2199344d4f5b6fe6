"""The one road from a design to its files."""

import io
import os
import tempfile
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from exporters import ExportError, folder, tables
from exporters.sheet import Sheet
from mechcad.band.findings import Refusal
from mechcad.band.mechanism import Mechanism
from mechcad.band.wrapping import Measurement
from mechcad.design.errors import InputError, quoted, suggestion
from mechcad.design.files import attachments, dumps, naming, source_of, table_name
from mechcad.design.model import Design, is_open
from mechcad.design.table import format_rows
from mechcad.parts.allowances import Allowances
from mechcad.parts.part import GROUPS, Part
from mechcad.parts.rig.layout import Rig
from mechcad.parts.rig.site import SECOND
from mechcad.plan import Plan, plan_for
from mechcad.report import bill
from mechcad.report.completed import completed
from mechcad.report.drawings import drawing
from mechcad.report.sketch import sketch
from mechcad.search.space import spaces_of
from mechcad.version import __version__
from mechcad.workshop.files import PART_FORMATS, require_cadquery, write_part
from mechcad.workshop.output import SUMMARY, output_errors, publish
from mechcad.workshop.results import write_table
from mechcad.workshop.wheel import MEASURED

PARTS = (*GROUPS, "assembly")
FORMATS = (*PART_FORMATS, "glb", "drawing", "html", "svg")
_BODIES = {"wheel", "drum"}  # the groups that need no rig round them
_RANKED = 4  # layouts that `check` reports: the best, and its runners-up

Progress = Callable[[str, float], None]


def synthesize(design: Design) -> Mechanism:
    """Compute the profile. Raises Refusal if no wheel can be made, and InputError on bad input."""
    return plan_for(design, whole=False).mechanism


def check(design: Design, *, report: str | os.PathLike[str] | None = None) -> dict[str, Any]:
    """Judge the whole rig as ``build`` would, and return its summary.

    Nothing is written but ``report``, a page that also shows a design that is refused.
    """
    try:
        plan = plan_for(design, whole=True, layouts=_RANKED)
        errors = plan.measure()
    except Refusal as refusal:
        if report is not None:
            from mechcad.report.page.render import refused_page

            with naming(source_of(design)):
                motion = spaces_of(design)[0].motion
            _write_report(Path(report), refused_page(motion, refusal, not is_open(design)))
        raise
    if report is not None:
        _write_report(Path(report), _page(plan, errors, _drawings(plan, plan.made)))
    return plan.summary(errors)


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
    names, chosen = selection(parts, formats)
    with output_errors(Path(folder)):
        return _build(design, Path(folder), names, chosen, progress or (lambda *_: None))


def selection(
    parts: str | Iterable[str] | None, formats: str | Iterable[str] | None
) -> tuple[list[str], list[str]]:
    """The chosen names. Those of single parts can be checked only once the rig is known."""
    chosen = _names(formats, FORMATS)
    check_names("format", chosen, FORMATS)
    return _names(parts, PARTS), chosen


def _build(
    design: Design, target: Path, names: list[str], formats: list[str], progress: Progress
) -> dict[str, Any]:
    folder.check_writable(target)
    progress("designing", 0.0)
    plan = plan_for(design, whole=not set(names) <= _BODIES)
    parts = _select(plan, names)
    rig = plan.rig if "assembly" in names else None
    if any(PART_FORMATS[name].solid for name in PART_FORMATS.keys() & formats) or (
        rig and "glb" in formats
    ):
        progress("loading CadQuery", 0.05)
        require_cadquery()

    with tempfile.TemporaryDirectory(prefix="mechcad-") as name:
        stage, bodies = Path(name), [part.name for part in parts if part.group in _BODIES]
        if bodies:
            progress(bodies[0], 0.25)
        errors = plan.measure(stage, formats, bodies)
        for index, part in enumerate(parts):
            progress(part.name, 0.25 + 0.45 * index / len(parts))
            rest = [name for name in formats if name not in MEASURED or part.name not in bodies]
            write_part(stage, part, f"{design.name} {part.name}", rest, Allowances.of(design))
        if rig:
            progress("assembly", 0.7)
            _write_assembly(stage, rig, formats)
        sheets = _drawings(plan, parts) if {"drawing", "html"} & set(formats) else {}
        if "drawing" in formats and sheets:
            progress("drawings", 0.85)
            _write_drawings(stage / "drawings", design.name, sheets)
        if "html" in formats:
            progress("report", 0.95)
            errors = errors or plan.measure()
            tables.write_text(stage / "report.html", _page(plan, errors, sheets))
        if "svg" in formats:
            tables.write_text(stage / "mechanism.svg", sketch(plan.mechanism, plan.wheel))
        _write_records(stage, plan)
        summary = {
            "command": "build",
            "mechcad": __version__,
            **plan.summary(errors),
            "files": folder.digests(stage),
        }
        tables.write_text(stage / SUMMARY, tables.to_json(summary))
        publish(stage, target, filter(None, (source_of(design), *attachments(design).values())))
    return summary


def _names(given: str | Iterable[str] | None, default: Sequence[str]) -> list[str]:
    words = default if given is None else given.split(",") if isinstance(given, str) else given
    return list(dict.fromkeys(word.strip().lower() for word in words if word.strip())) or [""]


def check_names(what: str, names: Sequence[str], known: Sequence[str]) -> None:
    for name in names:
        if name not in known:
            raise InputError(f"unknown {what} {quoted(name)}; {suggestion('', known)}")


def _select(plan: Plan, names: Sequence[str]) -> dict[Part, int]:
    """The made parts that are named, each by itself or by its group."""
    made = plan.made
    check_names("part", names, [*PARTS, *(part.name.lower() for part in made)])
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


def _drawings(plan: Plan, parts: dict[Part, int]) -> dict[str, list[Sheet]]:
    mechanism, second = plan.mechanism, plan.mechanism.opposed or plan.mechanism
    return {
        part.name: drawing(
            second if part.name.endswith(SECOND) else mechanism, part, quantity, plan.tolerances
        )
        for part, quantity in parts.items()
    }


def _write_drawings(stage: Path, title: str, drawings: dict[str, list[Sheet]]) -> None:
    from exporters.drawing import write_dxf
    from exporters.pdf import write_pdf

    stage.mkdir()
    for name, sheets in drawings.items():
        write_dxf(stage / f"{name}.dxf", sheets)
    pages = [(name, sheet) for name, sheets in drawings.items() for sheet in sheets]
    write_pdf(stage / "drawings.pdf", title, pages)


def _page(plan: Plan, errors: dict[str, Measurement], drawings: dict[str, list[Sheet]]) -> str:
    from mechcad.report.page.render import made_page

    return made_page(plan.mechanism, plan.wheel, plan.rig, plan.summary(errors), errors, drawings)


def _write_report(path: Path, page: str) -> None:
    from mechcad.report.page.sections import MARK

    with output_errors(path):
        if os.path.lexists(path):
            with path.open("rb") if path.is_file() else io.BytesIO() as file:
                if MARK.encode() not in file.read(1000):
                    raise ExportError("it exists, and is no report of mechcad's")
        folder.replace_file(path, page.encode())


def _write_records(stage: Path, plan: Plan) -> None:
    """The point cloud, and the design that rebuilds the same parts."""
    mechanism = plan.mechanism
    for suffix, band in (("", mechanism), (SECOND, mechanism.opposed)):
        if band:
            write_table(stage / f"profile{suffix}.csv", band.profile())
    filled = completed(mechanism, plan.wheel, plan.rig)
    tables.write_text(stage / "design.toml", dumps(filled))
    for name, path in attachments(filled).items():
        (stage / name).write_bytes(path.read_bytes())
    if (samples := mechanism.motion.law.rows) and not filled.target.table:
        tables.write_text(stage / table_name(filled), format_rows(*samples))
