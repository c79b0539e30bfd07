"""Traced trees into measured views, and views into services, each with the findings that lie in it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from calc.findings import Finding, error, has_error
from calc.naming import point_names
from dxfio.read import plane
from dxfio.read.callouts import Callout
from dxfio.read.floors import title_distance
from dxfio.read.left_out import LeftOut
from dxfio.read.pairing import pair_views
from dxfio.read.paper import Index, hull_of
from dxfio.read.parts import Evidence, measure_parts
from dxfio.read.runs import Run
from dxfio.read.scale import plan_scale
from dxfio.read.sections import build_network
from dxfio.read.tracing import Tree
from dxfio.read.views import Kind
from dxfio.reading import Service, View


@dataclass(eq=False)
class Traced:
    """A view on its way."""

    tree: Tree
    runs: list[Run]
    pipes: Index
    kind: Kind
    title: Callout | None
    findings: list[Finding]


def assemble(
    evidence: Evidence, traced: list[Traced], out: LeftOut, callouts: Sequence[Callout], local: list[Finding]
) -> tuple[list[Service], list[Finding]]:
    """Build the views and pair them. What is wrong in a plan that is not calculated is only a warning."""
    findings: list[Finding] = []
    for finding in local:
        owner = _owner(finding, traced, callouts, evidence.paper.h)
        if _is_in_detail(finding, traced, callouts, evidence.paper.h):
            owner, finding = None, _softened(finding)
        elif owner is None and any(t.kind == "isometric" for t in traced):
            finding = _softened(finding)
        (owner.findings if owner else findings).append(finding)
    taken = set(evidence.names.values())

    def fresh() -> Iterator[str]:
        return (n for n in point_names(evidence.paper.options.point_names) if n not in taken)

    shared = {"isometric": fresh(), "plan": fresh()}
    if len({t.kind for t in traced}) == 2 and Counter(t.kind for t in traced)["plan"] > 1:
        shared["plan"] = shared["isometric"]  # a plan may be calculated beside another service's isometric
    feeding = [t for t in traced if t.tree.has_outlet]
    ordered = sorted(feeding or traced, key=lambda t: t.kind)
    views = {t: _view(evidence, t, out, callouts, shared[t.kind]) for t in ordered}
    services = pair_views(list(views.values()))
    calculated = {id(s.calculated) for s in services}
    for t in traced:
        if not t.tree.has_outlet:
            t.findings.append(error("no-outlet", evidence.graph.nodes[t.tree.root].at))
        own = t in views and id(views[t]) in calculated
        cut_off = any(f.code == "disconnected" and f.severity == "error" for f in t.findings)
        spare = t not in views and (not cut_off or (t.kind == "plan" and any(s.isometric for s in services)))
        binding = own or (t not in views and not spare)
        findings += t.findings if binding else map(_softened, t.findings)
    return services, findings


def _softened(finding: Finding) -> Finding:
    return replace(finding, severity="warning") if finding.severity == "error" else finding


def _is_in_detail(finding: Finding, traced: list[Traced], callouts: Sequence[Callout], h: float) -> bool:
    """Whether it lies in a figure that is neither plan nor isometric: a detail, a section, a map."""
    titles = [c for c in callouts if c.label.view == "other"]
    if not (finding.at and titles):
        return False
    to_title = min(c.box.distance(hull_of([finding.at])) for c in titles)
    return to_title < 12 * h < min((t.pipes.nearest_gap(finding.at) for t in traced), default=0.0)


def _owner(finding: Finding, traced: list[Traced], callouts: Sequence[Callout], h: float) -> Traced | None:
    """The view that a finding lies in; None for a plan in which no branch was found."""
    at = finding.at
    if at is None or not traced:
        return None
    nearest = min(traced, key=lambda t: t.pipes.nearest_gap(at))
    titles = [c for c in callouts if c.label.view in ("plan", "isometric")]
    if nearest.kind == "plan" or nearest.pipes.nearest_gap(at) < 15 * h or not titles:
        return nearest
    title = min(titles, key=lambda c: title_distance(c.centre, [at, *finding.also_at]))
    if title.label.view == "isometric" or nearest.title is None:
        return nearest
    return min((t for t in traced if t.kind == "plan"), key=lambda t: t.pipes.nearest_gap(at), default=None)


def _view(
    evidence: Evidence, t: Traced, out: LeftOut, callouts: Sequence[Callout], names: Iterator[str]
) -> View:
    graph, tree = evidence.graph, t.tree
    units_per_m = None
    if t.kind == "plan":
        units_per_m, remarks = plan_scale(evidence.paper, t.runs, evidence.labels, callouts, t.title)
        t.findings += remarks
    if len(tree.onward[tree.root]) > 1:
        t.findings.append(error("branch-forks", graph.nodes[tree.root].at))
    parts, problems = measure_parts(evidence, t.runs, units_per_m)
    built = build_network(evidence, tree.root, parts, names, t.kind == "isometric")
    t.findings += problems + built.findings
    return View(
        t.kind,
        graph.nodes[tree.root].at,
        plane.bounds(p for run in t.runs for p in run.points),
        tree.main,
        built.network,
        built.points,
        built.legs,
        removed=tuple(
            tuple(e.points) for e in out.removed if t.pipes.nearest_gap(e.points[0]) < 40 * evidence.paper.h
        ),
        foreign=tuple(dict.fromkeys((why, graph.nodes[n].at) for why, n in out.joints if n in tree.onward)),
        units_per_m=units_per_m,
        faults=tuple(f for f in t.findings if has_error([f])),
    )
