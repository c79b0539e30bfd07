"""`kyusui table`, against the standards' printed figures."""

import pytest
from pytest import approx

COMMANDS = ("gradient", "flow", "demand", "tank", "meter", "branches", "main", "convert")


@pytest.fixture
def table(cli):
    def run(line):
        ran = cli("table", *line.split(), "--json")
        assert ran.status == 0, ran.err
        return ran.json

    return run


def test_gradient_as_in_tome_table_10_3(table):
    rows = {row["size_mm"]: row for row in table("gradient --flow ３６ --length 10")["sizes"]}
    assert [round(rows[size]["gradient_permille"]) for size in (20, 25, 30)] == [220, 79, 34]
    assert (rows[20]["loss_m"], rows[13]["too_fast"], rows[20]["too_fast"]) == (
        approx(2.2, abs=0.01),
        True,
        False,
    )


def test_a_material_gives_its_true_bore(table):
    assert [row["bore_mm"] for row in table("gradient --flow 36 --size φ20 --material ｐｐ")["sizes"]] == [19]


@pytest.mark.parametrize(
    ("options", "permille", "printed_lps", "within"),
    [
        ("--length 20", 765, 1.2, 0.02),
        ("--length 20 --fitting 乙止水栓", 759, 1.2, 0.02),
        ("--length 11 --rise 2 --fitting meter --fitting 給水栓:20", 532, 0.92, 0.08),
        ("--length 27 --rise 2 --fitting meter --fitting tap", 324, 0.70, 0.08),
    ],
)
def test_kashiwa_2_2_flow_from_a_head(table, options, permille, printed_lps, within):
    """The flows are read off a chart, the last two 7 % low: tome has 452 ‰ at 0.9 L/s, 289 ‰ at 0.7."""
    pipe = table(f"flow --standard kashiwa --size 20 --pressure 0.15 {options}")["pipe"]
    assert pipe["gradient_permille"] == approx(permille, abs=1)
    assert pipe["flow_lpm"] / 60 == approx(printed_lps, rel=within)


def test_counted_bends_replace_the_factor(table):
    """Tome's table gives 220 ‰ at 36 L/min, and 0.8 m for an elbow."""
    pipe = table("flow --standard tome --size 20 --length 6 --head 2.2 --fitting エルボ×５")["pipe"]
    assert (pipe["factor"], pipe["flow_lpm"]) == (1, approx(36, abs=0.1))


def test_the_factor_of_a_house_applies_otherwise(table):
    pipe = table("flow --standard toyohashi --size 20 --length 10 --head 2.42")["pipe"]
    assert (pipe["factor"], pipe["flow_lpm"]) == (1.1, approx(36, abs=0.1))


@pytest.mark.parametrize(
    ("options", "printed"),
    [
        ("--dwellings 40", [225]),
        ("--one-room 40 --standard toyama", [141]),
        ("--people 20", [77]),
        ("--load-units 100", [276, 163]),
        ("--load-units 10 --curve flush_tank", [33]),
        ("--dwellings 4 --dwelling-flow 44 --standard kashiwa", [66, 176]),
    ],
)
def test_demand(table, options, printed):
    assert [row["flow_lpm"] for row in table(f"demand {options}")["demands"]] == approx(printed, abs=0.6)


def test_the_tank_and_meter_of_town_6_2(cli, table):
    assert table("tank --dwellings 80")["tank"]["daily_m3"] == 70
    assert table("meter --daily 70 --hours 15")["recommended_mm"] == 50
    out = cli("table", "tank", "--dwellings", "80", "--pressure", "0.3").out
    assert "28.00 - 42.00 m3" in out and "φ30 (164 L/min" in out


def test_no_meter_is_large_enough(cli):
    ran = cli("table", "meter", "--flow", "5000")
    assert ran.status == 1 and "desk-no-meter" in ran.out


def test_branches_as_in_town_tables_3_23_and_3_24(cli):
    rows = [line.split() for line in cli("table", "branches", "--main", "100").out.splitlines()]
    assert [row[1:] for row in rows if row[0] in ("φ13", "φ25", "φ75")] == [
        ["213.9", "164.1"],
        ["38.3", "32.0"],
        ["2.1", "2.0"],
    ]


def test_branches_by_true_bores_as_in_town_table_3_26(table):
    rows = table("branches --main 50 --main-material HIVP --material PP")["branches"]
    assert [row["hazen_williams"] for row in rows[:2]] == approx([27.3, 13.4], abs=0.05)


@pytest.mark.parametrize(("dwellings", "printed"), [(1, 42.8), (24, 193.9), (48, 269.4)])
def test_main_flow_as_in_town_table_3_28(table, dwellings, printed):
    assert table(f"main --dwellings {dwellings}")["flow_lpm"] == approx(printed, abs=0.05)


def test_conversion_uses_the_metres_of_the_standard(table):
    assert table("convert 0.196 mpa --standard tome")["values"]["m"] == approx(20)
    assert table("convert 25 m --standard toyama")["values"]["MPa"] == 0.25
    assert table("convert ２．５ ㎥/時")["values"]["L/min"] == approx(41.7, abs=0.05)


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("gradient --flow 0", "--flow"),
        ("gradient --flow nan", "--flow"),
        ("gradient --flow 9 --size 2", "--size"),
        ("gradient --flow 9 --material GOLD", "desk-no-bore"),
        ("flow --size 20 --length 9", "--head"),
        ("flow --size 20 --length 9 --head 9 --pressure 0.2", "--head"),
        ("flow --size 20 --length 9 --head 5 --rise 6", "desk-no-flow"),
        ("flow --size 20 --length 9 --head 5 --fitting teapot", "teapot"),
        ("flow --size 20 --length 9 --head 5 --fitting メーター13", "メーター13"),
        ("demand", "--dwellings"),
        ("demand --dwellings 600", "dwellings-out-of-range"),
        ("demand --people 201", "residents-out-of-range"),
        ("demand --load-units 9999", "load-units-out-of-range"),
        ("tank", "--dwellings"),
        ("tank --people 9 --building castle", "tank-unknown-building"),
        ("branches --main 20 --size 25", "φ20"),
        ("main --dwellings 181", "desk-main-too-large"),
        ("convert 3 furlongs", "furlongs"),
        ("convert 3 m --standard nowhere", "standard-unknown"),
    ],
)
def test_a_refusal_names_its_cause(cli, line, named):
    ran = cli("table", *line.split())
    assert (ran.status, ran.out) == (2, "")
    assert named in ran.err


@pytest.mark.parametrize("lang", ["ja", "en"])
@pytest.mark.parametrize("command", COMMANDS)
def test_every_example_in_the_help_runs(cli, command, lang):
    lines = cli("table", command, "--help", "--lang", lang).out.splitlines()
    examples = [line.split()[1:] for line in lines if line.startswith("  kyusui ")]
    assert {cli(*example, "--lang", lang).status for example in examples} == {0}
