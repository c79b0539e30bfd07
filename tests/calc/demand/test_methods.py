from dataclasses import replace

import pytest
from pytest import approx

from calc.losses import Losses
from calc.network import DwellingMark, Fixture
from calc.tank_plan import TankPlan
from tests.calc.services import (
    HOME,
    dwelling,
    flows,
    house,
    in_use,
    pipe,
    refusal,
    service,
    severities,
    solved,
    used,
)

MAIN = pipe("A", "B", 50, 5)


def block(*parts, **more):
    return service(MAIN, *dwelling("B", "x"), *dwelling("B", "y"), *parts, **more)


@pytest.mark.parametrize(
    ("standard", "kinds", "count"),
    [
        ("kashiwa", HOME[:4], 2),
        ("kashiwa", HOME[:5], 3),
        ("tome", HOME, 2),
        ("tome", (*HOME, "water_heater"), 2),
        ("tome", HOME * 16, 13),
        ("town", (*HOME[:4], "garden_tap"), 2),
        ("toyohashi", (*HOME[:4], "garden_tap"), 3),
        ("town", (*HOME[:4], "toilet_tankless"), 2),
        ("toyama", (*HOME[:4], "toilet_tankless"), 3),
        ("town", ("garden_tap",), 1),
    ],
)
def test_each_standards_table_and_notes(standard, kinds, count):
    assert len(in_use(solved(house(kinds), standard))) == count


def test_the_tankless_note_is_for_20_mm_only():
    assert len(in_use(solved(house((*HOME[:4], "toilet_tankless"), 25), "town"))) == 3


@pytest.mark.parametrize(("standard", "severity"), [("general", "error"), ("kashiwa", "warning")])
def test_too_few_marks_fail_where_the_table_is_the_standards_own(standard, severity):
    assert severities(solved(house(marked=(0, 5)), standard))["too-few-in-use"] == severity


def test_toyohashi_wants_the_farthest_fixture_marked():
    assert severities(solved(house(marked=(0, 1, 2)), "toyohashi"))["farthest-not-in-use"] == "error"
    assert solved(house(marked=(0, 1, 5)), "toyohashi").verdict == "pass"


def test_standard_flow_goes_by_size_and_the_ratio_is_interpolated():
    network = service(MAIN, *[Fixture("B", "washbasin")] * 10, *[Fixture("B", "tap", size_mm=20)] * 2)
    assert flows(solved(network, demand="standard-flow"))["B"] == approx((10 * 17 + 2 * 40) / 12 * 3.2)


def test_load_units_take_over_past_the_table_or_when_declared():
    many, few = house(("washbasin",) * 31, 50), house(("washbasin",) * 5, 50)
    assert (solved(many).demand, flows(solved(many))["B"]) == ("load-units", 117)  # 62 units: the row for 63
    assert flows(solved(few, building="non-residential"))["B"] == 33
    assert solved(few, "kashiwa", building="non-residential").demand == "fixtures"
    assert refusal(many, "kashiwa") == refusal(many, demand="ratio") == ["fixtures-out-of-range"]
    assert severities(solved(many, "kashiwa", demand="load-units"))["method-not-in-standard"] == "warning"


def test_flush_valves_take_the_upper_curve_but_a_basins_own_pipe_does_not():
    network = house(("toilet_flush_valve", "toilet_flush_valve", "washbasin"), 50)
    found = flows(solved(network, demand="load-units"))
    assert (found["B"], found["h0"], found["h2"]) == (148, 105, 15)  # 22, 10 and 2 units
    assert flows(solved(network, demand="load-units", load_unit_curve="flush_tank"))["B"] == 59


def test_a_fixture_without_load_units_is_not_left_out():
    result = solved(house(("tap",)), demand="load-units")
    assert (flows(result)["B"], severities(result)["load-units-unlisted"]) == (18, "warning")


def test_one_room_units_count_half_only_where_the_standard_says_so():
    network = block(DwellingMark("B", one_room=3), one_room=("x0",))
    assert flows(solved(network, "town"))["B"] == approx(60.4, abs=0.05)  # 3 dwellings
    assert flows(solved(network, "town"))["x"] == 24
    assert flows(solved(network, "toyohashi"))["B"] == approx(71.43, abs=0.01)  # 5


