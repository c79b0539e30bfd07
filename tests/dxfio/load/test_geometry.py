"""Strokes, with ezdxf as the independent reader."""

import math

import ezdxf
import pytest
import shapely
from ezdxf import path, xclip
from ezdxf.math import Vec2
from ezdxf.render import mleader

from dxfio.load import load_bytes
from tests.dxfio.load.files import VERSIONS, saved, sheet_of

WAVE = [(0, 0), (10, 14), (25, 3), (30, 20), (48, 9)]
BULGED = [(0, 0, 0.5), (20, 0, 0), (20, 15, -1.4), (0, 15, 0.2)]


def hatch_of_edges(space, look):
    edges = space.add_hatch(dxfattribs=look).paths.add_edge_path()
    edges.add_line((0, 0), (20, 0))
    edges.add_arc((20, 10), 10, -90, 90)
    edges.add_line((20, 20), (0, 20))
    edges.add_arc((0, 15), 5, -90, 90, ccw=False)
    edges.add_ellipse((0, 5), (0, 5), 0.5, 0, 180)


SHAPES = {
    "line": lambda s, look: s.add_line((1, 2), (30, 14), look),
    "arc": lambda s, look: s.add_arc((5, 6), 12, 300, 100, dxfattribs=look),
    "circle": lambda s, look: s.add_circle((5, 6), 12, look),
    "ellipse": lambda s, look: s.add_ellipse((5, 6), (12, 5), 0.4, 0.5, 4, look),
    "lwpolyline": lambda s, look: s.add_lwpolyline(BULGED, "xyb", close=True, dxfattribs=look),
    "polyline": lambda s, look: s.add_polyline2d(BULGED, "xyb", dxfattribs=look),
    "3D polyline": lambda s, _: s.add_polyline3d([(0, 0, 1), (20, 3, 2), (9, 9, 5)], close=True),
    "spline": lambda s, _: s.add_open_spline(WAVE),
    "rational spline": lambda s, _: s.add_rational_spline(WAVE, [1, 3, 0.5, 2, 1]),
    "fitted spline": lambda s, _: s.add_spline(WAVE),
    "solid": lambda s, look: s.add_solid([(0, 0), (20, 0), (2, 9), (22, 11)], look),
    "trace": lambda s, look: s.add_trace([(0, 0), (20, 0), (2, 9)], look),
    "hatch": lambda s, look: s.add_hatch(dxfattribs=look).paths.add_polyline_path(BULGED),
    "hatch of edges": hatch_of_edges,
}
PLACINGS = {
    "turned": {"rotation": 33, "xscale": 2, "yscale": 2},
    "mirrored": {"xscale": -1, "rotation": 70},
    "stretched": {"xscale": 1.5, "yscale": 0.7, "rotation": 200},
    "from below": {"extrusion": (0, 0, -1), "rotation": 15},
    "array": {"column_count": 3, "row_count": 2, "column_spacing": 60, "row_spacing": 50, "rotation": 10},
}


def paths_of(entities):
    """By matrices: ezdxf's own way to explode gets a turned block inside a stretched one wrong."""
    for entity in entities:
        if entity.dxftype() != "INSERT":
            yield path.make_path(entity)
            continue
        for cell in entity.multi_insert():
            yield from (inner.transform(cell.matrix44()) for inner in paths_of(entity.block()))


def distance_from_ezdxf(doc):
    theirs = [[(v.x, v.y) for v in outline.flattening(0.01)] for outline in paths_of(doc.modelspace())]
    ours = [stroke.points for stroke in sheet_of(doc).strokes]
    return shapely.hausdorff_distance(shapely.MultiLineString(theirs), shapely.MultiLineString(ours))


@pytest.mark.parametrize("extrusion", [(0, 0, 1), (0, 0, -1), (0.3, -0.4, 0.8)])
@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape_in_each_plane(shape, extrusion):
    doc = ezdxf.new()
    if shape == "ellipse" and extrusion[0]:
        extrusion = (-5, 12, 20)  # square to its major axis
    SHAPES[shape](doc.modelspace(), {"extrusion": extrusion})
    assert distance_from_ezdxf(doc) < 0.15


