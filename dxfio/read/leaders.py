"""Leaders that are drawn as loose lines."""

import math
from collections.abc import Iterator, Sequence

from calc.findings import Point
from calc.kinds import DEVICES, FIXTURES
from dxfio.read import plane
from dxfio.read.arrowheads import arrowhead, is_barb
from dxfio.read.callouts import Callout
from dxfio.read.paper import MISS, SMALL, TOUCH, Index, Paper, hull_of
from dxfio.reading import Symbol


def loose_leaders(
    paper: Paper,
    callout: Callout,
    callouts: Sequence[Callout],
    boxes: Index,
    symbols: Sequence[Symbol],
    outlines: Index,
) -> Iterator[tuple[float, Callout, list[int], Point]]:
    """Up to three strokes from a free end at the text to a tip on a line or a symbol, with how ill they fit.

      HIVP φ20
      ────────╮
               ╲
    ━━━━━━━━━━━━━━━━
    """
    h = paper.h
    tails = [
        (callout.frame.distance(hull_of([end])), i, end)
        for i in paper.sparse_lines_near(callout.box, 1.0)
        for end in paper.ends(i)
    ]
    for gap, first, tail in sorted(tails):
        shelf = (
            plane.skew(paper.heading(first), callout.angle_deg) < 4
            and paper.index.gap(first, callout.frame) < 0.7 * h
        )
        if (
            gap > (6 if shelf else 1.3) * h
            or outlines.near(tail, MISS * h)
            or any(paper.strokes[i].form == "circle" for i in paper.index.near(tail, 0.4 * h))
        ):
            continue
        beside = _touching(paper, first, tail, MISS * 0.9)
        if _joined(paper, first, tail, beside, MISS):
            continue
        chain, tip = _chain(paper, first, tail, outlines)
        shelved = shelf and len(chain) > 1
        rivals = [callouts[i] for i in boxes.near(tail, gap) if callouts[i] is not callout]
        if not shelved and any(
            c.label.kind or c.label.family or c.label.one_room or c.label.size_mm for c in rivals
        ):
            continue
        pointed = [symbols[i] for i in outlines.near(tip, MISS * h)]
        knees = [p for i in chain[1:] for p in paper.ends(i) if p != tip]
        grazed = any(set(paper.sparse_lines_near(p, 0.01)) - set(chain) for p in knees)
        broken = _is_broken_off(paper, first, tail) and not (shelved and _is_apart(paper, chain, tip))
        doubtful = beside or grazed or gap > 1.3 * h or broken
        if doubtful and not arrowhead(paper, tip):
            continue  # without an arrow, it must touch nothing on the way, and start at the text
        if _is_leader(paper, callout, chain, tip, pointed, [callouts[i] for i in boxes.near(tail, 3 * h)]):
            above = plane.local(callout.centre, tail, callout.angle_deg)[1] > 0
            yield min(gap / h, 0.9) - shelved * (1 + above), callout, chain, tip


def _is_broken_off(paper: Paper, stroke: int, end: Point) -> bool:
    """Whether a line of the same style carries straight on, after a gap."""
    return any(
        i != stroke
        and paper.style(i) == paper.style(stroke)
        and all(abs(plane.local(p, end, paper.heading(stroke))[1]) < 0.3 * paper.h for p in paper.ends(i))
        for i in paper.sparse_lines_near(end, 4.0)
    )


def _is_apart(paper: Paper, chain: list[int], tip: Point) -> bool:
    """Whether it points at lines, all of them in styles other than its own."""
    touched = _touching(paper, chain[-1], tip, MISS)
    return bool(touched) and all(paper.style(i) != paper.style(chain[0]) for i in touched)


def _touching(paper: Paper, stroke: int, end: Point, heights: float) -> list[int]:
    """The other lines at this end of a stroke, its own double and barbs aside."""
    own = paper.ends(stroke)
    return [
        i
        for i in paper.sparse_lines_near(end, heights)
        if paper.ends(i) not in (own, own[::-1]) and not is_barb(paper, i)
    ]


def _joined(paper: Paper, stroke: int, end: Point, touching: list[int], heights: float) -> list[int]:
    """Those of the touching lines, in its own style, that end here too."""
    return [
        i
        for i in touching
        if paper.style(i) == paper.style(stroke) and paper.end_gap(i, end) < heights * paper.h
    ]


def _chain(paper: Paper, first: int, tail: Point, outlines: Index) -> tuple[list[int], Point]:
    chain, tip = [first], max(paper.ends(first), key=lambda p: math.dist(p, tail))
    while len(chain) < 3 and not outlines.near(tip, TOUCH * paper.h):
        touching = _joined(paper, chain[-1], tip, _touching(paper, chain[-1], tip, TOUCH), TOUCH)
        if len(touching) != 1 or arrowhead(paper, tip):
            break
        _, far = sorted(paper.ends(touching[0]), key=lambda p: math.dist(p, tip))
        chain.append(touching[0])
        tip = far
    return chain, tip


def _is_leader(
    paper: Paper,
    callout: Callout,
    chain: list[int],
    tip: Point,
    pointed: list[Symbol],
    at_tail: list[Callout],
) -> bool:
    """Tell a leader from a pipe that ends freely beside its label, a fixture's name or a dwelling mark."""
    label = callout.label
    touched = _touching(paper, chain[-1], tip, MISS)
    size = sum(paper.strokes[i].length for i in chain) / paper.h
    shortest = 2.0 if label.status == "removed" else 1.0  # the strokes that strike a pipe out are shorter
    if not (touched or pointed) or not shortest < size < 40:
        return False
    last = chain[-1]
    if any(
        paper.style(i) == paper.style(last) and plane.skew(paper.heading(i), paper.heading(last)) < 6
        for i in touched
    ):
        return False  # it is the last stroke of a longer line
    along = plane.skew(paper.heading(chain[0]), callout.angle_deg) < 4
    bent = any(plane.skew(paper.heading(i), callout.angle_deg) > 8 for i in chain)
    apart = _is_apart(paper, chain, tip)
    barbed = not set(arrowhead(paper, tip)) <= set(chain)
    if (label.utility or label.status) and not (bent or barbed):
        return False  # it is the line that the word is about
    if callout.about_pipe or label.utility:
        ends_pipe = any(c.label.family or c.label.one_room or c.label.kind in FIXTURES for c in at_tail)
        if not bent and callout.box.distance(paper.index.shapes[chain[0]]) < 0.6 * paper.h:
            lettering = paper.strokes[last].layer == paper.sheet.texts[callout.texts[0]].layer
            return apart and (not along or lettering)
        return apart or barbed or not (ends_pipe or (pointed and label.length_m))
    at_end = bool(pointed) or any(math.dist(p, tip) < 1.5 * paper.h for i in touched for p in paper.ends(i))
    if label.family or label.one_room:
        at_pipe = not pointed and any(paper.strokes[i].length > SMALL * paper.h for i in touched)
        return at_end and (barbed or (apart and (len(chain) > 1 or at_pipe)))
    if label.kind in FIXTURES - DEVICES:
        return at_end and (apart or barbed or any(s.kind not in DEVICES for s in pointed))
    return apart or barbed or bool(pointed) or bent
