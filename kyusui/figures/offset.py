"""The offset diagram (オフセット図, kashiwa 第IV章 2.1): a plan at a usual scale, with its table beside it.

It is laid out in millimetres of paper, and then enlarged so that its units are real millimetres.
"""

import pathlib
from collections.abc import Iterator, Sequence
from dataclasses import replace

from calc.findings import Point
from dxfio.figure import Caption, Figure, Item, Pen
from kyusui.figures import parts
from kyusui.figures.geometry import transformed
from kyusui.figures.offset_plan import TEXT, TEXT_MM, Plan, Subject, distance_text, point_name, point_pen
from kyusui.figures.tables import Table, wrap
from kyusui.messages import Lang, term, text
from kyusui.report import Report
from symbols.geometry import Bounds

_A4, _A3 = (297.0, 210.0), (420.0, 297.0)
_FRAME = Pen("KYUSUI-OFFSET-FRAME")
_TABLE = Pen("KYUSUI-OFFSET-TABLE")
_PANEL_MM, _GAP_MM, _HEADING_MM, _ROW_MM = 88.0, 3.0, 22.0, 2 * TEXT_MM
_SMALLEST_ON_A4 = 250  # a diagram that needs a smaller scale than 1/250 goes on A3
_MOST_ROWS_ON_A4 = 13
_LONGEST_FIELD = 60


def offset_figure(report: Report, lang: Lang = "ja") -> Figure:
    """The framed sheet in real millimetres; one for each service, side by side. Empty with no offsets."""
    figure, left = Figure(), 0.0
    for sheet, size_mm in _sheets(report, lang):
        figure.items += transformed(sheet.items, (left, 0))
        figure.scale = max(figure.scale, sheet.scale)
        left += size_mm[0] * sheet.scale
    return figure


def offset_pdf(report: Report, lang: Lang = "ja", font: pathlib.Path | None = None) -> bytes:
    """A page for each service that has offsets."""
    from kyusui.figures.pdf import pages

    sheets = list(_sheets(report, lang))
    size_mm = sheets[0][1] if sheets else _A4
    return pages((sheet for sheet, _ in sheets), size_mm, text("figures.offset_title", lang), font)


def offset_diagram(
    report: Report, index: int, width_mm: float, height_mm: float, lang: Lang = "ja"
) -> Figure:
    """One service's diagram without a frame, to go in a box of this size with its origin at the lower left.

    `Figure.scale` is the denominator of the stated scale. It is empty if the service has no offsets.
    """
    subject = _subjects(report).get(index)
    if subject is None:
        return Figure()
    depth = _GAP_MM + _panel(subject, (0, -height_mm / 2, _PANEL_MM, 0), lang)[1]
    layouts = [
        ((0, 0, width_mm - _PANEL_MM - _GAP_MM, height_mm), (width_mm - _PANEL_MM, 0, width_mm, height_mm)),
        ((0, depth, width_mm, height_mm), (0, 0, min(width_mm, 1.4 * _PANEL_MM), depth - _GAP_MM)),
    ]
    plan, panel = min(layouts, key=lambda layout: _denominator(subject, layout[0]))
    return _real(_diagram(subject, plan, panel, lang), _denominator(subject, plan))


def _subjects(report: Report) -> dict[int, Subject]:
    found = {}
    for index in sorted({offset.service for offset in report.offsets}):
        assert report.reading is not None
        view, site = report.reading.services[index].plan, report.sites[index]
        if view and site and view.units_per_m:
            offsets = [offset for offset in report.offsets if offset.service == index]
            cover_m = report.conditions.cover_m or report.reading.notes.cover_m
            found[index] = Subject(report.reading, view, site, offsets, view.units_per_m, cover_m)
    return found


def _sheets(report: Report, lang: Lang) -> Iterator[tuple[Figure, Point]]:
    """Each service's sheet, and its size in millimetres: A4, or A3 if any of them needs that."""
    subjects = _subjects(report)
    small = all(
        _denominator(s, _plan_box(_A4)) <= _SMALLEST_ON_A4 and len(_distances(s, lang)) <= _MOST_ROWS_ON_A4
        for s in subjects.values()
    )
    size = _A4 if small else _A3
    for index, subject in subjects.items():
        denominator = _denominator(subject, _plan_box(size))
        name = text("figures.offset_title", lang)
        name += f" ({text('figures.service', lang, number=index + 1)})" if len(subjects) > 1 else ""
        fields = {
            key: report.title.get(key, "")
            for key in ("project", "address", "applicant", "contractor", "date")
        }
        fields |= {"drawing_name": name, "scale": f"1/{denominator} ({'A4' if small else 'A3'})"}
        rows = [[text(f"figures.{key}", lang), value[:_LONGEST_FIELD]] for key, value in fields.items()]
        frame, block = parts.frame(size, rows, _PANEL_MM + _GAP_MM, _FRAME)
        panel = (block[0], block[3] + _GAP_MM, block[2] - _GAP_MM, size[1] - parts.MARGIN_MM - _GAP_MM)
        yield _real(frame + _diagram(subject, _plan_box(size), panel, lang), denominator), size


