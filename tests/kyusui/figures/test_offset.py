import math

import pypdfium2
import pytest

from dxfio.figure import Path
from kyusui.figures.geometry import bounds, likely_width
from kyusui.figures.offset import offset_diagram, offset_sheets
from tests.dxfio.site.plot import Plot
from tests.kyusui.figures.ink import captions, overlaps, words

# By Pythagoras, from K1, K2 and K4 to the branch, the stop cock and the meter.
DISTANCES = ["4.24", "14.32", "18.25", "3.16", "14.04", "14.32", "4.24", "14.32", "12.37"]


def on(figure, layer):
    return [item for item in figure.items if item.pen.layer == f"KYUSUI-OFFSET-{layer}"]


def site(turn_deg=0, units_per_m=1000):
    plot = Plot(turn_deg, units_per_m).stakes().boundary().text("土被り 0.8m", (8, -10))
    return plot.line((20, 10), (20, 12), (19.7, 11), (20.3, 11)).text("N", (20, 12.4))


@pytest.mark.parametrize(("turn_deg", "units_per_m"), [(0, 1000), (33, 1), (250, 100)])
def test_it_is_in_real_millimetres_and_in_the_plans_orientation(turn_deg, units_per_m):
    figure = offset_sheets(site(turn_deg, units_per_m).report()).figure()
    (a, b) = on(figure, "MAIN")[0].points
    assert math.sin(math.atan2(b[1] - a[1], b[0] - a[0]) - math.radians(turn_deg)) == pytest.approx(
        0, abs=1e-9
    )
    sides = (
        math.dist(*ends) for i in on(figure, "BOUNDARY") for ends in zip(i.points, i.points[1:], strict=False)
    )
    assert sum(sides) == pytest.approx(64_000)
    assert sorted(words(on(figure, "DIM"))) == sorted([*DISTANCES, "3.00"])
    assert overlaps(figure.items) == []


def test_the_north_mark_turns_with_the_plan():
    figure = offset_sheets(site(90).report()).figure()
    (letter,) = [caption for caption in captions(figure.items) if caption.text == "N"]
    needle = [i for i in on(figure, "TEXT") if isinstance(i, Path) and i.filled and len(i.points) == 3]
    assert letter.at[0] < needle[0].points[0][0] < needle[0].points[1][0]


def test_the_pdf_says_all_that_the_standard_asks():
    (page,) = pypdfium2.PdfDocument(offset_sheets(site().report()).pdf())
    text = page.get_textpage().get_text_range()
    for wanted in (
        "オフセット図",
        "S=1/150",
        "境界線",
        "DIP φ100",
        "土被り 0.80m",
        "K4",
        "第1止水栓",
        *DISTANCES,
    ):
        assert wanted in text
    assert "仮定" not in text


def test_what_the_plan_lacks_is_said():
    text = "".join(words(offset_sheets(Plot().stakes().report()).figure().items))
    assert all(phrase in text for phrase in ("北と仮定", "境界線を読み取れません", "記載なし"))


@pytest.mark.parametrize(("markers", "all_listed"), [(12, True), (70, False)])
def test_a_crowded_diagram_leaves_the_lesser_points_to_its_table(markers, all_listed):
    plot = site()
    for n in range(markers):
        plot.block("標示杭", (5.5 + n % 10, 8 + n // 10 * 0.9))
    sheets = offset_sheets(plot.report())
    figure = sheets.figure()
    assert len(words(on(figure, "DIM"))) == len(DISTANCES) + 1
    listed = sum(word.startswith("標示杭") for word in words(on(figure, "TABLE")))
    assert (listed == markers) is all_listed
    assert all_listed or f"ほか {markers - listed} 点" in "".join(words(figure.items))
    assert overlaps(figure.items) == []


@pytest.mark.parametrize("lang", ["ja", "en"])
@pytest.mark.parametrize("size_mm", [(200, 120), (130, 220)])
def test_without_a_frame_it_keeps_to_its_box(size_mm, lang):
    figure = offset_diagram(site().report(), 0, *size_mm, lang)
    left, bottom, right, top = (edge / figure.scale for edge in bounds(figure.items, likely_width))
    assert min(left, bottom, size_mm[0] - right, size_mm[1] - top) > -0.01
    assert any(f"S=1/{figure.scale}" in word for word in words(figure.items))
    assert overlaps(figure.items) == []
