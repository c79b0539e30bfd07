"""The cheapest sizes for a house whose fixtures in use depend on the sizes, by branch and bound.

A *case* is a set in use together with the fixture that governs. Sizes under which a case holds must carry
its flows slowly enough, and no other case may need more head than it does. The most that it can need, over
the sizes still open on its path, thus limits all the others, and the search under that limit gives a least
cost. Where that answer is not one in which the case holds, the sizes open on its path are split in two.
"""

import heapq
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, count
from operator import le

from calc.demand.quotas import Quota, Quotas
from calc.service import Service
from calc.sizing.search import Demand, LossFunction, Pipe, Search
from calc.sizing.trials import Sizes, cost_of

_MOST_SETS = 2000  # 4 of 15 fixtures make 1365
_TIE_M = 1e-7


@dataclass(frozen=True, slots=True)
class Case:
    demand: Demand  # along the path to the fixture that governs
    flows_lpm: tuple[float, ...]  # in every section


def cases_of(service: Service) -> list[Case]:
    """Those that can be the worst. Empty for anything but one dwelling on the main with few enough sets."""
    tree, groups = service.tree, service.occupancy.groups
    if len(groups) > 1 or service.demand.shared or service.boosters:
        return []
    quotas = Quotas(tree, service.standard, service.conditions)
    quota = (None if service.conditions.worst_case else quotas.ordered(groups[0])) or quotas.free(groups[0])
    if math.comb(len(quota.classes), sum(quota.counts)) > _MOST_SETS or any(
        map(service.losses.dips, tree.sections)
    ):
        return []
    paths = {n: list(tree.upstream(tree.fixture_nodes[n]))[::-1] for n in quota.classes}
    flows = {}
    for numbers in _sets(quota):
        flows[numbers] = own = [0.0] * len(tree.sections)
        for number in numbers:
            for node in paths[number]:
                own[node] += service.draws[number].flow_lpm
    top_m, cases = service.design_head_m + service.datum_m, []
    for number, path in paths.items():
        allowed_m = top_m - service.height_m[tree.fixture_nodes[number]] - service.draws[number].needed_m
        for own in _unbeaten([own for numbers, own in flows.items() if number in numbers], path):
            cases.append(Case(Demand(tuple((node, own[node]) for node in path), allowed_m), tuple(own)))
    return cases


def _sets(quota: Quota) -> Iterator[tuple[int, ...]]:
    for numbers in combinations(quota.classes, sum(quota.counts)):
        if all(sum(n in quota.classes[f] for f in numbers) >= least for n, least in enumerate(quota.counts)):
            yield numbers


def _unbeaten(flows: list[list[float]], path: list[int]) -> Iterator[list[float]]:
    """The flows that no others exceed all along the path. More flow loses more, whatever the sizes."""
    along: dict[tuple[float, ...], list[list[float]]] = {}
    for own in flows:
        along.setdefault(tuple(round(own[node], 9) for node in path), []).append(own)
    kept: list[tuple[float, ...]] = []
    for figures in sorted(along, reverse=True):
        if not any(all(map(le, figures, other)) for other in kept):
            kept.append(figures)
            yield from along[figures]


