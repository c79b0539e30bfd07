"""The layers that are added to the user's drawing, in its own coordinates and sized from its own text.

Labels are placed in order of importance, so that findings and point names get the nearest places.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import shapely

from calc.findings import Finding, Point
from calc.result import Result, SectionResult
from dxfio.figure import Arc, Figure, Item, Path, Pen
from dxfio.read import plane
from dxfio.read.paper import figure_of
from dxfio.reading import Leg, Reading, View
from kyusui.figures import summary, understood
from kyusui.figures.colours import GREY, MAGENTA, RED
from kyusui.figures.geometry import along, bounds, extent, grown, middle, polar, rings
from kyusui.figures.placer import Placer
from kyusui.messages import Lang, term, text
from kyusui.report import Report

if TYPE_CHECKING:
    from calc.sizing.result import Change

# Colours that can be read on both a black and a white screen.
_BLUE, _GREEN, _ORANGE = 150, 92, 30
POINT = Pen("KYUSUI-POINT", _BLUE)
FLOW = Pen("KYUSUI-FLOW", _GREEN)
HEAD = Pen("KYUSUI-HEAD", _BLUE)
CRITICAL = Pen("KYUSUI-CRITICAL", _ORANGE, weight_mm=0.35)
SIZE = Pen("KYUSUI-SIZE", MAGENTA, weight_mm=0.35)
FINDING = Pen("KYUSUI-FINDING", RED, weight_mm=0.35)

_TEXT_MM = 2.5  # the drawing's labels are taken to be this high on paper
_SMALL = 0.8  # the height of added figures, in the drawing's text heights
_SEVERITY_COLOURS = {"error": RED, "warning": _ORANGE, "note": GREY}
_MOST_MARKED = 2000  # places of findings


def annotation_figure(report: Report, lang: Lang = "ja") -> Figure:
    """An unreadable drawing gets its findings and the reading, and no calculated figure."""
    reading = report.reading
    if reading is None:
        table, pens = summary.summary_table(report, lang, _TEXT_MM, ())
        return Figure(table.items((0, 0), summary.PEN, pens))
    h, placer = reading.text_height, _placer(reading)
    solved = [(s.calculated, result) for s, result in zip(reading.services, report.results, strict=False)]
    items = understood.reading_marks(reading)
    items += _finding_marks(report.findings, placer, h, lang)
    for number, (view, result) in enumerate(solved, 1):
        items += _band(
            (leg for p in result.critical_path for leg in view.legs.get(p, ())), 0.28 * h, CRITICAL
        )
        items += _point_names(view, placer, h)
        if len(solved) > 1:
            items += placer.place([text("figures.service", lang, number=number)], [view.branch], POINT, h)
    for (view, _), sizing in zip(solved, report.sizings, strict=False):
        items += _size_changes(view, sizing.changes, placer, h, lang)
    for view, result in solved:
        items += _heads_left(view, result, placer, lang)
        for section in sorted(result.sections, key=lambda s: not s.flow_lpm):
            anchors = anchors_on(view.legs.get(section.section.end, ())) or [view.points[section.section.end]]
            items += placer.place(_section_lines(section, lang), anchors, FLOW)
    items += understood.symbol_names(reading, placer, lang)
    return Figure(items + _summary(report, reading, placer, items, lang), h / _TEXT_MM)


def _placer(reading: Reading) -> Placer:
    strokes = reading.sheet.strokes
    pipes = [strokes[i].points for i in reading.taken.pipes]
    symbols = [(*s.outline, *s.outline[:1], s.at) for s in reading.symbols]
    return Placer(_SMALL * reading.text_height, reading.sheet.texts, reading.tree, pipes + symbols)


def anchors_on(legs: Sequence[Leg]) -> list[Point]:
    """Places on a section to which its label may belong: along its longest legs."""
    longest = sorted((leg.points for leg in legs), key=plane.length, reverse=True)
    return [
        along(line, f)[0]
        for line, fractions in zip(longest, ((0.5, 0.3, 0.7), (0.5,)), strict=False)
        for f in fractions
    ]


def _finding_marks(findings: Sequence[Finding], placer: Placer, h: float, lang: Lang) -> list[Item]:
    """A ring at each place, and the numbers of the findings there."""
    places: dict[Point, list[tuple[int, Finding]]] = {}
    for number, finding in enumerate(findings, 1):
        for at in dict.fromkeys((finding.at, *finding.also_at)):
            if at is not None and len(places) < _MOST_MARKED:
                places.setdefault(at, []).append((number, finding))
    pens = {at: replace(FINDING, color=_SEVERITY_COLOURS[here[0][1].severity]) for at, here in places.items()}
    items: list[Item] = [Arc(at, 1.3 * h, pen) for at, pen in pens.items()]
    placer.keep(items)
    for at, here in places.items():
        lines = [summary.finding_tag(number, finding.severity, lang) for number, finding in here[:6]]
        anchors = [polar(at, 1.3 * h, angle) for angle in (45, 315, 135, 225)]
        items += placer.place(lines + ["…"] * (len(here) > 6), anchors, pens[at], h)
    return items


def _band(legs: Iterable[Leg], half_width: float, pen: Pen) -> list[Item]:
    """An outline round the pipe, which leaves the pipe's own colour and line type to be seen."""
    band = shapely.GeometryCollection([figure_of(leg.points) for leg in legs]).buffer(half_width, quad_segs=2)
    return [Path(ring, pen) for ring in rings(band)]