def _plan_box(size: Point) -> Bounds:
    return (
        parts.MARGIN_MM,
        parts.MARGIN_MM,
        size[0] - parts.MARGIN_MM - _PANEL_MM - _GAP_MM,
        size[1] - parts.MARGIN_MM,
    )


def _denominator(subject: Subject, box: Bounds) -> int:
    return subject.denominator((box[2] - box[0], box[3] - box[1] - _HEADING_MM))


def _real(items: Sequence[Item], denominator: int) -> Figure:
    return Figure(transformed(items, (0, 0), denominator), denominator)


def _diagram(subject: Subject, plan: Bounds, panel: Bounds, lang: Lang) -> list[Item]:
    denominator = _denominator(subject, plan)
    left, bottom, right, top = plan
    title = f"{text('figures.offset_title', lang)}  S=1/{denominator}"
    north = (right - 14, top - 13)
    items: list[Item] = [Caption(title, (left + 5, top - 9), 4.0, TEXT)]
    items += parts.scale_bar((left + 6, top - 17), denominator, TEXT)
    items += parts.north_mark(
        north, 90 if subject.site.north_deg is None else subject.site.north_deg, 0.9, TEXT
    )
    if subject.site.north_deg is None:
        items.append(parts.centred(text("figures.assumed", lang), (north[0], north[1] - 7), 2.2, TEXT))
    items += Plan(subject, (left, bottom, right, top - _HEADING_MM), denominator, lang).items()
    return items + _panel(subject, panel, lang)[0]


def _distances(subject: Subject, lang: Lang) -> list[tuple[list[str], Pen]]:
    """A row for each point, under a heading for each set of references."""
    groups: dict[tuple[str, ...], list[tuple[list[str], Pen]]] = {}
    for point, offsets in subject.by_point.items():
        ordered = sorted(offsets, key=lambda offset: offset.reference)
        for some in (ordered[i : i + 4] for i in range(0, len(ordered), 4)):
            row = [point_name(point, lang), *(distance_text(offset, subject.mixed) for offset in some)]
            pen = replace(_TABLE, color=point_pen(point).color)
            groups.setdefault(tuple(offset.reference for offset in some), []).append((row, pen))
    rows = []
    for names, group in groups.items():
        rows += [
            ([text("figures.point", lang), *("\n".join(wrap(n, 5.5, 1)) for n in names)], _TABLE),
            *group,
        ]
    columns = max(len(row) for row, _ in rows)
    return [(row + [""] * (columns - len(row)), pen) for row, pen in rows]


def _facts(subject: Subject, lang: Lang) -> list[list[str]]:
    kinds: dict[str, list[str]] = {}
    for reference in subject.references:
        kinds.setdefault(term(reference.kind, lang), []).append(reference.name)
    facts = {
        "references": "\n".join(f"{kind}: {', '.join(names)}" for kind, names in kinds.items()),
        "main": subject.main_words(),
        "cover": f"{subject.cover_m:.2f} m" if subject.cover_m else "",
        "from_boundary": "" if subject.setback_m is None else f"{subject.setback_m:.2f} m",
        "road": subject.road_words(lang),
    }
    return [
        [text(f"figures.{key}", lang), value or text("figures.not_stated", lang)]
        for key, value in facts.items()
    ]


def _notes(subject: Subject, lang: Lang, width: float) -> list[str]:
    keys = ["from_both" if subject.mixed else "from_survey" if subject.offsets[0].surveyed else "from_plan"]
    keys += ["north_assumed"] if subject.site.north_deg is None else []
    keys += [] if subject.site.boundary else ["no_boundary"]
    return [line for key in keys for line in wrap(text(f"figures.{key}", lang), width, 2.2)]


def _panel(subject: Subject, box: Bounds, lang: Lang) -> tuple[list[Item], float]:
    """The tables and notes from the top of the box, and their depth."""
    left, bottom, right, top = box
    facts, notes = (
        Table(_facts(subject, lang), TEXT_MM, width=right - left),
        _notes(subject, lang, right - left),
    )
    rest = _GAP_MM + facts.size[1] + 3.4 * len(notes) + 1.5
    rows = _distances(subject, lang)
    fitting = max(4, int((top - bottom - rest + 0.01) / _ROW_MM) - 1)
    if len(rows) > fitting:
        left_out = {row[0] for row, _ in rows[fitting - 1 :]} - {text("figures.point", lang)}
        rows[fitting - 1 :] = [([text("figures.more_points", lang, count=len(left_out))], _TABLE)]
    cells = [[text("figures.offset_table", lang)], *(row for row, _ in rows)]
    table = Table(cells, TEXT_MM, "lccccc").filling(right - left)
    items = table.items((left, top), _TABLE, [_TABLE, *(pen for _, pen in rows)])
    y = top - table.size[1] - _GAP_MM
    items += facts.items((left, y), _TABLE)
    items += [
        Caption(line, (left, y - facts.size[1] - 3.4 * i - 0.8), 2.2, TEXT) for i, line in enumerate(notes, 1)
    ]
    return items, table.size[1] + rest
