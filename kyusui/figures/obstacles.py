"""What a label has to keep clear of, and counting what each of many places would meet.

Everything is a *slab*: a turned rectangle, which for a piece of a line has no width. An array of slabs has a
row for each: its centre's x and y, the cosine and sine of its direction, half its length and half its width.
What was there at the start stays in STRtrees. It is turned into slabs one cell of a grid at a time, when a
label first comes near, so that a large background costs nothing.
"""

from collections.abc import Iterable, Mapping, Sequence
from enum import IntEnum
from itertools import chain, product

import numpy as np
import shapely
from numpy.typing import NDArray

from calc.findings import Point
from dxfio.read.paper import Index
from symbols.geometry import Bounds

Floats = NDArray[np.float64]
Line = Sequence[Point]

_MOST_LINES = 3000  # that are taken from one cell; where there are more, every place is crossed anyway
_ROUGHNESS = 1 / 128  # how far a curve may be cut short, as a share of a cell
_BATCH = 100  # boxes


class Sort(IntEnum):
    TEXT = 0
    LINE = 1
    PIPE = 2  # or a symbol
    ADDED = 3  # a line that was drawn since the start


_SORTS = len(Sort)


def slabs_of_segments(starts: Floats, ends: Floats) -> Floats:
    half = (ends - starts) / 2
    slabs = np.zeros((len(half), 6))
    slabs[:, :2], slabs[:, 4] = starts + half, np.hypot(half[:, 0], half[:, 1])
    angles = np.arctan2(half[:, 1], half[:, 0])
    slabs[:, 2], slabs[:, 3] = np.cos(angles), np.sin(angles)
    return slabs


def slabs_of_quads(quads: Floats) -> Floats:
    """Of rectangles that are given by their four corners in order."""
    across = (quads[:, 3] - quads[:, 0]) / 2
    slabs = slabs_of_segments(quads[:, 0] + across, quads[:, 1] + across)
    slabs[:, 5] = np.hypot(across[:, 0], across[:, 1])
    return slabs


def slabs_of_boxes(lows: Floats, size: Point) -> Floats:
    """Of level boxes of one size, given by their lower left corners."""
    slabs = np.empty((len(lows), 6))
    slabs[:, 2:] = 1, 0, size[0] / 2, size[1] / 2
    slabs[:, :2] = lows + slabs[:, 4:]
    return slabs


def bounds_of(slabs: Floats) -> Floats:
    """A row of left, bottom, right and top for each slab."""
    turn = np.abs(slabs[:, 2:4])
    reach = turn * slabs[:, 4:5] + turn[:, ::-1] * slabs[:, 5:6]
    return np.concatenate([slabs[:, :2] - reach, slabs[:, :2] + reach], axis=1)


def _window(boxes: Floats) -> Bounds:
    left, bottom, right, top = boxes.T
    return float(left.min()), float(bottom.min()), float(right.max()), float(top.max())


def _meet(first: Floats, second: Floats) -> NDArray[np.bool_]:
    """For each pair, whether none of their four axes separates them."""
    (ax, ay, ac, as_, al, aw), (bx, by, bc, bs, bl, bw) = first.T, second.T
    x, y, cos, sin = bx - ax, by - ay, np.abs(ac * bc + as_ * bs), np.abs(ac * bs - as_ * bc)
    met: NDArray[np.bool_] = np.abs(x * ac + y * as_) <= al + bl * cos + bw * sin
    met &= np.abs(y * ac - x * as_) <= aw + bl * sin + bw * cos
    met &= np.abs(x * bc + y * bs) <= bl + al * cos + aw * sin
    met &= np.abs(y * bc - x * bs) <= bw + al * sin + aw * cos
    return met


def tree_of(lines: Iterable[Line]) -> shapely.STRtree:
    return Index.of_paths([line for line in lines if len(line) > 1]).tree


