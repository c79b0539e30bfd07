"""The hydraulic grade line of the critical path, as a chart in millimetres of paper."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from calc.findings import Point
from calc.result import GradePoint
from dxfio.figure import Arc, Caption, Figure, Item, Path, Pen
from kyusui.figures.colours import BLACK, BLUE, GREY, PALE, RED
from kyusui.figures.font import printed_width
from kyusui.figures.tables import rectangle
from kyusui.sheets.words import fixed, say

_LAYER = "KYUSUI-GRADE"
_INK, _GRID = Pen(_LAYER, BLACK, weight_mm=0.18), Pen(_LAYER, PALE, weight_mm=0.06)
_GRADE, _PIPE = Pen(_LAYER, BLUE, weight_mm=0.5), Pen(_LAYER, BLACK, weight_mm=0.35)
_STATIC, _NEEDED = Pen(_LAYER, GREY, dashed=True, weight_mm=0.2), Pen(_LAYER, RED, weight_mm=0.35)
_PUMP = Pen(_LAYER, RED, weight_mm=0.6)
_TEXT_MM = 2.5
_LEFT_MM, _RIGHT_MM, _BELOW_MM, _ABOVE_MM = 12.0, 6.0, 17.0, 10.0  # around the plot
_MOST_NAME = 8  # characters


@dataclass(frozen=True, slots=True)
class _Axis:
    low: float
    high: float
    step: float
    length_mm: float

    @classmethod
    def over(cls, values: Sequence[float], length_mm: float) -> "_Axis":
        """An axis with round ends and at most a dozen steps."""
        low, high = min(values), max(max(values), min(values) + 1)
        power = 10 ** math.floor(math.log10((high - low) / 10))
        step = next(power * n for n in (1, 2, 5, 10) if (high - low) / (power * n) <= 10.5)
        return cls(math.floor(low / step) * step, math.ceil(high / step + 0.2) * step, step, length_mm)

    def mm(self, value: float) -> float:
        return (value - self.low) / (self.high - self.low) * self.length_mm

    @property
    def ticks(self) -> list[float]:
        return [self.low + i * self.step for i in range(round((self.high - self.low) / self.step) + 1)]


def grade_line_figure(
    line: Sequence[GradePoint], end_head_m: float, width_mm: float, height_mm: float
) -> Figure:
    """The pipe's profile, the grade line above it, and `end_head_m`, which the last point needs."""
    first, last = line[0], line[-1]
    levels = [0.0, last.height_m + end_head_m, *(v for p in line for v in (p.height_m, p.grade_m))]
    across = _Axis.over([p.distance_m for p in line], width_mm - _LEFT_MM - _RIGHT_MM)
    up = _Axis.over(levels, height_mm - _BELOW_MM - _ABOVE_MM)

    def at(point: GradePoint, level_m: float) -> Point:
        return across.mm(point.distance_m), up.mm(level_m)

    needed = at(last, last.height_m + end_head_m)
    items = [
        *_grid(across, up),
        *_names(line, across, up),
        Path((at(first, first.grade_m), at(last, first.grade_m)), _STATIC),
        Path(tuple(at(p, p.height_m) for p in line), _PIPE),
        Path(tuple(at(p, p.grade_m) for p in line), _GRADE),
        Path((at(last, last.height_m), needed), _NEEDED),
        Arc(needed, 0.7, _NEEDED),
        *_key(),
    ]
    for before, after in pairwise(line):
        if before.distance_m == after.distance_m and after.grade_m > before.grade_m:
            step = at(before, before.grade_m), at(after, after.grade_m)
            items += _pump(*step, after.grade_m - before.grade_m, across)
    return Figure(items)


def _pump(low: Point, high: Point, head_m: float, across: _Axis) -> Iterator[Item]:
    """An arrow up the pump's step, with its head on the side that has room."""
    x, y = high
    yield Path((low, high), _PUMP)
    yield Path((high, (x - 0.9, y - 2.2), (x + 0.9, y - 2.2)), _PUMP, filled=True)
    share = int(x > across.length_mm * 0.7)
    label = _label(say("chart_pump", head=head_m), x + (-1.5 if share else 1.5), low[1], share)
    yield replace(label, pen=_PUMP)


def _label(text: str, x: float, y: float, share: float) -> Caption:
    """`share` of the text's width lies to the left of x."""
    width = printed_width(text, _TEXT_MM)
    return Caption(text, (x - share * width, y), _TEXT_MM, _INK, width=width)


def _grid(across: _Axis, up: _Axis) -> Iterator[Item]:
    width, height = across.length_mm, up.length_mm
    for tick in up.ticks:
        yield Path(((0, up.mm(tick)), (width, up.mm(tick))), _GRID)
        yield _label(fixed(tick, int(up.step < 1)), -1.2, up.mm(tick) - 0.9, 1)
    for tick in across.ticks:
        yield Path(((across.mm(tick), 0), (across.mm(tick), -1)), _INK)
        yield _label(fixed(tick, int(across.step < 1)), across.mm(tick), -4, 0.5)
    yield rectangle((0, 0, width, height), _INK)
    yield _label(say("chart_distance"), width / 2, -8.5, 0.5)
    title = say("chart_level")
    yield Caption(title, (-9, (height - printed_width(title, _TEXT_MM)) / 2), _TEXT_MM, _INK, 90)


def _names(line: Sequence[GradePoint], across: _Axis, up: _Axis) -> Iterator[Item]:
    """Point names above the plot, in two rows. The ends come first; a name with no room is left out."""
    places = {p.point: p for p in line if p.point}
    points = list(places.values())
    rows: tuple[list[Point], ...] = ([], [])
    for point in points[:1] + points[1:][-1:] + points[1:-1]:
        name = point.point if len(point.point) <= _MOST_NAME else point.point[: _MOST_NAME - 1] + "…"
        x, half = across.mm(point.distance_m), printed_width(name, _TEXT_MM) / 2 + 0.4
        for level, taken in enumerate(rows):
            if all(x + half <= left or right <= x - half for left, right in taken):
                taken.append((x - half, x + half))
                yield _label(name, x, up.length_mm + 1.2 + 3.4 * level, 0.5)
                yield Path(((x, up.mm(point.height_m)), (x, up.length_mm)), _GRID)
                break


def _key() -> Iterator[Item]:
    x = 8.0
    for name, pen in (("grade", _GRADE), ("static", _STATIC), ("pipe", _PIPE), ("needed", _NEEDED)):
        caption = _label(say(f"chart_{name}"), x + 9.5, -14.5, 0)
        yield Path(((x, -13.6), (x + 8, -13.6)), pen)
        yield caption
        x += 16 + printed_width(caption.text, _TEXT_MM)
