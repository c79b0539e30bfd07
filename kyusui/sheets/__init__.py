"""Documents of headings and tables, as PDF and as workbooks, and the calculation sheet made of them."""

from pathlib import Path

from calc.findings import InputError
from kyusui.report import Report

__all__ = ["calc_pdf", "calc_xlsx"]


def calc_pdf(report: Report, font: Path | None = None) -> bytes:
    """The calculation sheet (水理計算書) on A4 pages. Raises `InputError` for an unreadable report."""
    from kyusui.sheets.calculation import sheet_blocks, sheet_title
    from kyusui.sheets.pdf import document

    _require_results(report)
    return document(sheet_blocks(report), sheet_title(report), font or report.font)


def calc_xlsx(report: Report) -> bytes:
    """The same sheet as a workbook whose heads and verdict are formulas."""
    from kyusui.sheets.calculation_book import calculation_book

    _require_results(report)
    return calculation_book(report)


def _require_results(report: Report) -> None:
    if not report.results:
        raise InputError(*(finding for finding in report.findings if finding.severity == "error"))
