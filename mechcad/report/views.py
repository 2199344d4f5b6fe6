"""A part's views and dimensions, and the tables of its features."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from exporters.sheet import Dimension, Line, Sheet, Style, Text
from mechcad.geometry.outline import Arc, Array, as_circle, box, circle, flatten, slot
from mechcad.parts.plate import Drilling, Hole, Plate
from mechcad.parts.turned import Turned
from mechcad.report.paper import VIEW_BOX, Table, number

_SCALES = (20, 10, 5, 4, 2, 1, 1 / 2, 1 / 2.5, 1 / 5, 1 / 10, 1 / 20, 1 / 50, 1 / 100, 1 / 500)
_MOST_CORNERS = 16  # a longer outline is left to its cutting file
_PROFILE_POINTS = 33
_STACK = 7.0  # mm of paper between stacked dimensions


@dataclass
class Views:
    sheet: Sheet
    scale: float
    tables: list[Table]
    datum: complex = 0j


@dataclass(frozen=True)
class _View:
    """Draws a part's own coordinates on the sheet."""

    sheet: Sheet
    origin: complex
    scale: float

    def at(self, point: complex) -> complex:
        return self.origin + point * self.scale

    def outline(self, arcs: Sequence[Arc], style: Style = "outline") -> None:
        self.sheet.elements.append(Line([(self.at(a.start), a.bulge) for a in arcs], style, True))

    def polygon(self, points: Array, style: Style) -> None:
        self.sheet.line(*map(self.at, points.tolist()), style=style, closed=True)

    def label(self, point: complex, text: str, shift: complex, height: float = 2.2) -> None:
        self.sheet.elements.append(Text(self.at(point) + shift, text, height, "center"))

    def span(
        self, start: complex, end: complex, level: float, text: str = "", up: bool = False
    ) -> None:
        """A dimension, at a ``level`` of the paper. ``text`` may hold {} for the size."""
        size = abs((end - start).imag if up else (end - start).real)
        if size > 0.005:
            shown = (text or "{}").format(number(size))
            self.sheet.elements.append(Dimension(self.at(start), self.at(end), level, shown, up))

    def hole(self, hole: Hole) -> None:
        self.outline(hole.outline())
        if hole.thread:
            self.outline(circle(hole.center, hole.thread.diameter), "thin")
        for axis in (1, 1j):
            arm = axis * (hole.diameter / 2 * self.scale + 1.5)
            self.sheet.line(self.at(hole.center) - arm, self.at(hole.center) + arm)

    def drilling(self, drilling: Drilling) -> None:
        half = drilling.screw.tap_drill / 2
        self.polygon(
            box(drilling.mouth, drilling.direction, (0, drilling.depth), (-half, half)), "hidden"
        )


def _scale(width: float, height: float, spare: complex) -> float:
    room = VIEW_BOX[1] - VIEW_BOX[0] - spare
    return next(
        (s for s in _SCALES if s * width <= room.real and s * height <= room.imag), _SCALES[-1]
    )


