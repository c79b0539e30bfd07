"""The barbs, ticks and dots that end leaders and dimension lines."""

import math

from calc.findings import Point
from dxfio.read import plane
from dxfio.read.paper import Paper
from dxfio.read.tolerances import ARROWHEAD


def arrowhead(paper: Paper, tip: Point) -> list[int]:
    """The strokes of the one at this tip. One barb may happen to end on a wall, and is known by its twin."""
    short = [
        i
        for i in paper.index.near(tip, 0.35 * paper.h)
        if i not in paper.explained
        and max(math.dist(p, tip) for p in paper.strokes[i].points) < ARROWHEAD * paper.h
    ]
    sure = [
        i
        for i in short
        if paper.strokes[i].role or (is_barb if paper.strokes[i].form == "line" else _is_dot)(paper, i)
    ]
    return [i for i in short if i in sure or any(_are_twins(paper, i, k) for k in sure)]


def _are_twins(paper: Paper, one: int, other: int) -> bool:
    return (
        abs(paper.strokes[one].length - paper.strokes[other].length) < 0.01 * paper.h
        and any(math.dist(p, q) < 0.01 * paper.h for p in paper.ends(one) for q in paper.ends(other))
        and plane.skew(paper.heading(one), paper.heading(other)) < 60
    )


def _is_dot(paper: Paper, stroke: int) -> bool:
    return paper.strokes[stroke].length < math.pi * 0.55 * paper.h


def is_barb(paper: Paper, stroke: int) -> bool:
    """Whether it is a short line with a free end, or a side of a narrow triangle, and so no symbol's edge."""
    if paper.strokes[stroke].length > ARROWHEAD * paper.h:
        return False
    at_ends = [set(paper.sparse_lines_near(end, 0.03)) - {stroke} for end in paper.ends(stroke)]
    if not all(at_ends):
        return True
    for one, other in ((i, k) for i in at_ends[0] for k in at_ends[1] if i != k):
        sides = sorted(paper.strokes[i].length for i in (stroke, one, other))
        closed = any(math.dist(p, q) < 0.03 * paper.h for p in paper.ends(one) for q in paper.ends(other))
        if closed and sides[2] < ARROWHEAD * paper.h and sides[0] < 0.75 * sides[1]:
            return True
    return False


def pointed_head(paper: Paper, stroke: int, tip: Point) -> list[int]:
    """The strokes of an open or filled arrowhead whose point is this end of a line."""
    back = max(paper.ends(stroke), key=lambda p: math.dist(p, tip))
    angle, head, sides = plane.heading(tip, back), [], list[float]()
    for i in paper.strokes_near(tip, 0.05):
        corners = [
            plane.local(p, tip, angle) for p in paper.strokes[i].points if math.dist(p, tip) > 0.06 * paper.h
        ]
        narrow = all(abs(y) < 0.65 * x and x < 1.3 * ARROWHEAD * paper.h for x, y in corners)
        if i != stroke and corners and narrow and paper.ink(i) == paper.ink(stroke):
            head.append(i)
            sides += [y / paper.h for _, y in corners if abs(y) > 0.02 * paper.h]
    if not any(abs(left + right) < 0.03 for left in sides for right in sides):
        return []
    corners = [p for i in head for p in paper.strokes[i].points]
    return [
        i
        for i in paper.strokes_near(tip, 1.3 * ARROWHEAD)
        if i in head
        or (
            paper.ink(i) == paper.ink(stroke)
            and all(min(math.dist(p, q) for q in corners) < 0.03 * paper.h for p in paper.strokes[i].points)
        )
    ]
