"""Text to pipes and fixtures."""

import pytest

from dxfio.sheet import Dimension, Leader
from tests.dxfio.read.sketch import devices, house, metres, trunk

HOUSE = {20: 9.0, 13: 1.0}


def test_a_missing_length_is_reported_on_its_run():
    assert [(f.code, f.at) for f in house(second="").read().findings] == [("missing-length", (60, 30))]


def test_a_missing_size_is_reported_once():
    assert [f.code for f in house(first="3.0").read().findings] == ["missing-size"]


def labelled_many_times(count):
    end = (90, 30 + 30 * count)
    sketch = trunk().pipe((90, 30), end).symbol("給水栓", end, "台所流し")
    for n in range(count):
        sketch.label("φ13 - 0.1", (90, 30), end, (n + 0.5) / count)
    return sketch


def test_a_run_may_have_a_hundred_labels_and_no_more():
    assert metres(labelled_many_times(100).network()) == {20: 9.0, 13: 10.0}
    assert [(f.code, f.at) for f in labelled_many_times(101).read().findings] == [
        ("too-many-labels", (90, 30))
    ]


def test_a_line_on_an_ignored_layer_is_no_arrowhead_of_the_pipe_that_it_starts_on():
    sketch = house().line((90, 30), (140, 20), layer="X").line((90, 60), (140, 80), layer="X")
    assert metres(sketch.network(ignore_layers=("X",))) == HOUSE


def test_a_mark_of_use_that_is_too_far_from_any_fixture_is_reported():
    assert house().text("同時", (120, 60)).warnings() == {"unplaced-label"}


def test_a_label_typed_in_pieces():
    sketch = house(second="").text("VP", (52, 32)).text("φ25", (57.5, 32)).text("L=6.0", (64.5, 32))
    assert metres(sketch.network()) == {20: 3.0, 25: 6.0, 13: 1.0}


def test_size_above_the_line_and_length_below():
    sketch = house(second="VP φ25").text("6.0", (60, 28))
    assert metres(sketch.network()) == {20: 3.0, 25: 6.0, 13: 1.0}


@pytest.mark.parametrize("entity", [True, False])
def test_a_label_on_a_leader(entity):
    sketch, points = house(second="").text("VP φ20 - 6.0", (64, 47)), ((50, 30), (55, 45), (73, 45))
    if entity:
        sketch.extra["leaders"] = (Leader(points),)
    else:
        sketch.line(*points)
    assert metres(sketch.network()) == HOUSE


@pytest.mark.parametrize("entity", [True, False])
def test_a_dimension_in_millimetres(entity):
    sketch = house(second="").text("6000", (60, 22))
    if entity:
        sketch.extra["dimensions"] = (Dimension((30, 30), (90, 30), len(sketch.texts) - 1),)
    else:
        sketch.line((30, 29), (30, 20), (90, 20), (90, 29), layer="D")
    assert metres(sketch.network()) == HOUSE


def test_two_labels_on_a_run_each_cover_their_side_of_the_meter():
    sketch = house(second="").symbol("メーター", (60, 30))
    sketch.label("PP φ25 - 2.0", (30, 30), (60, 30)).label("VP φ20 - 4.0", (60, 30), (90, 30))
    assert metres(sketch.network()) == {20: 7.0, 25: 2.0, 13: 1.0}


def test_two_lengths_at_one_place_are_refused():
    assert "conflicting-labels" in house().text("7.5", (60, 28)).errors()


def test_a_label_midway_between_two_bare_runs_is_not_given_to_either():
    sketch = trunk(second="").pipe((90, 30), (90, 36), "0.3").pipe((90, 36), (45, 36)).text("6.0", (64, 33))
    assert "ambiguous-label" in sketch.symbol("給水栓", (45, 36)).errors()


def test_a_mistyped_figure_is_refused():
    assert "garbled-label" in house(second="6.0").label("VP φ2O", (30, 26), (90, 26)).errors()


def test_a_sheet_wide_note_holds_beyond_its_symbol():
    sketch = trunk().symbol("ヘッダー", (90, 30)).pipe((90, 30), (90, 60), "1.0")
    sketch.symbol("給水栓", (90, 60), "台所流し").text("※ヘッダー以降 13XPEP", (40, -40))
    assert [(s.material, s.size_mm) for s in sketch.network().sections] == [("HIVP", 20), ("XPEP", 13)]


def test_a_sheet_wide_note_about_a_symbol_that_is_not_there_is_reported():
    assert "note-unused" in house().text("※ヘッダー以降 13XPEP", (40, -40)).warnings()


def test_notes_on_a_fixture_and_a_device():
    sketch = trunk().pipe((90, 30), (90, 60), "1.0").symbol("メーター", (42, 30)).text("損失0.5m", (42, 26))
    network = sketch.symbol("給水栓", (90, 60), "浴槽(和式)", "同時", "17L/min", "損失0.8m").network()
    [fixture] = network.fixtures
    assert (fixture.kind, fixture.marked, fixture.flow_lpm, fixture.loss_m) == (
        "bath_japanese",
        True,
        17,
        0.8,
    )
    assert [(d.kind, d.loss_m) for d in devices(network)] == [
        ("saddle", None),
        ("meter", None),
        ("meter", 0.5),
    ]


def test_hidden_attributes_of_a_block_are_its_notes():
    hidden = (("NAME", "洗濯機"), ("USE", "同時"), ("FLOW", "15L/min"))
    sketch = trunk().pipe((90, 30), (90, 60), "1.0").symbol("給水栓", (90, 60), attributes=hidden)
    assert [(f.kind, f.marked, f.flow_lpm) for f in sketch.network().fixtures] == [("laundry", True, 15)]


def test_a_figure_near_the_pipe_that_belongs_to_nothing_is_refused():
    assert house().text("損失0.8m", (60, 24)).errors() == {"unplaced-label"}


def test_dwellings_at_a_pipes_end():
    sketch = house().pipe((90, 30), (120, 30), "2.0").text("ワンルーム 4戸", (131, 30))
    assert [(m.family, m.one_room) for m in sketch.network().dwellings] == [(0, 4)]


def test_names_on_the_drawing_are_kept():
    network = house().text("ア", (28, 33)).text("イ", (93, 27)).network()
    assert [(s.start, s.end) for s in network.sections] == [("A", "ア"), ("ア", "イ"), ("イ", "B")]


def test_an_alias_teaches_a_word():
    sketch = trunk().pipe((90, 30), (90, 60), "1.0").symbol("給水栓", (90, 60), "KS水栓X")
    assert sketch.network(aliases={"KS水栓X": "台所流し"}).fixtures[0].kind == "kitchen_sink"


def test_two_design_pressures_give_none():
    reading = house().text("設計水圧 0.3MPa", (40, -50)).read()
    assert reading.notes.pressure_mpa is None
    assert "conflicting-conditions" in {f.code for f in reading.findings}
