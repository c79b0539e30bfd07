"""Sizing and advice, against trying every choice with the solver, and against Kashiwa's examples."""

import itertools
import random
from dataclasses import replace

import pytest
from pytest import approx

from calc.conditions import Conditions
from calc.findings import has_error
from calc.network import Device, DwellingMark, Fixture, Network, Section
from calc.sizing import advise, size
from calc.solve import solve
from calc.standards import load_standard
from calc.supply import assess
from calc.tank_plan import TankPlan
from tests.calc.services import house

SIZES = (13, 20, 25, 30, 40, 50)
KINDS = ("kitchen_sink", "washbasin", "bath_japanese", "toilet_tank", "shower", "laundry")


def run(work, network, name="town", **conditions):
    standard, conditions = load_standard(name), Conditions(**{"pressure_mpa": 0.2, **conditions})
    return work(solve(network, standard, conditions), standard, conditions)


def sizes(sizing):
    return [section.size_mm for section in sizing.after.network.sections]


def codes(findings):
    return [finding.code for finding in findings]


def line(*sections, kind="kitchen_sink", **fixture):
    return Network(sections, (Fixture(sections[-1].end, kind, **fixture),))


def small_tree(rng, marked):
    sections = [Section("0", "1", 20, rng.randint(3, 30), devices=(Device("saddle"), Device("meter")))]
    for end in range(2, rng.randint(4, 6)):
        start = rng.randrange(1, end)
        sections.append(
            Section(str(start), str(end), 13, rng.randint(3, 25), rng.choice((0, 1, 3)), bends_90=2)
        )
    if rng.random() < 0.2:
        sections[0] = replace(sections[0], size_mm=25, existing=True)
    starts = {section.start for section in sections}
    points = [s.end for s in sections if s.end not in starts or rng.random() < 0.5]
    fixtures = [Fixture(point, rng.choice(KINDS), marked=marked and n < 2) for n, point in enumerate(points)]
    return Network(tuple(sections), tuple(fixtures))


def least_pipe(network, standard, conditions):
    """By solving every choice that does not grow downstream, the least pipe first."""
    place = {section.end: n for n, section in enumerate(network.sections)}
    options = [[s.size_mm] if s.existing else SIZES for s in network.sections]
    choices = [
        (sum(d * s.length_m for d, s in zip(choice, network.sections, strict=True)), choice)
        for choice in itertools.product(*options)
        if all(d <= choice[place[s.start]] for d, s in zip(choice[1:], network.sections[1:], strict=True))
    ]
    for pipe, choice in sorted(choices):
        sections = tuple(replace(s, size_mm=d) for s, d in zip(network.sections, choice, strict=True))
        result = solve(replace(network, sections=sections), standard, conditions)
        shrunk = [
            new
            for new, old in zip(result.sections, network.sections, strict=True)
            if new.section.size_mm < old.size_mm
        ]
        if any(round(row.velocity_mps, 2) > 2 for row in shrunk):
            continue
        if result.verdict == "pass" and not assess(result, standard, conditions).meters[0].exceeded:
            return pipe
    return None


@pytest.mark.parametrize("name", ["town", "general", "kashiwa"])
@pytest.mark.parametrize("how", ["marked", "unmarked", "worst", "counted"])
def test_equal_to_brute_force(name, how):
    rng, standard, found = random.Random(name + how), load_standard(name), 0
    for _ in range(8):
        network = small_tree(rng, marked=how == "marked")
        conditions = Conditions(
            rng.uniform(0.1, 0.3), worst_case=how == "worst", count_fittings=how == "counted"
        )
        drawn = solve(network, standard, conditions)
        if "too-few-in-use" in codes(drawn.findings):
            continue
        sizing = size(drawn, standard, conditions)
        assert (sizing.pipe_after_mm_m if sizing.passes else None) == least_pipe(
            network, standard, conditions
        )
        assert sizing.proven or not sizing.passes
        found += sizing.passes
    assert found >= 3


