"""Where a mark's name points, if it stands on a leader that is drawn as loose lines."""

import math

from shapely.geometry.base import BaseGeometry

from calc.findings import Point
from dxfio.read import plane
from dxfio.read.paper import hull_of
from dxfio.read.tolerances import MISS
from dxfio.site.grounds import Grounds

# In text heights.
_BESIDE_TEXT = 2.0
_SHORTEST, _LONGEST = 2.0, 40.0
_MOST_STROKES = 3


class Leaders:
    """`largest` is a mark's greatest diagonal, in text heights."""

    def __init__(self, grounds: Grounds, largest: float) -> None:
        self._grounds, self._largest = grounds, largest * grounds.h

    def tip(self, text: BaseGeometry) -> Point | None:
        """Lines from a free end at the text to a small shape, if no such shape is beside the text itself."""
        grounds, h = self._grounds, self._grounds.h
        for first in grounds.lines_near(text, 1.0):
            for tail in grounds.ends(first):
                under = grounds.index.gap(first, text) < 0.7 * h  # a shelf may be longer than its text
                close = text.dwithin(hull_of([tail]), (6.0 if under else 1.3) * h)
                if close and grounds.index.near(tail, MISS * h) == [first]:
                    chain, tip = self._followed(first, tail)
                    length = sum(grounds.strokes[i].length for i in chain)
                    pointing = _SHORTEST * h < length < _LONGEST * h and self._has_mark(tip, 1.0, chain)
                    if pointing and not self._has_mark(text, _BESIDE_TEXT, chain):
                        return tip
        return None

    def _followed(self, first: int, tail: Point) -> tuple[list[int], Point]:
        grounds, chain, tip = self._grounds, [first], tail
        while True:
            tip = max(grounds.ends(chain[-1]), key=lambda end: math.dist(end, tip))
            onward = grounds.onward(chain[-1], tip)
            if len(onward) != 1 or len(chain) == _MOST_STROKES or self._has_mark(tip, MISS, chain + onward):
                return chain, tip
            chain += onward

    def _has_mark(self, place: Point | BaseGeometry, heights: float, leader: list[int]) -> bool:
        grounds = self._grounds
        near = set(grounds.index.near(place, heights * grounds.h)).difference(leader)
        return any(plane.extent(grounds.strokes[i].points) <= self._largest for i in near)
