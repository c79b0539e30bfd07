"""Leaders that are drawn as plain lines, in any pen.

      HIVP φ20
      ────────╮      The *shelf* is the line under the text, and its *tail* is free.
               ╲     The *leg* leads to the *tip*.
    ━━━━━━━━━━━━━━━━

A pipe with a label and a free end looks much the same, so more is asked of a leader in a pen that draws pipe.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from calc.findings import Point
from calc.kinds import DEVICES, FIXTURES, METERS
from dxfio.read import plane
from dxfio.read.paper import Index, Paper, Pen, hull_of
from dxfio.read.regions import Background
from dxfio.read.text.arrowheads import arrowhead, is_barb, pointed_head
from dxfio.read.text.callouts import DWELLING, Callout
from dxfio.read.tolerances import (
    ARROWHEAD,
    EXACT,
    IN_LINE_DEG,
    LARGEST_GLYPH,
    LONGEST_LEADER,
    MISS,
    PARALLEL_DEG,
    SHELF_GAP,
    SMALL,
    TIP_REACH,
    TOUCH,
)
from dxfio.reading import Symbol
from symbols.label import stated

_TAIL_REACH = 1.4  # from a text to the tail of a leader with no shelf
_LONGEST_OVERHANG = 12.0  # of a shelf past its text
_USUAL = 4  # leaders in one pen
_MOST_LINES = 40  # round a text; with more it lies on hatching, and only the longest are tried


@dataclass(frozen=True, slots=True)
class LooseLeader:
    cost: float
    callout: Callout
    strokes: tuple[int, ...]
    heads: tuple[int, ...]  # the strokes of its arrowhead or dot
    tip: Point
    is_plain: bool  # it has a shelf and a leg, or an arrowhead
    is_lettering: bool  # it is on its text's layer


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
        paper.end_gap(i, (tips.shapes[k].x, tips.shapes[k].y)) > MISS * paper.h
        for i in claim.strokes
        for k in tips.near(paper.index.shapes[i], EXACT * paper.h)
    )


class _Finder:
    def __init__(
        self, paper: Paper, callouts: Sequence[Callout], shapes: Sequence[Symbol], background: Background
    ) -> None:
        self.background = background
        self.paper, self.h, self.callouts = paper, paper.h, callouts
        self.shapes = Index(
            [hull_of(s.outline) for s in shapes if plane.extent(s.outline) < LARGEST_GLYPH * paper.h]
        )
        self.in_legend_shapes = {
            i for s in shapes if s.known_by == "legend" and len(s.strokes) > 2 for i in s.strokes
        }
        meters = [s.at for s in shapes if s.kind in METERS]
        self.boxes = Index([c.box for c in callouts])
        angles = Counter(round(c.angle_deg) % 360 for c in callouts if not c.about_pipe)
        self.level_deg = max(angles, key=angles.__getitem__, default=0)  # of the sheet's ordinary text
        self.along: dict[int, list[Callout]] = {}  # the pipe labels that lie along each line
        for callout in (c for c in callouts if c.about_pipe and not (c.span or c.tip)):
            for i in self._lines_at(callout, SHELF_GAP + 0.2):
                if self._overlap(callout, i) > 0.5:
                    self.along.setdefault(i, []).append(callout)
        self.pipe_pens: set[Pen] = {
            paper.pen(i)
            for i, own in self.along.items()
            if any(c.label.size_mm or c.label.length_m for c in own)
            and (
                all(self._is_held(i, end, MISS) for end in paper.ends(i))
                or (
                    plane.skew(own[0].angle_deg, self.level_deg) > PARALLEL_DEG
                    and own[0].label.size_mm
                    and paper.strokes[i].length > self._width(own[0]) / 2
                )
            )
        }
        self.pipe_pens |= {
            paper.pen(i)
            for meter in meters
            for i in paper.sparse_lines_near(meter, 1.5)
            if any(
                k != i and paper.pen(k) == paper.pen(i) and self._continues(i, k, meter)
                for k in paper.sparse_lines_near(meter, 1.5)
            )
            or (paper.index.gap(i, meter) < TOUCH * self.h and paper.end_gap(i, meter) > SMALL * self.h / 2)
        }

    def _continues(self, stroke: int, other: int, at: Point) -> bool:
        """Whether two lines lie on one straight line through a point, and lead away from it both ways."""
        paper, angle = self.paper, self.paper.heading(stroke)
        ends = [[plane.local(p, at, angle) for p in paper.ends(i)] for i in (stroke, other)]
        in_line = all(abs(across) < 0.3 * self.h for own in ends for _, across in own)
        return in_line and (ends[0][0][0] + ends[0][1][0]) * (ends[1][0][0] + ends[1][1][0]) < 0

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

    def _lines_at(self, callout: Callout, reach: float) -> list[int]:
        paper = self.paper
        near = [i for i in paper.sparse_lines_near(callout.frame, reach) if paper.strokes[i].form == "line"]
        return sorted(near, key=lambda i: -paper.strokes[i].length)[:_MOST_LINES]

    def _width(self, callout: Callout) -> float:
        reach = [plane.local(p, callout.centre, callout.angle_deg)[0] for p in callout.frame.exterior.coords]
        return float(max(reach) - min(reach))

    def _overlap(self, callout: Callout, stroke: int) -> float:
        """The share of a text's width, or of a shorter line's length, along which the two run parallel."""
        if plane.skew(self.paper.heading(stroke), callout.angle_deg) > PARALLEL_DEG:
            return 0.0
        low, high = sorted(
            plane.local(p, callout.centre, callout.angle_deg)[0] for p in self.paper.ends(stroke)
        )
        half = self._width(callout) / 2
        return (min(high, half) - max(low, -half)) / (2 * half)

    def _is_held(self, stroke: int, end: Point, reach: float = TOUCH) -> bool:
        """Whether a line of the same ink or a small shape is at this end."""
        paper = self.paper
        return any(
            i != stroke and (paper.ink(i) == paper.ink(stroke) or paper.strokes[i].form == "circle")
            for i in paper.strokes_near(end, reach)
        ) or bool(self.shapes.near(end, reach * self.h))

    def claims(self, callout: Callout) -> Iterator[LooseLeader]:
        paper = self.paper
        if callout.label.view or callout.label.field or callout.frame.geom_type != "Polygon":
            return
        own_layer = paper.sheet.texts[callout.texts[0]].layer
        for first in self._lines_at(callout, _TAIL_REACH):
            if paper.strokes[first].layer in self.background.lettered - {own_layer}:
                continue
            shelf = (
                self._overlap(callout, first) > 0.5
                and paper.index.gap(first, callout.frame) < SHELF_GAP * self.h
            )
            if paper.strokes[first].dashed or (
                shelf and paper.strokes[first].length > self._width(callout) + _LONGEST_OVERHANG * self.h
            ):
                continue
            for tail, knee in (paper.ends(first), paper.ends(first)[::-1]):
                gap = callout.frame.distance(hull_of([tail])) / self.h
                leaves = callout.frame.distance(hull_of([knee])) / self.h > gap
                if shelf or (gap < _TAIL_REACH and leaves):
                    for strokes, tip in (*self._chains(first, knee, shelf), *self._from_middle(first, shelf)):
                        if found := self._judge(callout, strokes, tail, tip, shelf, gap):
                            yield found

    def _onward(self, stroke: int, end: Point) -> list[tuple[int, Point]]:
        """The lines of the same pen that start exactly at this end, each with its far end."""
        paper = self.paper
        head = pointed_head(paper, stroke, end)
        return [
            (i, max(paper.ends(i), key=lambda p: math.dist(p, end)))
            for i in paper.sparse_lines_near(end, 3 * EXACT)
            if i != stroke
            and i not in head
            and paper.strokes[i].form == "line"
            and paper.pen(i) == paper.pen(stroke)
            and paper.end_gap(i, end) < 3 * EXACT * self.h
            and set(paper.ends(i)) != set(paper.ends(stroke))
        ]

    def _chains(self, first: int, knee: Point, shelf: bool) -> Iterator[tuple[tuple[int, ...], Point]]:
        paper = self.paper
        legs = [] if pointed_head(paper, first, knee) else self._onward(first, knee)
        arrived = (
            not shelf
            and len(paper.strokes_near(knee, TOUCH)) > 2
            and paper.strokes[first].length > 2 * self.h
        )
        if not legs or arrived or (len(legs) > 1 and paper.pen(first) in self.pipe_pens):
            yield (first,), knee
            return
        for leg, tip in legs[:4]:
            onward = self._onward(leg, tip)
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
                and not any(self._is_held(shelf, p) for p in paper.ends(shelf))
            ):
                yield (shelf, leg), tip

    def _judge(
        self, callout: Callout, strokes: tuple[int, ...], tail: Point, tip: Point, shelf: bool, gap: float
    ) -> LooseLeader | None:
        paper, h, label = self.paper, self.h, callout.label
        size = sum(paper.strokes[i].length for i in strokes) / h
        arrow = pointed_head(paper, strokes[-1], tip)
        heads = arrow or [i for i in arrowhead(paper, tip) if self._is_own_dot(i, strokes[0], tip)]
        others = [i for i in paper.strokes_near(tip, TIP_REACH + 0.4) if i not in strokes and i not in heads]
        touched = [i for i in others if paper.index.gap(i, tip) < MISS * h or self._rings(i, tip)]
        shelved = shelf and len(strokes) > 1
        shortest = 2.0 if label.status == "removed" else 0.8  # the strokes that strike a pipe out are shorter
        named_box = label.kind in DEVICES | FIXTURES and (shelved or arrow)
        if not (touched or named_box or (others and shelved)) or not shortest < size < LONGEST_LEADER:
            return None
        if any(
            c is not callout for i in strokes[shelf:] for c in self.along.get(i, ()) if self._carries(i, c)
        ):
            return None
        if not (shelved or arrow) and any(
            i not in strokes and paper.pen(i) == paper.pen(own) and self._continues(own, i, end)
            for own, end in ((strokes[0], tail), (strokes[-1], tip))
            for i in paper.sparse_lines_near(end, MISS)
        ):
            return None  # it is one piece of a longer line
        if not (shelved or arrow) and size < SMALL and self._is_in_glyph(strokes[0]):
            return None
        if size < ARROWHEAD and self._is_held(strokes[0], tail):
            return None
        if not self._is_free(callout, strokes, tail, shelved, bool(arrow)):
            return None
        slanted = any(IN_LINE_DEG < plane.skew(paper.heading(i), callout.angle_deg) < 86 for i in strokes)
        apart = any(paper.pen(i) != paper.pen(strokes[0]) for i in touched or others)
        if paper.pen(strokes[0]) in self.pipe_pens or not apart:
            sure = self._is_no_pipe(callout, strokes, tail, tip, touched, shelved, slanted, bool(arrow))
        else:
            sure = self._is_no_background(callout, strokes, shelf, slanted, bool(heads))
        if not sure:
            return None
        lettering = paper.strokes[strokes[0]].layer == paper.sheet.texts[callout.texts[0]].layer
        above = plane.local(callout.centre, tail, callout.angle_deg)[1] > 0
        cost = (-1.0 - above if shelved else gap) + 1.5 * (not callout.is_understood) - 0.5 * bool(arrow)
        if shelved:
            cost += abs(paper.strokes[strokes[0]].length - self._width(callout)) / h / 10
        return LooseLeader(cost, callout, strokes, tuple(heads), tip, shelved or bool(arrow), lettering)

    def _is_in_glyph(self, stroke: int) -> bool:
        """Whether it is one stroke of a legend's shape, or of a cross, or a tick across a line."""
        paper, middle = self.paper, plane.between(*self.paper.ends(stroke))
        return stroke in self.in_legend_shapes or any(
            i != stroke and paper.ink(i) == paper.ink(stroke)
            for i in paper.lines_near(middle, TOUCH)
            if paper.end_gap(i, middle) > 2 * TOUCH * self.h
        )

    def _carries(self, stroke: int, label: Callout) -> bool:
        """Whether a label belongs to this line more than to any other."""
        near = self._lines_at(label, SHELF_GAP + 0.2)
        return [i for i in near if label in self.along.get(i, ())] == [stroke]

    def _is_own_dot(self, stroke: int, leader: int, tip: Point) -> bool:
        own = self.paper.strokes[stroke]
        small = (
            plane.extent(own.points) < 0.75 * self.h and math.dist(plane.mean(own.points), tip) < 0.1 * self.h
        )
        return small and self.paper.ink(stroke) == self.paper.ink(leader)

    def _rings(self, stroke: int, tip: Point) -> bool:
        own = self.paper.strokes[stroke]
        return bool(own.centre and own.radius and math.dist(own.centre, tip) < own.radius)

    def _is_free(
        self, callout: Callout, strokes: tuple[int, ...], tail: Point, shelved: bool, arrow: bool
    ) -> bool:
        paper, first = self.paper, strokes[0]
        tight = shelved and paper.strokes[first].length < self._width(callout) + 2.5 * self.h
        if paper.pen(first) not in self.pipe_pens:
            joined = [i for i, _ in self._onward(first, tail) if i not in strokes and not is_barb(paper, i)]
            second_leg = all(plane.skew(paper.heading(i), paper.heading(first)) < 86 for i in joined)
            return not joined or (tight and second_leg)
        near = [
            i
            for i in paper.strokes_near(tail, MISS)
            if i not in strokes and set(paper.ends(i)) != set(paper.ends(first))
        ]
        if shelved and not callout.about_pipe and callout.label.kind and not self.shapes.near(tail, 0):
            return not self._onward(first, tail)
        slanted = any(IN_LINE_DEG < plane.skew(paper.heading(i), callout.angle_deg) < 86 for i in strokes)
        if (tight and slanted and (callout.label.size_mm or callout.label.kind)) or arrow:
            ended = any(
                paper.pen(i) == paper.pen(first)
                and paper.end_gap(i, tail) < (TOUCH if tight and slanted else MISS) * self.h
                and i not in self.along
                for i in near
            )
            return (
                not (ended or self._onward(first, tail))
                and not self.shapes.near(tail, 0)
                and not any(self._rings(i, tail) for i in near)
            )
        return not self.shapes.near(tail, MISS * self.h) and not any(
            paper.ink(i) == paper.ink(first) or plane.extent(paper.strokes[i].points) < SMALL * self.h
            for i in near
        )

    def _is_no_pipe(
        self,
        callout: Callout,
        strokes: tuple[int, ...],
        tail: Point,
        tip: Point,
        touched: list[int],
        shelved: bool,
        slanted: bool,
        arrow: bool,
    ) -> bool:
        paper, label, last = self.paper, callout.label, strokes[-1]
        lines = [i for i in touched if paper.is_line(i) and paper.strokes[i].length > 1.5 * self.h]
        if any(plane.skew(paper.heading(i), paper.heading(k)) < 1 for i, k in pairwise(strokes)):
            return False
        at_ring = (
            shelved
            and not callout.about_pipe
            and any(paper.strokes[i].form == "circle" for i in paper.strokes_near(tip, MISS))
        )
        if not at_ring and any(
            paper.pen(i) == paper.pen(last) and plane.skew(paper.heading(i), paper.heading(last)) < 3
            for i in lines
        ):
            return False  # it is the last stroke of a longer line
        if plane.skew(callout.angle_deg, self.level_deg) > PARALLEL_DEG and not arrow:
            return False  # a text is turned to follow its pipe
        if not callout.about_pipe and not label.utility:
            return (
                shelved
                or (arrow and bool(touched))
                or (label.kind in DEVICES - FIXTURES and len(lines) < len(touched))
            )
        at_tail = [
            self.callouts[k] for k in self.boxes.near(tail, 2 * self.h) if self.callouts[k] is not callout
        ]
        ends_pipe = any(stated(c.label) & {*DWELLING, "flat"} or c.label.kind in FIXTURES for c in at_tail)
        tight = paper.strokes[strokes[0]].length < self._width(callout) + 2.5 * self.h
        if arrow:
            return bool(lines)
        if shelved:
            return bool(touched) and (tight or (slanted and not ends_pipe))
        beside = (
            paper.index.gap(strokes[0], callout.centre) < 1.5 * self.h
            and self._overlap(callout, strokes[0]) > 0
        )
        return bool(lines) and slanted and not (ends_pipe or beside or label.utility or label.status)

    def _is_no_background(
        self, callout: Callout, strokes: tuple[int, ...], shelf: bool, slanted: bool, headed: bool
    ) -> bool:
        """Tell it from a wall, a piece of furniture or another trade's line that happens to end by the text."""
        paper = self.paper
        lettering = paper.strokes[strokes[0]].layer == paper.sheet.texts[callout.texts[0]].layer
        if shelf and len(strokes) == 1:
            tight = paper.strokes[strokes[0]].length < self._width(callout) + 4 * self.h
            return headed or (lettering and tight and not (callout.label.utility or callout.label.status))
        if shelf:
            return slanted or headed or lettering
        if (
            any(callout in own for i, own in self.along.items() if paper.pen(i) in self.pipe_pens)
            and not headed
        ):
            return False
        landing = plane.skew(paper.heading(strokes[0]), callout.angle_deg) < PARALLEL_DEG
        if len(strokes) > 1 and not (landing and paper.strokes[strokes[0]].length < 2 * SMALL * self.h):
            return headed or (lettering and slanted)
        return headed or lettering or (slanted and callout.is_understood and not callout.label.status)
