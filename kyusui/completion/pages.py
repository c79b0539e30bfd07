"""The pages of the completion set. Each is one figure, so the PDF and the DXF show the same."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from calc.findings import Finding, Point, warning
from dxfio.figure import Caption, Figure, Item, Pen
from kyusui.compare import lines_of
from kyusui.completion import wording
from kyusui.completion.clouds import Clouded, clouds
from kyusui.completion.columns import set_in_columns
from kyusui.completion.comparison import Comparison, Revision, lines_on_plan
from kyusui.completion.listings import listings
from kyusui.completion.materials import Materials
from kyusui.completion.plan_pages import plan_pages
from kyusui.completion.windows import find_plans
from kyusui.figures import parts
from kyusui.figures.geometry import contains, transformed
from kyusui.figures.offset import offset_diagram
from kyusui.iso.form import A3_MM, AREA, Form, form
from kyusui.iso.sheet import draw_isometric
from kyusui.messages import Lang, text
from kyusui.report import Report

_FRAME, _PEN = "KYUSUI-COMPLETION-FRAME", Pen("KYUSUI-COMPLETION-TEXT")
_GAP_MM = 3.0
_MOST_NOTES = 5  # such as ※ヘッダー以降 13XPEP, which give the plan's pipes their sizes


@dataclass(frozen=True)
class Page:
    """Its items are in millimetres of paper. `denominator` is None if it is not to scale."""

    name: str
    items: Sequence[Item]
    denominator: int | None = None


@dataclass(frozen=True)
class Pages:
    pages: Sequence[Page]
    findings: Sequence[Finding]


def _form(report: Report, page: Page, number: int, count: int, lang: Lang) -> Form:
    scale = "at_scale" if page.denominator else "no_scale"
    own = {
        "sheet": text("completion.sheet_of", lang, name=page.name, number=number, count=count),
        "scale": text(f"completion.{scale}", lang, denominator=page.denominator),
    }
    heading = text("completion.title", lang) + f"  {page.name}"
    return form(heading, report.title, own, _FRAME, lang)


def _blank(report: Report, key: str, lang: Lang) -> Form:
    """For the room that a page's form takes up."""
    return _form(report, Page(text(f"completion.{key}", lang), ()), 1, 1, lang)


def drawing_pages(report: Report, comparison: Comparison | None, angle_deg: float, lang: Lang) -> Pages:
    """The plans, the isometric and the offset diagrams."""
    reading, revisions = report.reading, comparison.revisions if comparison else ()
    assert reading is not None
    views = [service.calculated for service in reading.services]
    isometric = draw_isometric(report, views, angle_deg, _blank(report, "isometric", lang))
    changes = [
        Clouded(wording.tag(r, lang), lines_of(r.change.after.place, isometric.diagram.legs[r.service]))
        for r in revisions
        if r.service is not None
    ]
    items = [*isometric.items, *clouds(changes, isometric.items, AREA)]
    plans = list(_plans(report, revisions, lang))
    pages = [*plans, Page(text("completion.isometric", lang), items), *_offsets(report, lang)]
    return Pages(pages, [*isometric.findings, *_missing(report, bool(plans))])


def list_pages(report: Report, materials: Materials, comparison: Comparison | None, lang: Lang) -> list[Page]:
    blank = _blank(report, "lists", lang)
    area = (AREA[0] + 2, AREA[1], AREA[2], blank.heading[1] - 2 * _GAP_MM)
    pages = set_in_columns(listings(report, materials, comparison, lang), area, blank.title_block)
    return [Page(text("completion.lists", lang), items) for items in pages]


def changes_on_plans(report: Report, revisions: Sequence[Revision], lang: Lang) -> Iterator[Clouded]:
    """In the drawing's coordinates."""
    assert report.reading is not None
    for index, service in enumerate(report.reading.services):
        own = [revision for revision in revisions if revision.service == index]
        for revision, lines in zip(own, lines_on_plan(own, service), strict=True):
            yield Clouded(wording.tag(revision, lang), lines)


def _plans(report: Report, revisions: Sequence[Revision], lang: Lang) -> Iterator[Page]:
    reading = report.reading
    assert reading is not None
    if not any(service.plan and service.plan.units_per_m for service in reading.services):
        return
    blank = _blank(report, "plan", lang)
    area = (AREA[0], blank.title_block[3] + _GAP_MM, AREA[2], blank.heading[1] - _GAP_MM)
    changes = list(changes_on_plans(report, revisions, lang))
    plans = find_plans(reading, report.sites)
    drawn = plan_pages(plans, reading.text_height, changes, area, lang)
    marks = parts.scale_bar((blank.title_block[0] - 100, AREA[1] + 4), drawn.denominator, _PEN)
    scopes = dict.fromkeys(
        t.text for t, label in zip(reading.sheet.texts, reading.labels, strict=True) if label.scope
    )
    marks += [
        Caption(note, (AREA[0] + 2, AREA[1] + 30 - 5 * k), 3.0, _PEN)
        for k, note in enumerate([*scopes][:_MOST_NOTES])
    ]
    own_marks = [symbol.at for symbol in reading.symbols if symbol.kind == "north"]
    if len(drawn.pages) > 1 or not any(
        contains(window.box, at) for window in plans.windows for at in own_marks
    ):
        marks += _north(report, (blank.title_block[0] - 22, AREA[1] + 15), lang)
    for items in drawn.pages:
        yield Page(text("completion.plan", lang), [*items, *marks], drawn.denominator)


def _north(report: Report, at: Point, lang: Lang) -> list[Item]:
    north_deg = next((site.north_deg for site in report.sites if site and site.north_deg is not None), None)
    if north_deg is not None:
        return parts.north_mark(at, north_deg, 1.1, _PEN)
    assumed = parts.centred(text("figures.assumed", lang), (at[0], at[1] - 9), 2.5, _PEN)
    return [*parts.north_mark(at, 90, 1.1, _PEN), assumed]


def _offsets(report: Report, lang: Lang) -> Iterator[Page]:
    blank = _blank(report, "plan", lang)
    bottom, top = blank.title_block[3] + _GAP_MM, blank.heading[1] - _GAP_MM
    for index in range(len(report.results)):
        figure = offset_diagram(report, index, AREA[2] - AREA[0], top - bottom, lang)
        if figure.items:
            items = transformed(figure.items, (AREA[0], bottom), 1 / figure.scale)
            yield Page(text("figures.offset_title", lang), items, round(figure.scale))


def _missing(report: Report, has_plan: bool) -> list[Finding]:
    if not has_plan:
        return [warning("completion-no-plan", clause="kashiwa 第IV章 1.1")]
    return [] if report.offsets else [warning("completion-no-offsets", clause="kashiwa 第IV章 2.1")]


def framed(report: Report, pages: Sequence[Page], lang: Lang) -> list[Figure]:
    """Each page on its form."""
    return [
        Figure([*_form(report, page, number, len(pages), lang).items, *page.items])
        for number, page in enumerate(pages, 1)
    ]


def spread(figures: Sequence[Figure], denominator: int) -> Figure:
    """The pages in rows, enlarged so that the plan is in real millimetres. Four make an A1 sheet."""
    columns = math.ceil(math.sqrt(len(figures)))
    top = math.ceil(len(figures) / columns) - 1
    width, height = (side * denominator for side in A3_MM)
    items = [
        item
        for k, figure in enumerate(figures)
        for item in transformed(
            figure.items, (k % columns * width, (top - k // columns) * height), denominator
        )
    ]
    return Figure(items, denominator)
