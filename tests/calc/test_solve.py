import pickle
import random
from dataclasses import replace

import pytest
from pytest import approx

from calc.network import Device, DwellingMark, Fixture, Network
from calc.standards import NAMES
from tests.calc.services import (
    dwelling,
    house,
    pipe,
    random_house,
    refusal,
    service,
    severities,
    solved,
    used,
)


@pytest.mark.parametrize("seed", range(18))
def test_flows_and_heads_add_up_along_every_path(seed):
    network = random_house(seed, 9)
    result = solved(network, NAMES[seed % 6], cover_m=0.8, count_fittings=seed > 11)
    rows = {row.section.end: row for row in result.sections}
    active = [row for row in result.fixtures if row.in_use]
    for point, row in rows.items():
        here, onward = (
            [f for f in active if f.fixture.point == point],
            [rows[s.end] for s in network.leaving[point]],
        )
        assert row.flow_lpm == approx(sum(part.flow_lpm for part in here + onward))
        needs = [f.needed_m for f in here] + [r.needed_start_m for r in onward if r.flow_lpm]
        assert row.needed_end_m == (approx(max(needs)) if needs else None)
        losses = (part.loss_m * (row.factor if part.factored else 1) for part in row.devices + row.fittings)
        assert row.total_loss_m == approx(row.loss_m * row.factor + sum(losses))
    for f in active:
        lost_m = (
            sum(rows[s.end].total_loss_m for s in network.path(f.fixture.point)) + f.loss.loss_m * f.factor
        )
        assert f.required_head_m == approx(lost_m + f.height_m + f.min_head_m)
        assert f.left_m == approx(result.design_head_m - lost_m - f.height_m)
    assert result.required_head_m == approx(max(f.required_head_m for f in active))


@pytest.mark.parametrize("seed", range(24))
def test_a_longer_or_narrower_pipe_never_needs_less_head(seed):
    network, standard = random_house(seed, 8), NAMES[seed % 6]
    before_m, place = solved(network, standard).required_head_m, random.Random(seed).randrange(16)
    section = network.sections[place]
    for change in ({"length_m": section.length_m + 5}, {"size_mm": 13}):
        sections = (*network.sections[:place], replace(section, **change), *network.sections[place + 1 :])
        assert solved(replace(network, sections=sections), standard).required_head_m >= before_m - 1e-9


def test_the_verdict_turns_exactly_at_the_required_head():
    result = solved(house(), "kashiwa")
    pressure_mpa = result.required_head_m / result.metres_per_mpa
    assert solved(house(), "kashiwa", pressure_mpa * 1.00001).verdict == "pass"
    assert severities(solved(house(), "kashiwa", pressure_mpa * 0.99999))["head-short"] == "error"


def test_a_pressure_is_needed_unless_the_standard_fixes_one():
    assert refusal(house(), "kashiwa", pressure_mpa=None) == ["missing-pressure"]
    assert solved(house(), "tome", None).design_head_m == approx(20)


@pytest.mark.parametrize(("standard", "less_m"), [("town", 0.8), ("kashiwa", 0)])
def test_the_cover_is_taken_off_where_heights_are_from_the_road(standard, less_m):
    assert solved(house(), standard).required_head_m - solved(
        house(), standard, cover_m=0.8
    ).required_head_m == approx(less_m)


@pytest.mark.parametrize(
    ("standard", "expected"),
    [
        *((name, ["error", "error"]) for name in ("general", "town", "tome")),
        ("toyama", ["error", "warning"]),
        *((name, ["warning", "warning"]) for name in ("kashiwa", "toyohashi")),
    ],
)
def test_velocity_fails_only_where_it_is_a_rule(standard, expected):
    result = solved(
        service(pipe("A", "B", 20, 1, 0, "meter"), pipe("B", "C", 20, 1), used("C", 38)), standard
    )
    assert [f.severity for f in result.findings if f.code == "velocity-too-high"] == expected


@pytest.mark.parametrize(("dwellings", "verdict"), [(43, "pass"), (44, "fail")])
def test_town_3_15_gives_50_mm_up_to_43_dwellings(dwellings, verdict):
    assert solved(service(pipe("A", "B", 50, 5), DwellingMark("B", dwellings)), "town").verdict == verdict


@pytest.mark.parametrize(
    ("standard", "kind", "head_m"),
    [
        ("town", "washbasin", 5.1),
        ("town", "toilet_flush_valve", 7.14),
        ("tome", "shower", 5),
        ("tome", "tap", 3),
        ("toyama", "shower", 0),
    ],
)
def test_the_head_left_at_a_fixture(standard, kind, head_m):
    assert solved(house((kind,)), standard).fixtures[0].min_head_m == head_m


def test_a_pipe_over_a_summit_is_warned_of():
    network = service(pipe("A", "B", 20, 25, 25), pipe("B", "C", 20, 25, -25), used("C", 12))
    assert severities(solved(network, "kashiwa", 0.2)) == {"negative-pressure": "warning"}


def tower(storeys, *branch):
    parts = [pipe("A", "0F", 40, 10, 1, "meter", "rpz", "booster")]
    for n in range(storeys):
        parts += [pipe(f"{n}F", f"{n + 1}F", 40, 3, 3), *dwelling(f"{n + 1}F", f"d{n}-", ("kitchen_sink",))]
    return service(
        *(
            replace(p, devices=(*map(Device, branch), *p.devices))
            if getattr(p, "end", "").endswith("-")
            else p
            for p in parts
        )
    )


