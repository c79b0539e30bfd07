"""The cheapest sizes for a tree under limits on the loss along its paths, by dynamic programming.

A *demand* limits the summed loss along one path at given flows. Demands that have had the same flows from
their first section up to some section share a *lane* there, and only the tightest of them matters upstream.
One set of fixtures in use makes a single lane; each further set may add one. The search goes from the pipe
ends to the root, and keeps for each section and each size of its feed a front (`calc.sizing.fronts`).
It knows no hydraulics: losses come from a function.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from calc.sizing.fronts import Front, Label, chosen_sizes, joined, pareto, thinned

# (section, its size, its feed's size or 0, flow) → loss in metres
LossFunction = Callable[[int, int, int, float], float]

_SCOUT_WIDTH = 6  # of the fronts in the first pass, which finds a cost to beat
_MOST_WIDTH_IN_LANES = 150  # joining fronts of several lanes takes the square of their width


@dataclass(frozen=True, slots=True)
class Pipe:
    """A section's choices. Its feed comes before it in the list."""

    feed: int | None
    costs: Mapping[int, int]  # by size, rising
    grown_mm: int = 0  # it may be this large whatever its feed is

    def fits(self, size_mm: int, sizes: Sequence[int]) -> bool:
        """Whether it may take this size after the `sizes` of the pipes before it."""
        return self.feed is None or size_mm <= max(sizes[self.feed], self.grown_mm)


@dataclass(frozen=True, slots=True)
class Demand:
    flows_lpm: tuple[tuple[int, float], ...]  # (section, flow), in the direction of flow
    allowed_m: float


@dataclass(frozen=True, slots=True)
class Answer:
    sizes: tuple[int, ...] | None  # None: none were found
    proven: bool


@dataclass(slots=True)
class _Lane:
    flow_lpm: float
    upstream: int | None  # its place among the feed's lanes; None where its demands begin
    least_m: float  # the least and the most that can be lost before this section
    most_m: float
    own_m: tuple[float, float]  # and in this section
    allowed_m: float = math.inf  # by the demands that end with this section


