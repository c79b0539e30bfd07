"""The heads in the standards' worked examples, against their printed figures."""

import pytest
from pytest import approx

from calc.network import Device, DwellingMark, Fixture
from tests.calc.services import flows, pipe, service, solved, used

CHART = 0.02  # Kashiwa reads its gradients off a chart, which is up to 2 % from the formula over a service


def needed(result, point):
    return next(row.needed_end_m for row in result.sections if row.section.end == point)


def test_town_6_1_house():
    """No fixture is marked: the fixed order takes the kitchen, the laundry and the toilet."""
    network = service(
        pipe("1", "2", 20, 3.3, 0, "saddle", "ball_stop", "meter", "check_lift"),
        pipe("2", "3", 20, 11.7),
        pipe("3", "4", 20, 2.5),
        pipe("4", "5", 20, 14.5, 2.7),
        Fixture("3", "toilet_tank"),
        Fixture("4", "laundry"),
        Fixture("5", "kitchen_sink"),
        *(Fixture("4", kind) for kind in ("washbasin", "shower", "bath_japanese")),
    )
    result = solved(network, "town", 0.28)
    assert flows(result) == {"2": 36, "3": 36, "4": 24, "5": 12}  # also 表3-8
    assert [loss.loss_m for loss in result.sections[0].devices] == [1.80, 0.08, 0.97, 3.49]
    assert (result.design_head_m, result.required_head_m, result.margin_m) == approx(
        (28.55, 19.62, 8.93), abs=0.01
    )
    assert (result.selection, result.verdict, result.critical_path) == ("order", "pass", tuple("12345"))


def test_toyohashi_3_3_house():
    """The text rounds each row before adding, which makes 15.17 of the formula's 15.19."""
    network = service(
        pipe("へ", "ホ", 20, 4.1, 0.8, ("saddle", 0.36)),
        pipe("ホ", "ニ", 20, 37.0, 0, ("stop_cock", 1.1), ("meter", 1.2)),
        pipe("ニ", "ハ", 20, 4.0, 3.0),
        pipe("ハ", "B", 13, 5.7, 1.2),
        pipe("ニ", "ロ", 20, 3.0),
        pipe("ロ", "C", 13, 1.2, 1.2),
        pipe("ロ", "イ", 20, 1.5),
        pipe("イ", "A", 13, 3.2, 1.2),
        *(used("A", 8, 0.36), used("B", 8, 0.36), used("C", 12, 0.8)),
        *(Fixture("イ", "tap") for _ in range(4)),
    )
    result = solved(network, "toyohashi", None)
    assert (needed(result, "ロ"), needed(result, "ニ")) == approx((2.3, 5.33), abs=0.02)
    assert (result.required_head_m, result.verdict) == (approx(15.17, abs=0.02), "pass")


def toyohashi_flats():
    lengths = zip("ルヌリチトへホ", "ヌリチトへホニ", (9.5, 0.4, 3.5, 0.4, 3.5, 0.4, 3.5), strict=True)
    return service(
        *(pipe(a, b, 40, m, *((0.65, "saddle", "gate_valve") if a == "ル" else ())) for a, b, m in lengths),
        pipe("ニ", "x", 40, 0.4),
        pipe("x", "ロ", 13, 1.3, 0, ("stop_cock", 4.5), ("meter", 1.4)),
        pipe("ロ", "C", 13, 1.0, 1.0),
        pipe("ロ", "イ", 13, 2.0),
        pipe("イ", "B", 13, 1.0, 1.0),
        pipe("イ", "A", 13, 3.0, 1.0),
        *(
            used("A", 12, 0.8),
            used("B", 8, 0.36),
            used("C", 12, 0.8),
            Fixture("イ", "tap"),
            Fixture("イ", "tap"),
        ),
        *(DwellingMark(point, 1) for point in "ヌリチトへホニ"),
    )


def test_toyohashi_3_3_eight_flats():
    """The text takes 5.0 m for the saddle's 6.0, and 1288 ‰ for 1303 in one row: 13.20 for 13.22."""
    result = solved(toyohashi_flats(), "toyohashi", None)
    assert (needed(result, "イ"), needed(result, "ロ")) == approx((2.55, 3.78), abs=0.01)
    assert result.required_head_m == approx(13.20, abs=0.03)


