"""Jw_cad's own format, written by ezjww."""

import ezjww
import pytest

from dxfio.figure import Caption, Figure, Pen
from dxfio.load import load_bytes
from dxfio.write import add_layers
from tests.dxfio.load.files import refusal


@pytest.fixture
def drawing():
    """A3, with group 0 at 1/100 and group 1 at 1/50. Paper's origin is its centre, (210, 148.5)."""
    drawing = ezjww.new(paper_size=3)
    first, second, *_ = drawing.options["layer_groups"]
    first["scale"], second["scale"] = 100.0, 50.0
    first["layers"][0]["name"] = "給水"
    return drawing


def test_it_is_laid_out_as_its_export_and_keeps_each_groups_scale(drawing):
    space = drawing.modelspace()
    space.add_line((0, 0), (10, 0), jwwattribs={"pen_color": 102})
    space.add_line((0, 0), (0, 10), jwwattribs={"layer_group": 1, "pen_style": 2})
    space.add_arc((0, 0), 5, 90, 90)
    space.add_text("止水栓", (1, 2), size_x=3, size_y=3, angle=90)
    sheet = load_bytes(drawing.to_jww_bytes())
    pipe, old, arc = sheet.strokes
    assert (sheet.format, sheet.paper_scale) == ("jww", 100)
    assert (pipe.points, pipe.layer, pipe.color) == (((21000, 14850), (22000, 14850)), "_0-0_給水", 1)
    assert (pipe.dashed, old.dashed) == (False, True)
    assert [*arc.points[0], *arc.points[-1]] == pytest.approx([21000, 15350, 20500, 14850])
    assert [(t.text, t.at, t.height, t.angle_deg) for t in sheet.texts] == [
        ("止水栓", (21100, 15050), 300, 90)
    ]
    assert {z.scale: z.layers for z in sheet.zones} == {100: {pipe.layer}, 50: {old.layer}}


def test_construction_lines_and_hidden_layers_are_left_out(drawing):
    drawing.options["layer_groups"][0]["layers"][3]["state"] = 0
    for look in ({"pen_style": 9}, {"pen_color": 9}, {"layer": 3}, {}):
        drawing.modelspace().add_line((0, 0), (10, 0), jwwattribs=look)
    assert len(load_bytes(drawing.to_jww_bytes()).strokes) == 1


def test_blocks_and_scales_survive_annotation(drawing):
    line = ezjww.new().modelspace().add_line((0, 0), (2, 0))
    drawing.add_block("止水栓", [line])
    drawing.modelspace().add_block_ref("止水栓", (10, 0), scale_x=2, scale_y=2, rotation=90)
    sheet = load_bytes(drawing.to_jww_bytes())
    assert [i.name for i in sheet.inserts] == ["-000-止水栓"]
    assert [s.points for s in sheet.strokes] == [((22000, 14850), (22000, 15250))]
    again = load_bytes(add_layers(sheet, Figure([Caption("A", (0, 0), 1, Pen("KYUSUI-POINT"))])))
    assert again.format == "dxf"
    for field in ("strokes", "texts", "inserts", "zones", "paper_scale"):
        assert getattr(again, field) == getattr(sheet, field)


def test_a_file_cut_off_among_its_entities(drawing):
    for y in range(100):
        drawing.modelspace().add_line((0, y), (10, y))
    assert refusal(drawing.to_jww_bytes()[:-2000]).code == "drawing-cut-off"
