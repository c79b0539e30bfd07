"""The layers that are added to the user's drawing, in its own coordinates and sized from its own text.

Labels are placed in order of importance, so that findings and point names get the nearest places.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import TYPE_CHECKING

import shapely

from calc.findings import Finding, Point
from dxfio.figure import Arc, Figure, Item, Path, Pen
from dxfio.read.paper import figure_of
from dxfio.reading import Leg, Reading, View
from kyusui.figures import flows, summary, understood
from kyusui.figures.colours import AZURE, GREY, MAGENTA, ORANGE, RED
from kyusui.figures.geometry import bounds, cleared, grown, middle, rings, under_text
from kyusui.figures.placer import Around, Placer
from kyusui.figures.tables import Table
from kyusui.messages import Lang, term, text
from kyusui.report import Report

if TYPE_CHECKING:
    from calc.sizing.result import Change

POINT = Pen("KYUSUI-POINT", AZURE)
CRITICAL = Pen("KYUSUI-CRITICAL", ORANGE, weight_mm=0.35)
SIZE = Pen("KYUSUI-SIZE", MAGENTA, weight_mm=0.35)
FINDING = Pen("KYUSUI-FINDING", RED, weight_mm=0.35)

_TEXT_MM = 2.5  # the drawing's labels are taken to be this high on paper
_SMALL = 0.8  # the height of added figures, in the drawing's text heights
_SEVERITY_COLOURS = {"error": RED, "warning": ORANGE, "note": GREY}
_MOST_MARKED = 2000  # places of findings that get a ring
_MOST_NUMBERED = 100  # of those, the first that get their numbers too
_NARROWER = (40, 28)  # the summary's other widths, in its text heights
_SHRINK = 0.8  # of the summary, if only that keeps it on the sheet
_TABLE_REACH = 160.0  # from the service, in text heights


@dataclass(frozen=True)
class _Choice:
    """A table in its forms, the best first."""

    forms: Sequence[Table]
    pen: Pen
    row_pens: Sequence[Pen] = ()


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
    names: list[Item] = []
    for number, (view, result) in enumerate(solved, 1):
        items += _band(
            (leg for p in result.critical_path for leg in view.legs.get(p, ())), 0.28 * h, CRITICAL
        )
        names += _point_names(view, placer, h)
        if len(solved) > 1:
            items += placer.place([text("figures.service", lang, number=number)], [view.branch], POINT, h)
    for (view, _), sizing in zip(solved, report.sizings, strict=False):
        items += _size_changes(view, sizing.changes, placer, h, lang)
    heads = [item for view, result in solved for item in flows.head_labels(view, result, placer, h, lang)]
    items += [*names, *cleared(heads, under_text(names, 0.1 * h))]  # a head's leader starts beside a name
    tables = [_summary(report, items, h, lang)]
    for view, result in solved:
        labels, listed = flows.section_labels(view, result, placer, lang)
        items += labels
        tables += [_Choice([t], flows.FLOW) for t in flows.section_tables(listed, _SMALL * h, lang)]
    items += understood.symbol_names(reading, placer, lang)
    return Figure([*items, *_set_out(tables, reading, placer, items)], h / _TEXT_MM)


def _placer(reading: Reading) -> Placer:
    strokes = reading.sheet.strokes
    pipes = [strokes[i].points for i in reading.taken.pipes]
    symbols = [(*s.outline, *s.outline[:1], s.at) for s in reading.symbols]
    return Placer(_SMALL * reading.text_height, reading.sheet.texts, reading.tree, pipes + symbols)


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
    for at, here in islice(places.items(), _MOST_NUMBERED):
        lines = [summary.finding_tag(number, finding.severity, lang) for number, finding in here[:6]]
        items += placer.place(lines + ["…"] * (len(here) > 6), Around(at, 1.3 * h, 45), pens[at], h)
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
            what, anchors = (
                f"{change.start}-{change.end}",
                flows.anchors_on(legs) or [view.points[change.end]],
            )
            yield from _band(legs, 0.4 * h, SIZE)
        words = text("figures.resized", lang, what=what, old=change.from_mm, new=change.to_mm)
        yield from placer.place([words], anchors, SIZE, h)


def _point_names(view: View, placer: Placer, h: float) -> Iterator[Item]:
    for name, at in view.points.items():
        yield Arc(at, 0.2 * h, POINT)
        ends = name == view.network.root or not view.network.leaving.get(name)  # so it has a symbol
        yield from placer.place([name], Around(at, (0.7 if ends else 0.15) * h), POINT, 1.1 * h)


def _summary(report: Report, items: Sequence[Item], h: float, lang: Lang) -> _Choice:
    layers = {item.pen.layer for item in items}
    entries = {
        "key_critical": CRITICAL,
        "key_resized": SIZE,
        "key_reading": understood.PIPE,
        "key_puzzling": understood.UNKNOWN,
    }
    key = [entry for entry, pen in entries.items() if pen.layer in layers]
    table, pens = summary.summary_table(report, lang, _SMALL * h, key)
    narrower = (replace(table, width=n * table.height) for n in _NARROWER if n * table.height < table.size[0])
    forms = [table, *narrower]
    smaller = (replace(t, height=_SHRINK * t.height, width=_SHRINK * t.size[0]) for t in forms[:2])
    return _Choice([*forms, *smaller], summary.PEN, pens)


def _set_out(
    choices: Sequence[_Choice], reading: Reading, placer: Placer, drawn: Sequence[Item]
) -> list[Item]:
    """Each table in the free space nearest to the service. From the first that fits nowhere, right of all."""
    h, sheet = reading.text_height, placer.bounds
    service = reading.services[0].calculated.bounds if reading.services else sheet
    around = grown(service, _TABLE_REACH * h)
    (left, bottom), (right, top) = map(max, around[:2], sheet[:2]), map(min, around[2:], sheet[2:])
    items: list[Item] = []
    beside = None
    for choice in choices:
        for table in choice.forms if beside is None else ():
            size = (table.size[0] + 2 * h, table.size[1] + 2 * h)
            if box := placer.free_box(size, (left, bottom, right, top), middle(service)):
                placer.reserve(box)
                items += table.items((box[0] + h, box[3] - h), choice.pen, choice.row_pens)
                break
        else:
            if beside is None:
                beside = max(sheet[2], bounds(drawn)[2]) if drawn else sheet[2]
            items += choice.forms[0].items((beside + 3 * h, sheet[3]), choice.pen, choice.row_pens)
            beside += 3 * h + choice.forms[0].size[0]
    return items
