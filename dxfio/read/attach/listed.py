"""Lengths that stand in a table: of the sections between named points, and of tagged branches."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from calc.findings import Finding, error
from calc.kinds import METERS
from dxfio.read import plane
from dxfio.read.attach.placed import PipeLabels, Placed
from dxfio.read.glyphs import NodeNotes
from dxfio.read.matching import assign
from dxfio.read.paper import Index, Paper, hull_of
from dxfio.read.regions.schedules import Row, plain_tag
from dxfio.read.text import Callout
from dxfio.read.tolerances import LABEL_REACH, SAME_LEVEL_M
from dxfio.read.topology import Figure, Run, Topology
from dxfio.read.topology.runs import chains
from dxfio.read.topology.tracing import is_outlet
from symbols.label import Label, only

_MID_RUN = 0.8  # the cost of naming a place that is no fork or end


def listed_points(
    paper: Paper, topology: Topology, figure: Figure, notes: NodeNotes, rows: Sequence[Row]
) -> dict[str, tuple[int, Callout]]:
    """The node of each point that a table of sections names."""
    wanted = {name for row in rows for name in row.points or ()}
    graph, tree = topology.graph, figure.tree
    nodes = list(tree.onward)
    hulls = Index([hull_of(graph.nodes[n].outline) for n in nodes])
    names = [c for c in topology.callouts if plain_tag(c.label.tag or c.words) in wanted and not c.span]
    named = {c: n for n in nodes for c in notes.callouts.get(n, ()) if c.label.kind}
    options = [
        {named[c]: 0.0}
        if c in named
        else {
            n: (hulls.gap(k, c.place) + math.dist(c.tip or c.centre, graph.nodes[n].at)) / paper.h / 2
            + _MID_RUN * (len(tree.onward[n]) == 1 and n != tree.root and graph.nodes[n].kind != "decoration")
            for k in hulls.near(c.place, LABEL_REACH * paper.h)
            for n in [nodes[k]]
        }
        for c in names
    ]
    chosen = assign(options, [9.0] * len(names))
    found = [(n, c) for c, n in zip(names, chosen, strict=True) if n is not None]
    # A point M outranks the meter's letter.
    found.sort(key=lambda pair: graph.nodes[pair[0]].kind not in METERS)
    return {plain_tag(c.label.tag or c.words): (n, c) for n, c in found}


def attach_sections(
    paper: Paper,
    figure: Figure,
    rows: Sequence[Row],
    points: Mapping[str, tuple[int, Callout]],
    labels: PipeLabels,
) -> list[Finding]:
    """Give each row's figures to the runs between its points, unless those have lengths of their own."""
    findings = []
    pieces: dict[Run, list[Placed]] = {}
    place = {node: (run, along) for run in figure.runs for along, (_, node) in run.stops}
    for row in (r for r in rows if r.points and r.label.length_m and points.keys() >= set(r.points)):
        assert row.points is not None
        (first, _), (last, source) = sorted(
            (points[name] for name in row.points), key=lambda p: len(figure.tree.upstream(p[0]))
        )
        path = _path(place, first, last) if first in figure.tree.upstream(last) else []
        if not path or all(labels.length_m(run) or run.is_stem(paper.h) for run, _, _ in path):
            continue
        parts = {
            _part(run, start, end): (run, start, end) for run, start, end in path if not run.is_stem(paper.h)
        }
        own = PipeLabels()
        for part, (run, _, _) in parts.items():
            own.on_run[part] = list(labels.on_run.get(run, ()))
        figures = replace(
            row.label, length_m=(row.label.length_m or 0.0) + abs(row.label.rise_m or 0.0) * row.rise_apart
        )
        if figures.rise_m is None and any(r.label.rise_m for r in rows):
            figures = replace(figures, rise_m=0.0)
        vertical = [part for part in parts if figure.kind == "isometric" and part.is_vertical(paper.h)]
        is_spread = own.spread(list(parts), figures, source, vertical)
        if not is_spread and figures.rise_m is None and own.spread(list(parts), figures, source, ()):
            labels.open_rises.update(parts[part][0] for part in vertical)
        elif not is_spread:
            findings.append(error("missing-length", plane.middle(path[-1][0].points), what="pipe"))
            continue
        for part, (run, start, end) in parts.items():
            new = [p for p in own.on_run[part] if p.callout is source]
            pieces.setdefault(run, []).extend(replace(p, along=(start + end) / 2, until=end) for p in new)
    lost = [row for row in rows if row.points and row.label.length_m and not points.keys() >= set(row.points)]
    if pieces and lost:
        findings.append(
            error(
                "unplaced-label",
                next((points[n][1].centre for n in lost[0].points or () if n in points), lost[0].at),
                text=lost[0].words,
            )
        )
    for run, placed in pieces.items():
        labels.on_run[run] += placed
        covered = sum(2 * ((p.until or 0.0) - p.along) for p in placed)
        if placed and covered < run.size - paper.h:
            findings.append(error("missing-length", plane.middle(run.points), what="pipe"))
    return findings


