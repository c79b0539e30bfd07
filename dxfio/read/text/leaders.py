"""Leaders that are drawn as plain lines, in any pen.

      HIVP φ20
      ────────╮      The *shelf* is the line under the text, and its *tail* is free.
               ╲     The *leg* leads to the *tip*.
    ━━━━━━━━━━━━━━━━

A pipe with a label and a free end looks much the same, so more is asked of a leader in a pen that draws pipe.
"""

from collections import Counter
from collections.abc import Iterator, Sequence

from calc.findings import Point
from dxfio.read import plane
from dxfio.read.paper import Index, Paper, Pen, hull_of, points_of
from dxfio.read.regions import Background
from dxfio.read.text.arrowheads import pointed_head
from dxfio.read.text.callouts import Callout, is_sure
from dxfio.read.text.leader_evidence import LeaderJudge, LooseLeader
from dxfio.read.tolerances import (
    EXACT,
    IN_LINE_DEG,
    MISS,
    SHELF_GAP,
    TOUCH,
)
from dxfio.reading import Symbol

_TAIL_REACH = 1.4  # from a text to the tail of a leader with no shelf
_WIDTH_ERROR = 0.45  # the drafter's font may make a text this much wider than we take it to be
_LONGEST_OVERHANG = 12.0  # of a shelf past its text
_USUAL = 4  # leaders in one pen


def loose_leaders(
    paper: Paper, callouts: Sequence[Callout], shapes: Sequence[Symbol], background: Background
) -> list[LooseLeader]:
    """Each stroke is in one leader. A shelf with two legs is two leaders."""
    finder = _Finder(paper, callouts, shapes, background)
    free = [c for c in callouts if not (c.tip or c.span)]
    claims = [claim for c in free for claim in finder.claims(c)]
    if more := finder.pointed_pens(claims) - finder.pipe_pens:
        finder.pipe_pens |= more
        claims = [claim for c in free for claim in finder.claims(c)]
    tips = Index.of_points(
        [x.tip for x in claims if x.callout.about_pipe and x.is_plain]
        + [c.tip for c in callouts if c.tip and c.about_pipe]
    )
    claims = [x for x in claims if not _is_pointed_at(paper, x, tips)]
    usual = Counter(paper.pen(x.strokes[0]) for x in claims if x.is_plain and x.callout.is_understood)
    if max(usual.values(), default=0) >= _USUAL:  # the sheet has a pen for its leaders
        claims = [x for x in claims if x.is_plain or paper.pen(x.strokes[0]) in usual or x.is_lettering]
        chance = {
            pen for pen in paper.by_pen if pen[0] in background.layers and usual[pen] < usual.total() / 4
        }
        claims = [x for x in claims if paper.pen(x.strokes[0]) not in chance]
    owner: dict[int, Callout] = {}
    first: dict[Callout, int] = {}
    found = []
    for claim in sorted(claims, key=lambda claim: (claim.cost, claim.tip)):
        shelf, *legs = claim.strokes
        again = claim.callout in first
        if again and not (legs and first[claim.callout] == shelf):
            continue
        if owner.get(shelf, claim.callout) is claim.callout and owner.keys().isdisjoint(legs):
            owner.update(dict.fromkeys(claim.strokes, claim.callout))
            first[claim.callout] = shelf
            found.append(claim)
    return found


def _is_pointed_at(paper: Paper, claim: LooseLeader, tips: Index) -> bool:
    """A line that a pipe's label points at is the pipe."""
    return any(
        paper.end_gap(i, points_of(tips.shapes[k])[0]) > MISS * paper.h
        for i in claim.strokes
        for k in tips.near(paper.index.shapes[i], EXACT * paper.h)
    )


class _Finder(LeaderJudge):
    def pointed_pens(self, claims: Sequence[LooseLeader]) -> set[Pen]:
        """A pen draws pipe if a size on a leader points at it alone."""
        tips = [
            (x.tip, x.strokes + x.heads) for x in claims if x.callout.about_pipe and x.callout.label.size_mm
        ]
        tips += [(c.tip, ()) for c in self.callouts if c.tip and c.about_pipe and c.label.size_mm]
        pens = [
            {self.paper.pen(i) for i in self.paper.lines_near(tip, TOUCH) if i not in own}
            for tip, own in tips
        ]
        return {pen for own in pens if len(own) == 1 for pen in own}

    def claims(self, callout: Callout) -> Iterator[LooseLeader]:
        paper = self.paper
        if callout.label.view or callout.label.field or callout.frame.geom_type != "Polygon":
            return
        own_layer = paper.sheet.texts[callout.texts[0]].layer
        overrun = _WIDTH_ERROR * self.width(callout) / self.h if is_sure(callout) else 0.0
        for first in self.lines_at(callout, _TAIL_REACH + overrun):
            if paper.strokes[first].layer in self.background.lettered - {own_layer}:
                continue
            shelf = (
                self.overlap(callout, first) > 0.5
                and paper.index.gap(first, callout.frame) < SHELF_GAP * self.h
            )
            if paper.strokes[first].dashed or (
                shelf and paper.strokes[first].length > self.width(callout) + _LONGEST_OVERHANG * self.h
            ):
                continue
            for tail, knee in (paper.ends(first), paper.ends(first)[::-1]):
                gap = callout.frame.distance(hull_of([tail])) / self.h
                leaves = callout.frame.distance(hull_of([knee])) / self.h > gap
                along, across = plane.local(tail, callout.centre, callout.angle_deg)
                past_end = along > 0 and abs(across) < self.h and gap < _TAIL_REACH + overrun
                if shelf or ((gap < _TAIL_REACH or past_end) and leaves):
                    for strokes, tip in (*self._chains(first, knee, shelf), *self._from_middle(first, shelf)):
                        if found := self.judge(callout, strokes, tail, tip, shelf, gap):
                            yield found

    def _chains(self, first: int, knee: Point, shelf: bool) -> Iterator[tuple[tuple[int, ...], Point]]:
        paper = self.paper
        legs = [] if pointed_head(paper, first, knee) else self.onward(first, knee)
        arrived = (
            not shelf
            and len(paper.strokes_near(knee, TOUCH)) > 2
            and paper.strokes[first].length > 2 * self.h
        )
        if not legs or arrived or (len(legs) > 1 and paper.pen(first) in self.pipe_pens):
            yield (first,), knee
            return
        for leg, tip in legs[:4]:
            onward = self.onward(leg, tip)
            if (
                len(onward) == 1
                and len(paper.strokes_near(tip, MISS)) == 2
                and onward[0][0] not in self.along
            ):
                yield (first, leg, onward[0][0]), onward[0][1]
            else:
                yield (first, leg), tip

    def _from_middle(self, shelf: int, is_shelf: bool) -> Iterator[tuple[tuple[int, ...], Point]]:
        """A slanting leg may leave from under the text, and not from the end of its shelf."""
        paper = self.paper
        for leg in paper.sparse_lines_near(paper.index.shapes[shelf], EXACT) if is_shelf else ():
            knee, tip = sorted(paper.ends(leg), key=lambda p: paper.index.gap(shelf, p))
            slants = IN_LINE_DEG < plane.skew(paper.heading(leg), paper.heading(shelf)) < 86
            inside = paper.index.gap(shelf, knee) < EXACT * self.h < paper.end_gap(shelf, knee)
            if (
                paper.pen(leg) == paper.pen(shelf)
                and slants
                and inside
                and not any(self.is_held(shelf, p) for p in paper.ends(shelf))
            ):
                yield (shelf, leg), tip
