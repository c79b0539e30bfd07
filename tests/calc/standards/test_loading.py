import re
from pathlib import Path

import pytest
from msgspec.structs import fields
from pytest import approx

from calc.findings import InputError
from calc.standards import NAMES, load_standard
from calc.standards.hydraulics import HydraulicsData, LossData, Table
from kyusui.messages import describe, remedy
from tests.calc.services import pipe, service, severities, solved, used

PAGE = (Path(__file__).parents[3] / "docs" / "standards.md").read_text(encoding="utf-8")
(EXAMPLE,) = re.findall("```toml\n(.*?)```", PAGE, re.DOTALL)


@pytest.fixture
def written(tmp_path):
    def write(text, name="mine.toml"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


def refusal(name_or_path):
    with pytest.raises(InputError) as refused:
        load_standard(name_or_path)
    return " ".join(describe(finding, "en") + remedy(finding, "en") for finding in refused.value.findings)


@pytest.mark.parametrize("name", NAMES)
def test_every_value_has_a_clause(name):
    values = load_standard(name).values()
    assert len(values) > 400
    assert [value.key for value in values if " " not in value.clause] == []


def test_a_value_says_which_standard_supplied_it():
    kashiwa, town, general = map(load_standard, ("柏市", "町", "general"))
    assert (kashiwa.clause("velocity"), kashiwa.states("velocity.limit_mps")) == (
        "general (町基準 2(11)③)",
        False,
    )
    assert (town.clause("velocity"), town.states("velocity.limit_mps")) == ("町基準 2(11)③", True)
    assert (town.states("booster.end_head_m"), general.states("booster.end_head_m")) == (False, True)
    assert not any(value.borrowed for value in general.values())


def test_the_example_in_the_docs(written):
    path = written(EXAMPLE)
    result = solved(
        service(pipe("A", "B", 20, 10, 0, "saddle", "meter", "strainer"), used("B", 36, 0.0)), path, None
    )
    assert result.required_head_m == approx((10 + 1 + 8) * 0.220 + 0.9 + 3, abs=0.01)
    assert [loss.clause for loss in result.sections[0].devices] == [
        "柏市 表V-2-4",
        "みどり市 別表3",
        "みどり市 別表4",
    ]
    assert (result.standard, result.pressure_mpa, result.findings) == ("mine", 0.2, ())
    assert severities(solved(service(pipe("A", "B", 13, 1), used("B", 21)), path)) == {
        "velocity-too-high": "error"
    }


def test_the_docs_name_every_key():
    tables = [field.type for field in fields(HydraulicsData) if field.type in Table.__subclasses__()]
    keys = [key for table in (HydraulicsData, LossData, *tables) for key in table.__struct_fields__]
    assert [key for key in keys if f"`{key}`" not in PAGE] == []


def test_a_file_extends_another_by_its_path_and_drops_a_key(written):
    written('extends = "town"\npressure.design_mpa = 0.25', "base/county.toml")
    standard = load_standard(written('extends = "base/county.toml"\ndrop = ["in_use.order"]'))
    assert (standard.pressure.design_mpa, standard.in_use.order) == (0.25, ())
    assert standard.lineage == ("mine", "county", "town", "general")
    assert load_standard("town").in_use.order


def test_a_limit_stays_as_binding_as_in_the_standard_extended(written):
    assert load_standard(written('extends = "general"')).states("velocity.limit_mps")
    assert not load_standard(written('extends = "kashiwa"')).states("velocity.limit_mps")


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("format = 2", "format"),
        ("colour = 1", "colour"),
        ("lineage = []", "lineage"),
        ("[velocity]\nlimit_mp = 2", "velocity.limit_mp. Did you mean limit_mps"),
        ("[velocity]\nlimit_mps = -1", "velocity.limit_mps = -1"),
        ("[velocity]\nlimit_mps = nan", "velocity.limit_mps"),
        ("velocity = 2.0", "velocity"),
        ("[pressure]\ndesign_mpa = 20", "pressure.design_mpa"),
        ("[pressure]\ndesign_mpa.x = 0.2", "pressure.design_mpa"),
        ("[pressure]\nclause = 3", "clause"),
        ('[pressure]\nheight_from = "sea"', "pressure.height_from"),
        ("[loss.meeter]\nfixed_m = 1", "loss.meeter. Did you mean meter"),
        ('[loss.meter]\nlike = "gauge"', "gauge"),
        ("[loss.meter.length_m]\n20 = -8", "loss.meter.length_m.20"),
        ("[loss.meter.length_m]\nbig = 8", "loss.meter.length_m.big"),
        ('[loss.meter.by_flow]\n20 = "24:0.4 12:0.1"', "loss.meter.by_flow.20"),
        ('[loss.meter.by_flow]\n20 = "12 0.1"', "loss.meter.by_flow.20"),
        ('[loss.meter.by_flow]\n20 = "12:nan"', "loss.meter.by_flow.20"),
        ('[loss.meter.by_flow]\n20 = ""', "loss.meter.by_flow.20"),
        ("[fixtures.flow_lpm]\nsauna = 12", "fixtures.flow_lpm.sauna"),
        ('[in_use]\ncount = "1:1 4:5"', "in_use.count"),
        ('[in_use]\norder = ["sauna"]', "sauna"),
        ("[demand]\ndwellings = [{ coefficient = 42, exponent = 0.33 }]", "demand.dwellings[1]"),
        ("[bore_mm.VP]\n20 = 2", "bore_mm.VP.20"),
        ('drop = ["velocity.most"]', "velocity.most"),
        ('drop = ["velocity.limit_mps"]', "velocity.limit_mps"),
        ("[supply]\ncolour = 1", "supply.colour"),
    ],
)
def test_an_unknown_key_or_impossible_value_is_refused_by_name(written, text, named):
    message = refusal(written(f'extends = "general"\n{text}'))
    assert named in message and "mine.toml" in message


def test_a_fault_is_reported_in_the_file_that_has_it(written):
    written('extends = "town"\nfriction.c = 1', "base.toml")
    assert "base.toml" in refusal(written('extends = "base.toml"'))


def test_a_standard_that_cannot_be_found_or_extends_itself_is_refused(written):
    assert "kashiwa, tome" in refusal("osaka")
    assert "no file" in refusal("osaka.toml")
    assert "extends" in refusal(written("format = 1"))
    written('extends = "mine.toml"', "other.toml")
    assert "circle" in refusal(written('extends = "other.toml"'))
