"""What a document is made of. A document is a sequence of *blocks*, set one beneath the other.

Every text here is plain text: nothing in it is markup, and only a newline has a meaning.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from dxfio.figure import Figure

Align = Literal["left", "centre", "right"]
Tone = Literal["plain", "muted", "strong", "head", "group", "total", "good", "bad", "caution"]


@dataclass(frozen=True, slots=True)
class Style:
    """Colours are #rrggbb. Each tone also differs in words or weight, for a black-and-white copy."""

    ink: str = "#000000"
    fill: str | None = None
    bold: bool = False


STYLES: dict[Tone, Style] = {
    "plain": Style(),
    "muted": Style("#555555"),
    "strong": Style(bold=True),
    "head": Style(fill="#dfe7ef"),
    "group": Style("#17365d", "#eef2f7", bold=True),
    "total": Style(fill="#f6f6f6", bold=True),
    "good": Style("#0a5c24", "#e6f4ea", bold=True),
    "bad": Style("#b00d0d", "#fdeaea", bold=True),
    "caution": Style("#6b4a00", "#fff5db"),
}


@dataclass(frozen=True, slots=True)
class Column:
    """Widths are shares of the table's width. A table whose columns have no titles has no header."""

    title: str
    width: float
    align: Align = "left"


@dataclass(frozen=True, slots=True)
class Cell:
    """None takes the column's alignment, the row's tone and the table's size."""

    text: str
    span: int = 1
    align: Align | None = None
    tone: Tone | None = None
    size_pt: float | None = None


@dataclass(frozen=True, slots=True)
class Row:
    """Columns that its cells do not reach stay empty."""

    cells: Sequence[Cell | str]
    tone: Tone = "plain"
    keep_with_next: bool = False
    least_height_mm: float = 0.0


@dataclass(frozen=True, slots=True)
class Table:
    """It breaks across pages and repeats its header. A row may be just its texts."""

    columns: Sequence[Column]
    rows: Sequence[Row | Sequence[str]]
    size_pt: float = 8.0


@dataclass(frozen=True, slots=True)
class Heading:
    """Level 0 is the document's title. Levels 1 and 2 become bookmarks. It stays with what follows."""

    text: str
    level: Literal[0, 1, 2] = 1


@dataclass(frozen=True, slots=True)
class Paragraph:
    text: str
    tone: Tone = "plain"
    size_pt: float = 8.5
    keep_with_next: bool = False


@dataclass(frozen=True, slots=True)
class Picture:
    """A figure at its own scale, or reduced to fit the page's width and `height_mm`."""

    figure: Figure
    height_mm: float


@dataclass(frozen=True, slots=True)
class PageBreak:
    pass


Block = Heading | Paragraph | Table | Picture | PageBreak


def header(table: Table) -> Row | None:
    if not any(column.title for column in table.columns):
        return None
    return Row([Cell(column.title, align="centre") for column in table.columns], "head")


def as_row(row: Row | Sequence[str]) -> Row:
    return row if isinstance(row, Row) else Row(row)


def placed_cells(row: Row, columns: int) -> list[tuple[int, Cell]]:
    """Each cell with the index of its first column, and empty cells up to the last column.

    >>> [(index, cell.text) for index, cell in placed_cells(Row([Cell("a", span=2), "b"]), 4)]
    [(0, 'a'), (2, 'b'), (3, '')]
    """
    placed, index = [], 0
    for given in row.cells:
        cell = Cell(given) if isinstance(given, str) else given
        placed.append((index, cell))
        index += cell.span
    return placed + [(rest, Cell("")) for rest in range(index, columns)]