@pytest.mark.parametrize(
    ("demand", "printed"),
    [
        ("dwelling-rate", [57.6, 86.4, 115.2, 144.0, 172.8, 201.6, 230.4]),
        ("dwellings", [52.79, 60.35, 66.36, 71.43, 75.86, 79.82, 83.42]),
        ("residents", [42.83, 49.56, 54.96, 59.56, 63.90, 67.23, 70.54]),
    ],
)
def test_toyohashi_reference_table_2(demand, printed):
    """By residents the text prints 63.90 for 26 × 12^0.36 = 63.60, a slip of one digit."""
    found = flows(solved(toyohashi_flats(), "toyohashi", demand=demand, residents_per_dwelling=2))
    assert [found[point] for point in "ニホへトチリヌ"] == approx(
        [63.60 if q == 63.90 else q for q in printed], abs=0.01
    )
    assert found["x"] == 32


def test_kashiwa_2_3_house():
    network = service(
        pipe("G", "F", 20, 4.5, 1.0, ("saddle", 0.5), ("stop_cock", 1.38), ("meter", 1.2)),
        pipe("F", "D", 13, 1.5, 1.5),
        pipe("F", "E", 20, 3.5),
        pipe("E", "A", 13, 1.5, 1.5),
        *(used("A", 12, 0.8), used("D", 20, 2.1), Fixture("E", "washbasin"), Fixture("E", "toilet_tank")),
    )
    result = solved(network, "kashiwa", 0.2)
    assert (needed(result, "F"), result.required_head_m) == approx((4.50, 9.39), rel=CHART)


def test_kashiwa_2_3_three_storeys():
    network = service(
        pipe("O", "N", 25, 9.2, 1.0, ("saddle", 0.4), ("stop_cock", 1.0), ("meter", 1.8)),
        pipe("N", "L", 25, 4.0),
        pipe("L", "E", 13, 1.5, 1.5),
        pipe("N", "K", 25, 2.5, 2.5),
        pipe("K", "I", 25, 2.5),
        pipe("I", "C", 13, 1.0, 1.0),
        pipe("K", "H", 25, 2.5, 2.5),
        pipe("H", "G", 25, 1.2),
        pipe("G", "A", 13, 1.0, 1.0),
        *(used("A", 12, 0.8), used("C", 12, 0.8), used("E", 20, 2.1), *(Fixture(p, "tap") for p in "GIL")),
    )
    result = solved(network, "kashiwa", 0.2)
    assert (needed(result, "K"), needed(result, "N"), result.required_head_m) == approx(
        (4.58, 7.20, 12.50), rel=CHART
    )
    assert result.critical_path == tuple("ONKHGA")


def test_kashiwa_2_3_four_homes():
    network = service(
        pipe("L", "K", 40, 0.8, 0.4, ("saddle", 0.8), ("stop_cock", 0.5)),
        pipe("K", "J", 40, 3.0),
        pipe("J", "I", 40, 3.0),
        pipe("I", "H", 25, 9.0, 1.0, ("stop_cock", 1.0), ("meter", 1.8)),
        pipe("H", "E", 13, 1.0, 1.0),
        pipe("H", "G", 25, 2.0),
        pipe("G", "C", 13, 1.0, 1.0),
        pipe("G", "F", 20, 2.0),
        pipe("F", "A", 13, 1.0, 1.0),
        *(
            used("A", 12, 0.8),
            used("C", 20, 2.1),
            used("E", 12, 0.8),
            Fixture("F", "tap"),
            Fixture("G", "tap"),
        ),
        *(DwellingMark(point, 1) for point in "KJI"),
    )
    result = solved(network, "kashiwa", 0.2)
    assert [flows(result)[point] for point in "HIJK"] == [44, 88, 132, 176]
    assert result.required_head_m == approx(11.00, rel=CHART)


