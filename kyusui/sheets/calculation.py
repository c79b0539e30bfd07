"""The calculation sheet as a sequence of blocks. A *chapter* is a title with the blocks beneath it."""

from collections.abc import Iterable, Iterator

from calc.result import Result
from calc.standards import Standard
from kyusui.figures.service import service_figure
from kyusui.messages import describe, remedy, term
from kyusui.report import Report
from kyusui.sheets.blocks import Block, Cell, Column, Heading, Paragraph, Picture, Row, Table
from kyusui.sheets.conditions import condition_blocks
from kyusui.sheets.demand import fixture_blocks, flow_blocks
from kyusui.sheets.formulas import formula_blocks
from kyusui.sheets.grade_line import grade_line_figure
from kyusui.sheets.heads import booster_blocks, verdict_blocks
from kyusui.sheets.sections import section_blocks
from kyusui.sheets.sizes import meter_blocks, sizing_blocks
from kyusui.sheets.tank import tank_blocks
from kyusui.sheets.words import TONES, columns, say, small_print, span

Chapter = tuple[str, Iterable[Block]]

_WIDTH_MM = 178.0
_CHART_MM = 80.0
_DIAGRAM_MM, _EACH_SECTION_MM, _MOST_DIAGRAM_MM = 60.0, 4.0, 200.0


def standard_of(report: Report) -> Standard:
    assert report.standard is not None  # it has results
    return report.standard


def sheet_title(report: Report) -> str:
    subject = report.title.get("project") or (report.path.name if report.path else "")
    return " ".join([say("title"), *subject.split()])


def sheet_blocks(report: Report) -> Iterator[Block]:
    yield Heading(say("title"), 0)
    yield title_block(report)
    chapters: list[Chapter] = [(say("verdict_chapter"), _verdicts(report)), *basis_chapters(report)]
    for index, result in enumerate(report.results):
        own = [
            *_diagram(report, index),
            *demand_chapters(result),
            (say("section_chapter"), section_blocks(result)),
            (say("grade_chapter"), _grade_lines(result)),
            *equipment_chapters(report, index),
        ]
        chapters += [(of_service(title, report, index), blocks) for title, blocks in own]
    chapters.append(findings_chapter(report))
    for number, (title, blocks) in enumerate(chapters, 1):
        yield Heading(f"{number}. {title}")
        yield from blocks


def of_service(title: str, report: Report, index: int) -> str:
    return say("of_service", title=title, number=index + 1) if len(report.results) > 1 else title


def title_block(report: Report) -> Table:
    """A field that nothing states is left empty, to be filled in by hand."""
    stated = {**report.title, "drawing": report.path.name if report.path else ""}

    def field(name: str) -> list[Cell]:
        return [Cell(say(f"field_{name}"), align="centre", tone="head"), Cell(stated.get(name, ""))]

    rows = [
        [*field("project"), *field("number")],
        [*field("address"), *field("date")],
        [*field("applicant"), *field("drawing")],
        [*field("contractor"), *field("engineer")],
    ]
    titles = [Column("", width) for width in (24, 82, 24, 50)]
    return Table(titles, [Row(row, least_height_mm=7) for row in rows], 8.5)


def _verdicts(report: Report) -> Iterator[Block]:
    """The verdict is the whole report's: a broken rule fails a service that has head to spare."""
    errors = [number for number, finding in enumerate(report.findings, 1) if finding.severity == "error"]
    if errors:
        reason = say("fail_reason", count=len(errors), first=describe(report.findings[errors[0] - 1]))
    else:
        reason = "\n".join([say("pass_reason"), *_reservations(report)])
    verdict = Cell(say(report.verdict), align="centre", tone="bad" if errors else "good", size_pt=14)
    yield Table([Column("", 32), Column("", 148)], [Row([verdict, reason], least_height_mm=11)], 8.5)
    for index, result in enumerate(report.results):
        if len(report.results) > 1:
            yield Heading(say("service", number=index + 1), 2)
        yield from verdict_blocks(result)
        for booster in result.boosters:
            figures = {"flow": booster.flow_lpm, "total": booster.total_head_m}
            yield Paragraph(say("boosted", point=booster.point, head=booster.setting_head_m, **figures))


def _reservations(report: Report) -> Iterator[str]:
    """What a pass does not cover."""
    warnings = [finding for finding in report.findings if finding.severity == "warning"]
    if unknown := {term(str(f.params["kind"])): None for f in warnings if f.code == "loss-unknown"}:
        yield say("losses_left_out", names=say("comma").join(unknown))
    yield from (describe(f) for f in warnings if f.code in ("sizes-proposed", "worst-case-fails"))
    if warnings:
        yield say("with_warnings", count=len(warnings))


def basis_chapters(report: Report) -> list[Chapter]:
    return [
        (say("condition_chapter"), condition_blocks(report, standard_of(report))),
        (say("formula_chapter"), formula_blocks(report, standard_of(report))),
    ]


def demand_chapters(result: Result) -> list[Chapter]:
    return [(say("fixture_chapter"), fixture_blocks(result)), (say("flow_chapter"), flow_blocks(result))]


def equipment_chapters(report: Report, index: int) -> Iterator[Chapter]:
    result = report.results[index]
    if result.boosters:
        yield say("booster_chapter"), booster_blocks(result, standard_of(report))
    for supply in report.supplies[index : index + 1]:
        if supply.meters:
            yield say("meter_chapter"), meter_blocks(supply.meters)
        if supply.tank:
            yield say("tank_chapter"), tank_blocks(supply.tank)
    for sizing in report.sizings[index : index + 1]:
        yield say("sizing_chapter"), sizing_blocks(sizing, result)


def _diagram(report: Report, index: int) -> Iterator[Chapter]:
    height = min(_MOST_DIAGRAM_MM, _DIAGRAM_MM + _EACH_SECTION_MM * len(report.results[index].sections))
    figure = service_figure(report, index, _WIDTH_MM, height)
    if figure.items:
        yield say("diagram_chapter"), [Picture(figure, height + 2)]


def _grade_lines(result: Result) -> Iterator[Block]:
    """The critical path's, and that of each booster which the critical path does not pass."""
    needed = {row.section.end: row.needed_end_m or 0.0 for row in result.sections}
    lines = {line[-1].point: line for line in (result.grade_line, *(b.grade_line for b in result.boosters))}
    for end, line in lines.items():
        if len(lines) > 1:
            yield Heading(span(line[0].point, end), 2)
        yield Picture(grade_line_figure(line, needed[end], _WIDTH_MM, _CHART_MM), _CHART_MM + 2)
    yield small_print("chart_note")


def findings_chapter(report: Report) -> Chapter:
    """Findings are numbered as on the annotated drawing."""
    rows = [
        Row(
            [
                str(number),
                Cell(say(finding.severity), tone=TONES[finding.severity]),
                describe(finding),
                remedy(finding),
                Cell(finding.clause, size_pt=6.5),
            ]
        )
        for number, finding in enumerate(report.findings, 1)
    ]
    table = Table(columns("finding_columns", "r9 c13 l70 l62 l26"), rows, 7.5)
    return say("finding_chapter"), [table if rows else Paragraph(say("no_findings"))]
