"""What the reader cannot decide is one question at its place, and an answer there settles it."""

import math
from dataclasses import replace

import pytest

from dxfio.read import read
from dxfio.read.decisions import Answer
from tests.dxfio.read.sketch import Sketch, devices, height, house, metres, plan, trunk

HOUSE = {20: 9.0, 13: 1.0}


def only_question(sketch):
    [question] = sketch.read().questions
    return question


def answered(sketch, *answers):
    reading = read(sketch.sheet(), answers=answers)
    assert reading.readable and not reading.questions, reading.findings
    return reading.services[0].calculated.network


def star(sketch, x, y):
    corners = [
        (x + r * math.cos(k * math.pi / 5), y + r * math.sin(k * math.pi / 5))
        for k, r in enumerate([3, 1.5] * 5)
    ]
    return sketch.line(*corners, corners[0])


def test_a_missing_length_is_none_in_the_draft_and_an_answer_gives_it():
    sketch = house(second="")
    question = only_question(sketch)
    assert (question.finding.code, question.wants, question.at) == ("missing-length", "length_m", (60, 30))
    assert [s.length_m for s in sketch.read().services[0].calculated.draft] == [None, 1.0]
    assert metres(answered(sketch, Answer(question.at, length_m=5.0))) == {20: 8.0, 13: 1.0}


def test_an_answer_outranks_a_label():
    network = answered(house(), Answer((60, 30), length_m=2.0, size_mm=13))
    assert metres(network) == {20: 3.0, 13: 3.0}


def test_a_missing_size():
    sketch = house(first="3.0")
    question = only_question(sketch)
    assert (question.wants, 20 in question.choices) == ("size_mm", True)
    assert metres(answered(sketch, Answer(question.at, size_mm=20))) == HOUSE


def test_a_missing_height():
    sketch = plan(notes=("台所流し",))
    question = only_question(sketch)
    assert question.wants == "rise_m"
    assert height(answered(sketch, Answer(question.at, rise_m=1.4))) == 1.4
    assert height(answered(sketch, Answer(question.at, rise_m=0.0))) == 0.0


def test_a_service_with_no_meter():
    sketch = house(meter=False)
    question = only_question(sketch)
    assert (question.finding.code, question.choices) == ("no-meter", ("meter",))
    assert [d.kind for d in devices(answered(sketch, Answer(question.at, is_="meter")))] == [
        "saddle",
        "meter",
    ]


@pytest.mark.parametrize(("kind", "added"), [("check_valve", ["check_valve"] * 2), ("not-pipe", [])])
def test_two_glyphs_of_one_unknown_shape_are_one_question(kind, added):
    sketch = star(star(house(), 45, 30), 78, 30)
    question = only_question(sketch)
    assert (question.wants, len(question.finding.also_at)) == ("is", 1)
    assert [d.kind for d in devices(answered(sketch, Answer(question.at, is_=kind)))][2:] == added


def test_a_break_is_one_question_however_much_lies_beyond_it():
    sketch = trunk().pipe((94, 30), (150, 30), "2.0").pipe((150, 30), (200, 30), "2.0")
    for x, name in ((150, "洗面器"), (200, "台所流し")):
        sketch.pipe((x, 30), (x, 60), "φ13 - 1.0").symbol("給水栓", (x, 60), name)
    question = only_question(sketch)
    assert (question.wants, question.at, question.choices) == ("joins", (94, 30), ((90, 30),))
    assert metres(answered(sketch, Answer(question.at, joins=question.choices[0]))) == {20: 13.0, 13: 2.0}


def test_a_text_that_is_about_nothing():
    sketch = house().text("VP φ2O - 1.0", (45, 26))
    question = only_question(sketch)
    assert metres(answered(sketch, Answer(question.at, is_="not-pipe"))) == HOUSE


@pytest.mark.parametrize(("answer", "taps"), [("pipe", 2), ("not-pipe", 1)])
def test_two_strokes_are_too_few_to_remove_a_pipe(answer, taps):
    sketch = house().pipe((90, 30), (150, 30), "φ13 - 2.0").symbol("給水栓", (150, 30), "散水栓")
    sketch.line((99, 29), (101, 31)).line((139, 29), (141, 31))
    question = only_question(sketch)
    assert question.finding.code == "maybe-removed"
    assert len(answered(sketch, Answer(question.at, is_=answer)).fixtures) == taps


def test_figures_for_a_tap_and_dwellings_for_an_end():
    sketch = house().text("同時", (84, 63)).pipe((90, 30), (150, 30), "2.0")
    tap = Answer((90, 60), flow_lpm=9.0, loss_m=0.4, in_use=False)
    network = answered(sketch, tap, Answer((150, 30), dwellings=4))
    assert [(f.flow_lpm, f.loss_m, f.marked) for f in network.fixtures] == [(9.0, 0.4, False)]
    assert [mark.family for mark in network.dwellings] == [4]


def test_a_branch_that_nothing_marks():
    sketch = (
        Sketch().text("立面図", (40, -20)).pipe((0, 0), (30, 30), "PP φ20 - 3.0").symbol("メーター", (24, 24))
    )
    sketch.pipe((30, 30), (30, 60), "1.0").symbol("給水栓", (30, 60), "台所流し")
    question = only_question(sketch)
    assert (question.at, question.choices) == ((0, 0), ("branch",))
    assert metres(answered(sketch, Answer(question.at, is_="branch"))) == {20: 4.0}


def test_an_answer_about_nothing_is_reported():
    reading = read(house().sheet(), answers=[Answer((300, 300), length_m=1.0)])
    assert [f.code for f in reading.findings] == ["answer-unused"]


def test_each_decision_has_its_strokes_and_reason():
    sheet = house().sheet()
    layers = {
        d.role: {sheet.strokes[i].layer for i in d.strokes}
        for d in read(sheet).decisions
        if d.strokes and d.reason
    }
    assert layers == {"main": {"M"}, "pipe": {"P"}, "glyph": {"S"}}


def test_an_architects_drawing_underneath_changes_nothing():
    """Walls that end on the pipe, fittings across it, and dimensions beside it, all on one layer."""
    sketch = plan()
    own = len(sketch.texts)
    for k in range(40):
        x, y = 7.0 * k - 101.5, 7.0 * k - 100
        sketch.line((x, 40), (x, 90), layer="A").line((-50, y), (0, y), layer="A")
        sketch.line((x + 2, 39), (x + 4, 41), layer="A").arc((x + 3, 41.5), 1.4, layer="A")
        sketch.text(f"{910 + 455 * (k % 4):,}", (x + 3, 37.5))
    sketch.texts[own:] = [replace(text, layer="A") for text in sketch.texts[own:]]
    network = sketch.network()
    assert (metres(network), [d.kind for d in devices(network)]) == ({20: 11.0}, ["saddle", "meter"])
