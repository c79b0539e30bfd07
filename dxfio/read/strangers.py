"""Shapes on the pipes that no known symbol matched."""

import math
from collections.abc import Collection, Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from calc.findings import Point
from calc.kinds import FIXTURES
from dxfio.read import plane
from dxfio.read.paper import MISS, SMALL, TOUCH, Index, Paper, hull_of, points_of
from dxfio.read.styles import ON_PIPE, Style, is_weak
from dxfio.reading import Symbol


def find_strangers(
    paper: Paper, symbols: Sequence[Symbol], styles: Collection[Style]
) -> tuple[list[Symbol], list[int]]:
    """The symbols with the unknown shapes added, and the *ticks*: lone short strokes across a pipe."""
    known = _less_surrounds([s for s in symbols if s.kind != "unknown"])
    scene = _Scene(paper, known, styles)
    shapes, ticks = scene.shapes()
    paper.spent.update(ticks)
    strangers = [s for s in [*symbols, *shapes] if s.kind == "unknown" and scene.concerns_pipe(s)]
    paper.spent.update(i for s in shapes for i in s.strokes)
    return _merge_fragments(known + strangers, paper.h), ticks


def _less_surrounds(symbols: list[Symbol]) -> list[Symbol]:
    """A circle well clear around a symbol is a box or a basin. A riser mark under a tap is part of it."""
    others = [s for s in symbols if s.kind in ON_PIPE - {"riser"}]
    outlines = Index([hull_of(s.outline) for s in others])

    def is_spare(mark: Symbol) -> bool:
        ring = hull_of(mark.outline)
        return any(
            (others[k].kind in FIXTURES and ring.intersects(hull_of([others[k].at])))
            or (is_weak(mark) and ring.area > 2 * inner.area and ring.contains(inner.centroid))
            for k in outlines.near(ring, 0)
            for inner in [outlines.shapes[k]]
        )

    return [s for s in symbols if not (s.kind == "riser" and is_spare(s))]


def _merge_fragments(symbols: list[Symbol], h: float) -> list[Symbol]:
    """A built-in shape that has more ink on it, or a bare circle, is only a piece of an unknown symbol."""
    pieces = [k for k, s in enumerate(symbols) if s.known_by in ("builtin", "nothing") and s.insert is None]
    outlines, groups = Index([hull_of(symbols[k].outline) for k in pieces]), plane.Groups()
    for k, shape in zip(pieces, outlines.shapes, strict=True):
        if symbols[k].kind == "unknown" or is_weak(symbols[k]):
            for other in (pieces[j] for j in outlines.near(shape, (0.2 if is_weak(symbols[k]) else 0.5) * h)):
                if symbols[other].kind not in ("header", "tank"):
                    groups.join(k, other)
    merged = []
    for group in groups.sets(range(len(symbols))):
        parts = [symbols[k] for k in group]
        hull = hull_of([p for s in parts for p in s.outline])
        outline = points_of(hull)
        if len(parts) == 1 or plane.extent(outline) > 1.3 * SMALL * h:
            merged += parts
        else:
            areas = [hull_of(s.outline).area for s in parts]
            at = plane.mean([s.at for s, area in zip(parts, areas, strict=True) if area > 0.7 * max(areas)])
            merged.append(
                Symbol("unknown", at, outline, "nothing", tuple(i for s in parts for i in s.strokes))
            )
    return merged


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
            and 0.01 * self.h < plane.extent(s.points) < SMALL * self.h * (1 if s.form == "line" else 2)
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
        ticks += sorted({i for tick in ticks for i in self._next_ticks(tick)}.difference(ticks))
        return [s for s in shapes if plane.extent(s.outline) < 3 * SMALL * self.h], ticks

    def _next_ticks(self, tick: int) -> list[int]:
        """Its like in the same row, which may touch another pipe or a symbol."""
        paper = self.paper
        return [
            i
            for i in paper.sparse_lines_near(paper.index.shapes[tick], 2.0)
            if paper.style(i) == paper.style(tick)
            and abs(paper.strokes[i].length - paper.strokes[tick].length) < 0.02 * self.h
            and plane.skew(paper.heading(i), paper.heading(tick)) < 1
        ]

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
                    core.update(i for i in cluster if self._lies_on(i, rim))
        return sorted(core)

    def _lies_on(self, stroke: int, rim: BaseGeometry) -> bool:
        shape = self.paper.index.shapes[stroke]
        return bool((shape & rim).length > min(0.25 * self.h, 0.9 * shape.length))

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
                and (paper.style(i) not in self.styles or self._is_stem(i, body))
            )
        ]
        hull = hull_of([p for i in members for p in paper.strokes[i].points])
        outline = points_of(hull)
        centre = body.centroid
        # Put it on the pipe, if that runs through it off centre.
        at = centre.x, centre.y
        through = [i for i in self.pipes_near(hull, 0) if i not in members]
        feet = [plane.foot(at, p)[0] for p in (paper.strokes[i].points for i in through)]
        if len(feet) == 1 and hull.distance(shapely.MultiPoint(paper.ends(through[0]))) > MISS * self.h:
            at = feet[0]
        return Symbol("unknown", at, outline, "nothing", tuple(members))

    def _is_stem(self, stroke: int, body: BaseGeometry) -> bool:
        """A pipe drawn in pieces has free ends too, but another piece is close by."""
        paper = self.paper
        if paper.strokes[stroke].length < 1.2 * self.h:
            return any(self.is_free(stroke, p) for p in paper.ends(stroke))
        far = max(paper.ends(stroke), key=lambda p: body.distance(shapely.Point(p)))
        return self.is_free(stroke, far) and self.pipes_near(far, MISS) == [stroke]

    def _ends_alone(self, stroke: int, end: Point) -> bool:
        """Whether no pipe meets this end, but for one drawn over the same line."""
        line = self.paper.index.shapes[stroke]
        return all(
            line.distance(hull_of([plane.between(*self.paper.ends(i))])) < 0.3 * self.h
            for i in self.pipes_near(end, TOUCH)
        )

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
        stops = any(not self.outlines.near(p, MISS * self.h) and self._ends_alone(i, p) for i, p in ends)
        heart = 0.2 * self.h + 0.1 * plane.extent(shape.outline)
        return stops or any(paper.index.gap(i, (hull.centroid.x, hull.centroid.y)) < heart for i in pipes)
