"""NAME.review.pdf: the findings and the checklist on A4, then the annotated drawing on A3."""

import math
from collections.abc import Iterator

from reportlab.lib.units import mm

from dxfio.figure import Figure
from kyusui.figures import understood
from kyusui.figures.geometry import clipped, grown
from kyusui.figures.pdf import A3_MM, A4_MM, draw, new_canvas
from kyusui.messages import Lang, text
from kyusui.report import Report
from kyusui.review.pages import listing
from kyusui.review.pages.scene import Scene
from kyusui.sheets.blocks import Align, Block, Cell, Column, Heading, Paragraph, Row, Table, Tone
from kyusui.sheets.layout import lay_out
from kyusui.sheets.pdf import draw_footer, draw_frame, text_area_mm
from symbols.geometry import Bounds

_TONES: dict[str, Tone] = {
    **dict.fromkeys(("pass", "passed"), "good"),
    **dict.fromkeys(("fail", "failed", "unreadable", "error"), "bad"),
    **dict.fromkeys(("warning", "attention"), "caution"),
    **dict.fromkeys(("not-applicable", "note"), "muted"),
    "not-checked": "strong",
}
_SHEET_MM = A3_MM[::-1]
_BOX_MM = (8.0, 15.0, _SHEET_MM[0] - 8, _SHEET_MM[1] - 6)
_LEGIBLE_MM = 1.4  # text that prints smaller gets pages of details
_DETAIL_MM = 2.0
_MOST_DETAILS = 12
_LEFT_OUT = {pen.layer for pen in (understood.PIPE, understood.SYMBOL, understood.LABEL)}


def review_pdf(report: Report, scene: Scene | None, lang: Lang) -> bytes:
    title = f"{text('review.title', lang)}  {listing.drawing_name(report)}"
    canvas = new_canvas(A4_MM, title, report.font)
    frames = lay_out(_blocks(report, lang), *text_area_mm(), report.font)
    figures = list(_figures(report, scene)) if scene else []
    count = len(frames) + len(figures)
    for number, frame in enumerate(frames, 1):
        draw_frame(canvas, frame, 18 * mm, (A4_MM[1] - 14) * mm, report.font)
        draw_footer(canvas, title, number, count, A4_MM[0], report.font)
        canvas.showPage()
    left, bottom, right, top = (side * mm for side in _BOX_MM)
    for number, (figure, window) in enumerate(figures, len(frames) + 1):
        canvas.setPageSize((_SHEET_MM[0] * mm, _SHEET_MM[1] * mm))
        draw(canvas, figure, (left, bottom, right, top), report.font, window=window)
        draw_footer(
            canvas, f"{title}  {text('review.no_scale', lang)}", number, count, _SHEET_MM[0], report.font
        )
        canvas.showPage()
    return bytes(canvas.getpdfdata())  # type: ignore[no-untyped-call]


def _figures(report: Report, scene: Scene) -> Iterator[tuple[Figure, Bounds]]:
    """The whole drawing, then details wherever that is too small to read."""
    items = [*scene.drawing, *(item for item in scene.marks if item.pen.layer not in _LEFT_OUT)]
    left, bottom, right, top = scene.window
    yield Figure(items, scene.annotations.scale), scene.window
    page = _BOX_MM[2] - _BOX_MM[0], _BOX_MM[3] - _BOX_MM[1]
    if scene.text_height * min(page[0] / (right - left), page[1] / (top - bottom)) < _LEGIBLE_MM:
        width, height = (side * scene.text_height / _DETAIL_MM for side in page)
        for window in _details(report, width, height, 15 * scene.text_height)[:_MOST_DETAILS]:
            yield Figure(clipped(items, window), scene.annotations.scale), window


