"""Lines that belong to text: a frame around a label, an underline, the rules of a table."""

import math
from collections.abc import Sequence

from dxfio.read import plane
from dxfio.read.callouts import Callout
from dxfio.read.paper import TOUCH, Paper


def frame_of(paper: Paper, callout: Callout) -> list[int]:
    """The four sides of a box drawn closely around a callout, if there is one."""
    most = callout.frame.length / 2 + 4 * paper.h
    near = [i for i in paper.sparse_lines_near(callout.box, 2.0) if paper.strokes[i].length < most]
    sides = [i for i in near if all(len(_meeting(paper, end, near)) == 2 for end in paper.ends(i))]
    if len(sides) != 4:
        return []
    left, bottom, right, top = plane.bounds(p for i in sides for p in paper.ends(i))
    return sides if left < callout.centre[0] < right and bottom < callout.centre[1] < top else []


def _meeting(paper: Paper, at: tuple[float, float], among: Sequence[int]) -> list[int]:
    return [i for i in among if paper.end_gap(i, at) < TOUCH * paper.h]


def is_table_rule(paper: Paper, stroke: int) -> bool:
    """Whether a line has an exact twin a row above or below it."""
    ends, angle = paper.ends(stroke), paper.heading(stroke)

    def is_twin(other: int) -> bool:
        (start, row), (end, same_row) = sorted(plane.local(p, ends[0], angle) for p in paper.ends(other))
        misfit = abs(start) + abs(end - math.dist(*ends)) + abs(row - same_row)
        return misfit < TOUCH * paper.h and abs(row) > paper.h

    return any(map(is_twin, paper.sparse_lines_near(plane.between(*ends), 3.5)))
