"""On an isometric, one length may be written for level pipe round its bends.

A run without a length looks just the same, so this is believed only where a note says so, or where the
drafter does it again and again.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from dxfio.read import plane
from dxfio.read.attach.placed import NO_LENGTH_M, PipeLabels, Placed, unwritten
from dxfio.read.regions import Remarks
from dxfio.read.roles import Graph
from dxfio.read.topology import Figure, Run
from dxfio.read.topology.runs import chains, downstream
from symbols.label import Label, only


def share_bent_lengths(graph: Graph, figure: Figure, labels: PipeLabels, remarks: Remarks, h: float) -> None:
    if remarks.lengths_span == "risers":
        _cover_risers(graph, figure, labels, h)
        return
    headed = downstream(figure.runs, lambda run: graph.nodes[run.start].kind == "header")
    bent = list(_level_bends(figure, h))
    for beyond_header in (False, True):  # flexible pipe from a header is often measured in another way
        _share_if_usual([runs for runs in bent if (runs[0] in headed) == beyond_header], labels, remarks)


def _share_if_usual(bent: Sequence[list[Run]], labels: PipeLabels, remarks: Remarks) -> None:
    single = [runs for runs in bent if sum(bool(labels.length_m(run)) for run in runs) == 1]
    whole = [runs for runs in bent if all(map(labels.length_m, runs))]
    if not remarks.lengths_span and (len(single) < 2 or len(single) <= 2 * len(whole)):
        return
    for runs in single:
        _share(runs, labels)
    for runs in bent if remarks.lengths_span else ():
        _count_with_neighbours(runs, labels)


def _share(runs: Sequence[Run], labels: PipeLabels) -> None:
    """If the runs have one length among them."""
    lengths = [(run, p) for run in runs for p in labels.on_run.get(run, ()) if p.label.length_m]
    if len(lengths) == 1 and len(runs) > 1 and not lengths[0][1].callout.span:
        own, placed = lengths[0]
        labels.on_run[own].remove(placed)
        labels.spread(runs, replace(placed.label, rise_m=None), placed.callout, ())


def _count_with_neighbours(runs: Sequence[Run], labels: PipeLabels) -> None:
    """Where devices divide the runs' lengths, one without is part of a neighbour that has one."""
    for k, run in enumerate(runs):
        others = [
            p
            for r in runs
            for p in sorted(labels.on_run.get(r, ()), key=lambda p: p.along)
            if p.label.length_m
        ]
        if others and not labels.length_m(run):
            size = only(others[0].label, ("material", "size_mm")) if k == 0 else Label()
            labels.on_run[run].append(
                Placed(run.size / 2, replace(size, length_m=NO_LENGTH_M), unwritten(run))
            )


def _cover_risers(graph: Graph, figure: Figure, labels: PipeLabels, h: float) -> None:
    for chain in chains(figure.runs, lambda n: graph.nodes[n].kind == "header"):
        if chain[-1].is_stem(h) and sum(run.is_vertical(h) for run in chain) == chain[-1].is_vertical(h) == 1:
            labels.open_rises.add(chain[-1])  # a stub stands for the riser
        runs = [run for run in chain if not (run.link or run.is_stem(h))]
        if (feeder := chain[0].feeder) and not labels.length_m(feeder) and len(runs) > 1:
            onward = plane.turn(plane.heading(*feeder.points[-2:]), plane.heading(*runs[0].points[:2])) < 2
            runs = runs[onward and not labels.length_m(runs[0]) :]  # the last piece of a header's bar
        if any(map(labels.length_m, runs)) and not all(map(labels.length_m, runs)):
            labels.open_rises.update(run for run in runs if run.is_vertical(h))
            _share(runs, labels)
            _count_with_neighbours(runs, labels)


def _level_bends(figure: Figure, h: float) -> Iterator[list[Run]]:
    for chain in chains(figure.runs, lambda _: False):
        for level, group in groupby(chain, key=lambda run: not (run.is_vertical(h) or run.is_stem(h))):
            if level and len(runs := list(group)) > 1:
                yield runs
