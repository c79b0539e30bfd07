"""Snap the end points of lines to one another and to glyphs, within tolerance.

Lines that merely cross are not joined: a joint needs the *end* of a line. Exact contacts are made first.
Only an end that is then still free may reach further: across a crossing's gap, or to what it just missed.
"""

import math
from collections.abc import Sequence

from shapely.geometry.base import BaseGeometry

from calc.findings import Finding, Point, warning
from calc.kinds import BRANCHES, DEVICES, FIXTURES
from dxfio.read import plane
from dxfio.read.paper import Index, Paper, hull_of
from dxfio.read.roles.building import build_graph
from dxfio.read.roles.contacts import Contacts
from dxfio.read.roles.graph import Graph
from dxfio.read.tolerances import CROSSING_GAP, MISS, TEXT_GAP, TOUCH, VISIBLE_GAP
from dxfio.reading import Symbol


def join(paper: Paper, strokes: Sequence[int], symbols: Sequence[Symbol]) -> tuple[Graph, list[Finding]]:
    """The graph, whose first nodes are the symbols in order, and a warning for each visible gap closed."""
    joiner = _Joiner(paper, strokes, symbols)
    joiner.meet_symbols()
    joiner.meet_lines()
    joiner.bridge_crossings()
    joiner.reach_out()
    joiner.gather_ends()
    return build_graph(joiner), joiner.findings


