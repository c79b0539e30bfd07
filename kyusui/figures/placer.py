"""The label placer: it finds room for text among what is already drawn.

One rule is hard: added text overlaps no other text. The rest is *cost*: a place costs more for each line
through it, much more for a pipe or symbol, and more the farther it is from its *anchor*. Places are tried in
rings of growing distance, and a label beyond the first ring gets a leader. What was there at the start is
in STRtrees; what is added goes into a grid.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, product

import numpy as np
import shapely
from numpy.typing import NDArray

from calc.findings import Point
from dxfio.figure import Caption, Item, Path, Pen
from dxfio.read.plane import between, heading
from kyusui.figures.geometry import (
    Measure,
    cad_width,
    extent,
    likely_width,
    outline,
    overlap,
    turned_box,
)
from symbols.geometry import Bounds, Text, text_width

Line = Sequence[Point]
Floats = NDArray[np.float64]

PITCH = 1.4  # from one line of a label to the next, in text heights
_PAD = 0.2  # kept clear around a text, in its heights
_RINGS = (0.35, 1.5, 2.8, 4.5, 7.0, 10.0, 14.0, 19.0, 26.0)  # in text heights
_CELL = 8.0  # of the grid, in text heights
_LINE_COST, _PIPE_COST, _CROSSING_COST, _LEADER_COST, _DISTANCE_COST = 1.2, 6.0, 3.0, 0.8, 0.55
_MOST_LINES = 3  # more lines than this through a label cost no more: hatching is everywhere or nowhere

# Each direction from the anchor, and the place on the label's edge (-1 to 1) that then faces the anchor.
_ANGLES = np.radians([45, 135, 315, 225, 90, 0, 270, 180, 20, 160, 340, 200, 70, 110, 290, 250])
_DIRECTIONS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_FACING = np.clip(_DIRECTIONS * 1.5, -1, 1)


@dataclass(frozen=True, slots=True)
class _Added:
    bounds: Bounds
    shape: shapely.Geometry | None  # None: it fills its bounds
    is_text: bool


@dataclass(frozen=True, slots=True)
class Spot:
    """Room that has been taken for a label; `leader` runs from the anchor to its edge, if it needs one."""

    box: Bounds
    leader: tuple[Point, Point] | None

    def leader_items(self, pen: Pen) -> list[Item]:
        return [Path(self.leader, replace(pen, dashed=False, weight_mm=0.13))] if self.leader else []


def _tree(lines: Iterable[Line] | shapely.STRtree) -> shapely.STRtree:
    if isinstance(lines, shapely.STRtree):
        return lines
    kept = [line for line in lines if len(line) > 1]
    if not kept:
        return shapely.STRtree([])
    flat = np.fromiter(chain.from_iterable(chain.from_iterable(kept)), float).reshape(-1, 2)
    owners = np.repeat(np.arange(len(kept)), [len(line) for line in kept])
    return shapely.STRtree(np.asarray(shapely.linestrings(flat, indices=owners)))


def _hits(tree: shapely.STRtree, shapes: NDArray[np.object_]) -> NDArray[np.intp]:
    """How many things in the tree each shape meets."""
    return np.bincount(tree.query(shapes, predicate="intersects")[0], minlength=len(shapes))


def text_room(text: Text) -> tuple[Point, ...]:
    """The corners of all that a text of the user's may cover, in a font wider than the one we assume."""
    likely = text_width(text.text, text.height)
    width = text.width or likely
    spare = width * (cad_width(text.text, text.height) / likely - 1) if likely else 0.0
    # Its alignment is not known: centred text grows to the left as well.
    return turned_box(
        text.at, text.angle_deg, (-spare / 2, -0.25 * text.height, width + spare, 1.1 * text.height)
    )


