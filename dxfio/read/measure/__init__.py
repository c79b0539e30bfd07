"""Stage 7: measure each figure into a network, and pair the plans with the isometrics."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from calc.findings import Finding, Point, error, has_error, note
from calc.kinds import FIXTURES, METERS
from calc.naming import point_names
from dxfio.read import plane
from dxfio.read.attach import Attached
from dxfio.read.decisions import Answer
from dxfio.read.measure.checks import check_services
from dxfio.read.measure.model import Evidence
from dxfio.read.measure.ownership import share_out
from dxfio.read.measure.pairing import pair_views
from dxfio.read.measure.parts import measure_parts
from dxfio.read.measure.scale import plan_scale
from dxfio.read.measure.sections import build_network
from dxfio.read.paper import Paper
from dxfio.read.regions import Regions
from dxfio.read.topology import Figure, Topology
from dxfio.reading import Service, View

__all__ = ["Measured", "measure"]

_REMOVED_REACH = 40.0  # struck-out pipe this near a figure is shown with it
# A plan that is not calculated need not state these.
_FOR_CALCULATION = (
    "missing-height",
    "height-unknown",
    "floor-at-main",
    "unnamed-fixture",
    "change-not-marked",
)


@dataclass(frozen=True)
class Measured:
    services: tuple[Service, ...]
    findings: tuple[Finding, ...]


def measure(
    paper: Paper,
    regions: Regions,
    topology: Topology,
    attached: Attached,
    local: Sequence[Finding],
    answers: Sequence[Answer],
) -> Measured:
    """`local` are the earlier stages' findings, each of which counts only if it lies in a figure
    that is calculated.
    """
    evidence, graph = Evidence(paper, topology, attached, regions.remarks), topology.graph
    if not topology.figures:
        stumps = [error("no-outlet", graph.nodes[tree.root].at) for tree in topology.other_trees]
        breaks = [u.finding for u in attached.unfed if stumps and u.finding.severity == "error"]
        return Measured((), tuple(breaks or stumps or [error("no-branch", _likely_start(topology))]))
    own, elsewhere = share_out(paper, topology, local, attached.unfed)
    taken = set(attached.names.values())
    names = {
        kind: (n for n in point_names(paper.options.point_names) if n not in taken)
        for kind in ("isometric", "plan")
    }
    counts = Counter(f.kind for f in topology.figures)
    if counts["isometric"] and counts["plan"] > 1:
        names["plan"] = names["isometric"]  # a plan may be calculated beside another service's isometric
    views = {
        f: _view(evidence, f, own[f], names[f.kind])
        for f in sorted(_services(topology), key=lambda f: f.kind)
    }
    services = pair_views(list(views.values()))
    calculated = [service.calculated for service in services]
    findings = []
    for figure in topology.figures:
        if figure in views and any(views[figure] is view for view in calculated):
            findings += own[figure] + [error("no-outlet", graph.nodes[figure.tree.root].at)] * (
                not figure.has_outlet
            )
        elif figure not in views and figure.kind == "isometric" and _has_break(own[figure]):
            findings += own[figure]
        elif has_error(faults := [f for f in own[figure] if f.code not in _FOR_CALCULATION]):
            elsewhere += faults
        elif figure in views:
            findings += faults
    if errors := [f for f in elsewhere if f.severity == "error"]:
        first, *others = (f.at for f in errors if f.at)
        findings.append(replace(note("view-not-read", first), also_at=tuple(others)))
    if not has_error(findings):
        findings += check_services(calculated, regions, answers, paper.h)
    return Measured(tuple(services), tuple(findings))


def _likely_start(topology: Topology) -> Point | None:
    """The bare end of the pipes that is nearest the main's label, or else a meter."""
    graph = topology.graph
    places = [c.centre for c in topology.callouts if c.label.utility == "main"]
    places += [node.at for node in graph.nodes if node.kind in METERS]
    pipes = [c for c in graph.components() if any(graph.nodes[n].kind in FIXTURES | METERS for n in c)]
    ends = [
        node.at
        for c in pipes
        for n in c
        if len((node := graph.nodes[n]).edges) == 1 and node.kind not in FIXTURES
    ]
    return min(
        ends, key=lambda p: math.dist(p, places[0]) if places else p[1], default=next(iter(places), None)
    )


def _has_break(findings: Sequence[Finding]) -> bool:
    return any(f.code == "disconnected" and f.severity == "error" for f in findings)


def _services(topology: Topology) -> list[Figure]:
    """The figures that feed something.

    Beside those with a meter, one with none and a single end is a scrap.
    """
    nodes = topology.graph.nodes
    feeding = [f for f in topology.figures if f.has_outlet] or list(topology.figures)
    metered = [f for f in feeding if any(nodes[n].kind in METERS for n in f.tree.onward)]
    return [
        f
        for f in feeding
        if f in metered
        or not metered
        or sum(not r.onward for r in f.runs) > 1
        or f.kind not in {m.kind for m in metered}
    ]


def _view(evidence: Evidence, figure: Figure, findings: list[Finding], names: Iterator[str]) -> View:
    """Adds the view's findings to `findings`."""
    topology, tree, h = evidence.topology, figure.tree, evidence.paper.h
    graph, out, units_per_m = topology.graph, topology.left_out, None
    if figure.kind == "plan":
        units_per_m, remarks = plan_scale(
            evidence.paper, figure.runs, evidence.attached.labels, topology.callouts, figure.title
        )
        findings += remarks
    if len(tree.onward[tree.root]) > 1:
        findings.append(error("branch-forks", graph.nodes[tree.root].at))
    parts, problems = measure_parts(evidence, figure.runs, units_per_m)
    built = build_network(evidence, tree.root, parts, names, figure.kind == "isometric")
    findings += problems + built.findings
    return View(
        figure.kind,
        graph.nodes[tree.root].at,
        plane.bounds(p for run in figure.runs for p in run.points),
        tree.branch.main,
        built.network,
        built.points,
        built.legs,
        removed=tuple(
            tuple(e.points) for e in out.removed if figure.pipes.near(e.points[0], _REMOVED_REACH * h)
        ),
        foreign=tuple(dict.fromkeys((why, graph.nodes[n].at) for why, n in out.joints if n in tree.onward)),
        units_per_m=units_per_m,
        faults=tuple(f for f in findings if f.severity == "error" and f.code not in _FOR_CALCULATION),
        draft=tuple(built.draft),
    )
