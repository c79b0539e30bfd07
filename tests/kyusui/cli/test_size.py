"""`kyusui size`, and the advice of a failing `kyusui calc`."""

import json
from pathlib import Path

import ezdxf

HOUSE = Path(__file__).parents[2] / "data" / "drawings" / "town-house.dxf"
LOW = ("--standard", "town", "--pressure", "0.17")  # the town's example needs 19.62 m, which is 0.192 MPa


def codes(result):
    return [finding["code"] for finding in result["findings"]]


def test_the_new_sizes_are_shown_written_and_marked(cli, tmp_path):
    ran = cli("size", HOUSE, *LOW, "-o", tmp_path)
    result = json.loads((tmp_path / "town-house.result.json").read_text(encoding="utf-8"))
    sizing = result["services"][0]["sizing"]
    assert (ran.status, result["verdict"], sizing["proven"]) == (0, "pass", True)
    assert sizing["margin_before_m"] < 0 <= sizing["margin_after_m"] == result["margin_m"]
    assert "sizes-proposed" in codes(result) and "advice-sizes" not in codes(result)
    sizes = {section["to"]: section["size_mm"] for section in result["sections"]}
    marks = (
        ezdxf.readfile(tmp_path / "town-house.annotated.dxf").modelspace().query('TEXT[layer=="KYUSUI-SIZE"]')
    )
    assert sizing["changes"]
    for change in sizing["changes"]:
        section = f"{change['from']}-{change['to']}"
        assert change["device"] or sizes[change["to"]] == change["to_mm"]
        assert section in ran.out and any(section in mark.dxf.text for mark in marks)


def test_where_no_size_passes_the_drawing_is_reported_as_it_is(cli, tmp_path):
    ran = cli("size", HOUSE, "--standard", "town", "--pressure", "0.05", "-o", tmp_path, "--json")
    assert (ran.status, ran.json["services"][0]["sizing"]["changes"]) == (1, [])
    assert codes(ran.json).count("advice-tank") == 1 and "head-short" in codes(ran.json)


def test_a_section_locked_in_the_job_file_is_kept(cli, tmp_path):
    drawing = tmp_path / "house.dxf"
    drawing.write_bytes(HOUSE.read_bytes())

    def changed():
        changes = cli("size", drawing, *LOW, "--json").json["services"][0]["sizing"]["changes"]
        return [f"{change['from']}-{change['to']}" for change in changes]

    last = changed()[-1]
    (tmp_path / "house.toml").write_text(f'locked = ["{last}"]\n', encoding="utf-8")
    assert last not in changed()


def test_a_failing_calc_names_a_change(cli, tmp_path):
    ran = cli("calc", HOUSE, *LOW, "-o", tmp_path, "--json")
    assert ran.status == 1 and "advice-sizes" in codes(ran.json)


def test_an_unreadable_drawing(cli, tmp_path):
    assert cli("size", tmp_path / "absent.dxf", "-o", tmp_path).status == 2
