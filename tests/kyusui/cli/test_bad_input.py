"""Bad input gives exit 2 with its cause, place and remedy, and never a number."""

import json
import math

import ezdxf
import pytest

from kyusui.cli import main
from tests.kyusui.samples import HOUSE, edited, errors, names_in, result_in


def refusal(cli, drawing, *options):
    """The result of a run that must be unreadable."""
    ran = cli(drawing, *options)
    out = drawing.with_name(f"{drawing.stem}-kyusui")
    result = result_in(out, drawing.stem)
    assert (ran.status, ran.out, result["verdict"]) == (2, "", "unreadable")
    assert [result[key] for key in ("design_head_m", "required_head_m", "margin_m", "booster")] == [None] * 4
    assert result["sections"] == result["fixtures"] == result["offsets"] == []
    assert names_in(out) == [f"{drawing.stem}.annotated.dxf", f"{drawing.stem}.result.json"]
    first = result["findings"][0]
    assert first["severity"] == "error" and first["code"] != "internal-error"
    assert first["message"] in ran.err and first["remedy"] in ran.err
    assert ("At: X=" in ran.err) == any(finding["at"] for finding in result["findings"])
    return result


@pytest.mark.parametrize(
    "content",
    [
        None,
        b"",
        HOUSE.read_bytes()[:-9000],
        b"hello\n",
        b"%PDF-1.4\n",
        b"AC1032\0\0\0\0\0\0",
        bytes(range(256)) * 9,
    ],
    ids=["missing", "empty", "cut off", "text", "PDF", "DWG", "noise"],
)
def test_a_file_that_is_no_drawing(cli, tmp_path, content):
    if content is not None:
        (tmp_path / "a.dxf").write_bytes(content)
    assert "a.dxf" in refusal(cli, tmp_path / "a.dxf")["inputs"]["drawing"]


@pytest.mark.parametrize("name", ["mistyped/a.dxf", "folder"])
def test_no_folder_is_made_for_what_cannot_be_a_drawing(cli, tmp_path, name):
    (tmp_path / "folder").mkdir()
    ran = cli(tmp_path / name, "--json")
    assert (ran.status, ran.json["verdict"], names_in(tmp_path)) == (2, "unreadable", ["folder"])


def relabel(old, new=""):
    def edit(space):
        for text in [text for text in space.query("TEXT") if old in text.dxf.text]:
            text.dxf.text = text.dxf.text.replace(old, new)

    return edit


def remove_the_meter(space):
    space.delete_entity(space.query('INSERT[name=="メーター"]').first)
    relabel("メーター")(space)


def open_a_gap(space):
    line = space.query("LINE")[4]  # the trunk, between two tees
    line.dxf.start = line.dxf.start.lerp(line.dxf.end, 0.2)


def close_a_loop(space):
    first, second = (space.query("LINE")[i] for i in (4, 6))
    space.add_line(first.dxf.end, second.dxf.end, first.graphic_properties())
    middle = first.dxf.end.lerp(second.dxf.end)
    space.add_text("HIVP φ13 - 1.0", height=200, rotation=-58.7).set_placement(
        (middle.x + 150, middle.y + 100)
    )


@pytest.mark.parametrize(
    ("edit", "code", "near"),
    [
        (remove_the_meter, "no-meter", None),
        (relabel("PP φ20 - 2.0", "PP φ20"), "missing-length", (6000, 7700)),
        (relabel("PP φ20 - 2.0", "2.0"), "missing-size", (6000, 7700)),
        (relabel("設計水圧 0.2MPa"), "missing-pressure", None),
        (open_a_gap, "disconnected", (20400, 12900)),
        (close_a_loop, "loop", (26000, 10500)),
    ],
)
def test_a_drawing_with_a_defect(cli, tmp_path, edit, code, near):
    result = refusal(cli, edited(tmp_path / "a.dxf", edit))
    assert code in errors(result)
    if near:
        places = [finding["at"] for finding in result["findings"] if finding["code"] == code]
        assert min(math.dist(place, near) for place in places) < 5000
        marks = ezdxf.readfile(tmp_path / "a-kyusui" / "a.annotated.dxf").query(
            'CIRCLE[layer=="KYUSUI-FINDING"]'
        )
        assert any(math.dist(mark.dxf.center.vec2, places[0]) < 1 for mark in marks)


@pytest.mark.parametrize("option", ["--standard", "--symbols", "--font", "--encoding"])
def test_an_option_that_names_nothing(cli, house, option):
    assert any(
        "nowhere" in finding["message"] for finding in refusal(cli, house, option, "nowhere")["findings"]
    )


def test_the_faults_of_the_job_file_and_the_drawing_come_in_one_run(cli, tmp_path):
    drawing = edited(tmp_path / "a.dxf", relabel("PP φ20 - 2.0", "PP φ20"))
    drawing.with_suffix(".toml").write_text("presure_mpa = 0.2")
    result = refusal(cli, drawing)
    assert "presure_mpa" in result["findings"][0]["message"]
    assert "missing-length" in errors(result)


@pytest.mark.parametrize(
    "step",
    ["pipeline.solve", "sheets.calc_pdf", "outputs.documents.add_layers", "outputs.result_json._section"],
)
def test_a_fault_of_our_own_is_a_finding_too(cli, house, out, monkeypatch, step):
    assert cli(house).status == 0
    monkeypatch.delenv("KYUSUI_DEBUG")
    monkeypatch.setattr(f"kyusui.{step}", lambda *_: 1 / 0)
    ran = cli(house)
    assert (ran.status, ran.out, errors(result_in(out))) == (2, "", ["internal-error"])
    assert "ZeroDivisionError" in ran.err and "Traceback" not in ran.err
    assert not (out / "house.calc.pdf").exists()


def test_the_json_is_whole_where_no_folder_is_made(tmp_path, capsys):
    assert main(["calc", str(tmp_path / "mistyped" / "a.dxf"), "--json"]) == 2
    result = json.loads(capsys.readouterr().out)
    assert (result["files"], result["output_errors"]) == ([], [])
    assert "fingerprint" in result and not (tmp_path / "mistyped").exists()