class Placer:
    """`height` is the usual height of the labels. `pipes` are the lines that a label should least cover.

    Labels stay in `within` if there is room. `measure` gives their width: by default, the widest in CAD.
    """

    def __init__(
        self,
        height: float,
        texts: Iterable[Text] = (),
        lines: Iterable[Line] | shapely.STRtree = (),
        pipes: Iterable[Line] = (),
        within: Bounds | None = None,
        measure: Measure = cad_width,
    ) -> None:
        rooms = np.array([text_room(text) for text in texts], float).reshape(-1, 4, 2)
        self._texts = shapely.STRtree(np.asarray(shapely.polygons(rooms)))
        self._lines, self._pipes = _tree(lines), _tree(pipes)
        self._height, self._within, self._measure = height, within, measure
        self._grid: dict[tuple[int, int], list[_Added]] = {}
        self._overflow: Point | None = None
        drawn = np.concatenate([t.geometries for t in (self._texts, self._lines, self._pipes)])
        left, bottom, right, top = shapely.total_bounds(drawn).tolist() if len(drawn) else (0.0,) * 4
        self.bounds: Bounds = (left, bottom, right, top)  # of what was there at the start

    def keep(self, items: Iterable[Item]) -> None:
        """Take note of items that were drawn without the placer."""
        for item in items:
            points = outline(item, self._measure)
            if isinstance(item, Caption):
                self._add(_Added(extent(points), shapely.Polygon(points) if item.angle_deg else None, True))
            elif len(points) > 1:
                self._add(_Added(extent(points), shapely.LineString(points), False))

    def reserve(self, box: Bounds) -> None:
        """No label may enter this box."""
        self._add(_Added(box, None, True))

    def place(
        self, lines: Sequence[str], anchors: Sequence[Point], pen: Pen, height: float | None = None
    ) -> list[Item]:
        """The captions of a label near one of the anchors, the first by preference, and its leader if any."""
        height = height or self._height
        return self._label(lines, self.spot(self._size(lines, height), anchors), pen, height)

    def try_place(
        self,
        lines: Sequence[str],
        anchors: Sequence[Point],
        pen: Pen,
        height: float | None = None,
        reach: float = 8,
    ) -> list[Item]:
        """As `place`, but nothing if there is no room within `reach` text heights."""
        height = height or self._height
        spot = self._nearby(self._size(lines, height), anchors, reach)
        return self._label(lines, spot, pen, height) if spot else []

    def spot(self, size: Point, anchors: Sequence[Point]) -> Spot:
        """Take room of this width and height; with none near, in a column to the right of everything."""
        return self._nearby(size, anchors, _RINGS[-1]) or self._beside(size, anchors[0])

    def place_along(self, text: str, a: Point, b: Point, pen: Pen, height: float | None = None) -> list[Item]:
        """A caption along the line from a to b that reads upright; else a level one near that line."""
        height = height or self._height
        anchors = [between(a, b, fraction) for fraction in (0.5, 0.35, 0.65)]
        return self.try_along(text, a, b, pen, height) or self.place([text], anchors, pen, height)

    def try_along(self, text: str, a: Point, b: Point, pen: Pen, height: float | None = None) -> list[Item]:
        """As `place_along`, but nothing if the line is too short or has no clear room beside it."""
        height = height or self._height
        width, length, pad = self._measure(text, height), math.dist(a, b), _PAD * height
        if width > length:
            return []
        if not -89.5 < heading(a, b) <= 90.5:
            a, b = b, a
        angle, slack = heading(a, b), (length - width) / 2
        starts = [
            (slack * (1 + step), up) for up in (0.45, -1.35) for step in (0, -0.3, 0.3, -0.6, 0.6, -0.9, 0.9)
        ]
        rooms = [(x, up * height - pad, x + width + pad, (up + 1) * height + pad) for x, up in starts]
        quads = np.array([turned_box(a, angle, room) for room in rooms])
        shapes = np.asarray(shapely.polygons(quads))
        boxes = np.column_stack([quads.min(axis=1), quads.max(axis=1)])
        costs = self._costs(shapes, boxes) + np.linspace(0, 1, len(shapes))
        found = self._cheapest(costs, boxes, shapes, None, _PIPE_COST, turned=True)
        if found is None:
            return []
        index = found[1]
        self._add(_Added(tuple(boxes[index].tolist()), shapes[index], True))
        x, up = starts[index]
        inset = max(0.0, width - likely_width(text, height)) / 4
        return [Caption(text, turned_box(a, angle, (x + inset, up * height, 0, 0))[0], height, pen, angle)]

    def first_clear(self, captions: Iterable[Caption]) -> Caption | None:
        """Take room for the first of these that overlaps no text."""
        for caption in captions:
            points = outline(caption, self._measure)
            shape = shapely.Polygon(points)
            added = (a for a in self._near(extent(points)) if a.is_text)
            if not any(_meets(a, shape) for a in added) and not len(self._texts.query(shape, "intersects")):
                self.keep([caption])
                return caption
        return None

    def free_box(self, size: Point, within: Bounds, near: Point) -> Bounds | None:
        """The empty box of this size that is nearest to `near`, if `within` has one. It is not taken."""
        spare = (within[2] - within[0] - size[0], within[3] - within[1] - size[1])
        if min(spare) < 0:
            return None
        xs, ys = (np.linspace(0, s, min(40, 2 + int(s / (2 * self._height)))) for s in spare)
        lows = np.array(list(product(xs + within[0], ys + within[1])))
        boxes = np.column_stack([lows, lows + size])
        boxes = boxes[np.argsort(np.hypot(*(lows + np.divide(size, 2) - near).T), kind="stable")]
        for tree in (self._texts, self._pipes, self._lines):
            if len(boxes) and len(tree.geometries):
                # The nearest thing alone: a large box may meet a hundred thousand.
                met = tree.query_nearest(shapely.box(*boxes.T), self._height / 100, all_matches=False)
                boxes = np.delete(boxes, met[0], axis=0)
        return next((box for box in map(tuple, boxes.tolist()) if not any(self._near(box))), None)

    def _size(self, lines: Sequence[str], height: float) -> Point:
        width = max(self._measure(line, height) for line in lines)
        return width + 2 * _PAD * height, (1 + PITCH * (len(lines) - 1) + 2 * _PAD) * height

    def _label(self, lines: Sequence[str], spot: Spot, pen: Pen, height: float) -> list[Item]:
        left, top = spot.box[0] + _PAD * height, spot.box[3] - (_PAD + 0.95) * height
        captions = [
            Caption(line, (left, top - i * PITCH * height), height, pen) for i, line in enumerate(lines)
        ]
        if spot.leader and spot.leader[1][0] > left + height:
            # The text may be much shorter than its room, so the leader goes on beneath or above it.
            y = spot.box[1] if spot.leader[0][1] < spot.box[3] else spot.box[3]
            points = (spot.leader[0], (spot.leader[1][0], y), (left, y))
            return [*captions, Path(points, replace(pen, dashed=False, weight_mm=0.13))]
        return [*captions, *spot.leader_items(pen)]

    def _nearby(self, size: Point, anchors: Sequence[Point], reach: float) -> Spot | None:
        half = np.divide(size, 2)
        origins = np.repeat(np.array(anchors, float), len(_DIRECTIONS), axis=0)
        directions, facing = (np.tile(table, (len(anchors), 1)) for table in (_DIRECTIONS, _FACING))
        # Text is often narrower than its room, so a place to the left seems farther away than it is.
        liking = np.linspace(0, 0.1 + 0.1 * len(anchors), len(origins)) + 0.3 * (facing[:, 0] < -0.5)
        best, least = None, math.inf
        for ring in _RINGS:
            led = ring > _RINGS[0]
            base = ring * _DISTANCE_COST + led * _LEADER_COST
            if ring > reach or base >= least:
                break
            ends = origins + directions * ring * self._height
            centres = ends + facing * half
            boxes = np.column_stack([centres - half, centres + half])
            shapes = shapely.box(*boxes.T)
            costs = self._costs(shapes, boxes) + liking + base
            leaders = np.asarray(shapely.linestrings(np.stack([origins, ends], axis=1))) if led else None
            if leaders is not None:
                costs += _CROSSING_COST * _hits(self._texts, leaders)
            if found := self._cheapest(costs, boxes, shapes, leaders, least):
                least, i = found
                leader = (tuple(origins[i].tolist()), tuple(ends[i].tolist())) if led else None
                best = Spot(tuple(boxes[i].tolist()), leader)
        if best:
            self.reserve(best.box)
            if best.leader:
                self._add(_Added(extent(best.leader), shapely.LineString(best.leader), False))
        return best

    def _costs(self, shapes: NDArray[np.object_], boxes: Floats) -> Floats:
        """What each place costs by what was there at the start; infinite where it is not allowed."""
        allowed = _hits(self._texts, shapes) == 0
        if self._within:
            allowed &= (boxes[:, :2] >= self._within[:2]).all(axis=1) & (
                boxes[:, 2:] <= self._within[2:]
            ).all(axis=1)
        costs = np.full(len(shapes), math.inf)
        lines, pipes = _hits(self._lines, shapes[allowed]), _hits(self._pipes, shapes[allowed])
        costs[allowed] = _LINE_COST * np.minimum(lines, _MOST_LINES) + _PIPE_COST * np.minimum(pipes, 2)
        return costs

    def _cheapest(
        self,
        costs: Floats,
        boxes: Floats,
        shapes: NDArray[np.object_],
        leaders: NDArray[np.object_] | None,
        limit: float,
        turned: bool = False,
    ) -> tuple[float, int] | None:
        """The cost and index of the best place under `limit`, now counting what has been added."""
        best = None
        for i in np.argsort(costs, kind="stable").tolist():
            cost = float(costs[i])
            if cost >= limit:
                break
            for added in self._near(tuple(boxes[i].tolist())):
                if (added.shape is None and not turned) or _meets(added, shapes[i]):
                    cost += math.inf if added.is_text else _CROSSING_COST
                    if cost >= limit:
                        break
            if cost < limit and leaders is not None:
                crossed = (a for a in self._near(leaders[i].bounds) if a.is_text and _meets(a, leaders[i]))
                cost += _CROSSING_COST * any(crossed)
            if cost < limit:
                best, limit = (cost, i), cost
        return best

    def _beside(self, size: Point, anchor: Point) -> Spot:
        right = max(self.bounds[2], self._within[2] if self._within else anchor[0])
        x, y = self._overflow or (right + 2 * self._height, anchor[1])
        while blocking := [a.bounds[1] for a in self._near((x, y - size[1], x + size[0], y)) if a.is_text]:
            y = min(blocking) - _PAD * self._height
        box = (x, y - size[1], x + size[0], y)
        self._overflow = (x, box[1] - _PAD * self._height)
        self.reserve(box)
        return Spot(box, (anchor, (x, y - size[1] / 2)))

    def _cells(self, box: Bounds) -> Iterable[tuple[int, int]]:
        size = _CELL * self._height
        columns = range(int(box[0] // size), int(box[2] // size) + 1)
        return product(columns, range(int(box[1] // size), int(box[3] // size) + 1))

    def _add(self, added: _Added) -> None:
        for cell in self._cells(added.bounds):
            self._grid.setdefault(cell, []).append(added)

    def _near(self, box: Bounds) -> Iterator[_Added]:
        """What has been added whose bounds meet the box, each once."""
        seen = set()
        for cell in self._cells(box):
            for added in self._grid.get(cell, ()):
                if overlap(added.bounds, box) and id(added) not in seen:
                    seen.add(id(added))
                    yield added


def _meets(added: _Added, shape: shapely.Geometry) -> bool:
    return bool(shapely.intersects(added.shape or shapely.box(*added.bounds), shape))
