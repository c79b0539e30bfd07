"""Stage 6: give the sizes and lengths to the runs, from labels, tables and levels, and report what
is left over.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from calc.findings import Finding, error
from dxfio.read.attach.bent_branches import share_bent_lengths
from dxfio.read.attach.branch_sizes import size_branches
from dxfio.read.attach.from_plan import lengths_from_plan
from dxfio.read.attach.levels import attach_levels
from dxfio.read.attach.listed import attach_branches, attach_sections, listed_points
from dxfio.read.attach.named_points import drawn_names
from dxfio.read.attach.pipe_labels import attach_pipe_labels
from dxfio.read.attach.placed import PipeLabels, Placed
from dxfio.read.attach.rises import attach_plan_rises, upright_labels
from dxfio.read.attach.unfed import Unfed, find_unfed
from dxfio.read.attach.unused import report_unused
from dxfio.read.decisions import Decision
from dxfio.read.glyphs import NodeNotes
from dxfio.read.paper import Paper
from dxfio.read.regions import Regions
from dxfio.read.text import Callout
from dxfio.read.text.callouts import is_sure
from dxfio.read.topology import Topology
from symbols.grammar import parse
from symbols.label import Label, combine

__all__ = ["Attached", "PipeLabels", "Placed", "Unfed", "attach"]


@dataclass(frozen=True)
class Attached:
    labels: PipeLabels
    notes: NodeNotes
    names: Mapping[int, str]  # point names written on the drawing
    scopes: Mapping[str, Label]  # sheet-wide notes, by the kind beyond which they hold
    cover_m: float | None
    used: frozenset[Callout]
    puzzling_texts: frozenset[int]
    unfed: tuple[Unfed, ...]
    findings: tuple[Finding, ...]
    decisions: tuple[Decision, ...]


def attach(paper: Paper, regions: Regions, topology: Topology) -> Attached:
    notes, remarks, rows = topology.notes.copy(), regions.remarks, regions.schedules.rows
    cover_m, scopes = _cover(regions, topology), _scopes(regions)
    attach_plan_rises(paper, topology, notes, remarks.height_is_rise)
    uprights = upright_labels(paper, topology, notes)
    labels = attach_pipe_labels(paper, topology, notes, uprights)
    runs = [run for figure in topology.figures for run in figure.runs]
    names = drawn_names(paper, topology.graph, runs, topology.callouts, notes)
    findings, used = [], {*uprights, *labels.background, *(c for c, _ in labels.adrift)}
    if not any(row.label.length_m for row in rows):
        lengths_from_plan(topology.figures, notes, labels, paper.h)
    for figure in topology.figures:
        points = listed_points(paper, topology, figure, notes, rows)
        findings += attach_sections(paper, figure, rows, points, labels)
        used.update(attach_branches(paper, topology, figure, notes, labels), (c for _, c in points.values()))
        if len(points) > 1:
            names = {n: name for n, name in names.items() if n not in figure.tree.onward}
            names |= {node: c.label.tag or c.words for node, c in points.values()}
        if figure.kind == "isometric":
            share_bent_lengths(topology.graph, figure, labels, remarks, paper.h)
            levels, conflicts = attach_levels(paper, topology, figure, notes, labels, remarks, cover_m)
            used |= levels
            findings += conflicts
        findings += size_branches(topology.graph, figure, notes, labels, scopes, remarks, paper.h)
    wet = {n for f in topology.figures for n in topology.graph.flood(f.tree.root)}
    findings += [
        error("unplaced-label", c.centre, text=c.words)
        for c, edge in labels.adrift
        if edge.a in wet and is_sure(c)
    ]
    read = notes.used.union(p.callout for placed in labels.on_run.values() for p in placed)
    left_over, puzzling = report_unused(paper, topology, used | read)
    return Attached(
        labels,
        notes,
        names,
        scopes,
        cover_m,
        frozenset(read),
        frozenset(puzzling),
        tuple(find_unfed(paper, topology, notes, labels)),
        (*findings, *(finding for _, _, finding in labels.doubts), *left_over),
        tuple(
            Decision("label", "fits it best", texts=c.texts)
            for c in sorted(read, key=lambda c: c.texts)
            if c.texts
        ),
    )


def _scopes(regions: Regions) -> dict[str, Label]:
    scopes: dict[str, Label] = {}
    on_layouts = [parse(text.text, regions.paper.options.aliases) for text in regions.paper.sheet.paper_texts]
    for label in (x for x in (*regions.labels, *on_layouts) if x.scope):
        scopes[label.scope] = combine(scopes.get(label.scope, Label()), label)
    return scopes


def _cover(regions: Regions, topology: Topology) -> float | None:
    """The cover written at the main, else the one in a note that names the main, else any that is
    not the lot's.
    """
    branches = [f.tree.branch for f in topology.figures] + [t.branch for t in topology.other_trees]
    at_main = [b.cover_m for b in branches if b.cover_m]
    noted = sorted(regions.remarks.covers, key=lambda cover: not cover[1])
    return at_main[0] if at_main else noted[0][0] if noted else None
