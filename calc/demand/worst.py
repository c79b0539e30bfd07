"""The worst combination: of all the sets of fixtures that may be in use, the one that needs most head.

The search goes from the pipe ends towards the main. All that a choice of fixtures beyond a point means to
the pipes before it is how many they are, their flow, and the head that they need there. More flow never
loses less, so of two choices of as many fixtures, one with no less flow and no less need is all that must be
kept. Where a printed table does lose less at a higher flow, one choice is kept for each flow instead.

Fixtures are chosen by *class*, so many of each (the *quota*): a plain table has one class, a fixed order has
one for each of its places, and a station's toilets have one for each use.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import add, le
from typing import NamedTuple

_MOST_FLOWS = 250  # kept for one count where a table dips; past it, the dip is ignored
_MOST_PAIRS = 3_000_000  # a few seconds

_Counts = tuple[int, ...]  # of each class
_Choice = tuple[float, float, tuple[int, ...]]  # the flow, the head needed, the fixtures
_Choices = dict[_Counts, list[_Choice]]


class Candidate(NamedTuple):
    number: int
    node: int
    flow_lpm: float
    needed_m: float
    classes: tuple[int, ...]  # it may be chosen for any one of them


class Worst(NamedTuple):
    fixtures: tuple[int, ...]
    needed_m: float  # at the start of the topmost sections
    exact: bool


class TooManyCombinations(Exception):
    """The search would take too long."""


@dataclass
class Search:
    """`before(node, flow, need)` is the head needed at a section's start, given the need at its end."""

    parent: Sequence[int]
    before: Callable[[int, float, float], float]
    quota: _Counts
    dips: bool = False
    _offered: _Counts = ()
    _pairs: int = 0
    _exact: bool = True

    def worst(self, candidates: Sequence[Candidate], nodes: Sequence[int]) -> Worst:
        """`nodes` holds the sections to pass through, each after all those beyond it."""
        found: dict[int, tuple[_Counts, _Choices]] = {}
        singles = [self._single(candidate) for candidate in candidates]
        self._offered = tuple(map(sum, zip(*(offered for offered, _ in singles), strict=True)))
        for candidate, single in zip(candidates, singles, strict=True):
            self._join(found, candidate.node, *single)
        for node in nodes:
            if node in found:
                offered, choices = found.pop(node)
                self._join(found, self.parent[node], offered, self._through(node, choices))
        ((_, choices),) = found.values()
        _, needed_m, fixtures = max(choices[self.quota], key=lambda choice: choice[1])
        return Worst(tuple(sorted(fixtures)), needed_m, self._exact)

    def _single(self, candidate: Candidate) -> tuple[_Counts, _Choices]:
        classes = range(len(self.quota))
        choices: _Choices = {(0,) * len(classes): [(0.0, -math.inf, ())]}
        for own in candidate.classes:
            counts = tuple(int(n == own) for n in classes)
            choices[counts] = [(candidate.flow_lpm, candidate.needed_m, (candidate.number,))]
        return tuple(int(n in candidate.classes) for n in classes), choices

    def _through(self, node: int, choices: _Choices) -> _Choices:
        before = self.before
        return {
            counts: [(flow, before(node, flow, need) if flow else need, own) for flow, need, own in some]
            for counts, some in choices.items()
        }

    def _join(
        self, found: dict[int, tuple[_Counts, _Choices]], node: int, offered: _Counts, choices: _Choices
    ) -> None:
        """Add one branch to what is found at a node. `offered` counts the branch's candidates."""
        if node not in found:
            found[node] = offered, choices
            return
        offered, others = tuple(map(add, offered, found[node][0])), found[node][1]
        least = [q - (total - own) for q, total, own in zip(self.quota, self._offered, offered, strict=True)]
        joined: _Choices = {}
        for counts_a, some_a in others.items():
            self._spend(len(choices))
            for counts_b, some_b in choices.items():
                counts = tuple(map(add, counts_a, counts_b))
                if all(map(le, counts, self.quota)) and all(map(le, least, counts)):
                    self._spend(len(some_a) * len(some_b))
                    joined.setdefault(counts, []).extend(
                        (flow_a + flow_b, need_a if need_a > need_b else need_b, own_a + own_b)
                        for flow_a, need_a, own_a in some_a
                        for flow_b, need_b, own_b in some_b
                    )
        found[node] = offered, {counts: self._kept(some) for counts, some in joined.items()}

    def _spend(self, pairs: int) -> None:
        self._pairs += pairs
        if self._pairs > _MOST_PAIRS:
            raise TooManyCombinations

    def _kept(self, choices: list[_Choice]) -> list[_Choice]:
        choices.sort(reverse=True)
        if self.dips:
            by_flow = {choice[0]: choice for choice in reversed(choices)}
            if len(by_flow) <= _MOST_FLOWS:
                return list(by_flow.values())
            self._exact = False
        kept = choices[:1]
        for choice in choices:
            if choice[1] > kept[-1][1]:
                kept.append(choice)
        return kept
