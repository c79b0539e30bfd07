"""The pipes that dwellings share, whose flow comes from the number of dwellings or residents beyond."""

from calc.conditions import Conditions, DemandMethod
from calc.demand.formulas import dwellings_at_once, dwellings_lpm, residents_lpm
from calc.demand.groups import FIXTURE_METHODS, Group, Occupancy, Role
from calc.findings import Finding, InputError, error, note
from calc.network import DwellingMark
from calc.standards import Standard
from calc.tree import ROOT, Tree


class SharedPipes:
    """`nodes` holds the shared sections. Any other carries the sum of the dwellings' own flows."""

    def __init__(self, tree: Tree, occupancy: Occupancy, standard: Standard, conditions: Conditions) -> None:
        self.tree, self.occupancy, self.standard, self.conditions = tree, occupancy, standard, conditions
        self.findings: list[Finding] = []
        self.method = self._method()
        self.counts = self._summed(1.0, 1.0)
        self.loads = self._loads()
        self.nodes = {node for node in tree.nodes if self.counts[node]}
        tops = [group.top for group in occupancy.dwellings]
        roles = {group.role for group in occupancy.dwellings}
        tops += [tree.node[mark.point] for mark in occupancy.marks if roles and self._is_like(mark, roles)]
        for top in tops:
            self.nodes.difference_update(self._own_branch(top))

    def at_once(self, node: int) -> float:
        """For the dwelling rate: a shared section's flow over one dwelling's."""
        return dwellings_at_once(self.standard, self.counts[node], self.counts[ROOT])

    def flow_lpm(self, node: int, own_lpm: float) -> float:
        """`own_lpm` is the sum of the own flows of the dwellings beyond."""
        if self.method == "dwelling-rate":
            return own_lpm / self.counts[node] * self.at_once(node)
        formula = residents_lpm if self.method == "residents" else dwellings_lpm
        return formula(self.standard, self.loads[node])

    def undrawn_lpm(self, drawn: dict[Group, float]) -> list[tuple[int, float]]:
        """The node and own flows of each mark: its dwellings draw as much as the drawn ones of their type."""
        most = max(drawn.values(), default=0.0)
        family, one_room = (
            max((flow for group, flow in drawn.items() if group.role == role), default=most)
            for role in ("family", "one-room")
        )
        marks = self.occupancy.marks
        return [(self.tree.node[m.point], m.family * family + m.one_room * one_room) for m in marks]

    def _method(self) -> DemandMethod:
        asked, usual = self.conditions.demand, self.standard.demand.several_dwellings
        method = usual if asked is None or asked in FIXTURE_METHODS else asked
        if method == "dwelling-rate" and not self.occupancy.dwellings:
            if asked == method:
                raise InputError(error("dwelling-flow-unknown", self.occupancy.marks[0].at))
            method = "dwellings"
        if asked not in (None, method):
            self.findings.append(note("shared-method", asked=str(asked), method=method))
        return method

    def _loads(self) -> list[float]:
        data, given = self.standard.demand, self.conditions.residents_per_dwelling
        if self.method == "dwellings":
            return self._summed(1.0, data.one_room_share)
        if self.method != "residents":
            return self.counts
        if not given and (self.occupancy.dwellings or not all(m.residents for m in self.occupancy.marks)):
            clause = self.standard.clause("demand.family_residents")
            family, one_room = data.family_residents, data.one_room_residents
            self.findings.append(note("residents-assumed", None, clause, family=family, one_room=one_room))
        return self._summed(given or data.family_residents, given or data.one_room_residents, residents=True)

    def _summed(self, family: float, one_room: float, residents: bool = False) -> list[float]:
        """For each node, the sum over the dwellings beyond of a figure for each type."""
        figures = self.tree.filled(0.0)
        for group in self.occupancy.dwellings:
            figures[group.top] += one_room if group.role == "one-room" else family
        for mark in self.occupancy.marks:
            stated = mark.residents if residents else None
            figures[self.tree.node[mark.point]] += stated or mark.family * family + mark.one_room * one_room
        return self.tree.sum_up(figures)

    def _is_like(self, mark: DwellingMark, roles: set[Role]) -> bool:
        """Whether a dwelling of the mark's type is drawn, or the method needs one of any type."""
        return ("family" if mark.family else "one-room") in roles or self.method == "dwelling-rate"

    def _own_branch(self, top: int) -> list[int]:
        """The sections from a dwelling's meter upstream that carry the flow of its fixtures.

        Where a standard keeps the formula on the riser, the branch ends where the size changes.
        """
        sections, own = self.tree.sections, []
        for node in self.tree.upstream(top):
            resized = sections[node].size_mm != sections[top].size_mm
            if self.counts[node] > 1 or (resized and self.standard.demand.own_branch_only):
                break
            own.append(node)
        return own
