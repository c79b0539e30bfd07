"""Drafters' habits: things that stand on or by a pipe, and must neither be lost nor be taken for pipe."""

import math
from dataclasses import replace

import pytest

from dxfio.sheet import Insert, Leader
from tests.dxfio.read.sketch import Sketch, devices, height, house, metres, plan, trunk

HOUSE = {20: 9.0, 13: 1.0}


def box(left, bottom, right, top):
    return (left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)


def block(sketch, name, base, outline):
    sketch.line(*outline, layer="S", insert=len(sketch.inserts))
    sketch.inserts.append(Insert(name, (base[0] * sketch.scale, base[1] * sketch.scale), layer="S"))
    return sketch


def places(sketch, code):
    return [f.at for f in sketch.read().findings if f.code == code]


def struck(sketch, *xs):
    for x in xs:
        sketch.line((x - 1, 29), (x + 1, 31))
    return sketch


@pytest.mark.parametrize("bottom", [30, 27.5], ids=["standing on it", "astride it"])
def test_a_device_whose_base_point_is_off_the_pipe(bottom):
    sketch = block(house(), "減圧弁", (38, bottom + 5), box(38, bottom, 43, bottom + 5))
    assert [d.kind for d in devices(sketch.network())] == ["saddle", "meter", "reducing_valve"]


def test_a_device_that_touches_two_pipes_is_refused():
    sketch = block(house(), "減圧弁", (85, 35), box(85, 30, 90, 35))
    assert sketch.errors() == {"disconnected"}


def test_a_small_square_on_the_pipe_is_no_boundary_stake():
    assert house().line(*box(41, 29, 43, 31)).errors() == {"unknown-symbol"}


def test_a_ring_of_short_lines_is_one_symbol():
    ring = [(42 + 2 * math.cos(k * math.pi / 12), 30 + 1.2 * math.sin(k * math.pi / 12)) for k in range(25)]
    sketch = house().line(*ring).line((42, 31.2), (42, 33)).text("逆止弁", (42, 26))
    assert [d.kind for d in devices(sketch.network())] == ["saddle", "meter", "check_valve"]


@pytest.mark.parametrize("parted", [False, True])
def test_an_exploded_dimension_with_filled_arrows(parted):
    sketch = house(second="").text("6.0", (60, 20 if parted else 22))
    sketch.line((30, 29), (30, 19), layer="D").line((90, 29), (90, 19), layer="D")
    for tip, back, inner in ((30, 32, 57), (90, 88, 63)):
        sketch.line((tip, 20), (back, 20.3), (back, 19.7), (tip, 20), layer="D", role="fill")
        if parted:
            sketch.line((back, 20), (inner, 20), layer="D")
    if not parted:
        sketch.line((32, 20), (88, 20), layer="D")
    assert metres(sketch.network()) == HOUSE


def test_a_leader_in_line_with_its_shelf():
    sketch = trunk().line((90, 30), (90, 60)).symbol("給水栓", (90, 60), "台所流し")
    sketch.line((90, 45), (98, 45.3), (114, 45.3), layer="T").text("φ13 - 1.0", (106, 47.2))
    assert metres(sketch.network()) == HOUSE


@pytest.mark.parametrize(
    "mark", [box(120, 27.5, 142, 32.5), ((118, 31), (120, 30), (118, 29))], ids=["in a box", "at an arrow"]
)
def test_dwellings(mark):
    sketch = house().pipe((90, 30), (120, 30), "2.0").text("ワンルーム 4戸", (131, 30)).line(*mark)
    assert [m.one_room for m in sketch.network().dwellings] == [4]


def test_a_pipe_capped_in_words():
    sketch = house().pipe((90, 30), (120, 30), "2.0").text("キャップ止め", (129, 30))
    assert (metres(sketch.network()), sketch.warnings()) == ({20: 11.0, 13: 1.0}, set())


def test_the_label_of_removed_pipe_goes_with_it():
    sketch = struck(house().pipe((90, 30), (130, 30), "VP φ13 - 3.0"), 95, 99, 124)
    sketch.symbol("給水栓", (130, 30), "散水栓")
    assert (metres(sketch.network()), sketch.warnings()) == (HOUSE, set())


def test_a_length_on_one_side_of_a_former_tee_is_doubted():
    sketch = house(second="").label("2.5", (30, 30), (60, 30)).pipe((60, 30), (60, 5), "撤去")
    assert places(sketch, "length-doubted") == [(75, 30)]


