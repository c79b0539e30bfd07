"""Whole drawings through `kyusui calc`, against their known answers."""

from collections import Counter

import ezdxf
import pytest

from tests.kyusui.samples import DRAWINGS, EXAMPLES, EXPECTED, copy_of, errors, names_in, result_in


@pytest.mark.parametrize("name", EXPECTED)
def test_a_sample_gives_its_expected_values(cli, tmp_path, name):
    expected = EXPECTED[name]
    demand = ["--demand", expected["demand"]] if "demand" in expected else []
    ran = cli("calc", DRAWINGS / name, "-o", tmp_path, "--json", "--standard", expected["standard"], *demand)
    result = ran.json
    assert (result["verdict"], ran.status) in {("pass", 0), ("fail", 1)}, errors(result)
    assert result["standard"] == expected["standard"]
    assert len(result["fixtures"]) == expected["fixtures"]
    lengths = Counter()
    for section in result["sections"]:
        lengths[str(section["size_mm"])] += section["length_m"]
    assert lengths == pytest.approx(expected["length_m_by_size"], abs=0.01)
    if "booster" in expected:
        assert {key: result["booster"][key] for key in expected["booster"]} == pytest.approx(
            expected["booster"], abs=0.1
        )
    else:
        assert result["booster"] is None
        assert result["required_head_m"] == pytest.approx(expected["required_head_m"], abs=0.02)
    offsets = {f"{o['point']} {o['reference']}": o["distance_m"] for o in result["offsets"]}
    wanted = expected.get("offsets_m", {})
    assert {key: offsets.get(key) for key in wanted} == pytest.approx(wanted, abs=0.0101)
    suffixes = ["annotated.dxf", "calc.pdf", *["offset.dxf", "offset.pdf"] * bool(wanted), "result.json"]
    assert names_in(tmp_path) == [name.replace("dxf", suffix) for suffix in suffixes]


@pytest.mark.parametrize("example", sorted(EXAMPLES.glob("*.dxf")), ids=lambda path: path.name)
def test_an_example_passes_with_no_options(cli, tmp_path, example):
    for source in EXAMPLES.glob(f"{example.stem}.*"):
        copy_of(source, tmp_path / source.name)
    ran = cli(tmp_path / example.name)
    out = tmp_path / f"{example.stem}-kyusui"
    assert ran.status == 0, ran.out + ran.err
    assert result_in(out, example.stem)["verdict"] == "pass"
    assert (out / f"{example.stem}.calc.pdf").read_bytes().startswith(b"%PDF")
    assert (tmp_path / example.name).read_bytes() == example.read_bytes()


@pytest.mark.parametrize("name", ["two-storey", "riser-diagram", "plans-only"])
def test_an_example_by_another_author_needs_only_its_pressure(cli, tmp_path, name):
    ran = cli(EXAMPLES / "sheets" / f"{name}.dxf", "--pressure", "0.3", "-o", tmp_path)
    assert ran.status in (0, 1), ran.err
    assert {f"{name}.calc.pdf", f"{name}.annotated.dxf"} <= set(names_in(tmp_path))


def test_the_annotated_drawing_gives_the_same_result_and_no_more_annotations(cli, house, out):
    house.with_suffix(".toml").write_text("pressure_mpa = 0.31")
    first = cli(house, "--json").json
    second = cli(out / "house.annotated.dxf", "--json").json
    for key in ("design_head_m", "required_head_m", "sections", "fixtures", "findings"):
        assert second[key] == first[key]
    again = out / "house.annotated-kyusui" / "house.annotated.annotated.dxf"
    once = out / "house.annotated.dxf"
    assert len(ezdxf.readfile(again).modelspace()) == len(ezdxf.readfile(once).modelspace())
    assert cli(again, "--json").json["design_head_m"] == first["design_head_m"]


def test_an_annotated_drawing_in_another_folder_finds_the_job_file(cli, house, tmp_path):
    house.with_suffix(".toml").write_text("pressure_mpa = 0.31")
    cli(house, "-o", tmp_path / "elsewhere")
    assert cli(tmp_path / "elsewhere" / "house.annotated.dxf", "--json").json["pressure_mpa"] == 0.31
    house.with_suffix(".toml").unlink()
    assert "job-not-found" in cli(tmp_path / "elsewhere" / "house.annotated.dxf").out
