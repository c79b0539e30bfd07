"""The answers file beside a drawing, through the command."""

import pytest

from kyusui.answers import answers_candidates
from tests.dxfio.read.sketch import house
from tests.kyusui.samples import errors


@pytest.fixture
def drawing(tmp_path):
    return house(second="").save(tmp_path / "a.dxf")


def answer(drawing, lines):
    drawing.with_suffix(".answers.toml").write_text(f"format = 1\n[[answer]]\n{lines}\n", encoding="utf-8")


def test_a_question_is_an_error_until_it_is_answered(cli, drawing):
    ran = cli(drawing, "--json")
    [question] = ran.json["questions"]
    assert (ran.status, errors(ran.json)) == (2, ["missing-length"])
    assert question.keys() == {"code", "wants", "at", "choices", "message"}
    answer(drawing, f"at = {question['at']}\n{question['wants']} = 5")
    result = cli(drawing, "--json").json
    assert (result["questions"], sum(s["length_m"] for s in result["sections"])) == ([], 9.0)
    annotated = drawing.parent / "a-kyusui" / "a.annotated.dxf"
    assert drawing.with_suffix(".answers.toml") in answers_candidates(annotated)
    assert cli(annotated, "--json").json["sections"] == result["sections"]


@pytest.mark.parametrize(
    ("lines", "word"),
    [
        ("at = [60, 30]", "answer-empty"),
        ("at = [60, 30]\nsize_mm = 21", "21"),
        ('at = [60, 30]\nis = "dragon"', "dragon"),
        ('at = [60, 30]\nmaterial = "wood"', "wood"),
        ("at = [60, 30]\nlength_m = -1", "length_m"),
        ("at = [60, 30]\nlength_m = nan", "length_m"),
        ("at = [60, 30]\nlenght_m = 1", "lenght_m"),
        ("length_m = 1", "at"),
    ],
)
def test_a_bad_answer_names_the_file_and_the_fault(cli, drawing, lines, word):
    answer(drawing, lines)
    ran = cli(drawing)
    assert (ran.status, "a.answers.toml" in ran.err, word in ran.err) == (2, True, True), ran.err
