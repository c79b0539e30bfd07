"""Documents of headings and tables, as PDF and as workbooks, and the calculation sheet made of them."""

from kyusui.report import Report, require_results

__all__ = ["calc_pdf", "calc_xlsx"]


def calc_pdf(report: Report) -> bytes:
    """The calculation sheet (水理計算書) on A4 pages. Raises `InputError` for an unreadable report."""
    from kyusui.sheets.calculation import sheet_blocks, sheet_title
    from kyusui.sheets.pdf import document

    require_results(report)
    return document(sheet_blocks(report), sheet_title(report), report.font)


def calc_xlsx(report: Report) -> bytes:
    """The same sheet as a workbook whose heads and verdict are formulas."""
    from kyusui.sheets.calculation_book import calculation_book

    require_results(report)
    return calculation_book(report)
