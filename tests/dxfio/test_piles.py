"""Heaps of entities on one spot."""

import math
from itertools import pairwise
from random import Random

from dxfio.piles import without_piles
from dxfio.sheet import Insert, Sheet
from symbols.geometry import Stroke, Text

PIPE = Stroke(((0, 0), (5000, 0)), layer="pipe")
LABEL = Text("PP20", (2000, 100), 250)


def test_exact_copies_count_once_and_need_no_warning():
    sheet = without_piles(Sheet((PIPE,) * 3000, (LABEL,) * 3000))
    assert (sheet.strokes, sheet.findings) == ((PIPE,), ())
    assert [text for text in sheet.texts if text.text] == [LABEL]


def test_a_pile_of_one_block_counts_once():
    strokes = tuple(Stroke(((0, 0), (9, 9)), insert=i) for i in range(50))
    sheet = without_piles(Sheet(strokes, (LABEL,), (Insert("メーター", (0, 0)),) * 50))
    assert sheet.strokes == strokes[:1]
    assert [insert.name for insert in sheet.inserts] == ["メーター"] + [""] * 49


def test_a_blot_is_left_unread_with_a_warning_and_the_pipe_under_it_stays():
    at = Random(1).uniform
    blot = [Stroke(((at(0, 60), at(0, 60)), (at(0, 60), at(0, 60))), layer="junk") for _ in range(500)]
    sheet = without_piles(Sheet((*blot, PIPE), (LABEL,)))
    assert sheet.strokes == (PIPE,)
    assert [(f.code, f.params["layer"]) for f in sheet.findings] == [("piled-up", "junk")]


def test_a_finely_divided_circle_is_no_pile():
    ring = [(125 + 99 * math.cos(k / 100), 125 + 99 * math.sin(k / 100)) for k in range(630)]
    sheet = Sheet(tuple(map(Stroke, pairwise(ring))), (LABEL,))
    assert without_piles(sheet) == sheet
