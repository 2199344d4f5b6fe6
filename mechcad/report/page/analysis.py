"""The pages of ``analyze``, ``measure`` and ``study``."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from mechcad.analysis.motions import Run
from mechcad.analysis.tolerances import STAGES
from mechcad.design.jet import Array
from mechcad.design.motion import Motion
from mechcad.design.structures import LINKS
from mechcad.report.page.plots import Plot, plot
from mechcad.report.page.render import heading, slider
from mechcad.report.page.sections import Section, fill
from mechcad.report.page.stage import Scene, polyline
from mechcad.report.result_text import analysis_lines, measured_lines, turn_words

Table = Mapping[str, Array]
Summary = Mapping[str, Any]

_EVERY = 4  # of the positions, for the moving picture


def analysis_page(run: Run, outline: Array, summary: Summary, tables: Mapping[str, Table]) -> str:
    motion, table = run.motion, tables["motion"]
    given, unit = (summary[link]["unit"] for link in ("input", "output"))
    angles = {"wheel": table["transmission_angle"], "mate": table["mate_transmission_angle"]}
    sections = [
        Section(
            "Motion over x"
            + (f", in {motion.design.target.x_unit}" if motion.design.target.x_unit else ""),
            plots=[
                _columns(f"Output, {unit}", table, "output", "target"),
                plot(
                    f"Error against the target, {unit}",
                    run.x,
                    {"": run.error},
                    [-summary["accuracy"], summary["accuracy"]],
                ),
                _columns(f"Ratio, {unit} per {given}", table, "ratio"),
                _columns(f"Slope of the ratio, {unit} per {given}²", table, "ratio_slope"),
                plot("Transmission angle, deg", run.x, angles, [40]),
                _columns("Wrap from the tie, deg", table, "wrap"),
            ],
        )
    ]
    if (turn := tables.get("turn")) and len(turn["input"]) > 1:
        titles = {
            "output": f"Output, {unit}",
            "wrap": "Wrap, deg",
            "transmission_angle": "Output's transmission angle, deg",
        }
        curves = [
            plot(title, turn["input"], {"": turn[name]}, cursor=False)
            for name, title in titles.items()
        ]
        sections.append(
            Section("A full turn, over the input in deg", [turn_words(summary)], curves)
        )
    if summary["tolerances"]:
        sections.append(_tolerances(summary["tolerances"], tables, unit))
    if summary["loads"]:
        note = (
            "Steady motion at the design's speed, with no friction. The band is set at rest, "
            "under its tensioner alone."
        )
        sections.append(Section("Loads", [note], list(_loads(tables, unit))))
    chosen = np.unique(np.append(np.arange(0, len(run.t), _EVERY), len(run.t) - 1))
    return fill(
        "results.html",
        **heading(motion),
        good=summary["status"] == "ok",
        verdict="Analysis" if summary["status"] == "ok" else "Locks inside the range",
        lines=list(analysis_lines(summary)),
        findings=summary["findings"],
        sections=sections,
        **slider(
            motion,
            run.t[chosen],
            {k: table[k][chosen] for k in ("input", "output")},
            _scene(run, outline, chosen),
        ),
    )


def _scene(run: Run, outline: Array, chosen: Array) -> Scene:
    misfit, structure, far = run.state.misfit, run.motion.structure, run.state.model.far
    scene, ones = Scene(), np.ones(len(chosen), complex)
    scene.movers = {
        name: (origin[chosen], turn[chosen]) for name, (origin, turn) in misfit.poses.items()
    }
    scene.movers["frame"] = 0 * ones, ones
    origin, turn = scene.movers[structure.wheel]
    contact = origin + turn * misfit.contact[chosen]
    end = contact + turn * (misfit.free_length * np.exp(1j * misfit.heading))[chosen]
    drawn = outline[:: len(outline) // 1500 + 1]
    scene.add(structure.wheel, "wheel", polyline(drawn, closed=True), drawn)
    joints = [
        scene.movers[name][0] for name in ("input", "coupler", "output") if name in scene.movers
    ]
    if structure.family == "rolling":
        scene.lines += [("arm", joints[0], joints[1]), ("arm", joints[1], joints[2])]
    elif structure.family == "pin":
        scene.lines.append(("arm", scene.movers[structure.mate][0], end))
    elif far:
        ring = (
            far.corners[::16]
            if len(far.headings)
            else far.corners + far.half * np.exp(1j * np.arange(63) / 10)
        )
        paying = structure.family == "payout"
        ring = ring + run.state.model.frames.pin * paying
        scene.add("frame" if paying else structure.mate, "link", polyline(ring, closed=True), ring)
    scene.lines.append(("band", contact, end))
    pivots = (
        joints
        if structure.family == "rolling"
        else [scene.movers[k][0] for k in LINKS if structure.turns(k)]
    )
    scene.lines += [("pin", at, at) for at in (end, *pivots)]
    scene.seen += [end, *pivots]
    return scene


def _columns(title: str, table: Table, *names: str) -> Plot:
    present = [name for name in names if name in table]
    return plot(
        title,
        table["x"],
        {name.replace("_", " ") * (len(present) > 1): table[name] for name in present},
    )


def _tolerances(figures: Summary, tables: Mapping[str, Table], unit: str) -> Section:
    bands, influences = tables["tolerances"], tables["influences"]
    kinds = {"worst case": "worst_case", "RSS": "root_sum_square", "Monte Carlo": "monte_carlo"}
    curves = [
        plot(
            f"± {stage}, {unit}",
            bands["x"],
            {k: bands[f"{stage}_{name}"] for k, name in kinds.items()},
            [0],
        )
        for stage in STAGES
    ]
    rows: list[list[object]] = [
        ["Fault", "Tolerance ±", *(f"Most effect {stage}, {unit}" for stage in STAGES)]
    ]
    rows[0] += [f"Needed for ±{figures['wanted']:g} {unit}"] if figures["needed"] else []
    for fault in {**figures["adjusted"]["contributors"], **figures["given"]}:
        words, size = fault.replace("_", " "), figures["units"][fault]
        effects = [figures[stage]["contributors"].get(fault) for stage in STAGES]
        rows.append(
            [
                words,
                f"{figures['given'][fault]:g} {size}",
                *("" if e is None else f"{e:.2g}" for e in effects),
            ]
        )
        rows[-1] += [f"{figures['needed'][fault]:g} {size}"] if figures["needed"] else []
        if fault != "setting":
            curves.append(
                _columns(
                    f"Influence of {words}, {unit} per {size}",
                    influences,
                    fault,
                    f"{fault}_u",
                    f"{fault}_v",
                )
            )
    note = (
        f"Before and after the band's length is set at x = {figures['set_at']:g}. The Monte Carlo "
        "band "
        f"holds 99.73 % of {figures['rigs']:,} rigs."
    )
    return Section("Tolerances", [note], curves, rows)


def _loads(tables: Mapping[str, Table], unit: str) -> Iterator[Plot]:
    table = tables["loads"]
    for title, *names in (
        ("Band tension, N", "tension", "opposed_tension"),
        ("Stretch since setting, mm", "stretch"),
        (f"Error under load, {unit}", "error", "stretch_error"),
        ("Stress, MPa", "tensile_stress", "bending_stress"),
        ("Bearing load, N", "input_bearing", "output_bearing"),
        ("Input torque, N m", "input_torque"),
        ("Input force, N", "input_force"),
        ("Natural frequency, Hz", "frequency"),
    ):
        if set(names) & table.keys():
            yield _columns(title, table, *names)
    if response := tables.get("response"):
        yield _columns(f"Error with vibration, {unit}", response, "error")
        yield _columns("Tension with vibration, N", response, "tension")


def measured_page(motion: Motion, summary: Summary, table: Table) -> str:
    unit = summary["unit"]
    errors = {name: table[f"{name}_error"] for name in ("forward", "return", "fitted")}
    curves = [plot(f"Error against the target, {unit}", table["x"], errors, [0], cursor=False)]
    if summary["hysteresis"]:
        gaps = {"": table["hysteresis"]}
        curves.append(
            plot(f"Hysteresis: return less forward, {unit}", table["x"], gaps, [0], cursor=False)
        )
    rows: list[list[object]] = [["Cause", "Fitted", "Standard deviation", "Acts much like"]]
    for name, cause in summary["causes"].items():
        sizes = [
            "not known" if v is None else f"{v:.3g} {cause['unit']}"
            for v in (cause["value"], cause["uncertainty"])
        ]
        rows.append([name.replace("_", " "), *sizes, ", ".join(cause["alike"]).replace("_", " ")])
    return fill(
        "results.html",
        **heading(motion),
        good=True,
        verdict="Simulated log" if summary["simulated"] else "Measured log",
        lines=list(measured_lines(summary)),
        findings=summary["findings"],
        sections=[Section("Over x", plots=curves), Section("Likely causes", table=rows)],
    )


def study_page(motion: Motion, summary: Summary, picture: str) -> str:
    rows: list[list[object]] = [
        [
            summary["key"],
            "First x",
            "Last x",
            "Least transmission angle, deg",
            "Least radius, mm",
            "Limits",
        ]
    ]
    for variant in summary["variants"]:
        rows.append(
            [v if isinstance(v, str) else "" if v is None else f"{v:.4g}" for v in variant.values()]
        )
    return fill(
        "results.html",
        **heading(motion),
        sections=[Section(f"As {summary['key']} varies", table=rows, picture=picture)],
    )
