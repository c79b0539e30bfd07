"""What leaves a heater is hot water, whatever its pen.

It goes no further than a tap, which has cold water too.
"""

from collections.abc import Collection

from calc.kinds import BRANCHES, FIXTURES, METERS
from dxfio.read.roles import Edge, Graph


def hot_edges(graph: Graph, labelled: Collection[Edge]) -> list[Edge]:
    """Labelled pipe in the cold water's own pen, to taps that nothing else feeds, is calculated
    through the heater.
    """
    found: list[Edge] = []
    for heater, node in enumerate(graph.nodes):
        if node.kind != "water_heater" or len(node.edges) < 2:
            continue
        sides = {edge: _side(graph, heater, edge, same_pen=False) for edge in node.edges}
        inlet = max(
            node.edges,
            key=lambda e: _coldness(graph, e, _side(graph, heater, e, same_pen=True), sides[e], labelled),
        )
        for edge in (e for e in node.edges if e is not inlet):
            own = sides[edge] if inlet not in sides[edge] else _side(graph, heater, edge, same_pen=True)
            taps = {n for e in own for n in (e.a, e.b) if n != heater and graph.nodes[n].kind in FIXTURES}
            fed_apart = any(e not in own for n in taps for e in graph.nodes[n].edges)
            in_line = edge.pen == inlet.pen and taps and not fed_apart and any(e in labelled for e in own)
            if inlet in own:
                found.append(edge)
            elif not in_line:
                found += own
    return found


def _side(graph: Graph, heater: int, first: Edge, same_pen: bool) -> dict[Edge, None]:
    edges, nodes = {first: None}, [first.other(heater)]
    seen = {heater, *nodes}
    for node in nodes:
        for edge in graph.nodes[node].edges if graph.nodes[node].kind not in FIXTURES else ():
            if not same_pen or edge.pen == first.pen:
                edges[edge] = None
                if edge.other(node) not in seen:
                    seen.add(edge.other(node))
                    nodes.append(edge.other(node))
    return edges


def _coldness(
    graph: Graph, first: Edge, own: Collection[Edge], side: Collection[Edge], labelled: Collection[Edge]
) -> tuple[bool, bool, bool, bool, int]:
    def has(edges: Collection[Edge], kinds: Collection[str]) -> bool:
        return any(graph.nodes[n].kind in kinds for e in edges for n in (e.a, e.b))

    supplied = BRANCHES | METERS
    return (
        has(side, supplied),
        has(own, supplied),
        has(side, {"riser"}),
        not first.pen[2],
        sum(e in labelled for e in own),
    )