@pytest.mark.parametrize("placing", PLACINGS)
@pytest.mark.parametrize("shape", ["line", "arc", "ellipse", "lwpolyline", "spline", "solid"])
def test_each_shape_in_a_nested_block(shape, placing):
    doc = ezdxf.new()
    SHAPES[shape](doc.blocks.new("inner", base_point=(3, 4)), {})
    doc.blocks.new("outer", base_point=(-7, 2)).add_blockref("INNER", (9, 1), {"rotation": 90})
    doc.modelspace().add_blockref("outer", (100, 50), PLACINGS[placing])
    assert distance_from_ezdxf(doc) < 0.3


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("version", VERSIONS)
def test_every_version_ascii_and_binary(version, binary):
    doc = ezdxf.new(version)
    doc.encoding = "cp932"
    doc.modelspace().add_line((0.1, 2), (30, 4), {"layer": "給水管"})
    doc.modelspace().add_text("表示ソφ20")
    sheet = load_bytes(saved(doc, binary))
    assert [(s.points, s.layer) for s in sheet.strokes] == [(((0.1, 2), (30, 4)), "給水管")]
    assert [t.text for t in sheet.texts] == ["表示ソφ20"]
    assert (sheet.version, sheet.format) == (doc.dxfversion, "binary-dxf" if binary else "dxf")


def test_forms_centres_and_lengths():
    doc = ezdxf.new()
    space = doc.modelspace()
    space.add_lwpolyline([(0, 0, 0), (10, 0, 1), (10, 8, 0), (10, 8, 0)], "xyb")
    space.add_circle((1, 2), 3)
    space.add_ellipse((1, 2), (4, 0), 0.5)
    space.add_line((5, 5), (5, 5))
    line, arc, circle, ellipse = sheet_of(doc).strokes
    assert [s.form for s in (line, arc, circle, ellipse)] == ["line", "arc", "circle", "circle"]
    assert (arc.points[0], arc.points[-1], arc.centre) == ((10, 0), (10, 8), (10, 4))
    assert arc.length == pytest.approx(4 * math.pi)
    assert (circle.radius, ellipse.radius) == (3, None)


def test_heights_are_kept_and_so_is_a_vertical_pipe():
    doc = ezdxf.new()
    doc.modelspace().add_polyline3d([(0, 0, 0), (5, 0, 0), (5, 0, 2), (9, 0, 2)])
    assert [s.z for s in sheet_of(doc).strokes] == [None, (0, 2), (2, 2)]


def test_colour_and_line_type_by_layer_and_by_block():
    doc = ezdxf.new()
    doc.linetypes.add("既設", [3, 2, -1])
    doc.layers.add("old", color=5, linetype="既設")
    doc.layers.add("new", true_color=0xFE0101)
    symbol = doc.blocks.new("symbol")
    for look in ({}, {"color": 0, "linetype": "ByBlock"}, {"layer": "NEW"}, {"true_color": 0x00FF00}):
        symbol.add_line((0, 0), (1, 0), look)
    doc.modelspace().add_blockref("symbol", (0, 0), {"layer": "old", "color": 6, "linetype": "Continuous"})
    looks = [(s.layer, s.color, s.dashed) for s in sheet_of(doc).strokes]
    assert looks == [("old", 5, True), ("old", 6, False), ("new", 1, False), ("old", 3, True)]


def test_what_is_not_shown_is_not_read():
    doc = ezdxf.new()
    doc.layers.add("frozen").freeze()
    doc.layers.add("off").off()
    space, symbol = doc.modelspace(), doc.blocks.new("symbol")
    for layer in ("frozen", "off", "ADD_LINE", "KYUSUI-FLOW", "_0-1_KYUSUI-FLOW", "KYUSUI-HEADER", "KYUSUI"):
        space.add_line((0, 0), (1, 0), {"layer": layer})
    space.add_line((0, 0), (1, 0), {"invisible": 1})
    symbol.add_line((0, 0), (1, 0))
    symbol.add_line((0, 0), (1, 0), {"layer": "own"})
    for layer in ("frozen", "off"):
        space.add_blockref("symbol", (0, 0), {"layer": layer})
    sheet = sheet_of(doc)
    assert [s.layer for s in sheet.strokes] == ["KYUSUI", "own"]
    assert [(f.code, f.params) for f in sheet.findings] == [
        ("layer-name-reserved", {"layer": "KYUSUI-HEADER"})
    ]


def test_references_with_their_real_names_and_attributes():
    doc = ezdxf.new()
    doc.appids.add("AcDbBlockRepBTag")
    real, copy = doc.blocks.new("止水栓"), doc.blocks.new_anonymous_block()
    copy.block_record.set_xdata("AcDbBlockRepBTag", [(1070, 1), (1005, real.block_record_handle)])
    copy.add_attdef("MAKER", (0, 0), "甲形", dxfattribs={"flags": 2})
    copy.add_attdef("SIZE", (0, 0), "default")
    reference = doc.blocks.new("group").add_blockref(copy.name, (1, 0))
    reference.add_attrib("SIZE", "%%c20", (1, 2))
    reference.add_attrib("LOSS", "0.8", (1, 4), {"flags": 1})
    doc.modelspace().add_blockref("group", (10, 10), {"rotation": 90})
    sheet = sheet_of(doc)
    outer, inner = sheet.inserts
    assert (outer.name, inner.name, inner.parent, inner.at, inner.angle_deg) == (
        "group",
        "止水栓",
        0,
        (10, 11),
        90,
    )
    assert dict(inner.attributes) == {"SIZE": "φ20", "LOSS": "0.8", "MAKER": "甲形"}
    assert [(t.text, t.tag, t.insert, t.at) for t in sheet.texts] == [
        ("甲形", "MAKER", 1, (10, 11)),
        ("φ20", "SIZE", 1, (8, 11)),
    ]