@pytest.mark.parametrize("name", ["general", "town", "kashiwa"])
def test_a_house_of_twelve_unmarked_fixtures_is_proven(name):
    """Which fixtures are in use changes with the sizes, and the choices are far too many to try."""
    sizing = run(size, house(KINDS * 2), name, pressure_mpa=0.25)
    assert (sizing.proven, sizing.after.verdict, codes(sizing.findings)) == (True, "pass", [])


def test_kashiwa_2_2_example_1():
    """0.40 L/s over 27 m with a meter and a tap. The printed 4.9 m reads 120 ‰ off a chart, for 108 ‰."""
    network = line(
        Section("A", "B", 13, 27, 2, devices=(Device("meter"),)), kind="tap", flow_lpm=24, size_mm=20
    )
    sizing = run(size, network, "kashiwa", pressure_mpa=0.15)
    assert sizes(sizing) == [20]
    assert sizing.after.required_head_m == approx(2 + 0.108 * 41, abs=0.02)
    assert sizing.before.margin_m < 0 < sizing.after.margin_m


def test_kashiwa_2_2_example_2():
    """The printed 7.6 m reads 230 ‰ and 120 ‰ off a chart, for 220 ‰ and 108 ‰."""
    sections = (
        Section("A", "B", 25, 11, devices=(Device("meter"),)),
        Section("B", "C", 25, 6, 2),
        Section("B", "D", 25, 3, 1.5),
    )
    taps = tuple(Fixture(p, "tap", flow_lpm=q, size_mm=20, marked=True) for p, q in (("C", 24), ("D", 12)))
    sizing = run(size, Network(sections, taps), "kashiwa", pressure_mpa=0.1)
    assert sizes(sizing) == [20, 20, 20]
    assert sizing.after.required_head_m == approx(0.220 * 17 + 0.108 * 14 + 2, abs=0.02)


def test_a_kept_section_stays_and_so_bounds_those_before_it():
    network = line(Section("A", "B", 30, 5), Section("B", "C", 25, 5, locked=True), Section("C", "D", 25, 5))
    assert sizes(run(size, network)) == [25, 25, 13]


def test_a_pipe_may_stay_larger_than_an_existing_one_only_if_it_must():
    sections = Section("A", "B", 13, 2, existing=True), Section("B", "C", 20, 80)
    assert sizes(run(size, line(*sections), pressure_mpa=0.4)) == [13, 13]
    assert sizes(run(size, line(*sections))) == [13, 20]


def test_where_existing_pipe_is_at_fault_it_is_named():
    network = line(Section("A", "B", 13, 80, existing=True), Section("B", "C", 13, 2))
    sizing = run(size, network)
    assert (sizing.passes, sizing.changes, sizing.after) == (False, (), sizing.before)
    assert [(f.code, f.params["changes"]) for f in sizing.findings] == [("advice-kept", "A-B φ13→φ20")]


def test_a_small_meter_is_changed_by_itself():
    network = line(Section("A", "B", 25, 5, devices=(Device("meter", 13),)), flow_lpm=50, loss_m=0)
    assert [(c.device, c.from_mm, c.to_mm) for c in run(size, network, pressure_mpa=0.4).changes] == [
        ("meter", 13, 20)
    ]
    assert codes(run(advise, network, pressure_mpa=0.4)) == ["advice-sizes", "advice-device"]


def test_a_velocity_that_is_only_advice_stops_shrinking_but_makes_nothing_grow():
    for drawn_mm, expected in ((25, [20]), (13, [13])):
        network = line(Section("A", "B", drawn_mm, 2), flow_lpm=24)
        assert sizes(run(size, network, "kashiwa")) == expected


def test_a_borrowed_meter_table_stops_a_meter_from_shrinking():
    for drawn_mm, expected in ((30, [20]), (13, [13])):
        network = line(Section("A", "B", drawn_mm, 1, devices=(Device("meter"),)))
        assert sizes(run(size, network, "toyohashi", daily_m3=5)) == expected


