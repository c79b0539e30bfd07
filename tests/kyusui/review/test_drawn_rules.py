"""Each rule that the drawing decides. Sketches are in paper millimetres, at 1/100."""

import math

import pytest

from dxfio.load import load_bytes
from dxfio.read import read
from kyusui.compare.views import disagreements
from tests.drafting import generate
from tests.dxfio.read.sketch import Sketch, house, plan, two_floors
from tests.kyusui.review.cases import outcome, reviewed


@pytest.fixture
def judged(tmp_path):
    return lambda sketch, rule, standard="kashiwa": outcome(sketch.save(tmp_path / "a.dxf"), standard, rule)


def test_well_water(judged):
    assert judged(house().pipe((50, 20), (50, 70), "井水"), "well_water") == "passed"
    assert (
        judged(house().pipe((90, 30), (130, 30), "井水"), "well_water", "toyama") == "failed well-connected"
    )


def gas(sketch, a, b, words="ガス管 φ25"):
    return sketch.pipe(a, b, layer="G").label(words, a, b)


@pytest.mark.parametrize(("gap", "expected"), [(3.0, "passed"), (2.9, "failed too-close")])
def test_clearance_side_by_side(judged, gap, expected):
    assert judged(gas(plan(), (10, 40 + gap), (50, 40 + gap)), "clearance") == expected


@pytest.mark.parametrize(
    ("words", "expected"),
    [("ガス管", "not-checked"), ("ガス管 土被り0.9m", "passed"), ("ガス管 土被り0.8m", "failed too-close")],
)
def test_clearance_at_a_crossing_where_the_service_has_a_cover_of_60_cm(judged, words, expected):
    assert judged(gas(plan(), (-60, 8), (10, 8), words), "clearance") == expected


def test_clearance_is_not_passed_where_nothing_else_is_drawn(judged):
    assert judged(plan(), "clearance") == "not-checked"


@pytest.mark.parametrize(("radius", "expected"), [(7.0, "passed"), (6.8, "failed tight-bend")])
def test_bend_of_pp_20_needs_70_cm(judged, radius, expected):
    sketch = Sketch(100).line((-30, 0), (40, 0), layer="M").symbol("サドル分水栓", (0, 0))
    sketch.text("平面図 S=1/100", (30, -20)).pipe((0, 0), (0, 40 - radius), "PP φ20")
    sketch.symbol("メーター", (0, 8)).arc((radius, 40 - radius), radius, 90, 180).pipe((radius, 40), (60, 40))
    assert judged(sketch.symbol("給水栓", (60, 40), "台所流し", "立上り1.0"), "bends") == expected


def stakes(sketch, count):
    corners = [(-20, 15), (80, 15), (80, 70), (-20, 70)]
    for number, corner in enumerate(corners[:count], 1):
        sketch.symbol("境界杭", corner, f"K{number}")
    return sketch.line(*corners, corners[0], layer="B") if count == 4 else sketch


def large(sketch):
    sketch.texts = [
        t if "φ20" not in t.text else type(t)("DIP φ75", t.at, t.height, t.angle_deg) for t in sketch.texts
    ]
    return sketch


@pytest.mark.parametrize(
    ("rule", "bare", "whole", "codes"),
    [
        ("north", plan(), plan().symbol("方位", (90, 20)), "no-north-mark"),
        ("boundary", plan(), stakes(plan(), 4), "no-boundary"),
        ("road", plan().text("市道", (20, -8)), plan().text("市道 幅員6.0m", (20, -8)), "no-road-width"),
        ("road", plan().text("幅員6.0m", (20, -8)), plan().text("私道 幅員4m", (20, -8)), "no-road-class"),
        ("labels", house(), house().text("配水管 DIP φ100", (24, -2)), "main-not-labelled"),
        ("road_part", house(), house().text("公道", (-8, 12)), "road-part-not-shown"),
        ("references", stakes(plan(), 2), stakes(plan(), 3), "few-references"),
        (
            "details",
            large(plan()),
            large(plan()).text("配管詳細図", (0, 99)).text("断面図", (50, 99)),
            "view-missing",
        ),
    ],
)
def test_drafting(judged, rule, bare, whole, codes):
    assert judged(bare, rule) == f"attention {codes}"
    assert judged(whole, rule) == "passed"


def test_a_pipe_with_no_material(judged):
    sketch = house(first="φ20 - 3.0").text("配水管 DIP φ100", (24, -2))
    assert judged(sketch, "labels") == "attention pipe-not-labelled"


def both(first="PP φ20 - 4.0", second="6.0", rise="1.0", name="台所流し", valve=False):
    """The plan of 4 m, 6 m and a riser of 1 m, and beside it an isometric."""
    sketch = (
        plan().line((170, 0), (240, 0), layer="M").symbol("サドル分水栓", (200, 0)).text("立面図", (240, -20))
    )
    sketch.pipe((200, 0), (230, 30), first).pipe((230, 30), (290, 30), second).pipe(
        (290, 30), (290, 60), rise
    )
    sketch.symbol("メーター", (206, 6))
    if valve:
        sketch.symbol("仕切弁", (240, 30))
    return sketch.symbol("給水栓", (290, 60), name)


def test_views(judged):
    assert judged(both().text("案内図", (100, 120)), "views") == "passed"
    assert judged(both(), "views") == "attention view-missing"
    assert judged(plan().text("案内図", (100, 120)), "views") == "attention isometric-to-draw"


@pytest.mark.parametrize("sketch", [both(), both(second="6.2")])
def test_views_that_agree(judged, sketch):
    assert judged(sketch, "views_agree") == "passed"


@pytest.mark.parametrize(
    ("sketch", "what"),
    [
        (both(second="6.3"), "pipe_length"),
        (both(second="5.0", rise="2.0"), "pipe_rise"),
        (both(second="PP φ25 - 6.0"), "pipe_size"),
        (both(first="VP φ20 - 4.0"), "pipe_size"),
        (both(valve=True), "pipe_device"),
        (both(name="洗面器"), "outlets"),
        (both().pipe((290, 30), (320, 30), "2.0").symbol("給水栓", (320, 30), "洗濯機"), "outlets"),
    ],
)
def test_views_that_disagree_are_marked_in_both(tmp_path, sketch, what):
    report = reviewed(sketch.save(tmp_path / "a.dxf"), "kashiwa")
    [finding] = [f for f in report.findings if f.code == "views-disagree"]
    assert (finding.severity, finding.params["what"]) == ("error", what)
    assert math.dist(finding.at, (26000, 3000)) < 7000
    assert math.dist(finding.also_at[0], (2000, 3000)) < 5000


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 26, 62])
def test_generated_views_agree(seed):
    reading = read(load_bytes(generate(seed, views="both").data))
    [service] = reading.services
    assert service.plan
    assert service.isometric
    assert disagreements(service, reading.text_height) == []


def test_one_view_alone_is_not_passed(judged):
    assert judged(house(), "views_agree") == "not-checked"


@pytest.mark.parametrize(
    ("floor", "rise", "expected"), [(2, 7.5, "passed"), (3, 5.0, "failed too-many-storeys")]
)
def test_storeys_are_counted_from_the_plans_where_there_are_several(judged, floor, rise, expected):
    sketch = two_floors(["PS1", f"立上り{rise}"], ["PS1"], floor)
    assert judged(sketch, "storeys", "town") == expected


def test_another_utilitys_drafting_rule_is_only_a_note(tmp_path):
    report = reviewed(plan().save(tmp_path / "a.dxf"), "toyama")
    assert [f.severity for f in report.findings if f.code == "no-north-mark"] == ["note"]
