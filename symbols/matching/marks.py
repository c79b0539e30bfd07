"""From strokes as they were drawn to marks as they are seen.

A *mark* is a whole straight line or a whole curve, however many strokes draw it: doubled strokes are one,
pieces in line are joined, a chain of short lines is a curve, and fills that touch have one outline.
"""

import cmath
import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np
import shapely

from calc.findings import Point
from symbols.geometry import Stroke
from symbols.matching.plane import Affine, bounds, cross, distance_to_path, geometries, groups, moment_frame

LARGEST = 10.0  # text heights: no symbol is larger
_SHARPEST_TURN = math.radians(70)  # between two lines of an exploded, sheared circle
_USUAL_TURN = math.radians(50)  # the most, on average
_REAL_TURN = math.radians(1.5)


class Mark:
    """`frame` maps the unit circle onto the ellipse nearest to a closed curve. An `oval` is that ellipse."""

    __slots__ = ("end", "filled", "frame", "oval", "points", "size", "start", "straight", "strokes")

    def __init__(self, points: Sequence[complex], strokes: tuple[int, ...], filled: bool = False) -> None:
        self.points, self.strokes, self.filled = points, strokes, filled
        self.start, self.end = points[0], points[-1]
        self.straight = len(points) == 2
        self.frame: Affine | None = None
        self.size = abs(self.end - self.start)
        if not self.straight:
            gap, (low, high) = self.size, bounds(points)
            self.size = max(gap, (high - low).real, (high - low).imag)
            if gap < 0.04 * self.size:
                self.frame = moment_frame([*points, self.start])
        self.oval = self.frame is not None and _is_oval(points, self.frame)

    @property
    def form(self) -> tuple[bool, bool, bool]:
        """What no map changes."""
        return self.straight, bool(self.frame), self.filled

    @property
    def level(self) -> bool:
        return self.straight and abs((self.end - self.start).imag) < 0.04 * self.size

    @property
    def ends(self) -> tuple[complex, ...]:
        return () if self.frame else (self.start, self.end)

    @property
    def middle(self) -> complex:
        """The point of an open mark that any affine map keeps: for a curve, the farthest from its chord."""
        if self.straight:
            return (self.start + self.end) / 2
        heights = [abs(cross(self.end - self.start, z - self.start)) for z in self.points]
        least = 0.85 * max(heights)
        top = [(h - least, z) for h, z in zip(heights, self.points, strict=True) if h > least]
        return sum(w * z for w, z in top) / sum(w for w, _ in top) if top else self.start


def _is_oval(points: Sequence[complex], frame: Affine) -> bool:
    back = frame.inverse()
    return len(points) > 8 and all(0.95 < abs(back(z)) < 1.07 for z in points)


def marks_of(strokes: Mapping[int, Stroke], text_height: float) -> list[Mark]:
    drawn: list[Mark] = []
    fills: list[Mark] = []
    copies: dict[tuple[tuple[Point, ...], bool], list[int]] = {}
    for index, stroke in strokes.items():
        copies.setdefault((stroke.points, stroke.role == "fill"), []).append(index)
    for (points, filled), indices in copies.items():
        mark = Mark([complex(*point) for point in points], tuple(indices))
        if mark.size > 1e-4 * text_height:
            (fills if filled else drawn).append(mark)
    marks = drawn + list(_fill_outlines(_undoubled(fills)))
    small = [m for m in marks if m.size <= LARGEST * text_height]
    marks = [m for m in marks if m.size > LARGEST * text_height] + _undoubled(
        _chained(_undoubled(small), text_height)
    )
    return [m for m in marks if not m.straight] + joined_lines([m for m in marks if m.straight], text_height)


def _fill_outlines(fills: list[Mark]) -> Iterator[Mark]:
    if not fills:
        return
    lines = geometries([m.points for m in fills])
    touching = shapely.STRtree(lines).query(lines, "intersects")
    for group in groups(len(fills), touching.T.tolist()):
        first, strokes = fills[group[0]], tuple(s for i in group for s in fills[i].strokes)
        if len(group) == 1 and first.frame and len(first.points) > 12:
            yield Mark(first.points, strokes, filled=True)
            continue
        rings = geometries(
            [m.points if m.straight else [*m.points, m.start] for m in map(fills.__getitem__, group)]
        )
        faces = shapely.polygonize(shapely.get_parts(shapely.union_all(rings)))
        for area in shapely.get_parts(shapely.union_all(shapely.get_parts(faces))):
            ring = [complex(x, y) for x, y in area.exterior.coords]
            yield from (Mark(edge, strokes, filled=True) for edge in pairwise(ring) if edge[0] != edge[1])


def _close_pairs(points: Sequence[complex], reach: Sequence[float]) -> list[list[int]]:
    places = np.asarray(shapely.points(np.array(points, dtype=complex).view(float).reshape(-1, 2)))
    pairs = shapely.STRtree(places).query(places, "dwithin", np.array(reach))
    found: list[list[int]] = pairs[:, pairs[0] < pairs[1]].T.tolist()
    return found


def _together(marks: Sequence[Mark], points: Sequence[complex]) -> Mark:
    return Mark(points, tuple({s: 0 for m in marks for s in m.strokes}), any(m.filled for m in marks))


