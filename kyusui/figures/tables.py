"""Ruled tables, and breaking text into lines."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate

from calc.findings import Point
from dxfio.figure import Caption, Item, Path, Pen
from kyusui.figures.geometry import Measure, cad_width, corners, likely_width
from symbols.geometry import Bounds

_PITCH, _MARGIN = 1.45, 0.5  # from line to line, and around a cell's text, in text heights
# A line may break after a word of ASCII, a hyphen in a long one, or any other character, but not before
# closing punctuation.
_PIECE = re.compile(
    r"[「（(]*(?:φ?[!-~]{1,12}(?![!-~])|[!-~]{1,12}-|[!-~]{1,24}|.)[、。」）)ー]* *", re.DOTALL
)


def wrap(text: str, width: float, height: float, measure: Measure = cad_width) -> list[str]:
    """The text in lines no wider than `width`, as far as its words allow.

    >>> wrap("口径を φ20 にします。", 6, 1)
    ['口径を', 'φ20 に', 'します。']
    """
    lines = []
    for paragraph in text.split("\n"):
        line, used = "", 0.0
        for piece in _PIECE.findall(paragraph):
            if line and used + measure(piece.rstrip(), height) > width:
                lines.append(line.rstrip())
                line, used = "", 0.0
            line += piece
            used += measure(piece, height)
        lines.append(line.rstrip())
    return lines


@dataclass(frozen=True)
class Table:
    """In a row with fewer cells than the others, the last spans the rest. A cell may hold several lines.

    `align` has "l", "c" or "r" for each column. The last column is widened or wrapped to make `width`.
    """

    rows: Sequence[Sequence[str]]
    height: float  # of the text
    align: str = ""
    width: float | None = None
    measure: Measure = cad_width
    padding: float = 0.0  # added to the width of each column

    def filling(self, width: float) -> "Table":
        """The table with its columns widened alike, or its text made smaller, to be this wide."""
        spare = width - self.size[0]
        if spare < 0:
            return replace(self, height=self.height * width / self.size[0])
        return replace(self, padding=spare / (len(self._edges) - 1))

    def _needed(self, cell: str) -> float:
        return max(self.measure(line, self.height) for line in cell.split("\n")) + 2 * _MARGIN * self.height

    @cached_property
    def _edges(self) -> list[float]:
        count = max(map(len, self.rows))
        inner = (max(self._needed(row[i]) for row in self.rows if len(row) > i + 1) for i in range(count - 1))
        edges = list(accumulate((width + self.padding for width in inner), initial=0.0))
        if self.width:
            return [*edges, max(self.width, edges[-1] + 6 * self.height)]
        ends = (
            edges[len(row) - 1] + self._needed(row[-1]) + self.padding * (count - len(row) + 1)
            for row in self.rows
        )
        return [*edges, max(ends)]

    @cached_property
    def _lines(self) -> list[list[list[str]]]:
        def last(row: Sequence[str]) -> list[str]:
            room = self._edges[-1] - self._edges[len(row) - 1] - 2 * _MARGIN * self.height
            return wrap(row[-1], room, self.height, self.measure) if self.width else row[-1].split("\n")

        return [[*(cell.split("\n") for cell in row[:-1]), last(row)] for row in self.rows]

    @cached_property
    def _depths(self) -> list[float]:
        heights = ((1 + _PITCH * (max(map(len, row)) - 1) + 2 * _MARGIN) * self.height for row in self._lines)
        return list(accumulate(heights, initial=0.0))

    @property
    def size(self) -> Point:
        return self._edges[-1], self._depths[-1]

    def items(self, top_left: Point, pen: Pen, row_pens: Sequence[Pen] = ()) -> list[Item]:
        """The rules and the text. `row_pens` write the first rows' text in place of `pen`."""
        left, top = top_left
        right, rule = left + self.size[0], replace(pen, weight_mm=0.13)
        items: list[Item] = [rectangle((left, top - self.size[1], right, top), pen)]
        for r, row in enumerate(self._lines):
            upper, lower = top - self._depths[r], top - self._depths[r + 1]
            edges = [*(left + edge for edge in self._edges[: len(row)]), right]
            items += [Path(((left, upper), (right, upper)), rule)] if r else []
            items += [Path(((x, upper), (x, lower)), rule) for x in edges[1:-1]]
            align = self.align if len(row) == len(self._edges) - 1 else self.align[: len(row) - 1]
            for c, lines in enumerate(row):
                ink = row_pens[r] if r < len(row_pens) else pen
                items += self._cell(lines, edges[c : c + 2], upper, align[c : c + 1], ink)
        return items

    def _cell(self, lines: list[str], edges: list[float], top: float, align: str, pen: Pen) -> list[Caption]:
        margin, share = _MARGIN * self.height, {"c": 0.5, "r": 1.0}.get(align, 0.0)
        captions = []
        for i, line in enumerate(lines):
            spare = edges[1] - edges[0] - 2 * margin - self.measure(line, self.height)
            # Centred by its likely width, as far as the room that it may need allows.
            inset = min(
                spare, share * (spare + self.measure(line, self.height) - likely_width(line, self.height))
            )
            at = (edges[0] + margin + max(0.0, inset), top - margin - (0.92 + _PITCH * i) * self.height)
            captions += [Caption(line, at, self.height, pen)] if line else []
        return captions


def rectangle(box: Bounds, pen: Pen) -> Path:
    return Path((*corners(box), box[:2]), pen)
