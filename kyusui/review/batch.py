"""Many drawings at once, on every core. One that fails, however badly, never stops the rest."""

import gc
import os
import signal
from collections import defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from calc.findings import error
from kyusui.failures import findings_of
from kyusui.messages import Lang, describe
from kyusui.outputs.documents import Outcome
from kyusui.outputs.places import Destination
from kyusui.outputs.result_json import Json
from kyusui.report import Report, Verdict
from kyusui.review.pages import review_documents
from kyusui.run import Run, finish, run_drawing
from kyusui.settings import Settings

_MOST_WORKERS = 61  # Windows allows no more


@dataclass(frozen=True, slots=True)
class Reviewed:
    """What the index says of one drawing. It is small, because it is sent between processes."""

    name: str
    verdict: Verdict
    status: int
    margin_m: float | None
    standard: str
    project: str
    findings: tuple[tuple[str, str], ...]  # severity and message
    not_checked: int
    page: Path | None
    json: Json


def review_all(
    places: Sequence[Destination], names: Sequence[str], settings: Settings, lang: Lang
) -> Iterator[tuple[int, Reviewed]]:
    """Each drawing's index and row, as soon as it is done."""
    jobs = dict(enumerate(zip(_guarding_neighbours(places), names, strict=True)))
    yield from _pooled(jobs, settings, lang, min(len(jobs), _cores(), _MOST_WORKERS))
    # A worker that died took its pool with it. Each drawing that is left gets a process of its own.
    for index, (place, name) in list(jobs.items()):
        alone = {index: (place, name)}
        yield from _pooled(alone, settings, lang, 1)
        if alone:
            report = Report(place.drawing).refused([error("worker-died")])
            yield index, _row(finish(Outcome(report), place, lang), name, lang)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _guarding_neighbours(places: Sequence[Destination]) -> list[Destination]:
    """An output can replace only a drawing in its own folder, so each run need not look at all the others."""
    by_folder = defaultdict(list)
    for place in places:
        for folder in {place.drawing.parent.resolve(), place.drawing.resolve().parent}:
            by_folder[folder].append(place.drawing)
    return [replace(place, protected=tuple(by_folder[place.folder.resolve()])) for place in places]


def _pooled(
    jobs: dict[int, tuple[Destination, str]], settings: Settings, lang: Lang, workers: int
) -> Iterator[tuple[int, Reviewed]]:
    """Do the jobs, and take those that are done out of `jobs`."""
    pool = ProcessPoolExecutor(workers, initializer=_start_worker)
    try:
        futures = {pool.submit(_review, *job, settings, lang): index for index, job in jobs.items()}
        for future in as_completed(futures):
            if not isinstance(future.exception(), BrokenProcessPool):
                del jobs[futures[future]]
                yield futures[future], future.result()
    except BrokenProcessPool:
        return
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C lets it finish the drawing in hand
    gc.set_threshold(200_000, 50, 100)


def _review(place: Destination, name: str, settings: Settings, lang: Lang) -> Reviewed:
    work = partial(review_documents, lang=lang)
    try:
        return _row(run_drawing(place, settings, lang, work, work), name, lang)
    except Exception as cause:
        return _row(
            finish(Outcome(Report(place.drawing).refused(findings_of(cause))), place, lang), name, lang
        )


def _row(run: Run, name: str, lang: Lang) -> Reviewed:
    report = run.outcome.report
    return Reviewed(
        name,
        report.verdict,
        run.status,
        report.governing.margin_m if report.governing else None,
        report.standard.name if report.standard else "",
        report.title.get("project", ""),
        tuple((f.severity, describe(f, lang)[:300]) for f in (*run.delivery.failures, *report.findings)),
        sum(check.status == "not-checked" for check in report.checks),
        next((path for path in run.delivery.written if path.name.endswith(".review.html")), None),
        run.delivery.json,
    )
