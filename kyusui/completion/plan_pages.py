"""The plans with their background, at one standard scale, on as few pages as stay legible."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from calc.findings import Point
from dxfio.figure import Item, Pen
from kyusui.completion.clouds import Clouded, clouds
from kyusui.completion.windows import Plans, Window
from kyusui.figures import parts
from kyusui.figures.geometry import bounds, contains, grown, likely_width, transformed
from kyusui.figures.tables import rectangle
from kyusui.iso.form import AREA
from kyusui.messages import Lang, text
from symbols.geometry import Bounds

_PEN = Pen("KYUSUI-COMPLETION-TEXT")
_PIPE_WEIGHT_MM = 0.45
_LARGEST_TEXT_MM, _SMALLEST_TEXT_MM = 3.8, 1.8
_GAP_MM, _TITLE_MM = 10.0, 10.0

Shelves = list[list[Window]]  # the rows of one page


@dataclass(frozen=True)
class PlanPages:
    """Each page's items, in millimetres of paper, at a scale of 1/`denominator`."""

    pages: list[list[Item]]
    denominator: int


def plan_pages(
    plans: Plans, text_height: float, changes: Sequence[Clouded], area: Bounds, lang: Lang
) -> PlanPages:
    room = (area[2] - area[0], area[3] - area[1])
    denominator = _denominator(plans.windows, text_height, room)
    paged, key = _paged(plans.windows, denominator, room), parts.background(plans.legend)
    legend = Window(grown(bounds(key, likely_width), text_height), plans.windows[0].units_per_m, ())
    with_legend = _paged([*plans.windows, legend], denominator, room)
    if key and len(with_legend) == len(paged) and _size(legend, denominator)[0] < room[0]:
        paged = with_legend
    pages: list[list[Item]] = []
    for shelves in paged:
        pages.append([])
        for window, corner in _placed(shelves, denominator, area):
            if window is legend:
                pages[-1] += transformed(
                    [*key, rectangle(legend.box, _PEN)], *_to_paper(window, corner, denominator)
                )
            else:
                pages[-1] += _plan(plans, window, corner, denominator, changes, lang)
    return PlanPages(pages, denominator)


def _to_paper(window: Window, corner: Point, denominator: int) -> tuple[Point, float]:
    """The shift and the ratio that put a window above its title."""
    ratio = 1000 / (window.units_per_m * denominator)
    return (corner[0] - window.box[0] * ratio, corner[1] + _TITLE_MM - window.box[1] * ratio), ratio


def _size(window: Window, denominator: float) -> Point:
    """On paper, with its title."""
    ratio = 1000 / (window.units_per_m * denominator)
    return (window.box[2] - window.box[0]) * ratio, (window.box[3] - window.box[1]) * ratio + _TITLE_MM


def _denominator(windows: Sequence[Window], text_height: float, room: Point) -> int:
    """The largest scale at which each plan fits; a smaller one if that saves a page and can still be read."""
    text_mm = 1000 * text_height / windows[0].units_per_m  # at full size
    sizes = [_size(window, 1) for window in windows]
    needed = max(
        max(width / room[0], (height - _TITLE_MM) / (room[1] - _TITLE_MM)) for width, height in sizes
    )
    options = [parts.standard_scale(max(needed, text_mm / _LARGEST_TEXT_MM))]
    while text_mm / (smaller := parts.standard_scale(options[-1] + 1)) >= _SMALLEST_TEXT_MM:
        options.append(smaller)
    return min(options, key=lambda denominator: len(_paged(windows, denominator, room)))


def _shelf_size(shelf: Sequence[Window], denominator: int) -> Point:
    sizes = [_size(window, denominator) for window in shelf]
    return sum(width + _GAP_MM for width, _ in sizes) - _GAP_MM, max(height for _, height in sizes)


def _paged(windows: Sequence[Window], denominator: int, room: Point) -> list[Shelves]:
    shelves: Shelves = []
    for window in windows:
        if shelves and _shelf_size([*shelves[-1], window], denominator)[0] <= room[0]:
            shelves[-1].append(window)
        else:
            shelves.append([window])
    pages: list[Shelves] = []
    for shelf in shelves:
        if pages and sum(_shelf_size(s, denominator)[1] for s in (*pages[-1], shelf)) <= room[1]:
            pages[-1].append(shelf)
        else:
            pages.append([shelf])
    return pages


def _placed(shelves: Shelves, denominator: int, area: Bounds) -> Iterator[tuple[Window, Point]]:
    """Each window with its lower left corner, the spare room shared out evenly."""
    sizes = [_shelf_size(shelf, denominator) for shelf in shelves]
    spare_y, y = (area[3] - area[1] - sum(height for _, height in sizes)) / (len(shelves) + 1), area[3]
    for shelf, (width, height) in zip(shelves, sizes, strict=True):
        spare_x = (area[2] - area[0] - width) / (len(shelf) + 1)
        x, y = area[0] + spare_x, y - spare_y - height
        for window in shelf:
            own_width, own_height = _size(window, denominator)
            yield window, (x, y + (height - own_height) / 2)
            x += own_width + _GAP_MM + spare_x


def _plan(
    plans: Plans, window: Window, corner: Point, denominator: int, changes: Sequence[Clouded], lang: Lang
) -> list[Item]:
    shift, ratio = _to_paper(window, corner, denominator)
    pipes = [
        replace(i, pen=replace(i.pen, weight_mm=_PIPE_WEIGHT_MM))
        for i in parts.background(plans.pipes, window.box)
    ]
    items = transformed([*parts.background(plans.rest, window.box), *pipes], shift, ratio)
    here = [
        replace(change, lines=[line for line in change.lines if contains(window.box, line[0])]).moved(
            shift, ratio
        )
        for change in changes
    ]
    floors = (
        text("completion.floor" if n > 0 else "completion.basement", lang, floor=abs(n))
        for n in window.floors
    )
    title = f"{'・'.join(floors)}{text('completion.plan', lang)}  S=1/{denominator}"
    items.append(
        parts.centred(title, (corner[0] + _size(window, denominator)[0] / 2, corner[1] + 4), 4.0, _PEN)
    )
    return items + clouds(here, items, AREA)
