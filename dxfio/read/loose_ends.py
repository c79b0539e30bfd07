"""Fixtures and labelled pipes that no branch feeds."""

from collections.abc import Collection, Sequence

from calc.findings import Finding, error, warning
from calc.kinds import BRANCHES, DEVICES, FIXTURES, TANK_INLETS
from dxfio.read import plane
from dxfio.read.callouts import Callout, stated
from dxfio.read.frames import is_table_rule
from dxfio.read.graph import Edge, Graph
from dxfio.read.notes import DWELLING, FIGURES
from dxfio.read.paper import MISS, NEAR, Index, Paper, hull_of
from dxfio.read.parts import Evidence
from dxfio.read.pipe_labels import is_sure
from dxfio.read.styles import Style
from dxfio.read.tracing import Tree
from dxfio.reading import Symbol


def disconnected(evidence: Evidence, trees: Sequence[Tree], excused: Collection[int]) -> list[Finding]:
    """One error for each piece that is cut off, at its end nearest the service: the gap is there."""
    graph, h = evidence.graph, evidence.paper.h
    fed = {n for tree in trees for n in tree.onward}
    mains = Index.of_paths([tree.main.points for tree in trees if tree.main.points])
    tanks = Index(
        [hull_of(node.symbol.outline) for node in graph.nodes if node.symbol and node.kind == "tank"]
    )
    tanked = any(graph.nodes[n].kind in TANK_INLETS or evidence.notes[n].kind in TANK_INLETS for n in fed)
    labels: dict[Edge, Callout] = {edge: c for c, edge in evidence.labels.adrift if is_sure(c)}
    components = list(graph.components())
    wet = [c for c in components if fed.intersection(c)]
    live = Index.of_paths([e.points for c in wet for e in graph.edges(c) if not e.link])
    fed_nodes = [graph.nodes[n] for c in wet for n in c]
    stumps = Index.of_points([n.at for n in fed_nodes if len(n.edges) == 1 and n.kind not in FIXTURES])
    styles = {evidence.paper.style(i) for tree in trees for e in tree.edges for i in e.strokes}

    taps = [n.symbol for n in fed_nodes if n.symbol and n.kind in FIXTURES - DEVICES]

    def remoteness(n: int) -> float:
        """A break lies between two ends, or between an end and a tee."""
        node = graph.nodes[n]
        loose = len(node.edges) <= 1 and node.kind not in FIXTURES
        return min(stumps.nearest_gap(node.at), live.nearest_gap(node.at) + (h if loose else NEAR * h))

    findings = []
    for component in components:
        if fed.intersection(component) or (
            tanked and any(tanks.near(graph.nodes[n].at, h) for n in component)
        ):
            continue
        nodes = [n for n in component if n not in excused and not mains.near(graph.nodes[n].at, MISS * h)]
        outlets = [n for n in nodes if _is_surely_outlet(evidence, n)]
        devices = [n for n in nodes if graph.nodes[n].kind in DEVICES - BRANCHES and _is_trusted(graph, n)]
        edges = graph.edges(component)
        ruled = len(edges) >= len(component)  # it has rings, as a table or a building has
        labelled = [labels[e] for e in edges if e in labels and not ruled]
        if labelled and len(edges) == 1 and _is_lettering(evidence.paper, edges[0], labelled[0], styles):
            labelled = []
        if not (outlets or devices or labelled):
            continue
        at = graph.nodes[min(nodes or component, key=remoteness)].at
        if len(component) == 1 and _is_furniture(evidence, component[0], taps):
            if live.nearest_gap(at) > 2 * h:
                findings.append(warning("disconnected", at, what=graph.nodes[component[0]].kind))
        elif outlets:
            what = evidence.notes[outlets[0]].name or graph.nodes[outlets[0]].kind or "dwellings"
            also = tuple(graph.nodes[n].at for n in outlets if graph.nodes[n].at != at)
            findings.append(Finding("disconnected", "error", {"what": what}, at, also_at=also))
        elif labelled:
            findings.append(error("disconnected", at, what=labelled[0].words))
        elif live.nearest_gap(at) < NEAR * h:
            findings.append(warning("disconnected", at, what=graph.nodes[devices[0]].kind))
    return findings


def _is_furniture(evidence: Evidence, node: int, taps: Sequence[Symbol]) -> bool:
    """Whether it is the architect's picture of a toilet or a basin: far larger than the taps, and bare."""
    symbol = evidence.graph.nodes[node].symbol
    if not (symbol and taps) or symbol.kind not in FIXTURES - DEVICES - {"tap", "mixer_tap", "tank"}:
        return False
    larger = plane.extent(symbol.outline) > 2 * max(plane.extent(tap.outline) for tap in taps)
    return larger and not stated(evidence.notes[node]) & set(FIGURES)


def _is_trusted(graph: Graph, node: int) -> bool:
    """A built-in shape can be matched by chance, unless a line ends at it."""
    symbol, edges = graph.nodes[node].symbol, graph.nodes[node].edges
    return symbol is not None and (symbol.known_by != "builtin" or len(edges) == 1)


def _is_surely_outlet(evidence: Evidence, node: int) -> bool:
    said = stated(evidence.notes[node])
    if evidence.graph.nodes[node].kind in FIXTURES:
        return _is_trusted(evidence.graph, node) or bool(said & {"kind", *FIGURES})
    if evidence.graph.nodes[node].kind == "unknown" and evidence.notes[node].kind in FIXTURES:
        return len(evidence.graph.nodes[node].edges) == 1
    figures = said & {"marked", "flow_lpm"}
    return bool(figures or (said & DWELLING and not evidence.notes[node].rest))


def _is_lettering(paper: Paper, edge: Edge, callout: Callout, pipe_styles: Collection[Style]) -> bool:
    """Whether a lone line under a label is a table's rule or an underline, and so no pipe."""
    if not edge.strokes or is_table_rule(paper, edge.strokes[0]):
        return True
    like_pipe = callout.label.length_m and paper.style(edge.strokes[0]) in pipe_styles
    return not like_pipe and plane.length(edge.points) < callout.box.length / 2 + 0.5 * paper.h
