"""Sleeves: two equal lines, one on either side of a pipe that runs on beyond them.

      ────────
━━━━━━━━━━━━━━━━━━━━
      ────────
"""

import math
from collections.abc import Collection, Sequence

from calc.findings import Point
from dxfio.read import plane
from dxfio.read.paper import Index, Paper, Pen
from dxfio.read.text.callouts import Callout
from dxfio.read.tolerances import TOUCH

_MOST_NEIGHBOURS = 40  # with more lines centred on one place, it is a tangle and no sleeve


def find_sleeves(paper: Paper, pens: Collection[Pen], callouts: Sequence[Callout]) -> set[int]:
    """Their strokes. One with closed ends could be a symbol, so it must be named or dashed."""
    h = paper.h
    names = Index([c.place for c in callouts if c.label.utility == "sleeve"])
    sides = [
        i for i in paper.lines_in(pens) if paper.strokes[i].form == "line" and paper.strokes[i].length > 2 * h
    ]
    middles = [plane.between(*paper.ends(i)) for i in sides]
    found = set()
    for k, near in enumerate(Index.of_points(middles).near_each(middles, 3 * h)):
        for j in near if len(near) <= _MOST_NEIGHBOURS else ():
            if j > k and (mouths := _mouths(paper, sides[k], sides[j])) and _is_threaded(paper, mouths):
                pair = {sides[k], sides[j]}
                caps = {
                    i for s in pair for end in paper.ends(s) for i in paper.sparse_lines_near(end, TOUCH)
                } - pair
                closed = all(paper.strokes[i].length < 3.2 * h for i in caps)
                said = paper.strokes[sides[k]].dashed or names.near(plane.between(*mouths), 6 * h)
                if not caps or (closed and said):
                    found |= pair | caps
    return found


def _mouths(paper: Paper, one: int, other: int) -> tuple[Point, Point] | None:
    """The middles of the two ends, if the lines are the long sides of a rectangle or a parallelogram."""
    (a, b), (c, d) = paper.ends(one), paper.ends(other)
    if plane.turn(plane.heading(a, b), plane.heading(c, d)) > 90:
        c, d = d, c
    apart = abs(plane.local(c, a, plane.heading(a, b))[1])
    equal = math.dist((b[0] - a[0], b[1] - a[1]), (d[0] - c[0], d[1] - c[1])) < 0.3 * paper.h
    if equal and 0.3 * paper.h < apart < math.dist(a, b) / 2:
        return plane.between(a, c), plane.between(b, d)
    return None


def _is_threaded(paper: Paper, mouths: tuple[Point, Point]) -> bool:
    past = 0.5 * paper.h / math.dist(*mouths)
    return all(paper.sparse_lines_near(plane.between(*mouths, t), 0.15) for t in (-past, 0.3, 0.7, 1 + past))