def test_a_stated_loss_is_not_carried_to_a_smaller_size():
    assert sizes(run(size, line(Section("A", "B", 25, 5, devices=(Device("stop_cock", loss_m=0.1),))))) == [
        25
    ]


def test_the_pipe_to_undrawn_dwellings_does_not_shrink():
    network = line(
        Section("A", "B", 50, 5),
        Section("B", "M", 30, 5),
        Section("B", "C", 20, 5, devices=(Device("meter"),)),
    )
    assert sizes(run(size, replace(network, dwellings=(DwellingMark("M", 1),)), pressure_mpa=0.3)) == [
        30,
        30,
        13,
    ]


def test_a_booster_is_not_asked_for_more_than_as_drawn():
    network = line(
        Section("A", "B", 25, 5, devices=(Device("booster"),)), Section("B", "C", 20, 40, 30), flow_lpm=30
    )
    sizing = run(size, network, "toyama")
    assert sizes(sizing) == [20, 20]
    assert sizing.after.boosters[0].discharge_head_m == approx(sizing.before.boosters[0].discharge_head_m)


def test_town_6_2_inlet_pipe():
    network = line(
        Section("A", "B", 25, 14.5, devices=(Device("meter"),)), Section("B", "C", 25, 10.5, 1.5), kind="tank"
    )
    assert sizes(run(size, network, pressure_mpa=0.3, tank=TankPlan(dwellings=80))) == [50, 50]


def test_a_large_building_gets_sizes_that_pass():
    sections, fixtures, riser = [Section("main", "R0", 50, 10)], [], "R0"
    for floor in range(1, 9):
        sections += [
            Section(riser, f"R{floor}", 50, 3, 0.5),
            Section(f"R{floor}", f"{floor}.0", 20, 2, devices=(Device("meter"),)),
        ]
        riser = f"R{floor}"
        for n, kind in enumerate(KINDS):
            sections += [
                Section(f"{floor}.{n}", f"{floor}.{n + 1}", 20, 2),
                Section(f"{floor}.{n + 1}", f"{floor}t{n}", 13, 1, 1),
            ]
            fixtures.append(Fixture(f"{floor}t{n}", kind))
    sizing = run(size, Network(tuple(sections), tuple(fixtures)), "general", pressure_mpa=0.3)
    assert sizing.passes and not has_error(sizing.after.findings)
    assert codes(sizing.findings) == ([] if sizing.proven else ["sizing-not-proven"])


def test_advice_adds_the_least_pipe():
    network = line(Section("A", "B", 25, 9), Section("B", "C", 13, 20), Section("C", "D", 13, 40))
    (advice,) = run(advise, network)
    assert (advice.code, advice.params["changes"]) == ("advice-sizes", "B-C φ13→φ20")


def test_no_advice_for_a_service_that_passes():
    assert run(advise, line(Section("A", "B", 25, 9))) == ()


@pytest.mark.parametrize(
    ("name", "code"), [("town", "advice-tank"), ("tome", "advice-tank"), ("kashiwa", "advice-booster")]
)
def test_a_tap_above_the_design_head_needs_another_supply_method(name, code):
    network = line(Section("A", "B", 20, 30, 25))
    assert codes(run(advise, network, name)) == codes(run(size, network, name).findings) == [code]


def test_a_tank_above_the_design_head():
    assert codes(run(advise, line(Section("A", "B", 20, 30, 25), kind="tank", flow_lpm=20))) == [
        "advice-lower-inlet"
    ]


def test_advice_points_to_a_stated_loss_that_no_size_lowers():
    """20.4 m of head, against 18 m stated and 3 m of rise."""
    network = line(Section("A", "B", 13, 5, 3, devices=(Device("stop_cock", loss_m=18),)))
    assert codes(run(advise, network, "kashiwa")) == ["advice-booster", "advice-stated-losses"]
