"""A service made ready to solve: all that does not depend on which fixtures are in use."""

from functools import cached_property

from calc.conditions import Conditions
from calc.demand.draws import find_draws
from calc.demand.flows import Demand
from calc.demand.groups import find_occupancy
from calc.factor import fitting_factor, riser_factors
from calc.findings import InputError, error
from calc.losses import Losses
from calc.network import Network
from calc.pipes import Pipes
from calc.standards import Standard
from calc.validation import validated


class Service:
    def __init__(self, network: Network, standard: Standard, conditions: Conditions) -> None:
        self.tree = tree = validated(network, conditions)
        self.network, self.standard, self.conditions = network, standard, conditions
        self.pressure_mpa = _pressure_mpa(standard, conditions)
        self.design_head_m = self.pressure_mpa * standard.pressure.metres_per_mpa
        self.datum_m = (conditions.cover_m or 0.0) if standard.pressure.height_from == "road" else 0.0
        self.boosters = tree.having({"booster"})
        self.boosted_by = tree.nearest(set(self.boosters))  # the root for the direct zone
        self.occupancy = occupancy = find_occupancy(tree, standard, conditions)
        factor, factor_findings = fitting_factor(tree, occupancy, standard, conditions)
        self.losses = Losses(
            standard, conditions, factor, riser_factors(tree, occupancy, standard, conditions)
        )
        self.pipes = Pipes(tree, self.losses, conditions)
        self.draws = find_draws(tree, occupancy, self.losses, conditions, self.boosted_by)
        self.demand = Demand(tree, occupancy, self.draws, standard, conditions)
        self.findings = [*occupancy.findings, *factor_findings, *self.demand.findings]

    @cached_property
    def height_m(self) -> list[float]:
        """Above the main, by node."""
        return self.tree.sum_down(self.tree.rise_m)

    @cached_property
    def distance_m(self) -> list[float]:
        """From the main, by node."""
        return self.tree.sum_down(self.tree.length_m)

    def preventer_loss_m(self, booster: int, flow_lpm: float) -> float:
        """The loss in a booster's own backflow preventer. Its pressure switch is ahead of that."""
        for node in self.tree.upstream(booster):
            section = self.tree.sections[node]
            for loss in self.losses.devices(section, flow_lpm):
                if loss.kind == "rpz":
                    return self.losses.factored_m(loss, section)
            if len(self.network.leaving[section.start]) > 1 or self.tree.parent[node] in self.boosters:
                break
        return 0.0

    @property
    def stop_margin_m(self) -> float:
        return self.standard.booster.stop_margin_mpa * self.standard.pressure.metres_per_mpa

    def suction_m(self, booster: int, flow_lpm: float) -> float:
        """The head that a booster needs at its inlet: none, or enough to leave a stop pressure."""
        if not self.standard.states("booster.stop_margin_mpa"):
            return 0.0
        return max(self.stop_margin_m - self.preventer_loss_m(booster, flow_lpm), 0.0)


def _pressure_mpa(standard: Standard, conditions: Conditions) -> float:
    if pressure_mpa := conditions.pressure_mpa or standard.pressure.design_mpa:
        return pressure_mpa
    raise InputError(error("missing-pressure", standard=standard.name))
