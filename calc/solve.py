"""The hydraulic calculation of one service."""

from calc.bans import ban_findings
from calc.booster import Boosters
from calc.caveats import caveats
from calc.conditions import Conditions, DemandMethod
from calc.demand.groups import Group
from calc.demand.selection import Chooser
from calc.demand.worst import TooManyCombinations
from calc.heads import Heads
from calc.in_use_checks import in_use_findings, unmet_worst
from calc.limits import head_findings, velocity_findings
from calc.network import Network
from calc.result import Result
from calc.rows import Lazy, SectionRows, fixture_rows, grade_line
from calc.service import Service
from calc.standards import Standard
from calc.tree import ROOT


def solve(network: Network, standard: Standard, conditions: Conditions | None = None) -> Result:
    """Raises `InputError` for what cannot be calculated. A broken rule is an error among the findings.

    >>> from calc.network import Fixture, Section
    >>> from calc.standards import load_standard
    >>> network = Network((Section("A", "B", 13, 10.0, rise_m=2.0),), (Fixture("B", "kitchen_sink"),))
    >>> result = solve(network, load_standard("kashiwa"), Conditions(pressure_mpa=0.2))
    >>> round(result.required_head_m, 2), result.verdict  # 228 ‰ × (10 m + 3 m for the tap) + 2 m
    (4.97, 'pass')
    """
    service = Service(network, standard, conditions or Conditions())
    chooser = Chooser(service.demand, service.losses, service.conditions, service.suction_m)
    heads = _with_direct_side_checked(Heads(service, chooser.choose()), chooser)
    boosters, path = Boosters(heads), heads.onward(ROOT)
    group = _governing_group(heads, path[-1])
    return Result(
        network=network,
        standard=standard.name,
        pressure_mpa=service.pressure_mpa,
        metres_per_mpa=standard.pressure.metres_per_mpa,
        design_head_m=service.design_head_m,
        required_head_m=heads.required_m,
        datum_m=service.datum_m,
        demand=_main_method(service, group),
        selection=heads.in_use.choices[group].how if group else "all",
        sections=SectionRows(heads),
        fixtures=Lazy(lambda: fixture_rows(heads)),
        critical_path=tuple(map(service.tree.point, (ROOT, *path))),
        grade_line=Lazy(lambda: grade_line(heads, path)),
        boosters=tuple(boosters.results.values()),
        findings=(
            *head_findings(heads),
            *velocity_findings(heads),
            *in_use_findings(heads, chooser),
            *ban_findings(service),
            *boosters.findings(),
            *caveats(heads),
            *service.findings,
        ),
    )


def _with_direct_side_checked(heads: Heads, chooser: Chooser) -> Heads:
    """With a booster, the set that asks most of the pump may not be the one that the main cannot supply."""
    if heads.service.boosters and heads.suffices:
        for group, choice in heads.in_use.choices.items():
            try:
                unmet = unmet_worst(heads, chooser, group) if choice.how == "worst" else []
            except TooManyCombinations:
                raise chooser.too_large(group) from None
            for _, worst in unmet:
                return Heads(heads.service, chooser.instead(heads.in_use, group, worst))
    return heads


def _governing_group(heads: Heads, end: int) -> Group | None:
    groups, fixture = heads.service.occupancy.groups, heads.governing.get(end)
    return next((group for group in groups if fixture in group.fixtures), groups[0] if groups else None)


def _main_method(service: Service, governing: Group | None) -> DemandMethod:
    if service.demand.shared:
        return service.demand.shared.method
    return governing.method if governing else "fixtures"
