"""Floors: each has its own plan, and a riser mark on one is joined to its twin on another."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import shapely

from calc.findings import Finding, Point, error
from calc.kinds import BRANCHES, FIXTURES
from dxfio.read import plane
from dxfio.read.glyphs import NodeNotes
from dxfio.read.paper import Paper
from dxfio.read.roles.graph import Edge, Graph
from dxfio.read.text.callouts import DWELLING, Callout
from dxfio.read.tolerances import MISS
from symbols.label import stated


@dataclass
class Floors:
    of_node: dict[int, int] = field(default_factory=dict)
    rises: dict[Edge, float | None] = field(default_factory=dict)  # of each link, from its node a to b
    findings: list[Finding] = field(default_factory=list)


def link_floors(paper: Paper, graph: Graph, notes: NodeNotes, callouts: Sequence[Callout]) -> Floors:
    """Add a link for each riser that joins two plans: by tag, by position, or because there is no other."""
    floors = Floors()
    titles = [
        c for c in callouts if c.label.floor is not None and (c.label.view == "plan" or _is_bare_floor(c))
    ]
    titles = [c for c in titles if c.label.view] or titles
    if titles and all(c.label.floor != 1 for c in titles):  # the ground floor's is just 平面図
        titles += [c for c in callouts if c.label.view == "plan" and c.label.floor is None]
    parts = [
        part
        for part in graph.components()
        if any(graph.nodes[n].kind in BRANCHES | {"riser"} and graph.nodes[n].edges for n in part)
    ]
    title_of: dict[int, Callout] = {}
    for part in parts:
        if titles:
            title = min(titles, key=lambda c: title_distance(c.centre, [graph.nodes[n].at for n in part]))
            title_of.update(dict.fromkeys(part, title))
            floors.of_node.update(dict.fromkeys(part, title.label.floor or 1))
    linker = _Linker(paper, graph, notes, parts, title_of)
    for shaft in linker.shafts():
        _link(graph, notes, shaft, floors)
    return floors


def _is_bare_floor(callout: Callout) -> bool:
    return stated(callout.label) <= {"floor", "scale"}


def title_distance(title: Point, points: Sequence[Point]) -> float:
    """A title stands under or over its figure, so being off to one side counts double."""
    left, bottom, right, top = plane.bounds(points)
    aside, beyond = max(left - title[0], title[0] - right, 0), max(bottom - title[1], title[1] - top, 0)
    return math.hypot(2 * aside, beyond) + 0.1 * math.dist(title, ((left + right) / 2, (bottom + top) / 2))


class _Linker:
    """A *shaft* is the riser marks of one vertical pipe, starting with the one that the water reaches."""

    def __init__(
        self,
        paper: Paper,
        graph: Graph,
        notes: NodeNotes,
        parts: list[list[int]],
        title_of: dict[int, Callout],
    ) -> None:
        self.paper, self.graph, self.notes, self.title_of = paper, graph, notes, title_of
        self.part_of = {n: k for k, part in enumerate(parts) for n in part}
        self.fed = {k for k, part in enumerate(parts) if any(graph.nodes[n].kind in BRANCHES for n in part)}
        self.order: dict[int, int] = {}  # when the water reached each further part
        self.wanted = {
            k
            for k, part in enumerate(parts)
            if any(graph.nodes[n].kind in FIXTURES or stated(notes[n]) & {"kind", *DWELLING} for n in part)
            or sum(bool(graph.nodes[n].symbol) for n in part) > 1
        }
        self.marks = [
            n
            for n in self.part_of
            if graph.nodes[n].kind == "riser"
            and notes[n].kind not in FIXTURES
            and not stated(notes[n]) & DWELLING
        ]

    def floor(self, node: int) -> int:
        return (self.title_of[node].label.floor or 1) if node in self.title_of else 1

    def shafts(self) -> list[list[int]]:
        groups = plane.Groups()
        tagged: dict[str, list[int]] = defaultdict(list)
        for n in self.marks:
            tagged[self.notes[n].tag].append(n)
        for tag, marks in tagged.items():
            # The same tag in two services, or twice on a floor, says nothing.
            parts = {self.part_of[n] for n in marks}
            if tag and len(parts) == len(marks) and len(parts & self.fed) <= 1:
                for a, b in pairwise(marks):
                    groups.join(a, b)
        while self._spread(groups) or self._join_by_place(groups):
            pass
        found = []
        for shaft in groups.sets(self.marks):
            sources = [n for n in shaft if self.part_of[n] in self.fed]
            if len(shaft) > 1 and sources:
                first = min(sources, key=lambda n: self.order.get(self.part_of[n], 0))
                found.append(
                    sorted(shaft, key=lambda n: (n != first, abs(self.floor(n) - self.floor(first))))
                )
        return found

    def _spread(self, groups: plane.Groups) -> bool:
        """Mark as fed the plans that a shaft now reaches."""
        before = len(self.fed)
        for shaft in groups.sets(self.marks):
            parts = {self.part_of[n] for n in shaft}
            if parts & self.fed:
                self.order.update(dict.fromkeys(parts - self.fed, len(self.order) + 1))
                self.fed |= parts
        return len(self.fed) > before

    def _join_by_place(self, groups: plane.Groups) -> bool:
        shafts = {n: shaft for shaft in groups.sets(self.marks) for n in shaft}
        sources = [n for n in self.marks if self.part_of[n] in self.fed]
        entries = [n for n in self.marks if self.part_of[n] in self.wanted - self.fed]
        pairs = [
            (s, e)
            for s in sources
            for e in entries
            if not (self.notes[s].tag and self.notes[e].tag)
            and all(self.title_of.get(n) is not self.title_of.get(e) for n in shafts[s] if self.title_of)
        ]
        if not pairs:
            return False
        step = min(abs(self.floor(s) - self.floor(e)) for s, e in pairs)
        pairs = [(s, e) for s, e in pairs if abs(self.floor(s) - self.floor(e)) == step][:400]
        scores = {pair: self._likeness(*pair, len(shafts[pair[0]]) == 1) for pair in pairs}
        for source, entry in sorted(pairs, key=lambda pair: -scores[pair]):
            rivals = [
                v
                for (s, e), v in scores.items()
                if (s, e) != (source, entry) and self.part_of[e] == self.part_of[entry]
            ]
            if scores[source, entry] >= max([0.0, *rivals]) + 1:
                return groups.join(source, entry)
        return False

    def _likeness(self, source: int, entry: int, unused: bool) -> float:
        """The evidence that two marks are one pipe: they lead nowhere else, and the plans match."""
        nodes, h = self.graph.nodes, self.paper.h
        a, b = nodes[source].at, nodes[entry].at
        shift = b[0] - a[0], b[1] - a[1]
        score = 0.0
        if unused and len(nodes[source].edges) == 1 and len(nodes[entry].edges) <= 2 and self.title_of:
            score += 1.0 + (len(nodes[entry].edges) == 1)
        if self.notes[source].to_floor is not None and self.notes[source].to_floor == self.floor(entry):
            score += 1.0
        if self.title_of:
            p, q = self.title_of[source].centre, self.title_of[entry].centre
            score += 3.0 * (math.dist((q[0] - p[0], q[1] - p[1]), shift) < MISS * h)
        corners = self._corners(b)
        twins = sum(
            any(math.dist((x + shift[0], y + shift[1]), c) < 0.2 * h for c in corners)
            for x, y in self._corners(a)
            if math.dist((x, y), a) > 2 * h
        )
        return score + (min(twins, 8) if twins >= 3 else 0)

    def _corners(self, around: Point) -> list[Point]:
        near = self.paper.sparse_lines_near(shapely.Point(around), 60)
        ends = {p for i in near for p in self.paper.ends(i)}
        return sorted(ends, key=lambda p: math.dist(p, around))[:120]


def _link(graph: Graph, notes: NodeNotes, shaft: list[int], floors: Floors) -> None:
    """The rise is written at the foot of each storey's pipe, or at its head, or at both."""
    said = [
        notes[n].rise_m or notes[n].length_m or (None if notes[n].above_floor else notes[n].height_m)
        for n in shaft
    ]
    at_feet = all(rise is not None for rise in said[:-1])
    for k, (a, b) in enumerate(pairwise(shaft)):
        edge = Edge(a, b, [graph.nodes[a].at, graph.nodes[b].at], link=True)
        graph.add(edge)
        rise = said[k] if at_feet else said[k + 1]
        storeys = floors.of_node.get(b, 0) - floors.of_node.get(a, 0)
        floors.rises[edge] = math.copysign(rise, storeys) if rise is not None and storeys else rise
        head = said[k + 1]
        if len(shaft) == 2 and rise is not None and head is not None and abs(abs(head) - abs(rise)) > 0.005:
            floors.findings.append(
                error("conflicting-labels", graph.nodes[b].at, first=f"{rise:g}", second=f"{head:g}")
            )
