"""The vertical pipe that a plan does not draw: at its riser marks and its taps."""

import math
import re
from collections.abc import Sequence

from calc.findings import Finding, Point, error, warning
from calc.kinds import FIXTURES, TANK_INLETS
from dxfio.read.measure.model import Evidence, Part
from dxfio.read.paper import hull_of
from dxfio.read.regions import Remarks
from dxfio.read.tolerances import NOTE_REACH, SAME_HEIGHT_M
from dxfio.read.topology import Run
from symbols.label import Label
from symbols.words import tidy

_HEIGHT = re.compile(r"\d[.,]\d|\d{3}")  # what could be one, in metres or millimetres


def _level_of(said: Label, floor: int | None, remarks: Remarks, cover_m: float | None) -> float | None:
    """How far above the main a note puts its tap or the top of its riser, where levels from the
    ground tell.
    """
    if cover_m is None:
        return None
    if said.level_m is not None:
        return said.level_m + cover_m
    if said.height_m is not None and not said.above_floor and remarks.height_from in ("ground", "main"):
        return said.height_m + (cover_m if remarks.height_from == "ground" else 0.0)
    floor_m = remarks.floor_m.get(said.floor or floor or 1)
    if (
        said.height_m is not None
        and floor_m is not None
        and (said.above_floor or remarks.height_from == "floor")
    ):
        return floor_m + said.height_m + cover_m
    return None


class Heights:
    def __init__(
        self, evidence: Evidence, runs: Sequence[Run], units_per_m: float | None, findings: list[Finding]
    ) -> None:
        self.e, self.units_per_m, self.h, self.findings = evidence, units_per_m, evidence.paper.h, findings
        self.nodes, self.notes = evidence.topology.graph.nodes, evidence.attached.notes
        self.shafts = {n for run in runs if run.link for n in (run.start, run.end)}
        # Lines that run only upwards have no length on paper, and are not in the graph.
        self.uprights = [
            (s.points[0], s.z)
            for s in evidence.paper.strokes
            if s.z and s.z[0] != s.z[1] and s.length <= 0.02 * self.h and not s.role
        ]
        edges = [edge for run in runs for _, (edge, _) in run.stops]
        self.solid = units_per_m is not None and (
            any(e.z[0] != e.z[1] for e in edges) or any(self._uprights_at(self.nodes[r.end].at) for r in runs)
        )

    def _uprights_at(self, at: Point) -> list[tuple[float, float]]:
        return [z for p, z in self.uprights if z and math.dist(p, at) < 0.6 * self.h]

    def rise_to(self, node: int, last: Part) -> float | None:
        level_m = _level_of(
            self.notes[node],
            self.e.topology.floors.of_node.get(node),
            self.e.remarks,
            self.e.attached.cover_m,
        )
        return None if level_m is None else round(level_m - last.level_m, 6)

    def outlet_rise(self, run: Run, node: int, last: Part, parts: Sequence[Part]) -> float | None:
        """`parts` are all that have been measured so far."""
        said, at = self.notes[node], self.nodes[node].at
        if self.units_per_m is None:
            while run.feeder and run.is_stem(self.h) and not self.e.attached.labels.on_run.get(run):
                run = run.feeder
            return 0.0 if run.is_vertical(self.h) else said.rise_m or 0.0
        if self.solid:
            level = next(edge.level(node) for _, (edge, n) in run.stops if n == node)
            ends = [z for pair in self._uprights_at(at) for z in pair]
            if ends or said.rise_m is None:
                return (max(ends, key=lambda z: abs(z - level), default=level) - level) / self.units_per_m
        rise_m = self.rise_to(node, last)
        if said.rise_m is not None:
            answered = any(c.answered for c in self.notes.callouts.get(node, ()))
            sure = all(p.known for p in parts) and all(f.code != "height-differs" for f in self.findings)
            if rise_m is not None and abs(rise_m - said.rise_m) > SAME_HEIGHT_M and sure and not answered:
                heights = {"stated_m": last.level_m + rise_m, "drawn_m": last.level_m + said.rise_m}
                self.findings.append(error("height-differs", at, "", **heights))
            return said.rise_m
        if rise_m is not None:
            return rise_m
        risen = self._risen_since_tee(last)
        if said.height_m is not None:
            if not last.level_m and all(f.code != "floor-at-main" for f in self.findings):
                self.findings.append(warning("floor-at-main", at))
            return said.height_m - risen
        lifted = self.nodes[node].kind in TANK_INLETS and any(p.leg.rise_m for p in parts)
        lifted |= bool(last.feeder and last.feeder.leg.rise_m and last.leg.length_m < 1)
        if risen or lifted or said.family or said.one_room:
            return 0.0
        if self._is_level(node):
            self.findings.append(warning("missing-height", at))
            return 0.0
        self.findings.append(error("height-unknown", at))
        return None

    def _is_level(self, node: int) -> bool:
        """A drafter who gives other taps a rise gives none to a level one.

        No figure near it may be unread.
        """
        attached, at = self.e.attached, hull_of([self.nodes[node].at])
        read = {i for c in attached.used if not any(map(str.isdigit, c.label.rest)) for i in c.texts}
        read.update(i for c in self.e.topology.callouts if c.span for i in c.texts)
        unread = any(
            i not in read
            and _HEIGHT.search(tidy(text.text))
            and at.distance(hull_of(text.corners)) < NOTE_REACH * self.h
            for i, text in enumerate(self.e.paper.sheet.texts)
        )
        unread |= any(
            c.tip
            and not read.issuperset(c.texts)
            and _HEIGHT.search(tidy(c.words))
            and at.distance(c.place) < NOTE_REACH * self.h
            for c in self.e.topology.callouts
        )
        taps = [said for n, said in self.notes.said.items() if self.nodes[n].kind in FIXTURES]
        return not (unread or self.notes[node].tag[-1:].isdigit()) and any(
            said.rise_m or said.height_m for said in taps
        )

    def _risen_since_tee(self, part: Part) -> float:
        """The rise on a fixture's own branch. The pipe that feeds it is taken to lie at floor level."""
        risen = 0.0
        while part.feeder and part.node not in self.shafts:
            if (
                part.node is not None
                and len(self.nodes[part.node].edges) > 2
                and not part.outlet
                and part.onward
            ):
                return risen
            risen += part.leg.rise_m
            part = part.feeder
        return risen if part.feeder else 0.0
