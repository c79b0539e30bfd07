"""Files of format 1, stored as they were written. Users keep theirs, so these are never made again."""

import pytest

import kyusui
from calc.standards import load_standard
from kyusui.job import read_job
from tests.kyusui.samples import DRAWINGS, EXAMPLES, FORMAT_1, HOUSE, copy_of, result_in


def shape(value, path=""):
    """Each key's path, with the sort of its value."""
    if isinstance(value, dict):
        return {found for key, item in value.items() for found in shape(item, f"{path}.{key}")}
    if isinstance(value, list):
        return {(path, "list")} | {found for item in value for found in shape(item, f"{path}[]")}
    return {(path, "number" if type(value) in (int, float) else type(value).__name__)}


def test_the_job_file_is_read():
    job = read_job(FORMAT_1 / "job.toml")
    assert (job.pressure_mpa, job.locked, job.title.number) == (0.25, ("A-B",), "0001")
    assert [use.dwellings or use.people for use in job.tank.all_uses] == [24, 10]
    assert load_standard(job.standard).name == "example"


def test_the_answers_file_is_obeyed(tmp_path):
    """It makes the house's first run, labelled 2.0 m, 3.5 m long."""
    drawing = copy_of(HOUSE, tmp_path / "a.dxf")
    (before,) = kyusui.read(drawing)
    copy_of(FORMAT_1 / "answers.toml", tmp_path / "a.answers.toml")
    (after,) = kyusui.read(drawing)
    assert sum(s.length_m for s in after.sections) == pytest.approx(
        sum(s.length_m for s in before.sections) + 1.5
    )


def test_the_standard_file_is_calculated_by():
    (network,) = kyusui.read(HOUSE)
    result = kyusui.calculate(network, kyusui.Settings(standard=FORMAT_1 / "standard.toml")).governing
    assert (result.design_head_m, result.required_head_m) == pytest.approx((0.245 / 0.0098, 9.33), abs=0.02)


@pytest.mark.parametrize(
    ("drawing", "settings"),
    [
        (HOUSE, kyusui.Settings(pressure_mpa=0.088)),
        (DRAWINGS / "toyama-booster.dxf", kyusui.Settings(standard="toyama", demand="dwellings")),
        (EXAMPLES / "tank.dxf", None),
    ],
    ids=["failing house", "booster", "tank and offsets"],
)
def test_no_key_of_the_result_is_renamed_or_changes_its_sort(tmp_path, drawing, settings):
    kyusui.write(kyusui.calculate(drawing, settings), tmp_path)
    assert shape(result_in(FORMAT_1, drawing.stem)) - shape(result_in(tmp_path, drawing.stem)) == set()


def test_the_docs_name_every_key_of_the_result(cli, tmp_path):
    page = (FORMAT_1.parents[2] / "docs" / "json.md").read_text(encoding="utf-8")
    result = cli(HOUSE, "--pressure", "0.088", "-o", tmp_path, "--json").json
    entries = [result[key][0] for key in ("sections", "fixtures", "findings", "services")]
    assert [key for entry in (result, *entries) for key in entry if f"`{key}`" not in page] == []


def test_the_annotated_drawing_is_read_and_its_old_annotations_are_replaced(cli, tmp_path):
    drawing = copy_of(FORMAT_1 / "house.annotated.dxf", tmp_path / "old.dxf")
    assert "不適合".encode() in drawing.read_bytes()
    result = cli(drawing, "--lang", "ja", "--json").json
    assert result["required_head_m"] == pytest.approx(9.33, abs=0.02)
    assert "不適合".encode() not in (tmp_path / "old-kyusui" / "old.annotated.dxf").read_bytes()