@pytest.mark.parametrize(("end", "doubted"), [(60, [(75, 30)]), (90, [])])
def test_a_length_on_one_side_of_the_roads_edge_is_doubted(end, doubted):
    sketch = house(second="").label("2.5", (30, 30), (end, 30))
    sketch.line((60, 10), (60, 50), layer="B").text("官民境界", (66, 12))
    assert places(sketch, "length-doubted") == doubted


def test_a_part_without_a_length_among_parts_with_one_is_doubted():
    sketch = house(second="").symbol("止水栓", (45, 30)).symbol("メーター", (70, 30))
    sketch.label("1.0", (30, 30), (45, 30)).label("2.0", (45, 30), (70, 30))
    assert places(sketch, "length-doubted") == [(80, 30)]


def test_a_note_on_all_pipe_does_not_widen_a_branch():
    sketch = trunk(second="φ13 - 6.0").pipe((90, 30), (90, 60), "1.0").symbol("給水栓", (90, 60), "台所流し")
    assert metres(sketch.text("※特記なき配管は HIVP φ20", (40, -40)).network()) == {20: 3.0, 13: 7.0}


def test_a_stray_pipe_shorter_than_its_label_is_refused():
    assert house().pipe((130, 0), (148, 0), "HIVP φ13 - 2.0").errors() == {"disconnected"}


def test_the_rules_of_a_table_are_no_stray_pipes():
    sketch = house()
    for y in (0, 5, 10):
        sketch.pipe((130, y), (180, y), "HIVP φ13 - 2.0", layer="F")
    assert metres(sketch.network()) == HOUSE


def test_a_detail_is_not_part_of_the_service():
    sketch = house().pipe((150, 0), (190, 0), "HIVP φ20").symbol("メーター", (185, 0))
    assert metres(sketch.text("メーター廻り詳細図", (165, -10)).network()) == HOUSE


def test_a_gap_before_a_tee_is_reported_there():
    sketch = trunk(second="").pipe((90, 30), (90, 60), "1.0").pipe((90, 30), (90, 5), "0.5")
    sketch.strokes = [s for s in sketch.strokes if s.points != ((30, 30), (90, 30))]
    sketch.pipe((30, 30), (84, 30), "6.0")
    sketch.symbol("給水栓", (90, 60), "台所流し").symbol("給水栓", (90, 5), "散水栓")
    assert places(sketch, "disconnected") == [(90, 30)]


@pytest.mark.parametrize(("wall", "warnings"), [(38, set()), (36.5, {"gap-closed"})])
def test_a_gap_is_for_a_wall_only_if_that_is_in_its_middle(wall, warnings):
    sketch = trunk().line((90, 30), (90, 35)).pipe((90, 41), (90, 60), "φ13 - 1.0")
    sketch.line((70, wall), (110, wall), layer="A").symbol("給水栓", (90, 60), "台所流し")
    assert (metres(sketch.network()), sketch.warnings()) == (HOUSE, warnings)


def test_four_ends_that_touch_only_in_pairs():
    sketch = trunk().pipe((90, 30), (90, 5), "0.5").symbol("給水栓", (90, 5), "散水栓")
    sketch.pipe((90.6, 30.6), (90.6, 60), "1.0").symbol("給水栓", (90.6, 60), "台所流し")
    sketch.pipe((90.6, 30.6), (120, 30.6), "2.0").symbol("給水栓", (120, 30.6), "洗面器")
    assert metres(sketch.network()) == {20: 12.5}


def test_a_riser_mark_under_a_tap():
    network = plan().symbol("立上り", (60, 40)).network()
    assert (metres(network), height(network)) == ({20: 11.0}, 1.0)


def test_a_round_basin_is_no_riser():
    assert metres(plan().arc((59, 40), 3, layer="A").network()) == {20: 11.0}


def test_the_architects_toilet_is_not_a_second_fixture():
    sketch = block(plan(), "便器", (62, 40), box(52, 37, 62, 43))
    assert len(sketch.network().fixtures) == 1


def test_a_plans_length_may_be_that_of_the_whole_line():
    sketch = plan().symbol("立上り", (15, 40), "立上り0.4").label("L=6.0", (20, 40), (60, 40))
    assert (metres(sketch.network()), sketch.warnings()) == ({20: 11.4}, set())


