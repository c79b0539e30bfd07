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
