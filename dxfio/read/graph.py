"""The graph of lines that may be pipe: nodes where they meet one another or a symbol, edges between."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

from calc.findings import Point
from dxfio.reading import Symbol


@dataclass(slots=True, eq=False)
class Edge:
    """`points` run from node `a` to node `b`. A *link* is a riser between two floors' plans."""

    a: int
    b: int
    points: list[Point]
    strokes: list[int] = field(default_factory=list)
    curved: bool = False
    dashed: bool = False
    z: tuple[float, float] = (0.0, 0.0)
    link: bool = False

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


@dataclass
class Graph:
    nodes: list[Node] = field(default_factory=list)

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
