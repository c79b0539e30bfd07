"""The functions of the public API. An office's defaults never apply here, so a script runs alike anywhere."""

import os
from pathlib import Path

import msgspec
import numpy as np

from calc.findings import InputError, error, has_error
from calc.network import Network
from kyusui.messages import Lang
from kyusui.outputs.delivery import deliver
from kyusui.outputs.documents import Outcome, calc_documents, with_annotated
from kyusui.outputs.places import destinations
from kyusui.pipeline import calculate_drawing, calculate_network, read_drawing
from kyusui.report import Report, require_results
from kyusui.review import review
from kyusui.settings import Settings

AnyPath = str | os.PathLike[str]


def read(drawing: AnyPath, settings: Settings | None = None) -> tuple[Network, ...]:
    """The network of each service on a drawing. Raises `InputError` with every reason if it is unreadable."""
    report, _ = read_drawing(Path(drawing), _checked(settings))
    if report.reading is None or has_error(report.findings):
        raise InputError(*(finding for finding in report.findings if finding.severity == "error"))
    return tuple(service.calculated.network for service in report.reading.services)


def calculate(source: AnyPath | Network, settings: Settings | None = None) -> Report:
    """Calculate a drawing or a network. `settings` outrank a drawing's job file and its text.

    What cannot be calculated gives a report whose verdict is "unreadable", with findings and no results.
    """
    if isinstance(source, Network):
        return calculate_network(source, _checked(settings))
    return calculate_drawing(Path(source), _checked(settings))


def size(report: Report) -> Report:
    """The report with `sizings`: the smallest sizes that pass. Raises `InputError` if it is unreadable."""
    from kyusui.sizing import sized  # the search is slow to import

    require_results(report)
    return sized(report)


def check(report: Report) -> Report:
    """The report with `checks`, the reviewer's checklist. A broken rule is among its findings."""
    return review(report)


def write(
    report: Report, folder: AnyPath, *, name: str = "service", lang: Lang = "ja", xlsx: bool = False
) -> tuple[Path, ...]:
    """Write what `kyusui calc` writes, and give the paths. Raises `InputError` if one cannot be written.

    The files are named after the drawing. `name` is for a network built in code, which has none.
    """
    outcome = calc_documents(report, xlsx=xlsx) if report.results else Outcome(report)
    (place,) = destinations([report.path or Path(f"{name}.dxf")], Path(folder))
    delivery = deliver(with_annotated(outcome, lang) if report.path else outcome, place, lang)
    if delivery.failures:
        raise InputError(*delivery.failures)
    return delivery.written


def _checked(settings: Settings | None) -> Settings:
    """Settings made in code pass the same checks as a job file's."""
    try:
        return msgspec.convert(msgspec.to_builtins(settings or Settings(), enc_hook=_builtin), Settings)
    except (msgspec.ValidationError, TypeError, ValueError) as cause:
        raise InputError(error("bad-setting", reason=str(cause))) from None


def _builtin(value: object) -> str | float:
    """A path, or a number of numpy's."""
    if isinstance(value, np.integer | np.bool_):
        return value.item()
    return os.fspath(value) if isinstance(value, os.PathLike) else float(str(value))