def test_a_size_written_across_a_tee_holds_from_before_it():
    sketch = plan().label("VP φ25", (0, 40), (60, 40)).pipe((30, 40), (30, 15), "φ13")
    assert metres(sketch.symbol("給水栓", (30, 15), "散水栓", "立上り0.5").network()) == {20: 4, 25: 7, 13: 3}


def test_a_height_above_the_floor_with_no_rise_from_the_main_is_reported():
    assert plan(notes=("台所流し", "H=1.2")).warnings() == {"floor-at-main"}


def test_a_3d_polyline_that_steps_up_in_a_straight_line():
    sketch = plan(notes=("台所流し",))
    sketch.strokes = [s for s in sketch.strokes if s.points != ((0, 4000), (6000, 4000))]
    sketch.line((0, 40), (30, 40)).line((30, 40), (30, 40), z=(0, 2000))
    network = sketch.line((30, 40), (60, 40), z=(2000, 2000)).network()
    assert (metres(network), height(network)) == ({20: 12.0}, 2.0)


def test_a_pipe_that_leaves_the_main_needs_no_branch_symbol():
    sketch = house().text("配水管 DIP φ100", (25, -3))
    sketch.strokes = [s for s in sketch.strokes if s.insert != 0]
    sketch.inserts[0] = replace(sketch.inserts[0], name="")
    assert metres(sketch.network()) == HOUSE


def test_the_word_for_removed_pipe_does_not_take_that_pipe_for_its_leader():
    sketch = house().line((50, 30), (75, 15), layer="X").text("撤去", (60, 19.5), -31)
    assert metres(sketch.network()) == HOUSE


def test_a_service_with_no_branch_is_not_left_out_with_its_removed_pipe():
    sketch = house().pipe((200, 30), (260, 30), "PP φ20 - 4.0").symbol("メーター", (210, 30))
    sketch.symbol("給水栓", (260, 30), "散水栓").pipe((250, 30), (250, 60), "撤去")
    assert "disconnected" in sketch.errors()


def test_hot_water_does_not_excuse_a_broken_cold_pipe_to_its_heater():
    sketch = house().pipe((95, 30), (130, 30), "2.0").symbol("給湯器", (130, 30))
    assert "disconnected" in sketch.pipe((130, 30), (130, 60), "給湯").errors()


def test_a_leader_belongs_to_the_text_on_its_shelf():
    sketch = house(second="").text("VP φ20 - 6.0", (64, 47)).text("A", (80, 45))
    sketch.extra["leaders"] = (Leader(((50, 30), (55, 45), (78, 45))),)
    assert metres(sketch.network()) == HOUSE


def test_a_wall_beside_a_label_is_not_its_dimension_line():
    sketch = plan().label("VP φ25 - 6.0", (0, 40), (60, 40)).line(*box(-5, -60, 65, 45), layer="A")
    assert metres(sketch.network()) == {20: 4.0, 25: 7.0}


def test_a_shallow_bend_on_an_isometric_is_an_elbow():
    sketch = trunk().pipe((90, 30), (119, 37.8), "1.0").symbol("給水栓", (119, 37.8), "台所流し")
    assert sum(s.bends_90 for s in sketch.network().sections) == 2


def test_the_strokes_that_strike_a_pipe_out_are_no_leaders():
    sketch = house().line((50, 30), (79, 22), layer="X").text("撤去", (58, 24), -15)
    for x, y in ((54, 28.9), (58, 27.8), (62, 26.7)):
        sketch.line((x - 1, y - 1), (x + 1, y + 1), layer="X")
    assert metres(sketch.network()) == HOUSE


def test_a_short_riser_between_two_steep_runs():
    sketch = (
        Sketch().line((-30, 0), (40, 0), layer="M").symbol("サドル分水栓", (0, 0)).text("立面図", (40, -20))
    )
    sketch.pipe((0, 0), (13, 48.5), "PP φ20 - 3.0").pipe((13, 48.5), (13, 59), "0.8")
    sketch.symbol("メーター", (2.6, 9.7))
    network = sketch.pipe((13, 59), (26, 107.5), "4.0").symbol("給水栓", (26, 107.5), "台所流し").network()
    assert (metres(network), height(network)) == ({20: 7.8}, 0.8)
