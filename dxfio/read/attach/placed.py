"""Labels on their runs."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from calc.findings import Finding
from dxfio.read import plane
from dxfio.read.paper import hull_of
from dxfio.read.roles import Edge
from dxfio.read.text import Callout
from dxfio.read.topology import Run
from symbols.label import Label

NO_LENGTH_M = 1e-9  # of a line whose length is counted with another's


@dataclass(frozen=True, slots=True)
class Placed:
    along: float
    label: Label
    callout: Callout
    contested: bool = False  # it fits a run that does not adjoin its own nearly as well
    until: float | None = None  # where along the run its part ends, if that is known
    rise_m: float | None = None  # stated outright, whichever way the run is drawn


def unwritten(run: Run) -> Callout:
    """The source of a figure that follows from others, and is not written on its run."""
    place = hull_of([plane.middle(run.points)])
    return Callout(Label(), "", (), place, place, plane.middle(run.points), 0.0)


@dataclass
class PipeLabels:
    on_run: dict[Run, list[Placed]] = field(default_factory=lambda: defaultdict(list))
    adrift: list[tuple[Callout, Edge]] = field(default_factory=list)  # on lines that no branch feeds
    background: set[Callout] = field(default_factory=set)  # about a wall, a boundary or another trade
    doubts: list[tuple[Run, Callout, Finding]] = field(default_factory=list)
    open_rises: set[Run] = field(default_factory=set)  # risers whose length is only part of a branch's

    def length_m(self, run: Run) -> float:
        return sum(p.label.length_m or 0.0 for p in self.on_run.get(run, ()))

    def spread(self, runs: Sequence[Run], figures: Label, source: Callout, vertical: Sequence[Run]) -> bool:
        """Share one length among the runs that have none of their own. The `vertical` ones take the rise."""
        lacking = [run for run in runs if not self.length_m(run)]
        ways = {r: math.copysign(1, r.points[-1][1] - r.points[0][1]) for r in vertical}
        rise_m = (figures.rise_m or 0.0) - sum(way * self.length_m(r) for r, way in ways.items())
        left_m = (figures.length_m or 0.0) - sum(map(self.length_m, runs))
        risers = [r for r in lacking if r in ways]
        level = [r for r in lacking if r not in ways]
        if figures.rise_m is None and risers and level:
            return False
        drawn_rise = sum(ways[r] * r.size for r in risers)
        if level and risers and (drawn_rise * rise_m <= 0 or len({ways[r] for r in risers}) > 1):
            level, risers = lacking, []  # the drawing does not tell how the rise is made up
        shares = {
            r: r.size * (abs(rise_m / drawn_rise) if level else left_m / sum(x.size for x in risers))
            for r in risers
        }
        level_m = left_m - sum(shares.values())
        if not lacking or level_m < -0.005 or left_m <= 0:
            return False
        shares |= {r: max(level_m, NO_LENGTH_M) * r.size / (sum(x.size for x in level) or 1) for r in level}
        # An upright line on a diagram may stand for level pipe too, and then only the stated rise tells.
        as_drawn = figures.rise_m is None or (risers and (level or abs(abs(rise_m) - left_m) < 0.006))
        pipe = Label(material=figures.material, size_mm=figures.size_mm)
        for run, share_m in shares.items():
            own_rise = None if as_drawn else rise_m * share_m / left_m
            self.on_run[run].append(
                Placed(run.size / 2, replace(pipe, length_m=share_m), source, rise_m=own_rise)
            )
        return True
