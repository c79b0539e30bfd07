"""Handles, spouts and levers: small dead ends of the graph that are part of a glyph, and no pipe.

A *dead end* is all that hangs from a node by one edge, if it stays within `STEM` of that node.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from calc.kinds import BRANCHES, DEVICES, FIXTURES, METERS, STOP_VALVES
from dxfio.read import plane
from dxfio.read.paper import Index, Paper, figure_of, hull_of
from dxfio.read.roles.at_pipes import is_whole
from dxfio.read.roles.clusters import merged
from dxfio.read.roles.graph import Edge, Graph
from dxfio.read.text.callouts import Callout
from dxfio.read.text.placement import Lines
from dxfio.read.tolerances import DOT, LARGEST_GLYPH, NAME_REACH, PART_GAP, STEM, TOUCH
from dxfio.reading import Symbol

_MOST_NODES = 30


@dataclass
class _DeadEnd:
    nodes: list[int]
    edges: list[Edge]


def absorb_stems(paper: Paper, graph: Graph, callouts: Sequence[Callout]) -> None:
    absorber = _Absorber(paper, graph, callouts)
    absorber.adopt_touching_taps()
    hanging: dict[int, list[_DeadEnd]] = {}
    left = {n: list(node.edges) for n, node in enumerate(graph.nodes)}
    leaves = [n for n in left if len(left[n]) == 1]
    for node in leaves:
        if len(left[node]) != 1:
            continue
        (edge,) = left[node]
        feeder, below = edge.other(node), hanging.get(node, [])
        end = _DeadEnd(
            [node, *(n for d in below for n in d.nodes)], [edge, *(e for d in below for e in d.edges)]
        )
        if absorber.is_small(end, feeder):
            left[node].clear()
            left[feeder].remove(edge)
            hanging.pop(node, None)
            hanging.setdefault(feeder, []).append(end)
            leaves += [feeder] * (len(left[feeder]) == 1)
    for node, ends in hanging.items():
        absorber.absorb(node, ends)


class _Absorber:
    def __init__(self, paper: Paper, graph: Graph, callouts: Sequence[Callout]) -> None:
        self.paper, self.h, self.graph = paper, paper.h, graph
        edges = graph.edges()
        lines = Lines([e.points for e in edges], paper.h, upright=True)
        self.labelled = set()
        for callout in (c for c in callouts if c.about_pipe and c.label.length_m):
            cost, k = min(((cost, k) for k, (cost, _) in lines.fits(callout).items()), default=(math.inf, 0))
            if cost < 1.2 and plane.length(edges[k].points) > paper.h:
                self.labelled.add(edges[k])
        self.loose = [n for n, node in enumerate(graph.nodes) if len(node.edges) == 1 and not node.symbol]
        self.loose_places = Index.of_points([graph.nodes[n].at for n in self.loose])
        glyphs = [n for n, node in enumerate(graph.nodes) if node.symbol]
        hulls = Index([hull_of(graph.nodes[n].outline) for n in glyphs])
        self.named: dict[
            int, str
        ] = {}  # the glyphs that are nearest to a name or a rise, with the kind named
        for callout in (c for c in callouts if c.label.kind or c.label.rise_m or c.label.to_floor):
            if near := hulls.near(callout.place, (0.5 if callout.tip else NAME_REACH / 2) * paper.h):
                node = glyphs[min(near, key=lambda k: hulls.gap(k, callout.place))]
                self.named.setdefault(node, callout.label.kind or "riser")

    def adopt_touching_taps(self) -> None:
        """A named tap that no line enters, but that touches the last bit of a pipe, stands at that
        pipe's end.
        """
        nodes = self.graph.nodes
        for n in [n for n, kind in self.named.items() if kind in FIXTURES and not nodes[n].edges]:
            hull = hull_of(nodes[n].outline)
            for end in (self.loose[k] for k in self.loose_places.near(hull, PART_GAP * self.h)):
                last = nodes[end].edges[0]
                lines = [figure_of(e.points) for e in nodes[last.other(end)].edges]
                if not nodes[end].symbol and min(line.distance(hull) for line in lines) < TOUCH * self.h:
                    nodes[end].symbol, nodes[n].symbol = nodes[n].symbol, None
                    self.named[end] = self.named.pop(n)
                    break

    def is_small(self, end: _DeadEnd, feeder: int) -> bool:
        nodes = self.graph.nodes
        if len(end.nodes) > _MOST_NODES or self.labelled.intersection(end.edges):
            return False
        if len(end.nodes) == 1 and (
            self._faces_gap(end.nodes[0]) or self._leads_to_main(end.nodes[0], feeder)
        ):
            return False
        reach = STEM * self.h + (
            plane.extent(nodes[feeder].outline) / 4 if nodes[feeder].kind != "header" else 0
        )
        start = end.edges[0].leaving(feeder)[0]
        return all(math.dist(p, start) < reach for n in end.nodes for p in nodes[n].outline)

    def _leads_to_main(self, node: int, device: int) -> bool:
        """Whether it is the only line on its side of a meter or a valve, and ends on a long line."""
        paper, end, here = self.paper, self.graph.nodes[node], self.graph.nodes[device]
        if end.symbol or here.kind not in METERS | STOP_VALVES or len(here.edges) != 2:
            return False
        return any(
            paper.strokes[i].length > LARGEST_GLYPH * self.h
            for i in paper.lines_near(end.at, TOUCH)
            if i not in end.edges[0].strokes
        )

    def _faces_gap(self, node: int) -> bool:
        """Whether a bare end and another of the same pen are the two sides of a break in one line."""
        if self.graph.nodes[node].symbol or plane.length(self.graph.nodes[node].edges[0].points) < self.h:
            return False
        at, (edge,) = self.graph.nodes[node].at, self.graph.nodes[node].edges
        return any(
            other.edges[0].pen == edge.pen
            and plane.length(other.edges[0].points) > STEM * self.h
            and all(
                abs(plane.local(p, at, plane.heading(*edge.leaving(node)[:2]))[1]) < TOUCH * self.h
                for p in other.edges[0].points
            )
            for k in self.loose_places.near(at, 2 * self.h)
            if (other := self.graph.nodes[self.loose[k]]).edges and other.edges[0] is not edge
        )

    def _bodies(self, end: _DeadEnd) -> list[int]:
        nodes = self.graph.nodes
        return [n for n in end.nodes if nodes[n].symbol and plane.girth(nodes[n].outline) > DOT * self.h / 2]

    def absorb(self, node: int, ends: list[_DeadEnd]) -> None:
        """Make these dead ends part of the glyph at a node, or tidy each that is a short branch."""
        here = self.graph.nodes[node]
        through = len(here.edges) - len(ends) > 1
        own = [end for end in ends if self._is_part(node, end, through, len(ends))]
        if (
            here.symbol
            or len(own) > 1
            or (through and any(map(self._is_in_line, own)))
            or (through and own and len(own[0].edges) + len(self._bodies(own[0])) > 1)
        ):
            self._take(node, own)
            ends = [end for end in ends if end not in own]
        for end in ends:
            first = end.nodes[0]
            if onward := [e for e in self.graph.nodes[first].edges if e is not end.edges[0]]:
                self.absorb(first, [self._dead_end(first, e) for e in onward])

    def _is_in_line(self, end: _DeadEnd) -> bool:
        """Whether it is named as a thing that water passes through, as the leg of a strainer is."""
        return {self.named[n] for n in end.nodes if n in self.named} == {"strainer"}

    def _dead_end(self, node: int, edge: Edge) -> _DeadEnd:
        reached = self.graph.flood(edge.other(node), node.__eq__)
        reached.pop(node)
        return _DeadEnd(list(reached), [edge, *(e for e in reached.values() if e)])

    def _is_part(self, node: int, end: _DeadEnd, through: bool, count: int) -> bool:
        nodes, bodies = self.graph.nodes, self._bodies(end)
        here, named = nodes[node], {self.named[n] for n in end.nodes if n in self.named}
        symbols = [s for n in bodies if (s := nodes[n].symbol)]
        differs = node in self.named and bool(named - {self.named[node]})
        if through and self._is_in_line(end):
            return True
        if not bodies:
            return not (differs or (named and through))
        if (
            through
            and here.symbol
            and here.kind not in ("header", "riser")
            and self.named.get(node, "") in DEVICES | {"standpipe"}
        ):
            return not named - {self.named[node]}  # a valve's handle or drain
        if (
            through
            or here.kind == "header"
            or any(s.kind in BRANCHES and s.known_by == "name" for s in symbols)
        ):
            return False
        if here.symbol is None:
            others = [n for e in here.edges if (n := e.other(node)) not in end.nodes]
            return count > 1 and not (named and any(self.named.get(n) not in (None, *named) for n in others))
        gap = min(hull_of(here.outline).distance(hull_of(nodes[n].outline)) for n in bodies)
        apart = is_whole(here.symbol) or differs or here.symbol.insert is not None
        return gap < PART_GAP * self.h and not apart and not any(s.texts for s in symbols)

    def _take(self, node: int, ends: Sequence[_DeadEnd]) -> None:
        if not ends:
            return
        nodes = self.graph.nodes
        parts = [s for n in (node, *(n for end in ends for n in end.nodes)) if (s := nodes[n].symbol)]
        edges = [edge for end in ends for edge in end.edges]
        for edge in edges:
            self.graph.remove(edge)
        live = {i for e in nodes[node].edges for i in e.strokes}
        strokes = [
            i
            for e in edges
            for i in e.strokes
            if i not in live and self.paper.strokes[i].length < 2 * STEM * self.h
        ]
        if not (parts or strokes):
            return
        glyph = merged(
            self.paper, parts or [Symbol("unknown", nodes[node].at, (nodes[node].at,), "nothing")], strokes
        )
        if len(parts) == 1 and parts[0].kind in FIXTURES and len(nodes[node].edges) == 1:
            glyph = replace(glyph, kind=parts[0].kind, known_by=parts[0].known_by)
        for n in (n for end in ends for n in end.nodes):
            nodes[n].symbol = None
            if n in self.named:
                self.named.setdefault(node, self.named[n])
        nodes[node].symbol = replace(glyph, at=nodes[node].at)
