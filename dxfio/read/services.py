"""The second half of reading: from the graph to views and services."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from calc.findings import Finding, InputError, Point, error, has_error, warning
from calc.kinds import BRANCHES
from calc.naming import point_names
from dxfio.read import plane
from dxfio.read.callouts import Callout
from dxfio.read.conditions import read_conditions
from dxfio.read.floors import link_floors, title_distance
from dxfio.read.graph import Edge, Graph
from dxfio.read.hugging import Lines, is_upright
from dxfio.read.left_out import LeftOut, leave_out, tick_findings
from dxfio.read.loose_ends import disconnected, unplaced, unread_beside
from dxfio.read.named_points import drawn_names
from dxfio.read.notes import attach_notes
from dxfio.read.pairing import pair_views
from dxfio.read.paper import TOUCH, Index, Paper, hull_of, usual_height
from dxfio.read.parts import Evidence, measure_parts
from dxfio.read.pipe_labels import attach_pipe_labels, is_sure
from dxfio.read.runs import Run, find_runs
from dxfio.read.scale import plan_scale
from dxfio.read.sections import build_network
from dxfio.read.survey import Survey, survey, without_layers
from dxfio.read.tracing import Tree, trace
from dxfio.read.views import Kind, decide, look_of
from dxfio.reading import Notes, Reading, ReadOptions, Service, Taken, View
from dxfio.recognise import recognise
from dxfio.sheet import Sheet
from symbols.grammar import parse


@dataclass(eq=False)
class _Traced:
    """A view on its way."""

    tree: Tree
    runs: list[Run]
    pipes: Index
    kind: Kind
    title: Callout | None
    findings: list[Finding]


def read(sheet: Sheet, options: ReadOptions | None = None) -> Reading:
    """Read every service on a sheet. A bad drawing gives findings, not an exception."""
    options = options or ReadOptions()
    seen = without_layers(sheet, options.ignore_layers)
    labels = tuple(parse(t.text, options.aliases) for t in seen.texts)
    h = usual_height(seen, labels)
    blank = Reading(sheet, h, labels, (), (), Notes(), Taken(), sheet.findings)
    try:
        recognition = recognise(seen, labels, h, options)
        paper = Paper(seen, h, options)
        found = survey(paper, labels, recognition)
    except InputError as refusal:
        return replace(blank, findings=(*sheet.findings, *refusal.findings))
    notes, findings = read_conditions(paper, found.callouts, [s.at for s in found.mains])
    services, taken, problems = _read_services(paper, found)
    findings = [*sheet.findings, *recognition.findings, *findings, *problems]
    unique = {(f.code, f.severity, f.at, tuple(f.params.items())): f for f in findings}
    return replace(
        blank,
        symbols=tuple(found.symbols),
        services=tuple(services),
        notes=notes,
        taken=replace(
            taken, legend_strokes=recognition.legend_strokes, legend_texts=recognition.legend_texts
        ),
        findings=tuple(unique.values()),
    )


def _read_services(paper: Paper, found: Survey) -> tuple[list[Service], Taken, list[Finding]]:
    graph, callouts, h = found.graph, found.callouts, paper.h
    upright = is_upright(callouts)
    out = leave_out(paper, graph, callouts, found.ticks, upright)
    callouts = [c for c in callouts if c not in out.used or c.label.utility == "main"]
    notes = attach_notes(paper, graph, callouts)
    floors = link_floors(paper, graph, notes, callouts)
    labelled = _labelled_edges(graph, callouts, h, upright)
    trees = [
        trace(graph, n, found.mains[node.symbol], notes, labelled, h)
        for n, node in enumerate(graph.nodes)
        if node.symbol and node.kind in BRANCHES
    ]
    stumps = [t for t in trees if not t.edges and _is_meant(graph, t)]
    trees = sorted(
        (t for t in trees if t.edges and (t.has_outlet or _is_meant(graph, t))),
        key=lambda t: graph.nodes[t.root].at,
    )
    if not trees and not stumps:
        return [], Taken(), [error("no-branch", _likely_start(graph, callouts))]

    # The kind of view decides what a run is, and is itself decided from the runs' labels.
    runs = [find_runs(graph, t, h, isometric=False) for t in trees]
    labels = attach_pipe_labels(paper, graph, [r for own in runs for r in own], callouts, notes, upright)
    kinds = decide([look_of(graph, own, labels, notes, h) for own in runs], callouts)
    traced = []
    for tree, own, (kind, title, remarks) in zip(trees, runs, kinds, strict=True):
        if kind == "isometric" and any(len(r.points) > 2 or graph.nodes[r.end].kind == "riser" for r in own):
            own = find_runs(graph, tree, h, isometric=True)
        pipes = Index.of_paths([r.points for r in own if not r.link])
        traced.append(_Traced(tree, own, pipes, kind, title, [*remarks, *tree.findings]))
    every_run = [r for t in traced for r in t.runs]
    if any(t.runs is not own for t, own in zip(traced, runs, strict=True)):
        labels = attach_pipe_labels(paper, graph, every_run, callouts, notes, upright)

    scopes = {c.label.scope: c.label for c in callouts if c.label.scope}
    names = drawn_names(paper, graph, every_run, callouts, notes)
    evidence = Evidence(paper, graph, notes, labels, floors, scopes, names)
    pipes = Index.of_paths([r.points for r in every_run if not r.link])
    used = (
        notes.used
        | {p.callout for placed in labels.on_run.values() for p in placed}
        | {c for c, _ in labels.adrift}
    )
    left_over, puzzling = unplaced(paper, [c for c in callouts if c not in used], pipes)
    strangers = [
        s for s in found.symbols if s.kind == "unknown" and pipes.near(hull_of(s.outline), TOUCH * h)
    ]
    local = [*found.findings, *out.findings, *notes.findings, *floors.findings, *labels.findings]
    local = [f for f in local if f.at and pipes.nearest_gap(f.at) < 30 * h]
    local += [*left_over, *tick_findings(paper, out.loose_ticks, pipes, callouts)]
    local += [
        error("unknown-symbol", s.at)
        for s in strangers
        if not any(graph.nodes[r.end].symbol is s for r in every_run)
    ]
    local += disconnected(evidence, trees + stumps, out.excused, pipes)
    services, findings = _assemble(evidence, traced, out, callouts, local)
    lone = warning if services else error
    findings += [lone("no-outlet", graph.nodes[t.root].at) for t in stumps]
    known = {i for c in found.callouts for i in c.texts} | {i for s in found.symbols for i in s.texts}
    taken = Taken(
        pipes=frozenset(i for t in trees for e in t.edges for i in e.strokes),
        labels=frozenset(i for c in used for i in c.texts),
        puzzling_strokes=frozenset(i for t in trees for e in t.twigs for i in e.strokes).union(
            *(s.strokes for s in strangers), out.loose_ticks
        ),
        puzzling_texts=frozenset(puzzling).union(unread_beside(paper, pipes, known)),
    )
    return services, replace(taken, puzzling_strokes=taken.puzzling_strokes - taken.pipes), findings


def _is_meant(graph: Graph, tree: Tree) -> bool:
    """Whether a branch that feeds no fixture is one at all: a built-in shape can be matched by chance."""
    symbol = graph.nodes[tree.root].symbol
    return symbol is not None and (symbol.known_by != "builtin" or tree.main.size_mm is not None)


def _likely_start(graph: Graph, callouts: Sequence[Callout]) -> Point | None:
    """Where a branch symbol is missed: at the main's label, else at a meter."""
    places = [c.centre for c in callouts if c.label.utility == "main"]
    return next(iter(places + [node.at for node in graph.nodes if node.kind == "meter"]), None)


