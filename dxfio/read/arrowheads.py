"""The barbs, ticks and dots that end leaders and dimension lines."""

import math

from calc.findings import Point
from dxfio.read import plane
from dxfio.read.paper import Paper

LONGEST = 1.3  # stroke of an arrowhead, in text heights


def arrowhead(paper: Paper, tip: Point) -> list[int]:
    """The strokes of the one at this tip. One barb may happen to end on a wall, and is known by its twin."""
    short = [
        i
        for i in paper.index.near(tip, 0.35 * paper.h)
        if i not in paper.spent
        and max(math.dist(p, tip) for p in paper.strokes[i].points) < LONGEST * paper.h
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
    if paper.strokes[stroke].length > LONGEST * paper.h:
        return False
    at_ends = [set(paper.sparse_lines_near(end, 0.03)) - {stroke} for end in paper.ends(stroke)]
    if not all(at_ends):
        return True
    for one, other in ((i, k) for i in at_ends[0] for k in at_ends[1] if i != k):
        sides = sorted(paper.strokes[i].length for i in (stroke, one, other))
        closed = any(math.dist(p, q) < 0.03 * paper.h for p in paper.ends(one) for q in paper.ends(other))
        if closed and sides[2] < LONGEST * paper.h and sides[0] < 0.75 * sides[1]:
            return True
    return False
