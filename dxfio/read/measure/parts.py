"""Parts: the runs cut wherever something changes, each with its size, length and rise in metres."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from calc.findings import Finding, error, note, warning
from calc.kinds import DEVICES, FIXTURES
from calc.network import Device
from dxfio.read import plane
from dxfio.read.attach import Placed
from dxfio.read.glyphs import DECORATION
from dxfio.read.measure.headers import header_bodies
from dxfio.read.measure.heights import Heights
from dxfio.read.measure.model import Evidence, Part, Pipe
from dxfio.read.measure.plan_lengths import agree, along_chain
from dxfio.read.measure.stretches import Stretch, doubted_lengths, stretches
from dxfio.read.tolerances import MISS, SMALL
from dxfio.read.topology import Run
from dxfio.read.topology.runs import chains
from dxfio.read.topology.tracing import is_outlet
from dxfio.reading import SECTION_ENDERS, Leg
from symbols.label import Label


def measure_parts(
    evidence: Evidence, runs: Sequence[Run], units_per_m: float | None
) -> tuple[list[Part], list[Finding]]:
    """`units_per_m` is None for an isometric."""
    measurer = _Measurer(evidence, runs, units_per_m)
    for run in runs:
        measurer.add_run(run)
    return measurer.parts, measurer.findings


def _widenings(placed: Sequence[Placed], before: Pipe) -> list[Finding]:
    """Pipes seldom widen, so a size that says so, and could be another run's, is not to be trusted."""
    return [
        error("ambiguous-label", p.callout.centre, text=p.callout.words)
        for p in placed
        if p.contested and not p.label.length_m and 0 < before.size_mm < (p.label.size_mm or 0)
    ]


