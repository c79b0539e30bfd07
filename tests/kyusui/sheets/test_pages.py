"""Blocks set into pages and worksheets."""

import pypdfium2
import pytest

from kyusui.sheets.blocks import Column, Heading, PageBreak, Paragraph, Table
from kyusui.sheets.grid import add_sheet
from kyusui.sheets.layout import MM, lay_out
from kyusui.sheets.pdf import document
from kyusui.sheets.workbook import Book
from tests.kyusui.sheets.reading import page_texts, whole_text, workbook

COLUMNS = [Column("区間", 3), Column("延長", 1, "right")]


def table(count):
    return Table(COLUMNS, [[f"row{n}x", f"{n}.50"] for n in range(count)])


def test_a_long_table_repeats_its_header_and_loses_no_row():
    pages = page_texts(document([table(200)], "題"))
    assert len(pages) > 2
    for number, page in enumerate(pages, 1):
        assert page.startswith("区間 延長")
        assert page.endswith(f"{number} / {len(pages)}")
    assert [sum(f"row{n}x" in page for page in pages) for n in range(200)] == [1] * 200


@pytest.mark.parametrize("rows", range(1, 14))
def test_a_heading_never_ends_a_page_and_nothing_overflows(rows):
    for frame in lay_out([table(rows), Heading("次"), table(5)], 180, 60):
        assert frame.height <= 60 * MM
        assert frame.bands[-1][1].bookmark is None


def test_a_cell_taller_than_a_page_is_printed_whole():
    assert whole_text(document([Table(COLUMNS, [["水" * 9000, "1"]])], "題")).count("水") == 9000


def test_page_breaks_make_no_empty_page():
    blocks = [PageBreak(), Paragraph("a"), PageBreak(), PageBreak(), Paragraph("b"), PageBreak()]
    assert len(lay_out(blocks, 180, 266)) == 2


def test_markup_stays_text_and_a_missing_glyph_is_never_a_blank():
    text = whole_text(document([Paragraph("<b>&amp;(\\){x} ⌀20 𠮷田")], "題"))
    assert text.startswith("<b>&amp;(\\){x}φ20〓田")


def test_headings_become_bookmarks():
    pdf = pypdfium2.PdfDocument(document([Heading("章"), Heading("節", 2), table(1)], "題"))
    assert [(mark.level, mark.get_title()) for mark in pdf.get_toc()] == [(0, "章"), (1, "節")]


@pytest.mark.parametrize("text", ["=1+1", "{=SUM(A1)}", "@A1", "http://example.invalid/", "<r>&</r>", "007"])
def test_on_a_worksheet_text_stays_text_and_figures_become_numbers(text):
    book = Book("題")
    add_sheet(book, "a/b", [Table(COLUMNS, [[text, "2.50"]])])
    words, figure = (cell for cell in workbook(book.close(), values=False)["a b"][2] if cell.value)
    assert (words.value.strip(), words.data_type, words.hyperlink) == (text, "s", None)
    assert (figure.value, figure.number_format) == (2.5, "0.00")