def test_a_shop_and_a_common_tap_add_their_flow_to_the_dwellings():
    shop = dwelling("B", "s", ("cook_sink", "hand_basin"))
    network = block(*shop, pipe("B", "c", 20, 2), used("c", 15, kind="garden_tap"))
    result = solved(network)
    assert flows(result)["B"] == approx(52.79 + (17 + 8) + 15, abs=0.01)
    assert "not-a-dwelling" in severities(result)
    declared = solved(replace(network, non_residential=("s0",)))
    assert flows(declared)["B"] == approx(52.79 + 21 + 15, abs=0.01)  # 5 load units


def test_a_method_for_fixtures_is_used_inside_the_dwellings():
    result = solved(block(), demand="ratio")
    assert (flows(result)["x"], flows(result)["B"]) == approx((29.6, 52.79), abs=0.01)
    assert "shared-method" in severities(result)


def test_residents_come_from_marks_the_job_or_the_standard():
    network = block(DwellingMark("B", 4, residents=13))
    assert flows(solved(network, demand="residents"))["B"] == approx(77, abs=0.6)  # tome 表8-7, 20 people
    assert "residents-assumed" in severities(solved(network, demand="residents"))
    assert "residents-assumed" not in severities(
        solved(network, demand="residents", residents_per_dwelling=2)
    )


def test_marks_alone_are_calculated_with_a_warning():
    network = service(MAIN, DwellingMark("B", 10))
    result = solved(network, "kashiwa")
    assert (flows(result)["B"], severities(result)["no-dwelling-drawn"]) == (
        approx(88.9, abs=0.05),
        "warning",
    )
    assert refusal(network, demand="dwelling-rate") == ["dwelling-flow-unknown"]


def test_a_mark_placed_worse_than_the_drawn_dwellings_does_not_pass_in_silence():
    def with_mark_at(height_m):
        return severities(solved(block(pipe("B", "m", 40, 40, height_m), DwellingMark("m", 2))))

    assert not {"mark-worse-placed", "mark-head-short"} & set(with_mark_at(3))
    assert with_mark_at(22)["mark-worse-placed"] == "warning"
    assert with_mark_at(28)["mark-head-short"] == "error"


def test_a_meter_with_nothing_behind_it_is_a_dwelling():
    result = solved(block(pipe("B", "z", 20, 1, 0, "meter")))
    assert (flows(result)["B"], severities(result)["meter-without-fixtures"]) == (
        approx(60.35, abs=0.01),
        "warning",
    )


@pytest.mark.parametrize(
    ("count", "demand", "code"),
    [(598, "dwellings", "dwellings"), (99, "dwelling-rate", "dwellings"), (56, "residents", "residents")],
)
def test_a_formula_outside_its_range_is_refused(count, demand, code):
    assert solved(block(DwellingMark("B", count - 1)), demand=demand).demand == demand
    assert refusal(block(DwellingMark("B", count)), demand=demand) == [f"{code}-out-of-range"]


def test_the_worst_of_many_dwellings_governs_and_the_work_grows_in_step(monkeypatch):
    calls, total_m = [], Losses.total_m
    monkeypatch.setattr(Losses, "total_m", lambda *args: calls.append(1) or total_m(*args))

    def work(count):
        parts = []
        for n in range(count):
            parts.append(pipe(f"r{n}", f"r{n + 1}", 300, 0.5))
            parts += dwelling(f"r{n + 1}", f"d{n}-", HOME[:3], 13 if n == 7 else 20)
        calls.clear()
        assert solved(service(*parts)).critical_path[-1].startswith("d7-")
        return len(calls)

    assert work(599) < 10.5 * work(59)


def test_a_tank_inlet_takes_its_flow_from_the_plan_and_its_loss_once():
    network = service(pipe("A", "B", 50, 25, 1.5, "meter", "level_valve"), Fixture("B", "tank"))
    plan = TankPlan(building="flats", people=280)  # town 6(2): 77.8 L/min in the mean hour, and twice that
    result = solved(network, "town", tank=plan)
    assert (flows(result)["B"], result.fixtures[0].loss) == (approx(155.6, abs=0.1), None)
    assert refusal(network, "town") == ["tank-flow-unknown"]
    assert severities(solved(house(), tank=plan))["tank-not-drawn"] == "warning"


@pytest.mark.parametrize(("devices", "head_m"), [((), 2), (("level_valve",), 3)])
def test_tome_leaves_a_head_by_the_inlet_valve(devices, head_m):
    network = service(pipe("A", "B", 25, 5, 0, *devices), Fixture("B", "tank", flow_lpm=30))
    assert solved(network, "tome").fixtures[0].min_head_m == head_m
