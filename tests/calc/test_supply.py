"""The meters and the tank of a calculated service."""

import pytest
from pytest import approx

from calc.conditions import Conditions
from calc.network import Device, Fixture, Network, Section
from calc.solve import solve
from calc.standards import load_standard
from calc.supply import assess
from calc.tank_plan import TankPlan, TankUse


def calculate(sections, fixtures, name="town", **conditions):
    standard, conditions = load_standard(name), Conditions(**{"pressure_mpa": 0.3, **conditions})
    result = solve(Network(tuple(sections), tuple(fixtures)), standard, conditions)
    return result, assess(result, standard, conditions)


def metered(size_mm, flow_lpm, name="town", **conditions):
    section = Section("A", "B", 100, 5, devices=(Device("meter", size_mm, at=(1, 2)),))
    return calculate([section], [Fixture("B", "special", flow_lpm=flow_lpm)], name, **conditions)[1]


def severities(supply):
    return {finding.code: finding.severity for finding in supply.findings}


@pytest.mark.parametrize(
    ("size_mm", "most_lpm", "next_mm"), [(13, 41.7, 20), (25, 105.0, 30), (40, 266.7, 50)]
)
def test_the_permitted_flows_of_town_table_3_5(size_mm, most_lpm, next_mm):
    (within,), (over,) = metered(size_mm, most_lpm - 0.1).meters, metered(size_mm, most_lpm + 0.1).meters
    assert (within.exceeded, within.recommended_mm, within.findings) == ((), size_mm, ())
    assert (over.exceeded, over.recommended_mm, over.findings[0].at) == (("flow",), next_mm, (1, 2))


@pytest.mark.parametrize(
    ("name", "severity"),
    [("town", "error"), ("general", "error"), ("kashiwa", "warning"), ("tome", "warning")],
)
def test_only_a_stated_limit_fails_a_meter(name, severity):
    assert severities(metered(13, 50, name)) == {"meter-flow": severity}


def test_a_daily_volume_is_judged_by_the_hours_of_the_building():
    assert metered(20, 20, daily_m3=8).meters[0].exceeded == ("daily", "monthly")
    (meter,) = metered(20, 20, daily_m3=8, building="non-residential").meters
    assert (meter.exceeded, meter.load.monthly_m3, meter.recommended_mm) == (("monthly",), 240, 25)


def test_a_meter_that_the_table_lacks_is_said_to_be_unchecked():
    assert severities(metered(150, 20)) == {"meter-not-tabled": "note"}


def test_a_daily_volume_is_not_put_on_each_of_several_meters():
    sections = [
        Section("A", "B", 25, 5),
        *(Section("B", end, 20, 5, devices=(Device("meter"),)) for end in "CD"),
    ]
    _, supply = calculate(sections, [Fixture(end, "kitchen_sink") for end in "CD"], daily_m3=9)
    assert [meter.load.daily_m3 for meter in supply.meters] == [None, None]
    assert severities(supply) == {"daily-volume-unused": "warning"}


def test_kashiwa_2_3_tank():
    """The example reads 35 ‰ off a chart at 1.1 L/s; the formula gives 24 ‰ at its 3,800 L/h."""
    devices = (Device("split_tee", loss_m=0.8), Device("gate_valve", loss_m=0.5), Device("meter", loss_m=0.8))
    flats = [
        TankUse(dwellings=n, people_per_dwelling=p, unit_lpd=200, hours=10) for n, p in ((20, 3.5), (30, 4))
    ]
    result, supply = calculate(
        [Section("A", "B", 40, 15, 4.5, devices=devices)],
        [Fixture("B", "ball_tap", loss_m=10)],
        "kashiwa",
        pressure_mpa=0.2,
        tank=TankPlan(uses=tuple(flats)),
    )
    assert result.sections[0].flow_lpm == approx(3800 / 60)
    assert result.required_head_m == approx(17.13, rel=0.01)
    assert (supply.tank.receiving.low_m3, supply.meters[0].recommended_mm) == (19, 40)
    assert "error" not in severities(supply).values()


def test_town_6_2_from_its_network():
    """The example takes the design pressure for the valve's; here the pipe's losses come off it."""
    sections = [
        Section("A", "B", 50, 14.5, devices=(Device("meter"),)),
        Section("B", "C", 50, 10.5, 1.5, devices=(Device("level_valve", 30),)),
    ]
    result, supply = calculate(sections, [Fixture("C", "tank")], tank=TankPlan(dwellings=80))
    assert result.sections[0].flow_lpm == approx(155.6, abs=0.05)
    (meter,), valve = supply.meters, supply.tank.drawn_valve
    assert (meter.load.daily_m3, meter.limits.daily_m3, meter.exceeded) == (70, 140, ())
    assert (valve.kind, valve.size_mm, supply.tank.valves[0].size_mm) == ("level_valve", 30, 30)
    assert 0.25 < valve.pressure_mpa < 0.30 - 1.5 / 102


@pytest.mark.parametrize("kind", ["meter_unit", "meter_bypass_unit"])
def test_a_unit_holds_a_meter_unless_one_is_drawn_with_it(kind):
    """Town 表3-5: φ13 carries 41.7 L/min, and φ25 105."""
    taps = [Fixture("B", "special", flow_lpm=50)]
    _, alone = calculate([Section("A", "B", 25, 3, devices=(Device(kind, 13),))], taps)
    assert severities(alone) == {"meter-flow": "error"}
    _, both = calculate([Section("A", "B", 25, 3, devices=(Device(kind, 13), Device("meter")))], taps)
    assert [(meter.size_mm, meter.exceeded) for meter in both.meters] == [(25, ())]
