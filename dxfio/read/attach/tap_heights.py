"""The heights that a diagram writes at its taps, against the heights that its risers add up to.

On a flat diagram an upright line may only make room on the paper. The written heights then decide how much of
each length is a rise. On an isometric the two must agree.
"""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace

from calc.findings import Finding, error
from dxfio.read import plane
from dxfio.read.attach.placed import NO_LENGTH_M, PipeLabels, Placed, unwritten
from dxfio.read.tolerances import SAME_HEIGHT_M
from dxfio.read.topology import Figure, Run
from dxfio.read.topology.runs import chains, downstream
from symbols.label import Label


def drawn_heights(figure: Figure, labels: PipeLabels, h: float) -> dict[Run, float]:
    """The height of each run's end above the main, for as far as every riser has its length."""
    heights: dict[Run | None, float] = {None: 0.0}
    for run in figure.runs:
        known = not run.is_vertical(h) or run.is_stem(h) or labels.length_m(run)
        if run.feeder in heights and known:
            heights[run] = heights[run.feeder] + _drawn_rise(run, labels, h)
    return {run: m for run, m in heights.items() if run}


def _drawn_rise(run: Run, labels: PipeLabels, h: float) -> float:
    told = [p.rise_m for p in labels.on_run.get(run, ()) if p.rise_m is not None]
    return (
        sum(told)
        if told
        else math.copysign(labels.length_m(run), run.points[-1][1] - run.points[0][1]) * run.is_vertical(h)
    )


def reconcile(figure: Figure, written: Mapping[Run, float], labels: PipeLabels, h: float) -> list[Finding]:
    """`written` is each tap's height above the main, by the run that ends at it."""
    if not labels.open_rises.isdisjoint(figure.runs):
        return _settle_open_rises(figure, written, labels, h)
    drawn = drawn_heights(figure, labels, h)
    off = [run for run in written if run in drawn and abs(drawn[run] - written[run]) > SAME_HEIGHT_M]
    answered = {
        run for run in off if any(p.callout.answered for p in labels.on_run.get(_last_pipe(run, h), ()))
    }
    taps = {run for run in figure.runs if not run.onward}
    spacers = (
        _spacers(figure, written, labels, h) if _is_flat(figure, h) and len(written) > len(taps) / 2 else None
    )
    if spacers is not None and (off or spacers) and not answered:
        for level_too in (False, True):
            if rises := _rises(figure, written, labels, h, level_too):
                _apply(rises, spacers, labels, h)
                return []
    return [
        error(
            "height-differs",
            plane.middle(_last_pipe(run, h).points),
            stated_m=written[run],
            drawn_m=drawn[run],
        )
        for run in off
        if run not in answered
    ][:1]


def _settle_open_rises(
    figure: Figure, written: Mapping[Run, float], labels: PipeLabels, h: float
) -> list[Finding]:
    """A length that takes in a riser does not say how high that is.

    The height of every tap beyond it does.
    """
    beyond = downstream(figure.runs, lambda run: run in labels.open_rises)
    if all(run in written for run in figure.runs if run in beyond and not run.onward):
        for level_too in (False, True):
            if rises := _rises(figure, written, labels, h, level_too):
                _apply(rises, (), labels, h)
                return []
    return [
        error("missing-length", plane.middle(r.points), what="pipe")
        for r in figure.runs
        if r in labels.open_rises
    ]


def _last_pipe(run: Run, h: float) -> Run:
    while run.feeder and run.is_stem(h):
        run = run.feeder
    return run


def _is_flat(figure: Figure, h: float) -> bool:
    runs = [run for run in figure.runs if not run.is_stem(h) and run.size > 2 * h]
    return sum(10 < run.tilt() < 80 for run in runs) <= 0.1 * len(runs)


def _spacers(figure: Figure, written: Collection[Run], labels: PipeLabels, h: float) -> list[Run]:
    """The upright runs with no length, in branches that have one, on the way to a tap whose height
    is written.
    """
    fixed: set[Run | None] = set(written)
    for run in reversed(figure.runs):
        fixed.update([run.feeder] * (run in fixed))
    return [
        run
        for chain in chains(figure.runs, lambda _: False)
        if any(map(labels.length_m, chain))
        for run in chain
        if run in fixed and run.is_vertical(h) and not (labels.length_m(run) or run.is_stem(h))
    ]


def _rises(
    figure: Figure, written: Mapping[Run, float], labels: PipeLabels, h: float, level_too: bool
) -> dict[Run, float] | None:
    """Rises that give every tap its height, each no more than its run's length and as near as may
    be to the drawn.
    """
    limit = {run: labels.length_m(run) * (level_too or run.is_vertical(h)) for run in figure.runs}
    allowed: dict[Run, tuple[float, float]] = {}  # the heights that a run's end may have
    for run in reversed(figure.runs):
        spans = [(allowed[r][0] - limit[r], allowed[r][1] + limit[r]) for r in run.onward]
        spans += [(written[run], written[run])] if run in written else []
        allowed[run] = (
            max((s[0] for s in spans), default=-math.inf),
            min((s[1] for s in spans), default=math.inf),
        )
    heights: dict[Run | None, float] = {None: 0.0}
    for run in figure.runs:
        start = heights[run.feeder]
        low, high = max(allowed[run][0], start - limit[run]), min(allowed[run][1], start + limit[run])
        if low > high + 0.005:
            return None
        heights[run] = min(max(start + _drawn_rise(run, labels, h), low), high)
    return {run: heights[run] - heights[run.feeder] for run in figure.runs}


def _apply(rises: Mapping[Run, float], spacers: Collection[Run], labels: PipeLabels, h: float) -> None:
    for run in spacers:
        labels.on_run[run].append(Placed(run.size / 2, Label(length_m=NO_LENGTH_M), unwritten(run)))
    for run, rise_m in rises.items():
        if (length_m := labels.length_m(run)) and abs(rise_m - _drawn_rise(run, labels, h)) > 1e-6:
            labels.on_run[run] = [
                replace(p, rise_m=rise_m * p.label.length_m / length_m) if p.label.length_m else p
                for p in labels.on_run[run]
            ]
