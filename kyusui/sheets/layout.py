"""Setting blocks into pages. Lengths are in points, and y runs down from the top of the text area.

A *band* is a strip across the page that is never split: a heading, a line, a picture or a table's row.
A *frame* is the bands of one page. ReportLab's platypus is not used: importing it takes longer than setting
a house's whole sheet, and its paragraphs read markup.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import accumulate, zip_longest
from pathlib import Path

from dxfio.figure import Figure
from kyusui.figures.font import printed_width
from kyusui.figures.geometry import bounds, grown
from kyusui.figures.tables import wrap
from kyusui.sheets.blocks import (
    STYLES,
    Align,
    Block,
    Heading,
    PageBreak,
    Paragraph,
    Picture,
    Row,
    Style,
    Table,
    as_row,
    header,
    placed_cells,
)

MM = 72 / 25.4
_ACCENT = "#17365d"
_PITCH = 1.3  # from one baseline to the next, in text heights
_DROP = 1.03  # from the top of a line to its baseline
_PAD_X, _PAD_Y = 2.8, 1.7
_GAP = 5.0
_MOST_LINES = 12  # a taller row goes on in further bands, so that it can break across pages
_HEADING_SIZES = {0: 18.0, 1: 11.0, 2: 9.5}


@dataclass(frozen=True, slots=True)
class Line:
    """One line of text; (x, y) is the left end of its baseline."""

    text: str
    x: float
    y: float
    size_pt: float
    style: Style


@dataclass(slots=True)
class Band:
    height: float
    gap: float = 0.0  # above it, except at the top of a page
    lines: list[Line] = field(default_factory=list)
    fills: list[tuple[float, float, str]] = field(default_factory=list)  # left, right and colour
    edges: list[float] = field(default_factory=list)  # the x of a row's upright rules
    continues: bool = False  # it is the rest of the row above
    figure: Figure | None = None
    figure_scale: float = 1.0
    bookmark: Heading | None = None
    keep_with_next: bool = False
    small_print: bool = False  # it stays with the band above
    header: Sequence["Band"] = ()  # set above it if it opens a page


@dataclass(slots=True)
class Frame:
    width: float
    height: float = 0.0  # as far as it is filled
    bands: list[tuple[float, Band]] = field(default_factory=list)  # each with its top

    def add(self, band: Band) -> None:
        top = self.height + band.gap if self.bands else 0.0
        self.bands.append((top, band))
        self.height = top + band.height


def lay_out(
    blocks: Iterable[Block], width_mm: float, height_mm: float, font: Path | None = None
) -> list[Frame]:
    """The blocks in as many frames of this size as they need; at least one."""
    width, height = width_mm * MM, height_mm * MM
    frames = [Frame(width)]
    for group in _groups(list(_Setter(width, height, font).bands(blocks)), height / 3):
        needed = sum(band.gap + band.height for band in group)
        if frames[-1].bands and (not group or frames[-1].height + needed > height):
            frames.append(Frame(width))
        for band in group:
            if frames[-1].bands and frames[-1].height + band.gap + band.height > height:
                frames.append(Frame(width))
            for added in (band,) if frames[-1].bands else (*band.header, band):
                frames[-1].add(added)
    return frames if frames[-1].bands or len(frames) == 1 else frames[:-1]


def _groups(bands: Sequence[Band | None], most: float) -> Iterator[list[Band]]:
    """Bands that belong on one page. None, a page break, gives an empty group."""
    group: list[Band] = []
    for band, after in zip_longest(bands, bands[1:]):
        if band is None:
            yield from [group, []] if group else [[]]
            group = []
            continue
        group.append(band)
        if after and after.small_print:
            continue
        if not band.keep_with_next or sum(b.height for b in group) > most:
            yield group
            group = []
    if group:
        yield group


class _Setter:
    """Turns blocks into bands."""

    def __init__(self, width: float, height: float, font: Path | None) -> None:
        self._width, self._height, self._font = width, height, font
        self._ems = cache(partial(printed_width, height=1.0, font=font))

    def bands(self, blocks: Iterable[Block]) -> Iterator[Band | None]:
        for block in blocks:
            match block:
                case Heading():
                    yield from self._heading(block)
                case Paragraph():
                    yield from self._paragraph(block)
                case Table():
                    yield from self._table(block)
                case Picture():
                    yield self._picture(block)
                case PageBreak():
                    yield None

    def _wrap(self, text: str, room: float, size_pt: float) -> list[str]:
        """A word that is wider than the room is broken too."""
        ems = room / size_pt
        if "\n" not in text and self._ems(text) <= ems:
            return [text]
        lines = wrap(text, ems, 1.0, lambda piece, _: self._ems(piece))
        return [part for line in lines for part in self._cut(line, ems)]

    def _cut(self, line: str, ems: float) -> Iterator[str]:
        start, used = 0, 0.0
        for i, char in enumerate(line):
            used += self._ems(char)
            if used > ems + 1e-6 and i > start:
                yield line[start:i]
                start, used = i, self._ems(char)
        yield line[start:]

    def _x(self, text: str, size_pt: float, left: float, right: float, align: Align) -> float:
        if align == "left":
            return left
        spare = right - left - self._ems(text) * size_pt
        return left + (spare if align == "right" else spare / 2)

    def _heading(self, heading: Heading) -> Iterator[Band]:
        size, left = _HEADING_SIZES[heading.level], 7.0 if heading.level == 1 else 0.0
        for i, text in enumerate(self._wrap(heading.text, self._width - left, size)):
            x = self._x(text, size, left, self._width, "left" if heading.level else "centre")
            yield Band(
                size * _PITCH,
                0.0 if i else size * 1.1,
                [Line(text, x, size * _DROP, size, Style(_ACCENT, bold=True))],
                [(0.0, 3.0, _ACCENT)] if left else [],
                bookmark=heading if heading.level and not i else None,
                keep_with_next=True,
            )

    def _paragraph(self, paragraph: Paragraph) -> Iterator[Band]:
        size, style = paragraph.size_pt, STYLES[paragraph.tone]
        for i, text in enumerate(self._wrap(paragraph.text, self._width, size)):
            line = Line(text, 0.0, size * _DROP, size, style)
            band = Band(
                size * 1.45, 0.0 if i else _GAP * 0.7, [line], keep_with_next=paragraph.keep_with_next
            )
            band.small_print = paragraph.tone == "muted" and i < 2
            yield band

    def _picture(self, picture: Picture) -> Band:
        figure = picture.figure
        box = grown(bounds(figure.items, partial(printed_width, font=self._font)), figure.scale / 2)
        width, height = (box[2] - box[0]) * MM, (box[3] - box[1]) * MM
        room = min(picture.height_mm * MM, self._height - _GAP)
        scale = max(figure.scale, width / self._width, height / room)
        return Band(height / scale, _GAP, figure=figure, figure_scale=scale)

    def _table(self, table: Table) -> Iterator[Band]:
        shares = [0.0, *accumulate(column.width for column in table.columns)]
        xs = [self._width * share / shares[-1] for share in shares]
        titles = header(table)
        repeated = list(self._row(titles, table, xs)) if titles else []
        opening = list(self._row(titles, table, xs)) if titles else []
        body = [band for row in table.rows for band in self._row(as_row(row), table, xs)]
        for band in body:
            band.header = repeated
        bands = opening + body
        # Neither the first row nor the last stands alone on a page.
        for band in bands[: min(len(opening) + 1, len(bands) - 1)] + bands[-2:-1]:
            band.keep_with_next = True
        if bands:
            bands[0].gap = _GAP
        yield from bands

    def _row(self, row: Row, table: Table, xs: Sequence[float]) -> Iterator[Band]:
        cells = []
        for index, cell in placed_cells(row, len(table.columns)):
            left, right, size = xs[index], xs[index + cell.span], cell.size_pt or table.size_pt
            texts = self._wrap(cell.text, right - left - 2 * _PAD_X, size) if cell.text else []
            align, style = cell.align or table.columns[index].align, STYLES[cell.tone or row.tone]
            cells.append(_SetCell(texts, left, right, size, align, style))
        most = max(1, *(len(cell.texts) for cell in cells))
        for first in range(0, most, _MOST_LINES):
            parts = [cell.texts[first : first + _MOST_LINES] for cell in cells]
            tallest = max(len(part) * cell.size_pt for part, cell in zip(parts, cells, strict=True))
            height = max(max(tallest, table.size_pt) * _PITCH + 2 * _PAD_Y, row.least_height_mm * MM)
            band = Band(height, continues=first > 0, keep_with_next=row.keep_with_next)
            band.edges = [0.0, *(cell.right for cell in cells)]
            band.fills = [(cell.left, cell.right, cell.style.fill) for cell in cells if cell.style.fill]
            for part, whole in zip(parts, cells, strict=True):
                top = _PAD_Y if most > _MOST_LINES else (height - len(part) * whole.size_pt * _PITCH) / 2
                band.lines += self._cell_lines(part, whole, top)
            yield band

    def _cell_lines(self, texts: Sequence[str], cell: "_SetCell", top: float) -> Iterator[Line]:
        for i, text in enumerate(texts):
            x = self._x(text, cell.size_pt, cell.left + _PAD_X, cell.right - _PAD_X, cell.align)
            yield Line(text, x, top + (i * _PITCH + _DROP) * cell.size_pt, cell.size_pt, cell.style)


@dataclass(slots=True)
class _SetCell:
    texts: list[str]
    left: float
    right: float
    size_pt: float
    align: Align
    style: Style
