"""The limits on head and velocity."""

from collections.abc import Iterator
from dataclasses import replace

from calc.findings import Finding, error, warning
from calc.friction import too_fast
from calc.heads import Heads
from calc.kinds import METERS
from calc.network import Network
from calc.standards import Standard
from calc.tree import ROOT

_MARK_SLACK_M = 0.5  # a mark's stub is not the dwelling's real branch


def velocity_rule_binds(network: Network, standard: Standard) -> set[str]:
    """The ends of the sections in which too high a velocity fails the service.

    The *service pipe* runs from the main to the first meter or the first take-off.
    """
    if not standard.states("velocity") or standard.velocity.applies_to == "none":
        return set()
    if standard.velocity.applies_to == "all":
        return {section.end for section in network.sections}
    ends, leaving = set[str](), network.leaving[network.root]
    while leaving and (len(leaving) == 1 or not ends):
        ends |= {section.end for section in leaving}
        if len(leaving) > 1 or any(device.kind in METERS for device in leaving[0].devices):
            break
        leaving = network.leaving[leaving[0].end]
    return ends


def velocity_findings(heads: Heads) -> Iterator[Finding]:
    service, tree, standard = heads.service, heads.tree, heads.service.standard
    velocities = service.pipes.velocities_mps(heads.flow_lpm)
    if not too_fast(velocities.max(), standard):
        return
    binding, clause = velocity_rule_binds(service.network, standard), standard.clause("velocity.limit_mps")
    for node, (section, velocity) in enumerate(zip(tree.sections, velocities.tolist(), strict=True)):
        if too_fast(velocity, standard):
            found = error(
                "velocity-too-high",
                section.at,
                clause,
                section=tree.name(node),
                size=section.size_mm,
                flow=heads.flow_lpm[node],
                velocity=velocity,
                limit=standard.velocity.limit_mps,
            )
            yield found if section.end in binding else replace(found, severity="warning")


def head_findings(heads: Heads) -> Iterator[Finding]:
    service, tree = heads.service, heads.tree
    if not heads.suffices:
        end = heads.onward(ROOT, through_boosters=False)[-1]
        at = service.network.fixtures[heads.governing[end]].at if end in heads.governing else None
        required, design = heads.required_m, service.design_head_m
        yield error(
            "head-short",
            at or tree.at(end),
            point=tree.point(end),
            required=required,
            design=design,
            short=required - design,
        )
        return
    if min(heads.left_m) < 0:
        left_m, node = min((heads.left_m[n], n) for n in tree.nodes if heads.flow_lpm[n])
        if left_m < -0.005:
            yield warning("negative-pressure", tree.at(node), point=tree.point(node), head=left_m)
    yield from _mark_findings(heads)


def _mark_findings(heads: Heads) -> Iterator[Finding]:
    """Dwellings that are not drawn are judged by those that are."""
    service, tree, undrawn = heads.service, heads.tree, set(heads.undrawn)
    if undrawn:
        yield warning("no-dwelling-drawn", tree.at(heads.undrawn[0]), point=tree.point(heads.undrawn[0]))
    inside_m: dict[int, float] = {}  # by zone, the most that a drawn dwelling needs from its meter on
    for group in service.occupancy.dwellings if service.occupancy.marks else ():
        zone, section = service.boosted_by[group.top], tree.sections[group.top]
        needed_m = heads.needed_m[group.top] + service.losses.devices_m(section, heads.flow_lpm[group.top])
        inside_m[zone] = max(inside_m.get(zone, 0.0), needed_m)
    for mark in service.occupancy.marks:
        if (node := tree.node[mark.point]) in undrawn:
            continue
        left_m, at = heads.after_m(node), mark.at or tree.at(node)
        if left_m < (needed_m := heads.mark_head_m(node)):
            yield error("mark-head-short", at, point=mark.point, left=left_m, needed=needed_m)
        elif left_m < (needed_m := inside_m.get(service.boosted_by[node], 0.0)) - _MARK_SLACK_M:
            yield warning("mark-worse-placed", at, point=mark.point, left=left_m, needed=needed_m)
