"""Daily demand, volumes and the inlet of a tank, against the standards' printed figures."""

import pytest
from pytest import approx

from calc.conditions import Conditions
from calc.findings import InputError
from calc.standards import load_standard
from calc.tank import InletSite, design_tank, inflow_lpm
from calc.tank_plan import TankPlan, TankUse

EIGHTY_FLATS = TankPlan(building="集合住宅", dwellings=80)


def design(standard="town", site=None, **plan):
    return design_tank(TankPlan(**plan), load_standard(standard), site)


def severities(tank):
    return {finding.code: finding.severity for finding in tank.findings}


def test_town_6_2_eighty_flats():
    tank = design_tank(EIGHTY_FLATS, load_standard("town"), InletSite(0.30, kind="level_valve"))
    assert (tank.uses[0].count, tank.daily_m3, tank.monthly_m3) == (280, 70, 2100)
    assert tank.hourly_m3 == approx(4.67, abs=0.005)
    assert (tank.mean_lpm, tank.least_inflow_lpm, tank.inflow_lpm) == approx((77.8, 116.7, 155.6), abs=0.05)
    assert (tank.receiving.low_m3, tank.receiving.high_m3) == approx((28, 42))
    assert (tank.meter.size_mm, tank.meter.daily_m3, tank.meter.monthly_m3, tank.pipe_mm) == (
        50,
        140,
        2600,
        50,
    )
    (valve,) = tank.valves
    assert valve.size_mm == 30
    assert {(0.20, 140), (0.25, 152)} <= set(valve.settings)
    assert tank.findings == ()


@pytest.mark.parametrize(
    ("size_mm", "pressure_mpa", "flow_lpm", "velocity_mps"),
    [
        (50, 0.30, 371, 3.16),
        (50, 0.34, 391, 3.33),
        (50, 0.48, 453, 3.86),
        (30, 0.34, 172, 1.47),
        (30, 0.48, 197, 1.68),
    ],
)
def test_town_table_6_8(size_mm, pressure_mpa, flow_lpm, velocity_mps):
    """The printed velocities are in a bore of 49.9 mm."""
    tank = design_tank(
        EIGHTY_FLATS, load_standard("town"), InletSite(pressure_mpa, 50, "level_valve", size_mm)
    )
    assert tank.drawn_valve.flow_lpm == approx(flow_lpm, abs=0.5)
    assert tank.drawn_valve.velocity_mps == approx(velocity_mps, rel=0.01)
    assert severities(tank) == {"tank-valve-large": "warning" if velocity_mps > 2 else "note"}


def test_a_reducing_valve_that_is_there_is_not_advised_again():
    site = InletSite(0.30, 50, "level_valve", 40, reduced=True)
    assert severities(design(site=site, dwellings=80)) == {"tank-valve-setting": "warning"}


def test_a_reducing_valve_sets_the_pressure_but_cannot_raise_it():
    site = InletSite(0.30, 50, "level_valve", 30)
    assert design(site=site, dwellings=80, valve_pressure_mpa=0.2).drawn_valve.flow_lpm == 140
    high = design(site=site, dwellings=80, valve_pressure_mpa=0.5)
    assert high.drawn_valve.flow_lpm == 164
    assert "tank-setting-high" in severities(high)


def test_a_valve_below_its_table_delivers_with_the_root_of_the_pressure():
    tank = design(site=InletSite(0.0125, 50, "ball_tap", 20), dwellings=80)
    assert tank.drawn_valve.flow_lpm == approx(49 / 2)
    assert severities(tank) == {"tank-valve-small": "warning"}


def test_no_valve_delivers_without_pressure():
    assert severities(design(site=InletSite(-0.01), dwellings=80)) == {"tank-no-valve": "warning"}


def test_kashiwa_2_3_fifty_flats():
    flats = [
        TankUse(dwellings=n, people_per_dwelling=p, unit_lpd=200, hours=10) for n, p in ((20, 3.5), (30, 4))
    ]
    tank = design("kashiwa", uses=tuple(flats))
    assert [use.daily_m3 for use in tank.uses] == [14, 24]
    assert (tank.receiving.low_m3, tank.receiving.high_m3, tank.hourly_m3) == approx((19, 19, 3.8))
    assert (tank.meter.size_mm, tank.pipe_mm) == (40, 40)
    assert severities(tank) == {"meter-monthly": "warning"}  # 1,140 m3 against the table's 700


def test_tome_shows_both_ranges_and_recommends_their_overlap():
    tank = design("tome", building="事務所", people=100, roof_tank=True)
    assert sorted((r.low_m3, r.high_m3) for r in tank.ranges) == [(4, 6), (5, 10)]
    assert (tank.receiving.low_m3, tank.receiving.high_m3, tank.roof.low_m3) == (5, 6, 1)
    assert tank.inflow_lpm == approx(10_000 / 9 / 60)
    assert severities(tank) == {"tank-unit-highest": "note"}
    assert design("tome", building="office", people=100, pump_direct=True).receiving.low_m3 == 6


