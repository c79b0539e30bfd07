"""Reading back what was written, with other programs than those that wrote it."""

import io

import openpyxl
import pypdfium2


def page_texts(data: bytes) -> list[str]:
    return [page.get_textpage().get_text_range().replace("\r", "") for page in pypdfium2.PdfDocument(data)]


def whole_text(data: bytes) -> str:
    """Without white space, so that it does not matter where lines break."""
    return "".join("".join(page_texts(data)).split())


def workbook(data: bytes, values: bool = True):
    return openpyxl.load_workbook(io.BytesIO(data), data_only=values)


def tab_values(data: bytes, index: int = 0) -> dict:
    """The stored values of one tab, by address. It is much quicker than loading the merged cells."""
    tab = openpyxl.load_workbook(io.BytesIO(data), data_only=True, read_only=True).worksheets[index]
    return {
        cell.coordinate: cell.value for row in tab.iter_rows() for cell in row if cell.value not in (None, "")
    }
