"""What the chosen standard forbids whatever the heads are. The review weighs other utilities' bans too."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from calc.findings import Finding, error, warning
from calc.kinds import PUMPS, TANK_INLETS
from calc.network import Network
from calc.service import Service
from calc.standards.rules import Sizes, Storeys
from calc.tree import ROOT


def ban_findings(service: Service) -> Iterator[Finding]:
    standard, network, rules = service.standard, service.network, service.standard.rules

    def cited(key: str, findings: Iterable[Finding]) -> Iterator[Finding]:
        if standard.states(key):
            yield from (replace(finding, clause=standard.clause(key)) for finding in findings)

    if not standard.supply.booster_allowed:
        yield from cited("supply.booster_allowed", forbidden_pumps(network))
    if rules.no_enlarging and rules.no_enlarging.binding:
        yield from cited("rules.no_enlarging", enlargements(network))
    if rules.sizes and rules.sizes.binding:
        yield from cited("rules.sizes", banned_sizes(network, rules.sizes))
    if rules.storeys and rules.storeys.binding:
        yield from cited("rules.storeys", _high_outlets(service, rules.storeys))


def forbidden_pumps(network: Network) -> Iterator[Finding]:
    for section in network.sections:
        for device in section.devices:
            if device.kind in PUMPS:
                yield error("booster-not-allowed", device.at or section.at)


def enlargements(network: Network) -> Iterator[Finding]:
    for s in network.sections:
        if (feed := network.feeding.get(s.start)) and s.size_mm > feed.size_mm:
            yield error(
                "larger-than-feed", s.at, section=f"{s.start}-{s.end}", size=s.size_mm, feed=feed.size_mm
            )


def banned_sizes(network: Network, rule: Sizes) -> Iterator[Finding]:
    """Existing pipe is not the applicant's choice."""
    for s in network.sections:
        if s.size_mm in rule.banned_mm and not s.existing:
            yield error("size-not-allowed", s.at, section=f"{s.start}-{s.end}", size=s.size_mm)


def _high_outlets(service: Service, rule: Storeys) -> Iterator[Finding]:
    """A height cannot tell a storey from a high site, so this only warns."""
    tree, network = service.tree, service.network
    points = [f.point for f in network.fixtures if f.kind not in TANK_INLETS]
    nodes = [tree.node[point] for point in (*points, *(mark.point for mark in network.dwellings))]
    top = max(
        (n for n in nodes if service.boosted_by[n] == ROOT), key=service.height_m.__getitem__, default=ROOT
    )
    if service.height_m[top] >= rule.most * rule.storey_m + rule.doubt_m:
        yield warning(
            "outlet-too-high",
            tree.at(top),
            point=tree.point(top),
            height=service.height_m[top],
            most=rule.most,
        )
