"""Plane geometry on tuples, for the places where a shapely call would cost more than the sum."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

from calc.findings import Point


def between(a: Point, b: Point, t: float = 0.5) -> Point:
    return a[0] + (b[0] - a[0]) * t, a[1] + (b[1] - a[1]) * t


def mean(points: Sequence[Point]) -> Point:
    return sum(p[0] for p in points) / len(points), sum(p[1] for p in points) / len(points)


def heading(a: Point, b: Point) -> float:
    """The direction from a to b, in degrees."""
    return math.degrees(math.atan2(b[1] - a[1], b[0] - a[0]))


def turn(first_deg: float, second_deg: float) -> float:
    """The angle between two directions, 0 to 180.

    >>> turn(350, 10)
    20
    """
    return abs((second_deg - first_deg + 180) % 360 - 180)


def skew(first_deg: float, second_deg: float) -> float:
    """The angle between two lines, 0 to 90.

    >>> skew(10, 170)
    20
    """
    return abs((second_deg - first_deg + 90) % 180 - 90)


def local(p: Point, origin: Point, angle_deg: float) -> Point:
    """p as (along, across) in the frame that stands at `origin` and faces `angle_deg`."""
    c, s = math.cos(math.radians(angle_deg)), math.sin(math.radians(angle_deg))
    x, y = p[0] - origin[0], p[1] - origin[1]
    return x * c + y * s, y * c - x * s


def world(p: Point, origin: Point, angle_deg: float) -> Point:
    """The reverse of `local`."""
    x, y = local(p, (0.0, 0.0), -angle_deg)
    return origin[0] + x, origin[1] + y


def length(points: Sequence[Point]) -> float:
    return sum(map(math.dist, points, points[1:]))


def project(p: Point, points: Sequence[Point]) -> tuple[float, float]:
    """How far along the path its nearest place to p is, and how far that is from p.

    >>> project((3, 4), [(0, 0), (10, 0)])
    (3.0, 4.0)
    """
    best, done = (0.0, math.dist(p, points[0])), 0.0
    for a, b in pairwise(points):
        size = math.dist(a, b)
        if size:
            along = ((p[0] - a[0]) * (b[0] - a[0]) + (p[1] - a[1]) * (b[1] - a[1])) / size
            along = min(size, max(0.0, along))
            away = math.dist(p, between(a, b, along / size))
            if away < best[1]:
                best = done + along, away
        done += size
    return best


def place(points: Sequence[Point], along: float) -> tuple[Point, float]:
    """The point at this distance along the path, and the path's heading there."""
    for a, b in pairwise(points):
        size = math.dist(a, b)
        if size and along <= size:
            return between(a, b, along / size), heading(a, b)
        along -= size
    return points[-1], heading(points[max(0, len(points) - 2)], points[-1])


def foot(p: Point, points: Sequence[Point]) -> tuple[Point, float]:
    """The path's nearest place to p, and its heading there."""
    return place(points, project(p, points)[0])


def middle(points: Sequence[Point]) -> Point:
    return place(points, length(points) / 2)[0]


def cut(points: Sequence[Point], start: float, end: float) -> list[Point]:
    """The part of the path between two distances along it."""
    inner, done = [], 0.0
    for a, b in pairwise(points[:-1]):
        done += math.dist(a, b)
        if start < done < end:
            inner.append(b)
    return [place(points, start)[0], *inner, place(points, end)[0]]


def meeting(lines: Sequence[tuple[Point, float]]) -> Point | None:
    """The point nearest to all these lines (a point and a heading each); None if they are near parallel.

    >>> [round(v) for v in meeting([((0, 1), 0), ((5, 9), 90)])]
    [5, 1]
    """
    ox, oy = lines[0][0]
    xx = xy = yy = bx = by = 0.0
    for (x, y), angle in lines:
        nx, ny = -math.sin(math.radians(angle)), math.cos(math.radians(angle))
        d = nx * (x - ox) + ny * (y - oy)
        xx, xy, yy, bx, by = xx + nx * nx, xy + nx * ny, yy + ny * ny, bx + nx * d, by + ny * d
    det = xx * yy - xy * xy
    if det < 0.1:
        return None
    return ox + (yy * bx - xy * by) / det, oy + (xx * by - xy * bx) / det


def bounds(points: Iterable[Point]) -> tuple[float, float, float, float]:
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def extent(points: Iterable[Point]) -> float:
    """The diagonal of the box around the points."""
    left, bottom, right, top = bounds(points)
    return math.hypot(right - left, top - bottom)


def girth(outline: Sequence[Point]) -> float:
    """The least width of a convex outline.

    >>> girth([(0, 0), (9, 0), (9, 2), (0, 2)])
    2.0
    """
    widths = (
        max([abs((x - a[0]) * (b[1] - a[1]) - (y - a[1]) * (b[0] - a[0])) for x, y in outline])
        / math.dist(a, b)
        for a, b in pairwise(outline)
        if a != b
    )
    return min(widths, default=0.0)


def paired(links: Iterable[tuple[float, int, int]]) -> dict[int, int]:
    """One-to-one pairs from (cost, left, right), the cheapest being taken first.

    >>> paired([(2.0, 1, 7), (1.0, 0, 7), (3.0, 1, 8)])
    {0: 7, 1: 8}
    """
    found: dict[int, int] = {}
    taken = set()
    for _, left, right in sorted(links):
        if left not in found and right not in taken:
            found[left] = right
            taken.add(right)
    return found


class Groups:
    """Disjoint sets of whole numbers."""

    def __init__(self) -> None:
        self._up: dict[int, int] = {}

    def find(self, item: int) -> int:
        up = self._up
        while (parent := up.get(item, item)) != item:
            up[item] = item = up.get(parent, parent)
        return item

    def join(self, a: int, b: int) -> bool:
        """False if they were together already."""
        a, b = self.find(a), self.find(b)
        if a != b:
            self._up[max(a, b)] = min(a, b)
        return a != b

    def sets(self, items: Iterable[int]) -> list[list[int]]:
        found: dict[int, list[int]] = {}
        for item in items:
            found.setdefault(self.find(item), []).append(item)
        return list(found.values())
