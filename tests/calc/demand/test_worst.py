"""The worst combination equals the worst of all the sets, each marked and solved by itself."""

from collections import Counter
from dataclasses import replace
from itertools import combinations

import pytest
from pytest import approx

from calc.demand import worst
from calc.network import DwellingMark, Fixture
from tests.calc.services import (
    HOME,
    house,
    in_use,
    pipe,
    random_house,
    refusal,
    service,
    severities,
    solved,
    used,
)


def brute_force(network, count, standard, allowed=lambda chosen: True, among=None, **conditions):
    def marked(chosen):
        fixtures = tuple(replace(f, marked=f.marked or n in chosen) for n, f in enumerate(network.fixtures))
        return solved(replace(network, fixtures=fixtures), standard, 0.001, **conditions).required_head_m

    sets = combinations(among or range(len(network.fixtures)), count)
    return max(marked(chosen) for chosen in sets if allowed([network.fixtures[n].kind for n in chosen]))


@pytest.mark.parametrize("seed", range(16))
def test_any_tree_under_any_standard(seed):
    standard = ("general", "kashiwa", "toyohashi", "tome")[seed % 4]
    network, options = random_house(seed, 7), {"count_fittings": seed % 3 == 0}
    assert solved(network, standard, **options).required_head_m == approx(
        brute_force(network, 3, standard, **options)
    )


def test_four_of_eleven():
    network = random_house(99, 11)
    assert solved(network).required_head_m == approx(brute_force(network, 4, "general"))


def test_a_table_that_loses_less_at_a_higher_flow():
    """The φ25 preventer loses 6.6 m at 50 L/min and 6.2 m at 100, so the smaller companion is the worse."""
    network = service(
        pipe("A", "B", 25, 0.01, 0, "rpz"),
        pipe("B", "C", 25, 9, 9),
        *(
            Fixture(point, "tap", flow_lpm=flow, loss_m=0)
            for point, flow in (("C", 20), ("B", 30), ("B", 80))
        ),
    )
    result = solved(network)
    assert [row.flow_lpm for row in result.fixtures if row.in_use] == [20, 30]
    assert result.required_head_m == approx(brute_force(network, 2, "general"))


@pytest.mark.parametrize("seed", range(4))
def test_where_the_shared_flow_is_a_multiple_of_the_dwellings_own(seed):
    home = random_house(seed, 6)
    network = service(pipe("main", "A", 30, 40), *home.sections, *home.fixtures, DwellingMark("A", 5))
    assert solved(network, "kashiwa").required_head_m == approx(brute_force(network, 3, "kashiwa"))


@pytest.mark.parametrize("seed", range(4))
def test_a_fixed_order_takes_the_worst_of_each_use_and_of_the_rest(seed):
    network = random_house(seed, 7)
    kinds = ("kitchen_sink", "kitchen_sink", "toilet_tank", "toilet_tank", "shower", "shower", "hand_basin")
    network = replace(
        network, fixtures=tuple(replace(f, kind=k) for f, k in zip(network.fixtures, kinds, strict=True))
    )
    expected = brute_force(network, 3, "town", lambda chosen: {"kitchen_sink", "toilet_tank"} <= set(chosen))
    assert solved(network, "town").required_head_m == approx(expected)


@pytest.mark.parametrize("seed", range(3))
def test_by_use(seed):
    network = random_house(seed, 7)
    kinds = ["toilet_tank"] * 4 + ["washbasin"] * 3
    network = replace(
        network, fixtures=tuple(replace(f, kind=k) for f, k in zip(network.fixtures, kinds, strict=True))
    )
    expected = brute_force(
        network, 4, "tome", lambda chosen: Counter(chosen)["washbasin"] == 2, building="high-use"
    )
    assert solved(network, "tome", building="high-use").required_head_m == approx(expected)


@pytest.mark.parametrize("seed", range(3))
def test_thirty_fixtures_take_few_steps(seed, monkeypatch):
    monkeypatch.setattr(worst, "_MOST_PAIRS", 20_000)  # there are 593,775 sets
    assert len(in_use(solved(random_house(seed, 30)))) == 6


def test_a_search_that_would_not_end_is_refused(monkeypatch):
    monkeypatch.setattr(worst, "_MOST_PAIRS", 10)
    assert refusal(house()) == ["worst-too-large"]


def test_marks_that_pass_are_warned_of_a_worse_set_and_worst_case_forces_it():
    network = house(HOME, marked=(0, 1, 3))
    marked, forced = solved(network), solved(network, worst_case=True)
    assert (marked.selection, forced.selection) == ("marked", "worst")
    assert "worst-case-fails" not in severities(marked)
    between_mpa = (marked.required_head_m + forced.required_head_m) / 2 / marked.metres_per_mpa
    tight = solved(network, pressure_mpa=between_mpa)
    (warned,) = (f for f in tight.findings if f.code == "worst-case-fails")
    assert (tight.verdict, warned.params["required"]) == ("pass", approx(forced.required_head_m))


def test_a_direct_fixture_is_not_hidden_by_those_behind_a_booster():
    network = service(
        pipe("A", "B", 25, 5, 0, "meter"),
        pipe("B", "high", 25, 25, 25),
        pipe("B", "P", 25, 1, 0, "booster"),
        pipe("P", "top", 25, 40, 40),
        Fixture("high", "washbasin"),
        *(replace(used("top", 20), marked=False) for _ in range(2)),
    )
    result = solved(network, "kashiwa", 0.2)
    assert (result.verdict, result.critical_path[-1]) == ("fail", "high")


def test_a_cross_check_that_is_too_large_says_so(monkeypatch):
    monkeypatch.setattr("calc.demand.worst._MOST_PAIRS", 5)
    assert severities(solved(house(marked=(0, 1, 2))))["worst-unchecked"] == "warning"
