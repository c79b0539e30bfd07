"""Strokes as the lines that they look like on paper: hops made straight, and doubled lines single."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from calc.findings import Point
from dxfio.read import plane
from dxfio.read.paper import Index, Paper
from dxfio.read.tolerances import BLUR, MISS, WIDEST_HOP


@dataclass(slots=True)
class Line:
    points: list[Point]
    strokes: list[int]  # its own, then those that it hides
    dashed: bool
    hop: bool = False


def tidy(paper: Paper, strokes: Sequence[int]) -> list[Line]:
    drawn = [i for i in strokes if paper.strokes[i].length > 0.02 * paper.h]
    lines = [_line(paper, i) for i in drawn]
    index = Index.of_paths([line.points for line in lines])
    levels = [set(paper.strokes[i].z or (0.0,)) for i in drawn]
    looks = [(paper.ink(i), level) for i, level in zip(drawn, levels, strict=True)]
    flat = {k for k, i in enumerate(drawn) if len(paper.strokes[i].points) == 2 and len(levels[k]) == 1}
    near = index.near_each([p for line in lines for p in (line.points[0], line.points[-1])], BLUR * paper.h)
    kept: set[int] = set()
    hidden: set[int] = set()
    for k in sorted(flat, key=lambda k: (-round(plane.length(lines[k].points) / paper.h, 3), k)):
        under = sorted(kept.intersection(near[2 * k] + near[2 * k + 1]))
        for longer in (lines[j] for j in under if looks[j] == looks[k]):
            if longer.dashed == lines[k].dashed and _trim(lines[k], longer, paper.h):
                longer.strokes += lines[k].strokes
                hidden.add(k)
                break
        else:
            kept.add(k)
    return [line for k, line in enumerate(lines) if k not in hidden]


def _trim(line: Line, longer: Line, h: float) -> bool:
    """Cut off the part of a line that lies along a longer one. True if nothing is left."""
    a, b = longer.points
    size, angle = math.dist(a, b), plane.heading(a, b)
    (s, u, first), (t, v, last) = sorted((*plane.local(p, a, angle), p) for p in line.points)
    low, high = max(s, 0.0), min(t, size)
    if high - low < MISS * h or any(abs(u + (v - u) * (x - s) / (t - s)) > BLUR * h for x in (low, high)):
        return False
    if s < -BLUR * h:
        line.points = [first, a]
    elif t > size + BLUR * h:
        line.points = [b, last]
    return s >= -BLUR * h and t <= size + BLUR * h


def _line(paper: Paper, stroke: int) -> Line:
    """A little arch in a straight line, where it crosses another, counts as straight."""
    points, dashed = paper.strokes[stroke].points, paper.strokes[stroke].dashed
    chord = math.dist(points[0], points[-1])
    if len(points) > 2 and chord < WIDEST_HOP * paper.h and paper.strokes[stroke].length > 1.2 * chord:
        angle = paper.heading(stroke)
        if all(
            any(i != stroke and plane.skew(paper.heading(i), angle) < 10 for i in paper.lines_near(end, MISS))
            for end in paper.ends(stroke)
        ):
            return Line([points[0], points[-1]], [stroke], dashed, hop=True)
    return Line(list(points), [stroke], dashed)
