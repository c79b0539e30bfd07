"""The second half of reading: from the graph to views and services."""

import math
from collections.abc import Sequence
from dataclasses import replace

from calc.findings import Finding, InputError, Point, error, warning
from calc.kinds import BRANCHES, FIXTURES
from dxfio.read.assembly import Traced, assemble
from dxfio.read.blanking import without_copies, without_layers
from dxfio.read.callouts import Callout
from dxfio.read.conditions import read_conditions
from dxfio.read.floors import link_floors
from dxfio.read.graph import Edge, Graph
from dxfio.read.hugging import Lines, is_upright
from dxfio.read.left_out import leave_out
from dxfio.read.leftovers import take_stock
from dxfio.read.loose_ends import disconnected
from dxfio.read.named_points import drawn_names
from dxfio.read.notes import NodeNotes, attach_notes
from dxfio.read.paper import Index, Paper, usual_height
from dxfio.read.parts import Evidence
from dxfio.read.pipe_labels import PipeLabels, attach_pipe_labels, is_sure
from dxfio.read.runs import find_runs
from dxfio.read.survey import Survey, survey
from dxfio.read.tracing import Tree, trace
from dxfio.read.views import decide, look_of
from dxfio.reading import Notes, Reading, ReadOptions, Service, Taken
from dxfio.recognise import recognise
from dxfio.sheet import Sheet
from symbols.grammar import parse


def read(sheet: Sheet, options: ReadOptions | None = None) -> Reading:
    """Read every service on a sheet. A bad drawing gives findings, not an exception."""
    options = options or ReadOptions()
    seen = without_copies(without_layers(sheet, options.ignore_layers))
    labels = tuple(parse(t.text, options.aliases) for t in seen.texts)
    h = usual_height(seen, labels)
    paper = Paper(seen, h, options)
    blank = Reading(sheet, h, labels, (), (), Notes(), Taken(), sheet.findings, paper.index.tree, seen)
    try:
        recognition = recognise(seen, labels, h, options, paper.index.tree)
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
    graph, upright = found.graph, is_upright(found.callouts)
    out = leave_out(paper, graph, found.callouts, found.ticks, upright)
    callouts = [c for c in found.callouts if c not in out.used or c.label.utility == "main"]
    notes = attach_notes(paper, graph, callouts)
    floors = link_floors(paper, graph, notes, callouts)
    trees, stumps = _trees(found, notes, _labelled_edges(graph, callouts, paper.h, upright), paper.h)
    if not trees and not stumps:
        return [], Taken(), [error("no-branch", _likely_start(graph, callouts))]
    traced, labels = _label_views(paper, graph, trees, callouts, notes, upright)
    runs = [r for t in traced for r in t.runs]
    scopes = {c.label.scope: c.label for c in callouts if c.label.scope}
    names = drawn_names(paper, graph, runs, callouts, notes)
    evidence = Evidence(paper, graph, notes, labels, floors, scopes, names)
    pipes = Index.of_paths([r.points for r in runs if not r.link])
    remarks = [*found.findings, *out.findings, *notes.findings, *floors.findings, *labels.findings]
    local = [f for f in remarks if f.at and pipes.nearest_gap(f.at) < 30 * paper.h]
    taken, left_over = take_stock(evidence, found, callouts, trees, out, pipes)
    local += [*left_over, *disconnected(evidence, trees + stumps, out.excused)]
    services, findings = assemble(evidence, traced, out, callouts, local)
    lone = warning if services else error
    idle = [t.root for t in stumps if not (services and graph.nodes[t.root].shed == "removed")]
    return services, taken, findings + [lone("no-outlet", graph.nodes[n].at) for n in idle]


def _trees(found: Survey, notes: NodeNotes, labelled: set[Edge], h: float) -> tuple[list[Tree], list[Tree]]:
    """The trees that grow from the branches, and the *stumps*: branches that no pipe leaves."""
    graph = found.graph
    trees = [
        trace(graph, n, found.mains[node.symbol], notes, labelled, h)
        for n, node in enumerate(graph.nodes)
        if node.symbol and node.kind in BRANCHES
    ]
    trees = [t for t in trees if t.has_outlet or _is_meant(graph, t)]
    trees.sort(key=lambda t: graph.nodes[t.root].at)
    return [t for t in trees if t.edges], [t for t in trees if not t.edges]


def _label_views(
    paper: Paper, graph: Graph, trees: list[Tree], callouts: list[Callout], notes: NodeNotes, upright: bool
) -> tuple[list[Traced], PipeLabels]:
    """The kind of view decides what a run is, and is itself decided from the runs' labels."""
    runs = [find_runs(graph, t, paper.h, isometric=False) for t in trees]
    labels = attach_pipe_labels(paper, graph, [r for own in runs for r in own], callouts, notes, upright)
    kinds = decide([look_of(graph, own, labels, notes, paper.h) for own in runs], callouts)
    traced = []
    for tree, own, (kind, title, remarks) in zip(trees, runs, kinds, strict=True):
        if kind == "isometric" and any(
            len(r.points) > 2 or graph.nodes[r.end].kind == "riser" or any(r.levels) for r in own
        ):
            own = find_runs(graph, tree, paper.h, isometric=True)
        pipes = Index.of_paths([r.points for r in own if not r.link])
        traced.append(Traced(tree, own, pipes, kind, title, [*remarks, *tree.findings]))
    if any(t.runs is not own for t, own in zip(traced, runs, strict=True)):
        every_run = [r for t in traced for r in t.runs]
        labels = attach_pipe_labels(paper, graph, every_run, callouts, notes, upright)
    return traced, labels


def _is_meant(graph: Graph, tree: Tree) -> bool:
    """Whether a branch that feeds no fixture is one at all: a built-in shape can be matched by chance."""
    symbol = graph.nodes[tree.root].symbol
    return symbol is not None and (symbol.known_by != "builtin" or tree.main.size_mm is not None)


def _likely_start(graph: Graph, callouts: Sequence[Callout]) -> Point | None:
    """Where a branch symbol is missed: at the bare end of the pipes that is nearest the main's label."""
    places = [c.centre for c in callouts if c.label.utility == "main"]
    places += [node.at for node in graph.nodes if node.kind == "meter"]
    if not places:
        return None
    pipes = [c for c in graph.components() if any(graph.nodes[n].kind in FIXTURES | {"meter"} for n in c)]
    ends = [node.at for c in pipes for n in c if len((node := graph.nodes[n]).edges) == 1 and not node.symbol]
    return min(ends, key=lambda p: math.dist(p, places[0]), default=places[0])


def _labelled_edges(graph: Graph, callouts: Sequence[Callout], h: float, upright: bool) -> set[Edge]:
    edges = [e for e in graph.edges() if not e.link]
    lines = Lines([e.points for e in edges], h, upright)
    found = set()
    for callout in filter(is_sure, callouts):
        costs = sorted((cost, k) for k, (cost, _) in lines.fits(callout).items())
        if costs and costs[0][0] < 2 and (len(costs) == 1 or costs[1][0] > costs[0][0] + 0.7):
            found.add(edges[costs[0][1]])
        elif callout.tip:  # it points at a crossing, so either line may be the pipe
            found.update(edges[k] for cost, k in costs if cost < 0.7)
    return found
