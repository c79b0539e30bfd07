"""`kyusui check` on drawings and folders."""

import json
import os
import shutil
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote

import openpyxl
import pypdfium2
import pytest

from kyusui.review import batch
from kyusui.review.folder import drawings_in
from tests.dxfio.read.sketch import house

EXAMPLES = Path(__file__).parents[3] / "drawings"
HOSTILE = '=1+1</title><script>alert("x")</script>'


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


def pdf_text(path):
    return "".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(path))


def test_the_examples_are_clean_but_for_the_one_with_findings(cli, tmp_path, tmp_path_factory):
    examples = tmp_path_factory.mktemp("drawings")
    shutil.copytree(EXAMPLES, examples, ignore=shutil.ignore_patterns("sheets"), dirs_exist_ok=True)
    ran = cli("check", examples, "-o", tmp_path, "--json")
    faults = {
        Path(result["inputs"]["drawing"]).name: codes
        for result in ran.json
        if (codes := {f["code"] for f in result["findings"] if f["severity"] != "note"})
    }
    assert len(ran.json) == len(list(examples.rglob("*.dxf")))
    assert faults == {
        "findings.dxf": {
            *("views-disagree", "equipment-no-stop", "equipment-no-check"),
            *("too-close", "larger-than-feed", "no-check-valve"),
        }
    }
    assert ran.status == 1
    text = pdf_text(tmp_path / "findings.review.pdf")
    assert all(
        words in text for words in ("The gas pipe is 0.20 m", "III 4.1", "Not checked", "No.3", "1階平面図")
    )


def test_an_unreadable_drawing_passes_no_rule(cli, tmp_path):
    ran = cli("check", house(second="").save(tmp_path / "a.dxf"), "--json")
    assert ran.status == 2
    assert {check["status"] for check in ran.json["checks"]} == {"not-checked"}
    assert "missing-length" in Page(tmp_path / "a-kyusui" / "a.review.html").text


def test_the_page_is_whole_in_itself_and_text_stays_text(cli, tmp_path):
    sketch = house().text(f"工事名 {HOSTILE}", (40, -50)).line((0, -60), (9, -60), layer="a'b&c")
    cli("check", sketch.save(tmp_path / "a.dxf"), "-o", tmp_path)
    page = Page(tmp_path / "a.review.html")
    assert [tag for tag, _ in page.tags].count("script") == 1
    assert not [a for _, a in page.tags if {"src", "href"} & set(a)]
    assert HOSTILE in page.text
    assert "a'b&c" in [a.get("data-layer") for _, a in page.tags]


@pytest.fixture
def inbox(tmp_path):
    folder = tmp_path / "受付 箱"
    for name in ("east", "west"):
        (folder / name).mkdir(parents=True)
    house().text(f"工事名 {HOSTILE}", (40, -50)).save(folder / "east" / "a.dxf")
    house(second="L=900.0m").save(folder / "west" / "a.dxf")
    (folder / "=cut #1.dxf").write_bytes((folder / "east" / "a.dxf").read_bytes()[:3000])
    return folder


@pytest.mark.parametrize("inside", [True, False])
def test_a_folder(cli, inbox, inside):
    out = inbox / "out" if inside else inbox / "review-kyusui"
    for _ in range(2):  # the second run must not take the first one's outputs
        assert cli("check", inbox, *(["-o", out] if inside else [])).status == 2
    sheet = openpyxl.load_workbook(out / "index.xlsx").active
    rows = [(Path(row[0].value).as_posix(), row[1].value) for row in sheet.iter_rows(min_row=2)]
    assert rows == [("=cut #1.dxf", "Unreadable"), ("east/a.dxf", "Pass"), ("west/a.dxf", "Fail")]
    assert "f" not in {cell.data_type for row in sheet.iter_rows() for cell in row}
    pages = [out / unquote(a["href"]) for tag, a in Page(out / "index.html").tags if tag == "a"]
    results = [
        json.loads(p.with_name(p.name.replace("review.html", "result.json")).read_bytes()) for p in pages
    ]
    assert [result["verdict"] for result in results] == ["unreadable", "fail", "pass"]
    assert sheet["C3"].value == pytest.approx(results[2]["margin_m"], abs=1e-3)


def _dying(place, *rest, review=batch._review):
    return os._exit(1) if place.drawing.parent.name == "east" else review(place, *rest)


def test_a_worker_that_dies_costs_only_its_own_drawing(cli, inbox, monkeypatch):
    monkeypatch.setattr(batch, "_review", _dying)
    results = cli("check", inbox, "--json").json
    assert [result["verdict"] for result in results] == ["unreadable", "unreadable", "fail"]
    assert results[1]["findings"][0]["code"] == "worker-died"


def test_which_files_of_a_folder_are_drawings(tmp_path):
    taken = ["A.DXF", "b.jww", "c.dwg", "d.iso.dxf"]
    for name in (*taken, "A.dwg", "A.annotated.dxf", "b.offset.dxf", "._A.dxf", "A.pdf", "legend.dxf"):
        (tmp_path / name).touch()
    shutil.copytree(tmp_path, tmp_path / "A-kyusui")
    assert [path.name for path in drawings_in(tmp_path, [tmp_path / "legend.dxf"])] == taken


def test_an_empty_folder(cli, tmp_path):
    ran = cli("check", tmp_path)
    assert ran.status == 2
    assert "no-drawings" in ran.err
