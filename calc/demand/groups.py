"""Who draws the water.

A *group* is a set of fixtures whose use is judged together: those below a meter that has no further meter
or dwelling mark below it (as a rule a dwelling), those below no such meter, or one tank inlet.
"""

from dataclasses import dataclass
from typing import Literal

from calc.conditions import Conditions, DemandMethod
from calc.demand.formulas import has_row
from calc.findings import Finding, note, warning
from calc.kinds import METERS, OUTDOOR_TAPS, TANK_INLETS
from calc.network import DwellingMark
from calc.standards import Standard
from calc.tree import ROOT, Tree

FIXTURE_METHODS = ("fixtures", "ratio", "standard-flow", "load-units")
_BATHS = frozenset({"bath_japanese", "bath_western", "bathroom_tank"})
_HOME_KINDS = _BATHS | {"laundry"}
_HOME_USES = (_BATHS | {"shower"}, {"laundry"}, {"kitchen_sink"})
_TRADE_KINDS = frozenset({"office_sink", "cook_sink", "dish_sink", "medical_basin"})

Role = Literal["family", "one-room", "non-residential", "common", "tank"]


@dataclass(frozen=True, slots=True, eq=False)
class Group:
    role: Role
    top: int  # the node of its meter or tank inlet, or the root
    fixtures: list[int]  # places in the network's fixtures
    counted: list[int]  # those of them that count towards the number of fixtures
    method: DemandMethod

    @property
    def is_dwelling(self) -> bool:
        return self.role in ("family", "one-room")


@dataclass(frozen=True, slots=True)
class Occupancy:
    groups: list[Group]
    marks: list[DwellingMark]  # the network's, and one for each meter with nothing drawn behind it
    findings: list[Finding]

    @property
    def dwellings(self) -> list[Group]:
        return [group for group in self.groups if group.is_dwelling]

    @property
    def has_several(self) -> bool:
        """Whether some pipe may take its flow from a number of dwellings."""
        return bool(self.marks) or len(self.dwellings) > 1


def looks_like_home(kinds: set[str]) -> bool:
    """Whether the fixtures serve two of bathing, washing and cooking, and no trade."""
    return sum(not kinds.isdisjoint(use) for use in _HOME_USES) >= 2 and not kinds & _TRADE_KINDS


def find_occupancy(tree: Tree, standard: Standard, conditions: Conditions) -> Occupancy:
    return _Finder(tree, standard, conditions).occupancy()


class _Finder:
    def __init__(self, tree: Tree, standard: Standard, conditions: Conditions) -> None:
        self.tree, self.standard, self.conditions = tree, standard, conditions
        self.network = network = tree.network
        self.kinds = [fixture.kind for fixture in network.fixtures]
        self.has_load_units = "load-units" in standard.demand.methods
        self.meters = [] if self._is_one_load() else self._last_meters()
        self.owner = tree.nearest(set(self.meters))
        self.one_rooms = {self.owner[tree.node[point]] for point in network.one_room}
        self.businesses = {self.owner[tree.node[point]] for point in network.non_residential}
        self.findings: list[Finding] = []

    def occupancy(self) -> Occupancy:
        members: dict[int, list[int]] = {meter: [] for meter in self.meters}
        if self.meters:
            for number, node in enumerate(self.tree.fixture_nodes):
                members.setdefault(self.owner[node], []).append(number)
        elif self.kinds:
            members[ROOT] = list(range(len(self.kinds)))
        marks = [*self.network.dwellings, *(self._empty(top) for top, own in members.items() if not own)]
        alone = len(members) == 1 and not marks
        groups = [group for top, own in members.items() for group in self._groups(top, own, alone)]
        return Occupancy(groups, marks, self.findings)

    def _is_one_load(self) -> bool:
        """Load units are summed over a whole building, whatever its meters."""
        conditions = self.conditions
        by_default = conditions.building == "non-residential" and self.has_load_units
        chosen = conditions.demand == "load-units" or (conditions.demand is None and by_default)
        return chosen and not self.network.dwellings

    def _last_meters(self) -> list[int]:
        """The meters with no meter or mark below them."""
        tree, meters, above = self.tree, self.tree.having(METERS), set()
        marked = [tree.node[mark.point] for mark in self.network.dwellings]
        for start in (*(tree.parent[meter] for meter in meters), *marked):
            for node in tree.upstream(start):
                if node in above:
                    break
                above.add(node)
        return [meter for meter in meters if meter not in above]

    def _empty(self, meter: int) -> DwellingMark:
        at, one_room = self.tree.at(meter), meter in self.one_rooms or self.conditions.building == "one-room"
        self.findings.append(warning("meter-without-fixtures", at, section=self.tree.name(meter)))
        return DwellingMark(self.tree.point(meter), int(not one_room), int(one_room), at=at)

    def _groups(self, top: int, own: list[int], alone: bool) -> list[Group]:
        inlets = self._tank_inlets(own)
        groups = [Group("tank", self.tree.fixture_nodes[n], [n], [n], "fixtures") for n in sorted(inlets)]
        pilots = [n for n in own if self.kinds[n] == "pilot_tap" and groups]
        if pilots:  # they only work the level valve, and are never in use
            groups[0].fixtures.extend(pilots)
        if taps := [n for n in own if n not in inlets and n not in pilots]:
            skipped = self.standard.in_use.not_counted
            counted = [n for n in taps if self.kinds[n] not in skipped]
            if alone and not inlets:
                counted = counted or taps
            role = "common" if inlets else self._role(top, taps, alone)
            method = self._method(role, top, len(counted))
            groups.append(Group(role, top, taps, counted if method == "fixtures" else taps, method))
        return groups

    def _tank_inlets(self, own: list[int]) -> set[int]:
        """A ball tap among other fixtures fills a cistern, unless the job describes a tank."""
        inlets = {n for n in own if self.kinds[n] in TANK_INLETS}
        if self.conditions.tank or all(n in inlets or self.kinds[n] in OUTDOOR_TAPS for n in own):
            return inlets
        return {n for n in inlets if self.kinds[n] != "ball_tap"}

    def _role(self, top: int, taps: list[int], alone: bool) -> Role:
        building, kinds = self.conditions.building, {self.kinds[n] for n in taps}
        if not alone and (top == ROOT or kinds <= OUTDOOR_TAPS):
            return "common"
        if top in self.businesses or building in ("non-residential", "high-use"):
            return "non-residential"
        if top in self.one_rooms or building == "one-room":
            return "one-room"
        if not alone and building is None and kinds & _TRADE_KINDS and not kinds & _HOME_KINDS:
            self.findings.append(note("not-a-dwelling", self.tree.at(top), section=self.tree.name(top)))
            return "non-residential"
        return "family"

    def _method(self, role: Role, top: int, counted: int) -> DemandMethod:
        conditions = self.conditions
        if conditions.demand is not None and conditions.demand in FIXTURE_METHODS:
            return conditions.demand
        declared = role == "non-residential" and (top in self.businesses or conditions.building is not None)
        wanted = conditions.building != "high-use" and (declared or not has_row(self.standard, counted))
        return "load-units" if wanted and self.has_load_units else "fixtures"
