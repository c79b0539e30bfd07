"""Workbooks in which text stays text: a cell is a formula only if it is given as a `Formula`."""

import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import xlsxwriter

from kyusui.figures.tables import wrap
from kyusui.sheets.blocks import STYLES, Align, Tone
from symbols.geometry import text_width

_MOST_CHARACTERS = 32767  # in a cell
_MOST_HEIGHT_PT, _LINE_PT = 409.0, 13.5
_CHARACTER_PT = 4.9  # a unit of column width, with a little to spare
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_A_NAME = re.compile(r"[\[\]:*?/\\'\x00-\x1f]")
_INPUT = {"bg_color": "#fff9d6", "font_color": "#0000c0"}


@dataclass(frozen=True, slots=True)
class Formula:
    """`value` is stored beside it, for viewers that do not calculate. Never put a user's text in `source`."""

    source: str
    value: float | str


Value = str | float | Formula | None


@dataclass(frozen=True, slots=True)
class Entry:
    """A cell's value and its look. By default numbers stand right and text left, in the row's tone."""

    value: Value
    decimals: int | None = None
    span: int = 1
    align: Align | None = None
    tone: Tone | None = None
    is_input: bool = False


class Book:
    """A workbook in memory."""

    def __init__(self, title: str) -> None:
        self._file = io.BytesIO()
        self._book: Any = xlsxwriter.Workbook(self._file, {"in_memory": True})
        self._book.set_properties({"title": _clean(title)[:255]})
        self.look = cache(self._look)

    def sheet(self, name: str, widths: Sequence[float], landscape: bool = False) -> "Tab":
        """A new sheet, set up to print one A4 page wide. Widths are in half-width characters."""
        page = self._book.add_worksheet(_NOT_IN_A_NAME.sub(" ", name)[:31])
        for index, width in enumerate(widths):
            page.set_column(index, index, width)
        page.set_paper(9)
        page.fit_to_pages(1, 0)
        page.set_margins(left=0.7, right=0.5, top=0.6, bottom=0.75)
        page.set_footer("&L&A&R&P / &N")
        page.hide_gridlines(2)
        if landscape:
            page.set_landscape()
        return Tab(self, page, widths)

    def highlight(self, tone: Tone) -> Any:
        """A format for a conditional rule."""
        return self._book.add_format({"font_color": STYLES[tone].ink, "bg_color": STYLES[tone].fill})

    def close(self) -> bytes:
        self._book.close()
        return self._file.getvalue()

    def _look(
        self, tone: Tone, align: Align, decimals: int | None, is_input: bool, ruled: bool, size_pt: float
    ) -> Any:
        style = STYLES[tone]
        look = {"font_name": "Yu Gothic", "font_size": size_pt, "font_color": style.ink, "bold": style.bold}
        look |= {"align": "center" if align == "centre" else align, "valign": "vcenter", "text_wrap": True}
        if decimals is not None:
            look["num_format"] = f"{0:.{decimals}f}"
        if style.fill:
            look["bg_color"] = style.fill
        if ruled:
            look |= {"border": 1, "border_color": "#8c8c8c"}
        return self._book.add_format(look | (_INPUT if is_input else {}))


class Tab:
    """One sheet, written from the top down. Rows are numbered from 1, as in formulas."""

    def __init__(self, book: Book, page: Any, widths: Sequence[float]) -> None:
        self._book, self._widths = book, widths
        self.page = page  # XlsxWriter's worksheet
        self.next_row = 1

    def add(self, cells: Iterable[Entry | Value], tone: Tone = "plain") -> int:
        """A ruled row. Returns its number."""
        return self._add(cells, tone, ruled=True, size_pt=9)

    def header(self, titles: Iterable[str], repeat: bool = True) -> int:
        """A row of titles. With `repeat` it is printed on every page, and near the top it does not scroll."""
        row = self.add([Entry(title, align="centre") for title in titles], "head")
        if repeat:
            self.page.repeat_rows(row - 1)
            if row <= 6:
                self.page.freeze_panes(row, 0)
        return row

    def text(self, text: str | Formula, tone: Tone = "plain", size_pt: float = 9) -> int:
        """A heading or a note across all the columns."""
        return self._add([Entry(text, span=len(self._widths))], tone, ruled=False, size_pt=size_pt)

    def skip(self) -> None:
        self.next_row += 1

    def _add(self, cells: Iterable[Entry | Value], tone: Tone, ruled: bool, size_pt: float) -> int:
        row, column, lines = self.next_row - 1, 0, 1
        for cell in cells:
            entry = cell if isinstance(cell, Entry) else Entry(cell)
            shown = entry.value.value if isinstance(entry.value, Formula) else entry.value
            align = entry.align or ("left" if isinstance(shown, str) else "right")
            look = self._book.look(entry.tone or tone, align, entry.decimals, entry.is_input, ruled, size_pt)
            if entry.span > 1:
                self.page.merge_range(row, column, row, column + entry.span - 1, "", look)
            self._write(row, column, entry.value, look)
            if isinstance(shown, str):
                room = sum(self._widths[column : column + entry.span]) * _CHARACTER_PT
                lines = max(lines, len(wrap(shown[:3000], room, size_pt, text_width)))
            column += entry.span
        self.page.set_row(row, min(_MOST_HEIGHT_PT, lines * _LINE_PT * size_pt / 9 + 3))
        self.next_row += 1
        return row + 1

    def _write(self, row: int, column: int, value: Value, look: Any) -> None:
        if isinstance(value, Formula):
            self.page.write_formula(row, column, value.source, look, value.value)
        elif value is None or value == "":
            self.page.write_blank(row, column, None, look)
        elif isinstance(value, str):
            self.page.write_string(row, column, _clean(value), look)
        else:
            self.page.write_number(row, column, value, look)


def _clean(text: str) -> str:
    """The text as a cell can hold it. XlsxWriter would take <r>…</r> for rich text and not escape it."""
    text = _NOT_XML.sub(" ", text)[: _MOST_CHARACTERS - 1]
    return text + " " if text.startswith("<r>") and text.endswith("</r>") else text
