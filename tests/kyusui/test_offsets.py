import json
import math
from dataclasses import replace
from pathlib import Path

import pytest

from dxfio.load import load
from dxfio.read import read
from dxfio.reading import ReadOptions
from dxfio.site import read_site
from kyusui.offsets import measure_offsets
from tests.dxfio.site.plot import BURIED, CORNERS, Plot

SAMPLES = Path(__file__).parents[1] / "data" / "drawings"


def references_of(report, point="saddle"):
    return [offset.reference for offset in report.offsets if offset.point == point]


@pytest.mark.parametrize("name", ["plan-only.dxf", "plan-and-isometric.dxf"])
def test_the_samples(name):
    expected = json.loads((SAMPLES / "expected.json").read_text(encoding="utf-8"))[name]["offsets_m"]
    reading = read(load(SAMPLES / name), ReadOptions())
    offsets, findings = measure_offsets(reading, [read_site(reading, reading.services[0].plan)])
    found = {f"{o.point} {o.reference}": o.distance_m for o in offsets}
    assert {key: found[key] for key in expected} == pytest.approx(expected, abs=0.0101)
    assert findings == ()


@pytest.mark.parametrize(("turn_deg", "units_per_m"), [(0, 1000), (63, 1), (180, 100)])
def test_distances_do_not_depend_on_angle_or_unit(turn_deg, units_per_m):
    offsets = Plot(turn_deg, units_per_m).stakes().report().offsets
    assert {(o.point, o.reference): o.distance_m for o in offsets} == {
        (point, name): round(math.dist(at, stake), 2)
        for point, at in BURIED.items()
        for name, stake in CORNERS.items()
    }


def test_every_buried_point_is_measured():
    report = Plot().stakes().block("仕切弁", (3, 2)).block("標示杭", (5, 0.5)).report()
    found = {o.point: o.distance_m for o in report.offsets if o.reference == "K1"}
    assert found == {
        "saddle": 4.24,
        "stop_cock": 3.16,
        "meter": 4.24,
        "stop_cock_2": 3.61,
        "marker_stake": 5.02,
    }


def test_stakes_come_before_a_nearer_pole():
    report = Plot().stakes().reference("P1", (5, -5), "電柱").report()
    assert references_of(report) == ["K1", "K2", "K4"]


def test_a_pole_is_taken_where_the_stakes_are_in_line():
    plot = Plot().stakes(["K1", "K2"]).reference("K5", (8, 0)).reference("K6", (12, 0))
    report = plot.reference("P1", (5, -6), "電柱").report()
    assert (references_of(report), report.findings) == (["K1", "K5", "P1"], ())


def test_references_in_line_are_a_finding():
    report = Plot().stakes(["K1", "K2"]).reference("K5", (8, 0)).report()
    assert [finding.code for finding in report.findings] == ["references-in-line"]


@pytest.mark.parametrize("names", [[], ["K1", "K2"]])
def test_fewer_than_three_are_a_finding(names):
    report = Plot().stakes(names).report()
    assert [(f.code, f.params["count"]) for f in report.findings] == [("few-references", len(names))]
    assert references_of(report) == names


def test_a_fixtures_own_valve_is_not_a_buried_point():
    plot = Plot().stakes().line((3, 4), (8, 4), layer="給水").block("止水栓", (7, 4)).block("給湯器", (8, 4))
    assert {offset.point for offset in plot.report().offsets} == set(BURIED)


def test_a_meter_that_the_plan_lacks_is_a_finding():
    plot = Plot().stakes()
    whole = plot.reading().services[0].plan
    plot.inserts[2] = replace(plot.inserts[2], name="逆止弁")
    report = plot.report()
    reading = replace(report.reading, services=(replace(report.reading.services[0], isometric=whole),))
    _, findings = measure_offsets(reading, report.sites)
    assert [(f.code, f.params["kind"]) for f in findings] == [("offset-point-missing", "meter")]
