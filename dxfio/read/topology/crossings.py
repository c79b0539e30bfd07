"""Crossings that were taken for joints, because a line happens to be split just there.

Two straight lines through one point are a four-way joint or a crossing. A service is a tree, so where the
joint would close a ring it is a crossing.
"""

from calc.findings import Finding, warning
from calc.kinds import BRANCHES
from dxfio.read import plane
from dxfio.read.roles.graph import Edge, Graph, Node

_MOST_RINGS = 8  # with more it is a building or a table
_STRAIGHT_DEG = 170


def uncross(graph: Graph) -> list[Finding]:
    """Part such lines. With more such points than rings, nothing tells which is meant, and the loop stays."""
    findings = []
    for component in list(graph.components()):
        rings = len(graph.edges(component)) - len(component) + 1
        if 0 < rings <= _MOST_RINGS and any(graph.nodes[n].kind in BRANCHES for n in component):
            points = [n for n in component if _line_in_ring(graph, n)]
            for node in points if len(points) <= rings else ():
                if line := _line_in_ring(graph, node):
                    _lift(graph, node, line)
                    findings.append(warning("crossing-assumed", graph.nodes[node].at))
    return findings


def _line_in_ring(graph: Graph, node: int) -> list[Edge]:
    """One of the two straight lines through a bare node, if it also reaches the other by some way round."""
    edges = graph.nodes[node].edges
    if graph.nodes[node].symbol or len(edges) != 4:
        return []
    heading = {e: plane.heading(*e.leaving(node)[:2]) for e in edges}
    first = [edges[0], max(edges, key=lambda e: plane.turn(heading[e], heading[edges[0]]))]
    second = [e for e in edges if e not in first]
    if any(plane.turn(heading[line[0]], heading[line[1]]) < _STRAIGHT_DEG for line in (first, second)):
        return []
    reached = {n for e in first for n in graph.flood(e.other(node), node.__eq__)}
    return second if any(e.other(node) in reached for e in second) else []


def _lift(graph: Graph, node: int, line: list[Edge]) -> None:
    """Give the line a node of its own at the same point."""
    own = len(graph.nodes)
    graph.nodes.append(Node(graph.nodes[node].at, edges=line))
    for edge in line:
        graph.nodes[node].edges.remove(edge)
        edge.a, edge.b = (own if end == node else end for end in (edge.a, edge.b))
