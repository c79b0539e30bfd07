"""`kyusui iso`, and `kyusui calc` on what it draws."""

import json
from dataclasses import replace
from pathlib import Path

import ezdxf
import pytest

from calc.network import Section
from dxfio.load import load
from dxfio.read import read
from kyusui.iso import sheet
from kyusui.iso.documents import iso_documents
from kyusui.iso.read_back import read_back
from kyusui.pipeline import calculate_drawing
from kyusui.settings import Settings
from tests.drafting import compare, generate
from tests.kyusui.iso.paper import collisions
from tests.kyusui.iso.plans import drawn

ROOT = Path(__file__).parents[3]
SAMPLES = ROOT / "tests" / "data" / "drawings"
PLAN = SAMPLES / "plan-only.dxf"


def codes(result, severity="warning"):
    return {f["code"] for f in result["findings"] if f["severity"] == severity}


def test_the_isometric_of_the_sample_plan_calculates_to_its_known_head(cli, tmp_path):
    made = cli("iso", PLAN, "-o", tmp_path, "--json", "--standard", "kashiwa")
    assert made.status == 0
    assert not any(code.startswith("iso-") for code in codes(made.json))
    again = cli("calc", tmp_path / "plan-only.iso.dxf", "-o", tmp_path / "again", "--json").json
    expected = json.loads((SAMPLES / "expected.json").read_text(encoding="utf-8"))["plan-only.dxf"]
    assert again["standard"] == expected["standard"]
    assert again["required_head_m"] == pytest.approx(expected["required_head_m"], abs=0.01)
    for size, length_m in expected["length_m_by_size"].items():
        assert sum(s["length_m"] for s in again["sections"] if s["size_mm"] == int(size)) == pytest.approx(
            length_m
        )


def test_the_file_is_one_that_jw_cad_imports_and_fits_a3(cli, tmp_path):
    cli("iso", PLAN, "-o", tmp_path)
    data = (tmp_path / "plan-only.iso.dxf").read_bytes()
    assert data.count(b"\n") == data.count(b"\r\n")
    assert "立面図" in data.decode("cp932")
    assert b"\\U+" not in data
    document = ezdxf.readfile(tmp_path / "plan-only.iso.dxf", encoding="cp932")
    assert document.dxfversion == "AC1009"
    assert {e.dxftype() for e in document.modelspace()} <= {"LINE", "ARC", "CIRCLE", "SOLID", "TEXT"}
    assert not any("KYUSUI" in e.dxf.layer for e in document.modelspace())
    ends = [point for line in document.modelspace().query("LINE") for point in (line.dxf.start, line.dxf.end)]
    assert all(0 <= point.x <= 420 and 0 <= point.y <= 297 for point in ends)


@pytest.mark.parametrize("seed", range(3, 13))
def test_a_generated_plan_reads_back_from_its_isometric(seed, tmp_path):
    """Against the drafter's truth, which the reader and the comparison have no part in."""
    drawing = generate(seed, views="plan", curves="", binary=False)
    (tmp_path / "plan.dxf").write_bytes(drawing.data)
    plan = calculate_drawing(tmp_path / "plan.dxf", Settings())
    angle_deg = (45, 30, 60, 135)[seed % 4]
    outcome = iso_documents(plan, angle_deg=angle_deg)
    (tmp_path / "iso.dxf").write_bytes(outcome.files["iso.dxf"])
    again = calculate_drawing(tmp_path / "iso.dxf", Settings())
    truth = replace(drawing.truth, slack_per_run_m=drawing.truth.slack_per_run_m + 0.03)
    assert compare(again.reading, truth) == []
    assert again.governing.required_head_m == pytest.approx(plan.governing.required_head_m, abs=0.05)
    assert [
        f.code for f in outcome.report.findings if f.code.startswith("iso-") and f.severity != "note"
    ] == []
    assert collisions(drawn(plan, angle_deg).items) == []