def _path(place: Mapping[int, tuple[Run, float]], first: int, last: int) -> list[tuple[Run, float, float]]:
    """The runs from one node down to another, each with the part of it that lies between them."""
    top, start = place.get(first, (None, 0.0))
    run: Run | None
    run, end = place[last]
    found = []
    while run is not None:
        if run is not top or start < end:
            found.append((run, start if run is top else 0.0, end))
        run = None if run is top else run.feeder
        end = run.size if run else 0.0
    return found[::-1]


def _part(run: Run, start: float, end: float) -> Run:
    return Run(None, run.start, plane.cut(run.points, start, end), [(end - start, run.stops[-1][1])])


def _is_listed(placed: Placed) -> bool:
    return bool(placed.callout.branch and placed.callout.branch.length_m)


def _attach_to_runs(figure: Figure, labels: PipeLabels) -> list[Callout]:
    """Where branches have several tags, each stands for its own run."""
    for own in (labels.on_run.get(run, []) for run in figure.runs):
        own[:] = [
            replace(p, label=only(p.callout.branch, ("material", "size_mm", "length_m")))
            if p.callout.branch and _is_listed(p)
            else p
            for p in own
        ]
    return [p.callout for run in figure.runs for p in labels.on_run.get(run, ()) if _is_listed(p)]


def attach_branches(
    paper: Paper, topology: Topology, figure: Figure, notes: NodeNotes, labels: PipeLabels
) -> Collection[Callout]:
    """Give a table's figures for a tagged tap or pipe to its whole branch. Returns the tags used."""
    graph, used = topology.graph, []
    branches = chains(figure.runs, lambda n: graph.nodes[n].kind == "header" or is_outlet(graph, notes, n))
    if sum(sum(map(_is_listed, (p for r in c for p in labels.on_run.get(r, ())))) > 1 for c in branches) > 1:
        return _attach_to_runs(figure, labels)
    for chain in branches:
        tags = [c for c in notes.callouts.get(chain[-1].end, ()) if c.branch]
        tags += [p.callout for run in chain for p in labels.on_run.get(run, ()) if p.callout.branch]
        if len(tags) != 1 or (figures := tags[0].branch) is None or not figures.length_m or chain[0].link:
            continue
        runs = [run for run in chain if figure.kind == "plan" or not run.is_stem(paper.h)]
        if figure.kind == "plan":
            rise_m = figures.rise_m or notes[chain[-1].end].rise_m or 0.0
            figures = replace(figures, length_m=(figures.length_m or 0.0) - abs(rise_m), rise_m=None)
            if abs(rise_m) > SAME_LEVEL_M and notes[chain[-1].end].rise_m is None:
                notes.add(chain[-1].end, tags[0], Label(rise_m=rise_m))
        vertical = [run for run in runs if figure.kind == "isometric" and run.is_vertical(paper.h)]
        if labels.spread(runs, figures, tags[0], vertical):
            used.append(tags[0])
    return used
