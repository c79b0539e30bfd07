"""A sheet made searchable. A *pen* is a layer, a colour and a line type."""

import copy
import math
import re
import statistics
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from fnmatch import fnmatchcase
from functools import cached_property, lru_cache
from itertools import chain

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from calc.findings import Point
from dxfio.read import plane
from dxfio.read.tolerances import BOUNDARY_WORDS, CROWDED
from dxfio.reading import ReadOptions
from dxfio.sheet import Sheet
from symbols.label import Label

Pen = tuple[str, int, str]

_ROAD_SIDES = re.compile("公道|道路|宅地|宅内|敷地|民地|境界")


@lru_cache(maxsize=4096)
def _point(at: Point) -> BaseGeometry:
    return shapely.Point(at)


def figure_of(points: Sequence[Point]) -> BaseGeometry:
    return _point(points[0]) if len(set(points)) == 1 else shapely.LineString(points)


def hull_of(points: Sequence[Point]) -> BaseGeometry:
    return _point(points[0]) if len(points) == 1 else figure_of(points).convex_hull


def points_of(shape: BaseGeometry) -> tuple[Point, ...]:
    return tuple((x, y) for x, y in shapely.get_coordinates(shape).tolist())


class Index:
    """Paths or shapes, to be found by distance."""

    def __init__(self, shapes: Sequence[BaseGeometry] | shapely.STRtree) -> None:
        self.tree = shapes if isinstance(shapes, shapely.STRtree) else shapely.STRtree(shapes)
        self.shapes: Sequence[BaseGeometry] = self.tree.geometries.tolist()
        # A line's end is asked about many times. For each: how far was searched, and each shape's gap.
        self._asked: dict[Point, tuple[float, list[tuple[int, float]]]] = {}
        self.usual_reach = 0.0  # the least distance to search for that

    @classmethod
    def of_paths(cls, paths: Sequence[Sequence[Point]]) -> "Index":
        if not paths:
            return cls([])
        flat = np.fromiter(chain.from_iterable(chain.from_iterable(paths)), float).reshape(-1, 2)
        owner = np.repeat(np.arange(len(paths)), np.fromiter(map(len, paths), int))
        return cls(np.asarray(shapely.linestrings(flat, indices=owner)).tolist())

    @classmethod
    def of_points(cls, points: Sequence[Point]) -> "Index":
        return cls(np.asarray(shapely.points(points)).tolist() if points else [])

    def near(self, what: BaseGeometry | Point, distance: float) -> list[int]:
        if not isinstance(what, tuple):
            return sorted(self.tree.query(what, predicate="dwithin", distance=distance).tolist())
        if what not in self._asked or self._asked[what][0] < distance:
            reach, (x, y) = max(distance, self.usual_reach), what
            found = np.sort(self.tree.query(shapely.box(x - reach, y - reach, x + reach, y + reach)))
            gaps = shapely.distance(self.tree.geometries[found], _point(what))
            self._asked[what] = reach, list(zip(found.tolist(), gaps.tolist(), strict=True))
        return [i for i, gap in self._asked[what][1] if gap <= distance]

    def near_each(self, points: Sequence[Point], distance: float | list[float]) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in points]
        if points:
            pairs = self.tree.query(shapely.points(points), predicate="dwithin", distance=distance)
            for point, shape in sorted(pairs.T.tolist()):
                found[point].append(shape)
        return found

    def gap(self, index: int, what: BaseGeometry | Point) -> float:
        return float(self.shapes[index].distance(_point(what) if isinstance(what, tuple) else what))

    def nearest_gap(self, what: BaseGeometry | Point) -> float:
        shape = _point(what) if isinstance(what, tuple) else what
        return self.gap(int(self.tree.nearest(shape)), shape) if len(self.shapes) else float("inf")


def boundary_words(sheet: Sheet) -> Index:
    """The baselines of the texts that name the road's edge, or a side of it."""
    return Index.of_paths([(t.at, t.point(1, 0)) for t in sheet.texts if _ROAD_SIDES.search(t.text)])


