"""``study``: how the profile and the usable range change as one value varies."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from exporters.tables import write_text
from mechcad.band.findings import Refusal
from mechcad.band.solving import envelope
from mechcad.design import bounds
from mechcad.design.errors import InputError, quoted
from mechcad.design.files import attachments, naming, source_of
from mechcad.design.jet import Array
from mechcad.design.model import Design, thickness_of
from mechcad.design.motion import Motion
from mechcad.design.rules import unused_keys
from mechcad.diagnosis import makeable
from mechcad.plan import settled, unchanged
from mechcad.search.space import spaces_of
from mechcad.workshop.results import Folder, Result, check_folder, write_result

_STEPS = np.linspace(-1, 1, 7)
_POINTS = np.linspace(0, 1, 181)


def study(
    design: Design, key: str, values: Iterable[float] | None = None, folder: Folder = None
) -> Result:
    """Vary a number such as ``layout.arm``: by default from 0.7 to 1.3 times, or by ±30 deg."""
    design = unchanged(design)
    check_folder(folder)
    key = key if "." in key else f"layout.{key}"
    with naming(source_of(design)):
        fixed, _ = settled(design.replace({"eccentric": None, "load.compensate": None}))
        if key in unused_keys(fixed.replace({key: _current(fixed, key) or 1.0})):
            raise InputError(f"{key}: means nothing to {fixed.structure}")
        chosen = _around(fixed, key) if values is None else list(values)
        if not 1 < len(chosen) <= bounds.STUDY_VALUES:
            raise InputError(f"a study takes 2 to {bounds.STUDY_VALUES} values, not {len(chosen)}")
        variants = [fixed.replace({key: value}) for value in chosen]
        rows, profiles = zip(*map(_variant, variants, chosen), strict=True)
        ends = Motion(fixed).law.range

    tables = {
        "study": {name: np.array([row[name] for row in rows]) for name in rows[0]},
        "profiles": {name: np.concatenate([p[name] for p in profiles]) for name in profiles[0]},
    }
    summary = {
        "command": "study",
        "status": "ok",
        "name": design.name,
        "structure": fixed.structure,
        "key": key,
        "range": list(ends),
        "variants": [{k: v if v == v else None for k, v in row.items()} for row in rows],
    }

    def pictures(stage: Path) -> None:
        from mechcad.report.page.analysis import study_page
        from mechcad.report.study_picture import study_picture

        picture = study_picture(summary, tables["profiles"], design.target.x_unit)
        write_text(stage / "study.svg", picture)
        write_text(stage / "report.html", study_page(Motion(fixed), summary, picture))

    result = Result(summary, tables)
    write_result(result, folder, (source_of(design), *attachments(design).values()), pictures)
    return result


def _current(design: Design, key: str) -> float | None:
    section, _, name = key.partition(".")
    table, scales = design.model_dump().get(section), Motion(design).scales
    starts = {f"layout.{link}_start": scale.shown_start for link, scale in scales.items()}
    value = starts.get(key, table.get(name) if isinstance(table, dict) else None)
    return value if isinstance(value, float) else None


def _around(design: Design, key: str) -> list[float]:
    value, name = _current(design, key), key.removeprefix("layout.")
    turning = not name.endswith("_travel") and spaces_of(design)[0].is_angle(name)
    if value is None or not (value or turning):
        raise InputError(f"{quoted(key)} has no size in this design to vary about; give the values")
    return [float(f"{v:.4g}") for v in value + _STEPS * (30 if turning else 0.3 * abs(value))]


def _variant(design: Design, value: float) -> tuple[dict[str, Any], dict[str, Array]]:
    """The largest range that gives a wheel, and the machined profile over it."""
    causes, usable = "", True
    try:
        makeable(design)
    except Refusal as refusal:
        causes, usable = (
            " ".join(dict.fromkeys(c.code for c in refusal.causes)),
            bool(refusal.working),
        )
        design = design.replace(refusal.working)
    motion = Motion(design)
    band = envelope(motion, _POINTS)
    points, angle = (
        band.surface(thickness_of(design)),
        np.minimum(*band.transmission.values()).min(),
    )
    figures = {
        "first_x": motion.law.range[0],
        "last_x": motion.law.range[1],
        "least_transmission_angle": np.degrees(angle),
        "least_radius": abs(band.radius).min(),
    }
    row = {name: float(figure) if usable else np.nan for name, figure in figures.items()}
    profile = {
        "value": value + 0 * _POINTS,
        "x": motion.x(_POINTS),
        "machined_u": points.real,
        "machined_v": points.imag,
    }
    return {"value": float(value), **row, "causes": causes}, {
        k: c[: len(c) * usable] for k, c in profile.items()
    }
