"""Putting a run's outputs in their folder, among those of earlier runs.

result.json lists the `files` that are *current*, with a `fingerprint` of the drawing and its calculation.
An earlier output stays current while the fingerprint holds. Otherwise it is *stale*, and is *retired*:
renamed to NAME.calc.pdf.old, so that it is neither lost nor taken for today's.
"""

import json
import os
import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from calc.findings import Finding, InputError, error
from kyusui.messages import Lang
from kyusui.outputs.documents import Outcome
from kyusui.outputs.files import make_folder, move, sweep, write_whole
from kyusui.outputs.places import RESULT, Destination, file_identity
from kyusui.outputs.result_json import Json, findings_json, plain, result_json
from kyusui.report import Report

# These show a verdict, so they are stale unless they are listed as current.
_SHEETS = ("calc.pdf", "calc.xlsx", "review.html", "review.pdf", "completion.pdf")


@dataclass(frozen=True)
class Delivery:
    json: Json  # as in result.json
    written: tuple[Path, ...] = ()
    retired: tuple[Path, ...] = ()  # by their new names
    failures: tuple[Finding, ...] = ()  # each output that could not be written or retired


class _Folder:
    """An output folder, and what was done in it. No file in `inputs` is ever replaced or renamed."""

    def __init__(self, inputs: Iterable[Path]) -> None:
        self._inputs = {identity for path in inputs if (identity := file_identity(path))}
        self.written: list[Path] = []
        self.retired: list[Path] = []
        self.failures: list[Finding] = []

    def write(self, path: Path, data: bytes) -> None:
        try:
            if file_identity(path) in self._inputs:
                raise InputError(error("output-is-input", path=str(path)))
            write_whole(path, data)
            self.written.append(path)
        except InputError as refusal:
            self.failures += refusal.findings

    def retire(self, path: Path) -> None:
        old = path.with_name(f"{path.name}.old")
        if not os.path.isfile(path) or file_identity(path) in self._inputs:  # noqa: PTH113 (never raises)
            return
        try:
            if file_identity(old) in self._inputs:
                raise FileExistsError
            move(path, old)
            self.retired.append(old)
        except OSError:
            self.failures.append(error("stale-output", path=str(path)))


def deliver(outcome: Outcome, place: Destination, lang: Lang) -> Delivery:
    """Write every output that can be written, retire the stale ones, and write result.json last."""
    report = outcome.report
    result = _result(outcome, lang)
    try:
        make_folder(place.folder)
    except InputError as refusal:
        return Delivery(_with_files(result, (), refusal.findings, lang), failures=refusal.findings)
    sweep(place.folder)
    files = {place.path(suffix): data for suffix, data in outcome.files.items()}
    folder = _Folder([place.drawing, *place.protected, *report.inputs.values()])
    earlier, fingerprint = _earlier(place)
    current = earlier if fingerprint == result["fingerprint"] else set()
    stale = (earlier | {place.path(suffix) for suffix in _SHEETS}) - current
    for path in sorted(stale - set(files)):
        folder.retire(path)
    for path, data in files.items():
        folder.write(path, data)
        if path in stale and path not in folder.written and report.verdict != "pass":
            folder.retire(path)
    result = _with_files(result, current | set(folder.written), folder.failures, lang)
    folder.write(place.path(RESULT), json_bytes(result))
    if place.path(RESULT) not in folder.written and stale and report.verdict != "pass" and not current:
        folder.retire(place.path(RESULT))
    return Delivery(result, tuple(folder.written), tuple(folder.retired), tuple(folder.failures))


def withhold(outcome: Outcome, lang: Lang) -> Delivery:
    """The result alone, with nothing written."""
    return Delivery(_with_files(_result(outcome, lang), (), (), lang))


def deliver_ahead(outcome: Outcome, place: Destination) -> None:
    """Write some outputs before the rest exist. What fails here is reported when `deliver` tries it again."""
    folder = _Folder([place.drawing, *place.protected, *outcome.report.inputs.values()])
    for suffix, data in outcome.files.items():
        folder.write(place.path(suffix), data)


def json_bytes(result: Json) -> bytes:
    """UTF-8. A file name that is no valid text is escaped, as JSON allows."""
    return json.dumps(result, ensure_ascii=False, indent=1).encode(errors="backslashreplace") + b"\n"


def _result(outcome: Outcome, lang: Lang) -> Json:
    report = outcome.report
    more: Json = plain(outcome.json)
    return result_json(report, lang) | more | {"fingerprint": _fingerprint(report)}


def _with_files(result: Json, current: Iterable[Path], failures: Iterable[Finding], lang: Lang) -> Json:
    names = sorted(path.name for path in current if file_identity(path))
    return result | {"files": names, "output_errors": findings_json(failures, lang)}


def _fingerprint(report: Report) -> str:
    """Of the services as drawn, so that sizing them makes nothing stale."""
    drawing = zlib.crc32(report.reading.sheet.data) if report.reading else 0
    figures: list[object] = [sorted(report.title.items()), report.conditions.tank, report.conditions.daily_m3]
    for result in [sizing.before for sizing in report.sizings] or report.results:
        figures += [result.standard, result.design_head_m, result.required_head_m, result.verdict]
        figures += [(s.section.end, s.section.length_m, s.flow_lpm, s.total_loss_m) for s in result.sections]
    return f"{drawing:08x}{zlib.crc32(ascii(figures).encode()):08x}"


def _earlier(place: Destination) -> tuple[set[Path], str]:
    """The outputs that the last run left current, and its fingerprint."""
    try:
        result = json.loads(place.path(RESULT).read_bytes())
        own = [n for n in result["files"] if n.startswith(f"{place.drawing.stem}.") and Path(n).name == n]
        return {place.folder / name for name in own}, result["fingerprint"]
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return set(), ""
