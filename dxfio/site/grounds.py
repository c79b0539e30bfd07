"""Which part of a sheet belongs to one plan.

The plan's *core* is its main, the pipe of the storey that the branch is on, and its boundary. A *rival* is
another figure: an isometric, another storey, a location map, another service's plan. A thing belongs to the
plan if it is within a tape's reach of the core and no nearer to a rival.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from calc.findings import Point
from dxfio.read import plane
from dxfio.read.paper import Index, figure_of, hull_of
from dxfio.read.tolerances import MISS
from dxfio.reading import Leg, Reading, Symbol, View
from symbols.label import Label
from symbols.names import REFERENCES

REACH_M = 30.0
_OF_SITE = REFERENCES | {"marker_stake", "north"}
_REACH_ON_PAPER = 60.0  # in text heights; on a plan at a small scale it is more than REACH_M
_JUMP = 5.0  # in text heights: a leg that starts farther than this from the last one is in another figure
_LARGEST_MAP = 60.0  # in text heights: longer lines beside its title are the sheet's frame
_MOST_STROKES = 400  # that are followed from one line


def ground_legs(view: View, text_height: float) -> Iterator[tuple[str, Leg, float]]:
    """The legs that are drawn in one figure with the branch, in the order of flow.

    Each comes with its section's end, and the height of its own start above the main.
    """
    reached: dict[str, tuple[Point, float]] = {view.network.root: (view.branch, 0.0)}
    for section in view.network.sections:
        if section.start not in reached:
            continue
        at, height_m = reached[section.start]
        for leg in view.legs.get(section.end, ()):
            if math.dist(at, leg.points[0]) > _JUMP * text_height:
                break
            yield section.end, leg, height_m
            at, height_m = leg.points[-1], height_m + leg.rise_m
        else:
            reached[section.end] = at, height_m


class Grounds:
    """`spent` holds the strokes that are pipe, symbol or legend."""

    def __init__(self, reading: Reading, view: View) -> None:
        self.reading, self.view, self.h = reading, view, reading.text_height
        self.strokes, self.texts = reading.seen.strokes, reading.seen.texts
        self.index = Index(reading.tree)
        self.units_per_m = view.units_per_m or 4 * self.h  # as at 1/100
        own = {id(leg): leg.points for _, leg, _ in ground_legs(view, self.h)}
        self.pipes = shapely.GeometryCollection(list(map(figure_of, [[view.branch], *own.values()])))
        self._core = [self.pipes, figure_of(view.main.points or [view.branch])]
        self._reach = max(REACH_M * self.units_per_m, _REACH_ON_PAPER * self.h)
        self._window = shapely.box(*self.pipes.bounds).buffer(3 * self._reach).bounds
        known = (i for symbol in reading.symbols if self._is_sure(symbol) for i in symbol.strokes)
        self.spent = {*reading.taken.pipes, *reading.taken.legend_strokes, *known}
        self.texts_around = [i for i, text in enumerate(self.texts) if self.is_around(text.at)]
        self._tails = Index.of_points([leader.points[-1] for leader in reading.sheet.leaders])
        self.maps = [self._map(i) for i, label in enumerate(reading.labels) if label.view == "other"]
        self._rivals = [*self.maps]
        for other in reading.views:
            if other is view or not self._shares_main(other):
                legs = [leg.points for legs in other.legs.values() for leg in legs if id(leg) not in own]
                others = [] if other is view else [[other.branch], other.main.points]
                self._rivals.append(shapely.GeometryCollection([figure_of(p) for p in legs + others if p]))

    def _is_sure(self, symbol: Symbol) -> bool:
        """A circle is a riser mark by its shape, but away from the pipes it may be a pole or a stake."""
        if symbol.kind == "unknown":
            return False
        if symbol.known_by in ("name", "text") or symbol.kind in _OF_SITE or not self.is_around(symbol.at):
            return True
        return not self.reading.taken.pipes.isdisjoint(
            self.index.near(hull_of(symbol.outline), MISS * self.h)
        )

    def _shares_main(self, other: View) -> bool:
        return other.kind == "plan" and self._core[1].distance(shapely.Point(other.branch)) < 2 * self.h

    def _map(self, title: int) -> BaseGeometry:
        """The area of a location map or a detail: its title, and the lines joined to those beside that."""
        corners = self.texts[title].corners
        points = list(corners)
        for line in self.lines_near(hull_of(corners), 6)[:20]:
            joined = [p for i in self.connected(line) for p in self.strokes[i].points]
            small = plane.extent(joined) <= _LARGEST_MAP * self.h
            if small and not hull_of(points + joined).dwithin(self.pipes, self.h):
                points += joined
        return hull_of(points)

    def is_around(self, at: Point) -> bool:
        """A quick test that lets through all that may belong to the plan."""
        left, bottom, right, top = self._window
        return left <= at[0] <= right and bottom <= at[1] <= top

    def gap(self, shape: BaseGeometry) -> float:
        """The distance from the core."""
        return float(shapely.distance(self._core, shape).min())

    def holds(self, what: Point | BaseGeometry) -> bool:
        shape = shapely.Point(what) if isinstance(what, tuple) else what
        gap = self.gap(shape)
        return gap <= self._reach and not (shapely.distance(self._rivals, shape) < gap).any()

    def claim(self, strokes: Iterable[int]) -> bool:
        """Add these lines to the core if they belong to the plan, and else to its rivals."""
        shape = shapely.GeometryCollection([self.index.shapes[i] for i in strokes])
        own = self.holds(shape)
        (self._core if own else self._rivals).append(shape)
        return own

    def own_texts(self, wanted: Callable[[Label], object]) -> list[int]:
        """The plan's texts whose labels are wanted, the nearest to the branch first."""
        found = (i for i in self.texts_around if wanted(self.reading.labels[i]))
        own = (
            i for i in found if i not in self.reading.taken.legend_texts and self.holds(self.texts[i].centre)
        )
        return sorted(own, key=lambda i: math.dist(self.texts[i].centre, self.view.branch))

    def leader_tip(self, text: int) -> Point | None:
        """Of the nearest LEADER entity that ends at this text."""
        leaders, box = self.reading.sheet.leaders, hull_of(self.texts[text].corners)
        near = self._tails.near(box, 2 * self.h) if leaders else []
        return leaders[min(near, key=lambda i: self._tails.gap(i, box))].points[0] if near else None

    def is_line(self, stroke: int) -> bool:
        return (
            stroke not in self.spent
            and not self.strokes[stroke].role
            and self.strokes[stroke].form != "circle"
        )

    def lines_near(self, what: Point | BaseGeometry, heights: float) -> list[int]:
        return [i for i in self.index.near(what, heights * self.h) if self.is_line(i)]

    def ends(self, stroke: int) -> tuple[Point, Point]:
        return self.strokes[stroke].points[0], self.strokes[stroke].points[-1]

    def onward(self, stroke: int, end: Point) -> list[int]:
        """The lines of the same layer, colour and type that end where this one does."""
        mine = self.strokes[stroke]
        return [
            i
            for i in self.lines_near(end, MISS)
            if i != stroke
            and (s := self.strokes[i]).layer == mine.layer
            and (s.color, s.dashed) == (mine.color, mine.dashed)
            and min(math.dist(end, p) for p in self.ends(i)) <= MISS * self.h
        ]

    def connected(self, first: int, stops: Sequence[Point] = ()) -> set[int]:
        """A line and those that carry on from it: straight on at a fork, and not past a stop."""
        found, waiting = {first}, [first]
        while waiting and len(found) < _MOST_STROKES:
            line = waiting.pop()
            for end in self.ends(line):
                if all(math.dist(end, stop) > self.h for stop in stops):
                    options = self.onward(line, end)
                    if len(options) > 1:
                        options = [i for i in options if self.skew(i, plane.heading(*self.ends(line))) < 5]
                    waiting += set(options) - found
                    found.update(options)
        return found

    def skew(self, stroke: int, angle_deg: float) -> float:
        return plane.skew(plane.heading(*self.ends(stroke)), angle_deg)

    def merged(self, strokes: Iterable[int]) -> tuple[tuple[Point, ...], ...]:
        """The strokes as few long lines."""
        lines = shapely.line_merge(shapely.MultiLineString([self.strokes[i].points for i in sorted(strokes)]))
        return tuple(tuple((x, y) for x, y in line.coords) for line in shapely.get_parts(lines))