def _undoubled(marks: list[Mark]) -> list[Mark]:
    def same(a: Mark, b: Mark) -> bool:
        reach = 0.05 * a.size
        if a.frame and b.frame:
            alike = abs(a.frame.turn - b.frame.turn) + abs(a.frame.flip - b.frame.flip) < reach / 2
            return alike and all(distance_to_path(z, b.points) < reach for z in a.points[:2])
        ends = abs(a.start - b.start) + abs(a.end - b.end), abs(a.start - b.end) + abs(a.end - b.start)
        return a.straight == b.straight and not a.frame and not b.frame and min(ends) < 2 * reach

    middles = [m.frame.shift if m.frame else m.middle for m in marks]
    pairs = _close_pairs(middles, [0.04 * m.size for m in marks])
    found = groups(len(marks), (pair for pair in pairs if same(marks[pair[0]], marks[pair[1]])))
    return [
        marks[g[0]] if len(g) == 1 else _together([marks[i] for i in g], marks[g[0]].points) for g in found
    ]


def _links(marks: list[Mark], text_height: float) -> dict[int, int]:
    """For each end (2 × mark, +1 for its last point), the end that carries it on most smoothly."""
    ends = [z for m in marks for z in (m.start, m.end)]
    steps = [z for m in marks for z in (m.start - m.points[1], m.end - m.points[-2])]
    offers = []
    for a, b in _close_pairs(ends, [min(0.25 * abs(step), 0.05 * text_height) for step in steps]):
        first, second = marks[a // 2], marks[b // 2]
        if first is not second and (first.straight, first.filled) == (second.straight, second.filled):
            change = cmath.log(-steps[b] / steps[a]) if steps[a] and steps[b] else 9j
            if abs(change.imag) < _SHARPEST_TURN / (1 if first.straight else 2) and abs(change.real) < 0.9:
                # Where two faceted rings touch, the straight way on leads into the other ring.
                straight_on = first.straight and abs(change.imag) < _REAL_TURN
                offers.append((abs(change.imag) + 2 * abs(change.real) + straight_on, a, b))
    links: dict[int, int] = {}
    for _, a, b in sorted(offers):
        if a not in links and b not in links:
            links[a], links[b] = b, a
    return links


def _chained(marks: list[Mark], text_height: float) -> list[Mark]:
    found = [m for m in marks if m.frame]
    marks = [m for m in marks if not m.frame]
    links = _links(marks, text_height)
    seen: set[int] = set()
    for end in sorted(range(2 * len(marks)), key=links.__contains__):  # open chains first, from their ends
        chain: list[Mark] = []
        points: list[complex] = []
        while end >= 0 and end // 2 not in seen:
            seen.add(end // 2)
            chain.append(marks[end // 2])
            points += (chain[-1].points[::-1] if end % 2 else chain[-1].points)[bool(points) :]
            end = links.get(end ^ 1, -1)
        closed = end >= 0
        if len(chain) > 1 and _is_curve(points, closed):
            found.append(_together(chain, [*points[:-1], points[0]] if closed else points))
        else:
            found += chain
    return found


def _is_curve(points: list[complex], closed: bool) -> bool:
    """Whether a chain bends little by little, and mostly one way. A hexagon is not a circle."""
    steps = [b - a for a, b in pairwise(points) if a != b]
    turns = [cmath.phase(b / a) for a, b in pairwise(steps + steps[:closed])]
    real = sum(abs(turn) > _REAL_TURN for turn in turns)
    one_way = abs(sum(turns)) > max(0.5 * sum(map(abs, turns)), math.radians(40))
    gentle = sum(map(abs, turns)) <= _USUAL_TURN * len(turns)
    return one_way and gentle and real >= max(8 if closed else 3, 0.6 * len(turns))


def joined_lines(lines: list[Mark], text_height: float) -> list[Mark]:
    """Straight marks, with those that overlap or meet in one line made into one."""
    if not lines:
        return []
    start, end = np.array([(m.start, m.end) for m in lines]).T
    size = np.abs(end - start)
    shapes = geometries([m.points for m in lines])
    small = np.flatnonzero(size <= LARGEST * text_height)
    near, long = shapely.STRtree(shapes).query(shapes[small], "dwithin", 0.1 * text_height)
    short = small[near]
    short, long = short[size[short] <= size[long]], long[size[short] <= size[long]]
    slack = np.maximum(0.05 * size[short], 0.02 * size[long])
    slack = np.minimum(slack, np.minimum(0.15 * size[short], 0.1 * text_height))
    unit = size[long] / (end - start)[long]
    ends = np.array([start[short], end[short]]) - start[long]
    along, across = (ends * unit).real, (ends * unit).imag
    in_line = (np.abs(across) <= slack).all(axis=0) & (np.abs(across[0] - across[1]) < 0.15 * size[short])
    in_line &= (along.max(axis=0) >= -slack) & (along.min(axis=0) <= size[long] + slack)
    found = groups(len(lines), np.column_stack([short, long])[in_line].tolist())
    return [lines[g[0]] if len(g) == 1 else _spanning([lines[i] for i in g]) for g in found]


def _spanning(pieces: list[Mark]) -> Mark:
    longest = max(pieces, key=lambda m: m.size)
    ends = sorted(
        (z for m in pieces for z in m.points), key=lambda z: (z / (longest.end - longest.start)).real
    )
    return _together(pieces, (ends[0], ends[-1]))
