"""The words and figures that the review page and the review PDF share."""

from collections import Counter
from collections.abc import Iterator
from typing import get_args

from calc.findings import Finding
from calc.result import Result, SectionResult
from kyusui.messages import Lang, describe, remedy, term, text
from kyusui.report import Report
from kyusui.review.model import Check, Status

_LONGEST = 600  # characters; a message may quote a text of any length


def titles(key: str, lang: Lang) -> list[str]:
    return text(key, lang).split("|")


def drawing_name(report: Report) -> str:
    return report.path.name if report.path else ""


def verdict_word(verdict: str, lang: Lang) -> str:
    return text(f"review.{verdict}", lang)


def status_word(status: Status, lang: Lang) -> str:
    return text(f"review.{status.replace('-', '_')}", lang)


def tally(report: Report, lang: Lang) -> str:
    counts = Counter(check.status for check in report.checks)
    parts = [f"{status_word(status, lang)} {counts[status]}" for status in get_args(Status)]
    return text("review.tally", lang, counts=" / ".join(parts))


def facts(report: Report, lang: Lang) -> Iterator[tuple[str, str]]:
    """What the job is, and the heads of the service with the least margin."""
    for key in ("project", "address", "contractor"):
        if report.title.get(key):
            yield text(f"review.{key}", lang), report.title[key][:_LONGEST]
    if report.standard:
        source = text(f"terminal.from_{report.sources['standard']}", lang)
        yield text("review.standard", lang), f"{report.standard.name} ({source})"
    if result := report.governing:
        heads = {
            "design": result.design_head_m,
            "required": result.required_head_m,
            "margin": result.margin_m,
        }
        for key, head_m in heads.items():
            yield text(f"review.{key}", lang), f"{head_m:z.2f} m ({head_m / result.metres_per_mpa:z.3f} MPa)"


def finding_words(finding: Finding, lang: Lang) -> tuple[str, str, str]:
    """Its severity, what was found, and the remedy."""
    severity = text(f"terminal.{finding.severity}", lang)
    return severity, describe(finding, lang)[:_LONGEST], remedy(finding, lang)[:_LONGEST]


def checklist(report: Report) -> list[tuple[Check, list[int]]]:
    """The checks, worst first, each with the numbers of its findings."""
    numbers = {_identity(finding): number for number, finding in enumerate(report.findings, 1)}
    checks = sorted(report.checks, key=lambda check: get_args(Status).index(check.status))
    return [(c, sorted({numbers[k] for f in c.findings if (k := _identity(f)) in numbers})) for c in checks]


def _identity(finding: Finding) -> tuple[object, ...]:
    return finding.code, finding.at, *finding.params.items()


def section_rows(result: Result, lang: Lang) -> Iterator[tuple[SectionResult, list[str]]]:
    """In the columns of review.section_columns."""
    fixtures = {f.fixture.point: f for f in result.fixtures}
    for row in result.sections:
        section, things = row.section, [term(loss.kind, lang) for loss in row.devices]
        if end := fixtures.get(section.end):
            name = end.fixture.name[:40] or term(end.fixture.kind, lang)
            things.append(text("review.in_use", lang, name=name) if end.in_use else name)
        figures = (section.length_m, row.velocity_mps, row.total_loss_m, section.rise_m, row.left_end_m)
        pipe = f"{section.material} φ{section.size_mm}".strip()
        cells = [
            f"{section.start}-{section.end}",
            pipe,
            f"{row.flow_lpm:.1f}",
            *(f"{x:z.2f}" for x in figures),
        ]
        yield row, [*cells, text("review.comma", lang).replace(",", ", ").join(things)]
