"""The graph of lines that may be pipe: nodes where they meet one another or a symbol, edges between."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from calc.findings import Point
from dxfio.read import plane
from dxfio.read.paper import Pen, hull_of
from dxfio.reading import Symbol

NO_PEN: Pen = ("", 0, "")


@dataclass(slots=True, eq=False)
class Edge:
    """`points` run from node `a` to node `b`. A *link* is a riser between two floors' plans."""

    a: int
    b: int
    points: list[Point]
    strokes: list[int] = field(default_factory=list)
    curved: bool = False
    pen: Pen = NO_PEN
    z: tuple[float, float] = (0.0, 0.0)
    link: bool = False

    @property
    def dashed(self) -> bool:
        """Evenly dashed, as existing pipe is. A dash-dot line is often new cold water."""
        return self.pen[2] == "dashed"

    def other(self, node: int) -> int:
        return self.b if node == self.a else self.a

    def level(self, node: int) -> float:
        return self.z[0] if node == self.a else self.z[1]

    def leaving(self, node: int) -> list[Point]:
        return self.points if node == self.a else self.points[::-1]


@dataclass(slots=True)
class Node:
    at: Point
    symbol: Symbol | None = None
    edges: list[Edge] = field(default_factory=list)
    shed: str = ""  # why a line that ended here was left out: "removed", or another utility

    @property
    def kind(self) -> str:
        return self.symbol.kind if self.symbol else ""

    @property
    def outline(self) -> Sequence[Point]:
        return self.symbol.outline if self.symbol else (self.at,)

    def gap(self, at: Point) -> float:
        return float(hull_of(self.outline).distance(hull_of([at]))) if self.symbol else math.dist(at, self.at)


@dataclass
class Graph:
    nodes: list[Node] = field(default_factory=list)

    def copy(self) -> "Graph":
        """A graph for a later stage to change. The edges themselves are shared, and never changed."""
        return Graph([replace(node, edges=list(node.edges)) for node in self.nodes])

    def add_node(self, node: Node) -> int:
        self.nodes.append(node)
        return len(self.nodes) - 1

    def split(self, edge: Edge, at: Point) -> int:
        """Put a node into an edge, at its nearest place to a point."""
        along, size = plane.project(at, edge.points)[0], plane.length(edge.points)
        node = self.add_node(Node(plane.place(edge.points, along)[0]))
        z = edge.z[0] + (edge.z[1] - edge.z[0]) * along / (size or 1)
        self.remove(edge)
        self.add(replace(edge, b=node, points=plane.cut(edge.points, 0, along), z=(edge.z[0], z)))
        self.add(replace(edge, a=node, points=plane.cut(edge.points, along, size), z=(z, edge.z[1])))
        return node

    def node_at(self, at: Point, within: float) -> int | None:
        """The node within this distance of a point, or else a new one in the nearest edge that is."""
        gaps = {n: node.gap(at) for n, node in enumerate(self.nodes) if node.edges or node.symbol}
        if gaps and min(gaps.values()) < within:
            return min(gaps, key=lambda n: (gaps[n], math.dist(self.nodes[n].at, at)))
        edge = min(self.edges(), key=lambda e: plane.project(at, e.points)[1], default=None)
        return self.split(edge, at) if edge and plane.project(at, edge.points)[1] < within else None

    def add(self, edge: Edge) -> None:
        self.nodes[edge.a].edges.append(edge)
        self.nodes[edge.b].edges.append(edge)

    def remove(self, edge: Edge) -> None:
        for node in (edge.a, edge.b):
            if edge in self.nodes[node].edges:
                self.nodes[node].edges.remove(edge)

    def edges(self, nodes: Iterable[int] | None = None) -> list[Edge]:
        """Each edge once: all of them, or those at these nodes."""
        chosen = range(len(self.nodes)) if nodes is None else nodes
        return list(dict.fromkeys(e for n in chosen for e in self.nodes[n].edges))

    def flood(self, start: int, stop: Callable[[int], bool] = lambda _: False) -> dict[int, Edge | None]:
        """The nodes reached from `start`, nearest first, each with the edge that reached it."""
        reached: dict[int, Edge | None] = {start: None}
        order = [start]
        for node in order:
            if node == start or not stop(node):
                for edge in self.nodes[node].edges:
                    if (other := edge.other(node)) not in reached:
                        reached[other] = edge
                        order.append(other)
        return reached

    def components(self) -> Iterator[list[int]]:
        seen: set[int] = set()
        for start in range(len(self.nodes)):
            if start not in seen:
                component = list(self.flood(start))
                seen.update(component)
                yield component
