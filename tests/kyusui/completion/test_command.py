"""`kyusui complete`. The five changes of the example are those that drawings/source/houses.py makes."""

import json
import shutil
from pathlib import Path

import ezdxf
import pypdfium2
import pytest
from ezdxf.math import Matrix44

from dxfio.figure import Caption
from kyusui.cli import main
from kyusui.completion.columns import Listing, set_in_columns
from kyusui.pipeline import calculate_drawing
from kyusui.settings import Settings
from tests.drafting import generate

ROOT = Path(__file__).parents[3]
EXAMPLE, SAMPLES = ROOT / "drawings" / "completion", ROOT / "tests" / "data" / "drawings"
BUILT, DESIGN = EXAMPLE / "as-built.dxf", EXAMPLE / "design.dxf"
MM = 25.4 / 72


def page_texts(path: Path) -> list[str]:
    return [page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(path)]


def codes(result) -> set[str]:
    return {finding["code"] for finding in result["findings"]}


@pytest.fixture(scope="module")
def out(tmp_path_factory) -> Path:
    folder = tmp_path_factory.mktemp("completion")
    options = ["--design", DESIGN, "--survey", EXAMPLE / "survey.csv", "-o", folder, "--lang", "ja"]
    assert main(["complete", str(BUILT), *map(str, options)]) == 0
    return folder


@pytest.fixture(scope="module")
def result(out):
    return json.loads((out / "as-built.result.json").read_text(encoding="utf-8"))


def test_the_files(out):
    assert {path.name.removeprefix("as-built.") for path in out.iterdir()} == {
        "completion.pdf", "completion.dxf", "materials.xlsx", "offset.pdf", "offset.dxf", "annotated.dxf",
        "result.json",
    }  # fmt: skip


def test_the_five_changes_and_no_other(result):
    changes = {change["kind"]: change for change in result["changes"]}
    assert sorted(c["kind"] for c in result["changes"]) == [
        "added",
        "device-changed",
        "lengthened",
        "removed",
        "resized",
    ]
    assert changes["added"]["after"]["fixtures"] == ["standpipe"]
    assert changes["removed"]["before"]["fixtures"] == ["washbasin"]
    assert [changes["resized"][side]["sections"][0]["size_mm"] for side in ("before", "after")] == [13, 20]
    assert [changes["lengthened"][side]["length_m"] for side in ("before", "after")] == pytest.approx(
        [2.1, 2.8]
    )
    assert [changes["device-changed"][side]["device"]["kind"] for side in ("before", "after")] == [
        "stop_cock",
        "ball_stop",
    ]
    assert all(change["at"] for change in result["changes"])


def test_the_margins_are_those_of_each_drawing_by_itself(result):
    before, after = (calculate_drawing(drawing, Settings()).governing.margin_m for drawing in (DESIGN, BUILT))
    assert [result["design"]["margin_m"], result["margin_m"]] == pytest.approx([before, after], abs=1e-3)
    assert before - after == pytest.approx(0.7 * 0.228, abs=0.005)  # 12 L/min in φ13 loses 228‰


def test_the_materials(result):
    """PP: 2.5 m of road, then 0.8 + 0.5 + 6.6. There are eight taps, with the heater."""
    lines = {(m["kind"], m["material"], *m["sizes_mm"]): m for m in result["materials"]["lines"]}
    assert (lines["pipe", "PP", 20]["road"], lines["pipe", "PP", 20]["private"]) == pytest.approx((2.5, 7.9))
    assert sum(m["new"] for key, m in lines.items() if key[0] == "tee") == 7
    assert result["materials"]["taps"] == 8


def test_every_page_is_a3_and_vector_and_has_its_part(out):
    document = pypdfium2.PdfDocument(out / "as-built.completion.pdf")
    assert {tuple(round(side * MM) for side in page.get_size()) for page in document} == {(420, 297)}
    assert not any(list(page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE])) for page in document)
    plan, isometric, offsets, lists = page_texts(out / "as-built.completion.pdf")
    assert all(
        word in plan for word in ("1階平面図", "2階平面図", "S=1/100", "居間・食堂", "〇〇設備", "変更5")
    )
    assert all(word in isometric for word in ("立面図", "凡例", "公道内", "PPφ20-2.5", "変更1", "変更5"))
    assert all(word in offsets for word in ("オフセット図", "K1", "14.23", "標示杭"))
    assert all(word in lists for word in ("材料表", "栓数", "余裕水頭", "適合", "設計からの変更", "残差"))


def test_the_plan_is_true_to_its_stated_scale(out):
    """The plot's frontage is 15.5 m, so at 1/100 the page has a line of 155 mm."""
    page = pypdfium2.PdfDocument(out / "as-built.completion.pdf")[0]
    lengths_mm = []
    for path in page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_PATH]):
        left, bottom, right, top = path.get_bounds()
        lengths_mm.append(((right - left) - (top - bottom)) * MM)  # less the pen's width
    assert any(abs(length - 155) < 0.1 for length in lengths_mm)


def test_the_dxf_is_one_that_jw_cad_imports_with_the_plan_in_real_millimetres(out):
    data = (out / "as-built.completion.dxf").read_bytes()
    assert data.count(b"\n") == data.count(b"\r\n")
    assert b"\\U+" not in data
    assert "材料表" in data.decode("cp932")
    document = ezdxf.readfile(out / "as-built.completion.dxf", encoding="cp932")
    space = document.modelspace()
    assert document.dxfversion == "AC1009"
    assert {entity.dxftype() for entity in space} <= {"LINE", "ARC", "CIRCLE", "SOLID", "TEXT"}
    assert any(abs(line.dxf.start.distance(line.dxf.end) - 15500) < 1 for line in space.query("LINE"))


