"""Which fixtures are in use: those marked, else those of the fixed order, else the worst combination."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import takewhile

from calc.conditions import Conditions
from calc.demand.flows import Demand, Flows
from calc.demand.groups import Group
from calc.demand.quotas import Quota, Quotas
from calc.demand.worst import Candidate, Search, TooManyCombinations, Worst
from calc.findings import InputError, error
from calc.losses import Losses
from calc.result import Selection


@dataclass(frozen=True, slots=True)
class Choice:
    how: Selection
    fixtures: tuple[int, ...]
    exact: bool = True


@dataclass(frozen=True, slots=True)
class InUse:
    choices: dict[Group, Choice]
    flows: Flows


@dataclass(frozen=True, slots=True)
class Reach:
    """The sections whose flow depends on a group's choice, running upstream, and how it does."""

    nodes: list[int]
    flow_lpm: Callable[[int, float], float]  # from the node and the group's own flow there


class Chooser:
    """`suction_m(node, flow)` is the head that a booster needs at its inlet."""

    def __init__(
        self, demand: Demand, losses: Losses, conditions: Conditions, suction_m: Callable[[int, float], float]
    ) -> None:
        self.demand, self.tree, self.losses = demand, demand.tree, losses
        self.quotas = Quotas(demand.tree, losses.standard, conditions)
        self._forced, self._suction_m = conditions.worst_case, suction_m
        self._boosters = set(demand.tree.having({"booster"}))

    def choose(self) -> InUse:
        """Each group in turn; then again those whose flow joins others', now that these are known."""
        groups = self.demand.occupancy.groups
        in_use = self._in_use({group: self._choice(group, None) for group in groups})
        if again := [group for group in groups if self._meets_others(group)]:
            in_use = self._in_use(in_use.choices | {group: self._choice(group, in_use) for group in again})
        return in_use

    def instead(self, in_use: InUse, group: Group, worst: Worst) -> InUse:
        return self._in_use(in_use.choices | {group: Choice("worst", worst.fixtures, worst.exact)})

    def worst(self, group: Group, quota: Quota, reach: Reach, pumped: bool = False) -> Worst:
        """Unless `pumped`, boosters are left out, and the worst is the set that asks most of them."""
        tree, draws, total_m = self.tree, self.demand.draws, self.losses.total_m
        boosters = self._boosters if pumped else ()

        def before(node: int, own_lpm: float, needed_m: float) -> float:
            section, flow_lpm = tree.sections[node], reach.flow_lpm(node, own_lpm)
            if node in boosters:
                needed_m = self._suction_m(node, flow_lpm)
            return needed_m + total_m(section, flow_lpm, tree.feed_mm(node)) + section.rise_m

        candidates = [
            Candidate(n, tree.fixture_nodes[n], draws[n].flow_lpm, draws[n].needed_m, classes)
            for n, classes in quota.classes.items()
        ]
        dips = any(self.losses.dips(tree.sections[n]) for n in reach.nodes if tree.sections[n].devices)
        return Search(tree.parent, before, quota.counts, dips).worst(candidates, reach.nodes)

    def reach(self, group: Group, in_use: InUse | None) -> Reach:
        """With no `in_use`, as if the group were alone."""
        shared, nodes = self.demand.shared, self.demand.span(group)
        above: Iterator[int] = self.tree.upstream(self.tree.parent[nodes[-1]])
        by_rate = in_use and shared and shared.method == "dwelling-rate"
        if group.is_dwelling and shared and not by_rate:
            above = takewhile(lambda node: node not in shared.nodes, above)
        nodes += above
        if in_use is None:
            return Reach(nodes, lambda _, own_lpm: own_lpm)
        flows, own = in_use.flows, self.demand.part_lpm(in_use.choices[group].fixtures, nodes)
        times: Mapping[int, float] = {}
        if group.is_dwelling and shared:
            times = {node: shared.at_once(node) for node in nodes if node in shared.nodes}
        rest = {n: flows.others_lpm[n] if n in times else max(flows.flow_lpm[n] - own[n], 0) for n in nodes}
        return Reach(nodes, lambda node, own_lpm: rest[node] + own_lpm * times.get(node, 1.0))

    def too_large(self, group: Group) -> InputError:
        return InputError(error("worst-too-large", self.tree.at(group.top), count=len(group.counted)))

    def _in_use(self, choices: dict[Group, Choice]) -> InUse:
        return InUse(choices, self.demand.flows({group: c.fixtures for group, c in choices.items()}))

    def _meets_others(self, group: Group) -> bool:
        shared = self.demand.shared
        if shared is None:
            return len(self.demand.occupancy.groups) > 1
        return not group.is_dwelling or shared.method == "dwelling-rate"

    def _choice(self, group: Group, in_use: InUse | None) -> Choice:
        if group.role == "tank":
            return Choice("all", tuple(group.counted))
        if group.method != "fixtures":
            return Choice("all", tuple(group.fixtures))
        fixtures = self.tree.network.fixtures
        marked = tuple([n for n in group.fixtures if fixtures[n].marked])
        if not group.counted or (marked and not self._forced):
            return Choice("marked", marked)
        ordered = None if self._forced else self.quotas.ordered(group)
        try:
            worst = self.worst(group, ordered or self.quotas.free(group), self.reach(group, in_use))
        except TooManyCombinations:
            raise self.too_large(group) from None
        return Choice("order" if ordered else "worst", worst.fixtures, worst.exact)
