"""Which part of a plan each stated length is for. The drawn length tells: one may cover a bent branch."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate

from dxfio.read.attach import Placed
from dxfio.read.tolerances import SAME_LENGTH_M, SAME_LENGTH_SHARE
from dxfio.read.topology import Run
from dxfio.read.topology.runs import straight_size

_ROUGH_SHARE = 0.2  # a stated length this near to a bent branch's is for all of it


def agree(stated_m: float, drawn_m: float) -> bool:
    return abs(stated_m - drawn_m) <= max(SAME_LENGTH_M, SAME_LENGTH_SHARE * stated_m)


def along_chain(
    chain: Sequence[Run],
    on_run: Mapping[Run, Sequence[Placed]],
    units_per_m: float,
    rises_m: Mapping[Run, float],
    h: float,
) -> dict[Run, list[Placed]]:
    """The labels of the runs from one fork to the next. `rises_m` has the vertical pipe at each run's end."""
    found = {run: [p for p in on_run.get(run, ()) if _counts(run, p, units_per_m, h)] for run in chain}
    stated = [
        (run, p) for run in chain for p in sorted(found[run], key=lambda p: p.along) if p.label.length_m
    ]
    if not stated or any(p.callout.answered or p.callout.branch or p.until for _, p in stated):
        return found
    lengths_m = {run: sum(p.label.length_m or 0.0 for p in found[run]) for run in chain}
    if all(agree(m, run.size / units_per_m) for run, m in lengths_m.items() if m):
        for run in chain:
            own = [(r, p) for r, p in stated if r is run]
            found |= _end_to_end([run], found, own) if len(own) > 1 else {}
        return found
    total_m, drawn_m = sum(lengths_m.values()), sum(run.size for run in chain) / units_per_m
    if abs(total_m - drawn_m) < max(2 * SAME_LENGTH_M, 2 * SAME_LENGTH_SHARE * total_m):
        return _end_to_end(chain, found, stated)
    for run, placed in stated:
        own_m = lengths_m[run]
        if not agree(own_m, run.size / units_per_m) and len([p for r, p in stated if r is run]) == 1:
            found |= _widened(chain, run, placed, found, units_per_m, rises_m)
    return found


def _counts(run: Run, placed: Placed, units_per_m: float, h: float) -> bool:
    """A dimension or a lone number is this run's length only if it clearly measures it."""
    callout, length_m = placed.callout, placed.label.length_m
    if not length_m or callout.branch or placed.until:
        return True
    if callout.span:
        (x, y), (u, v) = callout.span
        return abs(abs(complex(u - x, v - y)) - run.size) < 0.8 * h
    return callout.label.number is None or abs(run.size / units_per_m / length_m - 1) < 0.15


def _without_length(placed: Placed) -> Placed:
    return replace(placed, label=replace(placed.label, length_m=None))


def _end_to_end(
    runs: Sequence[Run], found: Mapping[Run, list[Placed]], stated: Sequence[tuple[Run, Placed]]
) -> dict[Run, list[Placed]]:
    """Lay the stated lengths one after another along the runs, which together they cover."""
    total_m, size = sum(p.label.length_m or 0.0 for _, p in stated), sum(run.size for run in runs)
    starts = [0.0, *accumulate(run.size for run in runs)]
    stops = [start + along for run, start in zip(runs, starts, strict=False) for along, _ in run.stops][:-1]
    limits = [0.0, *accumulate((p.label.length_m or 0.0) / total_m * size for _, p in stated)]
    for k in range(1, len(stated)):  # a change that falls close to a bend or a glyph is there
        nearest = min(stops, key=lambda s: abs(s - limits[k]), default=0.0)
        if (
            abs(nearest - limits[k]) < SAME_LENGTH_M * size / total_m
            and limits[k - 1] < nearest < limits[k + 1]
        ):
            limits[k] = nearest
    laid = {run: [p for p in found[run] if not p.label.length_m] for run in runs}
    for (_, placed), low, high in zip(stated, limits, limits[1:], strict=False):
        for run, start in zip(runs, starts, strict=False):
            first, last = max(low - start, 0.0), min(high - start, run.size)
            if last - first > 1e-6 * size:
                label = replace(
                    placed.label, length_m=(placed.label.length_m or 0.0) * (last - first) / (high - low)
                )
                laid[run].append(replace(placed, along=(first + last) / 2, until=last, label=label))
    return laid


def _widened(
    chain: Sequence[Run],
    run: Run,
    placed: Placed,
    found: Mapping[Run, list[Placed]],
    units_per_m: float,
    rises_m: Mapping[Run, float],
) -> dict[Run, list[Placed]]:
    """A length that its own run contradicts may take in unlabelled neighbours, a rise, or a line
    past its tees.
    """
    stated_m, k = placed.label.length_m or 0.0, chain.index(run)
    drawn_only = {run: [_without_length(p) if p is placed else p for p in found[run]]}
    if agree(stated_m, straight_size(run) / units_per_m):
        return drawn_only
    free = [r is run or not any(p.label.length_m for p in found[r]) for r in chain]
    windows = [chain[a : b + 1] for a in range(k + 1) for b in range(k, len(chain)) if all(free[a : b + 1])]
    options = [
        (abs(stated_m - sum(r.size for r in window) / units_per_m - rise_m), rise_m, n)
        for n, window in enumerate(windows)
        for rise_m in {0.0, sum(abs(rises_m.get(r, 0.0)) for r in window)}
    ]
    misfit, rise_m, n = min(o for o in options if not o[1] or o[0] < SAME_LENGTH_M)
    if misfit > (_ROUGH_SHARE * stated_m if len(windows[n]) > 1 and not rise_m else 2 * SAME_LENGTH_M):
        return {}
    level = replace(placed, label=replace(placed.label, length_m=stated_m - rise_m))
    return _end_to_end(windows[n], found, [(run, level)])
