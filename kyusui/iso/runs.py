"""From a view of a service to the runs of its isometric, with lengths to 0.1 m (kashiwa 第IV章 1.2-2).

Rounding is carried on, so it does not add up: a section's level pipe, and each point's height above the
main, are within 0.05 m of the truth.
"""

import math
import statistics
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from calc.findings import Point
from calc.kinds import BRANCHES
from calc.network import Device, DwellingMark, Fixture, Section
from dxfio.read import plane
from dxfio.reading import SECTION_ENDERS, Leg, Reading, View
from kyusui.iso.axes import Axes, axes_of, is_level
from kyusui.iso.junctions import STEP_M, part_overlapping, spread_headers
from kyusui.iso.model import DOWN_DEG, UP_DEG, Run
from kyusui.iso.removed import RemovedPipe
from kyusui.iso.road import RoadPart
from kyusui.iso.words import main_label

_END_SYMBOLS = ("mixer_tap", "drain_tap")  # what the plan's symbol says and the network does not
_BEND_DEG = 20.0


def to_step(metres: float) -> float:
    """
    >>> to_step(0.25), to_step(3.449), to_step(-0.26)
    (0.3, 3.4, -0.3)
    """
    return round(math.floor(metres / STEP_M + 0.5 + 1e-6) * STEP_M, 1)


def runs_of(reading: Reading, view: View, road: RoadPart | None, angle_deg: float) -> Run:
    """The root of the tree."""
    builder = _Builder(reading, view, road or {}, axes_of(view, angle_deg))
    for section in view.network.sections:
        builder.add(section)
    builder.add_main()
    spread_headers(builder.root, angle_deg)
    part_overlapping(builder.root, angle_deg)
    return builder.root


@dataclass(frozen=True, slots=True)
class _Reached:
    """The last run so far, with the height of its node: in truth, and by the figures that are written."""

    run: Run
    height_m: float = 0.0
    written_m: float = 0.0


class _Builder:
    def __init__(self, reading: Reading, view: View, road: RoadPart, axes: Axes) -> None:
        self.view, self.road, self.axes, network = view, road, axes, view.network
        self.removed = RemovedPipe(view, reading.text_height, axes)
        self.outlets: dict[str, Fixture | DwellingMark] = {f.point: f for f in network.fixtures}
        self.outlets |= {mark.point: mark for mark in network.dwellings}
        self.symbols = [s for s in reading.symbols if s.kind in _END_SYMBOLS]
        self.h = reading.text_height
        branch = next((d for d in network.sections[0].devices if d.kind in BRANCHES), None)
        self.root = Run(None, 0.0, "main", network.sections[0], fitting=branch, point=network.root)
        self.reached = {network.root: _Reached(self.root)}

    def add_main(self) -> None:
        for heading_deg in (0.0, 180.0):
            run = self.removed.along_main(self.root, heading_deg)
            Run(run, heading_deg, "main", words="" if heading_deg else main_label(self.view.main))

    def add(self, section: Section) -> None:
        start = self.reached[section.start]
        outlet, legs = self.outlets.get(section.end), self.view.legs[section.end]
        if isinstance(outlet, Fixture) and not (section.length_m or section.devices or start.run.outlet):
            self._end(start.run, section, legs[-1])  # it sits on the pipe itself
            return
        reached = self._add_legs(section, start)
        run = reached.run
        if run.devices and self._stands_at_end(run.devices[-1], section, legs[-1]):
            run.fitting = run.devices.pop()
        self._end(run, section, legs[-1])
        self.reached[section.end] = reached

    def _stands_at_end(self, device: Device, section: Section, last: Leg) -> bool:
        """A booster or a header always does; another device if the pipe changes there, as at a meter."""
        changes = len(self.view.network.leaving[section.end]) == 1
        return device.kind in SECTION_ENDERS or (
            changes and any(d is device and at > 0.999 for at, d in last.devices)
        )

    def _add_legs(self, section: Section, reached: _Reached) -> _Reached:
        road_m, legs = self.road.get(section.end), self.view.legs[section.end]
        cuts = [*self.removed.junctions_m(legs), *([] if road_m is None else [road_m])]
        goes_on = any(s.end in self.road for s in self.view.network.leaving[section.end])
        start = reached.run
        start.ends_road |= road_m == 0 and start is not self.root
        done_m = level_m = written_m = 0.0
        for leg in _merged(_cut(legs, cuts)):
            if is_level(leg) or not leg.rise_m:
                level_m += leg.length_m - abs(leg.rise_m)
                length_m = max(STEP_M, to_step(level_m - written_m))
                written_m += length_m
                reached = replace(reached, run=self._level(reached.run, section, leg, length_m))
            if leg.rise_m:
                reached = _riser(reached, section, leg.rise_m)
            reached.run.devices += [d for _, d in leg.devices if d is not self.root.fitting]
            done_m += leg.length_m
            if road_m and not goes_on and done_m > road_m - STEP_M / 2:
                reached.run.ends_road, road_m = True, None
            self.removed.branch_off(reached.run, leg.points[-1])
        return reached

    def _level(self, feeder: Run, section: Section, leg: Leg, length_m: float) -> Run:
        """A curved leg is a run for each of its directions; the longest has the length of them all."""
        runs: list[tuple[float, Run]] = []
        for heading_deg, size in _directions(leg.points) or [(self.axes.branch_deg, 0.0)]:
            feeder = Run(feeder, self.axes.on_paper(heading_deg), "pipe", section, curved=bool(runs))
            runs.append((size, feeder))
        max(runs, key=lambda pair: pair[0])[1].length_m = length_m
        return feeder

    def _end(self, run: Run, section: Section, leg: Leg) -> None:
        run.point = run.point or section.end
        run.outlet = self.outlets.get(section.end)
        run.floor = leg.floor
        drawn = next((s.kind for s in self.symbols if math.dist(s.at, leg.points[-1]) < self.h), "")
        if isinstance(run.outlet, Fixture):
            run.end_symbol = drawn if drawn == "mixer_tap" else run.outlet.kind
        elif not (run.outlet or run.fitting or self.view.network.leaving[section.end]):
            if run.devices and run.devices[-1].kind == "air_valve":
                run.fitting = run.devices.pop()
            else:
                run.end_symbol = drawn if drawn == "drain_tap" else "plug"


