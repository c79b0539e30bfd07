"""What the isometric shows of small plans, and that it reads back."""

import math

import pytest

from dxfio.figure import Arc, Path
from dxfio.read import plane
from kyusui.compare import changes, match
from kyusui.iso.road import road_part
from tests.dxfio.read.sketch import height, metres
from tests.kyusui.iso.paper import collisions
from tests.kyusui.iso.plans import drawn, house, read_again, report_of, street, texts


def round_trip(sketch, angle_deg=45, site=None):
    """The isometric and its network, which is that of the plan."""
    report = report_of(sketch, site)
    isometric = drawn(report, angle_deg)
    network = read_again(isometric).services[0].calculated.network
    assert changes(match(report.reading.services[0].plan.network, network)) == []
    assert collisions(isometric.items) == []
    return isometric, network


def lines(isometric, layer):
    return [i for i in isometric.diagram.items if isinstance(i, Path) and i.pen.layer == layer]


@pytest.mark.parametrize("angle_deg", [45, 30, 15, 75, 135])
def test_pipes_are_parallel_to_the_main_or_the_branch_or_are_risers(angle_deg):
    isometric, _ = round_trip(house(), angle_deg)
    headings = {round(plane.heading(*line.points)) for line in lines(isometric, "ISO-NEW")}
    assert headings == {0, angle_deg, 90}
    assert {round(plane.heading(*line.points)) % 180 for line in lines(isometric, "ISO-MAIN")} == {0}


def test_labels_and_notes():
    written = texts(drawn(report_of(house())))
    assert sorted(t for t in written if "-" in t) == [
        "HIVPφ13-0.7", "HIVPφ13-1.0", "HIVPφ13-2.0", "HIVPφ13-3.0", "HIVPφ20-4.0", "HIVPφ20-5.0",
        "PPφ20-2.5", "PPφ20-5.5",
    ]  # fmt: skip
    assert {"公道内", "宅地内", "配水管 DIPφ100", "同時 12L/min", "損失0.8m"} <= set(written)


def test_points_keep_their_names_and_the_boundary_reads_back():
    report = report_of(house())
    reading = read_again(drawn(report))
    service = reading.services[0]
    ends = [
        {(s.start, s.end, s.length_m) for s in view.network.sections}
        for view in (service.isometric, report.reading.services[0].plan)
    ]
    assert ends[0] == ends[1]
    assert road_part(reading, service, None, service.isometric) == {"B": pytest.approx(2.5)}
    assert reading.notes.pressure_mpa == 0.25


def test_without_a_boundary_nothing_is_called_road_and_it_says_so():
    isometric = drawn(report_of(house(), site=None))
    assert [f.code for f in isometric.findings] == ["road-not-shown"]
    assert "公道内" not in texts(isometric)


