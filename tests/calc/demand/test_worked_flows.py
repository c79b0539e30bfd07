"""The flows by section in the standards' worked examples."""

from collections import Counter

import pytest
from pytest import approx

from calc.network import DwellingMark, Fixture
from tests.calc.services import HOME, dwelling, flows, house, in_use, pipe, service, solved


def test_town_3_13_by_the_ratio():
    network = service(
        *(pipe(a, b, 20, 1) for a, b in ("12", "23", "34")),
        Fixture("2", "toilet_tank"),
        *(Fixture("3", kind) for kind in ("laundry", "washbasin", "bath_japanese", "shower")),
        Fixture("4", "kitchen_sink"),
    )
    assert flows(solved(network, "town", demand="ratio")) == approx({"2": 29.6, "3": 27.3, "4": 12}, abs=0.05)


@pytest.mark.parametrize(
    ("storeys", "printed"),
    [
        (2, {"C": 86.7, "D": 75.9, "E": 52.8, "1F": 52.8, "2F": 42.0, "h": 36, "ht1": 24, "ht2": 12}),
        (3, {"C": 108.7, "D": 86.7, "E": 60.4, "1F": 60.4, "2F": 52.8, "3F": 42.0, "h": 36, "ht2": 12}),
    ],
)
def test_town_3_17_and_3_18_two_blocks(storeys, printed):
    """The top of the riser serves one dwelling and takes the formula; the dwelling's branch does not."""
    network = service(
        *(pipe(a, b, 40, 5) for a, b in ("AC", "CD", "DE")),
        pipe("E", "1F", 30, 1),
        *(pipe(f"{n}F", f"{n + 1}F", 30, 3, 3) for n in range(1, storeys)),
        *dwelling(f"{storeys}F", "h"),
        DwellingMark("C", one_room=3 * storeys),
        DwellingMark("D", 2 * storeys),
        *(DwellingMark(f"{n}F", 1) for n in range(1, storeys)),
    )
    found = flows(solved(network, "town"))
    assert {point: found[point] for point in printed} == approx(printed, abs=0.05)


@pytest.mark.parametrize(
    ("use", "units", "printed"),
    [
        ("private", [67, 61, 38, 19, 18, 15, 6, 3], [124, 117, 83, 54, 50, 44, 24, 15]),
        # The text reads its last section, 5 units, from the row for 6 (24 L/min), though 5 has a row (21).
        ("public", [120, 110, 68, 34, 31, 25, 10, 5], [183, 171, 124, 77, 74, 64, 33, 21]),
    ],
)
def test_town_3_22_by_load_units(use, units, printed):
    kinds = {"C": "toilet_tank", "U": "urinal_flush_valve", "L": "washbasin", "S": "office_sink"}
    at = dict(zip("CEF12345", ("UU", "CCCCUULLLSS", "CCCUULLLS", "S", "LLL", "CCC", "U", "U"), strict=True))
    network = service(
        *(pipe(a, b, 50, 2) for a, b in zip("ACEF1234", at, strict=True)),
        *(Fixture(point, kinds[letter]) for point, letters in at.items() for letter in letters),
    )
    result = solved(network, "town", demand="load-units", load_unit_use=use)
    assert [(row.load, row.flow_lpm) for row in result.sections] == list(zip(units, printed, strict=True))


def test_toyohashi_station_counts_each_use():
    station = house(("urinal_tank",) * 3 + ("toilet_tank",) * 7 + ("hand_basin",) * 4, 40)
    chosen = Counter(in_use(solved(station, "toyohashi", building="high-use")))
    assert chosen == {"urinal_tank": 2, "toilet_tank": 3, "hand_basin": 2}


@pytest.mark.parametrize(("building", "printed"), [(None, 36), ("one-room", 24)])
def test_town_3_6_family_and_one_room(building, printed):
    assert flows(solved(house(HOME), "town", building=building))["B"] == printed