def usual_height(sheet: Sheet, labels: Sequence[Label]) -> float:
    """The median height of the texts that are most surely about the service."""
    pairs = [(t.height, lb) for t, lb in zip(sheet.texts, labels, strict=True) if t.height > 0]
    for heights in (
        [h for h, lb in pairs if not lb.utility and (lb.size_mm or lb.flow_lpm or lb.rise_m)],
        [h for h, lb in pairs if lb.length_m or lb.kind],
        [h for h, _ in pairs],
    ):
        if heights:
            return statistics.median(heights)
    return plane.extent([p for s in sheet.strokes for p in s.points] or [(0, 0)]) / 200 or 1.0


def layer_matches(layer: str, patterns: Sequence[str]) -> bool:
    name = layer.casefold()
    return any(name == p.casefold() or fnmatchcase(name, p.casefold()) for p in patterns)


class Paper:
    """The strokes that are still to be explained. `without` gives the next stage its own view of them."""

    def __init__(self, sheet: Sheet, h: float, options: ReadOptions) -> None:
        self.sheet, self.strokes, self.h, self.options = sheet, sheet.strokes, h, options
        self.index = Index.of_paths([s.points for s in sheet.strokes])
        self.index.usual_reach = 1.5 * h
        self.explained = frozenset(i for i, stroke in enumerate(sheet.strokes) if stroke.role == "blank")
        self.by_pen: dict[Pen, list[int]] = defaultdict(list)
        for i in range(len(sheet.strokes)):
            self.by_pen[self.pen(i)].append(i)
        self.crowded = frozenset(pen for pen, members in self.by_pen.items() if len(members) > CROWDED)

    def without(self, strokes: Iterable[int]) -> "Paper":
        other = copy.copy(self)
        other.explained = self.explained.union(strokes)
        return other

    @cached_property
    def _boundary_words(self) -> Index:
        return boundary_words(self.sheet)

    def is_boundary(self, stroke: int) -> bool:
        return bool(self._boundary_words.near(self.index.shapes[stroke], BOUNDARY_WORDS * self.h))

    def pen(self, stroke: int) -> Pen:
        s = self.strokes[stroke]
        return s.layer, s.color, "chain" if s.chain else "dashed" if s.dashed else ""

    def ink(self, stroke: int) -> tuple[str, int]:
        """The pen without its line type."""
        return self.strokes[stroke].layer, self.strokes[stroke].color

    def is_line(self, stroke: int) -> bool:
        """Whether it is an open stroke that nothing has explained yet."""
        s = self.strokes[stroke]
        return not s.role and s.form != "circle" and stroke not in self.explained

    def lines_in(self, pens: Collection[Pen]) -> list[int]:
        return sorted(i for pen in pens for i in self.by_pen.get(pen, ()) if self.is_line(i))

    def lines_near(self, what: BaseGeometry | Point, heights: float) -> list[int]:
        return [i for i in self.index.near(what, heights * self.h) if self.is_line(i)]

    def sparse_lines_near(self, what: BaseGeometry | Point, heights: float) -> list[int]:
        return [i for i in self.lines_near(what, heights) if self.pen(i) not in self.crowded]

    def strokes_near(self, what: BaseGeometry | Point, heights: float) -> list[int]:
        """Circles and filled areas too."""
        near = self.index.near(what, heights * self.h)
        return [i for i in near if i not in self.explained and self.strokes[i].role in ("", "fill")]

    def ends(self, stroke: int) -> tuple[Point, Point]:
        return self.strokes[stroke].points[0], self.strokes[stroke].points[-1]

    def end_gap(self, stroke: int, at: Point) -> float:
        return min(math.dist(at, end) for end in self.ends(stroke))

    def heading(self, stroke: int) -> float:
        return plane.heading(*self.ends(stroke))
