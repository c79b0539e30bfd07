"""However a figure is stroked, it is seen as the same marks."""

from random import Random

import pytest

from symbols.matching.marks import marks_of
from symbols.matching.plane import Affine
from tests.symbols.offices import BOWTIE, Fill, H, Pad, arc, closed, regular


def seen(*parts, **habits):
    pad = Pad(Random(2), **habits).stamp(parts, 0)
    marks = marks_of(dict(enumerate(pad.strokes)), H)
    assert {s for mark in marks for s in mark.strokes} == set(range(len(pad.strokes)))
    return sorted("line" if m.straight else "ring" if m.frame else "arc" for m in marks)


@pytest.mark.parametrize("habit", ["split", "doubled", "faceted"])
def test_habits_of_drawing_change_nothing(habit):
    assert seen(BOWTIE, arc(0, 3), arc(9, 2, 0, 180), **{habit: True}) == ["arc", *["line"] * 4, "ring"]


def test_two_half_circles_are_a_ring_and_a_hexagon_is_not():
    assert seen(arc(0, 2, 0, 180), arc(0, 2, 180, 360)) == ["ring"]
    assert seen(regular(6)) == ["line"] * 6


def test_fills_that_touch_have_one_outline():
    assert seen(Fill(closed(0, 2, 2 + 2j)), Fill(closed(0, 2 + 2j, 2j))) == ["line"] * 4


def test_a_frame_takes_the_unit_points_to_its_axes_and_back():
    frame = Affine.frame(5 + 1j, 2j, 3 + 1j)
    assert frame.each([0, 1, 1j]) == pytest.approx([5 + 1j, 5 + 3j, 8 + 2j])
    assert frame.inverse().after(frame)(7 - 2j) == pytest.approx(7 - 2j)
