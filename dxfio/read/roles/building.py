"""From the contacts that were joined to the graph's nodes and edges."""

import math
from collections import Counter
from itertools import pairwise

from calc.findings import Point
from calc.kinds import BRANCHES, DEVICES, FIXTURES
from dxfio.read import plane
from dxfio.read.roles.contacts import Contacts
from dxfio.read.roles.graph import NO_PEN, Edge, Graph, Node
from dxfio.read.tolerances import EXACT, LARGEST_GLYPH, MISS
from dxfio.reading import Symbol

_CENTRED = BRANCHES | {"riser"}  # the pipe ends in the middle of these, wherever its line stops


def build_graph(met: Contacts) -> Graph:
    """The graph, whose first nodes are the symbols in order."""
    return _Builder(met).build()


class _Builder:
    def __init__(self, met: Contacts) -> None:
        self.met, self.paper, self.h = met, met.paper, met.h
        self.lines_at: Counter[Symbol] = Counter()

    def build(self) -> Graph:
        met = self.met
        stops = [self._stops(line) for line in range(len(met.lines))]
        steps = [(line, *pair) for line, along_line in enumerate(stops) for pair in pairwise(along_line)]
        for _, first, second in steps:
            ends = {met.groups.find(first[1]), met.groups.find(second[1])}
            self.lines_at.update(met.symbols[k] for k in ends if k < len(met.symbols) and len(ends) == 2)
        graph = Graph([Node(s.at, s) for s in met.symbols])
        node_of = self._add_joints(graph, stops)
        for step in steps:
            self._add_edge(graph, node_of, *step)
        for end, other in met.bridges:
            a, b = node_of[met.groups.find(end)], node_of[met.groups.find(other)]
            pen = self.paper.pen(met.tidied[met.line_of(end)].strokes[0])
            graph.add(Edge(a, b, [graph.nodes[a].at, graph.nodes[b].at], pen=pen))
        self._abut(graph)
        self._level(graph)
        self._match_stubs(graph)
        return graph

    def _add_joints(self, graph: Graph, stops: list[list[tuple[float, int]]]) -> dict[int, int]:
        """Add a node where the lines of each group of contacts meet. Returns every group's node."""
        node_of = {k: k for k in range(len(self.met.symbols))}
        headings: dict[int, list[tuple[Point, float]]] = {}
        for points, along_line in zip(self.met.lines, stops, strict=True):
            for along, contact in along_line:
                if (group := self.met.groups.find(contact)) not in node_of:
                    headings.setdefault(group, []).append(plane.place(points, along))
        for group, lines in headings.items():
            centre, meeting = plane.mean([p for p, _ in lines]), plane.meeting(lines)
            node_of[group] = len(graph.nodes)
            graph.nodes.append(Node(meeting if meeting and math.dist(meeting, centre) < self.h else centre))
        return node_of

    def _stops(self, line: int) -> list[tuple[float, int]]:
        """The contacts along a line, in order; those too close to tell apart become one."""
        first, last = self.met.ends_of(line)
        stops = [(0.0, first), *sorted(self.met.cuts[line]), (plane.length(self.met.lines[line]), last)]
        for (s, a), (t, b) in pairwise(stops):
            symbols = sum(self.met.groups.find(c) < len(self.met.symbols) for c in (a, b))
            if symbols < 2 and t - s < (0.3 if symbols else 0.45) * self.h:
                self.met.groups.join(a, b)
        return stops

    def _add_edge(
        self,
        graph: Graph,
        node_of: dict[int, int],
        line: int,
        first: tuple[float, int],
        second: tuple[float, int],
    ) -> None:
        a, b = node_of[self.met.groups.find(first[1])], node_of[self.met.groups.find(second[1])]
        if a == b:
            return
        points = plane.cut(self.met.lines[line], first[0], second[0])
        points[0] = self._landing(graph.nodes[a], points[1], points[0])
        points[-1] = self._landing(graph.nodes[b], points[-2], points[-1])
        strokes = self.met.tidied[line].strokes
        stroke = self.paper.strokes[strokes[0]]
        for twin in graph.nodes[a].edges:
            if twin.other(a) == b and plane.project(plane.middle(points), twin.points)[1] < MISS * self.h:
                twin.strokes += strokes
                twin.pen = twin.pen if stroke.dashed else self.paper.pen(strokes[0])
                return
        low, high = stroke.z or (0.0, 0.0)
        size = plane.length(self.met.lines[line])
        z = low + (high - low) * first[0] / size, low + (high - low) * second[0] / size
        graph.add(
            Edge(a, b, points, list(strokes), len(self.met.lines[line]) > 2, self.paper.pen(strokes[0]), z)
        )

    def _landing(self, node: Node, before: Point, end: Point) -> Point:
        """Where an edge ends: at a plain node, abreast of a symbol's base, or as drawn at a loose tap."""
        symbol = node.symbol
        if symbol is None:
            return node.at
        terminal = symbol.kind in FIXTURES - DEVICES or (
            self.lines_at[symbol] == 1 and not self._leads_on(symbol, end)
        )
        if symbol.kind == "tank" or (terminal and symbol.insert is None and not self._is_centred(symbol)):
            return end
        size = math.dist(before, end)
        ahead = plane.local(symbol.at, end, plane.heading(before, end))[0]
        if symbol.kind == "header" and abs(ahead) > plane.girth(symbol.outline):
            return end  # at the short end of a long bar, or oblique to it
        return plane.between(before, end, 1 + ahead / size) if size and size + ahead > 0 else end

    def _is_centred(self, symbol: Symbol) -> bool:
        """A ring or a box marks the place at its middle. A tap that points away from its pipe does not."""
        if symbol.kind in _CENTRED or symbol.known_by == "builtin":
            return symbol.kind in _CENTRED
        size, strokes = (
            plane.extent(symbol.outline) / math.sqrt(2),
            [self.paper.strokes[i] for i in symbol.strokes],
        )
        plain_box = len(strokes) == 4 and len(symbol.outline) == 5 and symbol.known_by == "nothing"
        on_main = any(
            self.paper.end_gap(i, symbol.at) > LARGEST_GLYPH * self.h
            for i in self.paper.lines_near(symbol.at, EXACT)
        )
        return (
            plain_box
            or on_main
            or any(
                s.centre
                and s.radius
                and s.form == "circle"
                and math.dist(s.centre, symbol.at) < 0.2 * self.h
                and 2 * s.radius > 0.93 * size
                for s in strokes
            )
        )

    def _level(self, graph: Graph) -> None:
        """Curves and closed gaps have no height of their own: they lie at that of the line before them."""
        drawn = {e for e in graph.edges() if e.strokes and self.paper.strokes[e.strokes[0]].form == "line"}
        for edge in (e for e in graph.edges() if e not in drawn):
            known = [(e, n) for n in (edge.a, edge.b) for e in graph.nodes[n].edges if e in drawn]
            if known:
                edge.z = (known[0][0].level(known[0][1]),) * 2

    def _match_stubs(self, graph: Graph) -> None:
        """A valve's stubs are solid even on dashed pipe, which they do not make new."""
        for edge in graph.edges():
            ends = [graph.nodes[n] for n in (edge.a, edge.b)]
            if plane.length(edge.points) < 2 * MISS * self.h and any(node.symbol for node in ends):
                around = [
                    e.pen
                    for node in ends
                    if len(node.edges) == 2
                    for e in node.edges
                    if e is not edge and e.dashed
                ]
                edge.pen = around[0] if around else edge.pen

    def _leads_on(self, symbol: Symbol, inlet: Point) -> bool:
        """Whether a line of any style leaves by the far side, as hot water does from a heater."""
        outlet = plane.between(inlet, symbol.at, 2)
        return any(
            math.dist(end, outlet) < MISS * self.h < math.dist(end, inlet)
            for i in self.paper.sparse_lines_near(outlet, MISS)
            for end in self.paper.ends(i)
        )

    def _abut(self, graph: Graph) -> None:
        """Symbols drawn edge to edge have no pipe between them."""
        for k, symbol in enumerate(self.met.symbols):
            for j in self.met.outlines.near(self.met.outlines.shapes[k], 0.3 * self.h):
                pair = graph.nodes[k], graph.nodes[j]
                lacking = all(len(n.edges) < (1 if n.kind in FIXTURES - DEVICES else 2) for n in pair)
                apart = {e.other(k) for e in pair[0].edges}.isdisjoint(
                    [j, *(e.other(j) for e in pair[1].edges)]
                )
                kinds = {symbol.kind, self.met.symbols[j].kind}
                if k < j and lacking and apart and "tank" not in kinds and not kinds <= FIXTURES - DEVICES:
                    pen = max((e.pen for n in pair for e in n.edges), key=lambda pen: pen[2], default=NO_PEN)
                    graph.add(Edge(k, j, [pair[0].at, pair[1].at], pen=pen))
