from dataclasses import replace

import pytest
from pytest import approx

from calc.conditions import Conditions
from calc.kinds import DEVICES, FIXTURES
from calc.losses import Losses
from calc.network import Device, DwellingMark, Fixture
from calc.standards import NAMES, load_standard
from tests.calc.services import dwelling, house, pipe, service, severities, solved, used


def loss(standard, kind, size_mm, flow_lpm):
    return Losses(load_standard(standard), Conditions(), 1.0).device(kind, size_mm, flow_lpm)


def one_pipe(*devices, size_mm=20, flow_lpm=36, **more):
    return service(pipe("A", "B", size_mm, 10, 0, *devices, **more), used("B", flow_lpm, 0.0))


@pytest.mark.parametrize(
    ("standard", "kind", "size_mm", "flow_lpm", "expected_m", "clause"),
    [
        ("town", "meter", 20, 35, 0.92, "町基準 表4-7"),  # between 0.87 and 0.97
        ("town", "meter", 13, 36, 4.65, "町基準 表4-7"),
        ("town", "check_valve", 75, 300, 0.05, "町基準 表4-7"),
        ("town", "split_tee", 50, 200, 0.25, "町基準 表4-7"),
        ("town", "rpz", 40, 300, 7.4, "町基準 表4-10"),
        ("toyama", "rpz", 40, 225, 8.28, "富山市 損失水頭表"),
        ("toyama", "level_valve", 50, 240, 2.33, "富山市 損失水頭表"),
        ("toyama", "meter", 20, 36, 0.97, "general (町基準 表4-7)"),
        ("kashiwa", "check_lift", 20, 36, 4.9 * 0.220, "柏市 表V-2-4"),
        ("kashiwa", "meter", 30, 60, 0.78, "general (町基準 表4-7)"),
        ("kashiwa", "soft_seal_valve", 50, 200, 0.39 * 0.064, "柏市 表V-2-4"),
        ("toyohashi", "meter", 20, 36, 11 * 0.220, "豊橋市 表3-1-2"),
        ("tome", "drain_cock", 20, 36, 4 * 0.220, "登米市 表10-4"),
    ],
)
def test_a_device_takes_the_nearest_standards_figure(standard, kind, size_mm, flow_lpm, expected_m, clause):
    found = loss(standard, kind, size_mm, flow_lpm)
    assert (found.loss_m, found.clause) == (approx(expected_m, rel=0.005), clause)
    assert found.basis != "extended"


@pytest.mark.parametrize(
    ("kind", "size_mm", "flow_lpm", "expected_m", "code"),
    [
        ("meter", 20, 88, 4 * 1.45, "loss-beyond-table"),
        ("meter", 30, 12, 0.13 / 4, "loss-beyond-table"),
        ("rpz", 30, 40, 7.0, "loss-beyond-table"),  # its springs take their head at any flow
        ("gate_valve", 150, 2000, 0.02, "loss-other-size"),  # the velocity of 500 L/min in φ75
        ("strainer", 20, 36, 0, "loss-unknown"),
    ],
)
def test_a_gap_in_the_tables_is_warned_of(kind, size_mm, flow_lpm, expected_m, code):
    result = solved(one_pipe(kind, size_mm=size_mm, flow_lpm=flow_lpm))
    assert (result.sections[0].devices[0].loss_m, severities(result)[code]) == (approx(expected_m), "warning")
    assert code not in severities(solved(one_pipe((kind, 0.5), size_mm=size_mm, flow_lpm=flow_lpm)))


@pytest.mark.parametrize("standard", NAMES)
def test_no_device_or_fixture_is_silently_free(standard):
    for kind in sorted(DEVICES - {"air_valve", "safety_valve", "booster"}):
        result = solved(one_pipe(kind), standard)
        assert result.sections[0].devices[0].loss_m > 0 or "loss-unknown" in severities(result), kind
    for kind in sorted(FIXTURES):
        network = service(pipe("A", "B", 25, 1), Fixture("B", kind, flow_lpm=15, marked=True))
        assert solved(network, standard).fixtures[0].loss.loss_m > 0, kind


@pytest.mark.parametrize(
    ("standard", "expected_m"),
    [
        ("town", (2.20 + 0.97 + 1.0 + 0.5) * 1.1 + 3.49),
        ("toyohashi", (2.20 + 11 * 0.22 + 3.7 * 0.22) * 1.1 + 1.0 + 0.5),
        ("kashiwa", 2.20 + 6 * 0.22 + 4.9 * 0.22 + 1.0 + 0.5),
    ],
)
def test_what_the_factor_applies_to(standard, expected_m):
    result = solved(one_pipe("meter", "check_valve", "header", ("stop_cock", 0.5)), standard)
    assert result.sections[0].total_loss_m == approx(expected_m, abs=0.01)


@pytest.mark.parametrize(
    ("material", "change", "factor"),
    [
        ("HIVP", {}, 1.2),
        ("SGP-VB", {}, 1.5),
        ("VLP", {"existing": True}, 1.8),
        ("XPEP", {}, 1.5),
        ("XPEP", {"devices": (Device("header"),)}, 1.3),
    ],
)
def test_in_flats_the_factor_goes_by_the_pipe_inside(material, change, factor):
    meter, *inside = dwelling("B", "h", material=material)
    inside = [part if isinstance(part, Fixture) else replace(part, **change) for part in inside]
    result = solved(
        service(pipe("A", "B", 40, 90, material="PP"), meter, *inside, DwellingMark("B", 3)), "town"
    )
    assert {row.factor for row in result.sections} == {factor}


def test_a_stated_factor_wins():
    assert solved(house(), "town", fitting_factor=1.4).sections[0].factor == 1.4


@pytest.mark.parametrize(
    ("material", "fittings_m"), [("VP", 2 * 0.5 + 0.5 + 0.5), ("VLP", 2 * 3.1 + 1.6 + 0.7)]
)
def test_counted_fittings_replace_the_factor(material, fittings_m):
    network = service(
        pipe("A", "B", 25, 1), pipe("B", "C", 20, 10, bends_90=2, tee="run", material=material), used("C", 36)
    )
    row = solved(network, "town", count_fittings=True).sections[1]
    assert [fitting.kind for fitting in row.fittings] == ["tee_run", "reducer", "elbow_90"]
    assert row.total_loss_m == approx((10 + fittings_m) * 0.220, rel=0.002)


@pytest.mark.parametrize(
    ("material", "size_mm", "flow_lpm", "printed"), [("PP", 20, 37.6, 2.22), ("DIP-GX", 75, 530.1, 2.30)]
)
def test_true_bores_give_the_velocities_of_town_4_3(material, size_mm, flow_lpm, printed):
    result = solved(one_pipe(size_mm=size_mm, flow_lpm=flow_lpm, material=material), "town", true_bores=True)
    assert result.sections[0].velocity_mps == approx(printed, abs=0.01)


def test_an_unlisted_bore_or_size_is_warned_of():
    assert "bore-unknown" in severities(solved(one_pipe(material="CP"), true_bores=True))
    assert "size-between-formulas" in severities(solved(one_pipe(size_mm=65)))


@pytest.mark.parametrize(
    ("flow_lpm", "found"),
    [(8, {"loss-below-table": "note"}), (12, {}), (22, {"loss-beyond-table": "warning"})],
)
def test_a_basins_usual_flow_below_the_tap_table_is_only_noted(flow_lpm, found):
    assert severities(solved(service(pipe("A", "B", 20, 5), used("B", flow_lpm)))) == found
