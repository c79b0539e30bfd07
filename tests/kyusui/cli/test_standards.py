"""`kyusui standards`."""

import pytest

from calc.standards import NAMES


def test_the_list_has_each_design_pressure(cli):
    pressures = {row["name"]: row["design_pressure_mpa"] for row in cli("standards", "--json").json}
    assert pressures == dict.fromkeys(NAMES) | {"toyohashi": 0.15, "tome": 0.196}
    assert "0.196 MPa" in cli("standards").out


@pytest.mark.parametrize("name", NAMES)
def test_every_value_is_printed_with_its_clause(cli, name):
    values, lines = cli("standards", name, "--json").json["values"], cli("standards", name).out.splitlines()
    printed, table = {}, ""
    for line in lines:
        if line.startswith("["):
            table = line.strip("[]")
        elif line.startswith("  ") and line[2] != " ":
            printed[f"{table}.{line.split()[0]}"] = line
    assert [v["key"] for v in values if not (v["clause"] and printed[v["key"]].endswith(v["clause"]))] == []


def test_a_file_shows_its_own_values_over_those_it_extends(cli, tmp_path):
    path = tmp_path / "city.toml"
    path.write_text(
        'extends = "town"\n[supply.roof_tank]\nclause = "第9条"\nlow_share = 0.2\n', encoding="utf-8"
    )
    values = {row["key"]: row for row in cli("standards", path, "--json").json["values"]}
    own = values["supply.roof_tank.low_share"]
    assert (own["value"], own["clause"], values["supply.booster_allowed"]["value"]) == (
        0.2,
        "city 第9条",
        False,
    )


@pytest.mark.parametrize(
    "text",
    [
        "[supply.tank_inflow]\nlow_factor = 3",
        "[supply.meters]\ndaily_hours = [5, 10]",
        "[supply.buildings.flats]\nperson_lpd = [300, 200]",
        "[supply.receiving_tank.ranges.other]\nlow_share = 0.8\nhigh_share = 1",
        "[supply.sizes]\ncommon_mm = []",
    ],
)
def test_impossible_supply_values_are_refused_by_name(cli, tmp_path, text):
    path = tmp_path / "city.toml"
    path.write_text(f'extends = "town"\n{text}\n', encoding="utf-8")
    ran = cli("standards", path)
    assert ran.status == 2 and ".".join(text[1:].split("]")[0].split(".")[:2]) in ran.err
