"""The head needed at every point, from the fixtures back to the main, and the head left, from the main on.

A *zone* is what the main or one booster feeds. A booster's node belongs to both: `needed_m` and `left_m`
have its inlet, and `discharge_m` its outlet.
"""

import math
from operator import add

from calc.demand.draws import least_head_m
from calc.demand.selection import InUse
from calc.findings import InputError, error
from calc.service import Service
from calc.tree import ROOT

NOTHING = -math.inf  # the need where nothing in use lies beyond


class Heads:
    """The lists are by node."""

    def __init__(self, service: Service, in_use: InUse) -> None:
        self.service, self.in_use, self.tree = service, in_use, service.tree
        self.flow_lpm = in_use.flows.flow_lpm
        self.fixtures = [number for choice in in_use.choices.values() for number in choice.fixtures]
        self.loss_m = service.pipes.losses_m(self.flow_lpm)
        self.step_m = list(map(add, self.loss_m, self.tree.rise_m))
        self.needed_m = self.tree.filled(NOTHING)
        self.governing: dict[int, int] = {}  # the fixture that asks most at a node
        self.undrawn: list[int] = []  # the nodes of marks in a zone with no fixture in use
        self.discharge_m: dict[int, float] = {}
        self._next = self.tree.filled(ROOT)  # the section that governs at a node; the root where none does
        self._ask()
        self._carry_needs()
        if self.needed_m[ROOT] == NOTHING:
            raise InputError(error("nothing-draws-water", self.tree.at(ROOT)))
        self.left_m = self._left()

    @property
    def required_m(self) -> float:
        return self.needed_m[ROOT] - self.service.datum_m

    @property
    def suffices(self) -> bool:
        return self.required_m <= self.service.design_head_m

    def after_m(self, node: int) -> float:
        """The head left at a node, past its booster if it has one."""
        return max(self.left_m[node], self.discharge_m.get(node, NOTHING))

    def onward(self, node: int, through_boosters: bool = True) -> list[int]:
        """The governing path from a node, without the node itself."""
        path = []
        while (node := self._next[node]) != ROOT:
            path.append(node)
            if node in self.discharge_m and not through_boosters:
                break
        return path

    def mark_head_m(self, node: int) -> float:
        """The least that undrawn dwellings can need where their pipe ends."""
        return least_head_m(self.service.standard, "tap", False, self.service.boosted_by[node] != ROOT)

    def _ask(self) -> None:
        service, nodes, needed = self.service, self.tree.fixture_nodes, self.needed_m
        for number in self.fixtures:
            own_m, node = service.draws[number].needed_m, nodes[number]
            if own_m > needed[node]:
                needed[node], self.governing[node] = own_m, number
        if service.occupancy.marks:
            homes = (self.in_use.choices[group].fixtures for group in service.occupancy.dwellings)
            drawn = {service.boosted_by[nodes[number]] for own in homes for number in own}
            marked = (self.tree.node[mark.point] for mark in service.occupancy.marks)
            self.undrawn = [node for node in marked if service.boosted_by[node] not in drawn]
        for node in self.undrawn:
            if self.mark_head_m(node) > needed[node]:
                needed[node] = self.mark_head_m(node)
                self.governing.pop(node, None)

    def _carry_needs(self) -> None:
        tree, needed, onward, boosters = self.tree, self.needed_m, self._next, set(self.service.boosters)
        for node, feed, step_m in zip(tree.nodes[::-1], tree.parent[::-1], self.step_m[::-1], strict=True):
            if boosters and node in boosters and needed[node] != NOTHING:
                self.discharge_m[node] = needed[node]
                needed[node] = self.service.suction_m(node, self.flow_lpm[node])
            if (before_m := needed[node] + step_m) > needed[feed]:
                needed[feed], onward[feed] = before_m, node

    def _left(self) -> list[float]:
        tree, discharge = self.tree, self.discharge_m
        left = tree.filled(self.service.design_head_m + self.service.datum_m)
        for node, feed, step_m in zip(tree.nodes, tree.parent, self.step_m, strict=True):
            left[node] = (
                max(left[feed], discharge[feed]) if discharge and feed in discharge else left[feed]
            ) - step_m
        return left