def _details(report: Report, width: float, height: float, margin: float) -> list[Bounds]:
    """Windows that cover the findings first, and then the pipes."""
    places = [at for finding in report.findings for at in (finding.at, *finding.also_at) if at]
    places += [at for view in report.reading.views for at in view.points.values()] if report.reading else []
    if not places:
        return []
    step = width - 2 * margin, height - 2 * margin
    origin = []
    for axis, size in enumerate(step):
        low, high = min(p[axis] for p in places), max(p[axis] for p in places)
        origin.append((low + high - size * (math.floor((high - low) / size) + 1)) / 2)
    cells = dict.fromkeys(((x - origin[0]) // step[0], (y - origin[1]) // step[1]) for x, y in places)
    corners = [(origin[0] + i * step[0], origin[1] + j * step[1]) for i, j in cells]
    return [grown((x, y, x + step[0], y + step[1]), margin) for x, y in corners]


def _columns(key: str, lang: Lang, *widths: float) -> list[Column]:
    """A negative width stands for a column of figures."""
    sides: list[Align] = ["right" if width < 0 else "left" for width in widths]
    return list(map(Column, listing.titles(key, lang), map(abs, widths), sides))


def _blocks(report: Report, lang: Lang) -> Iterator[Block]:
    yield Heading(text("review.title", lang), 0)
    verdict = Cell(listing.verdict_word(report.verdict, lang), tone=_TONES[report.verdict], size_pt=12)
    facts: list[tuple[str, Cell | str]] = [(text("review.drawing", lang), listing.drawing_name(report))]
    facts += [*listing.facts(report, lang), (text("review.verdict", lang), verdict)]
    yield Table(
        [Column("", 1), Column("", 4)], [Row([Cell(name, tone="head"), value]) for name, value in facts]
    )
    yield from _findings(report, lang)
    yield from _checklist(report, lang)
    for number, result in enumerate(report.results, 1):
        service = text("terminal.service", lang, number=number) if len(report.results) > 1 else ""
        yield Heading(f"{text('review.sections', lang)} {service}")
        critical = set(result.critical_path)
        rows = [
            Row(cells, "strong" if row.section.end in critical else "plain")
            for row, cells in listing.section_rows(result, lang)
        ]
        yield Table(_columns("review.section_columns", lang, 10, 14, *[-9] * 6, 30), rows, 7.5)
        yield Paragraph(text("review.section_key", lang), "muted", 7.5)


def _findings(report: Report, lang: Lang) -> Iterator[Block]:
    yield Heading(text("review.findings", lang, count=len(report.findings)))
    rows = []
    for number, finding in enumerate(report.findings, 1):
        severity, what, remedy = listing.finding_words(finding, lang)
        lines = [what, text("review.remedy", lang, remedy=remedy)]
        lines += [text("terminal.clause", lang, clause=finding.clause)] if finding.clause else []
        rows.append(Row([str(number), Cell(severity, tone=_TONES[finding.severity]), "\n".join(lines)]))
    if rows:
        yield Table(_columns("review.finding_columns", lang, -6, 10, 90), rows)
    else:
        yield Paragraph(text("review.no_findings", lang))


def _checklist(report: Report, lang: Lang) -> Iterator[Block]:
    if not report.checks:
        return
    yield Heading(text("review.checklist", lang))
    yield Paragraph(listing.tally(report, lang), keep_with_next=True)
    rows = []
    for check, numbers in listing.checklist(report):
        shown = ", ".join(map(str, numbers[:20])) + " …" * (len(numbers) > 20)
        lines = [check.detail(lang), text("review.see_findings", lang, numbers=shown) if numbers else ""]
        status = Cell(listing.status_word(check.status, lang), tone=_TONES[check.status])
        rows.append(
            Row([status, check.title(lang), "\n".join(filter(None, lines)), Cell(check.clause, size_pt=6.5)])
        )
    columns = [*_columns("review.check_columns", lang, 11, 34, 38), Column(text("review.clause", lang), 22)]
    yield Table(columns, rows, 7.5)
    yield Paragraph(text("review.caution", lang), "muted", 7.5)
