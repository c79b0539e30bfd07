"""A figure drawn on a ReportLab canvas, as vectors. Boxes on the page are in points."""

import io
import math
import pathlib
from collections.abc import Callable, Iterable
from functools import partial

from reportlab import rl_config
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from calc.findings import Point
from dxfio.figure import Arc, Caption, Figure, Path, Pen
from kyusui.figures.colours import on_paper
from kyusui.figures.font import printed_width, register
from kyusui.figures.geometry import bounds, grown, middle, polar
from symbols.geometry import Bounds

A4_MM = (210.0, 297.0)
A3_MM = (297.0, 420.0)


def new_canvas(size_mm: tuple[float, float], title: str, font: pathlib.Path | None = None) -> Canvas:
    """A document that uses no font but the embedded one. `getpdfdata()` gives the same bytes each time."""
    rl_config.useA85 = 0  # ASCII85 makes the file larger, and ReportLab encodes it slowly
    size, name = (size_mm[0] * mm, size_mm[1] * mm), register(font)
    canvas = Canvas(io.BytesIO(), size, invariant=True, initialFontName=name)  # type: ignore[arg-type]
    canvas.setTitle(title)
    canvas.setAuthor("")
    canvas.setSubject("")
    canvas.setCreator("kyusui")
    return canvas


def draw(
    canvas: Canvas,
    figure: Figure,
    box: Bounds,
    font: pathlib.Path | None = None,
    *,
    scale: float | None = None,
    window: Bounds | None = None,
) -> float:
    """Draw in the middle of `box` (left, bottom, right, top), clipped to it.

    `window` is the part of the figure to show, by default all of it. `scale` is the figure units in a
    millimetre of paper; by default the window fills the box. Returns the scale that was used.
    """
    window = window or grown(bounds(figure.items, partial(printed_width, font=font)), figure.scale / 2)
    width, height = box[2] - box[0], box[3] - box[1]
    scale = scale or mm * max((window[2] - window[0]) / width, (window[3] - window[1]) / height)
    ratio = mm / scale
    (from_x, from_y), (to_x, to_y) = middle(window), middle(box)

    def to_page(p: Point) -> Point:
        return to_x + (p[0] - from_x) * ratio, to_y + (p[1] - from_y) * ratio

    canvas.saveState()
    canvas.addLiteral(f"{box[0]:.2f} {box[1]:.2f} {width:.2f} {height:.2f} re W n 1 J 1 j")
    canvas.addLiteral("\n".join(_lines((i for i in figure.items if not isinstance(i, Caption)), to_page)))
    _captions(canvas, (i for i in figure.items if isinstance(i, Caption)), to_page, ratio, font)
    canvas.restoreState()
    return scale


def pages(
    figures: Iterable[Figure], size_mm: tuple[float, float], title: str, font: pathlib.Path | None = None
) -> bytes:
    """A PDF with a page for each figure, at its own scale and with its origin at the page's lower left."""
    canvas = new_canvas(size_mm, title, font)
    for figure in figures:
        window = (0.0, 0.0, size_mm[0] * figure.scale, size_mm[1] * figure.scale)
        draw(canvas, figure, (0, 0, size_mm[0] * mm, size_mm[1] * mm), font, window=window)
        canvas.showPage()
    return bytes(canvas.getpdfdata())  # type: ignore[no-untyped-call]


def _rgb(color: int) -> tuple[float, float, float]:
    red, green, blue = bytes.fromhex(on_paper(color)[1:])
    return red / 255, green / 255, blue / 255


def _pen(pen: Pen) -> str:
    colour = "{:.3f} {:.3f} {:.3f}".format(*_rgb(pen.color))
    dashes = f"{1.8 * mm:.2f} {(0.8 + pen.weight_mm) * mm:.2f}" if pen.dashed else ""
    return f"{colour} RG {colour} rg {pen.weight_mm * mm:.2f} w [{dashes}] 0 d"


def _lines(items: Iterable[Path | Arc], to_page: Callable[[Point], Point]) -> Iterable[str]:
    """PDF operators. They are written here because ReportLab's path objects are several times slower."""

    def xy(point: Point) -> str:
        x, y = to_page(point)
        return f"{x:.2f} {y:.2f}"

    pen = None
    for item in items:
        if item.pen != pen:
            pen = item.pen
            yield _pen(pen)
        if isinstance(item, Arc):
            curves = "".join(f"{xy(a)} {xy(b)} {xy(c)} c " for a, b, c in _beziers(item))
            yield f"{xy(polar(item.centre, item.radius, item.start_deg))} m {curves}S"
        elif len(item.points) > 1:
            rest = " l ".join(map(xy, item.points[1:]))
            yield f"{xy(item.points[0])} m {rest} l {'f' if item.filled else 'S'}"


def _beziers(arc: Arc) -> Iterable[tuple[Point, Point, Point]]:
    """The two control points and the end of a cubic curve for each quarter of a turn, or less."""
    sweep = (arc.end_deg - arc.start_deg) % 360 or 360
    count = math.ceil(sweep / 90)
    handle = arc.radius * 4 / 3 * math.tan(math.radians(sweep / count) / 4)
    for i in range(count):
        first, last = (arc.start_deg + sweep * j / count for j in (i, i + 1))
        start, end = polar(arc.centre, arc.radius, first), polar(arc.centre, arc.radius, last)
        yield polar(start, handle, first + 90), polar(end, handle, last - 90), end


def _captions(
    canvas: Canvas,
    captions: Iterable[Caption],
    to_page: Callable[[Point], Point],
    ratio: float,
    font: pathlib.Path | None,
) -> None:
    writer, name = canvas.beginText(), register(font)
    color = height = None
    for caption in captions:
        if caption.pen.color != color:
            color = caption.pen.color
            writer.setFillColorRGB(*_rgb(color))
        if caption.height != height:
            height = caption.height
            writer.setFont(name, height * ratio)
        natural = printed_width(caption.text, height, font) if caption.width else 0.0
        squeeze = caption.width / natural if caption.width and natural > caption.width else 1.0
        c, s = polar((0, 0), 1, caption.angle_deg)
        writer.setTextTransform(c * squeeze, s * squeeze, -s, c, *to_page(caption.at))
        writer.textLine(caption.text)
    canvas.drawText(writer)
