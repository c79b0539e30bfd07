"""A network by numbers, for the solver's loops.

A *node* is a section's place in the network, and stands for the point at its end too. The root is node -1:
a list with a figure for each node has one more place, the last, which is the root's.
"""

from collections.abc import Collection, Iterator, Sequence
from typing import TypeVar

from calc.findings import Point
from calc.network import Network

ROOT = -1
T = TypeVar("T")
Figures = tuple[str, float | None, int | None, float | None, float | None]  # of a fixture


class Tree:
    """Until it has passed `calc.validation`, a point that no section ends at has the node past the last."""

    def __init__(self, network: Network) -> None:
        self.network, self.sections, sections = network, network.sections, network.sections
        self.nodes, unknown = range(len(sections)), len(sections)
        self.node = node = {section.end: n for n, section in enumerate(sections)}
        node[network.root] = ROOT
        self.parent = [node.get(section.start, unknown) for section in sections]
        self.size_mm = [section.size_mm for section in sections]
        self.length_m = [section.length_m for section in sections]
        self.rise_m = [section.rise_m for section in sections]
        self.with_devices = [n for n, section in enumerate(sections) if section.devices]
        self.fixture_nodes = [node.get(fixture.point, unknown) for fixture in network.fixtures]
        firsts: dict[Figures, int] = {}
        self.first_alike = [  # for each fixture, the number of the first with the same figures
            firsts.setdefault((f.kind, f.flow_lpm, f.size_mm, f.loss_m, f.min_head_m), n)
            for n, f in enumerate(network.fixtures)
        ]
        self.figures = {n: figures for figures, n in firsts.items()}  # of those first ones

    def filled(self, value: T) -> list[T]:
        return [value] * (len(self.sections) + 1)

    def having(self, kinds: Collection[str]) -> list[int]:
        """The nodes whose section has a device of one of these kinds."""
        return [n for n in self.with_devices if any(d.kind in kinds for d in self.sections[n].devices)]

    def upstream(self, node: int) -> Iterator[int]:
        """The node and those that feed it, without the root."""
        while node != ROOT:
            yield node
            node = self.parent[node]

    def sum_up(self, figures: list[float]) -> list[float]:
        """Add to each node's figure those beyond it, in place."""
        for node, feed in zip(self.nodes[::-1], self.parent[::-1], strict=True):
            figures[feed] += figures[node]
        return figures

    def sum_down(self, figures: Sequence[float]) -> list[float]:
        """For each node, the sum of the sections' figures from the root to it."""
        sums = self.filled(0.0)
        for node, feed in enumerate(self.parent):
            sums[node] = sums[feed] + figures[node]
        return sums

    def nearest(self, marked: Collection[int]) -> list[int]:
        """For each node, the nearest of `marked` at it or upstream; else the root."""
        found = self.filled(ROOT)
        if marked:
            for node, feed in enumerate(self.parent):
                found[node] = node if node in marked else found[feed]
        return found

    def feed_mm(self, node: int) -> int:
        return 0 if self.parent[node] == ROOT else self.sections[self.parent[node]].size_mm

    def point(self, node: int) -> str:
        return self.network.root if node == ROOT else self.sections[node].end

    def name(self, node: int) -> str:
        return f"{self.sections[node].start}-{self.sections[node].end}"

    def at(self, node: int) -> Point | None:
        return self.sections[max(node, 0)].at