def _size_changes(
    view: View, changes: Sequence["Change"], placer: Placer, h: float, lang: Lang
) -> Iterator[Item]:
    """A band along each pipe, or a ring round each device, with its old and new size."""
    for change in changes:
        legs = view.legs.get(change.end, ())
        if change.device:
            what, anchors = term(change.device, lang), [change.at or view.points[change.end]]
            yield Arc(anchors[0], h, SIZE)
        else:
            what, anchors = f"{change.start}-{change.end}", anchors_on(legs) or [view.points[change.end]]
            yield from _band(legs, 0.55 * h, SIZE)
        words = text("figures.resized", lang, what=what, old=change.from_mm, new=change.to_mm)
        yield from placer.place([words], anchors, SIZE, h)


def _point_names(view: View, placer: Placer, h: float) -> Iterator[Item]:
    for name, at in view.points.items():
        yield Arc(at, 0.2 * h, POINT)
        yield from placer.place([name], [at], POINT, 1.1 * h)


def _heads_left(view: View, result: Result, placer: Placer, lang: Lang) -> Iterator[Item]:
    for used in result.fixtures:
        if used.in_use and used.left_m is not None:
            point = used.fixture.point
            lines = [f"{point} {text('figures.head_left', lang, head=used.left_m)}"]
            lines += [text("figures.critical", lang)] if point in result.critical_path[-1:] else []
            pen = replace(HEAD, color=RED) if used.left_m < used.min_head_m else HEAD
            yield from placer.place(lines, [used.fixture.at or view.points[point]], pen)


def _section_lines(result: SectionResult, lang: Lang) -> list[str]:
    section = result.section
    lines = [text("figures.section", lang, start=section.start, end=section.end, flow=result.flow_lpm)]
    if result.flow_lpm:
        lines.append(text("figures.section_loss", lang, velocity=result.velocity_mps, loss=result.loss_m))
    if round(result.total_loss_m, 2) != round(result.loss_m, 2):
        lines.append(text("figures.section_total", lang, loss=result.total_loss_m))
    return lines


def _summary(
    report: Report, reading: Reading, placer: Placer, items: Sequence[Item], lang: Lang
) -> list[Item]:
    """The table, in the free space nearest to the service, or else to the right of everything."""
    layers = {item.pen.layer for item in items}
    entries = {
        "key_critical": CRITICAL,
        "key_resized": SIZE,
        "key_reading": understood.PIPE,
        "key_puzzling": understood.UNKNOWN,
    }
    key = [entry for entry, pen in entries.items() if pen.layer in layers]
    h = reading.text_height
    table, pens = summary.summary_table(report, lang, _SMALL * h, key)
    size = (table.size[0] + 2 * h, table.size[1] + 2 * h)
    service = reading.services[0].calculated.bounds if reading.services else placer.bounds
    around = grown(service, 120 * h + size[1])
    low, high = map(max, around[:2], placer.bounds[:2]), map(min, around[2:], placer.bounds[2:])
    (left, bottom), (right, top) = low, high
    if box := placer.free_box(size, (left, bottom, right, top), middle(service)):
        return table.items((box[0] + h, box[3] - h), summary.PEN, pens)
    everything = extent(
        [placer.bounds[:2], placer.bounds[2:], bounds(items)[2:] if items else placer.bounds[2:]]
    )
    return table.items((everything[2] + 3 * h, placer.bounds[3]), summary.PEN, pens)
