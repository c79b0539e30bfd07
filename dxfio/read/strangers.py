"""Shapes on the pipes that no known symbol matched, and the names written beside symbols."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from calc.findings import Finding, Point, warning
from calc.kinds import BRANCHES, CHECK_VALVES, DEVICES, FIXTURES, STOP_VALVES
from dxfio.read import plane
from dxfio.read.callouts import Callout
from dxfio.read.matching import assign
from dxfio.read.paper import MISS, SMALL, TOUCH, Index, Paper, hull_of
from dxfio.read.styles import ON_PIPE, Style, is_weak
from dxfio.reading import Symbol

_FAMILIES = (BRANCHES, STOP_VALVES, CHECK_VALVES, frozenset({"meter", "meter_unit", "meter_bypass_unit"}))
_GENERAL = {"stop_cock", "check_valve", "saddle", "meter"}
_NAMEABLE = DEVICES | {"plug", "drain_tap", "reducer", "riser"}


def find_strangers(
    paper: Paper, symbols: Sequence[Symbol], styles: Collection[Style]
) -> tuple[list[Symbol], list[int]]:
    """The symbols with the unknown shapes added, and the *ticks*: lone short strokes across a pipe."""
    known = [s for s in symbols if s.kind != "unknown"]
    scene = _Scene(paper, known, styles)
    shapes, ticks = scene.shapes()
    paper.spent.update(ticks)
    strangers = [s for s in [*symbols, *shapes] if s.kind == "unknown" and scene.concerns_pipe(s)]
    paper.spent.update(i for s in shapes for i in s.strokes)
    return known + strangers, ticks


class _Scene:
    def __init__(self, paper: Paper, known: Sequence[Symbol], styles: Collection[Style]) -> None:
        self.paper, self.h, self.styles = paper, paper.h, styles
        self.known = [s for s in known if s.kind in ON_PIPE]
        self.outlines = Index([hull_of(s.outline) for s in self.known])
        self.layers = {layer for layer, _ in styles}
        self.layers |= {paper.strokes[i].layer for s in self.known if not is_weak(s) for i in s.strokes}

    def pipes_near(self, what: BaseGeometry | Point, heights: float) -> list[int]:
        return [i for i in self.paper.lines_near(what, heights) if self.paper.style(i) in self.styles]

    def is_free(self, stroke: int, end: Point) -> bool:
        own = set(self.paper.ends(stroke))
        others = [i for i in self.paper.sparse_lines_near(end, TOUCH) if set(self.paper.ends(i)) != own]
        return not others and not self.outlines.near(end, MISS * self.h)

    def shapes(self) -> tuple[list[Symbol], list[int]]:
        paper = self.paper
        small = [
            i
            for style in paper.by_style.keys() - paper.crowded
            for i in paper.by_style[style]
            if i not in paper.spent
            and (s := paper.strokes[i]).role in ("", "fill")
            and 0.1 * self.h < plane.extent(s.points) < SMALL * self.h * (1 if s.form == "line" else 2)
        ]
        shapes, ticks = [], []
        for cluster in self._clusters(sorted(small), TOUCH):
            if not any(self.pipes_near(paper.index.shapes[i], MISS) for i in cluster):
                continue
            for core in self._clusters(self._core(cluster), 0.35):
                crossing = [i for i in core if self._is_tick(i, mid_pipe=True)]
                if crossing == core and all(
                    plane.skew(paper.heading(i), paper.heading(core[0])) < 5 for i in core
                ):
                    ticks += core
                else:
                    shapes.append(self._shape(core, cluster))
        return [s for s in shapes if plane.extent(s.outline) < 3 * SMALL * self.h], ticks

    def _clusters(self, strokes: list[int], heights: float) -> list[list[int]]:
        """Strokes of one layer that touch, or lie inside a closed one."""
        paper, groups = self.paper, plane.Groups()
        closed = [paper.strokes[i].form == "circle" for i in strokes]
        figures = [
            paper.index.shapes[i].convex_hull if c else paper.index.shapes[i]
            for i, c in zip(strokes, closed, strict=True)
        ]
        if strokes:
            pairs = shapely.STRtree(figures).query(figures, predicate="dwithin", distance=heights * self.h)
            for a, b in pairs.T.tolist():
                if paper.strokes[strokes[a]].layer == paper.strokes[strokes[b]].layer:
                    groups.join(strokes[a], strokes[b])
        return groups.sets(strokes)

    def _core(self, cluster: list[int]) -> list[int]:
        """The strokes that no pipe would make: closed figures, crosses, ticks, sharp zigzags."""
        paper = self.paper
        core = {i for i in cluster if not paper.is_line(i) or self._is_tick(i) or self._is_zigzag(i, cluster)}
        if 2 <= len(cluster) <= 200:
            inked = shapely.union_all(
                shapely.buffer([paper.index.shapes[i] for i in cluster], 0.04 * self.h, quad_segs=2)
            )
            for hole in (ring for part in shapely.get_parts(inked) for ring in part.interiors):
                if hole.convex_hull.area > (0.15 * self.h) ** 2:
                    rim = hole.buffer(0.1 * self.h, quad_segs=2)
                    core.update(i for i in cluster if (paper.index.shapes[i] & rim).length > 0.25 * self.h)
        return sorted(core)

    def _is_tick(self, stroke: int, mid_pipe: bool = False) -> bool:
        """A short line whose middle meets another line, and whose ends meet nothing."""
        paper = self.paper
        if paper.strokes[stroke].form != "line" or not all(
            self.is_free(stroke, p) for p in paper.ends(stroke)
        ):
            return False
        heart = hull_of([plane.between(*paper.ends(stroke), t) for t in (0.25, 0.75)])
        met = [
            i
            for i in paper.sparse_lines_near(heart, TOUCH)
            if plane.skew(paper.heading(i), paper.heading(stroke)) > 15
        ]
        if not mid_pipe:
            return bool(met)
        centre = plane.between(*paper.ends(stroke))
        sides = [plane.local(p, centre, paper.heading(stroke))[1] for i in met for p in paper.ends(i)]
        return bool(sides) and min(max(sides), -min(sides)) > 0.2 * self.h

    def _is_zigzag(self, stroke: int, cluster: list[int]) -> bool:
        paper = self.paper
        if paper.strokes[stroke].length > 1.8 * self.h or len(cluster) > 200:
            return False
        corners = []
        for end, back in (paper.ends(stroke), paper.ends(stroke)[::-1]):
            openings = [
                (plane.turn(plane.heading(end, back), plane.heading(near, far)), paper.strokes[i].length)
                for i in cluster
                for near, far in (paper.ends(i), paper.ends(i)[::-1])
                if i != stroke and math.dist(near, end) < TOUCH * self.h
            ]
            if any(10 < angle < 80 and size < 1.8 * self.h for angle, size in openings):
                return True
            corners.append(any(10 < angle < 135 and size < 1.2 * self.h for angle, size in openings))
        return all(corners) and paper.strokes[stroke].length < 1.2 * self.h

    def _shape(self, core: list[int], cluster: list[int]) -> Symbol:
        """A core with its stems, handles and inner strokes."""
        paper = self.paper
        body = hull_of([p for i in core for p in paper.strokes[i].points])
        around = body.buffer(0.35 * self.h, quad_segs=2)
        members = [
            i
            for i in cluster
            if i in core
            or around.contains(paper.index.shapes[i])
            or (
                body.distance(paper.index.shapes[i]) < self.h
                and (paper.style(i) not in self.styles or any(self.is_free(i, p) for p in paper.ends(i)))
            )
        ]
        hull = hull_of([p for i in members for p in paper.strokes[i].points])
        outline = tuple((x, y) for x, y in shapely.get_coordinates(hull).tolist())
        centre = body.centroid
        # Put it on the pipe, if that runs through it off centre.
        at = centre.x, centre.y
        through = [i for i in self.pipes_near(hull, 0) if i not in members]
        feet = [
            plane.place(p, plane.project(at, p)[0])[0] for p in (paper.strokes[i].points for i in through)
        ]
        if len(feet) == 1 and hull.distance(shapely.MultiPoint(paper.ends(through[0]))) > MISS * self.h:
            at = feet[0]
        return Symbol("unknown", at, outline, "nothing", tuple(members))

    def concerns_pipe(self, shape: Symbol) -> bool:
        """False for the building's things that a pipe happens to pass, a tap's basin and a meter's box."""
        paper, hull = self.paper, hull_of(shape.outline)
        if plane.extent(shape.outline) < 0.6 * self.h:
            return False  # a junction dot
        for inner in (self.known[k] for k in self.outlines.near(hull, 0)):
            if inner.kind in FIXTURES | {"meter"} and hull.area > 1.5 * hull_of(inner.outline).area:
                return False
        pipes = [i for i in self.pipes_near(hull, MISS) if i not in shape.strokes]
        if any(paper.strokes[i].layer in self.layers for i in shape.strokes):
            return bool(pipes) or bool(self.outlines.near(hull, TOUCH * self.h))
        ends = [
            (i, p) for i in pipes for p in paper.ends(i) if hull.distance(shapely.Point(p)) < MISS * self.h
        ]
        stops = any(
            not self.outlines.near(p, MISS * self.h) and self.pipes_near(p, TOUCH) == [i] for i, p in ends
        )
        return stops or any(
            paper.index.gap(i, (hull.centroid.x, hull.centroid.y)) < 0.15 * self.h for i in pipes
        )