def _labelled_edges(graph: Graph, callouts: Sequence[Callout], h: float, upright: bool) -> set[Edge]:
    edges = [e for e in graph.edges() if not e.link]
    lines = Lines([e.points for e in edges], h, upright)
    found = set()
    for callout in filter(is_sure, callouts):
        costs = sorted((cost, k) for k, (cost, _) in lines.fits(callout).items())
        if costs and costs[0][0] < 2 and (len(costs) == 1 or costs[1][0] > costs[0][0] + 0.7):
            found.add(edges[costs[0][1]])
    return found


def _assemble(
    evidence: Evidence, traced: list[_Traced], out: LeftOut, callouts: Sequence[Callout], local: list[Finding]
) -> tuple[list[Service], list[Finding]]:
    """Build the views and pair them. What is wrong in a plan that is not calculated is only a warning."""
    findings = []
    for finding in local:
        owner = _owner(finding, traced, callouts, evidence.paper.h)
        if owner is None and any(t.kind == "isometric" for t in traced):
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


def _owner(finding: Finding, traced: list[_Traced], callouts: Sequence[Callout], h: float) -> _Traced | None:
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
    evidence: Evidence, t: _Traced, out: LeftOut, callouts: Sequence[Callout], names: Iterator[str]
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
        titled=t.title is not None,
        faults=tuple(f for f in t.findings if has_error([f])),
    )
