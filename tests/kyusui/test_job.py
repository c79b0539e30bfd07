"""The job file."""

import re
from dataclasses import fields

import pytest

import kyusui
from calc.conditions import Conditions
from calc.findings import InputError
from calc.tank_plan import TankPlan, TankUse
from kyusui.job import read_job
from kyusui.messages import describe
from kyusui.office import read_defaults, save_defaults
from kyusui.settings import Settings, Title, conditions_of, merge
from tests.kyusui.samples import HOUSE, ROOT

PAGE = (ROOT / "docs" / "job-file.md").read_text(encoding="utf-8")


@pytest.fixture
def job(tmp_path):
    def read(content, encoding="utf-8"):
        (tmp_path / "a.toml").write_bytes(content.encode(encoding))
        return read_job(tmp_path / "a.toml")

    return read


def test_every_condition_can_be_set(job):
    assert {field.name for field in fields(Conditions)} <= set(Settings.__struct_fields__)
    settings = job("pressure = 0.3\ntrue_bores = true\n[tank]\npeople = 10")
    assert conditions_of(settings) == Conditions(pressure_mpa=0.3, true_bores=True, tank=TankPlan(people=10))


def test_the_docs_name_every_key_and_their_examples_are_valid(job):
    keys = [key for struct in (Settings, Title, TankPlan) for key in struct.__struct_fields__]
    assert [key for key in keys if not re.search(rf"`[\[\w.]*\b{key}\]*`", PAGE)] == []
    first, second = map(job, re.findall("```toml\n(.*?)```", PAGE, re.DOTALL))
    assert (first.aliases, second.tank.dwellings) == ({"SV": "仕切弁"}, 32)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp932", "utf-16"])
def test_as_windows_editors_save_it(job, encoding):
    settings = job('pressure_mpa = ０．２５\r\n[title]\r\nproject = "給水装置工事１"\r\n', encoding)
    assert settings == Settings(pressure_mpa=0.25, title=Title(project="給水装置工事１"))


@pytest.mark.parametrize(
    ("content", "named"),
    [
        ("format = 2", "format"),
        ("presure_mpa = 0.2", "presure_mpa"),
        ("pressure_mpa = 20", "pressure_mpa"),
        ("pressure_mpa = nan", "pressure_mpa"),
        ("pressure_mpa = 0.2\npressure = 0.3", "pressure"),
        ("cover_m = -1", "cover_m"),
        ("scale = inf", "scale"),
        ('demand = "many"', "demand"),
        ('standard = ""', "standard"),
        ("[title]\npressure_mpa = 0.2", "pressure_mpa"),
        ("[[tank.uses]]\nhours = 25", "hours"),
    ],
)
def test_a_wrong_key_or_value_is_refused_by_name(job, content, named):
    with pytest.raises(InputError) as refusal:
        job(content)
    message = describe(refusal.value.findings[0], "en")
    assert named in message and "a.toml" in message


def test_paths_are_taken_from_its_own_folder(job, tmp_path):
    settings = job('standard = "mine.toml"\nsymbols = "凡例.dxf"')
    assert (settings.standard, settings.symbols) == (str(tmp_path / "mine.toml"), str(tmp_path / "凡例.dxf"))
    assert job('standard = "town"').standard == "town"


def test_a_scale_outranks_the_units_of_a_lower_layer():
    settings, _ = merge({"option": Settings(scale=200), "job": Settings(units_per_m=1000)})
    assert (settings.scale, settings.units_per_m) == (200, None)


def test_a_section_is_locked_by_its_two_ends_in_either_order():
    first = kyusui.read(HOUSE)[0].sections[0]
    report = kyusui.calculate(HOUSE, Settings(locked=(f"{first.end}～{first.start}",)))
    assert [s.end for s in report.governing.network.sections if s.locked] == [first.end]


def test_defaults_that_were_edited_by_hand_survive_being_saved(tmp_path, monkeypatch):
    monkeypatch.setenv("KYUSUI_CONFIG_DIR", str(tmp_path))
    settings = Settings(
        aliases={"S V": "仕切弁"},
        ignore_layers=("𠮷\\*",),
        tank=TankPlan(uses=(TankUse(people=3),)),
        title=Title(contractor='"〇〇"\n\x7f'),
    )
    save_defaults(settings)
    assert read_defaults() == settings
