"""A legend's shapes where the pipe, the main or a boundary hides some of their lines."""

import pytest

from tests.symbols.offices import BOWTIE, CROSS, Fill, Pad, arc, box, regular, towards

RING = [arc(0, 1.6)]
RING_AND_PLUS = [*RING, (-1.6, 1.6), (-1.6j, 1.6j)]
HALF_BLACK = [*RING, Fill((*arc(0, 1.6, 0, 180), 1.6))]
HOOK = [(0, 1.5), arc(1.5 - 1j, 1, -90, 90)]


def taught(name, glyph, stubs=False):
    return Pad().legend([(name, glyph), ("メーター", [regular(5)])], -50j, stubs=stubs)


@pytest.mark.parametrize("stubs", [False, True])
@pytest.mark.parametrize(
    "glyph",
    [
        HALF_BLACK,
        [(-1 - 1.3j, -1 + 1.3j), (1 - 1.3j, 1 + 1.3j), (-1, 1)],
        [(0, 2j), (-1.2 + 2j, 1.2 + 2j)],
    ],
    ids=["half-black ring", "H", "T"],
)
def test_the_pipe_runs_through_a_valve(glyph, stubs):
    assert taught("止水栓", glyph, stubs).on_pipe(glyph, 60j, through=True).kinds() == ["stop_cock"]


@pytest.mark.parametrize("glyph", [RING_AND_PLUS, HALF_BLACK, [arc(0, 1.6, 0, 180), (-1.6, 1.6)]])
def test_a_saddle_stands_where_its_pipe_meets_the_main(glyph):
    pad = (
        taught("サドル分水栓", glyph).path((-40 + 60j, 40 + 60j)).path((60j, 100j)).stamp(glyph, 60j, 1j, -1)
    )
    (saddle,) = pad.recognise().symbols
    assert (saddle.kind, saddle.at) == ("saddle", pytest.approx((0, 60), abs=0.01))


@pytest.mark.parametrize("glyph", [[box(1, 1), (-1, 1), (-1j, 1j)], [regular(3, 1.3)]])
def test_a_stake_stands_on_the_corner_of_the_boundary(glyph):
    (stake,) = taught("境界杭", glyph).path((50 + 60j, 60j, 110j)).stamp(glyph, 60j).recognise().symbols
    assert (stake.kind, stake.at) == ("boundary_stake", pytest.approx((0, 60), abs=0.01))


@pytest.mark.parametrize("glyph", [HOOK, [(0, 2), (2 - 1.2j, 2 + 1.2j)], [(0, 2, 2 - 1.2j, 1.2 - 1.2j)]])
@pytest.mark.parametrize("across", [180, 150])
def test_a_tap_drawn_on_from_its_pipe(glyph, across):
    pad = taught("給水栓", glyph).path((30 + 40j, 40j, 60j)).stamp(glyph, 60j, 1j, towards(across))
    assert pad.kinds() == ["tap"]


def test_a_legends_shape_is_not_lost_to_a_built_in_one_that_its_stubs_complete():
    pad = taught("逆止弁", RING_AND_PLUS, stubs=True)
    assert pad.on_pipe(RING_AND_PLUS, 60j, insert=pad.block("A$C1", 60j)).kinds() == ["check_valve"]


def test_a_ring_does_not_borrow_the_pipe_to_be_a_ring_with_a_bar():
    pad = Pad().legend([("仕切弁", RING), ("サドル分水栓", [*RING, (-1.6j, 1.6j)])], -50j)
    assert pad.on_pipe(RING, 60j, through=True).kinds() == ["gate_valve"]


def test_twice_the_legends_size_and_sheared():
    way = towards(45)
    pad = taught("止水栓", [BOWTIE]).path((60j - 50 * way, 60j + 50 * way))
    assert pad.stamp([BOWTIE], 60j, 2.4 * way, 2.4j).kinds() == ["stop_cock"]


def test_half_the_legends_size_is_still_no_dot():
    disc = [Fill(arc(0, 0.7))]
    assert taught("立上下", disc).on_pipe(disc, 60j, 0.5, 0.5j, through=True).kinds() == ["riser"]


def test_a_hexagon_whose_corner_gapes_is_no_ring():
    first, *corners, _ = regular(6)
    pad = taught("止水栓", [regular(6)]).on_pipe([(first, *corners, first + 0.14j)], 60j)
    assert pad.kinds() == ["stop_cock"]


def test_a_cross_at_a_bend_with_one_arm_along_the_pipe():
    pad = taught("止水栓", CROSS).path((-30 + 60j, 60j, 60j + 30 * towards(-45))).stamp(CROSS, 60j)
    assert pad.kinds() == ["stop_cock"]


@pytest.mark.parametrize("size", [(3, 3.3), (6, 3.3)])
def test_a_meter_in_its_box(size):
    assert Pad().on_pipe([arc(0, 2), ("M", 0), box(*size)], 0j, through=True).kinds() == ["meter"]


@pytest.mark.parametrize(("outlets", "kinds"), [((-8, 0, 8), ["header"]), ((), [])])
def test_a_header_with_no_letter_is_as_long_as_its_outlets_need(outlets, kinds):
    pad = taught("ヘッダー", [box(4, 1)]).stamp([box(20, 1), (-50, -20)], 60j)
    assert pad.stamp([(x + 1j, x + 30j) for x in outlets], 60j).kinds() == kinds


def test_a_t_is_not_made_of_an_h_across_the_pipe():
    bars, tee = [(-1 - 1.3j, -1 + 1.3j), (1 - 1.3j, 1 + 1.3j), (-1, 1)], [(0, 2j), (-1.2 + 2j, 1.2 + 2j)]
    pad = Pad().legend([("止水栓", [*bars, (-2, 2)]), ("メーター", [*tee, (-2.2, 2.2)])], -50j)
    assert pad.on_pipe(bars, 60j, through=True).kinds() == ["stop_cock"]


def test_a_slender_saddle_on_its_main_is_no_arrowhead():
    pad = taught("サドル分水栓", [regular(3)]).path((-40 + 60j, 40 + 60j)).path((60j, 100j))
    assert pad.stamp([regular(3)], 60j, 1j, -0.5).kinds() == ["saddle"]
