"""K, the factor that allows for bends and tees that are not counted."""

from collections import Counter, defaultdict

from calc.conditions import Conditions
from calc.demand.formulas import has_row
from calc.demand.groups import Occupancy, looks_like_home
from calc.findings import Finding, note
from calc.kinds import METERS
from calc.losses import listed_material
from calc.standards import Standard
from calc.tree import ROOT, Tree


def fitting_factor(
    tree: Tree, occupancy: Occupancy, standard: Standard, conditions: Conditions
) -> tuple[float, list[Finding]]:
    """The service's K: where it goes by material, the largest that any dwelling asks for."""
    if conditions.fitting_factor is not None:
        return conditions.fitting_factor, []
    if conditions.count_fittings:
        return 1.0, []
    if standard.fittings.factor is not None:
        return standard.fittings.factor, []
    if _is_house(tree, occupancy, standard):
        return standard.fittings.house, []
    factor, material, listed = max(_factors(tree, occupancy, standard))
    if listed:
        return factor, []
    clause = standard.clause("fittings.other_material")
    return factor, [note("factor-assumed", None, clause, material=material or "-", factor=factor)]


def riser_factors(
    tree: Tree, occupancy: Occupancy, standard: Standard, conditions: Conditions
) -> dict[str, float]:
    """By their ends, the sections that lead to drawn dwellings only through reducing valves, and their K."""
    rules, valves = standard.fittings, set(tree.having({"reducing_valve"}))
    by_material = conditions.fitting_factor is None and not conditions.count_fittings and rules.factor is None
    if not (valves and by_material and occupancy.has_several and rules.before_reducing_valves):
        return {}
    nearest, ahead, others = tree.nearest(valves), tree.filled(0.0), tree.filled(0.0)
    for group in occupancy.dwellings:
        if (valve := nearest[group.top]) == ROOT:
            others[group.top] += 1
        else:
            ahead[tree.parent[valve]] += 1
    ahead, others = tree.sum_up(ahead), tree.sum_up(others)
    risers = (node for node in tree.nodes if ahead[node] and not others[node] and nearest[node] == ROOT)
    return dict.fromkeys(map(tree.point, risers), rules.before_reducing_valves)


def _is_house(tree: Tree, occupancy: Occupancy, standard: Standard) -> bool:
    """Load units take any building as one load, so there its meters and fixtures must show a house."""
    if occupancy.has_several or len(occupancy.dwellings) != 1:
        return False
    if any(group.role != "common" for group in occupancy.groups if not group.is_dwelling):
        return False
    (home,) = occupancy.dwellings
    return home.method != "load-units" or (
        len(tree.having(METERS)) <= 1
        and has_row(standard, len(home.fixtures))
        and looks_like_home({tree.network.fixtures[number].kind for number in home.fixtures})
    )


def _factors(tree: Tree, occupancy: Occupancy, standard: Standard) -> list[tuple[float, str, bool]]:
    """For each metered part: K, the material of most of its pipe, and whether the table has that material."""
    tops = {group.top for group in occupancy.groups if group.role not in ("common", "tank")} - {ROOT}
    owner = tree.nearest(tops)
    lengths: defaultdict[int, Counter[tuple[str, bool]]] = defaultdict(Counter)
    for node, section in enumerate(tree.sections):
        if not tops or owner[node] != ROOT:
            pipe = listed_material(standard, section.material), section.existing
            lengths[owner[node]][pipe] += round(section.length_m * 1000)
    headers = {owner[node] for node in tree.having({"header"})}
    rules, found = standard.fittings, []
    for top, pipes in lengths.items():
        material, existing = pipes.most_common(1)[0][0]
        table = rules.by_material | (rules.with_header if top in headers else {})
        table |= rules.existing if existing else {}
        found.append((table.get(material, rules.other_material), material, material in table))
    return found
