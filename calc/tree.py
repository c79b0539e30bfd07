"""A network by numbers, for the solver's loops.

A *node* is a section's place in the network, and stands for the point at its end too. The root is node -1:
a list with a figure for each node has one more place, the last, which is the root's.
"""

from collections.abc import Collection, Iterator
from typing import TypeVar

from calc.findings import Point
from calc.network import Network

ROOT = -1
T = TypeVar("T")


class Tree:
    """Of a network that has passed `calc.validation`."""

    def __init__(self, network: Network) -> None:
        self.network, self.sections = network, network.sections
        self.nodes = range(len(self.sections))
        self.node = node = {section.end: n for n, section in enumerate(self.sections)}
        self.parent = [node.get(section.start, ROOT) for section in self.sections]
        self.fixture_nodes = [node[fixture.point] for fixture in network.fixtures]
        self.with_devices = [n for n, section in enumerate(self.sections) if section.devices]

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
        parent = self.parent
        for node in reversed(self.nodes):
            figures[parent[node]] += figures[node]
        return figures

    def sum_down(self, figures: list[float]) -> list[float]:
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
