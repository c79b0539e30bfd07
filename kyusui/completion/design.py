"""The design that a completion set is compared with: calculating it, and whether it can stand beside it."""

from dataclasses import replace
from pathlib import Path

import msgspec

from calc.findings import Finding, InputError, error, warning
from kyusui.job import read_job
from kyusui.messages import Lang, describe
from kyusui.office import read_defaults
from kyusui.pipeline import Layers, calculate_drawing
from kyusui.report import Report
from kyusui.settings import Settings, merge

_MOST_REASONS = 3


def calculate_design(path: Path, options: Settings, built: Report, lang: Lang = "ja") -> Report:
    """What neither the options, the design nor its job file state is as it is for the drawing as built.

    Raises `InputError` if it cannot be calculated. Its faults are only worded: they lie on another sheet.
    """
    job, conditions = built.inputs.get("job"), built.conditions
    standard = built.inputs.get("standard") or built.results[0].standard
    layers: Layers = {
        "drawing": Settings(
            standard=str(standard), pressure_mpa=conditions.pressure_mpa, cover_m=conditions.cover_m
        ),
        "job": read_job(job) if job else Settings(),
        "office": read_defaults(),
    }
    design = calculate_drawing(path, options, msgspec.structs.replace(merge(layers)[0], locked=None))
    if not design.results:
        reasons = dict.fromkeys(describe(f, lang) for f in design.findings if f.severity == "error")
        raise InputError(
            error("design-unreadable", path=str(path), reasons=" ".join([*reasons][:_MOST_REASONS]))
        )
    return design


def other_conditions(design: Report, built: Report) -> list[Finding]:
    """A warning if the margins before and after differ by more than the work."""
    before, after = design.results[0], built.results[0]
    rest = [replace(report.conditions, pressure_mpa=None, cover_m=None) for report in (design, built)]
    if (before.standard, before.pressure_mpa, rest[0]) == (after.standard, after.pressure_mpa, rest[1]):
        return []
    return [warning("design-conditions-differ", standard=before.standard, pressure_mpa=before.pressure_mpa)]
