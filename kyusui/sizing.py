"""Sizing the services of a report."""

from dataclasses import replace

from calc.findings import warning
from calc.sizing import size
from calc.supply import assess
from kyusui.report import Report


def sized(report: Report) -> Report:
    """The calculated report with `sizings`. Its figures and verdict are still those of the drawing."""
    standard = report.standard
    assert standard is not None
    return replace(report, sizings=tuple(size(r, standard, report.conditions) for r in report.results))


def with_new_sizes(report: Report) -> Report:
    """A sized report whose figures, findings and verdict are those of the sizes found."""
    standard = report.standard
    assert standard is not None
    results = tuple(sizing.after for sizing in report.sizings)
    supplies = tuple(assess(result, standard, report.conditions) for result in results)
    old = {
        f for r, s in zip(report.results, report.supplies, strict=True) for f in (*r.findings, *s.findings)
    }
    kept = tuple(f for f in report.findings if f not in old and not f.code.startswith("advice-"))
    new = []
    for sizing, supply in zip(report.sizings, supplies, strict=True):
        if sizing.changes:
            new.append(warning("sizes-proposed", sizing.changes[0].at, count=len(sizing.changes)))
        new += [*sizing.findings, *sizing.after.findings, *supply.findings]
    return replace(report, results=results, supplies=supplies, findings=kept).with_findings(new)
