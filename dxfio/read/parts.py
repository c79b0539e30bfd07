"""Parts: the runs cut wherever something changes, each with its size, length and rise in metres."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from calc.findings import Finding, Point, error, note, warning
from calc.kinds import DEVICES, FIXTURES, TANK_INLETS
from calc.network import Device
from dxfio.read import plane
from dxfio.read.floors import Floors
from dxfio.read.graph import Graph
from dxfio.read.notes import NodeNotes
from dxfio.read.paper import SMALL, Paper
from dxfio.read.pipe_labels import PipeLabels, Placed
from dxfio.read.runs import Run, straight_size
from dxfio.read.stretches import Stretch, doubted_lengths, stretches
from dxfio.read.styles import is_weak
from dxfio.read.tracing import is_outlet
from dxfio.reading import Leg
from symbols.label import Label

SECTION_ENDERS = ("booster", "pump", "header")


@dataclass(frozen=True, slots=True)
class Pipe:
    material: str = ""
    size_mm: int = 0  # 0: not stated yet
    existing: bool = False
    locked: bool = False

    def under(self, label: Label) -> "Pipe":
        return replace(self, material=label.material or self.material, size_mm=label.size_mm or self.size_mm)


@dataclass(eq=False)
class Part:
    feeder: "Part | None"
    leg: Leg
    pipe: Pipe
    node: int | None = None  # the graph's node at its end
    outlet: bool = False  # that node draws its water at this part's end
    onward: list["Part"] = field(default_factory=list)


@dataclass(frozen=True)
class Evidence:
    """Everything attached to the graph, which all views share."""

    paper: Paper
    graph: Graph
    notes: NodeNotes
    labels: PipeLabels
    floors: Floors
    scopes: Mapping[str, Label]  # sheet-wide notes, by the kind beyond which they hold
    names: Mapping[int, str]  # point names written on the drawing


def measure_parts(
    evidence: Evidence, runs: Sequence[Run], units_per_m: float | None
) -> tuple[list[Part], list[Finding]]:
    """`units_per_m` is None for an isometric."""
    measurer = _Measurer(evidence, runs, units_per_m)
    for run in runs:
        measurer.add_run(run)
    return measurer.parts, measurer.findings


def _agree(stated_m: float, drawn_m: float) -> bool:
    return abs(stated_m - drawn_m) <= max(0.15, 0.03 * stated_m)


def _widenings(placed: Sequence[Placed], before: Pipe) -> list[Finding]:
    """Pipes seldom widen, so a size that says so, and could be another run's, is not to be trusted."""
    return [
        error("ambiguous-label", p.callout.centre, text=p.callout.words)
        for p in placed
        if p.contested and not p.label.length_m and 0 < before.size_mm < (p.label.size_mm or 0)
    ]


def _has_risen(part: Part | None) -> bool:
    """Whether the pipe changes level anywhere between the main and this part."""
    while part and not part.leg.rise_m:
        part = part.feeder
    return part is not None