@pytest.mark.parametrize("rendered", [True, False])
@pytest.mark.parametrize(("typed", "shown"), [("<>", "3.5"), ("L=<>m", "L=3.5m"), ("4.0", "4.0")])
def test_a_dimension_with_or_without_its_picture(rendered, typed, shown):
    doc = ezdxf.new()
    style = {"dimlfac": 0.001, "dimdec": 2, "dimdsep": ord("."), "dimtxt": 250, "dimzin": 8}
    dimension = doc.modelspace().add_linear_dim((0, 900), (0, 0), (3500, 200), text=typed, override=style)
    dimension.commit()
    dimension.render()
    if not rendered:
        doc.blocks.delete_block(dimension.dimension.dxf.geometry, safe=False)
    sheet = sheet_of(doc)
    (found,) = sheet.dimensions
    assert (found.start, found.end) == ((0, 0), (3500, 0))
    assert (sheet.texts[found.text].text, sheet.texts[found.text].height) == (shown, 250)
    assert ({s.role for s in sheet.strokes}, sheet.inserts) == ({"dimension"}, ())


def test_leaders_run_from_the_tip_to_the_text():
    doc = ezdxf.new(setup=True)
    doc.modelspace().add_leader([(0, 0), (5, 5), (9, 5)])
    builder = doc.modelspace().add_multileader_mtext("Standard")
    builder.set_content("HIVP20\n3.5", char_height=2)
    builder.add_leader_line(mleader.ConnectionSide.left, [Vec2(20, 0)])
    builder.build(Vec2(40, 20))
    sheet = sheet_of(doc)
    plain, multiple = sheet.leaders
    assert plain.points == ((0, 0), (5, 5), (9, 5))
    assert multiple.points[0] == (20, 0)
    assert math.dist(multiple.points[-1], (40, 20)) < 4
    assert [(t.text, t.at[0], t.height) for t in sheet.texts] == [("HIVP20", 40, 2), ("3.5", 40, 2)]
    assert {s.role for s in sheet.strokes} == {"leader"}


def test_a_multiline_is_its_parallel_lines():
    doc = ezdxf.new()
    wall = doc.modelspace().add_mline([(0, 0), (10, 0), (10, 10)])
    theirs = {(*e.dxf.start.round(6).vec2, *e.dxf.end.round(6).vec2) for e in wall.virtual_entities()}
    assert {tuple(round(c, 6) for p in s.points for c in p) for s in sheet_of(doc).strokes} == theirs


def test_a_layout_gives_its_texts_or_if_model_space_is_empty_the_drawing():
    doc = ezdxf.new()
    doc.layout().add_text("設計水圧 0.2MPa")
    second = doc.layouts.new("second")
    second.add_line((0, 0), (5, 0))
    second.add_text("立面図")
    sheet = sheet_of(doc)
    assert [[t.text for t in ts] for ts in (sheet.texts, sheet.paper_texts)] == [
        ["立面図"],
        ["設計水圧 0.2MPa"],
    ]
    doc.modelspace().add_line((0, 0), (7, 0))
    sheet = sheet_of(doc)
    assert ([s.length for s in sheet.strokes], sheet.texts, len(sheet.paper_texts)) == ([7], (), 2)


def test_what_cannot_be_read_is_reported_where_it_is():
    doc = ezdxf.new()
    space = doc.modelspace()
    doc.add_xref_def("base.dxf", "base")
    doc.blocks.new("part").add_line((0, 0), (9, 9))
    space.add_image(doc.add_image_def("map.png", (9, 9)), (1, 2), (9, 9))
    space.add_shape("x", (3, 4))
    space.add_blockref("base", (5, 6))
    space.add_blockref("lost", (7, 8))
    xclip.XClip(space.add_blockref("part", (9, 9))).set_block_clipping_path([(0, 0), (2, 2)])
    assert [(f.code, f.at) for f in sheet_of(doc).findings] == [
        ("picture-not-read", (1, 2)),
        ("entity-not-read", (3, 4)),
        ("external-reference", (5, 6)),
        ("block-missing", (7, 8)),
        ("block-clipped", (9, 9)),
    ]
