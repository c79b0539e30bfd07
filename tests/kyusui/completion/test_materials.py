"""Quantities counted by hand from the sketches."""

import io

import openpyxl
import pytest

from dxfio.site import Site
from kyusui.completion.materials import count_materials
from kyusui.completion.workbook import materials_xlsx
from kyusui.iso.road import road_part
from tests.kyusui.iso.plans import BOUNDARY, house, report_of, street


def materials_of(sketch, site=BOUNDARY):
    reading = report_of(sketch).reading
    service = reading.services[0]
    return count_materials([(service.plan, road_part(reading, service, site, service.plan))])


def amounts(materials, *columns):
    return {
        (line.article.kind, line.article.material, *line.article.sizes_mm): tuple(
            round(getattr(line, column), 3) for column in columns
        )
        for line in materials.lines
    }


def test_the_house():
    materials = materials_of(house())
    assert amounts(materials, "road", "private") == {
        ("pipe", "PP", 20): (2.5, 5.5),
        ("pipe", "HIVP", 20): (0, 9.0),
        ("pipe", "HIVP", 13): (0, 6.7),  # 2.0 + 0.7 + 3.0 + 1.0
        ("elbow_90", "HIVP", 20): (0, 1),
        ("elbow_90", "HIVP", 13): (0, 3),  # the trunk's last bend, and the foot of each riser
        ("tee", "HIVP", 20, 13): (0, 1),
        ("reducer", "HIVP", 20, 13): (0, 1),
        ("adapter", "PP/HIVP", 20): (0, 1),
        ("saddle", "", 20): (1, 0),
        ("stop_cock", "", 20): (0, 1),
        ("meter", "", 20): (0, 1),
        ("washbasin", "", 13): (0, 1),
        ("kitchen_sink", "", 13): (0, 1),
    }
    assert materials.taps == 2


def test_bends_and_a_valve_in_the_road():
    """1 m out, 3 m along the road with a valve, 1.41 m at 45°, then 4 m north over the boundary."""
    sketch = (
        street((40, 45))
        .line((0, 0), (0, 10), (30, 10), (40, 20), (40, 60), (70, 60))
        .symbol("仕切弁", (25, 10))
    )
    sketch.label("PP φ25", (0, 0), (0, 10)).symbol("給水栓", (70, 60), "台所流し", "立上り1.0")
    found = amounts(materials_of(sketch), "road", "private")
    assert found["pipe", "PP", 25] == (5.914, 7.5)
    assert found["elbow_90", "PP", 25] == (1, 2)
    assert found["elbow_45", "PP", 25] == (2, 0)
    assert found["gate_valve", "", 25] == (1, 0)


@pytest.mark.parametrize("site", [None, Site(), Site(boundary=(((-900.0, 7000.0), (900.0, 7000.0)),))])
def test_no_boundary_or_one_beyond_the_meter_divides_nothing(site):
    found = amounts(materials_of(house(), site), "road", "private", "undivided")
    assert found["pipe", "PP", 20] == (0, 0, 8.0)


def test_existing_work_is_listed_apart_and_its_taps_still_count():
    sketch = street().pipe((0, 0), (0, 50), "VP φ20", dashed=True).pipe((0, 50), (0, 80), dashed=True)
    sketch.symbol("給水栓", (0, 80), "散水栓", "立上り0.3").pipe((0, 50), (60, 50), "φ13")
    materials = materials_of(sketch.symbol("給水栓", (60, 50), "台所流し", "立上り1.0"))
    found = amounts(materials, "new", "existing")
    assert (found["pipe", "VP", 20], found["pipe", "VP", 13]) == ((0, 8.3), (7.0, 0))
    assert (found["saddle", "", 20], found["tee", "VP", 20, 13]) == ((0, 1), (1, 0))
    assert materials.taps == 2


def test_a_header_needs_no_tee_and_marked_dwellings_are_not_counted():
    sketch = street().pipe((0, 0), (0, 50), "PP φ25").symbol("ヘッダー", (0, 50))
    sketch.pipe((0, 50), (50, 50), "φ20").text("ファミリー 3戸", (62, 50))
    materials = materials_of(
        sketch.pipe((0, 50), (0, 90), "φ13").symbol("給水栓", (0, 90), "洗面器", "立上り1.0")
    )
    assert not {"tee", "reducer"} & {line.article.kind for line in materials.lines}
    assert (materials.taps, materials.dwellings_not_drawn) == (1, 3)


def test_the_workbook_has_the_quantities_and_takes_no_text_for_a_formula():
    data = materials_xlsx(materials_of(house()), {"project": '=HYPERLINK("x")'})
    values, formulas = (
        openpyxl.load_workbook(io.BytesIO(data), data_only=flag).active for flag in (True, False)
    )
    rows = list(values.iter_rows(values_only=True))
    assert ("管", "給水管", "PP φ20", "m", 2.5, 5.5, 8) in rows
    assert next(row for row in rows if row[0] == "栓数")[4] == 2
    assert '=HYPERLINK("x")' in rows[1][0]
    assert {c.value[:5] for row in formulas.iter_rows() for c in row if c.data_type == "f"} == {"=SUM("}
