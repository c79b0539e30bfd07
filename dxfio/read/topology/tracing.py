"""From a branch outwards: the tree of edges that lead to something.

A *twig* touches it and leads to nothing.
"""

import heapq
from collections.abc import Collection
from dataclasses import dataclass, field

from calc.findings import Finding, error, warning
from calc.kinds import BRANCHES, DEVICES, FIXTURES, METERS
from dxfio.read import plane
from dxfio.read.glyphs import DECORATION, NodeNotes
from dxfio.read.roles import Edge, Graph
from dxfio.read.text.callouts import DWELLING
from dxfio.read.tolerances import SMALL
from dxfio.read.topology.mains import Branch
from symbols.label import stated

_OTHER_PEN = 5.0  # a line in a pen that carries no label counts this many times its length
_PAST_TAP = 1000.0  # and going on past a tap counts as this many text heights


@dataclass(eq=False)
class Tree:
    branch: Branch
    onward: dict[int, list[Edge]]  # every node of the tree, feeders first, with the edges that leave it
    feeding: dict[int, Edge] = field(default_factory=dict)
    twigs: list[Edge] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    @property
    def root(self) -> int:
        return self.branch.node

    @property
    def edges(self) -> list[Edge]:
        return list(self.feeding.values())

    def upstream(self, node: int) -> list[int]:
        """The nodes from this one back to the branch."""
        nodes = [node]
        while nodes[-1] in self.feeding:
            nodes.append(self.feeding[nodes[-1]].other(nodes[-1]))
        return nodes


def is_outlet(graph: Graph, notes: NodeNotes, node: int) -> bool:
    """Whether water is drawn here."""
    return graph.nodes[node].kind in FIXTURES or bool(stated(notes[node]) & DWELLING)


def trace(graph: Graph, branch: Branch, notes: NodeNotes, labelled: Collection[Edge], h: float) -> Tree:
    """`labelled` edges clearly have a pipe label: they are pipe even if they lead nowhere."""
    root = branch.node
    pens = {e.pen for e in labelled} | {e.pen for e in graph.nodes[root].edges}
    reached = _shortest_ways(graph, root, pens, h)
    needed = {root}
    for node, edge in reversed(reached.items()):
        if edge and (
            node in needed or edge in labelled or _is_meant(graph, notes, node, edge.pen in pens or edge.link)
        ):
            needed.update((node, edge.other(node)))
    tree = Tree(branch, {n: [] for n in reached if n in needed})
    foothold = {root: root}  # the node of the tree that each reached node hangs from
    for node, edge in reached.items():
        if edge is None:
            continue
        feeder = edge.other(node)
        foothold[node] = node if node in needed else foothold[feeder]
        if node in needed:
            tree.onward[feeder].append(edge)
            tree.feeding[node] = edge
        elif feeder in needed:
            tree.twigs.append(edge)
        if graph.nodes[node].kind in BRANCHES:
            tree.findings.append(error("loop", graph.nodes[node].at))
    used, own = set(reached.values()), {e.pen for e in tree.edges}
    for edge in graph.edges(n for n in reached if n == root or not _ends_flow(graph, n)):
        if edge not in used and edge.pen in own and foothold[edge.a] != foothold[edge.b]:
            tree.findings.append(_closed(graph, reached, edge, h))
    flats = (
        any(stated(notes[n]) & DWELLING for n in needed)
        or sum(graph.nodes[n].kind in METERS for n in needed) > 1
    )
    for twig in tree.twigs:
        node = twig.a if twig.a in needed else twig.b
        if node in tree.feeding and twig.pen == tree.feeding[node].pen:
            tree.findings += _twig_findings(
                graph, twig, needed, flats and graph.nodes[node].kind not in METERS, h
            )
    return tree


def _ends_flow(graph: Graph, node: int) -> bool:
    return graph.nodes[node].kind in BRANCHES | {"tank", "ball_tap"}


def _shortest_ways(graph: Graph, root: int, pens: Collection[object], h: float) -> dict[int, Edge | None]:
    reached: dict[int, Edge | None] = {}
    edges: list[Edge | None] = [None]
    queue = [(0.0, root, 0)]
    while queue:
        cost, node, k = heapq.heappop(queue)
        if node in reached:
            continue
        reached[node] = edges[k]
        cost += _PAST_TAP * h * (graph.nodes[node].kind in FIXTURES)
        for edge in graph.nodes[node].edges if node == root or not _ends_flow(graph, node) else ():
            size = h if edge.link else plane.length(edge.points) * (1 if edge.pen in pens else _OTHER_PEN)
            heapq.heappush(queue, (cost + size, edge.other(node), len(edges)))
            edges.append(edge)
    return reached


def _is_meant(graph: Graph, notes: NodeNotes, node: int, in_pipe_pen: bool) -> bool:
    """Whether the line that leads here is pipe for this node's sake."""
    symbol = graph.nodes[node].symbol
    if stated(notes[node]) & {*DWELLING, "flat"}:
        return True
    if symbol is None or symbol.kind == DECORATION:
        return False
    if symbol.known_by == "text" and not symbol.strokes and not in_pipe_pen:
        return False
    return in_pipe_pen or (
        symbol.known_by not in ("builtin", "nothing") and symbol.kind in DEVICES | FIXTURES
    )


def _twig_findings(graph: Graph, twig: Edge, needed: set[int], flats: bool, h: float) -> list[Finding]:
    """In flats, a line that stops in the open is a pipe whose dwellings are not stated."""
    beyond = graph.flood(twig.b if twig.a in needed else twig.a, needed.__contains__).keys() - needed
    edges = graph.edges(beyond)
    size = sum(plane.length(e.points) for e in edges)
    if flats and len(edges) == len(beyond) and size > SMALL * h:
        return [error("open-end", graph.nodes[n].at) for n in beyond if len(graph.nodes[n].edges) == 1]
    return [warning("stray-line", plane.middle(twig.points))] if size > SMALL * h / 2 else []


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
