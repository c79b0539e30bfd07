"""The risers of a diagram (系統図) whose lengths follow from floor levels and from heights such as FL+900.

A *tier* is pipe whose levels are tied together: by level runs, and by risers that have a length. Each tier
gets its level from the best evidence on it, and a riser between two tiers is as long as their difference.
"""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from calc.findings import Finding, Point
from calc.kinds import FIXTURES, METERS
from dxfio.read import plane
from dxfio.read.attach.placed import PipeLabels, Placed, unwritten
from dxfio.read.attach.tap_heights import drawn_heights, reconcile
from dxfio.read.glyphs import NodeNotes
from dxfio.read.paper import Paper, figure_of
from dxfio.read.regions import Remarks
from dxfio.read.text.callouts import Callout, meaning
from dxfio.read.tolerances import NAME_REACH, SAME_LEVEL_M
from dxfio.read.topology import Figure, Run, Topology
from symbols.label import Label
from symbols.words import capitals, tidy

_LEVEL_NAME = re.compile(r"[▽▼]? ?(?:(?P<ground>(?:設計)?GL)(?! ?[-+])|B?\d\d? ?(?:FL?|階)|RFL?|RSL|PHFL?)")
_MARGIN = 60.0  # a level line's name stands within this of the diagram
_ROOM_M = 2.8  # no tap stands higher than this above its floor
_WRITTEN, _NOTED, _ON_LINE, _SCALED = range(4)  # the evidence for a level, the best first


@dataclass(frozen=True)
class LevelLine:
    y: float
    floor: int | None  # None for the ground and the roof
    level_m: float | None


def attach_levels(
    paper: Paper,
    topology: Topology,
    figure: Figure,
    notes: NodeNotes,
    labels: PipeLabels,
    remarks: Remarks,
    cover_m: float | None,
) -> tuple[set[Callout], list[Finding]]:
    """Give a length to each riser that lacks one and whose two levels are known.

    Returns the callouts used, and a tap whose height differs.
    """
    h = paper.h
    lacking = [
        r
        for r in figure.runs
        if r.is_vertical(h) and not labels.length_m(r) and not r.is_stem(h) and not r.link
    ]
    levels = _Levels(paper, topology, figure, notes, remarks)
    tiers: dict[Run | None, tuple[int, float]] = {None: (0, 0.0)}  # each run's end, above its tier's start
    for run in figure.runs:
        tier, above_m = tiers[run.feeder]
        way = math.copysign(run.is_vertical(h), run.points[-1][1] - run.points[0][1])
        tiers[run] = (len(tiers), 0.0) if run in lacking else (tier, above_m + way * labels.length_m(run))
    evidence: dict[int, list[tuple[int, float]]] = {0: [(_WRITTEN, -cover_m)] if cover_m else []}
    for run in figure.runs:
        tier, above_m = tiers[run]
        evidence.setdefault(tier, []).extend((rank, m - above_m) for rank, m in levels.at_end(run))
    best = {tier: _agreed(own) for tier, own in evidence.items()}
    for run in lacking:
        (low, low_m), (high, _) = tiers[run.feeder], tiers[run]
        start, end = best.get(low), best.get(high)
        rise_m = end - start - low_m if start is not None and end is not None else levels.storeys(run)
        if rise_m and abs(rise_m) > 0.005 and rise_m * (run.points[-1][1] - run.points[0][1]) > 0:
            labels.on_run[run].append(
                Placed(run.size / 2, Label(length_m=round(abs(rise_m), 6)), unwritten(run))
            )
    written = levels.of_taps(figure, labels, cover_m) if cover_m else {}
    return set(levels.loose), reconcile(figure, written, labels, h)


def _agreed(evidence: Collection[tuple[int, float]]) -> float | None:
    """The level by the best evidence, unless that contradicts itself."""
    levels = [m for rank, m in evidence if rank == min(evidence)[0]]
    return levels[0] if levels and max(levels) - min(levels) < SAME_LEVEL_M else None


