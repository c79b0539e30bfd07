"""Lists set in the two columns of A3 pages, in millimetres of paper.

They are figures, not a document's tables, because the DXF shows them too.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from dxfio.figure import Caption, Item, Pen
from kyusui.figures.colours import RED
from kyusui.figures.geometry import likely_width
from kyusui.figures.tables import Table, wrap
from symbols.geometry import Bounds

_PEN = Pen("KYUSUI-COMPLETION-TABLE")
_TEXT_MM, _HEADING_MM, _NOTE_MM = 2.7, 3.8, 2.4
_GUTTER_MM, _GAP_MM, _LEAST_MM = 8.0, 6.0, 26.0


@dataclass(frozen=True)
class Listing:
    """`header` is repeated wherever the rows carry on. `alarming` are the indices of rows to print in red."""

    heading: str
    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    align: str = ""
    notes: Sequence[str] = ()
    alarming: Sequence[int] = ()
    wraps: bool = False  # the last cell of a row is prose
    opens_column: bool = False


class _Flow:
    def __init__(self, area: Bounds, title_block: Bounds) -> None:
        self.area, self.floors = area, (area[1], title_block[3] + _GAP_MM / 2)
        self.width = (area[2] - area[0] - _GUTTER_MM) / 2
        self.pages: list[list[Item]] = [[]]
        self.column, self.y = 0, area[3]

    @property
    def x(self) -> float:
        return self.area[0] + self.column * (self.width + _GUTTER_MM)

    @property
    def room(self) -> float:
        return self.y - self.floors[self.column]

    def next_column(self) -> None:
        self.pages += [[]] * self.column
        self.column, self.y = 1 - self.column, self.area[3]

    def write(self, line: str, height: float) -> None:
        if self.room < 1.6 * height:
            self.next_column()
        self.pages[-1].append(Caption(line, (self.x, self.y - 1.2 * height), height, _PEN))
        self.y -= 1.7 * height

    def add(self, listing: Listing) -> None:
        if self.room < _LEAST_MM or (listing.opens_column and self.column == 0 and self.y < self.area[3]):
            self.next_column()
        self.write(listing.heading, _HEADING_MM)
        done = 0
        while done < len(listing.rows):
            done += self._add_rows(listing, done)
            if done < len(listing.rows):
                self.next_column()
        for line in (line for note in listing.notes for line in wrap(note, self.width, _NOTE_MM)):
            self.write(line, _NOTE_MM)
        self.y -= _GAP_MM

    def _add_rows(self, listing: Listing, first: int) -> int:
        """As many as there is room for, and at least one. Returns their number."""
        head = [listing.header] if listing.header else []

        def table(count: int) -> Table:
            rows = [*head, *listing.rows[first : first + count]]
            if listing.wraps:
                return Table(rows, _TEXT_MM, listing.align, self.width)
            return Table(rows, _TEXT_MM, listing.align, measure=likely_width).filling(self.width)

        count = min(len(listing.rows) - first, int(self.room / _TEXT_MM))
        while count > 1 and table(count).size[1] > self.room:
            count -= 1
        pens = [replace(_PEN, color=RED) if first + k in listing.alarming else _PEN for k in range(count)]
        self.pages[-1] += table(count).items((self.x, self.y), _PEN, [_PEN] * len(head) + pens)
        self.y -= table(count).size[1] + 0.5
        return count


def set_in_columns(listings: Sequence[Listing], area: Bounds, title_block: Bounds) -> list[list[Item]]:
    """The items of each page."""
    flow = _Flow(area, title_block)
    for listing in listings:
        flow.add(listing)
    return flow.pages
