"""The size of a branch whose first run has none written.

Without these it would keep the size of its trunk.
"""

from collections.abc import Mapping, Sequence

from calc.findings import Finding, error
from calc.kinds import DEVICES, FIXTURES
from dxfio.read import plane
from dxfio.read.attach.placed import PipeLabels, Placed, unwritten
from dxfio.read.glyphs import NodeNotes
from dxfio.read.regions import Remarks
from dxfio.read.roles import Graph
from dxfio.read.topology import Figure, Run
from dxfio.read.topology.runs import chains
from symbols.label import Label, only


def size_branches(
    graph: Graph,
    figure: Figure,
    notes: NodeNotes,
    labels: PipeLabels,
    scopes: Mapping[str, Label],
    remarks: Remarks,
    h: float,
) -> list[Finding]:
    """A note that gives some size, and was not understood, may be about such a branch. That is a question."""
    findings, later, repeated = [], [], 0
    sizes: dict[Run | None, int] = {None: 0}
    for chain in chains(figure.runs, lambda n: graph.nodes[n].kind in FIXTURES | {"header"}):
        runs = [run for run in chain if figure.kind == "plan" or not run.is_stem(h)] or chain
        feeder, end = chain[0].feeder, chain[-1].end
        sized = [
            p
            for run in runs
            for p in sorted(labels.on_run.get(run, ()), key=lambda p: p.along)
            if p.label.size_mm
        ]
        size_mm = (feeder and scopes.get(graph.nodes[feeder.end].kind, Label()).size_mm) or sizes.get(
            feeder, 0
        )
        to_tap = (
            graph.nodes[end].kind in FIXTURES | {"air_valve"} and not chain[-1].onward and feeder is not None
        )
        listed = next((c.branch for c in notes.callouts.get(end, ()) if c.branch and c.branch.size_mm), None)
        if sized and feeder:
            if not (sized[0].contested and (sized[0].label.size_mm or 0) > size_mm):  # that is asked about
                later.append((runs, sized[0]))
            repeated += sized[0].label.size_mm == size_mm and not sized[0].label.length_m
        elif to_tap and not chain[0].link:
            upright = (
                scopes.get("vertical") if figure.kind == "isometric" and runs[-1].is_vertical(h) else None
            )
            if said := listed or scopes.get("branch"):
                _give(runs[0], said, labels)
            elif upright:
                _give(runs[-1], upright, labels)
            elif (
                "all" not in scopes
                and any(noted < size_mm for noted in remarks.sizes_mm)
                and not notes[end].rising
            ):
                findings.append(error("missing-size", plane.middle(runs[0].points)))
        sizes[chain[-1]] = (sized[-1].label.size_mm if sized else None) or size_mm
    for runs, first in later:
        _carry_back(
            graph,
            runs,
            first,
            labels,
            each_branch=repeated > max(1, len(later) / 10)
            and not any(_changes_at_bend(runs, labels) for runs, _ in later),
        )
    return findings


def _changes_at_bend(runs: Sequence[Run], labels: PipeLabels) -> bool:
    return len({p.label.size_mm for run in runs for p in labels.on_run.get(run, ()) if p.label.size_mm}) > 1


def _give(run: Run, said: Label, labels: PipeLabels) -> None:
    labels.on_run[run].append(Placed(run.size / 2, only(said, ("material", "size_mm")), unwritten(run)))


def _carry_back(
    graph: Graph, runs: Sequence[Run], first: Placed, labels: PipeLabels, each_branch: bool
) -> None:
    """A size changes at the tee, not at a bend, unless a label, a reducer or a device stands between.

    A drafter who writes a size only where it changes may change it at a bend, if the run before had room
    for it.
    """
    own = next(run for run in runs if first in labels.on_run.get(run, ()))
    before = runs[: runs.index(own)]
    kinds = {graph.nodes[n].kind for run in before for _, (_, n) in run.stops}
    no_room = all(labels.length_m(run) for run in before) or (
        not first.callout.tip and sum(run.size for run in before) < first.callout.box.length / 3
    )
    at_header = bool(runs[0].feeder and graph.nodes[runs[0].start].kind == "header")
    at_tap = (
        bool(first.callout.tip) and not own.onward and own.size - first.along < first.callout.box.length / 8
    )
    if not (each_branch or no_room or at_header or at_tap):
        return
    if (
        before
        and not any(p.callout.texts for run in before for p in labels.on_run.get(run, ()))
        and kinds.isdisjoint({*DEVICES, "reducer", "riser"})
    ) and all(edge.pen == own.stops[0][1][0].pen for run in before for _, (edge, _) in run.stops):
        _give(before[0], first.label, labels)
