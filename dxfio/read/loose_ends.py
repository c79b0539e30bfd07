"""What the tracing left over: fixtures and labelled pipes that no branch feeds, and labels that found nothing."""

import math
from collections.abc import Collection, Sequence

from calc.findings import Finding, error, warning
from calc.kinds import BRANCHES, DEVICES, FIXTURES, TANK_INLETS
from dxfio.read import plane
from dxfio.read.callouts import Callout, stated
from dxfio.read.graph import Edge, Graph
from dxfio.read.notes import DWELLING, FIGURES, is_note
from dxfio.read.paper import MISS, Index, Paper, hull_of
from dxfio.read.parts import Evidence
from dxfio.read.pipe_labels import is_sure
from dxfio.read.tracing import Tree

_NEAR = 6.0  # text this close to a pipe is meant for it


def disconnected(
    evidence: Evidence, trees: Sequence[Tree], excused: Collection[int], pipes: Index
) -> list[Finding]:
    """One error for each piece that is cut off, at its end nearest the service, where the gap is likely to be."""
    graph, h = evidence.graph, evidence.paper.h
    fed = {n for tree in trees for n in tree.onward}
    mains = Index.of_paths([tree.main.points for tree in trees if tree.main.points])
    tanks = Index(
        [hull_of(node.symbol.outline) for node in graph.nodes if node.symbol and node.kind == "tank"]
    )
    tanked = any(graph.nodes[n].kind in TANK_INLETS or evidence.notes[n].kind in TANK_INLETS for n in fed)
    labels: dict[Edge, Callout] = {edge: c for c, edge in evidence.labels.adrift if is_sure(c)}
    findings = []
    for component in graph.components():
        if fed.intersection(component) or (
            tanked and any(tanks.near(graph.nodes[n].at, h) for n in component)
        ):
            continue
        nodes = [n for n in component if n not in excused and not mains.near(graph.nodes[n].at, MISS * h)]
        outlets = [n for n in nodes if _is_surely_outlet(evidence, n)]
        devices = [n for n in nodes if graph.nodes[n].kind in DEVICES - BRANCHES and _is_trusted(graph, n)]
        edges = graph.edges(component)
        ruled = len(edges) >= len(component)  # it has rings, as a table or a building has
        labelled = [
            labels[e] for e in edges if e in labels and not ruled and not _underlines(edges, labels[e], h)
        ]
        if not (outlets or devices or labelled):
            continue
        ends = [n for n in nodes if len(graph.nodes[n].edges) <= 1] or nodes or component
        at = min((graph.nodes[n].at for n in ends), key=pipes.nearest_gap)
        if outlets:
            what = evidence.notes[outlets[0]].name or graph.nodes[outlets[0]].kind or "dwellings"
            also = tuple(graph.nodes[n].at for n in outlets if graph.nodes[n].at != at)
            findings.append(Finding("disconnected", "error", {"what": what}, at, also_at=also))
        elif labelled:
            findings.append(error("disconnected", at, what=labelled[0].words))
        elif pipes.nearest_gap(at) < _NEAR * h:
            findings.append(warning("disconnected", at, what=graph.nodes[devices[0]].kind))
    return findings


def _is_trusted(graph: Graph, node: int) -> bool:
    """A built-in shape can be matched by chance, unless a line ends at it."""
    symbol, edges = graph.nodes[node].symbol, graph.nodes[node].edges
    return symbol is not None and (symbol.known_by != "builtin" or len(edges) == 1)


def _is_surely_outlet(evidence: Evidence, node: int) -> bool:
    said = stated(evidence.notes[node])
    if evidence.graph.nodes[node].kind in FIXTURES:
        return _is_trusted(evidence.graph, node) or bool(said & {"kind", *FIGURES})
    figures = said & {"marked", "flow_lpm"}
    return bool(figures or (said & DWELLING and not evidence.notes[node].rest))


def _underlines(edges: list[Edge], callout: Callout, h: float) -> bool:
    return len(edges) == 1 and plane.length(edges[0].points) < callout.box.length / 2 + 0.5 * h


def unplaced(paper: Paper, callouts: Sequence[Callout], pipes: Index) -> tuple[list[Finding], set[int]]:
    """Findings for the unused callouts near the pipes that hold a figure, and the texts of all those near."""
    findings, texts = [], set()
    for callout in callouts:
        label, where = callout.label, callout.tip or callout.box
        gap = pipes.nearest_gap(where) / paper.h
        figure = (is_note(callout) and stated(label) & set(FIGURES)) or is_sure(callout)
        if label.garbled and gap < _NEAR / 2:
            findings.append(error("garbled-label", callout.centre, text=callout.words))
        elif figure and gap < _NEAR:
            report = warning if label.rest or stated(label) == {"height_m"} else error
            findings.append(report("unplaced-label", callout.centre, text=callout.words))
        elif label.kind in DEVICES - FIXTURES and is_note(callout) and not callout.tip and gap < _NEAR / 3:
            findings.append(warning("unplaced-label", callout.centre, text=callout.words))
        elif not (callout.about_pipe and gap < _NEAR / 3 and not callout.span):
            continue
        texts.update(callout.texts)
    return findings, texts


def unread_beside(paper: Paper, pipes: Index, skip: Collection[int]) -> list[int]:
    """Texts with figures in them that lie along a pipe and that we could make nothing of."""
    found = []
    for i, text in enumerate(paper.sheet.texts):
        if i not in skip and any(c.isdigit() for c in text.text):
            if pipes.near(text.centre, 1.5 * paper.h) and math.isfinite(text.width):
                found.append(i)
    return found
