"""A picture of the mechanism at its start position, as SVG."""

from html import escape

import numpy as np
import shapely

from mechcad.band.frames import joints_of
from mechcad.band.mechanism import Mechanism
from mechcad.design.jet import Array
from mechcad.geometry.outline import flatten
from mechcad.parts.wheel import Wheel

_WIDTH, _TALLEST, _MARGIN = 900, 640, 40  # pixels
_INK, _BAND, _FAINT = "#22303c", "#d9480f", "#9aa7b2"


def sketch(mechanism: Mechanism, wheel: Wheel) -> str:
    structure, band = mechanism.structure, mechanism.band
    joints = joints_of(mechanism.design)
    origin, turn = joints[structure.wheel].pose(band.positions[structure.wheel])
    pins, contacts = origin + band.pin * turn, origin + band.contact * turn

    def placed(shape: shapely.Geometry) -> Array:
        return np.asarray(origin[0] + turn[0] * (shapely.get_coordinates(shape) @ (1, 1j)))

    # At the start the band lies on the whole profile if the tie is at the far end of the range.
    wound = mechanism.laid.contact[: 1 if mechanism.laid is band else None]
    wound = wound[np.unique(np.linspace(0, len(wound) - 1, 150).astype(int))]
    lead = flatten([*wheel.seat.edges, wheel.run_on], wheel.sizes.gap / 10)
    strap = np.append(origin[0] + turn[0] * np.concatenate([lead, wound]), pins[0])
    pivots = [joint.origin for joint in joints.values() if joint.turns]
    body = placed(wheel.shape.simplify(wheel.sizes.gap / 50))
    canvas = _Canvas(np.concatenate([body, pins, contacts, pivots]))

    later = np.searchsorted(band.t, np.linspace(0, 1, 9)[1:] - 1e-9)
    for index in later:
        canvas.line(np.array([contacts[index], pins[index]]), _FAINT, 0.7)
    canvas.line(np.append(pins[:: len(pins) // 100], pins[-1]), _FAINT, 1.2, dashes="6 4")
    canvas.line(body, _INK, 1.5, fill="#cfe0ee")
    for hole in wheel.plate.holes:
        canvas.line(placed(hole.shape), _INK, 1, fill="#fff")
    if joints[structure.mate].turns:
        canvas.line(np.array([joints[structure.mate].origin, pins[0]]), _INK, 6)
        canvas.dot(joints[structure.mate].origin)
    canvas.line(strap, _BAND, 2.5)
    clamp = wheel.seat.above(wheel.seat.height(mechanism.design.band.thickness))
    canvas.line(placed(clamp), _INK, 1, fill=_FAINT)
    canvas.dot(pins[0])

    formula = mechanism.design.target.formula
    law = f"y = {formula}" if isinstance(formula, str) and len(formula) <= 50 else "y = f(x)"
    first, last = mechanism.motion.law.range
    return canvas.svg(f"{mechanism.design.name}: {law}, x from {first:g} to {last:g}")


class _Canvas:
    def __init__(self, points: Array) -> None:
        width, height = np.ptp(points.real), np.ptp(points.imag)
        self.scale = min((_WIDTH - 2 * _MARGIN) / width, _TALLEST / height)
        self.height = round(height * self.scale) + 2 * _MARGIN + 20
        middle = complex(points.real.min() + width / 2, points.imag.max())
        self.shift = complex(_WIDTH / 2, _MARGIN + 20) - middle.conjugate() * self.scale
        self.elements: list[str] = []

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
