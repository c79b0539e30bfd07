"""Taps and labelled pipe that no branch feeds. Each piece is one question, however much lies on it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from calc.findings import Finding, Point
from calc.kinds import BRANCHES, DEVICES, FIXTURES
from dxfio.read import plane
from dxfio.read.attach.placed import PipeLabels
from dxfio.read.glyphs import NodeNotes
from dxfio.read.glyphs.words import FIGURES
from dxfio.read.paper import Index, Paper
from dxfio.read.roles import Edge, Graph
from dxfio.read.text.callouts import DWELLING, Callout, is_sure
from dxfio.read.tolerances import MISS, NEAR
from dxfio.read.topology import Topology
from symbols.label import stated


@dataclass(frozen=True)
class Unfed:
    finding: Finding
    joins: Point | None  # the nearest place on the service
    pipes: Index
    has_lengths: bool
    is_isometric: bool  # it is labelled as an isometric is, wherever it stands


def find_unfed(paper: Paper, topology: Topology, notes: NodeNotes, labels: PipeLabels) -> list[Unfed]:
    graph, h = topology.graph, paper.h
    trees = [*(f.tree for f in topology.figures), *topology.other_trees]
    fed = {n for tree in trees for n in tree.onward}
    mains = Index.of_paths([t.branch.main.points for t in trees if t.branch.main.points])
    on_edge: dict[Edge, list[Callout]] = {}
    for callout, edge in labels.adrift:
        on_edge.setdefault(edge, []).append(callout)
    components = list(graph.components())
    wet = [c for c in components if fed.intersection(c)]
    live = [e.points for c in wet for e in graph.edges(c) if not e.link]
    stumps = [
        graph.nodes[n].at
        for c in wet
        for n in c
        if len(graph.nodes[n].edges) == 1 and graph.nodes[n].kind not in FIXTURES
    ]
    live_index, stump_index = Index.of_paths(live), Index.of_points(stumps)
    inks = {e.pen[:2] for tree in trees for e in tree.edges}

    def remoteness(n: int) -> float:
        """A break lies between two ends, or between an end and a tee."""
        node = graph.nodes[n]
        loose = len(node.edges) <= 1 and node.kind not in FIXTURES
        return min(
            stump_index.nearest_gap(node.at), live_index.nearest_gap(node.at) + (h if loose else NEAR * h)
        )

    found = []
    for component in (c for c in components if not fed.intersection(c) and notes.at_tank.isdisjoint(c)):
        nodes = [
            n
            for n in component
            if n not in topology.left_out.excused and not mains.near(graph.nodes[n].at, MISS * h)
        ]
        edges = graph.edges(component)
        ours = not edges or any(e.pen[:2] in inks for e in edges)
        outlets = [n for n in nodes if _is_surely_outlet(graph, notes, n, ours)]
        written = [c for e in edges for c in on_edge.get(e, ())] if len(edges) < len(component) else []
        labelled = [c for c in written if is_sure(c) and (ours or c.label.length_m)]
        if len(edges) == 1 and labelled and _is_underline(paper, edges[0], labelled[0], ours):
            labelled = []
        devices = [n for n in nodes if _is_sure_device(graph, n)]
        if not (outlets or labelled or devices):
            continue
        at = graph.nodes[min(nodes or component, key=remoteness)].at
        if not (outlets or labelled) and live_index.nearest_gap(at) > NEAR * h:
            continue
        first = (outlets or devices or [component[0]])[0]
        what = (
            labelled[0].words
            if labelled and not outlets
            else notes[first].name or graph.nodes[first].kind or "dwellings"
        )
        also = tuple(graph.nodes[n].at for n in outlets if graph.nodes[n].at != at)
        finding = Finding(
            "disconnected", "error" if outlets or labelled else "warning", {"what": what}, at, also_at=also
        )
        lengths = sum(bool(c.label.length_m) for c in written)
        is_isometric = bool(outlets) and lengths > 1 and _is_out_of_scale(edges, on_edge)
        found.append(
            Unfed(
                finding,
                _nearest(at, stumps, live, h),
                Index.of_paths([e.points for e in edges] or [[at, at]]),
                bool(lengths),
                is_isometric,
            )
        )
    return found


def _nearest(at: Point, stumps: Sequence[Point], live: Sequence[Sequence[Point]], h: float) -> Point | None:
    places = [(math.dist(at, p), p) for p in stumps]
    places += [(math.dist(at, p) + h, p) for points in live for p in [plane.foot(at, points)[0]]]
    return min(places)[1] if places else None


def _is_out_of_scale(edges: Sequence[Edge], on_edge: dict[Edge, list[Callout]]) -> bool:
    ratios = sorted(
        plane.length(e.points) / m for e in edges for c in on_edge.get(e, ()) if (m := c.label.length_m)
    )
    usual = ratios[len(ratios) // 2]
    return sum(abs(r / usual - 1) < 0.15 for r in ratios) < 0.6 * len(ratios)


def _is_sure_device(graph: Graph, node: int) -> bool:
    """A common shape can be matched by chance."""
    symbol = graph.nodes[node].symbol
    return bool(
        symbol
        and symbol.kind in DEVICES - BRANCHES - FIXTURES
        and symbol.known_by in ("name", "text", "legend")
    )


def _is_surely_outlet(graph: Graph, notes: NodeNotes, node: int, in_pipe_pen: bool) -> bool:
    here, said = graph.nodes[node], stated(notes[node])
    if said & {"marked", "flow_lpm"} or (said & DWELLING and not notes[node].rest):
        return True
    if here.kind not in FIXTURES or here.symbol is None or not (in_pipe_pen or said & set(FIGURES)):
        return False
    if here.symbol.known_by in ("builtin", "twin"):
        return len(here.edges) == 1
    return bool(here.symbol.strokes and (here.edges or "kind" in said or here.kind == "tap")) or bool(
        said & set(FIGURES)
    )


def _is_underline(paper: Paper, edge: Edge, callout: Callout, in_pipe_pen: bool) -> bool:
    """Whether a lone line under a label is a rule or an underline, and so no pipe."""
    if not in_pipe_pen:
        return True
    return not callout.label.length_m and plane.length(edge.points) < callout.box.length / 2 + 0.5 * paper.h
