"""The calculation sheet as a workbook: a live tab for each service, and tabs that only record figures.

A live tab has its verdict in the rows that do not scroll, and the section table beneath.
"""

from collections.abc import Iterable, Iterator, Sequence

from calc.friction import too_fast
from calc.limits import velocity_rule_binds
from calc.result import Result, SectionResult
from calc.standards import Standard
from kyusui.report import Report
from kyusui.sheets.blocks import Block, Heading, Paragraph, Tone
from kyusui.sheets.calculation import (
    Chapter,
    basis_chapters,
    demand_chapters,
    equipment_chapters,
    findings_chapter,
    of_service,
    sheet_title,
    standard_of,
    title_block,
)
from kyusui.sheets.formulas import hazen_c
from kyusui.sheets.grid import add_sheet
from kyusui.sheets.live_rows import BEFORE_HEAD, WIDTHS, LiveRows, rows_needed
from kyusui.sheets.runs import Run, runs_of, steps_of
from kyusui.sheets.words import cells, say
from kyusui.sheets.workbook import Book, Entry, Formula, Tab, Value

_VERDICT_TONES: dict[str, Tone] = {"pass": "good", "fail": "bad"}
_FIRST_ROW = 7  # of the section table
_SPANS = (1, 2, 2, 2, 2, 2, 1)
_VERDICT, _PRESSURE, _DESIGN, _REQUIRED, _MARGIN, _TOO_FAST, _ERRORS = (f"{column}4" for column in "ABDFHJL")


def calculation_book(report: Report) -> bytes:
    book = Book(sheet_title(report))
    services = range(len(report.results))
    names = [of_service(say("live_tab"), report, index) for index in services]
    for index in services:
        _add_live_tab(book, report, index, names)
    basis = _recorded([*basis_chapters(report), findings_chapter(report)])
    add_sheet(book, say("basis_tab"), [Heading(say("title"), 0), title_block(report), *basis])
    for index in services:
        chapters = [*demand_chapters(report.results[index]), *equipment_chapters(report, index)]
        add_sheet(book, of_service(say("demand_tab"), report, index), _recorded(chapters))
    return book.close()


def _recorded(chapters: Iterable[Chapter]) -> Iterator[Block]:
    yield Paragraph(say("recorded_note"), "muted")
    for title, blocks in chapters:
        yield Heading(title)
        yield from blocks


def _add_live_tab(book: Book, report: Report, index: int, names: Sequence[str]) -> None:
    result, standard = report.results[index], standard_of(report)
    runs = runs_of(result)
    steps = [list(steps_of(run)) for run in runs]
    last_row = _FIRST_ROW + rows_needed(steps) - 1
    tab = book.sheet(names[index], WIDTHS, landscape=True)
    tab.page.set_column("M:N", None, None, {"hidden": True})
    tab.text(of_service(sheet_title(report), report, index), "strong", 14)
    tab.text(say("live_note"), "muted")
    _add_verdict(tab, report, result, names, last_row)
    changed = Formula(f'=IF(SUM(N{_FIRST_ROW}:N{last_row})>0,"{say("stale_note")}","")', "")
    tab.text(changed, "strong")
    tab.header(cells("live_columns"))
    bound = velocity_rule_binds(result.network, standard)
    rows = LiveRows(tab, standard, hazen_c(report, standard), bound)
    rows.add_runs(runs, steps)
    _add_boosters(tab, result, runs, rows)
    tab.page.print_area(0, 0, tab.next_row - 2, len(WIDTHS) - 1)
    for word, tone in _VERDICT_TONES.items():
        rule = {"type": "cell", "criteria": "==", "value": f'"{say(word)}"', "format": book.highlight(tone)}
        tab.page.conditional_format(_VERDICT, rule)


def _add_verdict(tab: Tab, report: Report, result: Result, names: Sequence[str], last_row: int) -> None:
    """Every tab shows the verdict of the whole drawing."""
    sheets = [f"'{name}'!" for name in names] if len(names) > 1 else [""]
    faults = "+".join(f"({s}{_MARGIN}<0)+{s}{_TOO_FAST}" for s in sheets)
    verdict = f'=IF({faults}+{_ERRORS}=0,"{say("pass")}","{say("fail")}")'
    datum = f"-{result.datum_m}" if result.datum_m else ""
    figures: list[tuple[Value, int | None]] = [
        (Formula(verdict, say(report.verdict)), None),
        (result.pressure_mpa, 3),
        (Formula(f"={_PRESSURE}*{result.metres_per_mpa}", result.design_head_m), 2),
        (Formula(f"=K{last_row}{datum}", result.required_head_m), 2),
        (Formula(f"={_DESIGN}-{_REQUIRED}", result.margin_m), 2),
        (Formula(f"=SUM(M{_FIRST_ROW}:M{last_row})", len(_listed_too_fast(result, standard_of(report)))), 0),
        (_other_errors(report), 0),
    ]
    titles = cells("live_verdict_columns")
    tab.add((Entry(title, None, span, "centre") for title, span in zip(titles, _SPANS, strict=True)), "head")
    entries = [
        Entry(value, decimals, span, "centre", is_input=column == 1)
        for column, ((value, decimals), span) in enumerate(zip(figures, _SPANS, strict=True))
    ]
    tab.add(entries, "strong")


def _listed_too_fast(result: Result, standard: Standard) -> list[SectionResult]:
    """The sections in the table that break the standard's rule on velocity."""
    bound = velocity_rule_binds(result.network, standard)
    listed = (row for row in result.sections if row.needed_end_m is not None)
    return [row for row in listed if row.section.end in bound and too_fast(row.velocity_mps, standard)]


def _other_errors(report: Report) -> int:
    """How many of the errors no formula checks."""
    errors = sum(finding.severity == "error" and finding.code != "head-short" for finding in report.findings)
    return max(
        0, errors - sum(len(_listed_too_fast(result, standard_of(report))) for result in report.results)
    )


def _add_boosters(tab: Tab, result: Result, runs: Sequence[Run], rows: LiveRows) -> None:
    """The total head is what the discharge needs, less the head left at the suction side."""
    fed = {run.point: run.beyond[0] for run in runs if run.opening == "booster"}
    for booster in result.boosters:
        discharge = f"=K{rows.total_rows[fed[booster.point].number]}"
        figures = {"live_discharge": Formula(discharge, booster.discharge_head_m)}
        path = result.network.path(booster.point)
        if not any(section.start in fed for section in path):  # else another booster feeds it
            suction = "+".join("SUM(K{}:K{})".format(*rows.section_rows[section.end]) for section in path)
            total = f"{discharge}+{suction}-{_DESIGN}-{result.datum_m}"
            figures["live_total"] = Formula(total, booster.total_head_m)
        tab.skip()
        for key, formula in figures.items():
            label = Entry(say(key, point=booster.point), span=BEFORE_HEAD, align="right")
            tab.add([label, Entry(formula, 2), None], "total")
