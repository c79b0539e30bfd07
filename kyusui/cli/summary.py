"""What the terminal shows of a run: the critical path, the findings, the files and the verdict."""

from collections.abc import Iterator

from calc.result import Result
from kyusui.messages import Lang, term, text
from kyusui.report import Report
from kyusui.run import Run
from kyusui.terminal import say, say_findings, table

_MOST_ROWS = 12
_MOST_FINDINGS = 20


def show(run: Run, lang: Lang, brief: bool = False) -> None:
    """An unreadable drawing's lines go to standard error. `brief` leaves out the table."""
    report = run.outcome.report
    err = not report.results
    say(_heading(report, lang), err=err)
    for number, result in enumerate(report.results, 1):
        if len(report.results) > 1:
            say(text("terminal.service", lang, number=number))
        for line in (*(() if brief else _path_table(result, lang)), *_heads(result, lang)):
            say("  " + line)
    for line in run.outcome.lines:
        say(line, err=err)
    _show_findings(report, lang, err)
    if written := run.delivery.written:
        say(text("terminal.written", lang, folder=written[0].parent), err=err)
        say("  " + "  ".join(path.name for path in written), err=err)
    if retired := run.delivery.retired:
        say(text("terminal.retired", lang, names=", ".join(path.name for path in retired)), err=err)
    say(_verdict(report, lang), report.verdict, err)
    say_findings(run.delivery.failures, lang, err=True)


def show_faults(run: Run, lang: Lang) -> None:
    """Why a run ends with status 2, on standard error, where standard output is kept for the result."""
    report = run.outcome.report
    if not report.results:
        say(_heading(report, lang), err=True)
        _show_findings(report, lang, err=True)
    say_findings(run.delivery.failures, lang, err=True)


def _show_findings(report: Report, lang: Lang, err: bool) -> None:
    say_findings(report.findings[:_MOST_FINDINGS], lang, err, numbered=True)
    if len(report.findings) > _MOST_FINDINGS:
        say(text("terminal.more", lang, count=len(report.findings) - _MOST_FINDINGS), err=err)


def _heading(report: Report, lang: Lang) -> str:
    if not (report.standard and report.governing):
        return str(report.path)
    return text(
        "terminal.heading",
        lang,
        path=report.path,
        standard=report.standard.name,
        standard_source=text(f"terminal.from_{report.sources['standard']}", lang),
        pressure=report.governing.pressure_mpa,
        pressure_source=text(f"terminal.from_{report.sources['pressure_mpa']}", lang),
    )


def _path_table(result: Result, lang: Lang) -> list[str]:
    """The critical path, from the fixture back to the main as the sheet runs."""
    by_end = {s.section.end: s for s in result.sections}
    rows = [
        [
            f"{s.section.end}-{s.section.start}",
            str(s.section.size_mm),
            f"{s.flow_lpm:.1f}",
            *(f"{x:z.2f}" for x in (s.velocity_mps, s.section.length_m, s.total_loss_m, s.section.rise_m)),
            "" if s.needed_start_m is None else f"{s.needed_start_m:z.2f}",
        ]
        for s in (by_end[point] for point in reversed(result.critical_path) if point in by_end)
    ]
    if len(rows) > _MOST_ROWS:
        rows[_MOST_ROWS // 2 : -_MOST_ROWS // 2] = [["...", *[""] * 7]]
    header = [text(key, lang).split("|") for key in ("terminal.columns", "terminal.units")]
    return table(header + rows, "lrrrrrrr")


def _heads(result: Result, lang: Lang) -> Iterator[str]:
    for fixture in result.network.fixtures:
        if fixture.point in result.critical_path[-1:]:
            name = fixture.name or term(fixture.kind, lang)
            yield text("terminal.governing", lang, name=name[:60], point=fixture.point)
    for booster in result.boosters:
        yield text("terminal.booster", lang, total=booster.total_head_m, discharge=booster.discharge_head_m)
    yield text("terminal.heads", lang, required=result.required_head_m, design=result.design_head_m)


def _verdict(report: Report, lang: Lang) -> str:
    if not (result := report.governing):
        return text("terminal.unreadable", lang)
    margin_mpa = result.margin_m / result.metres_per_mpa
    return text(f"terminal.{report.verdict}", lang, margin=result.margin_m, margin_mpa=margin_mpa)
