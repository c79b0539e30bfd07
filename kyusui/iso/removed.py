"""Pipe that is struck out on the plan, as runs off the service or off the main."""

import math
from collections.abc import Sequence
from itertools import pairwise

from calc.findings import Point
from dxfio.read import plane
from dxfio.read.tolerances import MISS
from dxfio.reading import Leg, View
from kyusui.iso.axes import Axes
from kyusui.iso.model import UP_DEG, Run
from kyusui.iso.words import REMOVED


class RemovedPipe:
    """Each line is handed out once."""

    def __init__(self, view: View, text_height: float, axes: Axes) -> None:
        self._view, self._axes, self._reach = view, axes, MISS * text_height
        self._lines = list(view.removed)

    def _ends(self) -> list[Point]:
        return [end for line in self._lines for end in (line[0], line[-1])]

    def junctions_m(self, legs: Sequence[Leg]) -> list[float]:
        """How far along these legs removed pipe leaves them."""
        found, done_m = [], 0.0
        for leg in legs:
            size = plane.length(leg.points)
            places = (plane.project(end, leg.points) for end in self._ends())
            found += [
                done_m + leg.length_m * along / size
                for along, away in places
                if away < self._reach < along < size - self._reach and self._view.kind == "plan"
            ]
            done_m += leg.length_m
        return found

    def along_main(self, root: Run, heading_deg: float) -> Run:
        """The main as far as the last removed service on this side of the branch; else the root."""
        main, run = self._view.main.points, root
        ends = [
            end for end in self._ends() if len(main) > 1 and plane.project(end, main)[1] < 2 * self._reach
        ]
        along = {
            end: plane.local(end, self._view.branch, self._axes.main_deg + heading_deg)[0] for end in ends
        }
        for end in sorted((end for end in along if along[end] > self._reach), key=along.__getitem__):
            run = Run(run, heading_deg, "main")
            self.branch_off(run, end)
        return run

    def branch_off(self, feeder: Run, at: Point) -> None:
        """Add all the removed pipe that starts here."""
        waiting = [(feeder, at)]
        while waiting:
            run, start = waiting.pop()
            for line in list(self._lines):
                points = min(line, line[::-1], key=lambda way: math.dist(way[0], start))
                if math.dist(points[0], start) < self._reach:
                    self._lines.remove(line)
                    waiting.append((self._add(run, points), points[-1]))

    def _add(self, run: Run, points: Sequence[Point]) -> Run:
        for a, b in pairwise(points if len(points) < 4 else (points[0], points[-1])):
            drawn_deg = plane.heading(a, b)
            upright = self._view.kind == "isometric" and plane.skew(drawn_deg, UP_DEG) < 3
            heading_deg = round(drawn_deg / 90) * 90.0 % 360 if upright else self._axes.on_paper(drawn_deg)
            if run.form != "removed" or run.heading_deg != heading_deg:
                run = Run(run, heading_deg, "removed", words="" if run.form == "removed" else REMOVED)
        return run
