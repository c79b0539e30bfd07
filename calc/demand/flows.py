"""The flow in each section, given the fixtures in use."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from calc.conditions import Conditions, DemandMethod
from calc.demand.draws import Draw
from calc.demand.groups import Group, Occupancy
from calc.demand.pooled import Loads, LoadUnits, beyond, by_ratio
from calc.demand.shared import SharedPipes
from calc.findings import Finding
from calc.standards import Standard
from calc.tree import ROOT, Tree


@dataclass(frozen=True, slots=True)
class Flows:
    """By node."""

    flow_lpm: list[float]
    others_lpm: list[float]  # the part that is not for dwellings


class Demand:
    """All about a service's demand that does not depend on which fixtures are in use."""

    def __init__(
        self,
        tree: Tree,
        occupancy: Occupancy,
        draws: Sequence[Draw],
        standard: Standard,
        conditions: Conditions,
    ) -> None:
        self.tree, self.occupancy, self.draws = tree, occupancy, draws
        self.shared = SharedPipes(tree, occupancy, standard, conditions) if occupancy.has_several else None
        self.findings: list[Finding] = list(self.shared.findings) if self.shared else []
        self.load_units: dict[int, float] = {}  # by fixture
        self._pooled: dict[Group, Loads] = {}
        for group in occupancy.groups:
            if group.method == "load-units":
                units = LoadUnits(tree, group, draws, standard, conditions)
                self._pooled[group] = units.loads(self.span(group))
                self.load_units |= units.units
                self.findings += [f for f in units.findings if f not in self.findings]
            elif group.method != "fixtures":
                self._pooled[group] = by_ratio(tree, group, self.span(group), draws, standard)

    def span(self, group: Group) -> list[int]:
        """The sections between a group's fixtures and its top, each after all those beyond it."""
        nodes: set[int] = set()
        for number in group.fixtures:
            for node in self.tree.upstream(self.tree.fixture_nodes[number]):
                if node in nodes or node < group.top:
                    break
                nodes.add(node)
        return sorted(nodes, reverse=True)

    def part_lpm(self, in_use: Sequence[int], nodes: Sequence[int]) -> dict[int, float]:
        """What some fixtures add to the flow of these sections, which run upstream."""
        return beyond(self.tree, nodes, ((n, self.draws[n].flow_lpm) for n in in_use))

    def flows(self, in_use: Mapping[Group, Sequence[int]]) -> Flows:
        groups = self.occupancy.groups
        whole = [group for group in groups if group.is_dwelling or group in self._pooled]
        totals = {group: self._total_lpm(group, in_use[group]) for group in whole}
        dwellings = {group: flow for group, flow in totals.items() if group.is_dwelling}
        undrawn = self.shared.undrawn_lpm(dwellings) if self.shared else []
        others = self._summed([group for group in groups if not group.is_dwelling], in_use, totals, [])
        if not (dwellings or self.shared):
            return Flows(others.copy(), others)
        own = self._summed(list(dwellings), in_use, totals, undrawn)
        if self.shared:
            for node in sorted(self.shared.nodes):
                own[node] = self.shared.flow_lpm(node, own[node])
        flow = [a + b for a, b in zip(own, others, strict=True)] if len(dwellings) < len(groups) else own
        return Flows(flow, others)

    def _total_lpm(self, group: Group, in_use: Sequence[int]) -> float:
        if group in self._pooled:
            return self._pooled[group].get(group.top, (0.0, 0.0))[0]
        return sum([self.draws[n].flow_lpm for n in in_use])

    def _summed(
        self,
        groups: list[Group],
        in_use: Mapping[Group, Sequence[int]],
        totals: dict[Group, float],
        undrawn: list[tuple[int, float]],
    ) -> list[float]:
        """The flows of these groups added together."""
        tree, draws, flows = self.tree, self.draws, self.tree.filled(0.0)
        if not groups:
            return flows
        for node, flow in undrawn:
            flows[node] += flow
        for group in groups:
            if group not in self._pooled:
                for number in in_use[group]:
                    flows[tree.fixture_nodes[number]] += draws[number].flow_lpm
            elif group.top != ROOT:
                flows[tree.parent[group.top]] += totals[group]
        tree.sum_up(flows)
        for group in groups:
            for node, (flow, _) in self._pooled.get(group, {}).items():
                flows[node] += flow
        return flows

    def methods(self, in_use: Mapping[Group, Sequence[int]]) -> tuple[list[DemandMethod], list[float]]:
        """Each section's method and what it counted."""
        tree, load = self.tree, self.tree.filled(0.0)
        method: list[DemandMethod] = tree.filled("fixtures")
        for group, own in in_use.items():
            for number in () if group in self._pooled else own:
                load[tree.fixture_nodes[number]] += 1
        tree.sum_up(load)
        pooled = tree.filled(0.0)
        for group, loads in self._pooled.items():
            for node, (_, count) in loads.items():
                method[node], load[node] = group.method, count
            if group.top != ROOT:
                pooled[tree.parent[group.top]] += loads[group.top][1]
        if first := next(iter(self._pooled), None):  # upstream of the meters
            for node, count in enumerate(tree.sum_up(pooled)):
                if count and method[node] == "fixtures":
                    method[node], load[node] = first.method, count
        if self.shared:
            for node in self.shared.nodes:
                method[node], load[node] = self.shared.method, self.shared.loads[node]
        return method, load
