"""Dimension lines that fan out from a few places, and their figures. Sizes are in millimetres of paper.

A figure stands above its line where there is room. In a fan it stands in a gap in its own line, so that it
cannot be taken for a neighbour's even when the sheet is copied in black and white.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from calc.findings import Point
from dxfio.figure import Caption, Item, Path, Pen
from dxfio.read.plane import between, heading
from kyusui.figures.geometry import likely_width, outline, polar
from kyusui.figures.obstacles import Floats
from kyusui.figures.parts import arrowhead
from kyusui.figures.placer import Placer

_ARROW_MM = 2.0
_STEP_MM = 2.5  # between the places that are tried along a line
_MOST_STEPS = 8  # each way from its middle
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
) -> Iterator[Caption]:
    """The places along the line, the clearest first."""
    a, b, width = dimension.start, dimension.end, likely_width(dimension.text, height)
    if not -89.5 < heading(a, b) <= 90.5:
        a, b = b, a
    angle, slack = heading(a, b), (dimension.length - width) / 2
    if slack < 0:
        return
    steps = int(max(0.0, slack - _ARROW_MM) / _STEP_MM)
    shifts = np.linspace(-steps, steps, 2 * min(steps, _MOST_STEPS) + 1) * _STEP_MM
    likings = {_ABOVE: 0.0, _BELOW: 1.0} | ({_IN_LINE: 1.2} if slack > 1.5 * _ARROW_MM else {})
    shift, up, liking = np.array([(shift, *pair) for pair in likings.items() for shift in shifts]).T
    left, bottom, top = slack + shift, up * height, (up + 0.8) * height
    # Another line between a figure and its own is as bad as one through it.
    strips = shapely.box(left, np.minimum(bottom, 0), left + width, np.maximum(top, 0))
    crowding = _nearness(strips, others, a, angle)
    covering = _nearness(shapely.box(left, bottom, left + width, top), covered, a, angle)
    costs = liking + np.abs(shift) / dimension.length + 2 * covering + _WORST_COST * (covering == 1)
    costs += np.where(up == _IN_LINE, 2.3, 5.0) * (crowding + 1.2 * (crowding == 1))
    for i in np.argsort(costs, kind="stable")[: np.count_nonzero(costs < _WORST_COST)].tolist():
        at = polar(polar(a, float(left[i]), angle), float(bottom[i]), angle + 90)
        yield Caption(dimension.text, at, height, dimension.pen, angle)


def _nearness(boxes: NDArray[np.object_], lines: shapely.Geometry, origin: Point, angle_deg: float) -> Floats:
    """0 for a box well clear of the lines, up to 1 if they cross it. The boxes are in a turned frame."""
    c, s = polar((0, 0), 1, angle_deg)
    turned = shapely.transform(lines, lambda points: (points - origin) @ [[c, -s], [s, c]])
    nearness: Floats = 1 - np.fmin(shapely.distance(boxes, turned), _CLEAR_MM) / _CLEAR_MM
    return nearness