@pytest.mark.parametrize(
    ("standard", "plan", "daily_m3", "hourly_m3"),
    [
        ("town", {"building": "office", "area_m2": 900}, 18, 2),
        ("town", {"building": "病院", "beds": 40}, 80, 5),
        ("town", {"building": "医院", "people": 200, "staff": 8}, 2.88, 2 / 4 + 0.88 / 8),
        ("town", {"dwellings": 10, "dwelling_type": "２ｌｄｋ"}, 7.5, 0.5),
        ("town", {"daily_m3": 12, "hours": 8}, 12, 1.5),
        ("town", {"building": "factory", "area_m2": 500, "people_per_m2": 0.1, "hours": 10}, 5, 0.5),
        ("tome", {"building": "デパート", "area_m2": 1000}, 30, 3),
        ("tome", {"building": "小学校", "people": 90}, 9, 1),
        ("tome", {"building": "flats", "dwellings": 10}, 12.25, 12.25 / 15),
    ],
)
def test_each_measure_of_a_use(standard, plan, daily_m3, hourly_m3):
    tank = design(standard, **plan)
    assert (tank.daily_m3, tank.hourly_m3) == approx((daily_m3, hourly_m3))
    assert tank.peak_lpm == approx(1.5 * 2 * hourly_m3 * 1000 / 60)


def test_a_borrowed_figure_says_so():
    (use,) = design("tome", dwellings=10).uses
    assert use.unit_clause.startswith("登米市")
    assert use.density_clause.startswith("general")


@pytest.mark.parametrize(
    ("standard", "plan", "expected"),
    [
        ("town", {"receiving_m3": 4}, {}),
        ("town", {"receiving_m3": 3.9}, {"tank-too-small": "error"}),
        ("toyohashi", {"receiving_m3": 3.9}, {"tank-too-small": "warning"}),
        ("kashiwa", {"receiving_m3": 3.9}, {"tank-too-small": "warning"}),
        ("tome", {"receiving_m3": 4.5}, {"tank-too-small": "warning"}),
        ("tome", {"receiving_m3": 3.9}, {"tank-too-small": "error"}),
        ("town", {"receiving_m3": 7}, {"tank-too-large": "warning"}),
        ("tome", {"roof_m3": 0.9}, {"roof-tank-too-small": "error"}),
        ("town", {"roof_m3": 0.9}, {"roof-tank-too-small": "warning"}),
    ],
)
def test_only_a_stated_rule_fails_a_planned_volume(standard, plan, expected):
    found = severities(design(standard, daily_m3=10, hours=10, **plan))
    assert {code: found[code] for code in found if "tank" in code} == expected


@pytest.mark.parametrize(
    ("plan", "code"),
    [
        ({}, "tank-no-measure"),
        ({"people": 3, "beds": 3}, "tank-keys-clash"),
        ({"building": "flats", "people": 3, "dwelling_type": "1K"}, "tank-keys-clash"),
        ({"building": "城", "people": 3}, "tank-unknown-building"),
        ({"dwellings": 3, "dwelling_type": "9X"}, "tank-unknown-dwelling"),
        ({"people": 3}, "tank-needs-value"),
        ({"building": "factory", "people": 3}, "tank-needs-value"),
        ({"building": "hotel", "area_m2": 300}, "tank-needs-value"),
        ({"building": "office", "people": 3, "staff": 3}, "tank-no-staff-unit"),
    ],
)
def test_an_incomplete_plan_is_refused(plan, code):
    with pytest.raises(InputError) as refusal:
        design(**plan)
    assert [finding.code for finding in refusal.value.findings] == [code]


def test_a_unit_demand_far_from_the_table_is_questioned():
    assert "tank-unit-unusual" in severities(design(building="flats", people=10, unit_lpd=2000))


def test_a_demand_past_every_meter():
    tank = design(daily_m3=900, hours=10)
    assert (tank.meter, tank.pipe_mm, severities(tank)) == (None, None, {"tank-no-meter": "warning"})


def test_the_inflow_is_known_only_with_a_plan():
    town = load_standard("town")
    assert inflow_lpm(town, Conditions()) is None
    assert inflow_lpm(town, Conditions(tank=EIGHTY_FLATS)) == approx(155.6, abs=0.05)


def test_the_inlet_velocity_is_judged_as_printed():
    """In φ50, 14.16 m³/h runs at 2.003 m/s and 14.2 at 2.009."""
    sizes = [design(daily_m3=volume, hours=1, inflow_factor=1).pipe_mm for volume in (14.16, 14.2)]
    assert sizes == [50, 75]
