"""Where each service leaves the main. A branch needs no symbol: the pipe that leaves the main is one.

Every end of the pipes, and every tee on a line that leads nowhere, is weighed as a branch.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from calc.findings import Point
from calc.kinds import BRANCHES, FIXTURES, METERS
from dxfio.read import plane
from dxfio.read.glyphs import NodeNotes
from dxfio.read.glyphs.words import give_kind, is_firm
from dxfio.read.paper import Index, Paper, hull_of
from dxfio.read.roles import Edge, Graph
from dxfio.read.text import Callout
from dxfio.read.text.placement import Lines
from dxfio.read.tolerances import GOOD_FIT, LABEL_REACH, MISS, STRAIGHT_DEG, TOUCH
from dxfio.reading import Main

# The weight of each piece of evidence, and how much makes a branch.
_ANSWERED, _NAMED, _MAIN_LABEL, _COMMON_SHAPE, _THROUGH_LINE, _DASHED, _BEFORE_METER = (
    99,
    4,
    3,
    1.5,
    1,
    0.5,
    1.5,
)
_ENOUGH = 2.5
_SHORTEST_MAIN = 8.0  # text heights, if nothing names it
_MAIN_MATERIALS = ("DIP", "CIP", "ACP", "HPPE")


@dataclass(frozen=True)
class Branch:
    node: int
    main: Main
    strokes: tuple[int, ...]  # of the main
    labels: tuple[Callout, ...]
    cover_m: float | None
    weight: float
    edges: tuple[Edge, ...]  # of the main, where it is in the graph


def is_main_label(callout: Callout) -> bool:
    label = callout.label
    if label.utility or label.kind or label.length_m or label.scope:
        return label.utility == "main" and not label.kind
    large = (label.size_mm or 0) >= 75 or ((label.size_mm or 0) >= 40 and bool(label.cover_m))
    return large or label.material.startswith(_MAIN_MATERIALS)


def find_branches(paper: Paper, graph: Graph, notes: NodeNotes, callouts: Sequence[Callout]) -> list[Branch]:
    """Take the mains out of the graph, and make a branch glyph of each place where a service starts."""
    finder = _Finder(paper, graph, notes, callouts)
    found = [b for component in graph.components() if len(component) > 1 for b in finder.weigh(component)]
    for edge in (e for branch in found for e in branch.edges):
        graph.remove(edge)
    branches: list[Branch] = []
    fed: set[int] = set()
    for branch in sorted(found, key=lambda b: -b.weight):
        nameless = branch.weight < _NAMED and not any(
            graph.nodes[n].kind in METERS for n in graph.flood(branch.node)
        )
        is_short = branch.weight < _NAMED and plane.length(branch.main.points) < _SHORTEST_MAIN * paper.h
        if branches and (nameless or is_short):
            continue
        if branch.node not in fed or (
            branch.weight >= _NAMED + _MAIN_LABEL and graph.nodes[branch.node].edges
        ):
            branches.append(branch)
            fed.update(graph.flood(branch.node))
    roots = {branch.node for branch in branches}
    for n, node in enumerate(graph.nodes):
        if n in roots and node.kind not in BRANCHES:
            give_kind(node, "saddle", None)
        elif (
            node.symbol
            and node.kind in BRANCHES
            and n not in roots
            and (node.edges or node.symbol.known_by == "builtin")
        ):
            node.symbol = replace(node.symbol, kind="unknown", known_by="nothing", rivals=())
    return branches


class _Finder:
    def __init__(self, paper: Paper, graph: Graph, notes: NodeNotes, callouts: Sequence[Callout]) -> None:
        self.paper, self.h, self.graph, self.notes = paper, paper.h, graph, notes
        self.labels = [c for c in callouts if is_main_label(c)]
        self.sizes = [
            c for c in callouts if c.about_pipe and (c.label.size_mm or 0) >= 30 and not c.label.length_m
        ]
        self.depths = [c for c in callouts if _depth(c) and not c.label.kind and c not in notes.used]
        self.lengths = [c for c in callouts if c.about_pipe and c.label.length_m and c.label.size_mm]
        self.length_places = Index([c.place for c in self.lengths])

    def weigh(self, component: list[int]) -> list[Branch]:
        nodes = self.graph.nodes
        before_meter = self._before_meter(component)
        if not any(nodes[n].symbol for n in component) and not self._has_length(self.graph.edges(component)):
            return []
        found = []
        for n in component:
            node = nodes[n]
            named = node.symbol is not None and node.symbol.known_by in ("text", "name", "answer")
            if node.kind not in BRANCHES and (is_firm(node) or (named and node.kind in FIXTURES | {"riser"})):
                continue
            through = self._through_edges(n)
            own = [e for e in node.edges if e not in through]
            if len(own) == 1 or (own and node.kind in BRANCHES and named):
                branch = self._branch(n, own, through, n in before_meter)
                found += [branch] * (branch.weight >= _ENOUGH)
        # Beside a sure branch, a tee on a bare line is a tee of the service.
        sure = any(b.weight >= _NAMED for b in found)
        return [b for b in found if not sure or b.weight >= _NAMED]

    def _before_meter(self, component: list[int]) -> set[int]:
        """The nodes on a side of a meter that has no fixture and no further meter."""
        nodes, found = self.graph.nodes, set[int]()
        meters = [n for n in component if nodes[n].kind in METERS]
        seen: set[int] = set(meters)
        for start in (e.other(m) for m in meters for e in nodes[m].edges):
            if start not in seen:
                side = set(self.graph.flood(start, lambda n: nodes[n].kind in METERS)).difference(meters)
                seen |= side
                taps = sum(self.notes[n].kind in FIXTURES or bool(self.notes[n].flat) for n in side)
                served = sum(e.other(m) in side for m in meters for e in nodes[m].edges)
                ends = sum(len(nodes[n].edges) == 1 for n in side)
                if (not taps and ends <= 3) or served > 1:
                    found |= side
        return found

    def _has_length(self, edges: Sequence[Edge]) -> bool:
        lines = Lines([e.points for e in edges], self.h, upright=True)
        near = {k for shape in lines.index.shapes for k in self.length_places.near(shape, self.h)}
        return any(cost < GOOD_FIT / 2 for k in near for cost, _ in lines.fits(self.lengths[k]).values())

    def _through_edges(self, node: int) -> list[Edge]:
        """The edges of a straight line through a node, if it has no length and no device of a service."""
        edges = self.graph.nodes[node].edges
        for first, second in ((a, b) for k, a in enumerate(edges) for b in edges[:k] if len(edges) > 2):
            if first.pen == second.pen and plane.turn(_way(first, node), _way(second, node)) > STRAIGHT_DEG:
                line = [*self._straight_on(first, node), *self._straight_on(second, node)]
                ends = [self.graph.nodes[n] for e in line for n in (e.a, e.b) if n != node]
                served = any(
                    x.symbol
                    and x.symbol.known_by != "builtin"
                    and (
                        x.kind in METERS | FIXTURES or (x.kind in BRANCHES | {"riser"} and len(x.edges) == 1)
                    )
                    for x in ends
                )
                if not served and not self._has_length(line) and sum(len(x.edges) == 1 for x in ends) == 2:
                    return line
        if len(edges) == 2 and edges[0].pen != edges[1].pen:  # the main ends here, or is drawn to one side
            for line in (self._straight_on(edge, node) for edge in edges):
                if any(
                    self._is_on(c, [p for e in line for p in e.points], 0.0) for c in self.labels
                ) and not self._has_length(line):
                    return line
        return []

    def _straight_on(self, edge: Edge, node: int) -> list[Edge]:
        line = [edge]
        while len(line) < 200:
            angle, node = _way(line[-1], node), line[-1].other(node)
            ahead = [
                e
                for e in self.graph.nodes[node].edges
                if plane.turn(_way(e, node), angle) < 12 and e.pen == edge.pen
            ]
            if not ahead:
                break
            line.append(ahead[0])
        return line

    def _branch(self, n: int, own: list[Edge], through: list[Edge], before_meter: bool) -> Branch:
        node = self.graph.nodes[n]
        lines = [sorted({i for e in through for i in e.strokes})] if through else self._lines_at(n, own)
        weighed = [(self._line_weight(line, node.at), line) for line in lines]
        (weight, labels), strokes = max(
            weighed, key=lambda w: (w[0][0], self._size(w[1])), default=((0.0, []), [])
        )
        if not labels:  # the main is drawn in section, or its label stands at the branch
            labels = [
                c
                for c in self.labels
                if c.place.distance(hull_of(node.outline)) < (2.0 if c.tip else LABEL_REACH) * self.h
            ]
            weight += _MAIN_LABEL * bool(labels) * (1.0 if node.symbol or strokes else 0.5)
        if node.symbol and node.kind in BRANCHES:
            weight += {"answer": _ANSWERED, "text": _NAMED, "name": _NAMED}.get(
                node.symbol.known_by, _COMMON_SHAPE
            )
        points = self._points(strokes, node.at)
        depths = [
            c
            for c in self.depths
            if c in labels
            or self._is_on(c, points or [node.at], 1.5)
            or any(c.box.distance(x.box) < 1.5 * self.h for x in labels)
        ]
        covers = sorted(
            (c not in labels, math.dist(c.centre, node.at), _depth(c))
            for c in depths
            if c in labels or not c.label.size_mm
        )
        sized = min(
            (c for c in labels if c.label.size_mm), key=lambda c: math.dist(c.centre, node.at), default=None
        )
        main = Main(points, sized.label.material, sized.label.size_mm) if sized else Main(points)
        used = (*labels, *(c for c in depths if not c.label.size_mm))
        return Branch(
            n,
            main,
            tuple(strokes),
            used,
            covers[0][2] if covers else None,
            weight + _BEFORE_METER * before_meter,
            tuple(through),
        )

    def _size(self, strokes: Sequence[int]) -> float:
        return sum(self.paper.strokes[i].length for i in strokes)

    def _lines_at(self, n: int, own: list[Edge]) -> list[list[int]]:
        """The lines of other pens that pass through a node, each with the strokes that carry it on."""
        paper, node = self.paper, self.graph.nodes[n]
        ours = {i for e in node.edges for i in e.strokes}
        radius = plane.extent(node.outline) / 2.8
        lines: list[list[int]] = []
        for i in paper.lines_near(hull_of(node.outline), MISS):
            foot, angle = plane.foot(node.at, paper.strokes[i].points)
            passes = abs(plane.local(node.at, foot, angle)[1]) < radius + MISS * self.h / 2
            if (
                i not in ours
                and passes
                and plane.skew(angle, _way(own[0], n)) > 10
                and not any(i in x for x in lines)
            ):
                line = self._prolong(i, radius)
                lines += [line] * (self._size(line) > 3 * self.h)
        return lines

    def _prolong(self, stroke: int, radius: float) -> list[int]:
        """With the strokes of the same pen that carry on from it, nearly straight."""
        paper, strokes = self.paper, [stroke]
        reach = MISS + 2 * radius / self.h
        for line in strokes:
            for end in paper.ends(line) if len(strokes) < 200 else ():
                angle = plane.foot(end, paper.strokes[line].points)[1]
                strokes += [
                    i
                    for i in paper.lines_near(end, reach)
                    if i not in strokes
                    and paper.pen(i) == paper.pen(line)
                    and paper.end_gap(i, end) <= reach * self.h
                    and plane.skew(plane.foot(end, paper.strokes[i].points)[1], angle) < 12
                    and abs(plane.local(plane.foot(end, paper.strokes[i].points)[0], end, angle)[1])
                    < TOUCH * self.h * 3
                ]
        return strokes

    def _points(self, strokes: Sequence[int], at: Point) -> tuple[Point, ...]:
        if not strokes:
            return ()
        angle = plane.foot(at, self.paper.strokes[strokes[0]].points)[1]
        corners = {p for i in strokes for p in self.paper.strokes[i].points}
        return tuple(sorted(corners, key=lambda p: plane.local(p, at, angle)))

    def _line_weight(self, strokes: Sequence[int], at: Point) -> tuple[float, list[Callout]]:
        if not strokes:
            return 0.0, []
        points = self._points(strokes, at)
        labels = [c for c in self.labels if self._is_on(c, points, LABEL_REACH / 2)]
        weight = _THROUGH_LINE + _DASHED * self.paper.strokes[strokes[0]].dashed + _MAIN_LABEL * bool(labels)
        labels += [
            c
            for c in self.sizes
            if c not in labels and self._is_on(c, points, 0.0) and self._is_nearest(c, strokes)
        ]
        return weight + _DASHED * bool(labels), labels

    def _is_on(self, callout: Callout, points: Sequence[Point], loosely: float) -> bool:
        """Whether a label lies along a line, points at it, or stands within `loosely` of it."""
        line = hull_of(points) if len(points) < 3 else hull_of([points[0], points[-1]])
        if callout.tip:
            return plane.project(callout.tip, points)[1] < (MISS + loosely / 2) * self.h
        along = len(points) > 1 and plane.skew(plane.foot(callout.centre, points)[1], callout.angle_deg) < 6
        gap = min(line.distance(callout.box), plane.project(callout.centre, points)[1])
        return bool(gap < (max(2.0, 1.5 * loosely) if along else loosely) * self.h)

    def _is_nearest(self, callout: Callout, strokes: Sequence[int]) -> bool:
        paper, where = self.paper, callout.tip or callout.centre
        near = [
            i
            for i in paper.sparse_lines_near(where, 2.5)
            if self._is_on(callout, paper.strokes[i].points, 0.0)
        ]
        return bool(near) and min(near, key=lambda i: paper.index.gap(i, where)) in strokes


def _way(edge: Edge, node: int) -> float:
    return plane.heading(*edge.leaving(node)[:2])


def _depth(callout: Callout) -> float | None:
    """A main's cover is written 土被り1.2, DP=1.2, H=1.2 or GL-1,200."""
    label = callout.label
    below = -label.level_m if label.level_m and label.level_m < 0 else None
    depth = label.cover_m or (None if label.above_floor else label.height_m) or below
    return depth if depth and 0 < depth < 10 and label.utility in (None, "main") else None
