"""A setting comes from the option, else the job file, the drawing, the office or the standard."""

import pytest

from tests.kyusui.samples import HOUSE, edited, errors


def pressure(ran):
    return ran.json["pressure_mpa"], ran.json["sources"]["pressure_mpa"]


def standard(ran):
    return ran.json["standard"], ran.json["sources"]["standard"]


@pytest.fixture
def silent(tmp_path):
    """The house with nothing written about its conditions."""

    def edit(space):
        for text in space.query('TEXT[text ? ".*(設計水圧|適用基準).*"]'):
            space.delete_entity(text)

    return edited(tmp_path / "silent.dxf", edit)


def test_the_pressure(cli, house, silent):
    assert pressure(cli(silent, "--json", "--standard", "toyohashi")) == (0.15, "standard")
    assert pressure(cli(house, "--json", "--standard", "toyohashi")) == (0.2, "drawing")
    house.with_suffix(".toml").write_text("pressure_mpa = 0.3")
    assert pressure(cli(house, "--json")) == (0.3, "job")
    assert pressure(cli(house, "--json", "--pressure", "０．４")) == (0.4, "option")


def test_a_job_file_that_notepad_misnamed_is_not_passed_over_in_silence(cli, house):
    house.with_suffix(".toml.txt").write_text("pressure_mpa = 0.05")
    assert "job-misnamed" in cli(house).out


def test_the_standard(cli, silent, tmp_path, config):
    assert standard(cli(silent, "--json")) == ("general", "default")
    cli("defaults", "--standard", "tome")
    assert standard(cli(silent, "--json")) == ("tome", "office")
    stated = edited(tmp_path / "a.dxf", lambda space: space.add_text("適用基準 toyama", height=200), silent)
    assert standard(cli(stated, "--json")) == ("toyama", "drawing")
    stated.with_suffix(".toml").write_text('standard = "town"')
    assert standard(cli(stated, "--json")) == ("town", "job")
    assert standard(cli(stated, "--json", "--standard", "kashiwa")) == ("kashiwa", "option")


def test_an_option_can_switch_off_what_the_job_file_switches_on(cli, house):
    house.with_suffix(".toml").write_text("worst_case = true")
    assert cli(house, "--json").json["services"][0]["selection"] == "worst"
    assert cli(house, "--json", "--no-worst-case").json["services"][0]["selection"] == "marked"


def test_the_title_block_is_filled_field_by_field(cli, house, config):
    cli("defaults", "--contractor", '〇〇"設備"', "--engineer", "〇〇")
    house.with_suffix(".toml").write_text('[title]\nengineer = "△△"\ndate = 2026-04-01', encoding="utf-8")
    assert cli(house, "--json").json["title"] == {
        "contractor": '〇〇"設備"',
        "engineer": "△△",
        "date": "2026-04-01",
    }


def test_a_drawing_cannot_name_a_file_as_its_standard(cli, silent, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.toml").write_text('extends = "tome"\nname = "mine"')
    stated = edited(
        tmp_path / "a.dxf", lambda space: space.add_text("適用基準 mine.toml", height=200), silent
    )
    assert cli(stated, "--json").json["verdict"] == "unreadable"
    assert cli(stated, "--json", "--standard", "mine.toml").json["standard"] == "mine"


@pytest.mark.parametrize(
    ("words", "option"), [("適用基準 tome", "--standard=kashiwa"), ("設計水圧 0.3MPa", "--pressure=0.2")]
)
def test_only_a_higher_layer_settles_what_the_drawing_states_twice(cli, tmp_path, words, option):
    def edit(space):
        space.query(
            'TEXT[text ? "適用基準.*"]'
        ).first.dxf.text = "適用基準 toyohashi"  # it has a default pressure
        space.add_text(words, height=200).set_placement((0, -3000))

    drawing = edited(tmp_path / "a.dxf", edit)
    assert errors(cli(drawing, "--json").json) == ["conflicting-conditions"]
    assert cli(drawing, option).status == 0


def test_defaults_are_kept_shown_and_cleared(cli, config, monkeypatch):
    monkeypatch.chdir(HOUSE.parent)
    cli("defaults", "--standard", "kashiwa", "--symbols", HOUSE.name)
    cli("defaults", "--contractor", "〇〇設備")
    assert all(word in cli("defaults").out for word in ("standard    kashiwa", str(HOUSE), "〇〇設備"))
    assert "  standard" not in cli("defaults", "--standard", "").out
    assert "None yet" in cli("defaults", "--clear").out


@pytest.mark.parametrize("option", ["--standard", "--symbols", "--font"])
def test_a_default_that_would_stop_every_job_is_refused(cli, config, option):
    assert cli("defaults", option, "nowhere").status == 2
    assert not config.exists()


def test_damaged_defaults_are_named_and_can_be_cleared(cli, house, config):
    config.mkdir()
    (config / "defaults.toml").write_text("standard = ")
    ran = cli(house)
    assert ran.status == 2 and "defaults.toml" in ran.err
    cli("defaults", "--clear")
    assert cli(house).status == 0
