"""Blocks as PDF pages. `document` makes a whole file; `draw_frame` puts tables on a page of one's own."""

from collections.abc import Iterable, Iterator
from functools import cache, partial
from itertools import pairwise
from pathlib import Path

from reportlab.pdfgen.canvas import Canvas

from kyusui.figures.font import printed_width, register
from kyusui.figures.pdf import A4_MM, draw, new_canvas
from kyusui.figures.tables import wrap
from kyusui.sheets.blocks import STYLES, Block
from kyusui.sheets.layout import MM, Band, Frame, Line, lay_out

# The left margin leaves room for a binder's holes.
_LEFT_MM, _RIGHT_MM, _TOP_MM, _BOTTOM_MM = 18.0, 12.0, 14.0, 17.0
_FOOTER_PT = 7.5


def text_area_mm(size_mm: tuple[float, float] = A4_MM) -> tuple[float, float]:
    """The width and height that `document` gives its blocks.

    >>> text_area_mm()
    (180.0, 266.0)
    """
    return size_mm[0] - _LEFT_MM - _RIGHT_MM, size_mm[1] - _TOP_MM - _BOTTOM_MM


def document(
    blocks: Iterable[Block], title: str, font: Path | None = None, size_mm: tuple[float, float] = A4_MM
) -> bytes:
    """A PDF with bookmarks, and with the title and "n / N" at the foot of each page."""
    canvas = new_canvas(size_mm, title, font)
    frames = lay_out(blocks, *text_area_mm(size_mm), font)
    _add_pages(canvas, frames, title, font, size_mm)
    return bytes(canvas.getpdfdata())  # type: ignore[no-untyped-call]


def _add_pages(
    canvas: Canvas, frames: list[Frame], title: str, font: Path | None, size_mm: tuple[float, float]
) -> None:
    page_top, in_chapter = (size_mm[1] - _TOP_MM) * MM, False
    for number, frame in enumerate(frames, 1):
        draw_frame(canvas, frame, _LEFT_MM * MM, page_top, font)
        for top, band in frame.bands:
            if band.bookmark:
                key, in_chapter = f"{number}-{top:.0f}", in_chapter or band.bookmark.level == 1
                canvas.bookmarkHorizontalAbsolute(key, page_top - top)
                canvas.addOutlineEntry(band.bookmark.text, key, int(in_chapter and band.bookmark.level == 2))
        draw_footer(canvas, title, number, len(frames), size_mm[0], font)
        canvas.showPage()


def draw_footer(
    canvas: Canvas, title: str, number: int, count: int, page_width_mm: float, font: Path | None = None
) -> None:
    """The title, shortened to one line, and the page's number."""
    width, pages = (page_width_mm - _LEFT_MM - _RIGHT_MM) * MM, f"{number} / {count}"
    first, *rest = wrap(title[:300], width - 30 * MM, _FOOTER_PT, partial(printed_width, font=font))
    lines = [
        Line(first + "…" * bool(rest), 0.0, 0.0, _FOOTER_PT, STYLES["muted"]),
        Line(pages, width - printed_width(pages, _FOOTER_PT, font), 0.0, _FOOTER_PT, STYLES["plain"]),
    ]
    draw_frame(canvas, Frame(width, bands=[(0.0, Band(0.0, lines=lines))]), _LEFT_MM * MM, 10 * MM, font)


def draw_frame(canvas: Canvas, frame: Frame, left: float, top: float, font: Path | None = None) -> None:
    """Draw a frame from `lay_out` with its top left corner at this place on the page, in points."""
    canvas.saveState()
    canvas.translate(left, top)
    canvas.addLiteral("\n".join([*_fills(frame), "0.45 G 0.35 w 2 J", *_rules(frame)]))
    _write(canvas, frame, register(font))
    canvas.restoreState()
    for y, band in frame.bands:
        if band.figure:
            box = (left, top - y - band.height, left + frame.width, top - y)
            draw(canvas, band.figure, box, font, scale=band.figure_scale)


@cache
def _rgb(colour: str) -> tuple[float, float, float]:
    red, green, blue = (round(part / 255, 3) for part in bytes.fromhex(colour[1:]))
    return red, green, blue


def _fills(frame: Frame) -> Iterator[str]:
    for top, band in frame.bands:
        for left, right, colour in band.fills:
            box = f"{left:.2f} {-top:.2f} {right - left:.2f} {-band.height:.2f}"
            yield "{} {} {} rg {} re f".format(*_rgb(colour), box)


def _rules(frame: Frame) -> Iterator[str]:
    """A rule above each row, and beneath the last on the page or in its table."""
    for (top, band), (_, below) in pairwise([*frame.bands, (0.0, Band(0.0))]):
        if band.edges:
            upper, lower = f"{-top:.2f}", f"{-top - band.height:.2f}"
            yield "".join(f"{x:.2f} {upper} m {x:.2f} {lower} l " for x in band.edges)
            if not band.continues or not top:
                yield f"0 {upper} m {frame.width:.2f} {upper} l"
            if below.gap or not below.edges:
                yield f"0 {lower} m {frame.width:.2f} {lower} l"
            yield "S"


def _write(canvas: Canvas, frame: Frame, font_name: str) -> None:
    """The font has one weight, so bold letters are outlined as well as filled."""
    writer = canvas.beginText()
    canvas.setLineJoin(1)
    canvas.setLineWidth(0.17)
    size = ink = bold = None
    for top, band in frame.bands:
        for line in band.lines:
            if line.size_pt != size:
                size = line.size_pt
                writer.setFont(font_name, size)
            if line.style.ink != ink:
                ink = line.style.ink
                writer.setFillColorRGB(*_rgb(ink))
                writer.setStrokeColorRGB(*_rgb(ink))
            if line.style.bold != bold:
                bold = line.style.bold
                writer.setTextRenderMode(2 if bold else 0)
            writer.setTextOrigin(line.x, -top - line.y)
            writer.textLine(line.text)
    canvas.drawText(writer)