def test_the_changes_are_clouded_on_the_annotated_drawing(out, result):
    arcs = (
        ezdxf.readfile(out / "as-built.annotated.dxf")
        .modelspace()
        .query('ARC[layer=="KYUSUI-COMPLETION-CHANGE"]')
    )
    assert all(any(arc.dxf.center.distance((*c["at"], 0)) < 700 for arc in arcs) for c in result["changes"])


def test_a_design_that_is_only_moved_and_turned_has_no_changes(cli, tmp_path):
    document = ezdxf.readfile(BUILT)
    for entity in document.modelspace():
        entity.transform(Matrix44.z_rotate(0.6) @ Matrix44.translate(5e4, -2e4, 0))
    document.saveas(tmp_path / "turned.dxf")
    ran = cli(
        "complete",
        BUILT,
        "--design",
        tmp_path / "turned.dxf",
        "-o",
        tmp_path,
        "--json",
        "--point-names",
        "ア",
    )
    assert ran.json["changes"] == []
    assert "turned.dxf からの変更はありません" in page_texts(tmp_path / "as-built.completion.pdf")[-1]


def test_changes_found_in_the_isometric_are_clouded_on_the_plan_too(cli, tmp_path):
    cli("complete", ROOT / "drawings" / "house.dxf", "--design", BUILT, "-o", tmp_path)
    plan = page_texts(tmp_path / "house.completion.pdf")[0]
    assert all(f"変更{number}" in plan for number in range(1, 6))
    assert "設計水圧" not in plan
    assert "宅地内" not in plan  # of the drafter's own isometric


@pytest.mark.parametrize("content", [None, b"not a drawing"])
def test_no_set_is_made_without_the_design_that_was_asked_for(cli, tmp_path, content):
    if content:
        (tmp_path / "design.dxf").write_bytes(content)
    ran = cli("complete", BUILT, "--design", tmp_path / "design.dxf", "-o", tmp_path / "out", "--json")
    assert (ran.status, ran.json["verdict"]) == (2, "unreadable")
    assert "design-unreadable" in codes(ran.json)
    assert not (tmp_path / "out" / "as-built.completion.pdf").exists()


def test_no_set_is_made_from_a_survey_that_is_refused(cli, tmp_path):
    (tmp_path / "survey.csv").write_text("point,reference,distance\nsaddle,K1,far\n", encoding="utf-8")
    assert cli("complete", BUILT, "--survey", tmp_path / "survey.csv", "-o", tmp_path).status == 2
    assert not (tmp_path / "as-built.completion.pdf").exists()


def test_a_design_under_another_pressure_is_pointed_out(cli, tmp_path):
    shutil.copy(DESIGN, tmp_path)
    (tmp_path / "design.toml").write_text("pressure_mpa = 0.25\n", encoding="utf-8")
    ran = cli("complete", BUILT, "--design", tmp_path / "design.dxf", "-o", tmp_path, "--json")
    assert "design-conditions-differ" in codes(ran.json)


def test_a_failing_service_gets_its_set_and_says_so(cli, tmp_path):
    assert cli("complete", BUILT, "--pressure", "0.05", "-o", tmp_path).status == 1
    assert "不適合" in page_texts(tmp_path / "as-built.completion.pdf")[-1]


def test_an_isometric_alone_gives_a_set_that_says_what_it_lacks(cli, tmp_path):
    ran = cli("complete", SAMPLES / "kashiwa-house.dxf", "-o", tmp_path, "--json")
    assert {"completion-no-plan", "road-not-shown"} <= codes(ran.json)
    assert ran.json["changes"] is None
    assert len(page_texts(tmp_path / "kashiwa-house.completion.pdf")) == 2


def test_two_services_without_references_against_a_design_of_one(cli, tmp_path):
    for name, two in (("built", True), ("design", False)):
        drawing = generate(2, views="plan", two_services=two, walls=False, building="house", binary=False)
        (tmp_path / f"{name}.dxf").write_bytes(drawing.data)
    ran = cli(
        "complete", tmp_path / "built.dxf", "--design", tmp_path / "design.dxf", "-o", tmp_path, "--json"
    )
    assert "completion-no-offsets" in codes(ran.json)
    assert any(
        c["kind"] == "added" and c["before"] is None and len(c["after"]["fixtures"]) > 1
        for c in ran.json["changes"]
    )
    assert "系統2" in "".join(page_texts(tmp_path / "built.completion.pdf"))


def test_a_long_list_carries_on_over_pages_and_clear_of_the_title_block():
    listing = Listing("heading", ["head"], [[f"row {number}"] for number in range(200)])
    pages = set_in_columns([listing], (14, 14, 406, 270), (298, 10, 410, 50))
    captions = [item for page in pages for item in page if isinstance(item, Caption)]
    assert [c.text for c in captions if c.text.startswith("row")] == [row[0] for row in listing.rows]
    assert len(pages) > 1
    assert all(c.at[1] > (50 if c.at[0] > 210 else 14) for c in captions)


def test_a_missing_glyph_in_the_lists_is_reported(tmp_path):
    design = shutil.copy(DESIGN, tmp_path / "設計한.dxf")
    assert main(["complete", str(BUILT), "--design", str(design), "-o", str(tmp_path)]) == 0
    assert "missing-glyph" in codes(json.loads((tmp_path / "as-built.result.json").read_bytes()))
    assert "U+D55C" in page_texts(tmp_path / "as-built.completion.pdf")[-1]