@dataclass
class Search:
    """Add demands, then ask for the cheapest sizes."""

    pipes: Sequence[Pipe]
    loss: LossFunction
    _lanes: list[list[_Lane]] = field(init=False)
    _places: dict[tuple[int, int | None, float], int] = field(init=False, default_factory=dict)
    _children: list[list[int]] = field(init=False)
    _thinned: bool = field(init=False, default=False)

    def __post_init__(self) -> None:
        self._lanes = [[] for _ in self.pipes]
        self._children = [[] for _ in self.pipes]
        for index, pipe in enumerate(self.pipes):
            if pipe.feed is not None:
                self._children[pipe.feed].append(index)

    def add(self, demands: Iterable[Demand]) -> None:
        for demand in demands:
            place, least_m, most_m = None, 0.0, 0.0
            for index, flow_lpm in demand.flows_lpm:
                key, lanes = (index, place, flow_lpm), self._lanes[index]
                if key not in self._places:
                    self._places[key] = len(lanes)
                    lanes.append(_Lane(flow_lpm, place, least_m, most_m, self._loss_range(index, flow_lpm)))
                place = self._places[key]
                lane = lanes[place]
                least_m, most_m = least_m + lane.own_m[0], most_m + lane.own_m[1]
            lane.allowed_m = min(lane.allowed_m, demand.allowed_m)

    def cheapest(self, labels: int = 200_000, to_beat: float = math.inf) -> Answer:
        """`labels`, shared among the sections, gives the width of the fronts in the second pass.

        Sizes that cost more than `to_beat` need not be found.
        """
        most_cost = to_beat - sum(min(pipe.costs.values(), default=0) for pipe in self.pipes)
        best = self._pass(_SCOUT_WIDTH, most_cost)
        if self._thinned:
            width = max(2 * _SCOUT_WIDTH, labels // len(self.pipes))
            best = self._pass(width, min(best[0], most_cost) if best else most_cost) or best
        sizes = tuple(size for _, size in sorted(chosen_sizes(best[2]).items())) if best else None
        return Answer(sizes, proven=not self._thinned)

    def _feed_sizes(self, index: int) -> Iterable[int]:
        feed = self.pipes[index].feed
        return (0,) if feed is None else self.pipes[feed].costs

    def _sizes(self, index: int, feed_mm: int) -> list[int]:
        pipe = self.pipes[index]
        return [size for size in pipe.costs if pipe.feed is None or size <= max(feed_mm, pipe.grown_mm)]

    def _loss_range(self, index: int, flow_lpm: float) -> tuple[float, float]:
        losses = [
            self.loss(index, size, feed_mm, flow_lpm)
            for feed_mm in self._feed_sizes(index)
            for size in self._sizes(index, feed_mm)
        ]
        return min(losses, default=0.0), max(losses, default=0.0)

    def _pass(self, width: int, most_cost: float) -> Label | None:
        """A label's cost is counted above each section's cheapest size, so `most_cost` binds at any depth."""
        self._thinned = False
        forced = self._forced_costs()
        fronts: dict[int, dict[int, Front]] = {}
        for index in reversed(range(len(self.pipes))):
            children = [fronts.pop(child) for child in self._children[index]]
            beyond = {
                size: self._beyond(index, [child[size] for child in children], width, most_cost - cost)
                for size, cost in forced[index].items()
                if cost <= most_cost and cost < math.inf
            }
            fronts[index] = self._through(index, beyond, width)
        roots = [front[0][0] for front in fronts.values() if front[0]]
        if len(roots) < len(fronts):
            return None
        best = roots[0]
        for other in roots[1:]:
            best = (best[0] + other[0], (), (best[2], other[2]))
        return best

    def _extra(self, index: int, size: int) -> int:
        costs = self.pipes[index].costs
        return costs[size] - min(costs.values())

    def _forced_costs(self) -> list[dict[int, float]]:
        """For each size of each section, the least cost of it and of the sections that lead to it."""
        forced: list[dict[int, float]] = []
        for index, pipe in enumerate(self.pipes):
            feeds = {math.inf: 0.0} if pipe.feed is None else forced[pipe.feed]
            forced.append(
                {
                    size: self._extra(index, size)
                    + min((c for mm, c in feeds.items() if size <= max(mm, pipe.grown_mm)), default=math.inf)
                    for size in pipe.costs
                }
            )
        return forced

    def _beyond(self, index: int, children: list[Front], width: int, most_cost: float) -> Front:
        """The front at a section's end. An excess too small to matter whatever lies upstream is raised
        to that level, so that such labels compare by cost alone."""
        excess = tuple(-min(lane.allowed_m, lane.most_m + lane.own_m[1]) for lane in self._lanes[index])
        front: Front = [(0, excess, ())]
        for child in children:
            front = self._narrowed(joined(front, child, most_cost), width)
        return front

    def _through(self, index: int, beyond: dict[int, Front], width: int) -> dict[int, Front]:
        """The front at a section's start, in its feed's lanes, for each size of the feed."""
        fronts = {}
        front: Front = []
        taken: list[tuple[int, tuple[float, ...]]] = []
        for feed_mm in self._feed_sizes(index):
            options = [
                (size, tuple(self.loss(index, size, feed_mm, lane.flow_lpm) for lane in self._lanes[index]))
                for size in self._sizes(index, feed_mm)
                if beyond.get(size)
            ]
            if options[: len(taken)] != taken:  # a reducer's loss has changed with the feed
                front, taken = [], []
            added = [
                label
                for size, losses in options[len(taken) :]
                for label in self._extended(index, size, losses, beyond[size])
            ]
            if added:
                front = self._narrowed(pareto(front + added), width)
            fronts[feed_mm], taken = front, options
        return fronts

    def _extended(self, index: int, size: int, losses: tuple[float, ...], front: Front) -> list[Label]:
        feed = self.pipes[index].feed
        floor = [] if feed is None else [-lane.most_m - lane.own_m[1] for lane in self._lanes[feed]]
        lanes = list(zip(self._lanes[index], losses, strict=True))
        extra = self._extra(index, size)
        labels: list[Label] = []
        for cost, excess, trail in front:
            upstream = floor.copy()
            for (lane, loss_m), excess_m in zip(lanes, excess, strict=True):
                excess_m += loss_m
                if excess_m + lane.least_m > 1e-9:
                    break
                if lane.upstream is not None and excess_m > upstream[lane.upstream]:
                    upstream[lane.upstream] = excess_m
            else:
                labels.append((cost + extra, tuple(upstream), (index, size, trail)))
        return labels

    def _narrowed(self, front: Front, width: int) -> Front:
        if front and len(front[0][1]) > 1:
            width = min(width, _MOST_WIDTH_IN_LANES)
        if len(front) <= width:
            return front
        self._thinned = True
        return thinned(front, width)
