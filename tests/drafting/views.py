"""Drawing a service: its pipes, symbols and labels, as a plan or an isometric."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import combinations
from random import Random

import shapely

from calc.network import Device
from tests.drafting import wording
from tests.drafting.layout import Ends, Projection, figure_runs
from tests.drafting.lettering import Letterer
from tests.drafting.paper import Arc, Glyph, Item, Paper, Stamp, degrees_of, shape_of, unit, width_of
from tests.drafting.service import Homes, Run, Tap
from tests.drafting.strokes import Cut, pipe_lines, rounded_corner, strike_out
from tests.drafting.style import Style

_OTHER_LINES = {"drain": ("排水 VU φ100", "VU75", "汚水管 VU φ100"), "well": ("井水", "井水 VP φ20")}


@dataclass
class Drafter:
    """The hand that draws a whole sheet."""

    style: Style
    rng: Random
    glyphs: Mapping[str, Glyph]
    names: Mapping[str, str]
    used: dict[str, Glyph] = field(default_factory=dict)  # for the legend

    def stamp(self, kind: str, at: complex, along: complex = 1, across: complex | None = None) -> Stamp:
        size = self.style.symbol_size
        across = across or along * 1j
        if self.style.mirrored and self.rng.random() < 0.5:
            across = -across
        self.used.setdefault(kind, self.glyphs[kind])
        return Stamp(self.names[kind], self.glyphs[kind], at, along * size, across * size)

    def device_pitch_mm(self, run: Run) -> float:
        noted = self.style.symbols == "captioned" or any(map(wording.device_words, run.devices))
        return 18.0 if noted else 7.0 * self.style.symbol_size

    def least_mm(self, run: Run, plan: bool) -> float:
        """How long a run must be drawn to hold its label and symbols."""
        words = wording.pipe_words(self.style, run, not plan or self.style.stated_lengths)
        label = max(width_of("".join(words)) + 7, 16) if run.live else 30
        devices = self.device_pitch_mm(run) * (len(run.devices) + 0.5) if run.devices else 0
        return 2 * math.ceil((label + devices + self.rng.uniform(0, 10) + 8 * (run.parent is None)) / 2)


class Figure:
    """One service on one isometric, or one floor of its plan.

    Call `draw_symbols`, add any scenery, then call `draw_pipes` and `write_labels`. `needed` collects the
    items that a reading cannot do without, by the name of the defect that their loss would be.
    """

    def __init__(
        self, drafter: Drafter, view: Projection, start: Run, ends: Mapping[Run, Ends], paper: Paper
    ):
        self.drafter, self.style, self.rng, self.view, self.paper = (
            drafter,
            drafter.style,
            drafter.rng,
            view,
            paper,
        )
        self.start = start
        self.ends = {run: ends[run] for run in figure_runs(start, view)}
        self.letterer = Letterer(paper, self.style)
        self.needed: dict[str, list[list[Item]]] = defaultdict(list)
        self.riser_words: dict[Run, tuple[str, ...]] = {}  # what else is written at a riser between floors
        self._cuts: dict[Run, list[Cut]] = defaultdict(list)
        self._own: dict[Run, list[object]] = {run: [run] for run in self.ends}
        self._notes: list[tuple[list[str], shapely.Geometry, list[object], complex, str]] = []
        self._bare: dict[Run, Ends] = {}  # the stretch ahead of a run's devices
        self._curved: set[Run] = set()

    def draw_symbols(self, branch: str = "saddle") -> None:
        if self.style.curves:
            self._round_corners()
        for run, ends in self.ends.items():
            self.paper.take(shape_of(ends), "pipe", run)
        if self.start.parent is None:
            self._put(branch, self.start, self.ends[self.start][0], [self.start], Device(branch))
        else:
            self._riser(self.start.parent, self.start, self.ends[self.start][0], [self.start], arriving=True)
        for run in self.ends:
            self._devices(run)
            self._far_end(run)

    def _round_corners(self) -> None:
        for run in self.ends:
            child = run.children[0] if len(run.children) == 1 else None
            if child not in self.ends or child.axis == run.axis or child.pipe != run.pipe:
                continue
            if run.devices or child.devices or run.joint or not run.live or run.role != child.role:
                continue
            (a, corner), (_, b) = self.ends[run], self.ends[child]
            radius = min(abs(corner - a), abs(b - corner)) * 0.4
            into, out = unit(corner - a), unit(b - corner)
            self.paper.items.append(rounded_corner(corner, into, out, radius, self.style.curves, run.role))
            self.ends[run], self.ends[child] = (a, corner - into * radius), (corner + out * radius, b)
            curve = (self.ends[run][1], corner + (out - into) * radius * 0.29, self.ends[child][0])
            self.paper.take(shape_of(curve), "pipe", run)
            for each in (run, child):
                each.length_m -= radius * (1 - math.pi / 4) * self.style.scale / 1000
            self._curved |= {run, child}

    def _put(self, kind: str, run: Run, at: complex, on: list[Run], device: Device | None = None) -> Stamp:
        """A symbol at a point of `run`; `on` are the runs that touch it."""
        stamp = self.paper.stamp(self.drafter.stamp(kind, at, self.view.way(run), self.view.across(run)))
        if stamp.glyph.reach and (not self.style.pipe_through or kind == "water_heater"):
            for each in on:
                self._cuts[each].append((at, stamp.glyph.reach * self.style.symbol_size))
        if device:
            caption = [stamp.name] if self.style.symbols == "captioned" else []
            self._note(caption + wording.device_words(device), stamp, on, self.view.way(run) * -1j)
        return stamp

    def _note(
        self, lines: list[str], stamp: Stamp, on: list[Run], prefer: complex, needed_as: str = ""
    ) -> None:
        if lines:
            self._notes.append((lines, stamp.hull, [stamp, *on], prefer, needed_as))

    def _devices(self, run: Run) -> None:
        a, b = self.ends[run]
        pitch, count = self.drafter.device_pitch_mm(run), len(run.devices)
        places = [b - unit(b - a) * pitch * (count - i) for i in range(count)]
        if self.view.plan and run.places:
            places = [a + (b - a) * metres / run.length_m for metres in run.places]
        for device, at in zip(run.devices, places, strict=True):
            stamp = self._put(device.kind, run, at, [run], device)
            if not self.view.plan:
                self._own[run].append(stamp)
        self._bare[run] = (a, places[0] - unit(b - a) * 3) if places else (a, b)

    def _far_end(self, run: Run) -> None:
        at, onward = self.ends[run][1], self.view.onward(run)
        if run.joint:
            self._put(run.joint.kind, run, at, [run, *onward], run.joint)
        hidden = [child for child in run.children if not self.view.shows(child)]
        for riser in hidden:
            if riser.end is None:
                self._riser(riser, run, at, [run, *onward], arriving=False)
        last = next((r for r in (run, *hidden) if r.end), None)
        if last is None:
            return
        lines = wording.end_words(last.end)
        if last is not run:
            lines.append(f"H={last.length_m:.1f}" if self.style.heights == "H=" else wording.rise_words(last))
        if isinstance(last.end, Homes):
            self._notes.append((lines, shape_of([at]), [run], self.view.way(run), "mark"))
        else:
            self._note(lines, self._put(self._tap_glyph(last.end), run, at, [run, *onward]), [run, *onward],
                       self.view.way(run))  # fmt: skip

    def _tap_glyph(self, tap: Tap) -> str:
        return tap.kind if tap.kind in self.drafter.glyphs else "tap"

    def _riser(self, riser: Run, run: Run, at: complex, on: list[Run], arriving: bool) -> None:
        stamp = self._put("riser", run, at, on)
        leaving = [child for child in riser.children if child.storey] if arriving else [riser]
        lines = [*self.riser_words.get(riser, ()), *map(wording.rise_words, leaving)]
        self._note(lines, stamp, on, self.view.way(run) * -1j, "" if arriving else "rise")

    def free_place(self, clear_mm: float, minded: tuple[str, ...]) -> tuple[Run, complex] | None:
        """A point on a live pipe with none of the `minded` kinds of thing near it."""
        runs = [run for run in self.ends if run.live]
        for _ in range(200):
            run = self.rng.choice(runs)
            a, b = self.ends[run]
            at = a + (b - a) * self.rng.uniform(0.1, 0.9)
            near = self.paper.near(shape_of([at]), clear_mm)
            if min(abs(at - a), abs(at - b)) >= clear_mm and all(
                t.owner is run or t.kind not in minded for t, _ in near
            ):
                return run, at
        return None

    def draw_pipes(self) -> None:
        for (one, p), (other, q) in combinations(self.ends.items(), 2) if self.style.self_crossing else ():
            meeting = shape_of(p).intersection(shape_of(q))
            if meeting.geom_type == "Point" and not meeting.is_empty:
                at = complex(meeting.x, meeting.y)
                if min(abs(at - end) for end in (*p, *q)) > 3:
                    self._cross(self.rng.choice((one, other)), at)
        if self.style.other_line:
            self._other_line(self.style.other_line)
        if self.style.sleeve:
            self._sleeve()
        self.paper.items += pipe_lines(self.ends, self._cuts, self.style, self.rng)
        for run, ends in self.ends.items():
            if run.role == "removed":
                self.paper.items += strike_out(ends)

    def _cross(self, run: Run, at: complex) -> None:
        self.paper.take(shape_of([at]).buffer(1.2), "leader")
        if self.style.crossings != "plain":
            self._cuts[run].append((at, 1.2))
        if self.style.crossings == "hop":
            self.paper.items.append(Arc(at, 1.2, run.role, degrees_of(self.view.way(run)), 180))

    def _other_line(self, role: str) -> None:
        """A drain or a well's pipe that crosses the service."""
        for _ in range(20):
            if not (found := self.free_place(7, ("pipe", "symbol", "scenery", "leader"))):
                return
            run, at = found
            way = (self.view.y if run.axis.endswith("x") else self.view.x) * self.rng.choice((1, -1))
            ends = (at - way * 12, at + way * 42)
            if all(t.owner is run or t.kind == "scenery" for t, _ in self.paper.near(shape_of(ends), 6)):
                self.paper.line(ends, role)
                self.paper.take(shape_of(ends), "pipe", role)
                self._cross(run, at)
                words = wording.spelt(self.style, self.rng.choice(_OTHER_LINES[role]))
                self.letterer.beside_pipe((words, ""), (at + way * 10, ends[1]), [role], 1)
                return

    def _sleeve(self) -> None:
        if found := self.free_place(8, ("pipe", "symbol", "leader", "text")):
            run, at = found
            way = self.view.way(run)
            for side in (0.9j, -0.9j):
                self.paper.line((at + way * (side - 4), at + way * (side + 4)), "sleeve", "leader")
            words = wording.spelt(self.style, self.rng.choice(("防護管", "さや管 VP φ75")))
            outline = shape_of((at - way * 2, at + way * 2)).buffer(1.5)
            self.letterer.beside_symbol([words], outline, [run], way * 1j)

    def write_labels(self) -> None:
        for lines, shape, own, prefer, needed_as in self._notes:
            spelt = [wording.spelt(self.style, line) for line in lines]
            written = self.letterer.beside_symbol(spelt, shape, own, prefer)
            self.needed[needed_as].append(written)
        for run in self.ends:
            if run.live:
                self._label(run)
            elif run.role == "hot" and run.parent.live:
                words = wording.spelt(self.style, self.rng.choice(("給湯", "給湯 HTVP φ20", "給湯管")))
                self.letterer.beside_pipe((words, ""), self.ends[run], [run], 1)

    def _label(self, run: Run) -> None:
        style, own = self.style, self._own[run]
        with_length = not self.view.plan or (style.stated_lengths and run not in self._curved)
        measured = []
        if style.dimensions and not self.view.plan:
            measured = self.letterer.dimension(f"{run.length_m:.1f}", self.ends[run], own)
        with_size = run is self.start or bool(run.joint and run.joint.kind == "meter")
        words = wording.pipe_words(style, run, with_length and not measured, with_size)
        stretch = self._bare[run] if self.view.plan else self.ends[run]
        written = []
        if any(words) and style.leaders and self.rng.random() < 0.5:
            written = self.letterer.from_pipe(words, self._bare[run], [run])
        elif any(words):
            written = self.letterer.beside_pipe(words, stretch, own, self.rng.choice((1, 1, -1)))
        # What is left of a straight run's labels would rightly be read as covering all of it.
        shares_its_line = run.joint or (run.parent and run.parent.joint)
        if not self.view.plan and not shares_its_line:
            self.needed["length"].append(measured or written)
        if run.parent is None:
            self.needed["size"].append(written)

    def draw_main(self, left_mm: float, right_mm: float, words: str) -> None:
        at, way = self.ends[self.start][0], self.view.x
        self.paper.line((at - way * left_mm, at + way * right_mm), "main")
        self.paper.take(shape_of((at - way * left_mm, at + way * right_mm)), "pipe", "main")
        letterer = replace(self.letterer, style=replace(self.style, upright=False))
        stretch = (at + way * 14, at + way * right_mm)
        letterer.beside_pipe((wording.spelt(self.style, words), ""), stretch, ["main"], -1)