def toyama_flat(start, rise_m):
    return (
        pipe(start, "a", 20, 2.4, 0, ("ball_stop_check", 1.52), ("meter", 1.55), "water_heater"),
        pipe("a", "b", 20, 2.0),
        pipe("b", "E", 20, 3.8, rise_m),
        *(used("a", 12), used("b", 17), used("E", 12)),
    )


def toyama_forty_dwellings():
    """Five risers of eight; the text follows the farthest. `near` is the first floor of the nearest."""
    return service(
        pipe("1", "2", 50, 3.0, 0, "saddle", "gate_valve"),
        pipe("2", "4", 50, 10.0, 2.0, "meter", "gate_valve", Device("rpz", 40), "booster"),
        pipe("4", "5", 50, 9.0, 0, "gate_valve"),
        pipe("5", "near", 50, 3.0, 1.0, "gate_valve"),
        pipe("near", "up", 50, 1.0),
        *(pipe(str(n), str(n + 1), 50, 8.0) for n in (5, 6, 7)),
        pipe("8", "9", 50, 12.0, 1.0, "gate_valve"),
        *(pipe(str(n), str(n + 1), 50, 3.0, 3.0) for n in range(9, 16)),
        *toyama_flat("16", 0.8),
        *(DwellingMark(point, 8) for point in ("up", "6", "7", "8")),
        *(DwellingMark(str(n), 1) for n in range(9, 16)),
    )


@pytest.mark.parametrize(("pressure_mpa", "total_m", "stop_m"), [(0.3, 18.30, 20.78), (0.35, 13.30, 25.78)])
def test_toyama_forty_dwellings_with_a_booster(pressure_mpa, total_m, stop_m):
    result = solved(toyama_forty_dwellings(), "toyama", pressure_mpa)
    (b,) = result.boosters
    assert (b.flow_lpm, b.height_m, b.lift_m, b.end_head_m) == approx((225, 2.0, 22.8, 5.0), abs=0.05)
    assert (b.suction_loss_m, b.discharge_loss_m) == approx((10.50, 8.00), abs=0.03)
    assert (b.total_head_m, b.discharge_head_m, b.stop_head_m) == approx((total_m, 35.80, stop_m), abs=0.03)
    assert (b.setting_head_m, b.stop_setting_mpa, result.verdict) == (36, 0.1, "pass")
    first = next(floor for floor in b.floors if floor.point == "near")
    assert (first.head_m, first.needs_reducing_valve) == (approx(34.21, abs=0.01), False)


def test_toyama_boosted_and_direct_zones():
    """The φ25 preventer and the small devices are stated: Toyama's tables begin at φ30."""
    boosted = service(
        pipe("1", "2", 40, 11.0, 1.5, "saddle", "gate_valve", "meter", "gate_valve"),
        pipe("2", "4", 30, 0.5, 0.5, Device("rpz", 25, 6.13), "booster"),
        pipe("4", "5", 30, 17.0, 0, "gate_valve"),
        pipe("5", "6", 30, 21.0, 10.0, "gate_valve"),
        pipe("6", "7", 30, 3.0, 3.0),
        *toyama_flat("7", 0.8),
        *(DwellingMark("2", 5), DwellingMark("5", 2), DwellingMark("6", 1)),
    )
    direct = service(
        pipe("1", "2", 40, 11.0, 0, "saddle", "gate_valve", "meter", "gate_valve"),
        pipe("2", "3", 40, 17.5, 0, "check_spring"),
        pipe("3", "4", 40, 12.5, 3.0, "gate_valve"),
        pipe("4", "5", 40, 3.0, 3.0),
        pipe("5", "6", 40, 3.0, 3.0),
        *toyama_flat("6", 0.8),
        pipe("2", "pump", 30, 0.5, 0, "booster"),
        *(DwellingMark("pump", 4), DwellingMark("3", 2), DwellingMark("4", 1), DwellingMark("5", 1)),
    )
    (b,) = solved(boosted, "toyama", 0.3).boosters
    # The text rounds 66.4 L/min to 66 and 52.8 to 53.
    assert (b.total_head_m, b.discharge_head_m, b.stop_head_m) == approx((7.34, 27.90, 21.69), abs=0.03)
    assert solved(direct, "toyama", 0.2).required_head_m == approx(17.95, abs=0.03)