def plate_views(plate: Plate, outline: Sequence[Arc]) -> Views:
    """From the front and from the side. ``outline`` has arcs in place of a profile."""
    points = flatten(outline, 0.001)
    west, east = (complex(points[pick(points.real)]) for pick in (np.argmin, np.argmax))
    south, north = (complex(points[pick(points.imag)]) for pick in (np.argmin, np.argmax))
    low, high = complex(west.real, south.imag), complex(east.real, north.imag)
    size, sheet = high - low, Sheet()
    scale = _scale(size.real + plate.thickness, size.imag, 55 + 45j)
    middle = sum(VIEW_BOX) / 2 - plate.thickness * scale / 2 + 4j
    view = _View(sheet, middle - (low + high) / 2 * scale, scale)
    corner, far = view.at(low), view.at(high)

    view.outline(outline)
    if as_circle(outline):
        view.span(west, east, corner.imag - 10, "Ø{}")
    else:
        view.span(west, east, corner.imag - 12)
        view.span(south, north, corner.real - 10, up=True)
    side = _View(sheet, complex(far.real + 18, view.origin.imag), scale)
    side.polygon(box(0j, 1, (0, plate.thickness), (low.imag, high.imag)), "outline")
    side.span(1j * low.imag, plate.thickness + 1j * low.imag, corner.imag - 12)
    for window in plate.windows:
        view.outline(window)
    main = [
        h
        for h in plate.holes
        if h.fit
        and h.purpose.split()[-1] in ("bore", "pin", "bearings", "mounting", "post")
        and h.purpose != "stop pin"
    ]
    if len(main) > 1:
        view.span(main[0].center, main[1].center, far.imag + 9, "{} ±0.02")
        view.span(main[0].center, main[1].center, far.real + 10, "{} ±0.02", up=True)

    inside = low.real <= 0 <= high.real and low.imag <= 0 <= high.imag
    datum = 0j if inside or not plate.holes else plate.holes[0].center
    _datum(view, datum)
    tables = _features(view, plate.holes, plate.drillings, datum)
    if plate.profile:
        profile = plate.profile(_PROFILE_POINTS)
        inward = (
            1j * np.sign(profile.headings[-1] - profile.headings[0]) * np.exp(1j * profile.headings)
        )
        rows = []
        for index, (point, normal) in enumerate(zip(profile.points, inward, strict=True), 1):
            sheet.line(view.at(point), view.at(point) - 1.5 * normal)
            if index % 4 == 1:
                view.label(point, f"P{index}", -6 * normal - 1j)
            rows.append([f"P{index}", *_coordinates(point - datum, 3)])
        tables.append(Table("Points of the profile", ["", "X", "Y"], (11, 30, 49), rows))
    elif len(outline) <= _MOST_CORNERS and not as_circle(outline):
        rows = []
        for index, arc in enumerate(outline, 1):
            away = arc.start - (arc.center if arc.sweep else (low + high) / 2)
            if len(outline) > 4 or arc.sweep or outline[index - 2].sweep:
                view.label(arc.start, str(index), 3.5 * away / abs(away) - 1j, 2.0)
                edge = f"arc R{number(arc.radius)}" if arc.sweep else "line"
                rows.append([str(index), *_coordinates(arc.start - datum), edge])
        tables.append(Table("Outline", ["", "X", "Y", "to the next"], (11, 30, 49), rows))
    return Views(sheet, scale, tables, datum)


def turned_views(turned: Turned) -> Views:
    """From the side, with the axis level, and from the right end."""
    length, radius, sheet = turned.length, turned.diameter / 2, Sheet()
    stacked = _STACK * (len(turned.steps) + 1)
    scale = _scale(length + 2 * radius, 2 * radius, complex(70, 2 * stacked + 30))
    view = _View(sheet, sum(VIEW_BOX) / 2 - (length / 2 + radius) * scale - 10, scale)
    top, bottom = view.at(1j * radius).imag, view.at(-1j * radius).imag
    sheet.line(view.at(0) - 4, view.at(length) + 4, style="center")
    first = -0.5j * turned.steps[0].diameter
    for index, (step, start) in enumerate(zip(turned.steps, turned.levels, strict=False)):
        half, end = step.diameter / 2, start + step.length
        view.polygon(box(0j, 1, (start, end), (-half, half)), "outline")
        view.span(first, complex(end, -half), bottom - _STACK * (index + 1.3))
        foot = view.at(complex((start + end) / 2, half))
        knee = complex(foot.real + 3, top + 5.5 * (len(turned.steps) - index) + 2)
        sheet.line(foot, knee, knee + 19)
        sheet.elements.append(
            Text(knee + 1 + 0.8j, f"Ø{number(step.diameter)} {step.fit or ''}".strip())
        )

    rows = []
    for hole in turned.holes:
        across = hole.center.imag - hole.diameter / 2, hole.center.imag + hole.diameter / 2
        view.polygon(box(0j, 1, (0, length), across), "hidden")
    for tapping in turned.tappings:
        along = (length - tapping.depth, length) if tapping.top else (0, tapping.depth)
        half = tapping.screw.tap_drill / 2
        view.polygon(box(0j, 1, along, (-half, half)), "hidden")
        text = f"{tapping.screw.name}, {number(tapping.depth)} deep"
        view.label(complex(along[tapping.top]), text, (13 if tapping.top else -13) + 1.5j, 2.0)
        rows.append(["", f"{text}, in the {'right' if tapping.top else 'left'} end"])
    for index, seat in enumerate(turned.keyseats, 1):
        pocket = slot(seat.key.width, seat.length)
        view.outline([Arc(seat.z + 1j * a.start, seat.z + 1j * a.end, a.sweep) for a in pocket])
        view.label(complex(seat.z), f"K{index}", 1j * (seat.key.width * scale / 2 + 1))
        rows.append(
            [
                f"K{index}",
                f"Keyseat {seat.key.width:g} P9 x {seat.length:g}, {seat.key.shaft_depth:g} deep, at {_degrees(seat.toward)}° in the end view;",
            ]
        )
        rows.append(
            ["", f"its middle {number(seat.z)} from the left end. Drawn turned to the front."]
        )
    for drilling in turned.drillings:
        view.outline(circle(complex(drilling.z), drilling.screw.tap_drill))

    end = _View(sheet, view.at(length + radius) + 32, scale)
    for diameter in {step.diameter for step in turned.steps}:
        seen = any(
            s.diameter == diameter and all(t.diameter <= diameter for t in turned.steps[k:])
            for k, s in enumerate(turned.steps)
        )
        end.outline(circle(0j, diameter), "outline" if seen else "hidden")
    for tapping in turned.tappings[:1]:
        end.hole(Hole.tapped("end", 0j, tapping.screw))
    tables = _features(end, turned.holes, turned.drillings, 0j, "the left end")
    return Views(sheet, scale, [*tables, Table("Threads and keyseats", ["", ""], (11,), rows)])


