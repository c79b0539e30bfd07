"""Finding sizes that the solver passes.

The search proposes the cheapest sizes under the limits known so far, and the solver judges them. Where the
fixtures in use depend on the sizes, a failed proposal shows a new set of them, whose limits are added.
A limit on head holds for every set. One on velocity holds only for the set in use, so the cheaper choices
that it ruled out are then searched case by case for a house (`calc.sizing.cases`), or else tried one by one.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import takewhile

from calc.conditions import Conditions
from calc.findings import InputError
from calc.friction import too_fast, velocity_mps
from calc.limits import velocity_rule_binds
from calc.result import Result
from calc.service import Service
from calc.sizing.cases import CaseSearch, cases_of
from calc.sizing.choices import Choices
from calc.sizing.limits import SIZE_ERRORS, demands, free_fixtures, least_flows_lpm, meter_needs_mm
from calc.sizing.search import Demand, Pipe, Search
from calc.sizing.trials import Sizes, cheaper_than, cost_of, steps_down
from calc.solve import solve
from calc.supply import assess
from calc.tree import ROOT

_FREE_ROUNDS = 25  # after these, a proposal may only grow from the last
_MOST_ROUNDS = 40
_SLACK_M = 1e-6
_SAFETY_M = 2e-9  # the search allows half of this for rounding, and the solver none


@dataclass(frozen=True, slots=True)
class Effort:
    """Bounds on the work, in counts and not in time, so that every machine gives the same answer."""

    labels: int  # kept by one search
    proposed: int  # sections, summed over the proposals that are free to shrink
    tried: int  # sections, summed over the choices that are tried one by one
    searches: int  # for the cases of a house


@dataclass(frozen=True, slots=True)
class Found:
    result: Result | None  # None: no sizes were found
    proven: bool


class Sizer:
    def __init__(self, choices: Choices, conditions: Conditions, effort: Effort) -> None:
        self.choices, self.conditions, self.effort = choices, conditions, effort
        self.drawn, self.standard, self.tree = choices.drawn, choices.standard, choices.tree
        self._service = Service(self.drawn.network, self.standard, conditions)
        self._losses = self._service.losses
        self._section = cache(choices.section)
        self._loss_m = cache(self._find_loss_m)
        self._binding = velocity_rule_binds(self.drawn.network, self.standard)
        self._drawn_meters = assess(self.drawn, self.standard, conditions).meters
        self._free = free_fixtures(self.drawn, conditions)
        self._allowed_m: dict[tuple[tuple[int, float], ...], float] = {}
        self._meters_mm: dict[int, int] = {}
        self._floors_mm = [0.0] * len(self.tree.sections)
        self._add_demands(self.drawn)
        self._carry(least_flows_lpm(self.drawn, self.tree, self._free))
        self._sure_pipes = self._pipes()

    def find(self) -> Found:
        sizes, proven = self._propose()
        drawn = tuple(section.size_mm for section in self.tree.sections)
        if self._is_open(drawn) and self._cost(drawn) < self._cost(sizes) and self._passes(drawn):
            sizes = drawn
        if self._free and (not proven or self._pipes() != self._sure_pipes):
            sizes, proven = self._search_cases(sizes)
            if not proven:
                sizes, proven = self._try_cheaper(sizes)
        return Found(self._solve(sizes) if sizes else None, proven and not self._quota_varies())

    def _propose(self) -> tuple[Sizes | None, bool]:
        free_rounds = min(_FREE_ROUNDS, max(3, self.effort.proposed // len(self.tree.sections)))
        for number in range(_MOST_ROUNDS):
            pipes = self._pipes()
            if not all(pipe.costs for pipe in pipes):
                return None, number <= free_rounds
            search = Search(pipes, self._loss)
            search.add(Demand(flows, most_m - _SAFETY_M) for flows, most_m in self._allowed_m.items())
            answer = search.cheapest(self.effort.labels)
            if answer.sizes is None:
                return None, answer.proven and number <= free_rounds
            if (result := self._solve(answer.sizes)) is None:
                break
            if self._meets_limits(result):
                return answer.sizes, answer.proven and number <= free_rounds
            if not self._learn(result):
                break
            if number >= free_rounds:
                self._floors_mm = list(map(max, self._floors_mm, answer.sizes))
        return None, False

    def _search_cases(self, sizes: Sizes | None) -> tuple[Sizes | None, bool]:
        if not (self.effort.searches and (cases := cases_of(self._service))):
            return sizes, False
        too_fast, passes = cache(self._is_too_fast), cache(self._passes)
        return CaseSearch(
            cases, self._sure_pipes, self._loss, too_fast, passes, self.effort.searches
        ).cheapest(sizes)

    def _try_cheaper(self, sizes: Sizes | None) -> tuple[Sizes | None, bool]:
        """Every cheaper choice where they are few; else one step down at a time."""
        trials = self.effort.tried // len(self.tree.sections)
        if (cheaper := cheaper_than(self._sure_pipes, self._cost(sizes), self.effort.tried)) is not None:
            for choice in filter(self._has_head, cheaper):
                if (trials := trials - 1) < 0:
                    break
                if self._passes(choice):
                    return choice, True
            else:
                return sizes, True
        return sizes and steps_down(self._sure_pipes, sizes, self._passes, self.effort.tried), False

    def _learn(self, result: Result) -> bool:
        """Add the limits that a result shows. Returns whether any is new."""
        known = list(self._floors_mm), dict(self._meters_mm), dict(self._allowed_m)
        self._add_demands(result)
        self._carry([row.flow_lpm for row in result.sections])
        for node, needed_mm in self._small_meters(result):
            section = self.tree.sections[node]
            own_mm = max(d.size_mm or 0 for d in section.meters)
            if own_mm <= section.size_mm or self.choices.is_kept(section) or needed_mm == float("inf"):
                self._floors_mm[node] = max(self._floors_mm[node], needed_mm)
            if needed_mm < float("inf"):
                self._meters_mm[node] = int(needed_mm)
        return known != (self._floors_mm, self._meters_mm, self._allowed_m)

    def _add_demands(self, result: Result) -> None:
        for demand in demands(result, self.choices):
            boosted = self.tree.parent[demand.flows_lpm[0][0]] != ROOT
            most_m = demand.allowed_m + (_SLACK_M / 2 if boosted else 0)
            self._allowed_m[demand.flows_lpm] = min(most_m, self._allowed_m.get(demand.flows_lpm, most_m))

    def _carry(self, flows_lpm: Sequence[float]) -> None:
        """Rule out the sizes in which these flows are too fast."""
        for node, pipe in enumerate(self.choices.pipes):
            for size in takewhile(partial(self._is_too_fast, node, flows_lpm[node]), pipe.costs):
                self._floors_mm[node] = max(self._floors_mm[node], size + 1)

    def _is_too_fast(self, node: int, flow_lpm: float, size_mm: int) -> bool:
        """Where the limit is only advice, it stops a pipe from shrinking but makes none grow."""
        drawn = self.tree.sections[node]
        if drawn.end not in self._binding and size_mm >= drawn.size_mm:
            return False
        return too_fast(
            velocity_mps(flow_lpm, self._losses.bore_mm(self._section(node, size_mm))), self.standard
        )

    def _pipes(self) -> list[Pipe]:
        return [
            replace(pipe, costs={size: cost for size, cost in pipe.costs.items() if size >= floor_mm})
            for pipe, floor_mm in zip(self.choices.pipes, self._floors_mm, strict=True)
        ]

    def _loss(self, node: int, size_mm: int, feed_mm: int, flow_lpm: float) -> float:
        feed_mm = feed_mm if self.conditions.count_fittings else 0
        return self._loss_m(node, size_mm, feed_mm, flow_lpm, self._meters_mm.get(node, 0))

    def _find_loss_m(self, node: int, size_mm: int, feed_mm: int, flow_lpm: float, meter_mm: int) -> float:
        losses, inlet = self._losses, self.choices.inlets.get(node)
        loss_m = losses.total_m(self._section(node, size_mm, meter_mm), flow_lpm, feed_mm)
        if inlet and inlet.loss:
            valve = losses.fixture(inlet.loss.kind, size_mm, inlet.flow_lpm, inlet.fixture.loss_m)
            loss_m += losses.factored_m(valve)
        return loss_m

    def _has_head(self, sizes: Sizes) -> bool:
        """Under the limits known so far, which is quicker to tell than to solve."""
        feeds = [0 if pipe.feed is None else sizes[pipe.feed] for pipe in self._sure_pipes]
        return all(
            sum(self._loss(node, sizes[node], feeds[node], flow) for node, flow in flows) <= most_m + _SLACK_M
            for flows, most_m in self._allowed_m.items()
        )

    def _solve(self, sizes: Sizes) -> Result | None:
        try:
            return solve(self.choices.network(sizes, self._meters_mm), self.standard, self.conditions)
        except InputError:  # such as a worst combination that is too large to find at these sizes
            return None

    def _passes(self, sizes: Sizes) -> bool:
        result = self._solve(sizes)
        return result is not None and self._meets_limits(result)

    def _meets_limits(self, result: Result) -> bool:
        if any(f.severity == "error" and f.code in SIZE_ERRORS for f in result.findings):
            return False
        if any(
            self._is_too_fast(n, row.flow_lpm, row.section.size_mm) for n, row in enumerate(result.sections)
        ):
            return False
        duty_m = {booster.point: booster.discharge_head_m + _SLACK_M for booster in self.drawn.boosters}
        within_duty = all(
            b.discharge_head_m <= duty_m.get(b.point, b.discharge_head_m) for b in result.boosters
        )
        return within_duty and not any(self._small_meters(result))

    def _small_meters(self, result: Result) -> Iterable[tuple[int, float]]:
        """The node of each meter that is too small, and the size that it needs."""
        meters = assess(result, self.standard, self.conditions).meters if self._drawn_meters else ()
        for meter, drawn in zip(meters, self._drawn_meters, strict=True):
            if (needed_mm := meter_needs_mm(meter, drawn.size_mm, self.standard)) > meter.size_mm:
                yield self.tree.node[meter.end], needed_mm

    def _is_open(self, sizes: Sizes) -> bool:
        return all(
            size in pipe.costs and pipe.fits(size, sizes)
            for pipe, size in zip(self.choices.pipes, sizes, strict=True)
        )

    def _cost(self, sizes: Sizes | None) -> float:
        return cost_of(self.choices.pipes, sizes) if sizes else float("inf")

    def _quota_varies(self) -> bool:
        """With a tankless toilet, the number of fixtures in use may depend on the size of the pipe."""
        kinds = {self.drawn.fixtures[number].fixture.kind for number in self._free}
        return "toilet_tankless" in kinds and self.standard.in_use.tankless_pipe_mm is not None
