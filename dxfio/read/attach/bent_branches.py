"""On an isometric, one length may be written for level pipe round its bends.

A run without a length looks just the same, so this is believed only where the drafter does it again and again.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from dxfio.read.attach.placed import PipeLabels
from dxfio.read.topology import Figure, Run
from dxfio.read.topology.runs import chains


def share_bent_lengths(figure: Figure, labels: PipeLabels, h: float) -> None:
    bent = list(_level_bends(figure, h))
    single = [runs for runs in bent if sum(bool(labels.length_m(run)) for run in runs) == 1]
    whole = [runs for runs in bent if all(map(labels.length_m, runs))]
    if len(single) < 2 or len(single) <= 2 * len(whole):
        return
    for runs in single:
        own = next(run for run in runs if labels.length_m(run))
        lengths = [p for p in labels.on_run[own] if p.label.length_m]
        if len(lengths) == 1 and not lengths[0].callout.span:
            labels.on_run[own].remove(lengths[0])
            labels.spread(runs, replace(lengths[0].label, rise_m=None), lengths[0].callout, ())


def _level_bends(figure: Figure, h: float) -> Iterator[list[Run]]:
    for chain in chains(figure.runs, lambda _: False):
        for level, group in groupby(chain, key=lambda run: not (run.is_vertical(h) or run.is_stem(h))):
            if level and len(runs := list(group)) > 1:
                yield runs
