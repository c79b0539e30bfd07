"""The reviewer's check: every rule that a drawing and its job file can decide."""

from dataclasses import replace

from kyusui.report import Report


def review(report: Report) -> Report:
    """The report with its checklist, and with the findings of the rules that it breaks."""
    from kyusui.review.checklist import checks_of

    checks = tuple(checks_of(report))
    found = [finding for check in checks for finding in check.findings]
    # A rule's finding replaces the calculation's remark on the same thing, which may be milder.
    codes = {finding.code for finding in found} | {"outlet-too-high"}  # the storeys are counted here
    kept = tuple(finding for finding in report.findings if finding.code not in codes)
    return replace(report, checks=checks, findings=kept).with_findings(found)