def name_symbols(
    paper: Paper, symbols: Sequence[Symbol], callouts: Sequence[Callout]
) -> tuple[list[Symbol], list[Finding]]:
    """Let a device's name beside a shape say what it is, or what sort. The callout then points there."""
    symbols = list(symbols)
    outlines = Index([hull_of(s.outline) for s in symbols])
    names = [c for c in callouts if c.label.kind in _NAMEABLE and not (c.label.scope or c.label.utility)]
    options = []
    for callout in names:
        where = callout.tip or callout.box
        costs = {}
        for k in outlines.near(where, (1.0 if callout.tip else 3.0) * paper.h):
            if (penalty := _misfit(symbols[k], callout.label.kind)) is not None:
                costs[k] = (
                    outlines.gap(k, where) + 0.1 * math.dist(callout.centre, symbols[k].at)
                ) / paper.h + penalty
        options.append(costs)
    findings = []
    for callout, column in zip(names, assign(options, [5.0] * len(names)), strict=True):
        if column is None:
            continue
        symbol, kind = symbols[column], callout.label.kind
        callout.tip = symbol.at
        if symbol.kind == "unknown" or is_weak(symbol) or kind in symbol.rivals:
            symbols[column] = replace(symbol, kind=kind, known_by="text", name=callout.label.name, rivals=())
        elif _related(symbol.kind, kind):
            vaguer = kind in _GENERAL and symbol.known_by != "builtin"
            symbols[column] = replace(symbol, kind=symbol.kind if vaguer else kind, rivals=())
        elif symbol.known_by == "builtin":  # our shapes are only common practice; the drafter's word is not
            symbols[column] = replace(symbol, kind=kind, known_by="text", name=callout.label.name, rivals=())
        else:
            findings.append(warning("symbol-name-differs", symbol.at, kind=symbol.kind, text=callout.words))
    return symbols, findings


def _related(kind: str, other: str) -> bool:
    return kind == other or any(kind in family and other in family for family in _FAMILIES)


def _misfit(symbol: Symbol, kind: str) -> float | None:
    if symbol.kind == "unknown" or kind in symbol.rivals or _related(symbol.kind, kind):
        return 0.0
    if is_weak(symbol):
        return 1.5
    if kind in FIXTURES or kind == "riser":
        return None  # a note for `attaching`
    return (
        3.5 if symbol.kind in DEVICES or (symbol.kind in ON_PIPE and symbol.known_by == "builtin") else None
    )
