"""Where each run lies on the paper.

A layout is made from the ends towards the main: each run is stretched until all that hangs on it is clear
of its neighbours.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import combinations, pairwise
from random import Random

import numpy as np
import shapely

from tests.drafting.glyphs import HEADER_HALF_MM
from tests.drafting.paper import CrowdedError, rectangle, shape_of
from tests.drafting.service import Run

Ends = tuple[complex, complex]
_CLEAR_MM = 7.0
_STEP_MM = 4.0  # a whole number of decimetres at every scale
_RAY_MM = 3000.0


@dataclass(frozen=True)
class Projection:
    """The directions of the x and y axes on the paper. On a plan, vertical runs have no length."""

    x: complex
    y: complex
    plan: bool
    symbol_size: float = 1.0
    sheared: bool = False

    def way(self, run: Run) -> complex:
        way = {"x": self.x, "y": self.y, "z": 0j if self.plan else 1j}[run.axis[-1]]
        return -way if run.axis.startswith("-") else way

    def across(self, run: Run) -> complex:
        """Where the y axis of a symbol on this run points."""
        if not self.sheared:
            return self.way(run) * 1j
        return self.y if run.axis.endswith("x") else self.x

    def shows(self, run: Run) -> bool:
        return not (self.plan and run.vertical)

    def onward(self, run: Run) -> list[Run]:
        """The runs that are seen to leave this one's end, in the same figure."""
        found = []
        for child in run.children:
            if self.shows(child):
                found.append(child)
            elif not child.storey:
                found += self.onward(child)
        return found

    def port(self, run: Run) -> complex:
        """From its parent's end to where a run starts: nothing, but for a header's outlets."""
        if run.port_mm is None:
            return 0j
        along, way = self.way(run.parent), self.way(run)
        slant = 1 if self.sheared else abs((way / along).imag)
        side = 0 if run.axis == run.parent.axis else way * HEADER_HALF_MM / slant
        return (along * run.port_mm + side) * self.symbol_size


def ends_of(first: Run, view: Projection, lengths: Mapping[Run, float]) -> dict[Run, Ends]:
    ends: dict[Run, Ends] = {}
    for run in first.walk():
        start = (ends[run.parent][1] if run.parent else 0j) + view.port(run)
        ends[run] = start, start + view.way(run) * lengths.get(run, 0.0)
    return ends


def stretch(first: Run, view: Projection, least: Callable[[Run], float]) -> dict[Run, float]:
    """The paper length of every run that shows, such that nothing meets."""
    lengths = {run: least(run) for run in first.walk() if view.shows(run)}
    beyond: dict[Run, np.ndarray] = {}  # the segments that hang on a run, measured from its end
    for run in reversed(lengths):
        children = view.onward(run)
        placed = [np.array([(0j, view.way(run) * 1e-3)]) if children else _room_for_note(view.way(run))]
        for child in children:
            start, way = view.port(child), view.way(child)
            rays = [(0j, -view.way(run) * _RAY_MM)]
            rays += [(view.port(c), view.port(c) + view.way(c) * _RAY_MM) for c in children if c is not child]
            keep_off = ((_lines(np.array(rays)), 3.0 if run.has_header else _CLEAR_MM),
                        (_lines(np.concatenate(placed)), _CLEAR_MM))  # fmt: skip
            for _ in range(80):
                moved = beyond[child] + start + way * lengths[child]
                if all(_lines(moved).distance(others) >= clear for others, clear in keep_off):
                    break
                lengths[child] += _STEP_MM
            else:
                raise CrowdedError
            placed += [moved, np.array([(start, start + way * lengths[child])])]
        beyond[run] = np.concatenate(placed)
    return lengths


def _room_for_note(way: complex) -> np.ndarray:
    return np.array([(0j, way), *pairwise(rectangle(way * 6 - 6 - 3j, way * 6 + 6 + 3j))])


def _lines(segments: np.ndarray):
    return shapely.multilinestrings(shapely.linestrings(np.stack([segments.real, segments.imag], axis=-1)))


def figure_runs(start: Run, view: Projection) -> list[Run]:
    """The runs that show in the figure that begins with `start`."""
    found = [start]
    for run in found:
        found += view.onward(run)
    return found


def make_crossing(first: Run, view: Projection, lengths: dict[Run, float], rng: Random) -> None:
    """Lengthen one or two runs so that a pipe crosses another, well away from every bend and symbol."""
    runs = figure_runs(first, view)
    twigs = [r for r in runs if r.live and r.parent in lengths and len(list(r.walk())) <= 2]
    for _ in range(60 * bool(twigs)):
        twig = rng.choice(twigs)
        trial = lengths | {
            twig: lengths[twig] + _STEP_MM * rng.randint(4, 24),
            twig.parent: lengths[twig.parent] + _STEP_MM * rng.randint(0, 4),
        }
        if _crosses_cleanly(runs, view, ends_of(first, view, trial)):
            lengths.update(trial)
            return


def _crosses_cleanly(runs: list[Run], view: Projection, ends: Mapping[Run, Ends]) -> bool:
    lines = [shape_of(ends[r]) for r in runs]
    apart = shapely.distance(np.array(lines)[:, None], lines)
    nodes = [{r, *view.onward(r)} for r in runs]
    crossed = False
    for (i, a), (j, b) in combinations(enumerate(runs), 2):
        if apart[i, j] >= _CLEAR_MM - 0.1 or any(a in node and b in node for node in nodes):
            continue
        gap = min(lines[i].boundary.distance(lines[j]), lines[j].boundary.distance(lines[i]))
        if gap < _CLEAR_MM or a.devices or b.devices or not (a.live and b.live):
            return False
        crossed = True
    return crossed
