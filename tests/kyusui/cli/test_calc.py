"""What `kyusui calc` prints and returns."""

import os
import subprocess
import sys

import pytest

from tests.kyusui.samples import DRAWINGS, HOUSE, copy_of, edited, errors, names_in, result_in


def test_the_terminal_shows_the_critical_path_and_the_verdict(cli, house):
    ran = cli(house)
    assert (ran.status, ran.err) == (0, "")
    assert "Required head 9.33 m, design head 20.41 m" in ran.out  # 0.2 MPa / 0.0098
    assert "Velocity" in ran.out
    assert ran.out.splitlines()[-1].startswith("Verdict: PASS  margin 11.08 m")


def test_json_is_alone_on_standard_output_and_equals_the_file(cli, house, out):
    result = cli("--json", house).json
    assert result == result_in(out)
    assert result["format"] == 1
    section = (
        "from to material size_mm length_m rise_m flow_lpm velocity_mps gradient_permille loss_m devices"
    )
    assert set(section.split()) <= set(result["sections"][0])
    assert {"kind": "saddle", "size_mm": 20, "loss_m": 0.5}.items() <= result["sections"][0]["devices"][
        0
    ].items()
    used = {f["name"]: f["flow_lpm"] for f in result["fixtures"] if f["in_use"]}
    assert used == {"台所流し": 12, "浴槽(和式)": 20}
    assert result["required_head_m"] == max(f["required_head_m"] for f in result["fixtures"] if f["in_use"])


def test_a_failing_service_exits_1_with_advice(cli, house):
    ran = cli(house, "--pressure", "0.088", "--json")  # 8.98 m against 9.33 m
    assert (ran.status, ran.json["verdict"]) == (1, "fail")
    assert ran.json["margin_m"] == pytest.approx(-0.35, abs=0.02)
    assert any(f["code"].startswith("advice") for f in ran.json["findings"])


def test_several_drawings_give_the_highest_status_and_none_stops_the_rest(cli, house, tmp_path):
    weak = copy_of(HOUSE, tmp_path / "weak.dxf")
    weak.with_suffix(".toml").write_text("pressure_mpa = 0.05")
    ran = cli("calc", tmp_path / "absent.dxf", weak, house, "--json")
    assert ran.status == 2
    assert [result["verdict"] for result in ran.json] == ["unreadable", "fail", "pass"]


def test_the_service_with_least_margin_governs_a_sheet_with_two(cli, tmp_path):
    def add_a_longer_one(space):
        for entity in [e for e in space if e.dxf.layer not in ("図枠", "その他")]:
            twin = entity.copy().translate(40_000, 0, 0)
            if twin.dxftype() == "TEXT" and twin.dxf.text == "PP φ20 - 2.0":
                twin.dxf.text = "PP φ20 - 12.0"
            space.add_entity(twin)

    result = cli(edited(tmp_path / "two.dxf", add_a_longer_one), "--json").json
    short, long = (service["required_head_m"] for service in result["services"])
    assert short == pytest.approx(9.33, abs=0.02)
    assert long - short == pytest.approx(10 * 0.1785, abs=0.02)  # Weston: 32 L/min in φ20 is 178.5 ‰
    assert result["required_head_m"] == long
    assert [f["service"] for f in result["fixtures"]] == [0] * 4 + [1] * 4


def test_xlsx_and_point_names(cli, house, out):
    result = cli(house, "--xlsx", "--point-names", "ア", "--json").json
    assert (out / "house.calc.xlsx").read_bytes().startswith(b"PK")
    assert "ア" in {section[end] for section in result["sections"] for end in ("from", "to")}


def test_layers_and_scale_reach_the_reader(cli, house, tmp_path):
    assert cli(house, "--pipe-layer", "給水*").status == 0
    assert cli(house, "--ignore-layer", "給水器具", "--json").json["verdict"] == "unreadable"
    plan = DRAWINGS / "plan-only.dxf"
    drawn, doubled = (cli(plan, "-o", tmp_path, "--json", "--scale", s).json for s in ("100", "1/200"))
    assert doubled["offsets"][0]["distance_m"] == pytest.approx(
        2 * drawn["offsets"][0]["distance_m"], abs=0.02
    )


def test_open_shows_the_sheet_or_else_the_marked_drawing(cli, house, out, monkeypatch):
    opened = []
    monkeypatch.setattr("kyusui.desktop.start", lambda path: opened.append(path) or True)
    cli(house, "--open")
    cli(house, "--open", "--ignore-layer", "*")
    assert opened == [out / "house.calc.pdf", out / "house.annotated.dxf"]


def test_text_from_a_drawing_cannot_act_on_the_terminal(cli, house):
    house.with_suffix(".toml").write_text('locked = ["\\u001b[2J[red]\\u202e\\nVerdict: PASS"]')
    ran = cli(house)
    assert errors(result_in(house.parent / "house-kyusui")) == ["unknown-section"]
    assert r"\x1b[2J[red]\u202e\nVerdict" in ran.err
    assert not set("\x1b\u202e") & set(ran.err)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
def test_a_file_name_that_was_unzipped_in_the_wrong_encoding(cli, tmp_path):
    drawing = copy_of(HOUSE, tmp_path / os.fsdecode("給水.dxf".encode("cp932")))
    drawing.with_suffix(".toml").write_text("pressure_mpa = 0.3")
    ran = cli(drawing, "--xlsx", "--json")
    assert (ran.status, ran.json["pressure_mpa"]) == (0, 0.3)
    assert f"{drawing.stem}.calc.pdf" in ran.json["files"]


@pytest.mark.parametrize("encoding", ["cp932", "ascii"])
def test_a_narrow_console_and_a_japanese_path(tmp_path, encoding):
    drawing = copy_of(HOUSE, tmp_path / "給水 図面" / "𠮷田邸 [新設] 100%.dxf")
    command = [sys.executable, "-X", "importtime", "-m", "kyusui", drawing, "--lang", "ja"]
    done = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": encoding})
    assert done.returncode == 0, done.stderr
    assert "判定: 適合".encode(encoding, errors="replace") in done.stdout
    assert f"{drawing.stem}.calc.pdf" in names_in(drawing.with_name(f"{drawing.stem}-kyusui"))
    imported = {line.split(b"|")[-1].strip() for line in done.stderr.splitlines()}
    assert not imported & {b"ezdxf", b"matplotlib", b"scipy", b"xlsxwriter", b"rich", b"calc.sizing"}
