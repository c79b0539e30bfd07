from random import Random

import pytest
import shapely

from dxfio.figure import Path, Pen
from kyusui.figures.geometry import turned_box
from kyusui.figures.obstacles import Obstacles, Sort, slabs_of_quads, tree_of
from kyusui.figures.placer import Placer
from symbols.geometry import Text
from tests.kyusui.figures.ink import box_of, captions, overlaps

PEN = Pen("A")


@pytest.mark.parametrize("seed", range(3))
def test_no_label_overlaps_text_however_crowded(seed):
    rng = Random(seed)

    def somewhere():
        return rng.uniform(0, 60), rng.uniform(0, 60)

    texts = [Text("既存の文字", somewhere(), 2.5, rng.uniform(0, 360), 12.5) for _ in range(30)]
    placer, items = Placer(2, texts), []
    for n in range(40):
        items += placer.place([f"A-B {n}.0L/min", "損失0.25m"], [somewhere()], PEN)
        items += placer.try_along(f"{n}.04", somewhere(), somewhere(), PEN)
    assert sum("損失" in c.text for c in captions(items)) == 40
    assert overlaps(items, texts) == []


def test_a_label_with_room_stands_by_its_anchor_and_off_the_pipe():
    pipe = [(0, 0), (50, 50)]
    (caption,) = Placer(2, pipes=[pipe]).place(["止水栓"], [(25, 25)], PEN)
    assert box_of(caption).distance(shapely.Point(25, 25)) < 3
    assert not box_of(caption).intersects(shapely.LineString(pipe))


def test_a_label_that_must_stand_off_gets_a_leader_from_its_anchor():
    placer = Placer(2)
    placer.reserve((-10, -10, 10, 10))
    assert placer.try_place(["A"], [(0, 0)], PEN, reach=2) == []
    (leader,) = [item for item in placer.place(["A"], [(0, 0)], PEN) if isinstance(item, Path)]
    assert leader.points[0] == (0, 0)


def test_text_along_a_line_reads_upright():
    (caption,) = Placer(2).try_along("5.04", (30, 30), (0, 0), PEN)
    assert caption.angle_deg == pytest.approx(45)


def test_a_free_box_is_clear_of_everything():
    lines = [[(0, y), (60, y)] for y in range(0, 100, 5)]
    placer = Placer(2, lines=lines)
    assert placer.free_box((30, 20), (0, 0, 100, 100), (0, 0))[0] > 60
    assert placer.free_box((50, 20), (0, 0, 100, 100), (0, 0)) is None


def test_what_a_slab_meets_is_what_shapely_says():
    rng = Random(0)

    def quad():
        at = 1e7 + rng.uniform(0, 80), rng.uniform(-40, 40)
        return turned_box(at, rng.uniform(0, 360), (0, 0, rng.uniform(1, 30), rng.uniform(1, 6)))

    texts, places = (shapely.polygons([quad() for _ in range(40)]) for _ in range(2))
    lines = [quad()[:2] for _ in range(60)]
    obstacles = Obstacles({Sort.TEXT: shapely.STRtree(texts), Sort.LINE: tree_of(lines)}, cell=16)
    counts = obstacles.counts(slabs_of_quads(shapely.get_coordinates(places).reshape(-1, 5, 2)))
    for sort, shapes in ((Sort.TEXT, texts), (Sort.LINE, shapely.linestrings(lines))):
        assert counts[:, sort].tolist() == shapely.intersects(places[:, None], shapes).sum(axis=1).tolist()


def test_a_drawing_may_be_vast_beside_its_text():
    placer = Placer(2, pipes=[[(0, 0), (1e9, 1e9)]])
    (caption,) = placer.place(["A-B"], [(5e8, 5e8), (2e8, 2e8)], PEN)
    assert caption.at == pytest.approx((5e8, 5e8), abs=10)
    assert placer.free_box((80, 40), (0, 0, 1e9, 1e9), (0, 1e9))[3] == pytest.approx(1e9)
