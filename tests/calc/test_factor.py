"""The town's K, by 表4-5."""

import pytest
from pytest import approx

from tests.calc.services import dwelling, house, pipe, service, solved


def flats(*reduced):
    floors = [
        part
        for name in "pq"
        for part in (
            pipe("B", name.upper(), 20, 1, 0, *[("reducing_valve", 2.0)] * (name in reduced)),
            *dwelling(name.upper(), name, material="VLP"),
        )
    ]
    return service(pipe("A", "B", 25, 100), *floors)


@pytest.mark.parametrize(("reduced", "factor"), [("pq", 1.1), ("p", 1.5), ("", 1.5)])
def test_the_main_ahead_of_every_floors_reducing_valve(reduced, factor):
    """Two dwellings draw 52.8 L/min, which loses 155 ‰ in φ25."""
    main, *beyond = solved(flats(*reduced), "town").sections
    assert (main.factor, {row.factor for row in beyond}) == (factor, {1.5})
    assert main.total_loss_m == approx(15.5 * factor, abs=0.1)


@pytest.mark.parametrize(
    ("kinds", "factor", "units"),
    [
        (("laundry", "shower", "toilet_tank"), 1.1, [3, 2, 3]),
        (("office_sink", "shower", "toilet_tank"), 1.2, [3, 4, 5]),
    ],
)
def test_a_house_is_still_a_house_by_load_units(kinds, factor, units):
    result = solved(house(kinds), "town", demand="load-units")
    assert result.sections[0].factor == factor
    assert [row.load_units for row in result.fixtures] == units
