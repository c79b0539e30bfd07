"""The public API, which is frozen once released, and the examples of its page."""

import doctest
import json
import subprocess
import sys
import tomllib
import zipfile

import numpy as np
import pytest

import kyusui
from tests.kyusui.samples import HOUSE, ROOT, copy_of

PUBLIC = """
Device DwellingMark Finding Fixture InputError Network Report Result Section Settings Sizing
TankPlan TankUse Title calculate check describe read remedy result_json size write
"""


def test_the_public_names_exist_and_are_documented():
    page = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert kyusui.__all__ == PUBLIC.split()
    for name in kyusui.__all__:
        assert getattr(kyusui, name).__name__ == name
        assert f"`{name}" in page


def test_the_version_is_the_projects():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert kyusui.__version__ == project["version"]


def test_importing_it_imports_nothing_else():
    code = "import sys, kyusui; print([m for m in sys.modules if m.startswith(('kyusui', 'calc', 'numpy'))])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "['kyusui']"


def test_the_examples_in_the_docs(tmp_path, monkeypatch):
    """By hand: 20 L/min loses 79 ‰ in φ20 and 561 ‰ in φ13, so 0.79 + 11.22 + 3.1 + 2.1 + 4 = 21.2 m."""
    copy_of(HOUSE, tmp_path / "house.dxf")
    monkeypatch.chdir(tmp_path)
    ran = doctest.testfile(str(ROOT / "docs" / "api.md"), module_relative=False, encoding="utf-8")
    assert ran.attempted and not ran.failed


@pytest.mark.parametrize(
    "values",
    [{"pressure_mpa": -1}, {"pressure_mpa": float("nan")}, {"demand": "many"}, {"pipe_layers": "給水"}],
)
def test_settings_made_in_code_are_checked(values):
    with pytest.raises(kyusui.InputError) as refusal:
        kyusui.calculate(HOUSE, kyusui.Settings(**values))
    assert next(iter(values)) in kyusui.describe(refusal.value.findings[0], "en")


def test_a_path_will_do_for_a_file():
    assert kyusui.calculate(HOUSE, kyusui.Settings(symbols=HOUSE)).inputs == {"symbols": HOUSE}


def test_an_unreadable_drawing_gives_no_network_and_no_sizes(tmp_path):
    with pytest.raises(kyusui.InputError):
        kyusui.read(tmp_path / "absent.dxf")
    report = kyusui.calculate(tmp_path / "absent.dxf")
    with pytest.raises(kyusui.InputError):
        kyusui.size(report)
    assert [path.name for path in kyusui.write(report, tmp_path)] == [
        "absent.annotated.dxf",
        "absent.result.json",
    ]


def test_a_name_cannot_lead_out_of_the_folder(tmp_path):
    report = kyusui.calculate(kyusui.Network(()))
    assert report.verdict == "unreadable"
    assert kyusui.write(report, tmp_path / "out", name="../a") == (tmp_path / "out" / "a.result.json",)


def test_an_offices_defaults_do_not_apply(tmp_path, monkeypatch):
    (tmp_path / "defaults.toml").write_text("worst_case = true")
    monkeypatch.setenv("KYUSUI_CONFIG_DIR", str(tmp_path))
    assert not kyusui.calculate(HOUSE).conditions.worst_case


def test_sizing_enlarges_the_meter_in_a_unit():
    """Town 表3-5: 50 L/min is over the 41.7 of φ13 and within the 66.7 of φ20."""
    pipe = kyusui.Section("A", "B", 25, 3, devices=(kyusui.Device("meter_unit", 13),))
    network = kyusui.Network((pipe,), (kyusui.Fixture("B", "tap", flow_lpm=50, loss_m=1),))
    settings = kyusui.Settings(standard="town", pressure_mpa=0.5)
    report = kyusui.calculate(network, settings)
    sized = kyusui.calculate(kyusui.size(report).sizings[0].after.network, settings)
    assert (report.verdict, sized.verdict) == ("fail", "pass")
    assert [meter.size_mm for meter in sized.supplies[0].meters] == [20]


def test_numbers_may_be_numpys(tmp_path):
    pipe = kyusui.Section("A", "B", np.int64(20), np.float64(10), np.float64(1))
    network = kyusui.Network((pipe,), (kyusui.Fixture("B", "tap", flow_lpm=np.float64(12)),))
    settings = kyusui.Settings(pressure_mpa=np.float32(0.2), worst_case=np.True_)
    report = kyusui.calculate(network, settings)
    kyusui.write(report, tmp_path, xlsx=True)
    result = json.loads((tmp_path / "service.result.json").read_bytes())
    assert (result["pressure_mpa"], result["sections"][0]["size_mm"]) == (0.2, 20)
    with zipfile.ZipFile(tmp_path / "service.calc.xlsx") as book:
        formulas = book.read("xl/worksheets/sheet1.xml").decode()
    assert "-12.0)" in formulas and "np." not in formulas
