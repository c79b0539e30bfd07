"""What each fixture draws and needs when it is in use."""

from functools import cache
from typing import NamedTuple

from calc.conditions import Conditions
from calc.demand.groups import Group, Occupancy
from calc.findings import InputError, error
from calc.kinds import TANK_INLETS
from calc.losses import Losses
from calc.result import Loss
from calc.standards import Standard
from calc.tank import inflow_lpm
from calc.tree import ROOT, Figures, Tree


class Draw(NamedTuple):
    flow_lpm: float
    flow_clause: str
    size_mm: int
    loss: Loss | None  # None for a tank whose inlet valve is a device on its pipe
    min_head_m: float
    needed_m: float  # at its own point


def find_draws(
    tree: Tree, occupancy: Occupancy, losses: Losses, conditions: Conditions, boosted_by: list[int]
) -> list[Draw]:
    """One for each of the network's fixtures. `boosted_by` has each node's booster, or the root."""
    maker, nodes = _Maker(tree, losses, conditions), tree.fixture_nodes
    if len(occupancy.groups) == 1 and not tree.having({"booster"}):  # only their figures tell them apart
        draws = {n: maker.draw(figures, occupancy.groups[0], False) for n, figures in tree.figures.items()}
        return [draws[first] for first in tree.first_alike]
    group_of = {number: group for group in occupancy.groups for number in group.fixtures}
    return [
        maker.draw(tree.figures[first], group_of[number], boosted_by[nodes[number]] != ROOT)
        for number, first in enumerate(tree.first_alike)
    ]


def least_head_m(standard: Standard, kind: str, public: bool, boosted: bool) -> float:
    """The head that must be left at a kind of fixture."""
    heads = standard.head.by_kind | (standard.head.non_residential if public else {})
    return max(heads.get(kind, standard.head.least_m), standard.booster.end_head_m if boosted else 0.0)


class _Maker:
    def __init__(self, tree: Tree, losses: Losses, conditions: Conditions) -> None:
        self.tree, self.losses, self.standard, self.conditions = tree, losses, losses.standard, conditions
        self._tap = cache(self._of_tap)

    def draw(self, figures: Figures, group: Group, boosted: bool) -> Draw:
        if group.role == "tank":
            return self._of_inlet(group, boosted)
        return self._tap(figures, group.method == "standard-flow", group.role == "non-residential", boosted)

    def _of_tap(self, figures: Figures, by_size: bool, public: bool, boosted: bool) -> Draw:
        """The figures that are None come from the standard."""
        kind, flow_lpm, size_mm, loss_m, min_head_m = figures
        data = self.standard.fixtures
        size_mm = size_mm or data.size_mm.get(kind, data.usual_size_mm)
        flow_lpm, clause = (flow_lpm, "") if flow_lpm else self._usual_flow(kind, size_mm, by_size)
        loss = self.losses.fixture(kind, size_mm, flow_lpm, loss_m)
        if min_head_m is None:
            min_head_m = least_head_m(self.standard, kind, public, boosted)
        return Draw(flow_lpm, clause, size_mm, loss, min_head_m, self.losses.factored_m(loss) + min_head_m)

    def _usual_flow(self, kind: str, size_mm: int, by_size: bool) -> tuple[float, str]:
        data, clause = self.standard.fixtures, self.standard.clause
        if not by_size and size_mm in data.larger_flow_lpm.get(kind, {}):
            return data.larger_flow_lpm[kind][size_mm], clause(f"fixtures.larger_flow_lpm.{kind}.{size_mm}")
        if not by_size and kind in data.flow_lpm:
            return data.flow_lpm[kind], clause(f"fixtures.flow_lpm.{kind}")
        if size_mm in data.standard_flow_lpm:
            return data.standard_flow_lpm[size_mm], clause(f"fixtures.standard_flow_lpm.{size_mm}")
        fixtures = self.tree.network.fixtures
        first = next(
            f for f in fixtures if f.kind == kind and not f.flow_lpm and f.size_mm in (size_mm, None)
        )
        raise InputError(error("fixture-flow-unknown", first.at, kind=kind, point=first.point, size=size_mm))

    def _of_inlet(self, group: Group, boosted: bool) -> Draw:
        """A tank is filled through a valve: a device on its pipe, or else the fixture itself."""
        fixture = self.tree.network.fixtures[group.fixtures[0]]
        flow_lpm = fixture.flow_lpm or inflow_lpm(self.standard, self.conditions)
        if not flow_lpm:
            raise InputError(error("tank-flow-unknown", fixture.at, point=fixture.point))
        size_mm = fixture.size_mm or self.tree.sections[group.top].size_mm
        devices = (
            d for node in self.tree.upstream(group.top) for d in self.tree.sections[node].devices[::-1]
        )
        drawn = (
            next((d.kind for d in devices if d.kind in TANK_INLETS), None) if fixture.kind == "tank" else None
        )
        planned = (self.conditions.tank and self.conditions.tank.valve) or "ball_tap"
        valve = drawn or (planned if fixture.kind == "tank" else fixture.kind)
        loss = (
            None
            if drawn and fixture.loss_m is None
            else self.losses.fixture(valve, size_mm, flow_lpm, fixture.loss_m)
        )
        least_m = (
            least_head_m(self.standard, valve, False, boosted)
            if fixture.min_head_m is None
            else fixture.min_head_m
        )
        clause = "" if fixture.flow_lpm else self.standard.clause("supply.tank_inflow")
        return Draw(
            flow_lpm, clause, size_mm, loss, least_m, least_m + (self.losses.factored_m(loss) if loss else 0)
        )
