"""The summary table on an annotated drawing: the verdict, the heads, and every finding with its remedy."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from calc.result import Result
from dxfio.figure import Pen
from kyusui import __version__
from kyusui.figures.colours import GREEN, RED
from kyusui.figures.tables import Table
from kyusui.messages import Lang, describe, remedy, term, text
from kyusui.report import Report

PEN = Pen("KYUSUI-SUMMARY")
FORMAT = 1  # of the annotated drawing
_MOST_FINDINGS = 40
_LONGEST_PATH = 12  # points; a longer critical path is shortened
_LONGEST_MESSAGE = 400  # characters; a message may quote a text of any length


def finding_tag(number: int, severity: str, lang: Lang) -> str:
    return text("figures.finding_tag", lang, number=number, severity=text(f"figures.{severity}", lang))


def summary_table(report: Report, lang: Lang, height: float, key: Sequence[str]) -> tuple[Table, list[Pen]]:
    """The table and the pen of each row. `key` names the entries that explain the marks on the drawing."""
    say = partial(_say, lang)
    verdict = replace(PEN, color=GREEN if report.verdict == "pass" else RED)
    rows: list[tuple[list[str], Pen]] = [
        ([say("summary")], PEN),
        ([say("verdict"), say(report.verdict)], verdict),
    ]
    if report.results:
        rows.append(
            ([say("standard"), report.standard.name if report.standard else report.results[0].standard], PEN)
        )
    for number, result in enumerate(report.results, 1):
        rows += [([say("service", number=number)], PEN)] if len(report.results) > 1 else []
        rows += [(row, PEN) for row in _result_rows(result, lang)]
        for sizing in report.sizings[number - 1 : number]:
            margins = {"before": sizing.before.margin_m, "after": sizing.after.margin_m}
            rows.append(([say("sizing"), say("margins", count=len(sizing.changes), **margins)], PEN))
    for number, finding in enumerate(report.findings[:_MOST_FINDINGS], 1):
        what = describe(finding, lang)[:_LONGEST_MESSAGE] + (f" ({finding.clause})" if finding.clause else "")
        how = say("remedy", remedy=remedy(finding, lang)[:_LONGEST_MESSAGE])
        pen = replace(PEN, color=RED) if finding.severity == "error" else PEN
        rows.append(([finding_tag(number, finding.severity, lang), f"{what}\n{how}"], pen))
    if len(report.findings) > _MOST_FINDINGS:
        rows.append(([say("more_findings", count=len(report.findings) - _MOST_FINDINGS)], PEN))
    if key:
        rows.append(([say("key"), "\n".join(map(say, key))], PEN))
    rows.append(([say("made_by"), say("version", version=__version__, format=FORMAT)], PEN))
    width = (56 if report.findings else 36) * height
    return Table([row for row, _ in rows], height, width=width), [pen for _, pen in rows]


def _say(lang: Lang, key: str, **params: object) -> str:
    return text(f"figures.{key}", lang, **params)


def _result_rows(result: Result, lang: Lang) -> Iterator[list[str]]:
    say = partial(_say, lang)
    heads = {
        "design_head": result.design_head_m,
        "required_head": result.required_head_m,
        "margin": result.margin_m,
    }
    for key, head_m in heads.items():
        yield [say(key), say("head", head=head_m, pressure=head_m / result.metres_per_mpa)]
    path = list(result.critical_path)
    names = [f.name or term(f.kind, lang) for f in result.network.fixtures if f.point in path[-1:]]
    if len(path) > _LONGEST_PATH:
        path[_LONGEST_PATH // 2 : -_LONGEST_PATH // 2] = ["…"]
    yield [say("critical_path"), " ".join(["-".join(path), *names[:1]])]
    for booster in result.boosters:
        yield [
            say("booster"),
            say("booster_heads", total=booster.total_head_m, discharge=booster.discharge_head_m),
        ]
