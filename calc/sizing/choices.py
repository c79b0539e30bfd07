"""The sizes open to each section, and the network that follows from a choice of them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from calc.friction import too_fast, velocity_mps
from calc.kinds import TANK_INLETS
from calc.losses import listed_material
from calc.network import Device, Network, Section
from calc.result import FixtureResult, Result
from calc.sizing.search import Pipe
from calc.standards import Standard
from calc.tree import ROOT, Tree

_LARGEST_AT_LEAST_MM = 50


@dataclass(frozen=True, slots=True)
class Freedom:
    """What may change."""

    shrink: bool = True  # false: no pipe gets smaller
    # A small device takes its pipe's size, and a pipe may stay larger than a kept one before it.
    lenient: bool = False
    kept: bool = False  # existing and locked sections too


@dataclass(frozen=True)
class Choices:
    drawn: Result
    standard: Standard
    freedom: Freedom

    @cached_property
    def tree(self) -> Tree:
        return Tree(self.drawn.network)

    @cached_property
    def inlets(self) -> dict[int, FixtureResult]:
        """By node: each tank inlet that takes its size from its pipe."""
        return {
            self.tree.node[f.fixture.point]: f
            for f in self.drawn.fixtures
            if f.fixture.kind in TANK_INLETS and f.fixture.size_mm is None and f.in_use and not f.counted
        }

    @cached_property
    def largest_mm(self) -> int:
        """One size above the largest that is drawn or that the velocity asks for."""
        common = self.standard.supply.sizes.common_mm
        flow_lpm = max(s.flow_lpm for s in self.drawn.sections)
        slow = (size for size in common if not too_fast(velocity_mps(flow_lpm, size), self.standard))
        needed = max(next(slow, common[-1]), *(s.size_mm for s in self.tree.sections))
        return max(next((size for size in common if size > needed), needed), _LARGEST_AT_LEAST_MM)

    @cached_property
    def pipes(self) -> list[Pipe]:
        """A cost is size × length; between equals, the size that is drawn wins."""
        least = self._least_mm()
        ceiling = self.tree.filled(math.inf)  # set by the kept sections upstream
        pipes = []
        for node, (section, feed) in enumerate(zip(self.tree.sections, self.tree.parent, strict=True)):
            grown_mm = least[node] if least[node] > ceiling[feed] else 0
            if not self.freedom.shrink or (self.freedom.lenient and section.size_mm > ceiling[feed]):
                grown_mm = max(grown_mm, section.size_mm)
            kept = self.is_kept(section)
            ceiling[node] = section.size_mm if kept else max(ceiling[feed], grown_mm)
            sizes = [section.size_mm] if kept else self._sizes(section, least[node])
            unit = round(section.length_m * 1000) * 1000 or 2
            costs = {size: size * unit + (size != section.size_mm) for size in sizes}
            pipes.append(Pipe(None if feed == ROOT else feed, costs, grown_mm))
        return pipes

    def is_kept(self, section: Section) -> bool:
        return (section.existing or section.locked) and not self.freedom.kept

    def network(self, sizes: Sequence[int], meters_mm: Mapping[int, int]) -> Network:
        sections = (self.section(node, size, meters_mm.get(node, 0)) for node, size in enumerate(sizes))
        return replace(self.drawn.network, sections=tuple(sections))

    def section(self, node: int, size_mm: int, meter_mm: int = 0) -> Section:
        """`meter_mm` is the least size of a meter on it."""
        section = self.tree.sections[node]
        if self.is_kept(section) or (size_mm == section.size_mm and not section.devices):
            return section
        devices = tuple(self._device(device, section, size_mm, meter_mm) for device in section.devices)
        return replace(section, size_mm=size_mm, devices=devices)

    def _device(self, device: Device, section: Section, size_mm: int, meter_mm: int) -> Device:
        """One of the pipe's size changes with it. Another keeps its own, but does not outgrow the pipe."""
        if device.size_mm is None:
            return device
        own_mm = max(device.size_mm, meter_mm if device in section.meters else 0)
        if device.size_mm > section.size_mm:
            return replace(device, size_mm=max(own_mm, size_mm))
        follows = self.freedom.lenient or device.size_mm == section.size_mm
        return replace(device, size_mm=size_mm if follows else min(own_mm, size_mm))

    def _sizes(self, section: Section, least_mm: int) -> list[int]:
        data, material = self.standard.supply, listed_material(self.standard, section.material)
        sizes = {*data.sizes.common_mm, *data.sizes.more_mm.get(material, ())}
        if section.meters:
            sizes &= {row.size_mm for row in data.meters.rows}
        made = {size for size in sizes if data.sizes.least_mm.get(material, 0) <= size <= self.largest_mm}
        least_mm = least_mm if self.freedom.shrink else section.size_mm
        rule = self.standard.rules.sizes
        allowed = (made | {section.size_mm}).difference(rule.banned_mm if rule else ())
        return sorted(size for size in allowed if size >= least_mm) or [least_mm]

    def _least_mm(self) -> list[int]:
        """By node. A pipe does not shrink under a fixture that it feeds or a device whose loss is stated,
        nor at all where nothing is drawn beyond it to judge it by."""
        tree = self.tree
        least, fed = tree.filled(0), tree.filled(False)
        for fixture, node in zip(self.drawn.fixtures, tree.fixture_nodes, strict=True):
            fed[node] = True
            if node not in self.inlets or fixture.fixture.loss_m is not None:
                least[node] = max(least[node], min(fixture.size_mm, tree.sections[node].size_mm))
        for node in reversed(tree.nodes):
            section, feed = tree.sections[node], tree.parent[node]
            drawn_mm = section.size_mm
            stated = (min(d.size_mm or drawn_mm, drawn_mm) for d in section.devices if d.loss_m is not None)
            least[node] = max(least[node], *stated, 0 if fed[node] else drawn_mm)
            if self.is_kept(section):
                least[node] = drawn_mm
            least[feed], fed[feed] = max(least[feed], least[node]), fed[feed] or fed[node]
        return least
