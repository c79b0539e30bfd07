"""Among small strokes, those that no pipe would make: closed figures, crosses, ticks and sharp zigzags."""

import math
from collections.abc import Collection, Sequence

import shapely

from calc.findings import Point
from dxfio.read import plane
from dxfio.read.paper import Index, Paper, Pen, hull_of
from dxfio.read.tolerances import GLYPH_GAP, LARGEST_GLYPH, MISS, MOST_GLYPH_STROKES, SMALL, TOUCH

_LONGEST_ZIGZAG = 2.2  # a stroke of a check valve's N
_LONGEST_STEP = 1.2  # a stroke between two square corners


def find_cores(
    paper: Paper, pens: Collection[Pen], small: Sequence[int], bodies: Index
) -> tuple[list[list[int]], list[int]]:
    """The cores, and the *ticks*: lone short strokes across a pipe. `bodies` are the pieces known already."""
    finder, cores, ticks = _Finder(paper, pens, bodies), [], []
    for cluster in _clusters(paper, small, TOUCH):
        core = [i for i in cluster if paper.pen(i) not in pens] + finder.core(cluster)
        for part in _clusters(paper, sorted(set(core)), GLYPH_GAP):
            parallel = all(plane.skew(paper.heading(i), paper.heading(part[0])) < 5 for i in part)
            if parallel and all(finder.is_tick(i, mid_pipe=True) for i in part):
                ticks += part
            elif (
                plane.extent(p for i in part for p in paper.strokes[i].points) < 1.3 * LARGEST_GLYPH * paper.h
            ):
                cores.append(part)
    twins = {i for tick in ticks for i in finder.row_of(tick)}
    ticks += [core[0] for core in cores if len(core) == 1 and core[0] in twins]
    ticks += sorted(twins.difference(ticks, *cores))
    return [core for core in cores if len(core) > 1 or core[0] not in twins], ticks


def continues_pipe(paper: Paper, stroke: int) -> bool:
    """Whether a short line is in line with a long one of its pen close by, as the pipe between two
    valves is.
    """
    if paper.strokes[stroke].form != "line" or paper.strokes[stroke].role:
        return False
    return any(
        i != stroke
        and paper.pen(i) == paper.pen(stroke)
        and paper.strokes[i].length > SMALL * paper.h
        and all(
            abs(plane.local(p, paper.ends(i)[0], paper.heading(i))[1]) < 0.05 * paper.h
            for p in paper.ends(stroke)
        )
        for i in paper.index.near(paper.index.shapes[stroke], SMALL * paper.h)
    )


def _clusters(paper: Paper, strokes: Sequence[int], heights: float) -> list[list[int]]:
    """Strokes of one layer and colour that touch, or lie inside a circle."""
    groups = plane.Groups()
    figures = [
        paper.index.shapes[i].convex_hull if paper.strokes[i].form == "circle" else paper.index.shapes[i]
        for i in strokes
    ]
    if len(strokes) > 1:
        pairs = shapely.STRtree(figures).query(figures, predicate="dwithin", distance=heights * paper.h)
        for a, b in pairs.T.tolist():
            if a < b and paper.ink(strokes[a]) == paper.ink(strokes[b]):
                groups.join(strokes[a], strokes[b])
    return groups.sets(strokes)