def _riser(reached: _Reached, section: Section, rise_m: float) -> _Reached:
    height_m = reached.height_m + rise_m
    sign = math.copysign(1, rise_m)
    length_m = max(STEP_M, sign * to_step(height_m - reached.written_m))
    run = Run(reached.run, UP_DEG if sign > 0 else DOWN_DEG, "pipe", section, length_m)
    return _Reached(run, height_m, reached.written_m + sign * length_m)


def _cut(legs: Sequence[Leg], cuts_m: Iterable[float]) -> Iterator[Leg]:
    """The legs, with a joint at each of these distances from their start."""
    done_m = 0.0
    for leg in legs:
        shares = [0.0]
        for metres in sorted(cuts_m):
            if shares[-1] * leg.length_m + STEP_M / 2 < metres - done_m < leg.length_m - STEP_M / 2:
                shares.append((metres - done_m) / leg.length_m)
        yield from (_share_of(leg, a, b) for a, b in pairwise([*shares, 1.0])) if shares[1:] else [leg]
        done_m += leg.length_m


def _share_of(leg: Leg, start: float, end: float) -> Leg:
    size = plane.length(leg.points)
    devices = tuple((at, d) for at, d in leg.devices if (start < at or not start) and (at <= end or end == 1))
    points = tuple(plane.cut(leg.points, start * size, end * size))
    return Leg(points, leg.length_m * (end - start), leg.rise_m * (end - start), devices)


def _merged(legs: Iterable[Leg]) -> list[Leg]:
    """A leg too short to have a length of its own becomes part of its neighbour."""
    found: list[Leg] = []
    for leg in legs:
        if found and min(leg.length_m, found[-1].length_m) < STEP_M / 2:
            last = found.pop()
            kept = max(last, leg, key=lambda one: one.length_m)
            rise_m = last.rise_m + leg.rise_m if kept.rise_m else 0.0
            length_m = last.length_m + leg.length_m if is_level(kept) else abs(rise_m)
            found.append(Leg(kept.points, length_m, rise_m, last.devices + leg.devices))
        else:
            found.append(leg)
    return found


def _directions(points: Sequence[Point]) -> list[tuple[float, float]]:
    """The ways that a line goes, with how far: at its ends, along its straights, and across a U."""
    steps = [(plane.heading(a, b), math.dist(a, b)) for a, b in pairwise(points) if a != b]
    usual = statistics.median([size for _, size in steps] or [0])
    found: list[tuple[float, float]] = []
    swept_deg = 0.0
    for k, (heading_deg, size) in enumerate(steps):
        swept_deg += (heading_deg - steps[max(0, k - 1)][0] + 180) % 360 - 180
        if found and (abs(swept_deg) < _BEND_DEG or (k < len(steps) - 1 and size < 3 * usual)):
            found[-1] = found[-1][0], found[-1][1] + size
            continue
        if abs(swept_deg) >= 135:
            found.append((found[-1][0] + math.copysign(90, swept_deg), 0.0))
        found.append((heading_deg, size))
        swept_deg = 0.0
    return found
