"""Putting each rule to each service, and weighing what it finds by the standard's word."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import get_args

from calc.findings import Finding, Severity
from calc.standards import Standard
from calc.standards.rules import Rule
from kyusui.report import Report
from kyusui.review.model import Check, Status
from kyusui.review.rules import OF_EVERY_STANDARD, OF_THE_DATA
from kyusui.review.rules.case import Case, Ruling, undecided

_SEVERITIES: tuple[Severity, ...] = get_args(Severity)


def checks_of(report: Report) -> Iterator[Check]:
    """Of a drawing that cannot be calculated, every rule is not checked."""
    standard = report.standard
    if standard is None:
        return
    cases = [Case(report, standard, number) for number in range(len(report.results))]
    unread = [undecided("not_calculated")]
    for name, (key, decide) in OF_EVERY_STANDARD.items():
        yield _check(name, standard.clause(key), [decide(case) for case in cases] or unread, "error")
    for name, judge in OF_THE_DATA.items():
        if rule := getattr(standard.rules, name):
            clause = rule.law or standard.clause(f"rules.{name}")
            rulings = [judge(case, rule) for case in cases] or unread
            yield _check(name, clause, rulings, _worst_severity(standard, name, rule))


def _worst_severity(standard: Standard, name: str, rule: Rule) -> Severity:
    """Another utility's rule is at most a warning. Its way of drafting is only a note."""
    if rule.law:
        return "error"
    if standard.states(f"rules.{name}"):
        return "error" if rule.binding else "warning"
    return "note" if OF_THE_DATA[name].__module__.endswith("drafting") else "warning"


def _check(name: str, clause: str, rulings: Sequence[Ruling], worst: Severity) -> Check:
    """The service that comes off worst speaks for the sheet."""

    def weighed(finding: Finding) -> Finding:
        severity = max(finding.severity, worst, key=_SEVERITIES.index)
        return replace(finding, severity=severity, clause=finding.clause or clause)

    rulings = [replace(r, findings=tuple(map(weighed, r.findings))) for r in rulings]
    speaker = min(rulings, key=lambda ruling: get_args(Status).index(_status(ruling)))
    findings = tuple(finding for ruling in rulings for finding in ruling.findings)
    return Check(name, _status(speaker), clause, findings, speaker.remark, speaker.params)


def _status(ruling: Ruling) -> Status:
    if any(finding.severity == "error" for finding in ruling.findings):
        return "failed"
    return "attention" if ruling.findings else ruling.otherwise
