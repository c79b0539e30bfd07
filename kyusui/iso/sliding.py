"""How far a set of rectangles must slide along a line to be clear of another set.

A *room* is a turned rectangle, kept as a row of an array. Two pipes may cross, at a price; anything else
must not touch. By the separating-axis theorem, two rooms overlap for one interval of the slide.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from calc.findings import Point
from kyusui.figures.geometry import middle, polar
from symbols.geometry import Bounds

Floats = NDArray[np.float64]
Rooms = Floats  # rows of: middle x and y, direction x and y, half length, half width, 1 for a pipe

_TINY = 1e-6


def room(at: Point, angle_deg: float, box: Bounds, pipe: bool = False) -> Rooms:
    """A box that is given in a frame with this origin and direction."""
    along, across = middle(box)
    x, y = polar(polar(at, along, angle_deg), across, angle_deg + 90)
    half = (box[2] - box[0]) / 2, (box[3] - box[1]) / 2
    return np.array([[x, y, *polar((0, 0), 1, angle_deg), *half, pipe]])


def joined(sets: Iterable[Rooms]) -> Rooms:
    return np.concatenate([np.empty((0, 7)), *sets])


def shifted(rooms: Rooms, by: Point) -> Rooms:
    return np.add(rooms, [*by, 0, 0, 0, 0, 0], dtype=float)


@dataclass(frozen=True, slots=True)
class Clashes:
    """The open intervals of the slide in which two rooms overlap, and whether they are pipes that cross."""

    starts: Floats
    ends: Floats
    crossing: NDArray[np.bool_]


_NONE = Clashes(np.empty(0), np.empty(0), np.empty(0, bool))


def clashes(moving: Rooms, still: Rooms, angle_deg: float, speed: float = 1.0) -> Clashes:
    """At a slide of t, `moving` has gone t × `speed` in this direction."""
    way = np.array(polar((0, 0), speed, angle_deg))
    side = np.array(polar((0, 0), 1, angle_deg + 90))
    apart = np.abs((moving[:, :2] @ side)[:, None] - still[:, :2] @ side)
    i, j = np.nonzero(apart < _reach(moving, side)[:, None] + _reach(still, side) - _TINY)
    if not len(i):
        return _NONE
    a, b = moving[i], still[j]
    axes = np.stack([a[:, 2:4], a[:, [3, 2]] * (-1, 1), b[:, 2:4], b[:, [3, 2]] * (-1, 1)])
    gap, reach, rate = ((b - a)[:, :2] * axes).sum(axis=2), _reach(a, axes) + _reach(b, axes), axes @ way
    rate[np.abs(rate) < _TINY**2] = _TINY**2
    centre, half = gap / rate, reach / np.abs(rate)
    starts, ends = (centre - half).max(axis=0), (centre + half).min(axis=0)
    oblique = np.abs(a[:, 2] * b[:, 3] - a[:, 3] * b[:, 2]) > 0.4
    met = starts < ends
    return Clashes(starts[met], ends[met], ((a[:, 6] * b[:, 6] > 0) & oblique)[met])


def _reach(rooms: Rooms, axis: Floats) -> Floats:
    """Half of each room's extent along an axis, or along each of its own axes."""
    x, y = axis[..., 0], axis[..., 1]
    along, across = rooms[:, 2] * x + rooms[:, 3] * y, rooms[:, 2] * y - rooms[:, 3] * x
    return np.asarray(np.abs(along) * rooms[:, 4] + np.abs(across) * rooms[:, 5])


def best_slide(found: Iterable[Clashes], least: float, crossing_price: float) -> tuple[float, float]:
    """The price and the length of the cheapest slide that is clear. A slide costs its length.

    >>> wall = room((10, 0), 90, (-5, -1, 5, 1))
    >>> [round(x) for x in best_slide([clashes(room((0, 0), 0, (0, 0, 4, 1)), wall, 0)], 6, 0)]
    [11, 11]
    """
    parts = list(found)
    starts, ends = np.concatenate([c.starts for c in parts]), np.concatenate([c.ends for c in parts])
    crossing = np.concatenate([c.crossing for c in parts])
    slides = np.append(ends[ends > least], least)

    def count(which: NDArray[np.bool_]) -> NDArray[np.intp]:
        begun = np.searchsorted(np.sort(starts[which]), slides, "left")
        return begun - np.searchsorted(np.sort(ends[which]), slides, "right")

    prices = np.where(count(~crossing) > 0, math.inf, slides + crossing_price * count(crossing))
    best = int(np.argmin(prices))
    return float(prices[best]), float(slides[best])