class _Measurer:
    def __init__(self, evidence: Evidence, runs: Sequence[Run], units_per_m: float | None) -> None:
        self.e, self.units_per_m, self.h = evidence, units_per_m, evidence.paper.h
        self.nodes, self.notes = evidence.graph.nodes, evidence.notes
        self.parts: list[Part] = []
        self.findings: list[Finding] = []
        self.after: dict[Run | None, tuple[Part | None, Pipe]] = {None: (None, Pipe())}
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

    def append(self, feeder: Part | None, leg: Leg, pipe: Pipe, node: int | None) -> Part:
        part = Part(feeder, leg, pipe, node)
        if feeder:
            feeder.onward.append(part)
        self.parts.append(part)
        return part

    def vertical(self, feeder: Part | None, pipe: Pipe, node: int, rise_m: float) -> Part:
        leg = Leg((self.nodes[node].at,), abs(rise_m), rise_m, floor=self.e.floors.of_node.get(node))
        return self.append(feeder, leg, pipe, node)

    def add_run(self, run: Run) -> None:
        last, pipe = self.after[run.feeder]
        if run.link:
            rise = self.e.floors.rises[run.link]
            if rise is None:
                self.findings.append(error("missing-length", self.nodes[run.start].at, what="riser"))
            pipe = pipe.under(self.notes[run.start]).under(self.notes[run.end])
            self.after[run] = self.vertical(last, pipe, run.end, rise or 0.0), pipe
            return
        if self.solid and run.feeder and not run.feeder.link:
            step = run.levels[0] - run.feeder.levels[1]
            if abs(step) > 1e-6 and self.units_per_m:
                last = self.vertical(last, pipe, run.start, step / self.units_per_m)
        placed = [
            replace(p, label=replace(p.label, length_m=None)) if self._is_overall(run, p.label) else p
            for p in self.e.labels.on_run.get(run, ())
            if self._counts(run, p.callout.span, p.label, p.callout.label)
        ]
        self.findings += _widenings(placed, pipe)
        cut = stretches(self.e.graph, run, placed, self.h, self.findings)
        if self.units_per_m is None:
            self.findings += doubted_lengths(self.e.paper, self.e.graph, run, cut)
        for stretch in cut:
            last, pipe = self._add_stretch(run, stretch, last, self._pipe_under(pipe, stretch.label))
        if self.units_per_m is None and any(p.callout.span for p in placed):
            spanned = sum(math.dist(*p.callout.span) for p in placed if p.callout.span)
            if (
                all(p.callout.span or not p.label.length_m for p in placed)
                and spanned < run.size - 2.5 * self.h
            ):
                self.findings.append(error("missing-length", plane.middle(run.points), what="pipe"))
        assert last is not None
        self.after[run] = self._end_run(run, last, pipe), pipe

    def _pipe_under(self, before: Pipe, label: Label) -> Pipe:
        """A note on all unlabelled pipe holds where no size is stated, but never widens a pipe again."""
        default = self.e.scopes.get("all")
        if default and not label.size_mm and not 0 < before.size_mm < (default.size_mm or 0):
            before = before.under(default)
        return before.under(label)

    def _counts(self, run: Run, span: tuple[Point, Point] | None, label: Label, written: Label) -> bool:
        """On a plan, a dimension or a lone number is this run's length only if it clearly measures it."""
        if self.units_per_m is None or not label.length_m:
            return True
        if span:
            return abs(math.dist(*span) - run.size) < 0.8 * self.h
        return written.number is None or abs(run.size / self.units_per_m / label.length_m - 1) < 0.15

    def _is_overall(self, run: Run, label: Label) -> bool:
        """On a plan, whether a length is that of the whole straight line, past its tees and risers."""
        if not (self.units_per_m and label.length_m):
            return False
        whole_m, own_m = straight_size(run) / self.units_per_m, run.size / self.units_per_m
        return _agree(label.length_m, whole_m) and not _agree(label.length_m, own_m)

    def _length_m(self, run: Run, stretch: Stretch) -> float:
        stated, at = stretch.label.length_m, plane.place(run.points, (stretch.start + stretch.end) / 2)[0]
        if self.units_per_m:
            drawn = (stretch.end - stretch.start) / self.units_per_m
            if stated and not _agree(stated, drawn):
                self.findings.append(warning("length-differs", at, stated_m=stated, drawn_m=drawn))
            return stated or drawn
        if stated is None and run.is_vertical(self.h) and (rise := self.notes[run.end].rise_m):
            return abs(rise)
        fillet = len(run.points) > 2 and run.size < SMALL * self.h
        if stated is None and not (
            run.size < 0.7 * self.h or fillet or not any(e.strokes for _, (e, _) in run.stops)
        ):
            self.findings.append(error("missing-length", at, what="pipe"))
        if stated and len(run.points) == 2 and run.tilt() < 8 and not run.is_vertical(self.h):
            self.findings.append(error("nearly-vertical", at))
        return stated or 0.0

    def _add_stretch(
        self, run: Run, stretch: Stretch, last: Part | None, pipe: Pipe
    ) -> tuple[Part | None, Pipe]:
        length_m, size = self._length_m(run, stretch), stretch.end - stretch.start
        stops = [(s, step) for s, step in run.stops if stretch.start < s <= stretch.end or not run.size]
        following = {a[1][1]: b[1][0] for a, b in pairwise(run.stops)}
        cuts = [
            (s, node)
            for s, (edge, node) in stops
            if s == stretch.end or self._ends_part(node) or edge.dashed != following[node].dashed
        ]
        if not cuts or cuts[-1][0] < stretch.end:
            cuts.append((stretch.end, -1))
        start = stretch.start
        for end, node in cuts:
            share = (end - start) / size if size else 1.0
            if (
                self.units_per_m is None
                and end < stretch.end
                and self.nodes[node].kind in ("booster", *FIXTURES - DEVICES)
            ):
                self.findings.append(note("length-shared", self.nodes[node].at, kind=self.nodes[node].kind))
            edge = next((e for s, (e, _) in run.stops if s > (start + end) / 2), run.stops[-1][1][0])
            status = stretch.label.status
            own = replace(
                pipe,
                existing=status == "existing" or (edge.dashed and status != "new"),
                locked=stretch.label.locked,
            )
            leg = self._leg(run, start, end, length_m * share, stretch.label)
            last = self.append(last, leg, own, node if node >= 0 else None)
            if not own.size_mm and not (last.feeder and not last.feeder.pipe.size_mm):
                self.findings.append(error("missing-size", plane.middle(leg.points)))
            if node >= 0:
                pipe = own.under(self.e.scopes.get(self.nodes[node].kind, Label()))
                if node != run.end and self._draws_water(node, run):
                    self._add_outlet(run, node, last, own, alone=False)
            start = end
        return last, pipe

    def _ends_part(self, node: int) -> bool:
        kind = self.nodes[node].kind
        named = node in self.e.names or kind in self.e.scopes
        return (
            named
            or kind in SECTION_ENDERS
            or (kind not in DEVICES and is_outlet(self.e.graph, self.notes, node))
        )

    def _draws_water(self, node: int, run: Run) -> bool:
        """A heater or a level valve is a fixture at a pipe's end, and a device anywhere else."""
        at_end = node == run.end and not run.onward
        return is_outlet(self.e.graph, self.notes, node) and (at_end or self.nodes[node].kind not in DEVICES)

    def _leg(self, run: Run, start: float, end: float, length_m: float, label: Label) -> Leg:
        inside = [(s, node) for s, (_, node) in run.stops if start < s <= end]
        if run.feeder is None and start == 0:
            inside.insert(0, (0.0, run.start))
        devices = tuple(
            ((s - start) / (end - start or 1), device)
            for s, node in inside
            if (device := self._device(node, run))
        )
        rise_m, drawn_m, radius_m = 0.0, None, None
        if self.units_per_m:
            drawn_m = (end - start) / self.units_per_m
            radius_m = run.radius / self.units_per_m if run.radius else None
            if self.solid and run.size:
                climb = run.levels[1] - run.levels[0]
                rise_m = climb / self.units_per_m * (end - start) / run.size
                length_m = max(length_m, abs(rise_m)) if label.length_m else math.hypot(length_m, rise_m)
        elif run.is_vertical(self.h):
            rise_m = math.copysign(length_m, run.points[-1][1] - run.points[0][1])
        points = tuple(plane.cut(run.points, start, end))
        floor = self.e.floors.of_node.get(run.end) if self.units_per_m else None
        return Leg(points, length_m, rise_m, devices, drawn_m, radius_m, floor, bool(label.size_mm))

    def _device(self, node: int, run: Run) -> Device | None:
        symbol, said = self.nodes[node].symbol, self.notes[node]
        if symbol is None:
            return None
        named_fixture = said.kind in FIXTURES and self._draws_water(node, run)
        rising = symbol.kind == "riser" and node == run.end and (bool(run.onward) or node in self.shafts)
        if (
            not (named_fixture or rising)
            and symbol.rivals
            and not {symbol.kind, *symbol.rivals} <= FIXTURES - DEVICES
        ):
            self.findings.append(
                error("ambiguous-symbol", symbol.at, kind=symbol.kind, other=symbol.rivals[0])
            )
        circle = self.units_per_m is None and is_weak(symbol) and plane.extent(symbol.outline) > 0.9 * self.h
        if (symbol.kind == "unknown" or circle) and not self._draws_water(node, run):
            self.findings.append(error("unknown-symbol", symbol.at))
        elif symbol.kind == "unknown" and not named_fixture:  # at a dwelling mark: a break line, or a meter?
            self.findings.append(warning("unknown-symbol", symbol.at))
        if (
            symbol.kind not in DEVICES
            or named_fixture
            or (symbol.kind in FIXTURES and self._draws_water(node, run))
        ):
            return None
        return Device(symbol.kind, said.size_mm, said.loss_m, symbol.at)

    def _end_run(self, run: Run, last: Part, pipe: Pipe) -> Part:
        """Add the vertical pipe at a run's end, and return the part that the next runs leave from."""
        node, said = self.nodes[run.end], self.notes[run.end]
        if self._draws_water(run.end, run):
            self._add_outlet(run, run.end, last, last.pipe, alone=not run.onward)
            return last
        if run.end in self.shafts:
            return last
        if self.units_per_m and node.symbol and node.kind == "riser" and not self.solid:
            if said.rise_m is not None:
                last = self.vertical(last, pipe.under(said), run.end, said.rise_m)
            elif run.onward and plane.extent(node.symbol.outline) > 0.6 * self.h:
                self.findings.append(error("missing-length", node.at, what="riser"))
        closed = node.kind in ("plug", "drain_tap", "air_valve", "unknown") or said.kind == "plug"
        if not (run.onward or closed or node.shed == "removed"):
            self.findings.append(error("open-end", node.at))
        return last

    def _add_outlet(self, run: Run, node: int, last: Part, pipe: Pipe, alone: bool) -> None:
        rise_m = self._outlet_rise(run, node, last)
        if rise_m or not alone:
            last = self.vertical(last, pipe, node, rise_m)
        last.outlet = True

    def _outlet_rise(self, run: Run, node: int, last: Part) -> float:
        said, at = self.notes[node], self.nodes[node].at
        if self.units_per_m is None:
            return 0.0 if run.is_vertical(self.h) else said.rise_m or 0.0
        if self.solid:
            level = next(edge.level(node) for _, (edge, n) in run.stops if n == node)
            ends = [z for pair in self._uprights_at(at) for z in pair]
            if ends or said.rise_m is None:
                return (max(ends, key=lambda z: abs(z - level), default=level) - level) / self.units_per_m
        if said.rise_m is not None:
            return said.rise_m
        risen = self._risen_since_tee(last)
        if said.height_m is not None:
            if not _has_risen(last) and all(f.code != "floor-at-main" for f in self.findings):
                self.findings.append(warning("floor-at-main", at))
            return said.height_m - risen
        lifted = self.nodes[node].kind in TANK_INLETS and any(p.leg.rise_m for p in self.parts)
        lifted |= bool(last.feeder and last.feeder.leg.rise_m and last.leg.length_m < 1)
        if not (risen or lifted or said.family or said.one_room):
            self.findings.append(warning("missing-height", at))
        return 0.0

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
