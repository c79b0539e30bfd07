"""Stage 5: follow the water from the main to every end, through all the floors."""

from collections.abc import Sequence
from dataclasses import dataclass

from calc.findings import Finding
from dxfio.read import plane
from dxfio.read.decisions import Answer, Decision
from dxfio.read.glyphs import Named, NodeNotes
from dxfio.read.paper import Index
from dxfio.read.regions import Regions
from dxfio.read.roles import Edge, Graph, Linework
from dxfio.read.text import Callout
from dxfio.read.text.callouts import is_pipe_label, meaning
from dxfio.read.text.placement import Lines, is_upright
from dxfio.read.tolerances import GOOD_FIT
from dxfio.read.topology.crossings import uncross
from dxfio.read.topology.details import link_details
from dxfio.read.topology.floors import Floors, link_floors, title_distance
from dxfio.read.topology.left_out import LeftOut, leave_out
from dxfio.read.topology.mains import find_branches, is_main_label
from dxfio.read.topology.positions import Positions
from dxfio.read.topology.runs import Run, find_runs
from dxfio.read.topology.tracing import Tree, is_outlet, trace
from dxfio.read.topology.views import Kind, decide, look_of

__all__ = ["Figure", "Run", "Topology", "Tree", "follow_water"]


@dataclass(frozen=True, eq=False)
class Figure:
    """One service as one figure shows it. A plan's floors are one figure."""

    tree: Tree
    runs: tuple[Run, ...]
    pipes: Index
    kind: Kind
    title: Callout | None
    has_outlet: bool
    findings: tuple[Finding, ...]


@dataclass(frozen=True)
class Topology:
    graph: Graph
    notes: NodeNotes
    figures: tuple[Figure, ...]
    other_trees: tuple[Tree, ...]  # in a section, a detail or an offset figure, or with no pipe at all
    floors: Floors
    left_out: LeftOut
    callouts: tuple[Callout, ...]  # less those of the main and of what was left out
    upright: bool  # the drafter does not turn labels to follow the pipe
    findings: tuple[Finding, ...]
    decisions: tuple[Decision, ...]


def follow_water(
    regions: Regions, linework: Linework, named: Named, callouts: Sequence[Callout], answers: Sequence[Answer]
) -> Topology:
    paper, graph, notes = linework.paper, named.graph.copy(), named.notes.copy()
    upright = is_upright(callouts)
    branches = find_branches(paper, graph, notes, callouts)
    findings = uncross(graph)
    of_mains = {c for branch in branches for c in branch.labels}
    callouts = [
        c
        for c in callouts
        if c not in of_mains
        and not (is_main_label(c) and not c.label.height_m and (c.label.size_mm or 0) > 75)
    ]
    labelled = _labelled_edges(graph, callouts, paper.h, upright)
    out = leave_out(paper, graph, callouts, linework.ticks, labelled, upright, answers)
    callouts = [c for c in callouts if c not in out.used]
    floors = link_floors(paper, graph, notes, callouts)
    trees = [
        trace(graph, b, notes, labelled, paper.h)
        for b in sorted(branches, key=lambda b: graph.nodes[b.node].at)
    ]
    others = [t for t in trees if not t.edges or _is_in_other_figure(graph, notes, t, trees, callouts)]
    trees = [t for t in trees if t not in others]
    runs = [find_runs(graph, tree, notes, paper.h, isometric=False) for tree in trees]
    kinds = decide([look_of(paper, graph, own, notes, callouts) for own in runs], callouts)
    positions = Positions(regions, graph, notes, named.twins, callouts)
    figures = []
    for tree, (kind, title, remarks) in zip(trees, kinds, strict=True):
        if kind == "isometric" and (links := link_details(paper, graph, notes, tree, labelled, callouts)):
            floors.rises.update(dict.fromkeys(links, 0.0))
            tree = trace(graph, tree.branch, notes, labelled, paper.h)
        positions.settle(tree, kind == "isometric")
        own = tuple(find_runs(graph, tree, notes, paper.h, kind == "isometric"))
        pipes = Index.of_paths([r.points for r in own if not r.link])
        wet = any(is_outlet(graph, notes, n) for n in tree.onward)
        figures.append(Figure(tree, own, pipes, kind, title, wet, (*remarks, *tree.findings)))
    decisions = [
        *(
            Decision("main", "the service leaves it", b.strokes, tuple(i for c in b.labels for i in c.texts))
            for b in branches
        ),
        *(
            Decision(
                "removed" if why == "removed" else "other-trade",
                "not the service",
                tuple(e.strokes),
                kind=why,
            )
            for why, e in out.dropped
        ),
        *(
            Decision("other-figure", "feeds no tap", tuple(i for e in t.edges for i in e.strokes))
            for t in others
        ),
    ]
    return Topology(
        graph, notes, tuple(figures), tuple(others), floors, out, tuple(callouts), upright,
        (*findings, *out.findings, *floors.findings), tuple(decisions),
    )  # fmt: skip


def _labelled_edges(graph: Graph, callouts: Sequence[Callout], h: float, upright: bool) -> set[Edge]:
    """The edges that clearly carry a pipe's label."""
    edges = graph.edges()
    lines = Lines([e.points for e in edges], h, upright)
    found = set()
    for callout in filter(is_pipe_label, callouts):
        costs = sorted((cost, k) for k, (cost, _) in lines.fits(callout).items())
        label = meaning(callout)
        if not costs or costs[0][0] > GOOD_FIT + 1:
            continue
        best = edges[costs[0][1]]
        clear = costs[0][0] < GOOD_FIT and (len(costs) == 1 or costs[1][0] > costs[0][0] + 0.7)
        sure = callout.label.size_mm and (label.material or label.length_m or label.height_m)
        if clear and (
            sure
            or (
                callout.label.length_m
                and not callout.span
                and costs[0][0] < 1
                and not best.pen[2]
                and plane.length(best.points) > 2 * h
                and _is_between_pipes(graph, best)
            )
        ):
            found.add(best)
        elif callout.tip and sure:  # it points at a crossing, so either line may be the pipe
            found.update(edges[k] for cost, k in costs if cost < 0.7)
    return found


def _is_between_pipes(graph: Graph, edge: Edge) -> bool:
    """A tie from a stake to a valve has a bare length too, but starts at a glyph and in a pen of its own."""
    return any(
        graph.nodes[n].symbol is None
        and any(e is not edge and e.pen == edge.pen for e in graph.nodes[n].edges)
        for n in (edge.a, edge.b)
    )


def _is_in_other_figure(
    graph: Graph, notes: NodeNotes, tree: Tree, trees: Sequence[Tree], callouts: Sequence[Callout]
) -> bool:
    """A section or a detail shows the branch and the meter again, and no more than one tap."""
    taps = {t: sum(notes[n].kind != "" and is_outlet(graph, notes, n) for n in t.onward) for t in trees}
    points = [graph.nodes[n].at for n in tree.onward]
    nearest = min(
        (c for c in callouts if c.label.view), key=lambda c: title_distance(c.centre, points), default=None
    )
    titled = nearest is not None and nearest.label.view == "other"
    return titled and taps[tree] <= 1 and taps[tree] < max(taps.values())
