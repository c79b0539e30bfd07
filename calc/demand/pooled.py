"""The methods that take every fixture as partly in use: the ratio, the standard flow and load units."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence

from calc.conditions import Conditions
from calc.demand.draws import Draw
from calc.demand.formulas import LoadCurve, load_units_lpm, ratio
from calc.demand.groups import Group, looks_like_home
from calc.findings import Finding, note, warning
from calc.standards import Standard
from calc.tree import Tree

_VALVE_TOILETS = frozenset(
    {"toilet_flush_valve", "flush_valve", "bathroom_flush_valve", "slop_sink_flush_valve"}
)
_TANK_TOILETS = frozenset({"toilet_tank", "toilet_tankless", "toilet_flush_tank", "bathroom_tank"})

Loads = dict[int, tuple[float, float]]  # by node: the flow, and what was counted


def beyond(tree: Tree, nodes: Sequence[int], figures: Iterable[tuple[int, float]]) -> dict[int, float]:
    """For each of `nodes`, which run upstream, the sum of the fixtures' figures beyond it."""
    sums: defaultdict[int, float] = defaultdict(float)
    for number, figure in figures:
        sums[tree.fixture_nodes[number]] += figure
    for node in nodes:
        sums[tree.parent[node]] += sums[node]
    return sums


def by_ratio(
    tree: Tree, group: Group, nodes: Sequence[int], draws: Sequence[Draw], standard: Standard
) -> Loads:
    """Q = the mean flow of the fixtures beyond × the ratio for their number."""
    counts = beyond(tree, nodes, ((n, 1) for n in group.fixtures))
    totals = beyond(tree, nodes, ((n, draws[n].flow_lpm) for n in group.fixtures))
    return {n: (totals[n] / counts[n] * ratio(standard, round(counts[n])), counts[n]) for n in nodes[::-1]}


class LoadUnits:
    """The load units of one group's fixtures, and the flows that follow from them."""

    def __init__(
        self, tree: Tree, group: Group, draws: Sequence[Draw], standard: Standard, conditions: Conditions
    ) -> None:
        self.tree, self.standard, self.curve = tree, standard, conditions.load_unit_curve
        self.kinds = {n: tree.network.fixtures[n].kind for n in group.fixtures}
        self.findings: list[Finding] = []
        data, use = standard.load_units, conditions.load_unit_use or self._use(group, conditions)
        table = data.private | data.public if use == "public" else data.public | data.private
        self._guessed: dict[tuple[str, float], float] = {}
        self.units = {n: table.get(kind) or self._unlisted(n, draws[n]) for n, kind in self.kinds.items()}

    def loads(self, nodes: Sequence[int]) -> Loads:
        """Unless one is given, a section takes the curve of the commoner type of toilet beyond it."""
        tree, kinds = self.tree, self.kinds.items()
        units = beyond(tree, nodes, self.units.items())
        valves = beyond(tree, nodes, ((n, kind in _VALVE_TOILETS) for n, kind in kinds))
        tanks = beyond(tree, nodes, ((n, kind in _TANK_TOILETS) for n, kind in kinds))
        if nodes:  # a load past the tables is reported by its total
            self._flow_lpm(units[nodes[-1]], valves[nodes[-1]], tanks[nodes[-1]])
        flows: dict[int, float] = {}
        for node in nodes:  # a change of curve must not leave a pipe with less than one that it feeds
            flows[node] = max(flows.get(node, 0), self._flow_lpm(units[node], valves[node], tanks[node]))
            flows[tree.parent[node]] = max(flows.get(tree.parent[node], 0), flows[node])
        return {node: (flows[node], units[node]) for node in nodes}

    def _flow_lpm(self, units: float, valves: float, tanks: float) -> float:
        curve: LoadCurve = self.curve or ("flush_valve" if valves and valves >= tanks else "flush_tank")
        return load_units_lpm(self.standard, round(units, 9), curve)

    def _use(self, group: Group, conditions: Conditions) -> str:
        kinds, clause = set(self.kinds.values()), self.standard.clause("load_units.public")
        homely = looks_like_home(kinds) and group.role != "non-residential"
        if homely or conditions.building in ("residential", "one-room"):
            self.findings.append(note("load-units-private", None, clause))
            return "private"
        self.findings.append(note("load-units-public", None, clause))
        return "public"

    def _unlisted(self, number: int, draw: Draw) -> float:
        """The least load whose flow is the fixture's own."""
        fixture, curve = self.tree.network.fixtures[number], self.standard.load_units.flush_tank
        key = fixture.kind, draw.flow_lpm
        if key not in self._guessed:
            units = self._guessed[key] = curve.xs[
                min(bisect_left(curve.ys, draw.flow_lpm), len(curve.xs) - 1)
            ]
            self.findings.append(
                warning("load-units-unlisted", fixture.at, kind=fixture.kind, flow=draw.flow_lpm, units=units)
            )
        return self._guessed[key]
