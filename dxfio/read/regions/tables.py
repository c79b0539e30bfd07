"""Ruled tables, a form's boxes and the title block.

A *cell* is a low rectangle of rules around a text. A *table* is two or more cells that share rules. A room
is no cell: it is too tall, or other lines pass through its walls.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import shapely

from calc.findings import Point
from dxfio.read import plane
from dxfio.read.paper import Index, Paper
from dxfio.read.tolerances import EXACT, TALLEST_CELL, TOUCH, WIDEST_CELL
from symbols.geometry import Bounds
from symbols.label import Label
from symbols.words import tidy


@dataclass(frozen=True, slots=True)
class Cell:
    box: Bounds
    words: str

    @property
    def centre(self) -> Point:
        return (self.box[0] + self.box[2]) / 2, (self.box[1] + self.box[3]) / 2


@dataclass(frozen=True)
class Table:
    rows: tuple[tuple[Cell, ...], ...]  # from the top, each from the left. Empty cells are left out
    title: str  # what is written just above it
    strokes: tuple[int, ...]
    texts: tuple[int, ...]


def find_tables(paper: Paper, labels: Sequence[Label], underneath: Collection[str]) -> list[Table]:
    """A table may be laid over the layers `underneath`, whose lines then neither divide nor cross it."""
    clear = paper.without(i for pen, members in paper.by_pen.items() if pen[0] in underneath for i in members)
    rules = [_Rules(clear), _Rules(paper)] if underneath else [_Rules(paper)]
    members: dict[Bounds, list[int]] = defaultdict(list)
    sides: dict[Bounds, list[int]] = {}
    for i, text in enumerate(paper.sheet.texts):
        tried = rules[text.layer in underneath :] if text.text.strip() and not text.angle_deg % 90 else []
        if found := next(filter(None, (own.around(text.point(0.3, 0.5)) for own in tried)), None):
            members[found[0]].append(i)
            sides[found[0]] = found[1]
    boxes = [box for box in members if not _is_crossed(clear if clear.is_line(sides[box][0]) else paper, box)]
    groups, first = plane.Groups(), dict[int, int]()
    for k, box in enumerate(boxes):
        for stroke in sides[box]:
            groups.join(k, first.setdefault(stroke, k))
    index = Index([shapely.box(*box) for box in boxes])
    for k, shape in enumerate(index.shapes):
        for other in index.near(shape, EXACT * paper.h):
            groups.join(k, other)
    tables = []
    for group in (g for g in groups.sets(range(len(boxes))) if len(g) > 1):
        cells = {boxes[k]: members[boxes[k]] for k in group}
        texts = [i for own in cells.values() for i in own]
        over = {i for i in texts if paper.sheet.texts[i].layer not in underneath}
        if len(over) < len(texts) / 3:  # the service's few words only happen to lie on this table
            cells = {box: [i for i in own if i not in over or labels[i].rest] for box, own in cells.items()}
        lettered = all(len(paper.sheet.texts[i].text) < 3 for i in texts)  # symbols, such as meters in a row
        piped = sum(bool(labels[i].size_mm or labels[i].length_m) for i in texts) > len(texts) / 2
        if not lettered and not (piped and len(cells) < 6):
            tables.append(_table(paper, cells, {i for box in cells for i in sides[box]}))
    return tables


class _Rules:
    """The sheet's solid level and upright lines."""

    def __init__(self, paper: Paper) -> None:
        self.paper = paper
        lines = [
            i
            for pen, members in paper.by_pen.items()
            if pen not in paper.crowded and not pen[2]
            for i in members
            if paper.is_line(i) and paper.strokes[i].form == "line" and paper.strokes[i].length > paper.h
        ]
        self.lines = [
            [i for i in lines if abs(paper.ends(i)[0][axis] - paper.ends(i)[1][axis]) < EXACT * paper.h]
            for axis in (0, 1)
        ]
        self.index = [Index.of_paths([paper.ends(i) for i in own]) for own in self.lines]

    def around(self, at: Point) -> tuple[Bounds, list[int]] | None:
        """The cell that holds a point, and its left, bottom, right and top rules."""
        h, found = self.paper.h, {}
        for axis, way in ((1, -1), (1, 1), (0, -1), (0, 1)):
            reach = way * h * (TALLEST_CELL if axis else WIDEST_CELL)
            ray = shapely.LineString([at, (at[0] + reach * (1 - axis), at[1] + reach * axis)])
            hits = [self.lines[axis][k] for k in self.index[axis].near(ray, 0)]
            if not hits:
                return None
            found[axis, way] = min(hits, key=lambda i: abs(self.paper.ends(i)[0][axis] - at[axis]))
        sides = [found[key] for key in ((0, -1), (1, -1), (0, 1), (1, 1))]
        left, bottom, right, top = (self.paper.ends(i)[0][k % 2] for k, i in enumerate(sides))
        if not h < top - bottom < TALLEST_CELL * h or right - left < h:
            return None
        spans = [plane.bounds(self.paper.ends(i)) for i in sides]
        slack = TOUCH * h
        closed = all(s[1] < bottom + slack and s[3] > top - slack for s in spans[::2]) and all(
            s[0] < left + slack and s[2] > right - slack for s in spans[1::2]
        )
        one_layer = len({self.paper.strokes[i].layer for i in sides}) == 1
        one_colour = len({self.paper.strokes[i].color for i in sides}) == 1
        return ((left, bottom, right, top), sides) if closed and (one_layer or one_colour) else None


def _is_crossed(paper: Paper, box: Bounds) -> bool:
    """Whether a line runs into the box from outside, or from its rules."""
    outer = shapely.box(*box).buffer(TOUCH * paper.h, join_style="mitre")
    inner = shapely.box(*box).buffer(-2 * TOUCH * paper.h, join_style="mitre")
    return any(
        not outer.contains(paper.index.shapes[i]) and paper.pen(i) not in paper.crowded
        for i in paper.lines_near(inner, 0)
    )


def _table(paper: Paper, cells: dict[Bounds, list[int]], rules: set[int]) -> Table:
    texts = paper.sheet.texts
    rows: dict[int, list[Cell]] = defaultdict(list)
    for box, own in cells.items():
        lines = sorted(own, key=lambda i: (-round(texts[i].at[1] / texts[i].height), texts[i].at[0]))
        rows[-round(box[3] / (TOUCH * paper.h))].append(
            Cell(box, tidy(" ".join(texts[i].text for i in lines)))
        )
    inside = {
        i
        for box in cells
        for area in [shapely.box(*box).buffer(TOUCH * paper.h, join_style="mitre")]
        for i in paper.strokes_near(area, 0)
        if area.contains(paper.index.shapes[i])
    }
    left, _, right, top = plane.bounds(p for box in cells for p in (box[:2], box[2:]))
    above = [t.text for t in texts if left < t.centre[0] < right and top < t.centre[1] < top + 4 * paper.h]
    return Table(
        tuple(tuple(sorted(row, key=lambda cell: cell.box[0])) for _, row in sorted(rows.items())),
        tidy(" ".join(above)),
        tuple(sorted(rules | inside)),
        tuple(i for own in cells.values() for i in own),
    )