def _features(
    view: _View,
    holes: Sequence[Hole],
    drillings: Sequence[Drilling],
    datum: complex,
    face: str = "the back",
) -> list[Table]:
    """Draw and tag the holes: a letter for each purpose and size, and a number for each hole."""
    kinds = list(dict.fromkeys((hole.purpose, hole.diameter) for hole in holes))
    rows = []
    for letter, kind in zip("ABCDEFGHJLMNQRSTUVWYZ", kinds, strict=False):
        for index, hole in zip(count(1), (h for h in holes if (h.purpose, h.diameter) == kind)):
            view.hole(hole)
            size = (
                f"{hole.thread.name} through"
                if hole.thread
                else f"Ø{number(hole.diameter)} {hole.fit or ''}".strip()
            )
            radius = hole.diameter / 2 * view.scale
            tag = f"{letter}{index}"
            view.label(hole.center, tag, (0.71 + 0.71j) * radius + 2.8 + 0.8j, 2.0)
            if hole.fit and radius > 3:
                view.label(
                    hole.center, size, -1j * (radius + 5) if radius < 10 else -0.55j * radius - 1j
                )
            rows.append([tag, *_coordinates(hole.center - datum), f"{size}, {hole.purpose}"])
            if hole.key:
                depth = number(hole.diameter + hole.key.hub_depth)
                rows.append(
                    [
                        "",
                        "",
                        "",
                        f"keyway {hole.key.width:g} JS9 at {_degrees(hole.toward)}°, {depth} +0.1 over the bore",
                    ]
                )
    edge = []
    for index, drilling in enumerate(drillings, 1):
        view.drilling(drilling)
        view.label(drilling.mouth, f"T{index}", -4.5 * drilling.direction - 1j, 2.0)
        depth = {"set screw": "to the bore", "adjuster": "to the window"}.get(
            drilling.purpose, f"{number(drilling.depth)} deep"
        )
        text = f"{drilling.screw.name} {depth}, toward {_degrees(drilling.direction)}°, {number(drilling.z)} from {face}"
        edge.append([f"T{index}", *_coordinates(drilling.mouth - datum), text])
    header, stops = ["", "X", "Y", "Size"], (11, 30, 49)
    return [
        Table("Holes", header, stops, rows),
        Table("Tapped holes in the edge", header, stops, edge),
    ]


def _datum(view: _View, datum: complex) -> None:
    at = view.at(datum)
    for axis, name in ((1, "X"), (1j, "Y")):
        tip = at + 14 * axis
        view.sheet.line(at, tip, tip - axis * (2 + 0.5j), tip - axis * (2 - 0.5j), tip)
        view.sheet.elements.append(Text(tip + 2 * axis - 1j * (axis == 1), name, 2.2, "center"))


def _coordinates(point: complex, decimals: int = 2) -> list[str]:
    return [f"{round(part, decimals) + 0.0:.{decimals}f}" for part in (point.real, point.imag)]


def _degrees(direction: complex) -> str:
    return number(round(math.degrees(cmath.phase(direction)), 1) % 360, 1)
