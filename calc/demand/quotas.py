"""How many of a group's fixtures are in use at once, and which of them may be."""

from collections import Counter
from dataclasses import dataclass

from calc.conditions import Conditions
from calc.demand.formulas import fixtures_in_use, has_row
from calc.demand.groups import Group
from calc.standards import Standard
from calc.tree import ROOT, Tree


@dataclass(frozen=True, slots=True)
class Quota:
    """So many fixtures of each class; see `calc.demand.worst`."""

    counts: tuple[int, ...]
    classes: dict[int, tuple[int, ...]]  # of each fixture that may be chosen


class Quotas:
    def __init__(self, tree: Tree, standard: Standard, conditions: Conditions) -> None:
        self.tree, self.standard, self.rules = tree, standard, standard.in_use
        self.by_use = conditions.building == "high-use"
        self._uses = {kind: use for use, kinds in self.rules.uses.items() for kind in kinds}

    def is_known(self, group: Group) -> bool:
        """Whether the table reaches the group."""
        most = max(self._by_use(group).values(), default=0) if self.by_use else len(group.counted)
        return has_row(self.standard, most)

    def free(self, group: Group) -> Quota:
        """Any set of the required size."""
        if not self.by_use:
            return Quota((self._required(group),), dict.fromkeys(group.counted, (0,)))
        totals = self._by_use(group)
        place = {use: number for number, use in enumerate(totals)}
        counts = tuple(fixtures_in_use(self.standard, total) for total in totals.values())
        return Quota(counts, {n: (place[self._use(n)],) for n in group.counted})

    def ordered(self, group: Group) -> Quota | None:
        """One fixture of each use in the fixed order, and any others to make up the number."""
        present, required = self._by_use(group), 0 if self.by_use else self._required(group)
        uses = [use for use in dict.fromkeys(self.rules.order) if use in present][:required]
        if not uses:
            return None
        rest = (len(uses),) if required > len(uses) else ()
        own = {n: (uses.index(use),) if (use := self._use(n)) in uses else () for n in group.counted}
        counts = (1,) * len(uses) + (required - len(uses),) * len(rest)
        return Quota(counts, {n: classes + rest for n, classes in own.items() if classes or rest})

    def _use(self, number: int) -> str:
        kind = self.tree.network.fixtures[number].kind
        return self._uses.get(kind, kind)

    def _by_use(self, group: Group) -> Counter[str]:
        return Counter(map(self._use, group.counted))

    def _required(self, group: Group) -> int:
        rules, total = self.rules, len(group.counted)
        required = fixtures_in_use(self.standard, total)
        one_room = group.role == "one-room" and total <= (rules.two_in_one_room_up_to or 0)
        return min(required, 2) if one_room or self._has_tankless_note(group) else required

    def _has_tankless_note(self, group: Group) -> bool:
        fixtures, pipe = self.tree.network.fixtures, self.tree.sections[0 if group.top == ROOT else group.top]
        return (
            len(group.counted) <= (self.rules.two_with_tankless_up_to or 0)
            and pipe.size_mm == self.rules.tankless_pipe_mm
            and any(fixtures[n].kind == "toilet_tankless" for n in group.counted)
        )