class _Finder:
    def __init__(self, paper: Paper, pens: Collection[Pen], bodies: Index) -> None:
        self.paper, self.h, self.pens, self.bodies = paper, paper.h, pens, bodies

    def core(self, cluster: list[int]) -> list[int]:
        paper = self.paper
        own = [i for i in cluster if paper.pen(i) in self.pens]
        if not own or len(cluster) > MOST_GLYPH_STROKES:
            return [i for i in own if not paper.is_line(i)]
        core = {
            i
            for i in own
            if not paper.is_line(i) or self.is_tick(i) or self._is_crossbar(i) or self._is_bent(i, cluster)
        }
        if len(cluster) > 1:
            shapes = [paper.index.shapes[i] for i in cluster]
            inked = shapely.union_all(shapely.buffer(shapes, 0.04 * self.h, quad_segs=2))
            for hole in (ring for part in shapely.get_parts(inked) for ring in part.interiors):
                if hole.convex_hull.area > (0.1 * self.h) ** 2:
                    rim = hole.buffer(0.1 * self.h, quad_segs=2)
                    core.update(
                        i
                        for i, shape in zip(cluster, shapes, strict=True)
                        if (shape & rim).length > min(0.25 * self.h, 0.9 * shape.length)
                    )
        return sorted(i for i in core if i not in own or not continues_pipe(paper, i))

    def _is_free(self, stroke: int, end: Point) -> bool:
        paper, own = self.paper, set(self.paper.ends(stroke))
        others = [
            i
            for i in paper.sparse_lines_near(end, TOUCH)
            if set(paper.ends(i)) != own and (paper.ink(i) == paper.ink(stroke) or paper.pen(i) in self.pens)
        ]
        return not others and not self.bodies.near(end, TOUCH * self.h)

    def is_tick(self, stroke: int, mid_pipe: bool = False) -> bool:
        """A short line whose middle meets another line, and whose ends meet nothing."""
        paper = self.paper
        if paper.strokes[stroke].form != "line":
            return False
        if paper.pen(stroke) in self.pens and not all(self._is_free(stroke, p) for p in paper.ends(stroke)):
            return False
        heart = hull_of([plane.between(*paper.ends(stroke), t) for t in (0.25, 0.75)])
        met = [
            i
            for i in paper.sparse_lines_near(heart, TOUCH)
            if plane.skew(paper.heading(i), paper.heading(stroke)) > 15
            and (paper.pen(i) in self.pens or paper.ink(i) == paper.ink(stroke))
        ]
        if not mid_pipe:
            return bool(met)
        centre = plane.between(*paper.ends(stroke))
        sides = [plane.local(p, centre, paper.heading(stroke))[1] for i in met for p in paper.ends(i)]
        return bool(sides) and min(max(sides), -min(sides)) > 0.2 * self.h

    def _is_crossbar(self, stroke: int) -> bool:
        """A short line that a long pipe cuts in half, and that leads to no other pipe."""
        paper = self.paper

        def pipes_at(at: Point) -> list[int]:
            near = paper.sparse_lines_near(at, TOUCH)
            return [
                i
                for i in near
                if paper.pen(i) in self.pens and paper.strokes[i].length > _LONGEST_ZIGZAG * self.h
            ]

        if paper.strokes[stroke].length > _LONGEST_ZIGZAG * self.h or any(map(pipes_at, paper.ends(stroke))):
            return False
        return any(
            plane.skew(paper.heading(i), paper.heading(stroke)) > 15
            for i in pipes_at(plane.between(*paper.ends(stroke)))
        )

    def row_of(self, tick: int) -> list[int]:
        """Its like in the same row, which may touch another pipe or a glyph."""
        paper = self.paper
        return [
            i
            for i in paper.sparse_lines_near(paper.index.shapes[tick], 2.0)
            if paper.pen(i) == paper.pen(tick)
            and abs(paper.strokes[i].length - paper.strokes[tick].length) < 0.02 * self.h
            and plane.skew(paper.heading(i), paper.heading(tick)) < 1
        ]

    def _is_bent(self, stroke: int, cluster: list[int]) -> bool:
        """Whether it turns as no pipe does: back on itself, or in a curve that leads nowhere."""
        paper = self.paper
        if paper.strokes[stroke].form != "line":
            return any(len(paper.strokes_near(end, MISS / 2)) == 1 for end in paper.ends(stroke))
        if paper.strokes[stroke].length > _LONGEST_ZIGZAG * self.h:
            return False
        corners = []
        for end, back in (paper.ends(stroke), paper.ends(stroke)[::-1]):
            openings = [
                (
                    plane.turn(plane.heading(end, back), plane.heading(near, far)),
                    paper.strokes[i].length / self.h,
                )
                for i in cluster
                for near, far in (paper.ends(i), paper.ends(i)[::-1])
                if i != stroke and math.dist(near, end) < TOUCH * self.h
            ]
            if any(10 < angle < 80 and size < _LONGEST_ZIGZAG for angle, size in openings):
                return True
            corners.append(any(10 < angle < 135 and size < _LONGEST_STEP for angle, size in openings))
        return all(corners) and paper.strokes[stroke].length < _LONGEST_STEP * self.h
