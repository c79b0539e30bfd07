"""K, the factor that allows for bends and tees that are not counted."""

from collections import Counter, defaultdict

from calc.conditions import Conditions
from calc.demand.groups import Occupancy
from calc.findings import Finding, note
from calc.losses import listed_material
from calc.standards import Standard
from calc.tree import ROOT, Tree


def fitting_factor(
    tree: Tree, occupancy: Occupancy, standard: Standard, conditions: Conditions
) -> tuple[float, list[Finding]]:
    """One K for the whole service: where it goes by material, the largest that any dwelling asks for."""
    if conditions.fitting_factor is not None:
        return conditions.fitting_factor, []
    if conditions.count_fittings:
        return 1.0, []
    if standard.fittings.factor is not None:
        return standard.fittings.factor, []
    if _is_house(occupancy):
        return standard.fittings.house, []
    factor, material, listed = max(_factors(tree, occupancy, standard))
    if listed:
        return factor, []
    clause = standard.clause("fittings.other_material")
    return factor, [note("factor-assumed", None, clause, material=material or "-", factor=factor)]


def _is_house(occupancy: Occupancy) -> bool:
    if occupancy.has_several or len(occupancy.dwellings) != 1:
        return False
    others = {group.role for group in occupancy.groups if not group.is_dwelling}
    return occupancy.dwellings[0].method != "load-units" and others <= {"common"}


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
