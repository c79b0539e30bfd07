"""Rectangles at the pipes.

One is the body of a header or a heater, or it encloses glyphs or a tank's inlet.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from shapely.geometry.base import BaseGeometry

from calc.findings import Point
from dxfio.read import plane
from dxfio.read.paper import Index, Paper, Pen, hull_of, points_of
from dxfio.read.text.callouts import Callout
from dxfio.read.tolerances import EXACT, LARGEST_BOX, MISS

BOX_KINDS = (
    "header",
    "tank",
    "booster",
    "pump",
    "water_heater",
    "meter_unit",
    "meter_bypass_unit",
    "special",
)
_MOST_AT_CORNER = 6


@dataclass(frozen=True)
class Box:
    corners: tuple[Point, ...]  # closed
    strokes: tuple[int, ...]
    area: BaseGeometry
    name: Callout | None = None

    @property
    def kind(self) -> str:
        return self.name.label.kind if self.name else ""


def find_boxes(paper: Paper, pens: Collection[Pen], pipes: Index, callouts: Sequence[Callout]) -> list[Box]:
    """Those that touch a pipe, each with the name that stands in it, beside it or on a leader to it."""
    h = paper.h
    boxes = [
        Box(corners, strokes, area)
        for pen, members in paper.by_pen.items()
        if pen not in paper.crowded
        for corners, strokes in _rectangles(paper, members)
        for area in [hull_of(corners)]
        if len(pipes.near(area, MISS * h)) > (4 if pen in pens else 0)
    ]
    areas = Index([box.area for box in boxes])
    for callout in (c for c in callouts if c.label.kind in BOX_KINDS and not (c.label.scope or c.label.view)):
        near = areas.near(callout.place, (MISS if callout.tip else 2.0) * h)
        fitting = [k for k in near if _may_be(boxes[k], callout, h) and not boxes[k].name]
        if fitting:
            k = min(fitting, key=lambda k: (round(areas.gap(k, callout.place) / h), boxes[k].area.area))
            boxes[k] = Box(boxes[k].corners, boxes[k].strokes, boxes[k].area, callout)
    return _with_whole_headers(paper, boxes, areas)


def _with_whole_headers(paper: Paper, boxes: list[Box], areas: Index) -> list[Box]:
    """A header may be drawn as a row of boxes, one for each port."""
    found = dict(enumerate(boxes))
    for first in [k for k, box in found.items() if box.kind == "header"]:
        row, pen = [first], paper.pen(boxes[first].strokes[0])
        for k in row:
            row += [
                j
                for j in areas.near(boxes[k].area, EXACT * paper.h)
                if j in found and j not in row and not boxes[j].name and paper.pen(boxes[j].strokes[0]) == pen
                if abs(plane.girth(boxes[j].corners) - plane.girth(boxes[k].corners)) < EXACT * paper.h
            ]
        if len(row) > 1:
            area = hull_of([p for k in row for p in boxes[k].corners])
            strokes = tuple(i for k in row for i in found.pop(k).strokes)
            found[first] = Box(points_of(area), strokes, area, boxes[first].name)
    return list(found.values())


def _may_be(box: Box, name: Callout, h: float) -> bool:
    """A room holds the name of a header or a heater too."""
    width, kind = plane.girth(box.corners) / h, name.label.kind
    if kind == "tank":
        return width > 2
    on_edge = box.area.boundary.distance(name.place) < (MISS if name.tip else 2.0) * h
    return width < 4 if kind == "header" else width < 8 or (on_edge and kind != "water_heater" and width < 16)


def _rectangles(paper: Paper, members: Sequence[int]) -> Iterator[tuple[tuple[Point, ...], tuple[int, ...]]]:
    """Four lines of one pen that close a rectangle, or the parallelogram that an isometric makes of one."""
    step = EXACT * paper.h

    def key(p: Point) -> tuple[int, int]:
        return round(p[0] / step), round(p[1] / step)

    leaving: dict[tuple[int, int], list[tuple[int, Point]]] = defaultdict(list)
    for i in members:
        if (
            paper.is_line(i)
            and paper.strokes[i].form == "line"
            and 12 * step < paper.strokes[i].length < LARGEST_BOX * paper.h
        ):
            a, b = paper.ends(i)
            # A shared side counts once.
            if all(key(far) != key(b) for _, far in leaving[key(a)][:_MOST_AT_CORNER]):
                leaving[key(a)].append((i, b))
                leaving[key(b)].append((i, a))
    seen: set[frozenset[int]] = set()
    for sides in (own for own in list(leaving.values()) if 1 < len(own) <= _MOST_AT_CORNER):
        for (first, b), (second, d) in ((x, y) for x in sides for y in sides if x[0] < y[0]):
            a = max(paper.ends(first), key=lambda p: math.dist(p, b))
            c = b[0] + d[0] - a[0], b[1] + d[1] - a[1]
            closing = [
                i
                for p in (b, d)
                for i, far in leaving[key(p)][:_MOST_AT_CORNER]
                if math.dist(far, c) < 2 * step
            ]
            strokes = (first, second, *closing)
            if (
                len(closing) == 2
                and frozenset(strokes) not in seen
                and plane.skew(plane.heading(a, b), plane.heading(a, d)) > 20
            ):
                seen.add(frozenset(strokes))
                yield (a, b, c, d, a), strokes
