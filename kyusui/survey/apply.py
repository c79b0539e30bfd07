"""Putting a survey into a report."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from calc.findings import warning
from kyusui.offsets import KEY_POINTS, NEEDED
from kyusui.report import Offset, Report
from kyusui.survey.adjust import adjust, lies_away, remarks
from kyusui.survey.cells import read_bytes
from kyusui.survey.model import Survey, SurveyedPoint
from kyusui.survey.notebook import Page, gather
from kyusui.survey.table import parse


def apply_survey(report: Report, path: Path | str) -> Report:
    """The report with the taped distances among its offsets, with `survey`, and with the survey's findings.

    Raises `InputError` for a file that cannot be read in exactly one way.
    """
    entries, findings = parse(read_bytes(Path(path)))
    pages = gather(entries, report)
    points = tuple(map(adjust, pages))
    offsets: dict[tuple[int, str], list[Offset]] = {}
    for offset in report.offsets:
        offsets.setdefault((offset.service, offset.point), []).append(offset)
    for point, page in zip(points, pages, strict=True):
        key = point.service, point.name
        offsets[key] = list(_offsets(point, page, offsets.get(key, [])))
        findings += remarks(point, page)
    for (_, name), some in offsets.items():
        if name in KEY_POINTS and some and not any(offset.surveyed for offset in some):
            findings.append(warning("survey-point-missing", some[0].at, kind=name))
    merged = tuple(offset for some in offsets.values() for offset in some)
    return replace(report, offsets=merged, survey=Survey(points)).with_findings(findings)


def _offsets(point: SurveyedPoint, page: Page, from_plan: Sequence[Offset]) -> Iterator[Offset]:
    """The tapes. The plan's distances make up three, unless the point is not where the plan has it."""
    away = lies_away(point)
    at = point.at if away else point.drawn_at or point.at
    if at is None:
        return
    for reference, length in page.tapes.items():
        yield Offset(
            point.name, reference.name, length.metres, at, reference.at, point.service, surveyed=True
        )
    taped = {reference.name for reference in page.tapes}
    if not away and len(taped) < NEEDED:
        spare = [offset for offset in from_plan if offset.reference not in taped]
        yield from spare[: NEEDED - len(taped)] if taped else spare
