import math
from dataclasses import replace

import ezdxf
import pytest
import shapely

from dxfio.load import load
from dxfio.read import read
from dxfio.site import read_site
from tests.dxfio.read.sketch import plan
from tests.dxfio.site.plot import CORNERS, Plot


def places(plot, marks):
    """In metres, for a plan that is not turned."""
    return {m.name: tuple(round(v / plot.units_per_m, 3) for v in m.at) for m in marks}


def length_m(plot, lines):
    return shapely.MultiLineString(lines).length / plot.units_per_m


@pytest.mark.parametrize(
    ("turn_deg", "units_per_m", "origin"), [(0, 1000, (0, 0)), (137, 1, (-4e4, 2e4)), (-20, 10, (5, 5))]
)
def test_a_site_at_any_angle_and_in_any_unit(turn_deg, units_per_m, origin):
    plot = Plot(turn_deg, units_per_m, origin).stakes().boundary()
    plot.line((20, 10), (20, 12), (19.7, 11), (20.3, 11)).text("N", (20, 12.4))
    site = plot.site()
    assert {r.name: r.at for r in site.references} == {
        n: pytest.approx(plot.at(p)) for n, p in CORNERS.items()
    }
    assert length_m(plot, site.boundary) == pytest.approx(64)
    assert site.north_deg == pytest.approx((90 + turn_deg) % 360, abs=1)


@pytest.mark.parametrize(
    ("block", "name", "kind"),
    [
        ("境界標", "A", "boundary_marker"),
        ("-012-電柱", "本町幹12", "utility_pole"),
        ("電柱", "東電柱", "utility_pole"),
        ("MANHOLE", "MH-3", "manhole"),
        ("消火栓", "消火栓", "fire_hydrant"),
        ("消火栓", "FH1", "fire_hydrant"),
        ("境界杭", "①", "boundary_stake"),
        ("境界杭", "No.7", "boundary_stake"),
        ("境界杭", "12", "boundary_stake"),
        ("境界杭", "イ", "boundary_stake"),
        ("境界杭", "北東角", "boundary_stake"),
        ("人孔", "M1", "manhole"),
        ("電柱", "P1", "utility_pole"),
        ("消火栓", "H1", "fire_hydrant"),
        ("G$C4F2", "電柱 12", "utility_pole"),
    ],
)
def test_a_reference_is_named_by_the_text_beside_it(block, name, kind):
    (reference,) = Plot().reference(name, (14, -5), block).site().references
    assert (reference.name, reference.kind, reference.at) == (name, kind, pytest.approx((14000, -5000)))


def test_loose_shapes_with_a_word_beside_them():
    plot = Plot().boundary()
    plot.square((0, 0)).text("境界杭 K1", (-1, 0.4)).circle((14, -5)).text("電柱", (14.7, -5))
    plot.circle((-3, -5), 0.45).circle((-3, -5), 0.3).text("汚水人孔", (-3, -5.9))
    plot.square((12, 12)).text("洋室", (12.7, 12))
    assert places(plot, plot.site().references) == {
        "境界杭 K1": (0, 0),
        "電柱": (14, -5),
        "汚水人孔": (-3, -5),
    }


def test_named_marks_on_the_boundarys_corners_are_stakes():
    plot = Plot().boundary()
    for name, (x, y) in CORNERS.items():
        plot.circle((x, y), 0.1).text(name, (x + 0.5, y + 0.4))
    plot.circle((12, 12), 0.1).text("X1", (12.5, 12.4))
    assert places(plot, plot.site().references) == CORNERS


def test_references_get_names_that_differ():
    plot = (
        Plot().block("境界杭", (0, 0)).reference("電柱", (14, -5), "電柱").reference("電柱", (20, -5), "電柱")
    )
    assert places(plot, plot.site().references) == {"R1": (0, 0), "電柱1": (14, -5), "電柱2": (20, -5)}


def test_a_stake_far_off_on_the_sheet_is_not_the_plans():
    plot = Plot().stakes(["K1"]).reference("K9", (90, 0))
    assert [r.name for r in plot.site().references] == ["K1"]


def test_a_boundary_on_any_layer_is_known_by_its_stakes_or_its_label():
    by_stakes = Plot().stakes().boundary("0").line((6, 8), (14, 8), (14, 12))
    assert length_m(by_stakes, by_stakes.site().boundary) == pytest.approx(64)
    by_label = Plot().line((-5, 0), (21, 0)).text("官民境界", (10, 0.3)).line((6, 8), (14, 8))
    assert length_m(by_label, by_label.site().boundary) == pytest.approx(26)


