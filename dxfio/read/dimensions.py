"""Dimensions that are drawn as loose lines."""

import math
from collections.abc import Sequence

from calc.findings import Point
from dxfio.read import plane
from dxfio.read.arrowheads import arrowhead
from dxfio.read.callouts import Callout, stated
from dxfio.read.paper import TOUCH, Index, Paper, hull_of


def loose_dimension(
    paper: Paper, callout: Callout, callouts: Sequence[Callout], boxes: Index, outlines: Index
) -> None:
    """A figure on a line between two extension lines, which come from a parallel line without a figure.

    ┌─── 3.5 ───┐
    ━━━━━━━━━━━━━
    """
    if not stated(callout.label) & {"length_m", "number"}:
        return
    h = paper.h
    for line in paper.sparse_lines_near(callout.box, 1.0):
        a, b = paper.ends(line)
        along = plane.local(callout.centre, plane.between(a, b), paper.heading(line))[0]
        if plane.skew(paper.heading(line), callout.angle_deg) > 4 or abs(along) > 0.25 * math.dist(a, b):
            continue
        for (first, p), (second, q) in (
            (one, other) for one in _extensions(paper, line, a) for other in _extensions(paper, line, b)
        ):
            if math.dist((p[0] - a[0], p[1] - a[1]), (q[0] - b[0], q[1] - b[1])) > 0.4 * h:
                continue
            span = _measured(paper, (a, b), (p, q), outlines)
            if span is None or any(
                other is not callout
                and other.label.length_m
                and plane.skew(other.angle_deg, callout.angle_deg) < 4
                for other in (callouts[i] for i in boxes.near(plane.between(*span), 0.8 * h))
            ):
                continue
            callout.span = span
            paper.spent.update({line, first, second, *arrowhead(paper, a), *arrowhead(paper, b)})
            return


def _extensions(paper: Paper, line: int, end: Point) -> list[tuple[int, Point]]:
    """The strokes that stop at, or just past, this end of a dimension line; each with its far end."""
    found = []
    for i in paper.index.near(end, TOUCH * paper.h):
        # Spent strokes count too: neighbouring dimensions share an extension line.
        if paper.strokes[i].form == "line" and paper.style(i) == paper.style(line):
            near, far = sorted(paper.ends(i), key=lambda p: math.dist(p, end))
            if plane.skew(paper.heading(i), paper.heading(line)) > 20 and math.dist(
                near, end
            ) < paper.h < math.dist(far, end):
                found.append((i, far))
    return found


def _measured(
    paper: Paper, line: tuple[Point, Point], feet: tuple[Point, Point], outlines: Index
) -> tuple[Point, Point] | None:
    """The stretch of line that the extension lines stand on, or stop just short of."""
    angle = plane.heading(*line)
    centre = plane.between(*feet)
    reach = plane.local(centre, line[0], angle)[1]
    near = paper.sparse_lines_near(hull_of(feet), 1.2)
    offsets = [
        plane.local(paper.ends(i)[0], line[0], angle)[1] / reach
        for i in near
        if plane.skew(paper.heading(i), angle) < 4
    ]
    for stretch in sorted(t for t in offsets if t > 0.9):
        span = plane.between(line[0], feet[0], stretch), plane.between(line[1], feet[1], stretch)
        samples = [plane.between(*span, t) for t in (0.1, 0.3, 0.5, 0.7, 0.9)]
        if all(paper.lines_near(p, 0.4) or outlines.near(p, 0.4 * paper.h) for p in samples):
            return span
    return None
