import math
import re
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
import shapely

import kyusui
from dxfio.figure import Arc
from kyusui.figures.annotations import annotation_figure
from kyusui.figures.geometry import bounds, likely_width
from kyusui.figures.offset import offset_sheets
from kyusui.figures.service import service_figure
from kyusui.report import Report
from tests.drafting import flats, generate
from tests.dxfio.site.plot import Plot
from tests.kyusui.figures.ink import overlaps, words

ROOT = Path(__file__).parents[3]
SAMPLES = ROOT / "tests" / "data" / "drawings"
DRAWINGS = sorted([*SAMPLES.glob("*.dxf"), *(ROOT / "drawings").glob("*.dxf")])


@cache
def calculated(path):
    return kyusui.calculate(path)


def on(figure, layer):
    return [item for item in figure.items if item.pen.layer == f"KYUSUI-{layer}"]


@pytest.mark.parametrize("path", DRAWINGS, ids=lambda path: path.stem)
def test_everything_is_annotated_and_no_text_overlaps(path):
    report = calculated(path)
    figure, (result,) = annotation_figure(report), report.results
    assert overlaps(figure.items, report.reading.sheet.texts) == []
    assert all(item.pen.layer.startswith("KYUSUI-") for item in figure.items)
    assert sorted(words(on(figure, "POINT"))) == sorted(result.network.leaving)
    flows = " ".join(["", *words(on(figure, "FLOW"))])
    for row in result.sections:
        velocity = f"(L/min)? {row.velocity_mps:.2f}" if row.flow_lpm else ""
        assert re.search(f" {row.section.start}-{row.section.end} {row.flow_lpm:.1f}{velocity}", flows)
    assert sum("残存水頭" in word for word in words(on(figure, "HEAD"))) == sum(
        f.in_use for f in result.fixtures
    )
    assert overlaps(offset_sheets(report).figure().items) == []
    assert overlaps(service_figure(report, 0, 180, 110).items, enlarged=1) == []


@pytest.mark.parametrize(("lang", "verdict"), [("ja", "適合"), ("en", "PASS")])
def test_the_towns_example_shows_its_printed_figures(lang, verdict):
    figure = annotation_figure(calculated(SAMPLES / "town-house.dxf"), lang)
    summary = words(on(figure, "SUMMARY"))
    assert verdict in summary
    heads = [float(word.split()[0]) for word in summary if "MPa" in word]
    # The printed margin is the difference of the two rounded heads.
    assert heads == [28.55, 19.62, pytest.approx(8.93, abs=0.011)]
    assert any(word.startswith("1.91m/s") for word in words(on(figure, "FLOW")))


def test_the_outline_goes_round_the_critical_path_alone():
    report = calculated(SAMPLES / "kashiwa-house.dxf")
    (ring,) = on(annotation_figure(report), "CRITICAL")
    points = report.reading.services[0].calculated.points
    inside = {name for name, at in points.items() if shapely.Polygon(ring.points).contains(shapely.Point(at))}
    assert inside == set(report.results[0].critical_path)


@pytest.mark.parametrize("defect", ["length", "gap"])
def test_an_unreadable_drawing_shows_its_findings_and_no_figure(tmp_path, defect):
    (tmp_path / "a.dxf").write_bytes(generate(3, defect, views="isometric").data)
    report = kyusui.calculate(tmp_path / "a.dxf")
    figure = annotation_figure(report)
    assert report.findings[0].at in [item.centre for item in on(figure, "FINDING") if isinstance(item, Arc)]
    assert "No.1 エラー" in words(on(figure, "FINDING"))
    assert "計算不能" in words(on(figure, "SUMMARY"))
    assert on(figure, "READ-PIPE")
    assert on(figure, "FLOW") == on(figure, "HEAD") == on(figure, "CRITICAL") == []
    assert overlaps(figure.items, report.reading.sheet.texts) == []


def test_a_file_that_cannot_be_opened_gets_the_table_alone(tmp_path):
    figure = annotation_figure(kyusui.calculate(tmp_path / "none.dxf"))
    assert figure.items == on(figure, "SUMMARY")
    assert "No.1 エラー" in words(figure.items)


def test_the_reading_marks_pipes_and_symbols_and_clouds_what_is_not_understood():
    reading = Plot().boundary().reading()
    stray = next(i for i, text in enumerate(reading.sheet.texts) if text.text == "台所流し")
    reading = replace(reading, taken=replace(reading.taken, puzzling_texts=frozenset({stray})))
    figure = annotation_figure(Report(reading=reading))
    marked = shapely.MultiLineString([item.points for item in on(figure, "READ-PIPE")])
    assert marked.hausdorff_distance(shapely.LineString([(3000, -3000), (3000, 6000), (10000, 6000)])) < 100
    assert {"止水栓", "メーター"} <= set(words(on(figure, "READ-SYMBOL")))
    assert all(math.dist(arc.centre, (11000, 6000)) < 800 for arc in on(figure, "READ-UNKNOWN"))
    assert on(figure, "READ-UNKNOWN")


def test_size_changes_are_marked():
    report = kyusui.size(calculated(SAMPLES / "kashiwa-house.dxf"))
    figure, changes = annotation_figure(report), report.sizings[0].changes
    assert changes
    assert [word.split()[-1] for word in words(on(figure, "SIZE"))] == [
        f"φ{c.from_mm}→φ{c.to_mm}" for c in changes
    ]
    assert overlaps(figure.items, report.reading.sheet.texts) == []


@pytest.mark.parametrize("name", ["kashiwa-house", "plan-only", "toyama-booster"])
def test_the_service_diagram_names_every_point_inside_its_box(name):
    report = calculated(SAMPLES / f"{name}.dxf")
    figure = service_figure(report, 0, 180, 110)
    assert sorted(words(on(figure, "POINT"))) == sorted(report.results[0].network.leaving)
    left, bottom, right, top = bounds(figure.items, likely_width)
    assert min(left, bottom, 180 - right, 110 - top) > -0.5


def test_a_large_service_is_shown_by_its_critical_path(tmp_path):
    (tmp_path / "a.dxf").write_bytes(flats(15).data)
    report = kyusui.calculate(tmp_path / "a.dxf")
    figure = service_figure(report, 0, 180, 110)
    assert set(words(on(figure, "POINT"))) == set(report.results[0].critical_path)
    assert any("最不利経路のみ" in word for word in words(figure.items))
