"""What one calculation shows about the limits that sizes must meet."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from calc.conditions import Conditions
from calc.demand.draws import least_head_m
from calc.meters import METER_TABLE
from calc.result import Result
from calc.sizing.choices import Choices
from calc.sizing.search import Demand
from calc.standards import Standard
from calc.supply_result import MeterResult
from calc.tree import ROOT, Tree

HEAD_ERRORS = frozenset({"head-short", "mark-head-short"})
SIZE_ERRORS = HEAD_ERRORS | {"velocity-too-high", "meter-flow", "meter-daily", "meter-monthly"}


def demands(result: Result, choices: Choices) -> Iterator[Demand]:
    """A limit on the loss to each outlet in use. Behind a booster, the head is its discharge as drawn."""
    tree, rows = choices.tree, list(result.sections)
    boosted_by = tree.nearest(set(tree.having({"booster"})))
    top_m = {ROOT: result.design_head_m + result.datum_m}
    for booster in choices.drawn.boosters:
        top_m[tree.node[booster.point]] = booster.discharge_head_m + rows[tree.node[booster.point]].height_m
    for node, zone, needed_m in _needs(result, choices, boosted_by):
        path = [(n, rows[n].flow_lpm) for n in tree.upstream(node) if n > zone]
        if path and zone in top_m:
            yield Demand(tuple(reversed(path)), top_m[zone] - rows[node].height_m - needed_m)


def _needs(result: Result, choices: Choices, boosted_by: list[int]) -> Iterator[tuple[int, int, float]]:
    """Each node that needs a head, the booster that feeds it, and the head."""
    tree = choices.tree
    for fixture, node in zip(result.fixtures, tree.fixture_nodes, strict=True):
        if fixture.needed_m is not None:
            yield node, boosted_by[node], fixture.min_head_m if node in choices.inlets else fixture.needed_m
    for node in (tree.node[booster.point] for booster in result.boosters):
        yield node, boosted_by[tree.parent[node]], result.sections[node].needed_end_m or 0.0
    fixtures, leaving = set(tree.fixture_nodes), result.network.leaving
    bare = [n for n in tree.nodes if not leaving[tree.point(n)] and n not in fixtures]
    for node in {*(tree.node[mark.point] for mark in result.network.dwellings), *bare}:
        if result.sections[node].flow_lpm:
            zone = boosted_by[node]
            yield node, zone, least_head_m(choices.standard, "tap", False, zone != ROOT)


def meter_needs_mm(meter: MeterResult, drawn_mm: int, standard: Standard) -> float:
    """The least size of a meter. A table that is not the standard's own only stops one from shrinking."""
    needed_mm = meter.recommended_mm or float("inf")
    if not meter.exceeded:
        return 0
    return needed_mm if standard.states(METER_TABLE) else min(needed_mm, drawn_mm)


def free_fixtures(result: Result, conditions: Conditions) -> set[int]:
    """The fixtures that are in use or not depending on the sizes."""
    marked = {f.dwelling for f in result.fixtures if f.fixture.marked and not conditions.worst_case}
    idle = {f.dwelling for f in result.fixtures if f.counted and not f.in_use} - marked
    return {number for number, f in enumerate(result.fixtures) if f.counted and f.dwelling in idle}


def least_flows_lpm(result: Result, tree: Tree, free: set[int]) -> list[float]:
    """By node: a flow that the section carries whichever of the `free` fixtures are in use."""
    fixtures = list(result.fixtures)
    idle = Counter(fixtures[n].dwelling for n in free if not fixtures[n].in_use)
    certain, varies = tree.filled(0.0), tree.filled(False)
    beyond: defaultdict[tuple[int, int | None], list[float]] = defaultdict(list)
    for number, fixture in enumerate(fixtures):
        for node in tree.upstream(tree.fixture_nodes[number]):
            if number in free:
                varies[node] = True
                beyond[node, fixture.dwelling].append(fixture.flow_lpm)
            elif fixture.in_use:
                certain[node] += fixture.flow_lpm
    for (node, dwelling), flows in beyond.items():
        certain[node] += sum(sorted(flows, reverse=True)[idle[dwelling] :])
    lowest = {"fixtures": certain, "dwelling-rate": tree.filled(0.0)}
    return [
        min(lowest[row.method][node], row.flow_lpm) if varies[node] and row.method in lowest else row.flow_lpm
        for node, row in enumerate(result.sections)
    ]
