"""Whether the fixtures taken as in use are enough, and what the worst combination would need."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from calc.demand.groups import Group
from calc.demand.selection import Choice, Chooser
from calc.demand.worst import TooManyCombinations, Worst
from calc.findings import Finding, error, note, warning
from calc.heads import Heads
from calc.tree import ROOT

_TIE_M = 0.005


def in_use_findings(heads: Heads, chooser: Chooser) -> Iterator[Finding]:
    fixtures, failing = heads.service.network.fixtures, []
    choices = heads.in_use.choices
    for group, choice in choices.items():
        if choice.how == "marked" and group.counted:
            yield from _marked_findings(heads, chooser, group, choice)
        if choice.how in ("marked", "order") and heads.suffices:
            try:
                failing += unmet_worst(heads, chooser, group)
            except TooManyCombinations:
                yield warning("worst-unchecked", heads.tree.at(group.top), count=len(group.counted))
    if failing:
        short_m, worst = max(failing, key=lambda pair: pair[0])
        names = ", ".join(
            f"{fixtures[n].name or fixtures[n].kind}({fixtures[n].point})" for n in worst.fixtures
        )
        design_m, at = heads.service.design_head_m, fixtures[worst.fixtures[-1]].at
        yield warning("worst-case-fails", at, fixtures=names, required=design_m + short_m, design=design_m)
    if not all(choice.exact for choice in choices.values()):
        yield warning("worst-approximate")
    pooled = [group for group in choices if group.method != "fixtures"]
    if pooled and (
        heads.service.conditions.worst_case or any(fixtures[n].marked for g in pooled for n in g.fixtures)
    ):
        yield note("selection-not-used", method=pooled[0].method)


def unmet_worst(heads: Heads, chooser: Chooser, group: Group) -> list[tuple[float, Worst]]:
    """The group's worst combination and its shortfall at the main, if it has one.

    Behind a booster there is none: the pump is chosen for the fixtures in use. Raises `TooManyCombinations`.
    """
    if not (group.counted and chooser.quotas.is_known(group)):
        return []
    reach = chooser.reach(group, heads.in_use)
    feed = heads.tree.parent[reach.nodes[-1]]
    if heads.service.boosted_by[feed] != ROOT:
        return []
    worst = chooser.worst(group, chooser.quotas.free(group), reach, pumped=True)
    short_m = worst.needed_m - heads.left_m[feed]
    return [(short_m, worst)] if short_m > 1e-9 else []


def _marked_findings(heads: Heads, chooser: Chooser, group: Group, choice: Choice) -> Iterator[Finding]:
    service, standard, fixtures = heads.service, heads.service.standard, heads.service.network.fixtures
    at, clause, total = fixtures[choice.fixtures[0]].at, standard.clause("in_use.count"), len(group.counted)
    if not chooser.quotas.is_known(group):
        yield warning("in-use-unchecked", at, clause, total=total)
        return
    quota = chooser.quotas.free(group)
    marked = Counter(quota.classes.get(number, (0,))[0] for number in choice.fixtures)
    if missing := sum(max(count - marked[place], 0) for place, count in enumerate(quota.counts)):
        found = error("too-few-in-use", at, clause, total=total, required=sum(quota.counts), missing=missing)
        yield found if standard.states("in_use.count") else replace(found, severity="warning")
    if standard.in_use.farthest:
        distance_m = {n: service.distance_m[heads.tree.fixture_nodes[n]] for n in group.fixtures}
        farthest = max(group.counted, key=distance_m.__getitem__)
        if max(distance_m[n] for n in choice.fixtures) < distance_m[farthest] - _TIE_M:
            fixture, clause = fixtures[farthest], standard.clause("in_use.farthest")
            yield error("farthest-not-in-use", fixture.at, clause, kind=fixture.kind, point=fixture.point)
