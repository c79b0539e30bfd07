"""Dimension lines that fan out from a few places, and their figures. Sizes are in millimetres of paper.

A figure stands above its line where there is room. In a fan it stands in a gap in its own line, so that it
cannot be taken for a neighbour's even when the sheet is copied in black and white.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from calc.findings import Point
from dxfio.figure import Caption, Item, Path, Pen
from dxfio.read.plane import between, heading
from kyusui.figures.geometry import likely_width, outline, turned_box
from kyusui.figures.parts import arrowhead
from kyusui.figures.placer import Placer

_ARROW_MM = 2.0
_STEP_MM = 2.5  # between the places that are tried along a line
_ABOVE, _IN_LINE, _BELOW = 0.35, -0.4, -1.2  # the baseline's height over the line, in text heights
_CLEAR_MM = 1.5  # from other lines; more is no better
_WORST_COST = 14.0


@dataclass(frozen=True, slots=True)
class Dimension:
    start: Point
    end: Point
    text: str
    pen: Pen

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    def items(self) -> list[Item]:
        angle = heading(self.start, self.end)
        ends = [(self.end, angle), (self.start, angle + 180)] if self.length > 3 * _ARROW_MM else []
        return [Path((self.start, self.end), self.pen), *(arrowhead(*e, _ARROW_MM, self.pen) for e in ends)]


def figures(
    dimensions: Sequence[Dimension], solid: Sequence[Item], placer: Placer, height: float
) -> list[Item]:
    """The figure of each dimension, the shortest first; on a leader if there is no room along it.

    `solid` is what no figure should cover. The caller clears the dimension lines from under the figures.
    """
    lines = np.array([shapely.LineString((d.start, d.end)) for d in dimensions])
    covered = shapely.MultiLineString([points for item in solid if len(points := outline(item)) > 1])
    items: list[Item] = []
    waiting = []
    for index in sorted(range(len(dimensions)), key=lambda i: dimensions[i].length):
        others = shapely.MultiLineString(np.delete(lines, index).tolist())
        if caption := placer.first_clear(_ranked(dimensions[index], others, covered, height)):
            items.append(caption)
        else:
            waiting.append(dimensions[index])
    for d in waiting:
        items += placer.place(
            [d.text], [between(d.start, d.end, f) for f in (0.5, 0.35, 0.65)], d.pen, height
        )
    return items


def _ranked(
    dimension: Dimension, others: shapely.Geometry, covered: shapely.Geometry, height: float
) -> list[Caption]:
    """The places along the line, the clearest first."""
    a, b, width = dimension.start, dimension.end, likely_width(dimension.text, height)
    if not -89.5 < heading(a, b) <= 90.5:
        a, b = b, a
    angle, slack = heading(a, b), (dimension.length - width) / 2
    if slack < 0:
        return []
    steps = int(max(0.0, slack - _ARROW_MM) / _STEP_MM)
    shifts = np.linspace(-steps, steps, 2 * min(steps, 12) + 1) * _STEP_MM
    likings = {_ABOVE: 0.0, _BELOW: 1.0} | ({_IN_LINE: 1.2} if slack > 1.5 * _ARROW_MM else {})
    places = [(shift, up) for up in likings for shift in shifts.tolist()]
    rooms = [(slack + x, up * height, slack + x + width, (up + 0.8) * height) for x, up in places]
    quads = [turned_box(a, angle, room) for room in rooms]
    # Another line between a figure and its own is as bad as one through it.
    strips = [turned_box(a, angle, (x0, min(y0, 0), x1, max(y1, 0))) for x0, y0, x1, y1 in rooms]
    pairs = ((shapely.polygons(strips), others), (shapely.polygons(quads), covered))
    gaps = [np.fmin(shapely.distance(shapes, lines), _CLEAR_MM) / _CLEAR_MM for shapes, lines in pairs]
    beside = np.array([up != _IN_LINE for _, up in places])
    costs = (
        np.array([likings[up] + abs(x) / dimension.length for x, up in places])
        + (1 - gaps[0]) * np.where(beside, 5, 2)
        + (gaps[0] == 0) * np.where(beside, 6, 3)
        + (1 - gaps[1]) * 2
        + (gaps[1] == 0) * _WORST_COST
    )
    order = (i for i in np.argsort(costs, kind="stable").tolist() if costs[i] < _WORST_COST)
    return [Caption(dimension.text, quads[i][0], height, dimension.pen, angle) for i in order]
