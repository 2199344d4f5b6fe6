"""Drawing sheets as one PDF."""

from collections.abc import Sequence
from pathlib import Path

from reportlab.pdfgen.canvas import Canvas

from exporters import contour
from exporters.sheet import ARROW, HEIGHT, STYLES, TEXT, WIDTH, Dimension, Line, Sheet, Text

_POINTS = 72 / 25.4  # in a millimetre
_FONT, _CAPITALS = "Helvetica", 0.72  # the height of its capitals, as a share of its size
_DEFLECTION = 0.01  # mm of paper


def write_pdf(path: Path, title: str, pages: Sequence[tuple[str, Sheet]]) -> None:
    """One page a sheet, each with a bookmark of the given name."""
    with path.open("wb") as file:
        canvas = Canvas(
            file, (WIDTH * _POINTS, HEIGHT * _POINTS), invariant=True, pageCompression=1
        )
        canvas.setTitle(title)
        for number, (name, sheet) in enumerate(pages):
            canvas.bookmarkPage(str(number))
            canvas.addOutlineEntry(name, str(number))
            canvas.scale(_POINTS, _POINTS)
            canvas.setLineJoin(1)
            for element in sheet.elements:
                if isinstance(element, Line):
                    _line(canvas, element)
                elif isinstance(element, Text):
                    _text(canvas, element)
                else:
                    _dimension(canvas, element)
            canvas.showPage()
        canvas.save()


def _line(canvas: Canvas, line: Line, fill: bool = False) -> None:
    width, dashes = STYLES[line.style]
    first, *rest = contour.points(line.vertices, _DEFLECTION).tolist()
    path = canvas.beginPath()
    path.moveTo(first.real, first.imag)
    for point in rest:
        path.lineTo(point.real, point.imag)
    if line.closed:
        path.close()
    canvas.setLineWidth(width)
    canvas.setDash(list(dashes))
    canvas.drawPath(path, fill=int(fill))


def _text(canvas: Canvas, text: Text) -> None:
    """A letter that the standard font lacks is shown by its code, and not lost."""
    shown = text.text.encode("cp1252", "backslashreplace").decode("cp1252")
    canvas.setFont(_FONT, text.height / _CAPITALS)
    share = {"left": 0, "center": 0.5, "right": 1}[text.align]
    canvas.drawString(text.at.real - share * canvas.stringWidth(shown), text.at.imag, shown)


def _dimension(canvas: Canvas, dimension: Dimension) -> None:
    """A vertical dimension is a horizontal one on paper that is turned by a quarter."""
    turn = 1j if dimension.vertical else 1
    level = -dimension.level if dimension.vertical else dimension.level
    start, end = sorted((dimension.start / turn, dimension.end / turn), key=lambda p: p.real)
    canvas.saveState()
    canvas.rotate(90 * dimension.vertical)
    roomy = end.real - start.real > 3 * ARROW
    sheet = Sheet()
    sheet.line(complex(start.real, level), complex(end.real, level))
    for point, inward in ((start, 1), (end, -1)):
        tip, away = complex(point.real, level), 1j if level > point.imag else -1j
        sheet.line(point + away, tip + 1.5 * away)
        back = tip + ARROW * (inward if roomy else -inward)
        _line(
            canvas, Line([(tip, 0), (back + 0.35j, 0), (back - 0.35j, 0)], closed=True), fill=True
        )
    for line in sheet.elements:
        assert isinstance(line, Line)
        _line(canvas, line)
    if end.real - start.real > 0.8 * TEXT * len(dimension.text):
        _text(
            canvas,
            Text(complex((start.real + end.real) / 2, level + 0.8), dimension.text, align="center"),
        )
    else:
        _text(canvas, Text(complex(end.real + 1, level + 0.8), dimension.text))
    canvas.restoreState()
