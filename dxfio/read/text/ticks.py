"""Size ticks: a lone short stroke across a pipe shows which line the size beside it is for."""

from collections.abc import Sequence

from calc.findings import Point
from dxfio.read import plane
from dxfio.read.paper import Paper
from dxfio.read.text.callouts import Callout, meaning
from dxfio.read.tolerances import TOUCH

_LONGEST = 1.8
_REACH = 1.0  # from the text to the middle of its tick
_ROW = 2.5  # a like stroke this close makes both part of a row that strikes the pipe out, or of a symbol


def size_ticks(paper: Paper, callouts: Sequence[Callout]) -> dict[int, tuple[int, Point]]:
    """For each callout that has one, by its index: the tick, and where it crosses the line."""
    links, middles = [], {}
    for k, callout in enumerate(callouts):
        if callout.about_pipe and meaning(callout).size_mm and not (callout.tip or callout.span):
            for i in paper.sparse_lines_near(callout.box, _REACH):
                middles[i] = plane.between(*paper.ends(i))
                aside, away = plane.local(middles[i], callout.centre, callout.angle_deg)
                if abs(aside) < paper.h and abs(away) < 2 * paper.h and _is_lone_tick(paper, i, middles[i]):
                    links.append((abs(aside) + abs(away), k, i))
    return {k: (i, middles[i]) for k, i in plane.paired(links).items()}


def _is_lone_tick(paper: Paper, tick: int, middle: Point) -> bool:
    size, angle = paper.strokes[tick].length, paper.heading(tick)
    if paper.strokes[tick].form != "line" or size > _LONGEST * paper.h:
        return False
    crossed = [i for i in paper.strokes_near(middle, TOUCH) if i != tick]
    if not crossed or any(paper.strokes[i].length < _LONGEST * paper.h for i in crossed):
        return False
    if not any(20 < plane.skew(paper.heading(i), angle) < 80 for i in crossed):
        return False
    return not any(
        i != tick
        and paper.pen(i) == paper.pen(tick)
        and paper.strokes[i].length < _LONGEST * paper.h
        and (
            any(paper.end_gap(i, end) < TOUCH * paper.h for end in paper.ends(tick))
            or (
                plane.skew(paper.heading(i), angle) < 2
                and any(paper.index.gap(k, plane.between(*paper.ends(i))) < TOUCH * paper.h for k in crossed)
            )
        )
        for i in paper.sparse_lines_near(middle, _ROW)
    )
