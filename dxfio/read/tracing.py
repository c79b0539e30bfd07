"""From a branch outwards: the tree of edges that lead to something."""

from collections.abc import Collection
from dataclasses import dataclass, field

from calc.findings import Finding, error, warning
from calc.kinds import BRANCHES, FIXTURES
from dxfio.read import plane
from dxfio.read.callouts import stated
from dxfio.read.graph import Edge, Graph
from dxfio.read.notes import DWELLING, NodeNotes
from dxfio.read.paper import SMALL
from dxfio.reading import Main


@dataclass(eq=False)
class Tree:
    root: int
    main: Main
    onward: dict[int, list[Edge]]  # every node of the tree, feeders first, with the edges that leave it
    twigs: list[Edge] = field(default_factory=list)  # lines that touch it and lead to nothing
    has_outlet: bool = False
    findings: list[Finding] = field(default_factory=list)

    @property
    def edges(self) -> list[Edge]:
        return [edge for edges in self.onward.values() for edge in edges]


def is_outlet(graph: Graph, notes: NodeNotes, node: int) -> bool:
    """Whether water is drawn here."""
    return (
        graph.nodes[node].kind in FIXTURES
        or notes[node].kind in FIXTURES
        or bool(stated(notes[node]) & DWELLING)
    )


def trace(
    graph: Graph, root: int, main: Main, notes: NodeNotes, labelled: Collection[Edge], h: float
) -> Tree:
    """`labelled` edges clearly have a pipe label: they are pipe even if they lead nowhere."""

    def ends_flow(node: int) -> bool:
        return graph.nodes[node].kind in BRANCHES | {"tank", "ball_tap"}

    reached = graph.flood(root, ends_flow)
    needed = {root}
    for node, edge in reversed(reached.items()):
        meant = graph.nodes[node].symbol or is_outlet(graph, notes, node) or notes[node].kind == "plug"
        if edge and (node in needed or meant or edge in labelled):
            needed.update((node, edge.other(node)))
    tree = Tree(root, main, {n: [] for n in reached if n in needed})
    foothold = {root: root}  # the node of the tree that each reached node hangs from
    for node, edge in reached.items():
        if edge is None:
            continue
        feeder = edge.other(node)
        foothold[node] = node if node in needed else foothold[feeder]
        if node in needed:
            tree.onward[feeder].append(edge)
        elif feeder in needed:
            tree.twigs.append(edge)
        if graph.nodes[node].kind in BRANCHES:
            tree.findings.append(error("loop", graph.nodes[node].at))
    tree.has_outlet = any(is_outlet(graph, notes, n) for n in needed)
    used = set(reached.values())
    for edge in graph.edges(n for n in reached if n == root or not ends_flow(n)):
        if edge not in used and foothold[edge.a] != foothold[edge.b]:
            tree.findings.append(_closed(graph, reached, edge, h))
    marked = any(stated(notes[n]) & DWELLING for n in needed)
    flats = marked or sum(graph.nodes[n].kind == "meter" for n in needed) > 1
    for twig in tree.twigs:
        tree.findings += _twig_findings(graph, twig, needed, flats, h)
    return tree


def _twig_findings(graph: Graph, twig: Edge, needed: set[int], flats: bool, h: float) -> list[Finding]:
    """In flats, a line that stops in the open is a pipe whose dwellings are not stated."""
    beyond = graph.flood(twig.b if twig.a in needed else twig.a, needed.__contains__).keys() - needed
    edges = graph.edges(beyond)
    size = sum(plane.length(e.points) for e in edges)
    if flats and len(edges) == len(beyond) and size > SMALL * h:
        return [error("open-end", graph.nodes[n].at) for n in beyond if len(graph.nodes[n].edges) == 1]
    at_symbol = graph.nodes[twig.a].symbol or graph.nodes[twig.b].symbol
    return (
        [warning("stray-line", plane.middle(twig.points))] if size > (1.5 if at_symbol else 1.0) * h else []
    )


def _closed(graph: Graph, reached: dict[int, Edge | None], closing: Edge, h: float) -> Finding:
    """A ring of pipe is a loop; one no bigger than a symbol is a symbol that we do not know."""
    sides = []
    for node in (closing.a, closing.b):
        side = {node}
        while edge := reached[node]:
            node = edge.other(node)
            side.add(node)
        sides.append(side)
    ring = [*closing.points, *(graph.nodes[n].at for n in sides[0] ^ sides[1])]
    if plane.extent(ring) < SMALL * h:
        return error("unknown-symbol", plane.mean(ring))
    return error("loop", plane.middle(closing.points))
