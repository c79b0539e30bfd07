"""Dimensions that are drawn as loose lines, as an exploded DIMENSION and Jw_cad's export are."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations, product

from calc.findings import Point
from dxfio.read import plane
from dxfio.read.paper import Index, Paper, hull_of
from dxfio.read.text.arrowheads import arrowhead, pointed_head
from dxfio.read.text.callouts import Callout
from dxfio.read.tolerances import ARROWHEAD, LONGEST_EXTENSION, PARALLEL_DEG, TOUCH
from symbols.label import stated

Span = tuple[Point, Point]


def loose_dimension(
    paper: Paper, callout: Callout, callouts: Sequence[Callout], boxes: Index, outlines: Index
) -> tuple[Span, set[int]] | None:
    """What a figure measures, and the strokes that show it.

    Its line has an arrowhead at each end, or extension lines that come from a parallel line without a figure.

    ┌─── 3.5 ───┐
    ━━━━━━━━━━━━━
    """
    if not stated(callout.label) & {"length_m", "number"}:
        return None
    for lines, ends in _dimension_lines(paper, callout):
        sides = [_extensions(paper, lines[0], *pair) for pair in (ends, ends[::-1])]
        for (first, a, p), (second, b, q) in product(*sides):
            marks = [arrowhead(paper, tip) for tip in (a, b)]
            if not all(marks) and (
                callout.label.size_mm or _goes_on(paper, first, p) or _goes_on(paper, second, q)
            ):
                continue
            if math.dist((p[0] - a[0], p[1] - a[1]), (q[0] - b[0], q[1] - b[1])) > 0.4 * paper.h:
                continue
            span = _measured(paper, (a, b), (p, q), outlines)
            if span and not any(
                _is_rival(callouts[i], callout) for i in boxes.near(plane.between(*span), 0.8 * paper.h)
            ):
                return span, {*lines, first, second, *marks[0], *marks[1]}
        heads = [pointed_head(paper, lines[k], ends[k]) for k in (0, -1)]
        if all(heads):
            return ends, {
                *lines,
                *heads[0],
                *heads[1],
                *(i for side in sides for i, tip, _ in side if _overshoots(paper, i, tip)),
            }
    return None


def _goes_on(paper: Paper, extension: int, foot: Point) -> bool:
    """Whether a line of the same pen ends at the foot, as it does at the bend of a pipe."""
    near = paper.sparse_lines_near(foot, TOUCH)
    return any(
        paper.pen(i) == paper.pen(extension)
        and plane.skew(paper.heading(i), paper.heading(extension)) > PARALLEL_DEG
        for i in near
    )


def _overshoots(paper: Paper, extension: int, tip: Point) -> bool:
    """An extension line ends in the open just past the arrow. A pipe that is measured to goes on."""
    near = min(paper.ends(extension), key=lambda p: math.dist(p, tip))
    return math.dist(near, tip) > TOUCH * paper.h and paper.strokes_near(near, TOUCH) == [extension]


def _is_rival(other: Callout, callout: Callout) -> bool:
    parallel = plane.skew(other.angle_deg, callout.angle_deg) < 4
    return other is not callout and bool(other.label.length_m) and parallel


def _dimension_lines(paper: Paper, callout: Callout) -> Iterator[tuple[tuple[int, ...], Span]]:
    """The lines that have the figure at their middle: whole, or parted to make room for it."""
    near = [
        i
        for i in paper.sparse_lines_near(callout.box, 1.5)
        if plane.skew(paper.heading(i), callout.angle_deg) <= PARALLEL_DEG
        and paper.strokes[i].length > paper.h
    ]
    gaps = {i: paper.index.gap(i, callout.box) for i in near}
    whole = [(i,) for i in near if gaps[i] <= min(paper.h, min(gaps.values()) + 0.2 * paper.h)]
    level = [
        i
        for i in near
        if abs(plane.local(callout.centre, paper.ends(i)[0], paper.heading(i))[1]) < paper.h / 3
    ]
    level.sort(key=lambda i: plane.local(paper.ends(i)[0], callout.centre, callout.angle_deg)[0])
    for lines in (*whole, *combinations(level[:8], 2)):
        ends = sorted(
            (plane.local(p, callout.centre, callout.angle_deg)[0], p) for i in lines for p in paper.ends(i)
        )
        (start, a), (end, b) = ends[0], ends[-1]
        if abs(start + end) <= 0.5 * (end - start):
            yield lines, (a, b)


def _extensions(paper: Paper, line: int, end: Point, back: Point) -> list[tuple[int, Point, Point]]:
    """The strokes that stop at, or just past, this end of a dimension line or the tip of its arrow.

    Each comes with the place where it meets that line, and its own far end.
    """
    h, angle = paper.h, plane.heading(back, end)
    arrowed = any(paper.strokes[i].role == "fill" for i in paper.index.near(end, TOUCH * h))
    ahead = hull_of([end, plane.world((ARROWHEAD * h * arrowed, 0.0), end, angle)])
    found = []
    # Neighbouring dimensions share an extension line.
    for i in paper.index.near(ahead, TOUCH * h):
        if paper.strokes[i].form == "line" and paper.pen(i) == paper.pen(line):
            near, far = sorted(paper.ends(i), key=lambda p: math.dist(p, end))
            tip = plane.meeting([(end, angle), (near, paper.heading(i))])
            if tip and math.dist(near, tip) < h < math.dist(far, tip) < LONGEST_EXTENSION * h:
                found.append((i, tip, far))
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