def test_the_road_and_other_services():
    plot = Plot().stakes().boundary().line((-6, -6), (22, -6)).text("市道 幅員6.0m", (10, -5))
    plot.line((-6, -1.5), (22, -1.5), layer="B").text("ガス管 土被り0.6m", (12, -1.25))
    site = plot.site()
    assert (site.road_class, site.road_width_m) == ("municipal", 6.0)
    assert [line[0][1] for line in site.road_edges] == [-6000]
    assert [(line.utility, line.cover_m, line.points[0][1]) for line in site.buried] == [("gas", 0.6, -1500)]


@pytest.mark.parametrize("north_deg", [0, 60, 200])
def test_a_north_mark_without_a_letter(north_deg):
    needle = [(1, 0), (-0.8, 0.3), (-0.4, 0), (-0.8, -0.3), (1, 0)]
    plot = Plot(north_deg).block("方位", (20, 12), [(20 + x, 12 + y) for x, y in needle])
    assert math.cos(math.radians(plot.site().north_deg - north_deg)) > 0.999


def test_nothing_is_made_up_for_a_bare_plan():
    site = Plot().site()
    assert (site.references, site.boundary, site.north_deg) == ((), (), None)


def with_location_map(plot):
    """At the right of the sheet, under a line of the frame, with a north mark and a pole of its own."""
    plot.line((-10, 17), (36, 17), (36, -12), (-10, -12), (-10, 17), layer="枠").text("案内図", (30, 16.4))
    plot.line((28, 12), (33, 12), (33, 15.5), (28, 15.5), (28, 12)).reference("P9", (30, 13), "電柱")
    return plot.line((33.5, 15), (35.5, 15), (34.5, 15.3), (34.5, 14.7)).text("N", (35.8, 15))


def test_a_location_maps_marks_are_not_the_plans():
    plot = with_location_map(Plot().stakes().boundary())
    site = plot.site()
    assert ([r.name for r in site.references], site.north_deg) == (list(CORNERS), None)
    plot.line((21, -7), (21, -5), (20.7, -6), (21.3, -6)).text("N", (21, -4.6))
    assert plot.site().north_deg == pytest.approx(90, abs=1)


def test_a_tag_beside_a_shape_on_a_layer_named_for_its_kind():
    plot = Plot().circle((14, -5), layer="_0-3_電柱").text("P1", (14.5, -4.7))
    assert [(r.name, r.kind) for r in plot.site().references] == [("P1", "utility_pole")]


@pytest.mark.parametrize("turn_deg", [0, 130])
def test_names_on_leaders_of_loose_lines(turn_deg):
    plot = Plot(turn_deg).boundary()
    plot.block("境界杭", (0, 0)).line((0, 0), (-1.5, 1.5), (-2.3, 1.5)).text("No.1", (-1.9, 1.7))
    plot.circle((16, -1), 0.2).line((16.14, -1.14), (17, -2), (19, -2)).text("電柱", (18, -1.8))
    found = {r.name: r.at for r in plot.site().references}
    assert found.keys() == {"No.1", "電柱"}
    assert found["電柱"] == pytest.approx(plot.at((16, -1)), abs=5)


def test_a_point_entity_with_a_name_beside_it(tmp_path):
    path = plan().text("境界杭 K1", (-14, 18)).save(tmp_path / "a.dxf")
    drawing = ezdxf.readfile(path)
    for place in ((-2000, 1500), (9000, 9000)):
        drawing.modelspace().add_point(place)
    drawing.save()
    reading = read(load(path))
    assert [r.at for r in read_site(reading, reading.services[0].plan).references] == [(-2000, 1500)]


def test_a_boundary_pasted_onto_itself_counts_once():
    plot = Plot().stakes().boundary().boundary()
    assert length_m(plot, plot.site().boundary) == pytest.approx(64)


def test_an_ignored_layer_gives_no_name_and_no_boundary():
    plot = Plot().boundary().text("X9", (0.5, 0.4))
    plot.texts[-1] = replace(plot.texts[-1], layer="OLD")
    for corner in CORNERS.values():
        plot.block("境界杭", corner)
    site = plot.site(ignore_layers=("OLD", "境界線"))
    assert sorted(mark.name for mark in site.references) == ["R1", "R2", "R3", "R4"]
    assert not site.boundary
