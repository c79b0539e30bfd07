"""The stakes stand at the corners of a lot, and the point is near the first.

(0,15) ──── (17,15)
  │            │
  │ ×(3,2)     │
(0,0) ───── (17,0)
"""

import math
from random import Random

import numpy as np
import pytest

from kyusui.survey.locate import locate, residual_m

STAKES = [(0, 0), (17, 0), (0, 15), (17, 15), (8, -6), (-5, 4)]
TRUE = (3.0, 2.0)


def taped(count, errors=None, stakes=STAKES):
    return [(s, math.dist(s, TRUE) + (errors or {}).get(i, 0)) for i, s in enumerate(stakes[:count])]


def test_a_hand_calculation():
    # The two tapes along x are each 2 cm long, so they cancel; the one along y is met exactly.
    circles = [((-10, 0), 10.02), ((10, 0), 10.02), ((0, 10), 9.9)]
    fix = locate(circles, None)
    assert fix.agree
    assert fix.at == pytest.approx((0, 0.1), abs=1e-3)
    assert [residual_m(c, fix.at) for c in circles] == pytest.approx([0.0195, 0.0195, 0], abs=1e-3)


@pytest.mark.parametrize("seed", range(10))
def test_it_finds_the_least_squares_of_a_grid_search(seed):
    rng = Random(seed)
    circles = taped(rng.randint(3, 6), {i: rng.uniform(-0.02, 0.02) for i in range(6)})
    x, y = np.meshgrid(*(np.linspace(v - 0.06, v + 0.06, 241) for v in TRUE))
    best = sum((np.hypot(x - cx, y - cy) - r) ** 2 for (cx, cy), r in circles).argmin()
    fix = locate(circles, (9, 9))
    assert fix.agree
    assert not fix.rejected
    assert fix.at == pytest.approx((x.flat[best], y.flat[best]), abs=1e-3)


@pytest.mark.parametrize("error", [0.3, -1, 9])
@pytest.mark.parametrize(("count", "wrong"), [(n, i) for n in (3, 4, 6) for i in range(n)])
def test_one_blunder_is_singled_out(count, wrong, error):
    fix = locate(taped(count, {wrong: error}), (3.02, 1.98))
    assert fix.rejected == {wrong}
    assert fix.at == pytest.approx(TRUE, abs=1e-4)


def test_two_blunders_among_six():
    assert locate(taped(6, {0: 1, 3: -2}), None).rejected == {0, 3}


@pytest.mark.parametrize("drawn", [None, (8, 8)])
def test_of_three_none_is_blamed_unless_the_plan_tells_which(drawn):
    fix = locate(taped(3, {1: 1}), drawn)
    assert not fix.agree
    assert not fix.rejected


@pytest.mark.parametrize("count", [2, 3])
def test_the_plan_tells_a_place_from_its_mirror_image(count):
    circles = taped(count, stakes=[(0, 0), (17, 0), (8, 0)])
    assert locate(circles, (3, 1)).at == pytest.approx(TRUE)
    assert locate(circles, (3, -1)).at == pytest.approx((3, -2))
    assert locate(circles, None) is None


def test_too_little_to_go_on():
    assert locate(taped(1), TRUE) is None
    assert not locate([((0, 0), 1), ((10, 0), 1)], TRUE).agree
