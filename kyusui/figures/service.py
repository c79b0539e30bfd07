"""The diagram of a service for the calculation sheet, in millimetres of paper.

It is the calculated view without its background, so that text keeps its size however large the drawing is.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import shapely

from calc.findings import Point
from calc.network import Section
from calc.result import Result
from dxfio.figure import Caption, Figure, Item, Path, Pen
from dxfio.read import plane
from dxfio.reading import Leg, View
from kyusui.figures import parts
from kyusui.figures.colours import BLUE, DARK, GREY
from kyusui.figures.flows import anchors_on
from kyusui.figures.geometry import (
    along,
    cleared,
    extent,
    grown,
    likely_width,
    middle,
    outline,
    polar,
    turned_box,
)
from kyusui.figures.placer import CLEAR, LEGIBLE, Around, Placer
from kyusui.messages import Lang, term, text
from kyusui.report import Report

_PIPE = Pen("KYUSUI-PIPE", weight_mm=0.25)
_BOLD = Pen("KYUSUI-CRITICAL", weight_mm=0.7)
_JOINT = Pen("KYUSUI-PIPE", GREY, dashed=True, weight_mm=0.13)  # from one storey's plan to the next
_SYMBOL = Pen("KYUSUI-SYMBOL", weight_mm=0.2)
_NAME = Pen("KYUSUI-POINT", BLUE)
_TEXT = Pen("KYUSUI-TEXT")
_ASIDE = Pen("KYUSUI-TEXT", DARK)  # grey, so that a leader is not taken for a pipe

_TEXT_MM, _NAME_MM, _SYMBOL_SCALE = 2.2, 3.0, 0.8
_MARGIN_MM = (16.0, 11.0)  # for the labels at the edges
_SECTION_MM2 = 380.0  # of paper, for a section and its labels
_MOST_LABELLED = 32  # sections; with more, only the critical path has its pipes and devices named
_STRETCH = 1.8  # an isometric, which has no scale, may be this much wider or higher to fill its box
_STUB_MM, _RIM_MM = 3.5, 1.7

ToPaper = Callable[[Point], Point]


def service_figure(
    report: Report, index: int, width_mm: float, height_mm: float, lang: Lang = "ja"
) -> Figure:
    """A figure no larger than this. If the whole service would not be legible, its critical path alone."""
    if report.reading is None:
        return Figure()
    view, result = report.reading.services[index].calculated, report.results[index]
    sections: Sequence[Section] = result.network.sections
    footnote = text("figures.bold_is_critical", lang)
    if len(sections) * _SECTION_MM2 > width_mm * height_mm and result.critical_path:
        footnote = text("figures.critical_only", lang, count=len(sections))
        sections = result.network.path(result.critical_path[-1])
    points = [view.branch, *(p for s in sections for leg in view.legs.get(s.end, ()) for p in leg.points)]
    to_paper = _fitting(points, (width_mm, height_mm), _STRETCH if view.kind == "isometric" else 1.0)
    paper = _on_paper(view, sections, to_paper)
    marks = list(_marks(paper, result, sections))
    symbols = [item for mark in marks for item in parts.symbol(*mark, _SYMBOL_SCALE, _SYMBOL, view.kind)]
    items = [*_pipes(paper, result, sections, marks), *_stubs(view, result, sections, to_paper), *symbols]
    items += _main(view, to_paper)
    placer = Placer(
        _TEXT_MM, pipes=map(outline, items), within=(0, 0, width_mm, height_mm), measure=likely_width
    )
    left, bottom, _, _ = extent(map(to_paper, points))
    note = Caption(
        footnote, (max(0.0, left - 8), bottom - _MARGIN_MM[1] + 0.6), _TEXT_MM, replace(_TEXT, color=GREY)
    )
    placer.keep([note])
    return Figure([*items, note, *_labels(paper, result, sections, placer, lang)])


def _fitting(points: Sequence[Point], size: Point, stretch: float) -> ToPaper:
    box = extent(points)
    x, y = ((size[i] - 2 * _MARGIN_MM[i]) / max(box[i + 2] - box[i], 1e-9) for i in (0, 1))
    x, y, centre = min(x, y * stretch), min(y, x * stretch), middle(box)
    return lambda p: (size[0] / 2 + (p[0] - centre[0]) * x, size[1] / 2 + (p[1] - centre[1]) * y)


def _on_paper(view: View, sections: Sequence[Section], to_paper: ToPaper) -> View:
    """The view with these sections alone, and every place in it on paper."""

    def moved(leg: Leg) -> Leg:
        devices = tuple((f, replace(d, at=to_paper(d.at or along(leg.points, f)[0]))) for f, d in leg.devices)
        return replace(leg, points=tuple(map(to_paper, leg.points)), devices=devices)

    names = [sections[0].start, *(section.end for section in sections)]
    legs = {section.end: tuple(map(moved, view.legs.get(section.end, ()))) for section in sections}
    points = {name: to_paper(view.points[name]) for name in names}
    return replace(view, branch=to_paper(view.branch), points=points, legs=legs)


def _marks(paper: View, result: Result, sections: Sequence[Section]) -> Iterator[tuple[str, Point, float]]:
    """The kind, place and direction of every device and fixture, but for headers, which vary in length."""
    for section in sections:
        for leg in paper.legs[section.end]:
            for fraction, device in leg.devices:
                if device.kind != "header":
                    yield device.kind, device.at or leg.points[0], along(leg.points, fraction)[1]
    for fixture in result.network.fixtures:
        if fixture.point in paper.points:
            angle = _arrival(paper, fixture.point)
            level = 90 * round(angle / 90)
            yield fixture.kind, paper.points[fixture.point], level if fixture.kind == "tank" else angle


def _pipes(
    paper: View, result: Result, sections: Sequence[Section], marks: Sequence[tuple[str, Point, float]]
) -> Iterator[Item]:
    """The pipes, which stop at the edges of symbols."""
    gaps = parts.under_symbols((mark[:2] for mark in marks), _SYMBOL_SCALE)
    critical = set(result.critical_path)
    for section in sections:
        pen = replace(_BOLD if section.end in critical else _PIPE, dashed=section.existing)
        legs, feeder = paper.legs[section.end], result.network.feeding.get(section.start)
        at = legs[0].points[0] if legs and feeder and _has_header(feeder) else paper.points[section.start]
        for leg in legs:
            if math.dist(at, leg.points[0]) > 1:
                yield Path((at, leg.points[0]), _JOINT)
            at = leg.points[-1]
            if len(leg.points) > 1:
                yield from cleared([Path(leg.points, pen)], gaps)
        end, onward = paper.points[section.end], result.network.leaving[section.end]
        if _has_header(section):
            outlets = [leg.points[0] for branch in onward for leg in paper.legs.get(branch.end, ())[:1]]
            angle = _arrival(paper, section.end)
            box = extent(plane.local(at, end, angle) for at in (end, *outlets))
            body = turned_box(end, angle, grown(box, 0.0 if box[3] - box[1] > 1 else 0.7))
            yield Path((*body, body[0]), _SYMBOL)
        elif onward and not shapely.contains_xy(gaps, *end):
            yield from parts.disc(end, 0.55, _SYMBOL)


def _has_header(section: Section) -> bool:
    return any(device.kind == "header" for device in section.devices)


def _stubs(view: View, result: Result, sections: Sequence[Section], to_paper: ToPaper) -> Iterator[Item]:
    """The start of each branch that is left out."""
    shown = {section.end for section in sections}
    for branch in (
        b for section in sections for b in result.network.leaving[section.end] if b.end not in shown
    ):
        start = to_paper(view.points[branch.start])
        onward = (to_paper(p) for leg in view.legs.get(branch.end, ()) for p in leg.points)
        if ahead := next((p for p in onward if math.dist(p, start) > 0.01), None):
            yield Path((start, polar(start, _STUB_MM, plane.heading(start, ahead))), _PIPE)


def _main(view: View, to_paper: ToPaper) -> list[Item]:
    if len(view.main.points) < 2:
        return []
    branch, line = to_paper(view.branch), [to_paper(p) for p in view.main.points]
    angle = plane.foot(branch, line)[1]
    pen = replace(_BOLD, color=GREY, weight_mm=0.5)
    return [Path((polar(branch, 1.3 * side, angle), polar(branch, 8 * side, angle)), pen) for side in (-1, 1)]


def _labels(
    paper: View, result: Result, sections: Sequence[Section], placer: Placer, lang: Lang
) -> Iterator[Item]:
    """The most needed first; a label that finds no clear room is left out, and the sheet's tables have it."""

    def beyond(point: str) -> Around:
        return Around(paper.points[point], _RIM_MM, _arrival(paper, point))

    chosen = result.selection != "all" or result.demand == "fixtures"  # load units, say, choose no fixtures
    for used in sorted(result.fixtures, key=lambda f: not f.in_use):
        if used.fixture.point in paper.points:
            lines = [used.fixture.name[:16] or term(used.fixture.kind, lang)]
            lines += [f"{round(used.flow_lpm, 1):g}L/min"] if used.in_use and chosen else []
            yield from placer.try_place(lines, beyond(used.fixture.point), _TEXT, worst=LEGIBLE)
    name_mm = _NAME_MM if len(sections) <= _MOST_LABELLED else _TEXT_MM
    for name, at in paper.points.items():
        ends = name == result.network.root or not result.network.leaving[name]
        yield from placer.try_place([name], Around(at, 1.0 if ends else 0.3), _NAME, name_mm, reach=14)
    for mark in result.network.dwellings:
        if mark.point in paper.points:
            count = text("figures.dwellings", lang, count=mark.family + mark.one_room)
            yield from placer.try_place([count], beyond(mark.point), _TEXT, worst=LEGIBLE)
    critical = set(result.critical_path)
    labelled = [s for s in sections if s.end in critical or len(sections) <= _MOST_LABELLED]
    for section in labelled:
        feeder = result.network.feeding.get(section.start)
        yield from _pipe_label(section, feeder, paper.legs[section.end], placer)
    for leg in (leg for section in labelled for leg in paper.legs[section.end]):
        for _, device in leg.devices:
            around = Around(device.at or leg.points[0], _RIM_MM)
            yield from placer.try_place([term(device.kind, lang)], around, _ASIDE, 2.0, worst=LEGIBLE)


def _pipe_label(section: Section, feeder: Section | None, legs: Sequence[Leg], placer: Placer) -> list[Item]:
    """The material is written where it changes."""
    material = "" if feeder and feeder.material == section.material else section.material
    words = [f"{material}φ{section.size_mm}", f"{round(section.length_m, 2)}m"]
    straight = sorted((leg.points for leg in legs if len(leg.points) == 2), key=plane.length, reverse=True)
    for a, b in straight[:2]:
        if label := placer.try_along("-".join(words), a, b, _ASIDE, 2.0):
            return label
    return placer.try_place(words, anchors_on(legs), _ASIDE, 2.0, worst=CLEAR) if legs else []


def _arrival(paper: View, point: str) -> float:
    """The direction in which the pipe reaches a point; upwards if it is all vertical on a plan."""
    lines = (leg.points for leg in reversed(paper.legs.get(point, ())) if plane.length(leg.points))
    return next((along(line, 0.999)[1] for line in lines), 90.0)
