"""Boosters: the pump's duty and settings, and the pressure on each floor behind it."""

import math
from collections.abc import Iterator
from functools import cached_property

from calc.findings import Finding, note, warning
from calc.heads import Heads
from calc.result import BoosterResult, FloorPressure
from calc.rows import Lazy, grade_line
from calc.tree import ROOT


class Boosters:
    def __init__(self, heads: Heads) -> None:
        self.heads, self.service, self.tree = heads, heads.service, heads.tree
        self.results = {node: self._result(node) for node in sorted(heads.discharge_m)}

    def findings(self) -> Iterator[Finding]:
        standard = self.service.standard
        for node in self.service.boosters:
            if node not in self.results:
                yield warning("booster-idle", self.tree.at(node), point=self.tree.point(node))
        for node, booster in self.results.items():
            at, point = self.tree.at(node), booster.point
            if booster.total_head_m <= 0:
                yield note("booster-not-needed", at, booster.clause, point=point, spare=-booster.total_head_m)
            if booster.stop_head_m <= 0:
                yield warning(
                    "booster-stop-pressure",
                    at,
                    standard.clause("booster.stop_margin_mpa"),
                    point=point,
                    head=booster.stop_head_m,
                )
            for floor in booster.floors:
                if floor.needs_reducing_valve:
                    yield warning(
                        "reducing-valve-needed",
                        self.tree.at(self.tree.node[floor.point]),
                        standard.clause("booster.reduce_above_mpa"),
                        point=floor.point,
                        pressure=floor.head_m / standard.pressure.metres_per_mpa,
                        limit=standard.booster.reduce_above_mpa,
                    )

    def _result(self, node: int) -> BoosterResult:
        """Behind another booster, the suction loss is net of that one's head."""
        heads, service, standard = self.heads, self.service, self.service.standard
        onward = heads.onward(node, through_boosters=False)
        end = onward[-1] if onward else node
        discharge_m, inlet_m, flow_lpm = heads.discharge_m[node], heads.left_m[node], heads.flow_lpm[node]
        height_m, lift_m = (
            service.height_m[node] - service.datum_m,
            service.height_m[end] - service.height_m[node],
        )
        end_m = self._end_head_m(node, end)
        stop_m = inlet_m + service.preventer_loss_m(node, flow_lpm) - service.stop_margin_m
        setting_m = float(math.ceil(round(discharge_m, 2)))
        path = [*list(self.tree.upstream(node))[::-1], *onward]
        return BoosterResult(
            point=self.tree.point(node),
            flow_lpm=flow_lpm,
            height_m=height_m,
            suction_loss_m=service.design_head_m - height_m - inlet_m,
            discharge_loss_m=discharge_m - lift_m - end_m,
            lift_m=lift_m,
            end_head_m=end_m,
            total_head_m=discharge_m - inlet_m,
            discharge_head_m=discharge_m,
            stop_head_m=stop_m,
            stop_setting_mpa=min(
                max(stop_m, 0) / standard.pressure.metres_per_mpa, standard.booster.stop_most_mpa
            ),
            critical_point=self.tree.point(end),
            floors=self._floors(node, max(setting_m, inlet_m) - heads.after_m(node)),
            clause=standard.clause("booster"),
            setting_head_m=setting_m,
            grade_line=Lazy(lambda: grade_line(heads, path)),
        )

    def _end_head_m(self, booster: int, end: int) -> float:
        """P', for what governs: the next booster, a fixture, or undrawn dwellings."""
        heads = self.heads
        if end != booster and end in heads.discharge_m:
            return heads.needed_m[end]
        if end in heads.governing:
            return self.service.draws[heads.governing[end]].min_head_m
        return heads.mark_head_m(end)

    def _floors(self, booster: int, extra_m: float) -> tuple[FloorPressure, ...]:
        """At each height, the take-off with most pressure; one that lacks a reducing valve comes first."""
        service, standard, floors = self.service, self.service.standard, {}
        most_m = standard.booster.reduce_above_mpa * standard.pressure.metres_per_mpa
        found = []
        for node, reduced in self._take_offs.get(booster, ()):
            head_m, height_m = self.heads.after_m(node) + extra_m, service.height_m[node] - service.datum_m
            found.append(
                FloorPressure(self.tree.point(node), height_m, head_m, head_m > most_m and not reduced)
            )
        for floor in sorted(found, key=lambda floor: (floor.needs_reducing_valve, floor.head_m)):
            floors[round(floor.height_m, 1)] = floor
        return tuple(floors[height] for height in sorted(floors))

    @cached_property
    def _take_offs(self) -> dict[int, list[tuple[int, bool]]]:
        """By booster: where each dwelling or lone fixture leaves the pipe, and whether it has a reducer."""
        tree, boosted_by, occupancy = self.tree, self.service.boosted_by, self.service.occupancy
        reducer = tree.nearest(set(tree.having({"reducing_valve"})))
        ends = [(tree.node[mark.point],) * 2 for mark in occupancy.marks]
        for group in occupancy.groups:
            nodes = [tree.fixture_nodes[number] for number in group.fixtures]
            ends += [(group.top if group.top > boosted_by[node] else node, node) for node in nodes]
        found: dict[int, list[tuple[int, bool]]] = {}
        for top, end in ends:
            if (booster := boosted_by[end]) != ROOT:
                found.setdefault(booster, []).append((max(tree.parent[top], booster), reducer[end] > booster))
        return found
