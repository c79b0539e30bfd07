"""Blocks on a worksheet. Tables with different columns share it by merging the cells of a fine grid."""

import re
from collections.abc import Iterable, Iterator
from itertools import accumulate

from kyusui.sheets.blocks import Block, Heading, Paragraph, Row, Table, as_row, header, placed_cells
from kyusui.sheets.workbook import Book, Entry, Tab

_COLUMNS, _COLUMN_WIDTH = 45, 2.2
_HEADING_SIZES = {0: 16, 1: 11, 2: 9.5}
_NUMBER = re.compile(r"-?[0-9]{1,12}(?:\.([0-9]{1,6}))?")


def add_sheet(book: Book, name: str, blocks: Iterable[Block]) -> None:
    """Pictures and page breaks are left out."""
    tab = book.sheet(name, [_COLUMN_WIDTH] * _COLUMNS)
    for block in blocks:
        match block:
            case Heading():
                if tab.next_row > 1:
                    tab.skip()
                tab.text(block.text, "strong", _HEADING_SIZES[block.level])
            case Paragraph():
                tab.text(block.text, block.tone)
            case Table():
                _add_table(tab, block)


def _add_table(tab: Tab, table: Table) -> None:
    edges, titles = _edges([column.width for column in table.columns]), header(table)
    for row in map(as_row, [titles, *table.rows] if titles else table.rows):
        tab.add(_entries(row, table, edges), row.tone)


def _edges(widths: list[float]) -> list[int]:
    """The grid line at each edge of a table's columns. Each column gets at least one cell.

    >>> _edges([1, 1, 1]), _edges([1, 1000])
    ([0, 15, 30, 45], [0, 1, 45])
    """
    spare = _COLUMNS - len(widths)
    return [i + round(spare * left / sum(widths)) for i, left in enumerate(accumulate(widths, initial=0.0))]


def _entries(row: Row, table: Table, edges: list[int]) -> Iterator[Entry]:
    """A figure in a column of figures becomes a number."""
    for index, cell in placed_cells(row, len(table.columns)):
        align, span = cell.align or table.columns[index].align, edges[index + cell.span] - edges[index]
        if align == "right" and (figure := _NUMBER.fullmatch(cell.text)):
            yield Entry(float(cell.text), len(figure[1] or ""), span, align, cell.tone)
        else:
            yield Entry(cell.text, None, span, align, cell.tone)
