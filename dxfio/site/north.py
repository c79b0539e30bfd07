"""The north mark: a symbol of that kind, or any needle with N or 北 beside it."""

import math
from collections.abc import Sequence

import shapely

from calc.findings import Point
from dxfio.read import plane
from dxfio.read.paper import hull_of
from dxfio.reading import Symbol
from dxfio.site.grounds import Grounds
from dxfio.site.shapes import middle_of, small_shape
from symbols.words import tidy

_LARGEST_NORTH = 16.0  # its diagonal, in text heights
_NORTH_WORDS = frozenset({"N", "北", "真北", "磁北"})


def find_north(grounds: Grounds) -> float | None:
    """Where the nearest north mark points that is not a location map's."""
    reading, h = grounds.reading, grounds.h
    others = {
        i for symbol in reading.symbols if symbol.kind not in ("north", "unknown") for i in symbol.texts
    } | reading.taken.legend_texts
    letters = [
        text
        for i, text in enumerate(grounds.texts)
        if len(text.text) < 4 and tidy(text.text) in _NORTH_WORDS and i not in others
    ]
    found = [
        (symbol.at, _pointing(grounds, symbol, [letter.centre for letter in letters]))
        for symbol in reading.symbols
        if symbol.kind == "north"
    ]
    for letter in letters:
        if all(math.dist(letter.centre, at) > _LARGEST_NORTH * h for at, _ in found):
            needle = small_shape(grounds, hull_of(letter.corners), _LARGEST_NORTH, closed_part=False)
            if needle and plane.extent(needle) > 2.5 * h and not grounds.pipes.dwithin(hull_of(needle), h):
                found.append((letter.centre, _towards(needle, letter.centre)))
    own = []
    for at, angle in found:
        gap = grounds.gap(shapely.Point(at))
        if not shapely.dwithin(grounds.maps, shapely.Point(at), min(gap, 20 * h)).any():
            own.append((gap, angle % 360))
    return min(own)[1] if own else None


def _pointing(grounds: Grounds, symbol: Symbol, letters: Sequence[Point]) -> float:
    """By its letter N, else as it was recognised, else towards its farthest corner."""
    points = [p for i in symbol.strokes for p in grounds.strokes[i].points] or list(symbol.outline)
    centre, size = middle_of(points), plane.extent(points)
    for letter in letters:
        if size / 6 < math.dist(letter, centre) < size / 2 + 3 * grounds.h:
            return _towards(points, letter)
    if symbol.angle_deg is not None and symbol.known_by == "builtin":
        return symbol.angle_deg
    # A needle has more corners at its tail than at its tip.
    corners = list(
        {p for i in symbol.strokes if not grounds.strokes[i].centre for p in grounds.strokes[i].points}
    )
    tip = max(corners or points, key=lambda p: math.dist(p, plane.mean(corners or points)))
    return plane.heading(plane.mean(corners or points), tip)


def _towards(needle: Sequence[Point], letter: Point) -> float:
    """The direction of the needle's tip that is nearest to the letter, which itself is placed by eye."""
    centre = shapely.minimum_bounding_circle(shapely.MultiPoint(needle)).centroid.coords[0]
    middle = (centre[0], centre[1])
    rough = plane.heading(middle, letter)
    tip = max(needle, key=lambda p: plane.local(p, middle, rough)[0])
    exact = plane.heading(middle, tip)
    return exact if plane.turn(exact, rough) < 12 else rough
