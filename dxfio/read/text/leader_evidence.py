"""Whether some lines are a text's leader, and not a pipe, a wall or part of a glyph."""

import math
from dataclasses import dataclass
from itertools import pairwise

from calc.findings import Point
from calc.kinds import DEVICES, FIXTURES
from dxfio.read import plane
from dxfio.read.text.arrowheads import arrowhead, is_barb, pointed_head
from dxfio.read.text.callouts import DWELLING, Callout
from dxfio.read.text.surroundings import Surroundings
from dxfio.read.tolerances import (
    ARROWHEAD,
    IN_LINE_DEG,
    LONGEST_LEADER,
    MISS,
    PARALLEL_DEG,
    SHELF_GAP,
    SMALL,
    TIP_REACH,
    TOUCH,
)
from symbols.label import stated


@dataclass(frozen=True, slots=True)
class LooseLeader:
    cost: float
    callout: Callout
    strokes: tuple[int, ...]
    heads: tuple[int, ...]  # the strokes of its arrowhead or dot
    tip: Point
    is_plain: bool  # it has a shelf and a leg, or an arrowhead
    is_lettering: bool  # it is on its text's layer


class LeaderJudge(Surroundings):
    def judge(
        self, callout: Callout, strokes: tuple[int, ...], tail: Point, tip: Point, shelf: bool, gap: float
    ) -> LooseLeader | None:
        paper, h, label = self.paper, self.h, callout.label
        size = sum(paper.strokes[i].length for i in strokes) / h
        if size >= LONGEST_LEADER or any(
            c is not callout for i in strokes[shelf:] for c in self.along.get(i, ()) if self._carries(i, c)
        ):
            return None
        arrow = pointed_head(paper, strokes[-1], tip)
        heads = arrow or [i for i in arrowhead(paper, tip) if self._is_own_dot(i, strokes[0], tip)]
        others = [i for i in paper.strokes_near(tip, TIP_REACH + 0.4) if i not in strokes and i not in heads]
        touched = [i for i in others if paper.index.gap(i, tip) < MISS * h or self._rings(i, tip)]
        shelved = shelf and len(strokes) > 1
        shortest = 2.0 if label.status == "removed" else 0.8  # the strokes that strike a pipe out are shorter
        named_box = label.kind in DEVICES | FIXTURES and (shelved or arrow)
        if not (touched or named_box or (others and shelved)) or size <= shortest:
            return None
        if not (shelved or arrow) and any(
            i not in strokes and paper.pen(i) == paper.pen(own) and self.continues(own, i, end)
            for own, end in ((strokes[0], tail), (strokes[-1], tip))
            for i in paper.sparse_lines_near(end, MISS)
        ):
            return None  # it is one piece of a longer line
        if not (shelved or arrow) and size < SMALL and self._is_in_glyph(strokes[0]):
            return None
        if size < ARROWHEAD and self.is_held(strokes[0], tail):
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
            cost += abs(paper.strokes[strokes[0]].length - self.width(callout)) / h / 10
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
        near = self.lines_at(label, SHELF_GAP + 0.2)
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
        tight = shelved and paper.strokes[first].length < self.width(callout) + 2.5 * self.h
        if paper.pen(first) not in self.pipe_pens:
            joined = [i for i, _ in self.onward(first, tail) if i not in strokes and not is_barb(paper, i)]
            second_leg = all(plane.skew(paper.heading(i), paper.heading(first)) < 86 for i in joined)
            return not joined or (tight and second_leg)
        near = [
            i
            for i in paper.strokes_near(tail, MISS)
            if i not in strokes and set(paper.ends(i)) != set(paper.ends(first))
        ]
        if shelved and not callout.about_pipe and callout.label.kind and not self.shapes.near(tail, 0):
            return not self.onward(first, tail)
        slanted = any(IN_LINE_DEG < plane.skew(paper.heading(i), callout.angle_deg) < 86 for i in strokes)
        if (tight and slanted and (callout.label.size_mm or callout.label.kind)) or arrow:
            ended = any(
                paper.pen(i) == paper.pen(first)
                and paper.end_gap(i, tail) < (TOUCH if tight and slanted else MISS) * self.h
                and i not in self.along
                for i in near
            )
            return (
                not (ended or self.onward(first, tail))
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
        tight = paper.strokes[strokes[0]].length < self.width(callout) + 2.5 * self.h
        if arrow:
            return bool(lines)
        if shelved:
            return bool(touched) and (tight or (slanted and not ends_pipe))
        beside = (
            paper.index.gap(strokes[0], callout.centre) < 1.5 * self.h
            and self.overlap(callout, strokes[0]) > 0
        )
        return bool(lines) and slanted and not (ends_pipe or beside or label.utility or label.status)

    def _is_no_background(
        self, callout: Callout, strokes: tuple[int, ...], shelf: bool, slanted: bool, headed: bool
    ) -> bool:
        """Tell it from a wall, a piece of furniture or another trade's line that happens to end by
        the text.
        """
        paper = self.paper
        lettering = paper.strokes[strokes[0]].layer == paper.sheet.texts[callout.texts[0]].layer
        if shelf and len(strokes) == 1:
            tight = paper.strokes[strokes[0]].length < self.width(callout) + 4 * self.h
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
