"""What `kyusui template` writes can be used as it is."""

import re

import ezdxf
import pytest

from kyusui.cli import main
from kyusui.job import read_job
from kyusui.settings import Settings, Title, stated
from kyusui.template.job import job_text
from symbols.names import kind_of
from symbols.shapes import builtin_shapes
from tests.kyusui.samples import names_in


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("template")
    assert main(["template", "-o", str(folder)]) == 0
    return folder


@pytest.mark.parametrize(
    ("name", "legend"),
    [("template.dxf", None), ("template-jwcad.dxf", None), ("template-jwcad.dxf", "symbols-jwcad.dxf")],
)
def test_the_starter_sheet_passes_without_a_warning(cli, folder, tmp_path, name, legend):
    result = cli(
        folder / name, "-o", tmp_path, "--json", *(["--symbols", folder / legend] if legend else [])
    ).json
    assert result["verdict"] == "pass"
    assert [f["message"] for f in result["findings"] if f["severity"] != "note"] == []
    assert [d["kind"] for d in result["sections"][0]["devices"]] == [
        "saddle",
        "stop_cock",
        "meter",
        "check_valve",
    ]
    assert sum(section["length_m"] for section in result["sections"]) == pytest.approx(9 + 3 * 5.5 + 5.0)
    assert sorted(fixture["kind"] for fixture in result["fixtures"]) == [
        "kitchen_sink",
        "laundry",
        "washbasin",
    ]
    assert ("saddle", "K1", 2.83) in [
        (o["point"], o["reference"], o["distance_m"]) for o in result["offsets"]
    ]
    assert result["title"] == {}


def test_the_library_has_a_block_that_is_known_by_name_for_every_shape(folder):
    document = ezdxf.readfile(folder / "symbols.dxf")
    assert document.dxfversion == "AC1024" and not document.audit().has_errors
    kinds = {kind_of(insert.dxf.name) for insert in document.query("INSERT")}
    assert kinds == {shape.kind for shape in builtin_shapes()}


@pytest.mark.parametrize("name", ["template-jwcad.dxf", "symbols-jwcad.dxf"])
def test_jw_cad_gets_only_what_it_imports(folder, name):
    document = ezdxf.readfile(folder / name, encoding="cp932")
    assert document.dxfversion == "AC1009"
    assert {entity.dxftype() for entity in document.modelspace()} <= {
        "LINE",
        "ARC",
        "CIRCLE",
        "SOLID",
        "TEXT",
    }


@pytest.mark.parametrize("lang", ["ja", "en"])
def test_the_job_file_sets_nothing_and_shows_every_setting(folder, tmp_path, lang):
    assert read_job(folder / "template.toml") == Settings()
    (tmp_path / "a.toml").write_text(re.sub("(?m)^# ", "", job_text(lang)), encoding="utf-8")
    settings = read_job(tmp_path / "a.toml")
    assert tuple(stated(settings)) == Settings.__struct_fields__
    assert tuple(stated(settings.title)) == Title.__struct_fields__


def test_a_file_that_is_there_is_left_alone(cli, folder, tmp_path):
    (tmp_path / "template.dxf").write_text("my work")
    assert "left as it is" in cli("template", "-o", tmp_path).out
    assert (tmp_path / "template.dxf").read_text() == "my work"
    assert names_in(tmp_path) == names_in(folder)
