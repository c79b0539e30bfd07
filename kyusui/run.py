"""One drawing through a command: calculate, make the documents, write them. Nothing here raises or prints."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from kyusui.failures import findings_of
from kyusui.messages import Lang
from kyusui.office import read_defaults
from kyusui.outputs.delivery import Delivery, deliver, withhold
from kyusui.outputs.documents import Outcome, with_annotated
from kyusui.outputs.places import Destination, default_folder
from kyusui.pipeline import calculate_drawing
from kyusui.report import Report
from kyusui.settings import Settings

Work = Callable[[Report], Outcome]

STATUS = {"pass": 0, "fail": 1, "unreadable": 2}


@dataclass(frozen=True)
class Run:
    outcome: Outcome
    delivery: Delivery

    @property
    def status(self) -> int:
        return STATUS["unreadable" if self.delivery.failures else self.outcome.report.verdict]


def run_drawing(
    place: Destination,
    options: Settings,
    lang: Lang,
    work: Work,
    unreadable: Work = Outcome,
    inputs: Mapping[str, Path] | None = None,
) -> Run:
    """`work` gets the report if it is calculated. If it is not, or if `work` raises, `unreadable` does.

    `inputs` are the other files that the command reads, by role. No output replaces one.
    """
    return finish(prepare(place.drawing, options, lang, work, unreadable, inputs), place, lang)


def prepare(
    drawing: Path,
    options: Settings,
    lang: Lang,
    work: Work,
    unreadable: Work = Outcome,
    inputs: Mapping[str, Path] | None = None,
) -> Outcome:
    """The first half of `run_drawing`, which writes nothing."""
    report = Report(drawing)
    try:
        report = calculate_drawing(drawing, options, read_defaults())
    except Exception as cause:
        report = report.refused(findings_of(cause))
    report = replace(report, inputs={**report.inputs, **(inputs or {})})
    return _documents(report, lang, work, unreadable)


def finish(outcome: Outcome, place: Destination, lang: Lang) -> Run:
    """The second half of `run_drawing`."""
    try:
        return _delivered(outcome, place, lang)
    except Exception as cause:  # the earlier sheets must still be retired
        report = Report(place.drawing, findings=findings_of(cause), inputs=outcome.report.inputs)
        return _delivered(Outcome(report), place, lang)


def _delivered(outcome: Outcome, place: Destination, lang: Lang) -> Run:
    if _would_litter(place):
        return Run(outcome, withhold(outcome, lang))
    return Run(outcome, deliver(outcome, place, lang))


def _documents(report: Report, lang: Lang, work: Work, unreadable: Work) -> Outcome:
    """The best that can be made: each failure is added to the report, and less is tried."""
    attempts: list[Work] = [work] if report.results else []
    attempts += [unreadable, Outcome, lambda report: Outcome(replace(report, reading=None))]
    for attempt in attempts:
        try:
            return with_annotated(attempt(report), lang)
        except Exception as cause:
            report = report.refused(findings_of(cause))
    return Outcome(report)


def _would_litter(place: Destination) -> bool:
    """Whether the outputs would go, unasked, beside a folder or into one that was mistyped."""
    is_folder = os.path.isdir  # unlike Path.is_dir, it never raises
    drawing = place.drawing
    return place.folder == default_folder(drawing) and (is_folder(drawing) or not is_folder(drawing.parent))
