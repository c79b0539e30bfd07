"""Untidy lines: what is joined, what is not, and what is left out."""

import math

import pytest

from tests.dxfio.read.sketch import Sketch, devices, height, house, metres, trunk

HOUSE = {20: 9.0, 13: 1.0}


def riser(sketch, foot=(90, 30), words="φ13 - 1.0", name="台所流し"):
    top = round(foot[0] / 10) * 10, 60
    return sketch.line(foot, top).label(words, (top[0], 30), top).symbol("給水栓", top, name)


def test_a_tidy_isometric():
    network = house().network()
    assert metres(network) == HOUSE
    assert height(network) == 1.0
    assert [(f.kind, f.name) for f in network.fixtures] == [("kitchen_sink", "台所流し")]
    assert [d.kind for d in devices(network)] == ["saddle", "meter"]
    assert sum(s.bends_90 for s in network.sections) == 2
    assert {s.material for s in network.sections} == {"HIVP"}


def test_a_pipe_drawn_downwards_is_a_fall():
    sketch = trunk().pipe((90, 30), (90, 5), "0.8").symbol("給水栓", (90, 5), "散水栓")
    assert height(sketch.network()) == -0.8


@pytest.mark.parametrize("foot", [(90, 30.7), (90, 29.2), (90.4, 30.4)])
def test_an_end_that_misses_or_overshoots_a_little_is_joined(foot):
    assert metres(riser(trunk(), foot).network()) == HOUSE


@pytest.mark.parametrize("gap", [2, 4, 10])
def test_a_visible_gap_is_reported_at_the_gap(gap):
    reading = riser(trunk(), (90, 30 + gap)).read()
    assert not reading.readable
    assert [f.at for f in reading.findings if f.code == "disconnected"] == [(90, 30 + gap)]


def test_doubled_lines_count_once():
    sketch = house().line((30, 30), (90, 30)).line((70, 30), (40, 30)).line((90, 60), (90, 30))
    assert metres(sketch.network()) == HOUSE


def test_a_trunk_in_one_stroke_is_cut_at_its_tee():
    sketch = trunk(second="").label("2.5", (30, 30), (60, 30)).label("3.5", (60, 30), (90, 30))
    network = riser(riser(sketch), (60, 30), "φ13 - 0.7", "洗面器").network()
    assert metres(network) == {20: 9.0, 13: 1.7}
    assert sorted(s.tee for s in network.sections if s.tee) == ["branch", "run"]


def test_one_length_cannot_cover_both_sides_of_a_tee():
    sketch = trunk(second="").label("2.5", (30, 30), (60, 30))
    assert riser(riser(sketch), (60, 30), "φ13 - 0.7", "洗面器").errors() == {"missing-length"}


def test_lines_that_cross_are_not_joined():
    sketch = house().line((45, 15), (45, 50))
    assert metres(sketch.network()) == HOUSE


@pytest.mark.parametrize("hop", [False, True])
def test_a_pipe_carries_on_across_a_crossing(hop):
    sketch = trunk().line((90, 30), (90, 34)).line((90, 37), (90, 60)).line((80, 35.5), (110, 35.5))
    sketch.label("φ13 - 1.0", (90, 37), (90, 60)).symbol("給水栓", (90, 60), "台所流し")
    if hop:
        sketch.arc((90, 35.5), 1.5, -90, 90)
    assert metres(sketch.network()) == HOUSE


def curl(*through):
    """The pipe turns back and crosses its own second run at (50, 30)."""
    sketch = trunk().pipe((90, 30), (115, 55), "φ13 - 1.0").pipe((115, 55), (50, 55), "2.0")
    sketch.line((50, 55), *through, (50, 10)).label("1.5", (50, 55), (50, 30))
    return sketch.symbol("給水栓", (50, 10), "台所流し")


def test_a_line_split_where_it_crosses_its_own_feed_only_crosses():
    whole, split = curl(), curl((50, 30))
    assert metres(whole.network()) == metres(split.network()) == {20: 9.0, 13: 4.5}
    assert (whole.warnings(), split.warnings()) == (set(), {"crossing-assumed"})


def test_a_loop_is_refused():
    assert "loop" in house().line((40, 30), (40, 50), (50, 50), (50, 30)).errors()


def test_an_unknown_shape_on_a_pipe_is_refused_at_its_place():
    sketch = house().line((43, 28), (47, 28), (45, 33), (43, 28))
    places = [f.at for f in sketch.read().findings if f.code == "unknown-symbol"]
    assert places
    assert all(math.dist(at, (45, 30)) < 3 for at in places)


def test_a_name_beside_an_unknown_shape_says_what_it_is():
    sketch = house().line((43, 28), (47, 28), (45, 33), (43, 28)).text("逆止弁", (45, 25))
    assert [d.kind for d in devices(sketch.network())] == ["saddle", "meter", "check_valve"]


@pytest.mark.parametrize("words", ["給湯 HTVP φ20", "排水 VU φ75", "井水"])
def test_other_utilities_that_touch_the_service_are_left_out(words):
    assert metres(house().pipe((90, 30), (130, 30), words).network()) == HOUSE


def test_struck_out_pipe_is_left_out_with_its_tap():
    sketch = house().pipe((90, 30), (130, 30)).symbol("給水栓", (130, 30))
    for x in (100, 108, 116):
        sketch.line((x - 1, 29), (x + 1, 31))
    network = sketch.network()
    assert (metres(network), len(network.fixtures)) == (HOUSE, 1)


def test_dashed_pipe_is_existing_and_calculated():
    sketch = trunk().pipe((90, 30), (90, 60), "φ13 - 1.0", dashed=True, color=3)
    network = sketch.symbol("給水栓", (90, 60), "台所流し").network()
    assert [(s.size_mm, s.existing) for s in network.sections] == [(20, False), (13, True)]


def test_a_pipe_that_ends_in_nothing_is_refused():
    assert house().pipe((90, 30), (130, 30), "HIVP φ20 - 2.0").errors() == {"open-end"}


@pytest.mark.parametrize("sketch", [Sketch(), Sketch().line((0, 0), (9, 0), (9, 9)).text("台所", (4, 4))])
def test_a_drawing_with_no_service(sketch):
    assert sketch.errors() == {"no-branch"}


def test_layer_options_settle_what_is_pipe():
    sketch = house().line((40, 30), (40, 50), (75, 45), (75, 30), layer="X")
    sketch.label("PP φ20", (40, 50), (75, 45))
    assert sketch.errors()
    assert metres(sketch.network(ignore_layers=("x",))) == HOUSE
    assert metres(sketch.network(pipe_layers=("P",))) == HOUSE
