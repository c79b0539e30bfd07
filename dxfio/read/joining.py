"""Join strokes into a graph, as the eye does.

Lines that merely cross are not joined: a joint needs the *end* of a line. Exact contacts are made first.
Only an end that is then still free may reach further: across a crossing's gap, or to what it just missed.
"""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from shapely.geometry.base import BaseGeometry

from calc.findings import Finding, Point, warning
from calc.kinds import BRANCHES, DEVICES, FIXTURES
from dxfio.read import plane
from dxfio.read.graph import Edge, Graph, Node
from dxfio.read.paper import MISS, TOUCH, Index, Paper, hull_of
from dxfio.read.tidying import tidy
from dxfio.reading import Symbol

_VISIBLE = 0.55  # a gap this wide, in text heights, shows on paper
_CENTRED = BRANCHES | {"riser"}  # the pipe ends in the middle of these, wherever its line stops


def join(paper: Paper, strokes: Sequence[int], symbols: Sequence[Symbol]) -> tuple[Graph, list[Finding]]:
    """The graph, whose first nodes are the symbols in order, and a warning for each visible gap closed."""
    joiner = _Joiner(paper, strokes, symbols)
    joiner.meet_symbols()
    joiner.meet_lines()
    joiner.bridge_crossings()
    joiner.reach_out()
    return joiner.graph(), joiner.findings


