import xml.etree.ElementTree as ET

import pypdfium2
import pytest

from dxfio.figure import Arc, Caption, Figure, Path, Pen
from kyusui.figures.pdf import A4_MM, pages
from kyusui.figures.svg import Viewport, layers

PEN = Pen("A", weight_mm=1)
MARKUP = '</text><b a="1">(φ20) \\ & 止水栓'


def page_of(items, scale=1):
    return pypdfium2.PdfDocument(pages([Figure(items, scale)], A4_MM, "図"))[0]


def test_a_pdf_is_to_scale():
    items = [Path(((2000, 5000), (12000, 5000)), PEN), Arc((10000, 20000), 3000, PEN)]
    image = page_of(items, 100).render(scale=2 * 25.4 / 72).to_pil().convert("L")

    def inked(x_mm, y_mm):
        return image.getpixel((round(2 * x_mm), round(2 * (297 - y_mm)))) < 128

    assert all(inked(*at) for at in [(21, 50), (119, 50), (130, 200), (100, 230), (78.8, 178.8)])
    assert not any(inked(*at) for at in [(18, 50), (122, 50), (100, 200)])


def test_pdf_text_stays_text_in_an_embedded_font():
    items = [Caption(MARKUP + "⌀𠮷", (20, 100), 4, PEN)]
    assert page_of(items).get_textpage().get_text_range().strip() == MARKUP + "φ〓"
    data = pages([Figure(items)], A4_MM, "図")
    assert b"/FontFile2" in data
    assert b"Helvetica" not in data


def test_a_caption_is_narrowed_to_its_width():
    text = page_of([Caption("国" * 10, (20, 100), 4, PEN, width=20)]).get_textpage()
    assert text.get_charbox(9)[2] * 25.4 / 72 == pytest.approx(40, abs=0.5)


def svg_of(item, window=(0, 0, 9, 9), scale=1):
    return ET.fromstring(f"<svg>{layers([item], Viewport(window, scale))}</svg>")


def test_svg_text_stays_text_in_a_group_for_its_layer():
    root = svg_of(Caption(MARKUP + "\0", (0, 0), 3, Pen('"><x')))
    assert [group.get("data-layer") for group in root] == ['"><x']
    assert root.find(".//text").text.strip() == MARKUP


def test_svg_coordinates_are_small_however_far_off_the_drawing_is():
    root = svg_of(Path(((1e9, 1e9), (1e9 + 500, 1e9 + 200)), PEN), (1e9, 1e9, 1e9 + 1000, 1e9 + 1000), 100)
    assert root.find(".//path").get("d") == "M0.00 10.00L5.00 8.00"
