"""An isometric may give only the risers' lengths, and leave those of level pipe to the plan."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import permutations

from dxfio.read.attach.placed import PipeLabels
from dxfio.read.glyphs import NodeNotes
from dxfio.read.topology import Figure, Run
from dxfio.read.topology.runs import chains
from symbols.label import Label

_WIDEST_FORK = 6


def lengths_from_plan(figures: Sequence[Figure], notes: NodeNotes, labels: PipeLabels, h: float) -> None:
    """A branch that changes size on the plan, or lacks a length there, is left without."""
    wet = sorted((f for f in figures if f.has_outlet), key=lambda f: f.kind)
    if [f.kind for f in wet] != ["isometric", "plan"]:
        return
    level = {r for r in wet[0].runs if not (r.link or r.is_vertical(h) or r.is_stem(h))}
    risers = [r for r in wet[0].runs if r.is_vertical(h) and not r.is_stem(h)]
    lengths_on = [
        sum(bool(labels.length_m(run)) for run in runs) / max(len(runs), 1) for runs in (level, risers)
    ]
    if lengths_on[0] > 0.15 or lengths_on[1] < 0.7:
        return
    for runs, on_plan in _paired(wet[0], wet[1], notes):
        placed = [p for run in on_plan for p in labels.on_run.get(run, ())]
        lengths = [p for p in placed if p.label.length_m]
        sizes = {p.label.size_mm for p in placed if p.label.size_mm}
        if len(sizes) <= 1 and all(map(labels.length_m, on_plan)):
            total = Label(
                length_m=sum(p.label.length_m or 0.0 for p in lengths), size_mm=min(sizes, default=None)
            )
            labels.spread([run for run in runs if run in level], total, lengths[0].callout, ())


def _paired(isometric: Figure, plan: Figure, notes: NodeNotes) -> Iterator[tuple[list[Run], list[Run]]]:
    """From the main outwards, for as far as each branch has one twin: by its number of taps, then
    by their kinds.
    """
    branch = {chain[0]: chain for f in (isometric, plan) for chain in chains(f.runs, lambda _: False)}
    taps: dict[Run, list[str]] = {}
    for run in (*reversed(isometric.runs), *reversed(plan.runs)):
        taps[run] = [kind for onward in run.onward for kind in taps[onward]] or [notes[run.end].kind]

    def are_alike(one: Run, other: Run) -> bool:
        return Counter(filter(None, taps[other])) <= Counter(taps[one])

    forks = [([isometric.runs[0]], [plan.runs[0]])]
    for ones, others in forks:
        orders = permutations(others) if len(ones) == len(others) <= _WIDEST_FORK else ()
        counts = [len(taps[run]) for run in ones]
        fitting = [order for order in orders if [len(taps[run]) for run in order] == counts]
        if len(fitting) > 1:
            fitting = [order for order in fitting if all(map(are_alike, ones, order))]
        for one, other in zip(ones, fitting[0], strict=True) if len(fitting) == 1 else ():
            yield branch[one], branch[other]
            forks.append((branch[one][-1].onward, branch[other][-1].onward))
