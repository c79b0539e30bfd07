"""The places where lines and symbols may meet, and which of them do."""

from collections.abc import Sequence

from calc.findings import Finding, Point
from dxfio.read import plane
from dxfio.read.paper import Index, Paper, hull_of
from dxfio.read.roles.tidying import tidy
from dxfio.reading import Symbol


class Contacts:
    """A *contact* is a number: the symbols first, then two ends for each line, then cuts in mid-line."""

    def __init__(self, paper: Paper, strokes: Sequence[int], symbols: Sequence[Symbol]) -> None:
        self.paper, self.h, self.symbols = paper, paper.h, symbols
        self.tidied = tidy(paper, strokes)
        self.lines = [line.points for line in self.tidied]
        self.index = Index.of_paths(self.lines)
        self.outlines = Index([hull_of(s.outline) for s in symbols])
        self.where = [s.at for s in symbols] + [p for line in self.lines for p in (line[0], line[-1])]
        self.ends = range(len(symbols), len(self.where))
        self.cuts: list[list[tuple[float, int]]] = [[] for _ in self.lines]
        self.groups = plane.Groups()
        self.free = set(self.ends)
        self.at_symbol: dict[int, int] = {}
        self.bridges: list[tuple[int, int]] = []
        self.findings: list[Finding] = []

    def line_of(self, end: int) -> int:
        return (end - len(self.symbols)) // 2

    def ends_of(self, line: int) -> tuple[int, int]:
        return len(self.symbols) + 2 * line, len(self.symbols) + 2 * line + 1

    def facing(self, end: int) -> float:
        line = self.lines[self.line_of(end)]
        last = end == self.ends_of(self.line_of(end))[1]
        return plane.heading(line[-2], line[-1]) if last else plane.heading(line[1], line[0])

    def cut(self, line: int, near: Point, contact: int) -> None:
        along = plane.project(near, self.lines[line])[0]
        self.cuts[line].append((along, len(self.where)))
        self.groups.join(contact, len(self.where))
        self.where.append(plane.place(self.lines[line], along)[0])

    def attach(self, end: int, symbol: int) -> None:
        self.at_symbol[end] = symbol
        self.free.discard(end)
        self.groups.join(end, symbol)
