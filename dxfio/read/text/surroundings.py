"""The lines and shapes around each text, and the pens that are already known to draw pipe."""

import math
from collections import Counter
from collections.abc import Sequence

from calc.findings import Point
from calc.kinds import METERS
from dxfio.read import plane
from dxfio.read.paper import Index, Paper, Pen, hull_of, points_of
from dxfio.read.regions import Background
from dxfio.read.text.arrowheads import pointed_head
from dxfio.read.text.callouts import Callout
from dxfio.read.tolerances import (
    EXACT,
    LARGEST_GLYPH,
    MISS,
    PARALLEL_DEG,
    SHELF_GAP,
    SMALL,
    TOUCH,
)
from dxfio.reading import Symbol

_MOST_LINES = 40  # round a text; with more it lies on hatching, and only the longest are tried


class Surroundings:
    def __init__(
        self, paper: Paper, callouts: Sequence[Callout], shapes: Sequence[Symbol], background: Background
    ) -> None:
        self.background = background
        self._widths: dict[Callout, float] = {}
        self.paper, self.h, self.callouts = paper, paper.h, callouts
        self.shapes = Index(
            [hull_of(s.outline) for s in shapes if plane.extent(s.outline) < LARGEST_GLYPH * paper.h]
        )
        self.in_legend_shapes = {
            i for s in shapes if s.known_by == "legend" and len(s.strokes) > 2 for i in s.strokes
        }
        meters = [s.at for s in shapes if s.kind in METERS]
        self.boxes = Index([c.box for c in callouts])
        angles = Counter(round(c.angle_deg) % 360 for c in callouts if not c.about_pipe)
        self.level_deg = max(angles, key=angles.__getitem__, default=0)  # of the sheet's ordinary text
        self.along: dict[int, list[Callout]] = {}  # the pipe labels that lie along each line
        for callout in (c for c in callouts if c.about_pipe and not (c.span or c.tip)):
            for i in self.lines_at(callout, SHELF_GAP + 0.2):
                if self.overlap(callout, i) > 0.5:
                    self.along.setdefault(i, []).append(callout)
        self.pipe_pens: set[Pen] = {
            paper.pen(i)
            for i, own in self.along.items()
            if any(c.label.size_mm or c.label.length_m for c in own)
            and (
                all(self.is_held(i, end, MISS) for end in paper.ends(i))
                or (
                    plane.skew(own[0].angle_deg, self.level_deg) > PARALLEL_DEG
                    and own[0].label.size_mm
                    and paper.strokes[i].length > self.width(own[0]) / 2
                )
            )
        }
        self.pipe_pens |= {
            paper.pen(i)
            for meter in meters
            for i in paper.sparse_lines_near(meter, 1.5)
            if any(
                k != i and paper.pen(k) == paper.pen(i) and self.continues(i, k, meter)
                for k in paper.sparse_lines_near(meter, 1.5)
            )
            or (paper.index.gap(i, meter) < TOUCH * self.h and paper.end_gap(i, meter) > SMALL * self.h / 2)
        }

    def continues(self, stroke: int, other: int, at: Point) -> bool:
        """Whether two lines lie on one straight line through a point, and lead away from it both ways."""
        paper, angle = self.paper, self.paper.heading(stroke)
        ends = [[plane.local(p, at, angle) for p in paper.ends(i)] for i in (stroke, other)]
        in_line = all(abs(across) < 0.3 * self.h for own in ends for _, across in own)
        return in_line and (ends[0][0][0] + ends[0][1][0]) * (ends[1][0][0] + ends[1][1][0]) < 0

    def lines_at(self, callout: Callout, reach: float) -> list[int]:
        paper = self.paper
        near = [i for i in paper.sparse_lines_near(callout.frame, reach) if paper.strokes[i].form == "line"]
        return sorted(near, key=lambda i: -paper.strokes[i].length)[:_MOST_LINES]

    def width(self, callout: Callout) -> float:
        if callout not in self._widths:
            reach = [plane.local(p, callout.centre, callout.angle_deg)[0] for p in points_of(callout.frame)]
            self._widths[callout] = max(reach) - min(reach)
        return self._widths[callout]

    def overlap(self, callout: Callout, stroke: int) -> float:
        """The share of a text's width, or of a shorter line's length, along which the two run parallel."""
        if plane.skew(self.paper.heading(stroke), callout.angle_deg) > PARALLEL_DEG:
            return 0.0
        low, high = sorted(
            plane.local(p, callout.centre, callout.angle_deg)[0] for p in self.paper.ends(stroke)
        )
        half = self.width(callout) / 2
        return (min(high, half) - max(low, -half)) / (2 * half)

    def is_held(self, stroke: int, end: Point, reach: float = TOUCH) -> bool:
        """Whether a line of the same ink or a small shape is at this end."""
        paper = self.paper
        return any(
            i != stroke and (paper.ink(i) == paper.ink(stroke) or paper.strokes[i].form == "circle")
            for i in paper.strokes_near(end, reach)
        ) or bool(self.shapes.near(end, reach * self.h))

    def onward(self, stroke: int, end: Point) -> list[tuple[int, Point]]:
        """The lines of the same pen that start exactly at this end, each with its far end."""
        paper = self.paper
        head = pointed_head(paper, stroke, end)
        return [
            (i, max(paper.ends(i), key=lambda p: math.dist(p, end)))
            for i in paper.sparse_lines_near(end, 3 * EXACT)
            if i != stroke
            and i not in head
            and paper.strokes[i].form == "line"
            and paper.pen(i) == paper.pen(stroke)
            and paper.end_gap(i, end) < 3 * EXACT * self.h
            and set(paper.ends(i)) != set(paper.ends(stroke))
        ]