@dataclass
class CaseSearch:
    """`too_fast(section, flow, size)` rules a size out, and `passes` is the solver's judgement."""

    cases: Sequence[Case]
    pipes: Sequence[Pipe]
    loss: LossFunction
    too_fast: Callable[[int, float, int], bool]
    passes: Callable[[Sizes], bool]
    searches: int  # how many are left to spend

    def cheapest(self, best: Sizes | None) -> tuple[Sizes | None, bool]:
        """The sizes to beat, or cheaper ones, and whether none can be cheaper still."""
        order, doubt = count(), math.inf
        starts = {(case.demand, self._open_sizes(case)): None for case in self.cases}
        waiting = [
            (self._least_cost(sizes), next(order), demand, sizes) for demand, sizes in starts if all(sizes)
        ]
        heapq.heapify(waiting)
        while waiting and waiting[0][0] < self._cost(best):
            if self.searches <= 0:
                return best, False
            least, _, demand, open_sizes = heapq.heappop(waiting)
            open_sizes = self._affordable(open_sizes, self._cost(best))
            sizes, exact = self._relaxed(demand, open_sizes, self._cost(best))
            doubt = doubt if exact else min(doubt, least)
            if sizes is None:
                continue
            if self.passes(sizes):
                best = sizes
            elif halves := self._halves(demand, open_sizes, sizes):
                for half in halves:
                    heapq.heappush(waiting, (cost_of(self.pipes, sizes), next(order), demand, half))
            else:  # the solver takes another set that needs just as much
                doubt = min(doubt, self._cost(sizes))
        return best, doubt >= self._cost(best)

    def _cost(self, sizes: Sizes | None) -> float:
        return cost_of(self.pipes, sizes) if sizes else math.inf

    def _least_cost(self, open_sizes: tuple[Sizes, ...]) -> int:
        return sum(pipe.costs[own[0]] for pipe, own in zip(self.pipes, open_sizes, strict=True))

    def _open_sizes(self, case: Case) -> tuple[Sizes, ...]:
        """Those that carry the case's flows slowly enough, and can feed the sections beyond."""
        found: list[Sizes] = []
        fed_mm = [0] * len(self.pipes)
        for node, pipe in reversed(list(enumerate(self.pipes))):
            large = (size for size in pipe.costs if size >= fed_mm[node])
            found.append(own := tuple(s for s in large if not self.too_fast(node, case.flows_lpm[node], s)))
            if own and pipe.feed is not None and own[0] > pipe.grown_mm:
                fed_mm[pipe.feed] = max(fed_mm[pipe.feed], own[0])
        return tuple(reversed(found))

    def _affordable(self, open_sizes: tuple[Sizes, ...], most_cost: float) -> tuple[Sizes, ...]:
        """Without the sizes that alone would cost too much."""
        spare = most_cost - self._least_cost(open_sizes)
        return tuple(
            tuple(size for size in own if pipe.costs[size] - pipe.costs[own[0]] <= spare)
            for pipe, own in zip(self.pipes, open_sizes, strict=True)
        )

    def _relaxed(
        self, own: Demand, open_sizes: tuple[Sizes, ...], most_cost: float
    ) -> tuple[Sizes | None, bool]:
        """The cheapest sizes under which no case needs more than this one can, and whether that is exact."""
        most_m = min(
            0.0, sum(self._most_m(node, flow, open_sizes) for node, flow in own.flows_lpm) - own.allowed_m
        )
        search = Search(
            [
                replace(pipe, costs={size: pipe.costs[size] for size in sizes})
                for pipe, sizes in zip(self.pipes, open_sizes, strict=True)
            ],
            self.loss,
        )
        demands = {case.demand: None for case in self.cases}
        while True:
            self.searches -= 1
            answer = search.cheapest(to_beat=most_cost)
            if (sizes := answer.sizes) is None or self._cost(sizes) >= most_cost:
                return None, answer.proven
            excess_m, worst = max(((self._excess_m(d, sizes), d) for d in demands), key=lambda pair: pair[0])
            if excess_m <= most_m + 2 * _TIE_M:
                return sizes, answer.proven
            search.add([replace(worst, allowed_m=worst.allowed_m + most_m + _TIE_M)])

    def _halves(self, own: Demand, open_sizes: tuple[Sizes, ...], sizes: Sizes) -> list[tuple[Sizes, ...]]:
        """Split the section of the path whose loss falls most short of what was allowed for it."""
        gaps = [
            (self._most_m(node, flow, open_sizes) - self._loss_m(node, flow, sizes), node)
            for node, flow in own.flows_lpm
            if len(open_sizes[node]) > 1
        ]
        gap_m, node = max(gaps, default=(0.0, 0))
        if gap_m <= 0:
            return []
        cut = max(open_sizes[node].index(sizes[node]), 1)
        parts = open_sizes[node][:cut], open_sizes[node][cut:]
        return [(*open_sizes[:node], part, *open_sizes[node + 1 :]) for part in parts]

    def _most_m(self, node: int, flow_lpm: float, open_sizes: tuple[Sizes, ...]) -> float:
        feed = self.pipes[node].feed
        feeds = (0,) if feed is None else open_sizes[feed]
        return max(self.loss(node, size, feed_mm, flow_lpm) for size in open_sizes[node] for feed_mm in feeds)

    def _loss_m(self, node: int, flow_lpm: float, sizes: Sizes) -> float:
        feed = self.pipes[node].feed
        return self.loss(node, sizes[node], 0 if feed is None else sizes[feed], flow_lpm)

    def _excess_m(self, demand: Demand, sizes: Sizes) -> float:
        return sum(self._loss_m(node, flow, sizes) for node, flow in demand.flows_lpm) - demand.allowed_m