class _Joiner:
    """A *contact* is a number: the symbols first, then two ends for each line, then cuts in mid-line."""

    def __init__(self, paper: Paper, strokes: Sequence[int], symbols: Sequence[Symbol]) -> None:
        self.paper, self.h, self.symbols = paper, paper.h, symbols
        self.tidied = tidy(paper, strokes)
        self.lines = [line.points for line in self.tidied]
        self.index = Index.of_paths(self.lines)
        self.outlines = Index([hull_of(s.outline) for s in symbols])
        self.where = [s.at for s in symbols] + [p for line in self.lines for p in (line[0], line[-1])]
        self.ends = range(len(symbols), len(self.where))
        self.cuts: list[list[tuple[float, int]]] = [[] for _ in self.lines]
        self.groups = plane.Groups()
        self.free = set(self.ends)
        self.at_symbol: dict[int, int] = {}
        self.lines_at: Counter[Symbol] = Counter()
        self.bridges: list[tuple[int, int]] = []
        self.findings: list[Finding] = []

    def line_of(self, end: int) -> int:
        return (end - len(self.symbols)) // 2

    def ends_of(self, line: int) -> tuple[int, int]:
        return len(self.symbols) + 2 * line, len(self.symbols) + 2 * line + 1

    def facing(self, end: int) -> float:
        line = self.lines[self.line_of(end)]
        last = end == self.ends_of(self.line_of(end))[1]
        return plane.heading(line[-2], line[-1]) if last else plane.heading(line[1], line[0])

    def cut(self, line: int, near: Point, contact: int) -> None:
        along = plane.project(near, self.lines[line])[0]
        self.cuts[line].append((along, len(self.where)))
        self.groups.join(contact, len(self.where))
        self.where.append(plane.place(self.lines[line], along)[0])

    def attach(self, end: int, symbol: int) -> None:
        self.at_symbol[end] = symbol
        self.free.discard(end)
        self.groups.join(end, symbol)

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

    def _ends_at(self, end: int, k: int, through: list[int]) -> bool:
        symbol, p, line = self.symbols[k], self.where[end], self.line_of(end)
        gap = self.outlines.gap(k, p)
        if gap > MISS * self.h:
            return False
        radius = plane.extent(symbol.outline) / 2.8
        others = [i for i in self.index.near(p, TOUCH * self.h) if not self._doubles(i, end)]
        if line in through:
            return symbol.kind in FIXTURES - DEVICES and not others
        if set(others) & set(through):
            return math.dist(p, symbol.at) < max(0.5 * radius, 2 * TOUCH * self.h)
        ahead, aside = plane.local(symbol.at, p, self.facing(end))
        aims = abs(aside) < 0.6 * radius + TOUCH * self.h and ahead > -radius
        if gap <= TOUCH * self.h:
            return aims or not others or symbol.kind == "header"
        nearer = any(self.outlines.gap(j, p) < gap for j in self.outlines.near(p, gap))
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

    def _likeliest(self, lines: list[int], end: int) -> list[int]:
        """The lines that an end may join. If its own style carries on, a line of another is just passing."""
        lines = [i for i in lines if not self._is_hopping(i, end)]
        own = self._style(self.line_of(end))
        around = (
            self.index.near(self.where[end], MISS * self.h)
            if any(self._style(i) != own for i in lines)
            else []
        )
        if not any(self._style(i) == own and not self._doubles(i, end) for i in around):
            return lines
        return [
            i
            for i in lines
            if self._style(i) == own
            or any(math.dist(self.where[e], self.where[end]) < MISS * self.h for e in self.ends_of(i))
        ]

    def _style(self, line: int) -> tuple[str, int]:
        return self.paper.style(self.tidied[line].strokes[0])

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
            for other in (ends[k] for k in tips.near(self.where[end], 16 * self.h)):
                ahead, aside = plane.local(self.where[other], self.where[end], self.facing(end))
                opposed = plane.turn(self.facing(end), self.facing(other)) > 170
                if end < other and opposed and ahead > _VISIBLE * self.h and abs(aside) < 0.35 * self.h:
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
        if width > 3.5 * self.h:
            inside = texts.near(
                hull_of([plane.between(a, b, 0.25), plane.between(a, b, 0.75)]), 0.25 * self.h
            )
            return any(width < self.paper.sheet.texts[t].width + 4 * self.h for t in inside)
        sides = [
            plane.local(p, a, self.facing(end))[1]
            for i in self.paper.sparse_lines_near(heart, MISS)
            if plane.skew(self.paper.heading(i), self.facing(end)) > 10 and self._heads_into(i, heart)
            for p in self.paper.ends(i)
        ]
        return bool(sides) and min(max(sides), -min(sides)) > self.h

    def _heads_into(self, stroke: int, gap: BaseGeometry) -> bool:
        """Whether a stroke crosses the gap, or would if it were a little longer."""
        reach = MISS * self.h / self.paper.strokes[stroke].length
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
            # A short line is within reach of whatever its other end is joined to.
            near = [i for i in near if self.index.gap(i, p) < self.index.gap(i, self.where[far])]
            if not near:
                continue
            line = min(near, key=lambda i: self.index.gap(i, p))
            foot, angle = plane.place(self.lines[line], plane.project(p, self.lines[line])[0])
            crossing = plane.meeting([(p, self.facing(end)), (foot, angle)])
            self.cut(line, crossing if crossing and math.dist(crossing, p) < self.h else p, end)
            for other in (e for i in near for e in self.ends_of(i) if e in self.free):
                if math.dist(self.where[other], p) < MISS * self.h:
                    self.groups.join(end, other)
            if plane.local(foot, p, self.facing(end))[0] > 0.4 * self.h:
                self.findings.append(warning("gap-closed", p))

    def graph(self) -> Graph:
        stops = [self._stops(line) for line in range(len(self.lines))]
        graph = Graph([Node(s.at, s) for s in self.symbols])
        for first, second in (pair for along_line in stops for pair in pairwise(along_line)):
            ends = {self.groups.find(first[1]), self.groups.find(second[1])}
            self.lines_at.update(self.symbols[k] for k in ends if k < len(self.symbols) and len(ends) == 2)
        node_of = {k: k for k in range(len(self.symbols))}
        headings: dict[int, list[tuple[Point, float]]] = {}
        for line, along_line in enumerate(stops):
            for along, contact in along_line:
                group = self.groups.find(contact)
                if group >= len(self.symbols):
                    headings.setdefault(group, []).append(plane.place(self.lines[line], along))
        for group, lines in headings.items():
            centre, meeting = plane.mean([p for p, _ in lines]), plane.meeting(lines)
            node_of[group] = len(graph.nodes)
            graph.nodes.append(Node(meeting if meeting and math.dist(meeting, centre) < self.h else centre))
        for line, along_line in enumerate(stops):
            for first, second in pairwise(along_line):
                self._add_edge(graph, node_of, line, first, second)
        for end, other in self.bridges:
            a, b = node_of[self.groups.find(end)], node_of[self.groups.find(other)]
            dashed = self.tidied[self.line_of(end)].dashed
            graph.add(Edge(a, b, [graph.nodes[a].at, graph.nodes[b].at], dashed=dashed))
        self._abut(graph)
        return graph

    def _stops(self, line: int) -> list[tuple[float, int]]:
        """The contacts along a line, in order; those too close to tell apart become one."""
        first, last = self.ends_of(line)
        stops = [(0.0, first), *sorted(self.cuts[line]), (plane.length(self.lines[line]), last)]
        for (s, a), (t, b) in pairwise(stops):
            symbols = sum(self.groups.find(c) < len(self.symbols) for c in (a, b))
            if symbols < 2 and t - s < (0.3 if symbols else 0.45) * self.h:
                self.groups.join(a, b)
        return stops

    def _add_edge(
        self,
        graph: Graph,
        node_of: dict[int, int],
        line: int,
        first: tuple[float, int],
        second: tuple[float, int],
    ) -> None:
        a, b = node_of[self.groups.find(first[1])], node_of[self.groups.find(second[1])]
        if a == b:
            return
        points = plane.cut(self.lines[line], first[0], second[0])
        points[0] = self._landing(graph.nodes[a], points[1], points[0])
        points[-1] = self._landing(graph.nodes[b], points[-2], points[-1])
        strokes = self.tidied[line].strokes
        stroke = self.paper.strokes[strokes[0]]
        for twin in graph.nodes[a].edges:
            if twin.other(a) == b and plane.project(plane.middle(points), twin.points)[1] < MISS * self.h:
                twin.strokes += strokes
                twin.dashed &= stroke.dashed
                return
        low, high = stroke.z or (0.0, 0.0)
        size = plane.length(self.lines[line])
        z = low + (high - low) * first[0] / size, low + (high - low) * second[0] / size
        graph.add(Edge(a, b, points, list(strokes), len(self.lines[line]) > 2, stroke.dashed, z))

    def _landing(self, node: Node, before: Point, end: Point) -> Point:
        """Where an edge ends: at a plain node, abreast of a symbol's base, or as drawn at a loose tap."""
        symbol = node.symbol
        if symbol is None:
            return node.at
        terminal = symbol.kind in FIXTURES - DEVICES or self.lines_at[symbol] == 1
        if symbol.kind == "tank" or (terminal and symbol.kind not in _CENTRED and symbol.insert is None):
            return end
        size = math.dist(before, end)
        ahead = plane.local(symbol.at, end, plane.heading(before, end))[0]
        if symbol.kind == "header" and abs(ahead) > plane.girth(symbol.outline):
            return end  # at the short end of a long bar, or oblique to it
        return plane.between(before, end, 1 + ahead / size) if size and size + ahead > 0 else end

    def _abut(self, graph: Graph) -> None:
        """Symbols drawn edge to edge have no pipe between them."""
        for k, symbol in enumerate(self.symbols):
            for j in self.outlines.near(self.outlines.shapes[k], 0.3 * self.h):
                pair = graph.nodes[k], graph.nodes[j]
                lacking = all(len(n.edges) < (1 if n.kind in FIXTURES - DEVICES else 2) for n in pair)
                apart = {e.other(k) for e in pair[0].edges}.isdisjoint(
                    [j, *(e.other(j) for e in pair[1].edges)]
                )
                kinds = {symbol.kind, self.symbols[j].kind}
                if k < j and lacking and apart and "tank" not in kinds and not kinds <= FIXTURES - DEVICES:
                    dashed = any(e.dashed for n in pair for e in n.edges)
                    graph.add(Edge(k, j, [pair[0].at, pair[1].at], dashed=dashed))
