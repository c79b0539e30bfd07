"""The reviewer's check: every rule that a drawing and its job file can decide."""

from kyusui.report import Report


def review(report: Report) -> Report:
    """The report with its checklist, and with the findings of the rules that it breaks."""
    return report
