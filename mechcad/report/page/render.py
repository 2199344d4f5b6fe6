"""Fill the page's template, for a design that can be made or for one that is refused."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from exporters.sheet import Sheet
from exporters.svg import pair, sheet_svg
from mechcad.band.findings import Refusal
from mechcad.band.helix import fleet
from mechcad.band.kernel import Envelope
from mechcad.band.mechanism import Mechanism
from mechcad.band.solving import envelope
from mechcad.band.wrapping import Measurement
from mechcad.design.jet import Array
from mechcad.design.motion import Motion
from mechcad.design.structures import LINKS
from mechcad.parts.rig.layout import Rig
from mechcad.parts.wheel import Wheel
from mechcad.report import bill
from mechcad.report.page import plots, scene
from mechcad.report.page.sections import fill
from mechcad.report.page.stage import Scene

_POSES = 361


def made_page(
    mechanism: Mechanism,
    wheel: Wheel,
    rig: Rig | None,
    summary: Mapping[str, Any],
    errors: Mapping[str, Measurement],
    drawings: Mapping[str, Sequence[Sheet]],
) -> str:
    motion, link = mechanism.motion, mechanism.structure.wheel
    band = envelope(motion, np.linspace(0, 1, _POSES))
    view = scene.skeleton(motion, band)
    source, first = next(iter(errors.items()))
    scene.add_wheel(view, link, wheel, first.outline, rig.band_height if rig else 0.0)
    if rig:
        scene.add_rig(view, rig, band.t)
    else:
        scene.add_bare_links(view, motion, band)

    unit, limit = mechanism.structure.unit("output"), summary["accuracy"]
    curves = {kind: result.at(first.positions) for kind, result in errors.items()}
    error_plot = plots.plot(f"Output error, {unit}", first.positions, curves, (-limit, limit))
    target, *rest = _plots(motion, band)
    torques = {
        kind: result.torques for kind, result in errors.items() if result.torques is not None
    }
    if torques:
        rest.insert(0, plots.plot("Torque error, N m", first.positions, torques))
    if mechanism.groove:
        angles = np.degrees(fleet(mechanism.groove, mechanism.band))
        rest.append(
            plots.plot("Fleet angle, deg", motion.x(mechanism.band.t), {"": angles}, [0, 2])
        )
    wound = {
        "points": list(map(pair, band.contact.tolist())),
        "fromStart": mechanism.laid is mechanism.band,
    }
    return _page(
        motion,
        band,
        view,
        plots=[target, error_plot, *rest],
        summary=summary,
        errors=errors,
        source=source,
        wound=wound,
        wheel_link=link,
        bill=bill.bill(rig.parts) if rig else [],
        drawings={name: list(map(sheet_svg, sheets)) for name, sheets in drawings.items()},
    )


def refused_page(motion: Motion, refusal: Refusal, has_layout: bool) -> str:
    band, ends = envelope(motion, np.linspace(0, 1, _POSES)), motion.law.range
    x, step = motion.x(band.t), abs(ends[1] - ends[0]) / (_POSES - 1)
    places = [sorted(place) for cause in refusal.causes for place in cause.places[:50]]
    faulty = np.zeros(_POSES, bool)
    for low, high in places:
        faulty |= (x >= low - step / 2) & (x <= high + step / 2)
    view = scene.skeleton(motion, band, faulty)
    scene.add_bare_links(view, motion, band)

    working = refusal.working.get("target.range")
    zones = [("good", sorted(working))] if working else []
    zones += [("bad", place) for place in places]
    shaded = []
    for look, place in zones:
        left, right = plots.across(np.array(place), ends).tolist()
        shaded.append((look, left, max(right - left, 1.5)))
    first = next((cause.x for cause in refusal.causes if cause.x is not None), ends[0])
    return _page(
        motion,
        band,
        view,
        plots=_plots(motion, band),
        refusal=refusal,
        no_layout=not has_layout,
        remedies=list(dict.fromkeys(cause.remedy for cause in refusal.causes)),
        zones=shaded,
        start=float(x[abs(x - first).argmin()]),
    )


def _plots(motion: Motion, band: Envelope) -> list[plots.Plot]:
    structure, scales, x = motion.structure, motion.scales, motion.x(band.t)
    units = {link: structure.unit(link) for link in LINKS}
    turning = [link for link in LINKS if structure.turns(link)]
    levers: dict[str, Array] = {link: abs(band.levers[link]) for link in turning or LINKS}
    angles: dict[str, Array] = {link: np.degrees(band.transmission[link]) for link in LINKS}
    ratio = band.ratio * scales["output"].shown / scales["input"].shown
    return [
        plots.plot(
            f"Target: the output, {units['output']}",
            x,
            {"": band.positions["output"] * scales["output"].shown},
        ),
        plots.plot(f"Ratio, {units['output']} per {units['input']}", x, {"": ratio}),
        plots.plot(
            "Lever arm, mm" if turning else "Lever arm: the cosine between band and guide",
            x,
            levers,
            [0],
        ),
        plots.plot("Transmission angle, deg", x, angles, [40]),
        plots.plot("Profile radius, mm", x, {"": abs(band.radius)}, [0]),
        *(
            [plots.plot("Target: the torque, N m", x, {"": motion.y(band.t)}, [0])]
            if motion.balance
            else []
        ),
    ]


def heading(motion: Motion) -> dict[str, str]:
    design, (first, last) = motion.design, map(motion.show, motion.law.range)
    formula = design.target.formula
    law = formula if isinstance(formula, str) else "f(x), from a table or a function"
    return {
        "name": design.name,
        "subtitle": f"{design.structure} · y = {law} · x from {first} to {last}",
    }


def slider(motion: Motion, t: Array, positions: Mapping[str, Array], view: Scene) -> dict[str, Any]:
    """``positions`` are the links', in degrees or millimetres."""
    x = motion.x(t)
    columns = [[f"x = {motion.show(value)}" for value in x.tolist()]]
    for link in LINKS:
        unit = motion.structure.unit(link)
        columns.append(
            [
                f"{link} {q:.2f} {unit}" if np.isfinite(q) else f"{link} undefined"
                for q in positions[link].tolist()
            ]
        )
    return view.values("x", x, [" · ".join(row) for row in zip(*columns, strict=True)])


def _page(motion: Motion, band: Envelope, view: Scene, **values: Any) -> str:
    positions: dict[str, Array] = {k: band.positions[k] * motion.scales[k].shown for k in LINKS}
    moving = slider(motion, band.t, positions, view)
    moving["data"]["wound"] = values.pop("wound", None)
    return fill("page.html", **heading(motion), design=motion.design, **(moving | values))
