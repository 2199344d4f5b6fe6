"""A picture of the mechanism at its start position, as SVG."""

from html import escape

import numpy as np
import shapely

from mechcad.band.mechanism import Mechanism
from mechcad.design.jet import Array
from mechcad.design.model import thickness_of
from mechcad.geometry.outline import flatten
from mechcad.parts.wheel import Wheel
from mechcad.report.marks import marks_of

_WIDTH, _TALLEST, _MARGIN = 900, 640, 50  # pixels
_INK, _BAND, _FAINT = "#22303c", "#d9480f", "#9aa7b2"
_LINES = {"arm": (_INK, 5, "none"), "guide": (_INK, 0.9, "8 4"), "disc": (_INK, 1.5, "none")}


def sketch(mechanism: Mechanism, wheel: Wheel) -> str:
    structure, band = mechanism.structure, mechanism.band
    bands = [(m, w) for m, w in ((mechanism.opposed, wheel.opposed), (mechanism, wheel)) if m and w]
    marks = [
        mark._replace(
            points=_placed(each, mark.frame, mark.points), label=mark.label * (each is mechanism)
        )
        for each, _ in bands
        for mark in marks_of(each.motion, each.band)
        if not (mark.kind == "disc" and wheel.drum)
    ]
    bodies = [
        (each, link, body)
        for each, own in bands
        for link, body in ((structure.mate, own.drum), (structure.wheel, own))
        if body
    ]
    pins, contacts = (band.world(structure.wheel, ends) for ends in (band.pin, band.contact))
    outlines = [
        _placed(each, link, _points(body.shape.simplify(body.sizes.gap / 20)))
        for each, link, body in bodies
    ]
    canvas = _Canvas(np.concatenate([*outlines, pins, contacts, [0j], *(m.points for m in marks)]))

    for index in np.searchsorted(band.t, np.linspace(0, 1, 9)[1:] - 1e-9):
        canvas.line(np.array([contacts[index], pins[index]]), _FAINT, 0.7)
    if structure.family == "pin":
        canvas.line(np.append(pins[:: len(pins) // 100], pins[-1]), _FAINT, 1.2, dashes="2 4")
    for (each, link, body), outline in zip(bodies, outlines, strict=True):
        if mounts := body.plate.holes_for("mounting"):  # its frame's origin may lie far off
            canvas.line(_placed(each, link, np.array([0j, mounts[0].center])), _FAINT, 4)
        canvas.line(
            outline, _INK, 1.5, fill="#cfe0eecc" if link == structure.wheel else "#cfe8d6cc"
        )
        clamp = body.seat.above(body.seat.height(thickness_of(each.design)))
        canvas.line(_placed(each, link, _points(clamp)), _INK, 1, fill=_FAINT)
        for hole in body.plate.holes:
            canvas.line(
                _placed(each, link, _points(hole.shape.simplify(0.02))), _INK, 1, fill="#fff"
            )
    for mark in marks:
        if mark.kind != "joint":
            color, width, dashes = _LINES[mark.kind]
            canvas.line(
                mark.points, color, width, "#cfe8d6" if mark.kind == "disc" else "none", dashes
            )
    for each, own in bands:
        canvas.line(_strap(each, own), _BAND, 2.5)
    canvas.axes()
    for mark in marks:
        if mark.kind == "joint":
            canvas.dot(mark.points[0])
        canvas.label(complex(mark.points.mean()), mark.label, key=mark.kind != "joint")

    formula = mechanism.design.target.formula
    law = f"y = {formula}" if isinstance(formula, str) and len(formula) <= 50 else "y = f(x)"
    first, last = mechanism.motion.law.range
    return canvas.svg(f"{mechanism.design.name}: {law}, x from {first:g} to {last:g}")


def _points(shape: shapely.Geometry) -> Array:
    return np.asarray(shapely.get_coordinates(shape) @ np.array([1, 1j]))


def _placed(mechanism: Mechanism, frame: str, points: Array) -> Array:
    """At the start."""
    origin, turn = mechanism.band.poses.get(frame, ([0j], [1]))
    return np.asarray(origin[0] + turn[0] * points)


def _strap(mechanism: Mechanism, wheel: Wheel) -> Array:
    """The band at the start, when it lies on the whole profile if the tie is at the range's end."""
    structure, band, first = mechanism.structure, mechanism.band, mechanism.laid is mechanism.band
    wound = mechanism.laid.contact[: 1 if first else None]
    wound = wound[
        np.unique(np.linspace(0, len(wound) - 1, 60 + int(mechanism.wrap / 4)).astype(int))
    ]
    lead = flatten([*wheel.seat.edges, wheel.run_on], wheel.sizes.gap / 10)
    points = [_placed(mechanism, structure.wheel, np.concatenate([lead, wound, band.pin[:1]]))]
    if barrel := mechanism.frames.barrel:
        arc = barrel.point(
            np.linspace(mechanism.normals[0 if first else -1], mechanism.far_normal, 40)
        )
        if wheel.drum:
            lead = flatten([*wheel.drum.seat.edges, wheel.drum.run_on], wheel.sizes.gap / 10)
            points.append(_placed(mechanism, structure.mate, np.append(arc, lead[::-1])))
        else:
            points += [mechanism.frames.pin + arc, band.poses["output"][0][:1]]
    return np.concatenate(points)


class _Canvas:
    def __init__(self, points: Array) -> None:
        width, height = np.ptp(points.real), np.ptp(points.imag)
        self.scale = min((_WIDTH - 2 * _MARGIN) / width, _TALLEST / height)
        self.height = round(height * self.scale) + 2 * _MARGIN + 35
        middle = complex(points.real.min() + width / 2, points.imag.max())
        self.shift = complex(_WIDTH / 2, _MARGIN + 35) - middle.conjugate() * self.scale
        self.elements: list[str] = []
        self.labels: list[complex] = []

    def line(
        self, points: Array, color: str, width: float, fill: str = "none", dashes: str = "none"
    ) -> None:
        pixels = np.conj(points) * self.scale + self.shift
        text = " ".join(f"{pixel.real:.1f},{pixel.imag:.1f}" for pixel in pixels)
        self.elements.append(
            f'<polyline points="{text}" stroke="{color}" stroke-width="{width}" fill="{fill}" '
            f'stroke-dasharray="{dashes}" stroke-linecap="round" stroke-linejoin="round"/>'
        )

    def dot(self, point: complex) -> None:
        circle = np.exp(1j * np.linspace(0, 2 * np.pi, 25))
        self.line(point + 6 / self.scale * circle, _INK, 1.5, fill="#fff")

    def axes(self) -> None:
        for axis, name in ((1, "x"), (1j, "y")):
            tip, barb = axis * 34 / self.scale, axis * (7 + 3j) / self.scale
            self.line(
                np.array([0, tip, tip - barb, tip, tip - barb * (7 - 3j) / (7 + 3j)]), _FAINT, 1.3
            )
            self.label(tip * 1.2 + (-8 + 8j) / self.scale, name, key=True)

    def label(self, point: complex, text: str, key: bool) -> None:
        """Beside a point, and below any label that is there already. A key is set in italics."""
        pixel = point.conjugate() * self.scale + self.shift + (6 + 14j if key else 9 - 9j)
        while any(
            abs(pixel.real - at.real) < 60 and abs(pixel.imag - at.imag) < 14 for at in self.labels
        ):
            pixel += 15j
        if text:
            self.labels += [pixel] * (len(text) > 1)
            pixel = complex(min(pixel.real, _WIDTH - 8 * len(text) - 4), pixel.imag)
            self.elements.append(
                f'<text x="{pixel.real:.0f}" y="{pixel.imag:.0f}" font-family="sans-serif" '
                f'font-size="15" font-style="{"italic" if key else "normal"}" '
                f'fill="{_INK}">{text}</text>'
            )

    def svg(self, caption: str) -> str:
        printable = "".join(c if c.isprintable() else " " for c in caption)
        return "\n".join(
            [
                f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{self.height}" '
                f'viewBox="0 0 {_WIDTH} {self.height}">',
                '<rect width="100%" height="100%" fill="#fff"/>',
                f'<text x="{_MARGIN}" y="30" font-family="sans-serif" font-size="16" '
                f'fill="{_INK}">{escape(printable)}</text>',
                *self.elements,
                "</svg>\n",
            ]
        )
