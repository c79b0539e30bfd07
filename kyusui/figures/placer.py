"""The label placer: it finds room for text among what is already drawn.

One rule is hard: a label's *room*, which is all that it may cover in a wide font, overlaps no other text. The
rest is *cost*, and goes by its *ink*, which is what it is likely to cover: a place costs more for each line
through it, much more for a pipe or symbol, and more the farther it is from its *anchor*. Places are tried in
rings of growing distance, and a label beyond the first ring gets a leader.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import product

import numpy as np
import shapely

from calc.findings import Point
from dxfio.figure import Caption, Item, Path, Pen
from dxfio.read.plane import heading
from kyusui.figures.geometry import Measure, cad_width, corners, likely_width, outline, polar, turned_box
from kyusui.figures.obstacles import (
    Floats,
    Line,
    Obstacles,
    Sort,
    bounds_of,
    slabs_of_boxes,
    slabs_of_quads,
    slabs_of_segments,
    tree_of,
)
from symbols.geometry import Bounds, Text, text_width

PITCH = 1.4  # from one line of a label to the next, in text heights
# Costs: of a place on a short leader with nothing through it, and of one that a wall or two may cross.
CLEAR, LEGIBLE = 2.5, 5.9
_PAD = 0.2  # kept clear around a text, in its heights
# In text heights. The rings of one group are tried together.
_RINGS = ((0.35,), (1.5, 2.8), (4.5, 7.0), (10.0, 14.0), (19.0, 26.0))
_FARTHEST = _RINGS[-1][-1]
_CELL, _FOOT = 32.0, 0.8
_SPREAD = 80.0  # anchors farther than this from the first are not tried, which bounds the area to search
_LEADER_COST, _DISTANCE_COST = 0.5, 0.55
# By `Sort`: what it costs for ink and for a leader to meet one, and how many count. Hatching is everywhere.
_INK_COSTS, _LEADER_COSTS, _MOST = (0, 1.6, 6.0, 3.5), (4.5, 0, 1.0, 1.0), (1, 3, 2, 2)
_ANGLES = np.radians([0, 45, 135, 315, 225, 90, 270, 180, 20, 160, 340, 200, 70, 110, 290, 250])


@dataclass(frozen=True, slots=True)
class Around:
    """An anchor that is a symbol: the label stands outside `radius`, by preference towards `angle_deg`."""

    centre: Point
    radius: float
    angle_deg: float | None = None


Anchors = Sequence[Point] | Around


@dataclass(frozen=True, slots=True)
class _Size:
    ink: float  # width
    room: float
    height: float


@dataclass(frozen=True, slots=True)
class _Spot:
    """`leader` runs from the anchor to the ink's edge."""

    low: Point
    leader: tuple[Point, Point] | None


def text_room(text: Text) -> tuple[Point, ...]:
    """The corners of all that a text of the user's may cover, in a font wider than the one we assume."""
    likely = text_width(text.text, text.height)
    width = text.width or likely
    spare = width * (cad_width(text.text, text.height) / likely - 1) if likely else 0.0
    # Its alignment is not known: centred text grows to the left as well.
    box = (-spare / 2, -0.25 * text.height, width + spare, 1.1 * text.height)
    return turned_box(text.at, text.angle_deg, box)


@cache
def _pattern(rings: tuple[float, ...], anchors: int) -> tuple[Floats, Floats, Floats, Floats]:
    """For each place: its direction and ring, where on the label (0 to 1) that arrives, and its cost."""
    directions = np.tile(np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)]), (anchors * len(rings), 1))
    facing, count = (1 - np.clip(directions * 1.5, -1, 1)) / 2, anchors * len(_ANGLES)
    costs = np.concatenate([np.linspace(0, 0.1 + 0.1 * anchors, count) + _ring_cost(ring) for ring in rings])
    costs += 0.3 * (facing[:, 0] > 0.75)  # in a wide font, a label on the left runs over its anchor
    return directions, np.repeat(rings, count)[:, None], facing, costs