class Obstacles:
    """The tree of texts holds rectangles, and the others hold lines. `cell` is the grid's pitch."""

    def __init__(self, trees: Mapping[Sort, shapely.STRtree], cell: float) -> None:
        self._trees, self._cell = trees, cell
        self._rows = np.empty((1024, 11))  # the slab, its bounds and its sort
        self._count = 0
        self._cells: dict[tuple[int, int], NDArray[np.intp]] = {}
        self._taken: dict[tuple[Sort, int], range] = {}  # the rows of each shape of a tree

    def add(self, slabs: Floats, sort: Sort) -> None:
        rows = self._append(slabs, sort)
        for key in self._keys(_window(self._rows[rows.start : rows.stop, 6:10])) if rows else ():
            self._cells[key] = np.concatenate([self._rows_in(key), np.arange(rows.start, rows.stop)])

    def counts(self, slabs: Floats, texts_only: int = 0) -> NDArray[np.intp]:
        """How many obstacles each slab meets, a column for each `Sort`. Some may count texts only."""
        boxes = bounds_of(slabs)
        rows = self._rows_within(_window(boxes))
        left, bottom, right, top = np.ascontiguousarray(rows[:, 6:10].T)
        overlap = (boxes[:, :1] <= right) & (boxes[:, 2:3] >= left)
        overlap &= (boxes[:, 1:2] <= top) & (boxes[:, 3:] >= bottom)
        overlap[:texts_only] &= rows[:, 10] == Sort.TEXT.value
        mine, theirs = np.divmod(np.flatnonzero(overlap), max(1, len(rows)))
        rows = rows.take(theirs, axis=0)
        slots = (mine * _SORTS + rows[:, 10].astype(np.intp))[_meet(slabs.take(mine, axis=0), rows[:, :6])]
        return np.bincount(slots, minlength=len(slabs) * _SORTS).reshape(-1, _SORTS)

    def first_empty(self, lows: Floats, size: Point) -> Bounds | None:
        """The first of these boxes that meets nothing."""
        for start in range(0, len(lows), _BATCH):
            boxes = np.hstack([lows[start : start + _BATCH], lows[start : start + _BATCH] + size])
            boxes = np.delete(boxes, self._trees[Sort.TEXT].query(shapely.box(*boxes.T))[0], axis=0)
            for tree in (self._trees[Sort.PIPE], self._trees[Sort.LINE]):
                if len(boxes) and len(tree.geometries):
                    # The nearest line alone: a large box may meet a hundred thousand.
                    met = tree.query_nearest(shapely.box(*boxes.T), self._cell / 1000, all_matches=False)
                    boxes = np.delete(boxes, met[0], axis=0)
            for left, bottom, right, top in boxes.tolist():
                if not self.counts(slabs_of_boxes(np.array([(left, bottom)]), size)).any():
                    return left, bottom, right, top
        return None

    def _keys(self, window: Bounds) -> Iterable[tuple[int, int]]:
        left, bottom, right, top = (int(edge // self._cell) for edge in window)
        return product(range(left, right + 1), range(bottom, top + 1))

    def _rows_within(self, window: Bounds) -> Floats:
        cells = [self._rows_in(key) for key in self._keys(window)]
        indices = cells[0] if len(cells) == 1 else np.concatenate(cells)
        left, bottom, right, top = self._rows.take(indices, axis=0)[:, 6:10].T
        near = (left <= window[2]) & (right >= window[0]) & (bottom <= window[3]) & (top >= window[1])
        return self._rows.take(list(set(indices[near].tolist())), axis=0)

    def _rows_in(self, key: tuple[int, int]) -> NDArray[np.intp]:
        if key not in self._cells:
            left, bottom = key[0] * self._cell, key[1] * self._cell
            box = shapely.box(left, bottom, left + self._cell, bottom + self._cell)
            rows: list[range] = []
            for sort, tree in self._trees.items():
                found = tree.query(box, "intersects").tolist()[: _MOST_LINES if sort == Sort.LINE else None]
                self._take(sort, [i for i in found if (sort, i) not in self._taken])
                rows += (self._taken[sort, i] for i in found)
            self._cells[key] = np.fromiter(chain.from_iterable(rows), np.intp)
        return self._cells[key]

    def _take(self, sort: Sort, indices: list[int]) -> None:
        if not indices:
            return
        shapes = self._trees[sort].geometries[indices]
        if sort != Sort.TEXT:  # a small circle comes as two dozen segments
            shapes = shapely.simplify(shapes, self._cell * _ROUGHNESS, preserve_topology=False)
        points, owners = shapely.get_coordinates(shapes, return_index=True)
        if sort == Sort.TEXT:
            slabs, owners = slabs_of_quads(points.reshape(-1, 5, 2)), owners[::5]
        else:
            joined = owners[:-1] == owners[1:]
            slabs, owners = slabs_of_segments(points[:-1][joined], points[1:][joined]), owners[1:][joined]
        edges = (self._append(slabs, sort).start + np.searchsorted(owners, range(len(indices) + 1))).tolist()
        self._taken.update(((sort, i), range(edges[k], edges[k + 1])) for k, i in enumerate(indices))

    def _append(self, slabs: Floats, sort: Sort) -> range:
        start, self._count = self._count, self._count + len(slabs)
        if self._count > len(self._rows):
            self._rows = np.resize(self._rows, (2 * self._count, self._rows.shape[1]))
        rows = self._rows[start : self._count]
        rows[:, :6], rows[:, 6:10], rows[:, 10] = slabs, bounds_of(slabs), sort
        return range(start, self._count)
