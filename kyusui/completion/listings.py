"""The completion set's lists: materials, verdict, changes, survey residuals and findings."""

from collections.abc import Iterator

from calc.result import Result
from kyusui.completion import wording
from kyusui.completion.columns import Listing
from kyusui.completion.comparison import Comparison
from kyusui.completion.materials import Material, Materials
from kyusui.figures.offset_subject import point_name
from kyusui.messages import Lang, describe, text
from kyusui.report import Report
from kyusui.survey.model import Survey

_MOST_FINDINGS = 40


def listings(
    report: Report, materials: Materials, comparison: Comparison | None, lang: Lang
) -> list[Listing]:
    return [
        _materials(materials, lang),
        _verdict(report, comparison, lang),
        *([_changes(comparison, len(report.results) > 1, lang)] if comparison else []),
        *([_survey(report.survey, lang)] if report.survey else []),
        *_findings(report, lang),
    ]


def _words(lang: Lang, *keys: str) -> list[str]:
    return [text(f"completion.{key}", lang) for key in keys]


def _amount(line: Material, amount: float) -> str:
    return "" if not amount else f"{amount:.1f}" if line.article.group == "pipe" else f"{amount:.0f}"


def _materials(materials: Materials, lang: Lang) -> Listing:
    used = wording.columns_used(materials)
    columns = [*(c for c in used if c != "existing"), "new", *(c for c in used if c == "existing")]
    keys = ("group", "article", "size", "unit", *("total" if c == "new" else c for c in columns))
    rows, group = [], ""
    for line in materials.lines:
        article = line.article
        rows.append(
            [
                text(f"completion.group_{article.group}", lang) * (article.group != group),
                wording.article_name(article, lang),
                wording.article_size(article),
                wording.unit(line, lang),
                *(_amount(line, getattr(line, column)) for column in columns),
            ]
        )
        group = article.group
    rows.append([text("completion.taps", lang), text("completion.tap_count", lang, count=materials.taps)])
    header, align = _words(lang, *(f"column_{key}" for key in keys)), "lllc" + "r" * len(columns)
    return Listing(
        text("completion.materials", lang), header, rows, align, wording.materials_notes(materials, lang)
    )


def _verdict(report: Report, comparison: Comparison | None, lang: Lang) -> Listing:
    rows = []
    for index, result in enumerate(report.results):
        service = text("figures.service", lang, number=index + 1) + " " if len(report.results) > 1 else ""
        if comparison and (designed := comparison.designed[index]):
            rows.append(_heads(service + text("completion.designed", lang), designed, lang))
        rows.append(_heads(service + text("completion.built", lang), result, lang))
    rows.append([text("completion.overall", lang), text(f"figures.{report.verdict}", lang)])
    keys = ("standard", "design_head", "required_head", "margin", "verdict")
    header = ["", *(text(f"figures.{key}", lang) for key in keys)]
    failing = [k for k, row in enumerate(rows) if row[-1] == text("figures.fail", lang)]
    return Listing(
        text("completion.verdict", lang), header, rows, "llrrrc", alarming=failing, opens_column=True
    )


def _heads(name: str, result: Result, lang: Lang) -> list[str]:
    heads = (f"{head_m:.2f} m" for head_m in (result.design_head_m, result.required_head_m, result.margin_m))
    return [name, result.standard, *heads, text(f"figures.{result.verdict}", lang)]


def _changes(comparison: Comparison, several: bool, lang: Lang) -> Listing:
    rows = []
    for revision in comparison.revisions:
        change, service = revision.change, revision.service
        place = wording.change_place(change, lang)
        if several and service is not None:
            place = f"{text('figures.service', lang, number=service + 1)} {place}"
        rows.append(
            [
                str(revision.number),
                wording.change_name(change, lang),
                place,
                *wording.change_sides(change, lang),
            ]
        )
    name = comparison.design.path.name if comparison.design.path else ""
    notes = [text("completion.changes_note" if rows else "completion.no_changes", lang, design=name)]
    header = _words(lang, "column_number", "column_change", "column_place", "designed", "built")
    return Listing(text("completion.changes", lang), header, rows, "cllll", notes)


def _survey(survey: Survey, lang: Lang) -> Listing:
    rows: list[list[str]] = []
    alarming = []
    for point in survey.points:
        for number, tape in enumerate(point.tapes):
            alarming += [len(rows)] if tape.status != "ok" else []
            first = [
                point_name(point.name, lang),
                _metres(point.cover_m, ".2f"),
                _metres(point.shift_m, ".2f"),
            ]
            name, *facts = [""] * 3 if number else first
            status = text(f"completion.tape_{tape.status}" if point.at else "completion.tape_unchecked", lang)
            residual = _metres(tape.residual_m, "+z.3f")
            rows.append([name, tape.reference, f"{tape.distance_m:.2f}", residual, status, *facts])
    keys = ("point", "reference", "distance", "residual", "agreement", "cover", "shift")
    header = _words(lang, *(f"column_{key}" for key in keys))
    return Listing(
        text("completion.survey", lang), header, rows, "llrrcrr", _words(lang, "survey_note"), alarming
    )


def _metres(value: float | None, style: str) -> str:
    return "" if value is None else format(value, style)


def _findings(report: Report, lang: Lang) -> Iterator[Listing]:
    """Errors and warnings, with the numbers that they have on the annotated drawing."""
    grave = [(number, f) for number, f in enumerate(report.findings, 1) if f.severity != "note"]
    shown, more = grave[:_MOST_FINDINGS], len(grave) - _MOST_FINDINGS
    rows = [[str(number), text(f"figures.{f.severity}", lang), describe(f, lang)] for number, f in shown]
    notes = [text("figures.more_findings", lang, count=more)] if more > 0 else []
    errors = [k for k, (_, finding) in enumerate(shown) if finding.severity == "error"]
    if rows:
        yield Listing(text("completion.findings", lang), (), rows, "ccl", notes, errors, wraps=True)
