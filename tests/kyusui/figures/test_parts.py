import math

import pytest
import shapely

from dxfio.figure import Arc, Path, Pen
from dxfio.sheet import Sheet
from kyusui.figures import parts
from kyusui.figures.geometry import bounds, outline
from kyusui.figures.tables import Table
from symbols.geometry import Stroke, Text
from symbols.names import KINDS
from tests.kyusui.figures.ink import box_of, captions, overlaps, words

PEN = Pen("A")


@pytest.mark.parametrize("width", [None, 50])
def test_a_tables_text_crosses_no_rule(width):
    rows = [
        ["表題"],
        ["測点", "K1", "WWW"],
        ["第1止水栓", "12.34", "長い備考。" * 6],
        ["二行\nの欄", "またがる欄"],
    ]
    items = Table(rows, 2.5, "lcr", width).items((0, 0), PEN)
    rules = shapely.MultiLineString([item.points for item in items if isinstance(item, Path)])
    assert "".join(words(items)) == "".join(cell for row in rows for cell in row).replace("\n", "")
    assert not any(box_of(caption).intersects(rules) for caption in captions(items))
    assert overlaps(items) == []


@pytest.mark.parametrize(
    ("denominator", "label", "length_mm"), [(100, "5m", 50), (150, "5m", 33.33), (500, "20m", 40)]
)
def test_a_scale_bar_is_as_long_as_it_says(denominator, label, length_mm):
    items = parts.scale_bar((0, 0), denominator, PEN)
    assert label in words(items)
    assert bounds(items[:1])[2] == pytest.approx(length_mm, abs=0.01)


@pytest.mark.parametrize("order", [1, -1])
def test_a_cloud_bulges_outwards(order):
    ring = [(0, 0), (9, 0), (9, 6), (0, 6)][::order]
    arcs = parts.cloud(ring, 3, PEN)
    assert len(arcs) == 10
    assert not shapely.MultiLineString(list(map(outline, arcs))).intersects(
        shapely.box(0.01, 0.01, 8.99, 5.99)
    )


def test_every_kind_has_a_symbol_near_its_place():
    for kind in KINDS - {"unknown"}:
        left, bottom, right, top = bounds(parts.symbol(kind, (100, 50), 30, 1, PEN, "plan"))
        assert math.dist(((left + right) / 2, (bottom + top) / 2), (100, 50)) < 8, kind


def test_the_background_keeps_layers_and_is_cut_to_its_window():
    circle = Stroke(((6, 5), (5, 6), (4, 5), (5, 4), (6, 5)), "circle", centre=(5, 5), radius=1)
    strokes = (
        Stroke(((-5, 2), (5, 2)), layer="壁", color=3, dashed=True),
        circle,
        Stroke(((20, 0), (30, 0))),
    )
    sheet = Sheet(strokes, (Text("内", (1, 1), 1, width=1), Text("外", (9.5, 1), 1, width=1)))
    line, arc, caption = parts.background(sheet, (0, 0, 10, 10))
    assert (line.points, line.pen.layer, line.pen.color, line.pen.dashed) == (((0, 2), (5, 2)), "壁", 3, True)
    assert isinstance(arc, Arc)
    assert caption.text == "内"