class _Levels:
    def __init__(
        self, paper: Paper, topology: Topology, figure: Figure, notes: NodeNotes, remarks: Remarks
    ) -> None:
        self.h, self.graph, self.notes, self.remarks = paper.h, topology.graph, notes, remarks
        self.lines = _level_lines(paper, topology.callouts, figure, remarks)
        level_runs = [r for r in figure.runs if not r.link and not r.is_vertical(paper.h)]
        self.one_storey = all((c.label.floor or 1) == 1 for c in topology.callouts)
        self.loose: dict[Callout, Run] = {}
        for callout in topology.callouts:
            label = callout.label
            is_level = (label.level_m is not None or label.above_floor) and not _LEVEL_NAME.match(
                capitals(tidy(callout.words))
            )
            if (
                is_level
                and callout not in notes.used
                and not label.utility
                and figure.pipes.near(callout.place, NAME_REACH * self.h)
            ):
                run = min(level_runs, key=lambda r: figure_of(r.points).distance(callout.place), default=None)
                if run and figure_of(run.points).distance(callout.place) < NAME_REACH * self.h:
                    self.loose[callout] = run
        self.scale = self._vertical_scale(figure.runs)

    def _floor_under(self, at: Point) -> LevelLine | None:
        below = [line for line in self.lines if line.y < at[1] + 0.3 * self.h and line.floor is not None]
        return below[-1] if below else None

    def _stated(self, label: Label, at: Point, is_pipe: bool = False) -> float | None:
        if label.level_m is not None:
            return label.level_m
        datum = "floor" if label.above_floor else self.remarks.height_from
        if label.height_m is None or datum in (None, "main"):
            return None
        if datum == "ground":
            return label.height_m
        floors = [line for line in self.lines if line.floor is not None]
        line = (
            min(floors, key=lambda x: abs(x.y - at[1]), default=None)
            if is_pipe and label.height_m < 0.35
            else self._floor_under(at)
        )
        floor_m = self.remarks.floor_m.get(label.floor) if label.floor else None
        if floor_m is None:
            alone = not floors and not label.floor and len(self.remarks.floor_m) == 1 and self.one_storey
            floor_m = line.level_m if line else self.remarks.floor_m.get(1) if alone else None
        return None if floor_m is None else floor_m + label.height_m

    def _written(self, run: Run) -> Iterator[float]:
        said = [
            (self.notes[run.end], False),
            *((c.label, True) for c, own in self.loose.items() if own is run),
        ]
        yield from (
            m for label, is_pipe in said if (m := self._stated(label, run.points[-1], is_pipe)) is not None
        )

    def at_end(self, run: Run) -> Iterator[tuple[int, float]]:
        at, remarks = run.points[-1], self.remarks
        yield from ((_WRITTEN, m) for m in self._written(run))
        floor = self._floor_under(at)
        metered = any(self.graph.nodes[n].kind in METERS for _, (_, n) in run.stops) and not run.is_vertical(
            self.h
        )
        if metered and floor and floor.level_m is not None and remarks.branch_height_m:
            yield _NOTED, floor.level_m + remarks.branch_height_m
        if metered and floor is None and remarks.lot_depth_m:
            yield _NOTED, -remarks.lot_depth_m
        yield from (
            (_ON_LINE, x.level_m)
            for x in self.lines
            if x.level_m is not None and abs(x.y - at[1]) < 0.1 * self.h
        )
        if self.scale and abs((m := self.scale[0] * at[1] + self.scale[1]) - round(m * 20) / 20) < 0.012:
            yield _SCALED, round(m * 20) / 20

    def of_taps(self, figure: Figure, labels: PipeLabels, cover_m: float) -> dict[Run, float]:
        """The height above the main that is written at each tap.

        A bare H= higher than a room is from the ground.
        """
        taps = {
            r: self.notes[r.end]
            for r in figure.runs
            if self.graph.nodes[r.end].kind in FIXTURES and not r.onward
        }
        found = {
            r: m + cover_m for r, said in taps.items() if (m := self._stated(said, r.points[-1])) is not None
        }
        bare = {
            r: said.height_m
            for r, said in taps.items()
            if r not in found and said.height_m and not said.above_floor
        }
        drawn = drawn_heights(figure, labels, self.h)
        from_main = self.remarks.height_from == "main" or all(
            abs(drawn.get(r, 0.0) - m) < SAME_LEVEL_M for r, m in bare.items()
        )
        if from_main:
            return found | bare
        if self.remarks.height_from is None and sum(m > _ROOM_M for m in bare.values()) > 1:
            return found | {r: m + cover_m for r, m in bare.items()}
        return found

    def _vertical_scale(self, runs: Sequence[Run]) -> tuple[float, float] | None:
        """Metres by drawing unit and at zero, if three level lines and all the written levels are
        to one scale.
        """
        known = [(line.y, line.level_m) for line in self.lines if line.level_m is not None]
        if len(known) < 3 or known[0][0] == known[-1][0]:
            return None
        slope, zero = np.polyfit([y for y, _ in known], [m for _, m in known], 1).tolist()
        known += [(run.points[-1][1], m) for run in runs if run.onward for m in self._written(run)]
        return (slope, zero) if all(abs(slope * y + zero - m) < SAME_LEVEL_M / 2 for y, m in known) else None

    def storeys(self, run: Run) -> float | None:
        """A riser between take-offs that stand alike above their floors is as long as those floors
        are apart.
        """
        start, end = (self._floor_under(p) for p in (run.points[0], run.points[-1]))
        if not (start and end) or start.level_m is None or end.level_m is None:
            return None
        alike = abs((run.points[0][1] - start.y) - (run.points[-1][1] - end.y)) < 0.1 * self.h
        return end.level_m - start.level_m if alike else None


def _level_lines(
    paper: Paper, callouts: Sequence[Callout], figure: Figure, remarks: Remarks
) -> list[LevelLine]:
    """From the bottom. A line with no level of its own gets it from a storey's dimension."""
    h, lines = paper.h, []
    for callout in callouts:
        label, name = callout.label, _LEVEL_NAME.match(capitals(tidy(callout.words)))
        if not name or label.view or label.kind or not figure.pipes.near(callout.box, _MARGIN * h):
            continue
        near = [
            i
            for i in paper.lines_near(callout.box, 2.5)
            if plane.skew(paper.heading(i), 0) < 0.5 and paper.strokes[i].length > 4 * h
        ]
        if near:
            y = paper.ends(min(near, key=lambda i: abs(paper.ends(i)[0][1] - callout.box.bounds[1])))[0][1]
            written = label.level_m if label.level_m is not None else label.height_m
            level_m = (
                0.0
                if name["ground"]
                else written
                if written is not None
                else remarks.floor_m.get(label.floor or 0)
            )
            lines.append(LevelLine(y, label.floor, level_m))
    lines.sort(key=lambda line: line.y)
    spans = [(sorted(p[1] for p in c.span), m) for c in callouts if c.span and (m := meaning(c).length_m)]
    for k, (low, high) in enumerate(pairwise(list(lines))):
        storey = next((m for ys, m in spans if abs(ys[0] - low.y) + abs(ys[1] - high.y) < h), None)
        if high.level_m is None and storey and (below_m := lines[k].level_m) is not None:
            lines[k + 1] = LevelLine(high.y, high.floor, below_m + storey)
    return lines