def test_low_floors_of_a_tower_need_reducing_valves():
    result = solved(tower(15), "toyama")
    floors = result.boosters[0].floors
    assert [floor.height_m for floor in floors] == approx([4 + 3 * n for n in range(15)])
    assert [floor.needs_reducing_valve for floor in floors] == [floor.head_m > 39 for floor in floors]
    assert floors[0].needs_reducing_valve and not floors[-1].needs_reducing_valve
    assert severities(result)["reducing-valve-needed"] == "warning"
    assert "reducing-valve-needed" not in severities(solved(tower(15, "reducing_valve"), "toyama"))


def test_the_grade_line_steps_up_by_the_total_head():
    result = solved(tower(8), "toyama")
    (booster,), line = result.boosters, result.grade_line
    *_, inlet, outlet = (corner for corner in line if corner.point == "0F")
    assert (outlet.distance_m, outlet.grade_m - inlet.grade_m) == approx(
        (inlet.distance_m, booster.total_head_m)
    )
    assert (line[0].grade_m, line[-1].grade_m - line[-1].height_m) == approx((30, 5 + 0.68))


def test_a_booster_that_the_main_cannot_feed_fails_and_an_idle_one_is_noted():
    assert severities(solved(tower(8), "toyama", 0.05))["head-short"] == "error"
    assert "booster-not-needed" in severities(solved(tower(1), "toyama", 0.5))


def test_boosters_in_series_share_the_lift():
    network = service(
        pipe("A", "B", 40, 1, 0, "booster"),
        pipe("B", "C", 40, 40, 40, "booster"),
        pipe("C", "D", 40, 30, 30),
        used("D", 1, 0),
    )
    lower, upper = solved(network, "kashiwa", 0.196).boosters
    assert (lower.total_head_m, upper.total_head_m) == approx((40 - 20, 30 + 5), abs=0.01)


def test_a_fixture_at_the_upper_boosters_outlet_is_not_the_lower_ones_end():
    network = service(
        pipe("A", "B", 40, 1, 0, "booster"), pipe("B", "C", 40, 40, 40, "booster"), used("C", 1, 0)
    )
    lower, upper = solved(network, "kashiwa").boosters
    assert (lower.end_head_m, lower.discharge_loss_m, upper.end_head_m) == approx((0, 0, 5), abs=0.01)


def test_a_booster_with_nothing_in_use_behind_it_is_warned_of():
    network = service(
        pipe("A", "B", 20, 1), pipe("B", "C", 20, 1, 0, "booster"), used("B", 12), Fixture("C", "tap")
    )
    assert severities(solved(network))["booster-idle"] == "warning"


def test_a_result_is_a_plain_value():
    result = solved(tower(3), "toyama")
    assert pickle.loads(pickle.dumps(result)) == result == solved(tower(3), "toyama")


def test_a_long_chain_needs_no_recursion():
    network = service(*(pipe(str(n), str(n + 1), 20, 0.002) for n in range(5000)), used("5000", 36, 0))
    assert solved(network, "kashiwa").required_head_m == approx(2.20, abs=0.01)


AB, TAP = pipe("A", "B", 20, 1), Fixture("B", "tap")


@pytest.mark.parametrize(
    ("parts", "code"),
    [
        ((), "network-empty"),
        ((AB,), "nothing-draws-water"),
        ((AB, pipe("B", "A", 20, 1), TAP), "network-loop"),
        ((AB, AB, TAP), "network-loop"),
        ((AB, pipe("C", "D", 20, 1), pipe("B", "C", 20, 1), TAP), "network-order"),
        ((AB, Fixture("Z", "tap")), "network-unknown-point"),
        ((AB, Fixture("A", "tap")), "network-unknown-point"),
        ((AB, Fixture("B", "meter")), "network-unknown-kind"),
        ((pipe("A", "B", 20, 1, 0, "meeter"), TAP), "network-unknown-kind"),
        *(
            ((replace(AB, length_m=m), TAP), "network-bad-value")
            for m in (0, -1, float("nan"), 1e308, None, "3")
        ),
        *(((replace(AB, size_mm=mm), TAP), "network-bad-value") for mm in (0, None, float("inf"))),
        ((replace(AB, rise_m=float("nan")), TAP), "network-bad-value"),
        ((replace(AB, tee="left"), TAP), "network-bad-value"),
        ((pipe("A", "B", 20, 1, 0, ("meter", -1)), TAP), "network-bad-value"),
        ((AB, used("B", 0)), "network-bad-value"),
        ((AB, DwellingMark("B")), "network-bad-value"),
        ((AB, Fixture("B", "tap", size_mm=50)), "fixture-flow-unknown"),
    ],
)
def test_a_network_that_cannot_be_calculated_is_refused(parts, code):
    assert refusal(service(*parts)) == [code]


def test_a_network_past_the_size_limit_is_refused():
    assert refusal(Network((AB,) * 200_001)) == ["network-too-large"]


@pytest.mark.parametrize(
    "conditions",
    [{"pressure_mpa": float("nan")}, {"pressure_mpa": 0}, {"demand": "many"}, {"fitting_factor": 0.5}],
)
def test_impossible_conditions_are_refused(conditions):
    assert refusal(house(), **conditions) == ["network-bad-value"]
