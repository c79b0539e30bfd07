import math
from dataclasses import replace

import pypdfium2
import pytest

from calc.findings import InputError
from kyusui.figures.offset import offset_sheets
from kyusui.messages import describe
from kyusui.survey import apply_survey
from tests.dxfio.site.plot import BURIED, CORNERS, Plot
from tests.kyusui.figures.ink import overlaps, words


@pytest.fixture(scope="module")
def plan():
    return Plot(turn_deg=25, origin=(5e6, -3e6)).stakes().boundary().report()


def tapes(point, at=None, stakes=("K1", "K2", "K4"), **errors):
    at = at or BURIED[point]
    return [f"{point},{k},{math.dist(at, CORNERS[k]) + errors.get(k, 0):.2f}" for k in stakes]


@pytest.fixture
def survey(plan, tmp_path):
    def applied(*extra, **rows):
        rows = {point: tapes(point) for point in BURIED} | rows
        lines = ["point,reference,distance,cover", *(row for some in rows.values() for row in some), *extra]
        (tmp_path / "s.csv").write_text("\n".join(lines), encoding="cp932")
        report = apply_survey(plan, tmp_path / "s.csv")
        assert all(describe(finding, lang) for finding in report.findings for lang in ("ja", "en"))
        assert overlaps(offset_sheets(report).figure().items) == []
        return report

    return applied


def codes(report):
    return [finding.code for finding in report.findings]


def test_taped_values_and_covers_replace_the_plans(survey):
    report = survey("分岐,,,0.82", "メーター,,,35cm", saddle=tapes("saddle", K1=0.02))
    assert codes(report) == []
    assert [(o.reference, o.distance_m, o.surveyed) for o in report.offsets[:3]] == [
        ("K1", 4.26, True), ("K2", 14.32, True), ("K4", 18.25, True),
    ]  # fmt: skip
    assert {"4.26", "0.82 m", "0.35"} <= set(words(offset_sheets(report).figure().items))
    first = report.survey.as_json()["points"][0]
    assert (first["point"], first["cover_m"]) == ("saddle", 0.82)
    assert 0 < first["rms_m"] < 0.02
    assert 0 < first["shift_m"] < 0.03


@pytest.mark.parametrize("stakes", [("K1", "K2", "K4"), tuple(CORNERS)])
def test_a_slip_is_named_by_its_row_and_marked_on_the_diagram(survey, stakes):
    report = survey(stop_cock=tapes("stop_cock", stakes=stakes, K2=1))
    (finding,) = report.findings
    assert (finding.code, finding.params["reference"], finding.params["row"]) == ("survey-outlier", "K2", 6)
    assert finding.params["expected"] == pytest.approx(14.04, abs=0.02)
    assert "15.04?" in words(offset_sheets(report).figure().items)


def test_a_point_that_lies_elsewhere(survey):
    report = survey(meter=tapes("meter", (4.2, 3.5)))
    (finding,) = report.findings
    assert (finding.code, finding.params["shift"]) == ("survey-away", pytest.approx(1.3, abs=0.01))
    assert math.dist(report.offsets[-1].at, finding.at) == pytest.approx(1300, abs=10)


def test_tapes_that_agree_with_nothing(survey):
    assert codes(survey(meter=tapes("meter", K1=1, K2=2))) == ["survey-disagrees"]


def test_the_plan_makes_up_three_and_the_taped_are_starred(survey):
    report = survey(meter=tapes("meter", stakes=["K1"]), stop_cock=[])
    assert codes(report) == ["survey-few-tapes", "survey-point-missing"]
    assert [o.surveyed for o in report.offsets if o.point == "meter"] == [True, False, False]
    assert {"4.24*", "3.16"} <= set(words(offset_sheets(report).figure().items))


def test_a_point_that_is_not_drawn_is_located(survey):
    report = survey(*tapes("曲点", (9, 4)))
    assert codes(report) == ["survey-not-drawn"]
    assert "曲点" in words(offset_sheets(report).figure().items)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (["saddle,K9,5"], ("survey-unknown-reference", 11, "B")),
        (["分水栓,K1,4.30"], ("survey-conflict", 11, "C")),
        (["meter,,,0.3", "meter,,,0.4"], ("survey-conflict", 12, "D")),
    ],
)
def test_what_contradicts_the_plan_or_itself_is_refused(survey, rows, expected):
    with pytest.raises(InputError) as refusal:
        survey(*rows)
    assert [(f.code, f.params["row"], f.params["column"]) for f in refusal.value.findings] == [expected]


def test_a_missing_file_and_a_plan_without_references(plan, tmp_path):
    with pytest.raises(InputError, match="survey-not-found"):
        apply_survey(plan, tmp_path / "s.csv")
    (tmp_path / "s.csv").write_text("point,reference,distance\nsaddle,K1,4")
    with pytest.raises(InputError, match="survey-without-plan"):
        apply_survey(Plot().report(), tmp_path / "s.csv")


def test_with_two_services_each_row_says_which(plan, tmp_path):
    reading = replace(plan.reading, services=plan.reading.services * 2)
    both, path = replace(plan, reading=reading, sites=plan.sites * 2), tmp_path / "s.csv"
    path.write_text("\n".join(["point,reference,distance", *tapes("meter")]))
    with pytest.raises(InputError, match="survey-which-service"):
        apply_survey(both, path)
    path.write_text("\n".join(["service,point,reference,distance", *(f"2,{row}" for row in tapes("meter"))]))
    report = apply_survey(both, path)
    assert {(o.service, o.point) for o in report.offsets if o.surveyed} == {(1, "meter")}
    assert len(pypdfium2.PdfDocument(offset_sheets(report).pdf())) == 2