class _Measurer:
    def __init__(self, evidence: Evidence, runs: Sequence[Run], units_per_m: float | None) -> None:
        self.e, self.units_per_m, self.h = evidence, units_per_m, evidence.paper.h
        self.graph, self.floors, self.notes = (
            evidence.topology.graph,
            evidence.topology.floors,
            evidence.attached.notes,
        )
        self.nodes, self.scopes, labels = self.graph.nodes, evidence.attached.scopes, evidence.attached.labels
        self.on_run = self._plan_labels(runs, units_per_m) if units_per_m else labels.on_run
        self.header_bodies = header_bodies(self.graph, runs, labels, units_per_m is None)
        self.parts: list[Part] = []
        self.findings: list[Finding] = []
        self.after: dict[Run | None, tuple[Part | None, Pipe]] = {None: (None, Pipe())}
        self.heights = Heights(evidence, runs, units_per_m, self.findings)
        self.shafts, self.solid = self.heights.shafts, self.heights.solid

    def append(self, feeder: Part | None, leg: Leg, pipe: Pipe, node: int | None) -> Part:
        part = Part(feeder, leg, pipe, node, level_m=(feeder.level_m if feeder else 0.0) + leg.rise_m)
        if feeder:
            feeder.onward.append(part)
        self.parts.append(part)
        return part

    def vertical(self, feeder: Part | None, pipe: Pipe, node: int, rise_m: float | None) -> Part:
        leg = Leg(
            (self.nodes[node].at,), abs(rise_m or 0.0), rise_m or 0.0, floor=self.floors.of_node.get(node)
        )
        part = self.append(feeder, leg, pipe, node)
        part.known = rise_m is not None
        return part

    def add_run(self, run: Run) -> None:
        last, pipe = self.after[run.feeder]
        if run.link:
            rise = self.floors.rises.get(run.link, self.notes[run.start].rise_m)
            if rise is None and last:
                levels = (self.heights.rise_to(n, last) for n in (run.end, run.start))
                rise = next((m for m in levels if m), None)
            if rise is None:
                self.findings.append(error("missing-length", self.nodes[run.start].at, what="riser"))
            pipe = pipe.under(self.notes[run.start]).under(self.notes[run.end])
            self.after[run] = self.vertical(last, pipe, run.end, rise), pipe
            return
        if self.solid and run.feeder and not run.feeder.link:
            step = run.levels[0] - run.feeder.levels[1]
            if abs(step) > 1e-6 and self.units_per_m:
                last = self.vertical(last, pipe, run.start, step / self.units_per_m)
        placed = self.on_run.get(run, [])
        if self.units_per_m is None and not placed and run.is_stem(self.h) and last:
            self._add_stem(run, last, pipe)
            return
        self.findings += _widenings(placed, pipe)
        cut = stretches(self.graph, run, placed, self.h, self.findings)
        if self.units_per_m is None:
            self.findings += doubted_lengths(self.e.paper, self.graph, run, cut)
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
        self.after[run] = self._end_run(run, last, pipe)

    def _add_stem(self, run: Run, last: Part, pipe: Pipe) -> None:
        """A tap's spout or lever is part of the tap: the pipe ends where it starts."""
        found = tuple((1.0, device) for _, (_, n) in run.stops for device in self._devices(n, run))
        last.leg, last.node = replace(last.leg, devices=last.leg.devices + found), run.end
        self.after[run] = self._end_run(run, last, pipe)

    def _pipe_under(self, before: Pipe, label: Label) -> Pipe:
        """A note on all unlabelled pipe holds where no size is stated, but never widens a pipe again."""
        default = self.scopes.get("all")
        if default and not label.size_mm and not 0 < before.size_mm < (default.size_mm or 0):
            before = before.under(default)
        return before.under(label)

    def _plan_labels(self, runs: Sequence[Run], units_per_m: float) -> dict[Run, list[Placed]]:
        rises_m = {r: (said := self.notes[r.end]).rise_m or said.height_m or 0.0 for r in runs}
        found: dict[Run, list[Placed]] = {}
        for chain in chains(
            runs, lambda n: self.nodes[n].kind == "header" or is_outlet(self.graph, self.notes, n)
        ):
            found |= along_chain(chain, self.e.attached.labels.on_run, units_per_m, rises_m, self.h)
        return found

    def _length_m(self, run: Run, stretch: Stretch) -> float | None:
        stated, at = stretch.label.length_m, plane.place(run.points, (stretch.start + stretch.end) / 2)[0]
        if self.units_per_m:
            drawn = 0.0 if run in self.header_bodies else (stretch.end - stretch.start) / self.units_per_m
            told = stretch.placed and (
                stretch.placed.callout.answered or stretch.placed.callout.branch or stretch.placed.until
            )
            if stated and not agree(stated, drawn) and not told:
                self.findings.append(warning("length-differs", at, stated_m=stated, drawn_m=drawn))
            return stated or drawn
        said = self.notes[self._last_of(run).end]
        if (
            stated is None
            and run.is_vertical(self.h)
            and not run.is_stem(self.h)
            and (rise := said.rise_m or said.length_m)
        ):
            return abs(rise)
        if stated is None and not self._needs_no_length(run):
            self.findings.append(error("missing-length", at, what="pipe"))
            return None
        askew = len(run.points) == 2 and run.tilt() < 8 and not run.is_vertical(self.h)
        if stated and askew and (stretch.placed is None or stretch.placed.rise_m is None):
            self.findings.append(error("nearly-vertical", at))
        return stated or 0.0

    def _last_of(self, run: Run) -> Run:
        """The run itself, or the end of the stem that it leads to."""
        while len(run.onward) == 1 and run.onward[0].is_stem(self.h):
            run = run.onward[0]
        return run

    def _needs_no_length(self, run: Run) -> bool:
        """A fillet, a tap's stem, a header's own body, or a stub that only leads to an air valve."""
        fillet = len(run.points) > 2 and run.size < SMALL * self.h
        stub = not run.onward and self.nodes[run.end].kind in ("air_valve", "drain_tap", "safety_valve")
        undrawn = not any(e.strokes for _, (e, _) in run.stops)
        case = self.nodes[run.start]
        within = not run.onward and case.kind == DECORATION and case.gap(run.points[-1]) < MISS * self.h
        return (
            run.size < 0.7 * self.h
            or within
            or fillet
            or stub
            or undrawn
            or run.is_stem(self.h)
            or run in self.header_bodies
        )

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
            leg = self._leg(run, start, end, (length_m or 0.0) * share, stretch.label)
            if stretch.placed and stretch.placed.rise_m is not None:
                leg = replace(leg, rise_m=stretch.placed.rise_m * share)
            last = self.append(last, leg, own, node if node >= 0 else None)
            last.known = length_m is not None
            if not own.size_mm and not (last.feeder and not last.feeder.pipe.size_mm):
                self.findings.append(error("missing-size", plane.middle(leg.points)))
            if node >= 0:
                pipe = own.under(self.scopes.get(self.nodes[node].kind, Label()))
                if node != run.end and self._draws_water(node, run):
                    self._add_outlet(run, node, last, own, alone=False)
            start = end
        return last, pipe

    def _ends_part(self, node: int) -> bool:
        kind = self.nodes[node].kind
        named = node in self.e.attached.names or kind in self.scopes
        return (
            named
            or kind in SECTION_ENDERS
            or (kind not in DEVICES and is_outlet(self.graph, self.notes, node))
        )

    def _draws_water(self, node: int, run: Run) -> bool:
        """A heater or a level valve is a fixture at a pipe's end, and a device anywhere else."""
        at_end = node == run.end and not run.onward
        return is_outlet(self.graph, self.notes, node) and (at_end or self.nodes[node].kind not in DEVICES)

    def _leg(self, run: Run, start: float, end: float, length_m: float, label: Label) -> Leg:
        inside = [(s, node) for s, (_, node) in run.stops if start < s <= end]
        if run.feeder is None and start == 0:
            inside.insert(0, (0.0, run.start))
        devices = tuple(
            ((s - start) / (end - start or 1), device)
            for s, node in inside
            for device in self._devices(node, run)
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
        floor = self.floors.of_node.get(run.end) if self.units_per_m else None
        return Leg(points, length_m, rise_m, devices, drawn_m, radius_m, floor, bool(label.size_mm))

    def _devices(self, node: int, run: Run) -> list[Device]:
        symbol, said = self.nodes[node].symbol, self.notes[node]
        if symbol is None:
            return []
        draws = self._draws_water(node, run)
        rising = symbol.kind == "riser" and node == run.end and (bool(run.onward) or node in self.shafts)
        if (
            not (rising or (draws and said.kind))
            and symbol.rivals
            and not {symbol.kind, *symbol.rivals} <= FIXTURES - DEVICES
        ):
            self.findings.append(
                error("ambiguous-symbol", symbol.at, kind=symbol.kind, other=symbol.rivals[0])
            )
        if symbol.kind == "unknown":
            self.findings.append(error("unknown-symbol", symbol.at))
        more = [Device(kind, at=symbol.at) for kind in self.notes.more_devices.get(node, ())]
        again = symbol.kind == "header" and run in self.header_bodies and self.header_bodies[run] != node
        if symbol.kind not in DEVICES or (symbol.kind in FIXTURES and draws) or again:
            return more
        return [Device(symbol.kind, said.size_mm, said.loss_m, symbol.at), *more]

    def _end_run(self, run: Run, last: Part, pipe: Pipe) -> tuple[Part, Pipe]:
        """Add the vertical pipe at a run's end.

        Returns the part that the next runs leave from, and their pipe.
        """
        node, said = self.nodes[run.end], self.notes[run.end]
        if self._draws_water(run.end, run):
            self._add_outlet(run, run.end, last, last.pipe, alone=not run.onward)
            return last, pipe
        if run.end in self.shafts:
            return last, pipe
        if self.units_per_m and not self.solid and (said.rise_m or (node.kind == "riser" and run.onward)):
            rise_m = self.heights.rise_to(run.end, last) if said.rise_m is None else said.rise_m
            if rise_m is None:
                self.findings.append(error("missing-length", node.at, what="riser"))
            last = self.vertical(last, pipe.under(said), run.end, rise_m)
        closed = node.kind in ("plug", "drain_tap", "air_valve", "safety_valve", "unknown")
        if not (run.onward or closed or node.shed == "removed"):
            self.findings.append(error("open-end", node.at))
        return last, pipe

    def _add_outlet(self, run: Run, node: int, last: Part, pipe: Pipe, alone: bool) -> None:
        rise_m, said = self.heights.outlet_rise(run, node, last, self.parts), self.notes[node]
        if rise_m != 0 or not alone:
            upright = said if said.rising else self.scopes.get("vertical", Label()) if rise_m else Label()
            last = self.vertical(last, pipe.under(upright), node, rise_m)
        last.outlet = True