def test_rounding_does_not_add_up():
    """Six legs of 1.04 m and three risers of 0.14 m: rounded one by one they would be 6.0 m and 0.3 m."""
    corners = [(0, 0), (0, 40), *((10.4 * ((k + 1) // 2), 40 + 10.4 * (k // 2)) for k in range(1, 7))]
    sketch = street().line(*corners).label("PP φ20", *corners[:2])
    for x, y in corners[1:6:4]:
        sketch.symbol("立上り", (x, y)).text("立上り0.14", (x - 10, y + 4))
    report = report_of(sketch.symbol("給水栓", corners[-1], "台所流し", "立上り0.14"))
    network = read_again(drawn(report)).services[0].calculated.network
    assert height(network) == 0.4  # 0.42
    assert metres(network) == {20: 10.6}  # 4.0 + 6.24 + 0.42


@pytest.mark.parametrize("angle_deg", [45, 15])
def test_existing_pipe_is_dashed_and_removed_pipe_is_struck_out(angle_deg):
    sketch = street().pipe((0, 0), (0, 50), "VP φ20", dashed=True).pipe((0, 50), (80, 50))
    sketch.label("HIVP φ20", (0, 50), (40, 50)).line((40, 50), (40, 80))
    for y in (58, 63, 68, 73):
        sketch.line((39, y - 1), (41, y + 1))
    isometric, network = round_trip(sketch.symbol("給水栓", (80, 50), "台所流し", "立上り1.0"), angle_deg)
    assert [s.existing for s in network.sections] == [True, False]
    assert all(line.pen.dashed for line in lines(isometric, "ISO-EXISTING"))
    assert len(lines(isometric, "ISO-REMOVED")) > 3
    assert "撤去" in texts(isometric)


def test_an_old_service_off_the_main_is_shown_as_removed():
    sketch = house().line((25, 0), (25, 35))
    for y in (10, 15, 20, 25):
        sketch.line((24, y - 1), (26, y + 1))
    assert "撤去" in texts(round_trip(sketch)[0])


def test_a_curve_stays_a_curve_and_gains_no_elbow():
    sketch = street().pipe((0, 0), (0, 40), "PP φ20").arc((10, 40), 10, 180, 90).pipe((10, 50), (60, 50))
    isometric, network = round_trip(sketch.symbol("給水栓", (60, 50), "台所流し", "立上り1.0"))
    assert metres(network) == {20: round(4 + math.pi / 2 + 5 + 1, 1)}
    assert network.sections[0].bends_90 == 1  # at the foot of the riser
    assert sum(isinstance(i, Arc) and i.pen.layer == "ISO-NEW" for i in isometric.diagram.items) == 1


@pytest.mark.parametrize("heading_deg", [30, 45, 120, 125, 135, 160])
def test_an_oblique_pipe_is_never_taken_for_a_riser(heading_deg):
    end = (50 * math.cos(math.radians(heading_deg)), 40 + 50 * math.sin(math.radians(heading_deg)))
    sketch = street().pipe((0, 0), (0, 40), "PP φ20").pipe((0, 40), end)
    _, network = round_trip(sketch.symbol("給水栓", end, "台所流し", "立上り1.0"))
    assert height(network) == 1.0


def test_many_outlets_on_one_side_of_a_header():
    sketch = street().pipe((0, 0), (0, 40), "PP φ20").pipe((0, 40), (50, 40)).symbol("ヘッダー", (50, 40))
    for k, name in enumerate(("台所流し", "洗面器", "洗濯機", "トイレ", "シャワー")):
        end = (50 + 45 * math.cos(math.radians(35 * k)), 40 + 45 * math.sin(math.radians(35 * k)))
        sketch.pipe((50, 40), end, "XPEP φ13").symbol("給水栓", end, name, f"立上り0.{k + 3}")
    _, network = round_trip(sketch)
    assert len(network.leaving["B"]) == 5


def test_devices_dwellings_and_plugs():
    sketch = street((0, 70)).pipe((0, 0), (0, 90)).label("PP φ40 口径固定", (0, 0), (0, 35))
    sketch.symbol("複式逆止弁", (0, 45), "損失1.25m").text("メーター φ30", (11, 72))
    sketch.pipe((0, 90), (70, 90)).symbol("増圧装置", (30, 90)).pipe((70, 90), (120, 90)).text(
        "ファミリー 8戸", (132, 90)
    )
    sketch.pipe((70, 90), (70, 130), "φ25").text("ワンルーム 2戸", (70, 134))
    sketch.pipe((0, 90), (-40, 90), "φ20").symbol("プラグ", (-40, 90))
    _, network = round_trip(sketch)
    stated = [(d.kind, d.size_mm, d.loss_m) for s in network.sections for d in s.devices]
    assert stated[1:] == [("check_double", None, 1.25), ("meter", 30, None), ("booster", None, None)]
    assert sorted((m.family, m.one_room) for m in network.dwellings) == [(0, 2), (8, 0)]
    assert network.sections[0].locked


def test_the_note_of_a_pipe_that_ends_leftwards_is_not_taken_for_its_neighbours():
    sketch = street().pipe((0, 0), (0, 60), "HIVP φ20").pipe((0, 60), (-30, 60)).pipe((-30, 60), (-70, 60))
    sketch.symbol("給水栓", (-70, 60)).text("洗濯機 12L/min H=0", (-70, 65)).pipe((-30, 60), (-30, 30))
    _, network = round_trip(sketch.symbol("給水栓", (-30, 30), "浴槽(和式)", "立上り0.8"), 30)
    assert {(f.kind, f.flow_lpm) for f in network.fixtures} == {("laundry", 12), ("bath_japanese", None)}


def test_a_tap_on_the_pipe_itself():
    sketch = (
        street().pipe((0, 0), (0, 40), "PP φ20").pipe((0, 40), (90, 40)).symbol("給水栓", (40, 40), "散水栓")
    )
    _, network = round_trip(sketch.symbol("給水栓", (90, 40), "台所流し", "立上り1.0"))
    assert metres(network) == {20: 14.0}