def _ring_cost(ring: float) -> float:
    return ring * _DISTANCE_COST + _LEADER_COST * (ring not in _RINGS[0])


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
        self._trees = {
            Sort.TEXT: shapely.STRtree(np.asarray(shapely.polygons(rooms[:, [0, 1, 2, 3, 0]]))),
            Sort.PIPE: tree_of(pipes),
            Sort.LINE: lines if isinstance(lines, shapely.STRtree) else tree_of(lines),
        }
        self._obstacles = Obstacles(self._trees, _CELL * height)
        self._height, self._within, self._measure = height, within, measure
        self._overflow: Point | None = None

    @cached_property
    def bounds(self) -> Bounds:
        """Of what was there at the start."""
        drawn = np.concatenate([tree.geometries for tree in self._trees.values()])
        left, bottom, right, top = shapely.total_bounds(drawn).tolist() if len(drawn) else (0.0,) * 4
        return left, bottom, right, top

    def width_of(self, lines: Sequence[str]) -> float:
        """The room that a label of the usual height needs."""
        return self._size(lines, self._height).room

    def keep(self, items: Iterable[Item]) -> None:
        """Take note of items that were drawn without the placer."""
        for item in items:
            points = np.array(outline(item, self._measure), float)
            if isinstance(item, Caption):
                self._obstacles.add(slabs_of_quads(points[None]), Sort.TEXT)
            elif len(points) > 1:
                self._obstacles.add(slabs_of_segments(points[:-1], points[1:]), Sort.ADDED)

    def reserve(self, box: Bounds) -> None:
        """No label may enter this box."""
        self._obstacles.add(slabs_of_quads(np.array([corners(box)], float)), Sort.TEXT)

    def place(
        self, lines: Sequence[str], anchors: Anchors, pen: Pen, height: float | None = None
    ) -> list[Item]:
        """The captions of a label near one of the anchors, the first by preference, and its leader if any.

        With no room near, it goes in a column to the right of everything.
        """
        height = height or self._height
        if items := self.try_place(lines, anchors, pen, height, _FARTHEST):
            return items
        anchor = anchors.centre if isinstance(anchors, Around) else anchors[0]
        return self._label(lines, self._beside(self._size(lines, height), anchor), pen, height)

    def try_place(
        self,
        lines: Sequence[str],
        anchors: Anchors,
        pen: Pen,
        height: float | None = None,
        reach: float = 8,
        worst: float = math.inf,
    ) -> list[Item]:
        """As `place`, but nothing without room within `reach` text heights that costs less than `worst`."""
        height = height or self._height
        size, best, least = self._size(lines, height), None, worst
        for group in _RINGS:
            if rings := tuple(ring for ring in group if ring <= reach and _ring_cost(ring) < least):
                cost, spot = self._best_in(rings, size, anchors)
                best, least = (spot, cost) if cost < least else (best, least)
        if best is None:
            return []
        items = self._label(lines, best, pen, height)
        self.keep(item for item in items if isinstance(item, Path))
        return items

    def try_along(self, text: str, a: Point, b: Point, pen: Pen, height: float | None = None) -> list[Item]:
        """An upright caption along the line from a to b; nothing if that is too short or has no room."""
        height = height or self._height
        size = self._size([text], height)
        slack, pad = (math.dist(a, b) - size.ink) / 2, _PAD * height
        if slack < 0:
            return []
        if not -89.5 < heading(a, b) <= 90.5:
            a, b = b, a
        angle = heading(a, b)
        lows = [(slack * x, up * height) for up in (0.25, -1.65) for x in (1, 0.7, 1.3, 0.4, 1.6, 0.1, 1.9)]
        boxes = ((x, y, x + width, y + size.height) for width in (size.room, size.ink) for x, y in lows)
        quads = [turned_box(a, angle, box) for box in boxes]
        costs = self._costs(np.split(slabs_of_quads(np.array(quads)), 2)) + np.linspace(0, 1, len(lows))
        if costs.min() >= _INK_COSTS[Sort.PIPE]:
            return []
        at = turned_box(quads[int(costs.argmin())][0], angle, (pad, 1.25 * pad, 0, 0))[0]
        items: list[Item] = [Caption(text, at, height, pen, angle)]
        self.keep(items)
        return items

    def first_clear(self, captions: Iterable[Caption]) -> Caption | None:
        """Take room for the first of these that overlaps no text."""
        for caption in captions:
            room = slabs_of_quads(np.array([outline(caption, self._measure)]))
            if not self._obstacles.counts(room)[0, Sort.TEXT]:
                self._obstacles.add(room, Sort.TEXT)
                return caption
        return None

    def free_box(self, size: Point, within: Bounds, near: Point) -> Bounds | None:
        """The empty box of this size that is nearest to `near`, if `within` has one. It is not taken."""
        spare = (within[2] - within[0] - size[0], within[3] - within[1] - size[1])
        if min(spare) < 0:
            return None
        xs, ys = (np.linspace(0, s, min(32, 2 + int(s / (2 * self._height)))) for s in spare)
        lows = np.array(list(product(xs + within[0], ys + within[1])))
        order = np.argsort(np.hypot(*(lows + np.divide(size, 2) - near).T), kind="stable")
        return self._obstacles.first_empty(lows[order], size)

    def _size(self, lines: Sequence[str], height: float) -> _Size:
        room, pad = max(self._measure(line, height) for line in lines), 2 * _PAD * height
        ink = min(room, max(likely_width(line, height) for line in lines))
        return _Size(ink + pad, room + pad, (1 + PITCH * (len(lines) - 1)) * height + pad)

    def _label(self, lines: Sequence[str], spot: _Spot, pen: Pen, height: float) -> list[Item]:
        size, (left, bottom) = self._size(lines, height), spot.low
        self._obstacles.add(slabs_of_boxes(np.array([spot.low]), (size.room, size.height)), Sort.TEXT)
        x, y = left + _PAD * height, bottom + size.height - (_PAD + 0.95) * height
        items: list[Item] = [
            Caption(line, (x, y - i * PITCH * height), height, pen) for i, line in enumerate(lines)
        ]
        fine = replace(pen, dashed=False, weight_mm=0.13)
        return [*items, Path(spot.leader, fine)] if spot.leader else items

    def _best_in(self, rings: tuple[float, ...], size: _Size, anchors: Anchors) -> tuple[float, _Spot]:
        centres = [anchors.centre] if isinstance(anchors, Around) else list(anchors)
        centres = [at for at in centres if math.dist(at, centres[0]) <= _SPREAD * self._height]
        directions, distances, facing, costs = _pattern(rings, len(centres))
        origins = np.array(centres * len(rings), float).repeat(len(_ANGLES), axis=0)
        if isinstance(anchors, Around):
            origins += directions * anchors.radius
            if anchors.angle_deg is not None:
                costs = costs + np.sqrt(np.abs(1 - directions @ polar((0, 0), 1, anchors.angle_deg)))
        ends = origins + directions * distances * self._height
        lows = ends - facing * (size.ink, size.height)
        slabs = [slabs_of_boxes(lows, (width, size.height)) for width in (size.room, size.ink)]
        led = rings != _RINGS[0]
        if led:  # a leader cannot help what lies at its anchor
            slabs.append(slabs_of_segments(origins + directions * _FOOT * self._height, ends))
        costs = costs + self._costs(slabs)
        i = int(costs.argmin())
        leader = (tuple(origins[i].tolist()), tuple(ends[i].tolist())) if led else None
        return float(costs[i]), _Spot(tuple(lows[i].tolist()), leader)

    def _costs(self, slabs: Sequence[Floats]) -> Floats:
        """What each place costs, from its room, its ink and perhaps its leader; infinite if not allowed."""
        counts = np.minimum(self._obstacles.counts(np.concatenate(slabs), texts_only=len(slabs[0])), _MOST)
        room, ink, *leader = counts.reshape(len(slabs), -1, len(Sort))
        costs: Floats = ink @ _INK_COSTS + (leader[0] @ _LEADER_COSTS if leader else 0)
        costs[room[:, Sort.TEXT] > 0] = math.inf
        if self._within:
            boxes = bounds_of(slabs[0])
            costs[((boxes[:, :2] < self._within[:2]) | (boxes[:, 2:] > self._within[2:])).any(1)] = math.inf
        return costs

    def _beside(self, size: _Size, anchor: Point) -> _Spot:
        right = max(self.bounds[2], self._within[2] if self._within else anchor[0])
        x, y = self._overflow or (right + 2 * self._height, anchor[1])
        while True:
            y -= size.height + _PAD * self._height
            room = slabs_of_boxes(np.array([(x, y)]), (size.room, size.height))
            if not self._obstacles.counts(room)[0, Sort.TEXT]:
                self._overflow = x, y
                return _Spot((x, y), (anchor, (x, y + size.height / 2)))