class _Joiner(Contacts):
    def meet_symbols(self) -> None:
        """Lines stop at a symbol's edge, end in it or run through it. Small symbols choose first."""
        for k in sorted(range(len(self.symbols)), key=lambda k: plane.extent(self.symbols[k].outline)):
            symbol = self.symbols[k]
            near = self.index.near(self.outlines.shapes[k], MISS * self.h)
            through = [] if symbol.kind == "tank" else [i for i in near if self._runs_through(i, symbol)]
            ends = [
                e for i in near for e in self.ends_of(i) if e in self.free and self._ends_at(e, k, through)
            ]
            if symbol.kind in FIXTURES - DEVICES and ends:
                through = []  # a tap often sits on a wall
            elif not (through or ends):
                through = self._stands_on(k, near)
            for line in through:
                self.cut(line, symbol.at, k)
            for line in {self.line_of(e) for e in ends}:
                own = [e for e in self.ends_of(line) if e in ends]
                self.attach(min(own, key=lambda e: math.dist(self.where[e], symbol.at)), k)

    def _runs_through(self, line: int, symbol: Symbol) -> bool:
        radius = plane.extent(symbol.outline) / 2.8
        along, away = plane.project(symbol.at, self.lines[line])
        margin = max(0.5 * radius, 2 * TOUCH * self.h)
        return (
            away < 0.4 * radius + TOUCH * self.h and margin < along < plane.length(self.lines[line]) - margin
        )

    def _stands_on(self, k: int, near: list[int]) -> list[int]:
        """The one line that touches a device whose base point is off the pipe."""
        symbol, outline = self.symbols[k], self.outlines.shapes[k]
        touching = [i for i in near if self.index.gap(i, outline) <= TOUCH * self.h]
        sure = symbol.kind in DEVICES - FIXTURES - BRANCHES and symbol.known_by != "builtin"
        return touching if sure and len(touching) == 1 else []

    def _ends_at(self, end: int, k: int, through: list[int]) -> bool:
        symbol, p, line = self.symbols[k], self.where[end], self.line_of(end)
        gap = self.outlines.gap(k, p)
        if gap > MISS * self.h:
            return False
        radius = plane.extent(symbol.outline) / 2.8
        others = [i for i in self.index.near(p, TOUCH * self.h) if not self._doubles(i, end)]
        nearer = any(self.outlines.gap(j, p) < gap for j in self.outlines.near(p, gap))
        if line in through:
            return symbol.kind in (FIXTURES - DEVICES) | {"unknown"} and not others and not nearer
        if set(others) & set(through):
            return math.dist(p, symbol.at) < max(0.5 * radius, 2 * TOUCH * self.h)
        ahead, aside = plane.local(symbol.at, p, self.facing(end))
        aims = abs(aside) < 0.6 * radius + TOUCH * self.h and ahead > -radius
        if gap <= TOUCH * self.h:
            return aims or not others or symbol.kind == "header"
        return not others and not nearer and (aims or symbol.kind in ("header", "tank"))

    def _doubles(self, line: int, end: int) -> bool:
        """Whether the line is this end's own, or lies on it and stops there too."""
        if line == self.line_of(end):
            return True
        return any(
            math.dist(self.where[e], self.where[end]) < MISS * self.h / 2
            and plane.turn(self.facing(e), self.facing(end)) < 6
            for e in self.ends_of(line)
        )

    def meet_lines(self) -> None:
        ends = sorted(self.free)
        for end, near in zip(
            ends, self.index.near_each([self.where[e] for e in ends], TOUCH * self.h), strict=True
        ):
            for line in self._likeliest(near, end):
                if line != self.line_of(end):
                    self.cut(line, self.where[end], end)
                    if not self._doubles(line, end):
                        self.free.discard(end)
        # A line that lies along another and ends in a symbol takes that one there too.
        for end, symbol in self.at_symbol.items():
            for line in self.index.near(self.where[end], TOUCH * self.h):
                if self._doubles(line, end):
                    twin = min(self.ends_of(line), key=lambda e: math.dist(self.where[e], self.where[end]))
                    if twin not in self.at_symbol:
                        self.groups.join(twin, symbol)

    def gather_ends(self) -> None:
        """Where four untidy ends meet, they may so far be joined only in pairs."""
        crossing = [self.ends_of(i) for i, line in enumerate(self.tidied) if line.hop] + self.bridges
        settled = {self.groups.find(e) for pair in crossing for e in pair}.union(range(len(self.symbols)))
        met = [e for e in self.ends if self.groups.find(e) not in settled]
        places = [self.where[e] for e in met]
        for end, near in zip(
            met, Index.of_points(places).near_each(places, VISIBLE_GAP * self.h), strict=True
        ):
            for other in (met[k] for k in near):
                if self._ink(self.line_of(other)) == self._ink(self.line_of(end)):
                    self.groups.join(end, other)

    def _likeliest(self, lines: list[int], end: int) -> list[int]:
        """The lines that an end may join. If its own ink carries on, a line of another is just passing."""
        lines = [i for i in lines if not self._is_hopping(i, end)]
        own = self._ink(self.line_of(end))
        around = (
            self.index.near(self.where[end], MISS * self.h) if any(self._ink(i) != own for i in lines) else []
        )
        if not any(self._ink(i) == own and not self._doubles(i, end) for i in around):
            return lines
        return [
            i
            for i in lines
            if self._ink(i) == own
            or any(math.dist(self.where[e], self.where[end]) < MISS * self.h for e in self.ends_of(i))
        ]

    def _ink(self, line: int) -> tuple[str, int]:
        return self.paper.ink(self.tidied[line].strokes[0])

    def _is_hopping(self, line: int, end: int) -> bool:
        """Whether the line is a hop over this end, and not one that it leads to."""
        return self.tidied[line].hop and plane.skew(self.facing(end), plane.heading(*self.lines[line])) > 20

    def bridge_crossings(self) -> None:
        """Join two ends that face each other across another line, or across a label set in the line."""
        ends = sorted(self.free)
        tips = Index([hull_of([self.where[e]]) for e in ends])
        texts = Index([hull_of([t.centre]) for t in self.paper.sheet.texts if ends])
        pairs = []
        for end in ends:
            for other in (ends[k] for k in tips.near(self.where[end], TEXT_GAP * self.h)):
                ahead, aside = plane.local(self.where[other], self.where[end], self.facing(end))
                opposed = plane.turn(self.facing(end), self.facing(other)) > 170
                if end < other and opposed and ahead > VISIBLE_GAP * self.h and abs(aside) < 0.35 * self.h:
                    pairs.append((ahead, end, other))
        bridged: set[int] = set()
        for width, end, other in sorted(pairs):
            ours = {self.groups.find(end), self.groups.find(other)}
            if not ours & bridged and self._is_crossed(end, other, width, texts):
                self.bridges.append((end, other))
                bridged |= ours
        self.free = {e for e in self.free if self.groups.find(e) not in bridged}

    def _is_crossed(self, end: int, other: int, width: float, texts: Index) -> bool:
        a, b = self.where[end], self.where[other]
        heart = hull_of([plane.between(a, b, 0.1), plane.between(a, b, 0.9)])
        if width > CROSSING_GAP * self.h:
            inside = texts.near(
                hull_of([plane.between(a, b, 0.25), plane.between(a, b, 0.75)]), 0.25 * self.h
            )
            return any(width < self.paper.sheet.texts[t].width + 4 * self.h for t in inside)
        across = [
            i
            for i in self.paper.sparse_lines_near(heart, 1.0)
            if plane.skew(self.paper.heading(i), self.facing(end)) > 10 and self._heads_into(i, heart)
        ]
        sides = [plane.local(p, a, self.facing(end))[1] for i in across for p in self.paper.ends(i)]
        if not sides or min(max(sides), -min(sides)) <= self.h:
            return False
        if all(self.paper.ink(i) != self._ink(self.line_of(end)) for i in across):
            self._doubt_gap(a, b, across)
        return True

    def _doubt_gap(self, a: Point, b: Point, across: list[int]) -> None:
        """A gap left for a wall or a boundary has it in the middle. Any other may be a break."""
        angle, middle = plane.heading(a, b), plane.between(a, b)
        lines = [(self.paper.ends(i)[0], self.paper.heading(i)) for i in across]
        crossings = [p for line in lines if (p := plane.meeting([(a, angle), line]))]
        if not crossings or math.dist(plane.mean(crossings), middle) > 2 * TOUCH * self.h:
            self.findings.append(warning("gap-closed", middle))

    def _heads_into(self, stroke: int, gap: BaseGeometry) -> bool:
        """Whether a stroke crosses the gap, or would if it were a little longer."""
        reach = self.h / self.paper.strokes[stroke].length
        a, b = self.paper.ends(stroke)
        longer = hull_of([plane.between(a, b, -reach), plane.between(a, b, 1 + reach)])
        return bool(gap.intersects(self.paper.index.shapes[stroke]) or gap.intersects(longer))

    def reach_out(self) -> None:
        """Join each free end to its free neighbours, and to the line that it misses or overshoots."""
        for end in sorted(self.free):
            p = self.where[end]
            near = [i for i in self.index.near(p, MISS * self.h) if not self._doubles(i, end)]
            near = self._likeliest(near, end)
            far = sum(self.ends_of(self.line_of(end))) - end
            if math.dist(p, self.where[far]) < 2 * MISS * self.h and self.outlines.near(
                self.where[far], TOUCH * self.h
            ):
                continue  # a handle
            # A short line is within reach of whatever its other end is joined to.
            near = [i for i in near if self.index.gap(i, p) < self.index.gap(i, self.where[far])]
            if not near:
                continue
            line = min(near, key=lambda i: self.index.gap(i, p))
            foot, angle = plane.foot(p, self.lines[line])
            crossing = plane.meeting([(p, self.facing(end)), (foot, angle)])
            foot = crossing if crossing and math.dist(crossing, p) < self.h else foot
            self.cut(line, foot, end)
            for other in (e for i in near for e in self.ends_of(i) if e in self.free):
                if math.dist(self.where[other], p) < MISS * self.h:
                    self.groups.join(end, other)
            if plane.local(foot, p, self.facing(end))[0] > 0.5 * self.h:
                self.findings.append(warning("gap-closed", p))
