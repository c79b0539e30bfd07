"""Plans: scale, heights and floors."""

import pytest

from dxfio.sheet import Zone
from tests.dxfio.read.sketch import Sketch, height, metres, plan, two_floors


@pytest.mark.parametrize("units", [100, 1, 0.1], ids=["millimetres", "paper", "metres"])
def test_lengths_come_from_the_geometry(units):
    network = plan(scale=units).network()
    assert (metres(network), height(network)) == ({20: 11.0}, 1.0)


def test_a_stated_length_wins_with_a_warning():
    sketch = plan().label("6.8", (0, 40), (60, 40))
    assert metres(sketch.network()) == {20: 11.8}
    assert sketch.warnings() == {"length-differs"}


def test_lengths_that_all_differ_by_one_ratio_correct_the_scale():
    sketch = plan().label("12.0", (0, 40), (60, 40)).text("8.0", (2, 20), 90)
    assert "scale-corrected" in sketch.warnings()
    assert sketch.read().services[0].plan.units_per_m == 500


def test_jw_cads_export_has_one_scale_and_the_title_another():
    sketch = plan("平面図 S=1/200")
    sketch.extra["paper_scale"] = 100
    assert metres(sketch.network()) == {20: 21.0}
    assert "scale-corrected" in sketch.warnings()


def test_a_jww_layer_group_has_its_own_scale():
    sketch = plan("平面図")
    sketch.extra |= {"paper_scale": 100, "zones": (Zone(frozenset({"P"}), 50),)}
    assert metres(sketch.network()) == {20: 6.0}


def test_paper_units_need_a_scale():
    sketch = plan("平面図", scale=1)
    assert sketch.errors() == {"missing-scale"}
    assert metres(sketch.network(scale=200)) == {20: 21.0}


@pytest.mark.parametrize(("words", "rise"), [("H=1.2", 1.2), ("立上り0.9", 0.9), ("立下り0.6", -0.6)])
def test_a_fixtures_height(words, rise):
    network = plan(notes=("台所流し", words)).network()
    assert (metres(network), height(network)) == ({20: 10 + abs(rise)}, rise)


def test_a_fixture_with_no_height_is_asked_about():
    assert plan(notes=("台所流し",)).errors() == {"height-unknown"}


def test_a_fixture_with_no_rise_beside_one_that_has_it_is_level():
    sketch = plan().pipe((0, 40), (-40, 40)).symbol("給水栓", (-40, 40), "散水栓")
    assert (metres(sketch.network()), sketch.warnings()) == ({20: 15.0}, {"missing-height"})


@pytest.mark.parametrize(("lower", "upper"), [(["PS1", "立上り3.0"], ["PS1"]), (["立上り3.0"], [])])
def test_floors_join_by_tag_or_position(lower, upper):
    network = two_floors(lower, upper).network()
    assert (metres(network), height(network)) == ({20: 10.8}, 3.8)


def test_a_riser_between_floors_needs_its_length():
    assert two_floors(["PS1"], ["PS1"]).errors() == {"missing-length"}


def test_risers_with_different_tags_are_not_joined():
    assert "disconnected" in two_floors(["PS1", "立上り3.0"], ["PS2"]).errors()


def test_heights_of_a_3d_polyline():
    sketch = Sketch(100).line((-30, 0), (40, 0), layer="M").symbol("サドル分水栓", (0, 0))
    sketch.text("平面図 S=1/100", (30, -20)).pipe((0, 0), (0, 40), "PP φ20").line(
        (0, 40), (0, 40), z=(0, 2500)
    )
    sketch.symbol("メーター", (0, 8))
    network = sketch.line((0, 40), (60, 40), z=(2500, 2500)).symbol("給水栓", (60, 40), "台所流し").network()
    assert (metres(network), height(network)) == ({20: 12.5}, 2.5)