def test_twelve_flats_stay_legible(tmp_path):
    plan = calculate_drawing(ROOT / "drawings" / "flats.dxf", Settings())
    outcome = iso_documents(plan)
    facts = outcome.json["isometric"]
    assert facts["text_height_mm"] >= 2.0
    assert facts["crossings"] <= 1
    assert facts["read_back_head_m"] == pytest.approx(facts["source_head_m"], abs=0.005)
    (tmp_path / "iso.dxf").write_bytes(outcome.files["iso.dxf"])
    assert len(read(load(tmp_path / "iso.dxf")).services[0].calculated.network.fixtures) == 36


def test_an_isometric_that_differs_from_its_source_is_reported():
    report = calculate_drawing(PLAN, Settings())
    data, (result,) = iso_documents(report).files["iso.dxf"], report.results

    def found(data, source):
        return {f.code: f.severity for f in read_back(data, [source], report).findings}

    def with_first(section: Section):
        return replace(
            result, network=replace(result.network, sections=(section, *result.network.sections[1:]))
        )

    first = result.network.sections[0]
    assert found(data, result) == {}
    assert found(data, with_first(replace(first, length_m=first.length_m + 1))) == {"iso-differs": "warning"}
    assert found(data, replace(result, required_head_m=result.required_head_m + 0.03)) == {
        "iso-head-rounded": "note"
    }
    assert found(data, replace(result, required_head_m=result.required_head_m + 0.3)) == {
        "iso-head-differs": "warning"
    }
    assert found(data.replace("φ20-".encode("cp932"), b"?"), result) == {"iso-not-read-back": "warning"}


def test_a_verdict_that_rounding_turns_is_reported():
    report = calculate_drawing(PLAN, Settings())
    failed = calculate_drawing(PLAN, Settings(pressure_mpa=0.05)).results
    findings = read_back(iso_documents(report).files["iso.dxf"], failed, report).findings
    assert [f.code for f in findings] == ["iso-verdict-differs"]


def test_options_are_written_on_the_sheet_or_named(cli, tmp_path):
    options = ("--standard", "town", "--pressure", "0.35", "--worst-case")
    made = cli("iso", PLAN, "-o", tmp_path, "--json", *options).json
    notes = read(load(tmp_path / "plan-only.iso.dxf")).notes
    assert (notes.standard, notes.pressure_mpa) == ("town", 0.35)
    assert "iso-needs-settings" in codes(made, "note")


@pytest.mark.parametrize("name", ["toyama-booster", "toyohashi-flats"])
def test_without_a_plan_the_drawings_own_isometric_is_redrawn(cli, tmp_path, name):
    made = cli("iso", SAMPLES / f"{name}.dxf", "-o", tmp_path, "--json").json
    assert {code for code in codes(made) if code.startswith("iso-")} == {"iso-redrawn"}
    assert made["isometric"]["read_back_head_m"] == pytest.approx([made["required_head_m"]], abs=0.1)


def test_a_plan_that_is_not_what_was_calculated_says_so(cli, tmp_path):
    made = cli("iso", ROOT / "drawings" / "review" / "findings.dxf", "-o", tmp_path, "--json").json
    assert "iso-from-plan" in codes(made)


@pytest.mark.parametrize("angle", ["90", "0", "5", "-45", "nan", "400"])
def test_an_angle_that_would_not_read_back_is_a_wrong_call(cli, tmp_path, angle):
    ran = cli("iso", PLAN, "-o", tmp_path, f"--angle={angle}")
    assert (ran.status, list(tmp_path.iterdir())) == (2, [])
    assert "--angle" in ran.err


def test_a_service_too_large_for_a3_is_refused(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(sheet, "MOST_SECTIONS", 2)
    ran = cli("iso", PLAN, "-o", tmp_path, "--json")
    assert (ran.status, codes(ran.json, "error")) == (2, {"iso-too-large"})
    assert not (tmp_path / "plan-only.iso.dxf").exists()
