"""Locating a point from its distances to known places, by least squares. Everything is in metres.

A *circle* is a reference's place and the distance taped from it. Circles *agree* if no residual, scaled up
for the share of an error that the fit absorbs, is above the tolerance (Baarda's data snooping).
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from calc.findings import Point

TOLERANCE_M = 0.05  # of a tape, with the reference's place on the plan
AWAY_M = 0.20  # a point this far from its symbol lies away from where it is drawn

Circle = tuple[Point, float]

_STEPS = 40
_STARTING_CIRCLES = 4


@dataclass(frozen=True, slots=True)
class Fix:
    """`rejected` indexes the circles that were left out. Without `agree`, the rest still do not agree."""

    at: Point
    agree: bool
    rejected: frozenset[int] = frozenset()
    mirrored: bool = False  # another place fits as well, and `at` is the one nearer to the drawn place


def locate(circles: Sequence[Circle], drawn: Point | None) -> Fix | None:
    """None if the circles leave the place open: there is one, or they fit two places and none is drawn.

    >>> fix = locate([((0, 0), 5), ((6, 0), 5), ((3, 9), 5), ((10, 4), 7.5)], None)
    >>> [round(v, 3) for v in fix.at], set(fix.rejected)
    ([3.0, 4.0], {3})
    """
    if len(circles) < 2:
        return None
    fix = _fix(circles, frozenset(), drawn)
    if not fix.agree:
        fix = _without_blunders(circles, drawn) or fix
    return None if fix.mirrored and drawn is None else fix


def _without_blunders(circles: Sequence[Circle], drawn: Point | None) -> Fix | None:
    """The fix without the fewest circles that makes the rest agree, if it is clear which those are.

    Any two circles agree, so of three it is the drawn place that tells which is wrong.
    """
    for count in (1, 2) if len(circles) > 4 else (1,) if len(circles) > 2 else ():
        options = (_fix(circles, frozenset(out), drawn) for out in combinations(range(len(circles)), count))
        if not (fixes := [fix for fix in options if fix.agree]):
            continue
        if len(fixes) == 1 and len(circles) - count > 2:
            return fixes[0]
        if drawn is None:
            return None
        fixes.sort(key=lambda fix: math.dist(fix.at, drawn))
        best, second, *_ = (*(math.dist(fix.at, drawn) for fix in fixes), math.inf)
        return fixes[0] if best <= AWAY_M and second > best + TOLERANCE_M else None
    return None


def _fix(circles: Sequence[Circle], rejected: frozenset[int], drawn: Point | None) -> Fix:
    used = [circle for i, circle in enumerate(circles) if i not in rejected]
    starts = [p for a, b in combinations(used[:_STARTING_CIRCLES], 2) for p in _crossings(a, b)]
    places = [_refined(used, start) for start in starts or [drawn or used[0][0]]]
    best = min(places, key=lambda at: _cost(used, at))
    good = [at for at in places if _agree(used, at)]
    if not any(math.dist(at, best) > AWAY_M for at in good):
        return Fix(best, _agree(used, best), rejected)
    return Fix(min(good, key=lambda at: math.dist(at, drawn or best)), True, rejected, mirrored=True)


def _crossings(first: Circle, second: Circle) -> Iterator[Point]:
    """Where two circles cross; if they do not, a place on either side of their nearest approach."""
    ((x, y), radius), (other, other_radius) = first, second
    if apart := math.dist((x, y), other):
        along = (radius**2 - other_radius**2 + apart**2) / (2 * apart)
        across = math.sqrt(max(radius**2 - along**2, TOLERANCE_M**2))
        c, s = (other[0] - x) / apart, (other[1] - y) / apart
        yield from ((x + along * c - side * s, y + along * s + side * c) for side in (across, -across))


def residual_m(circle: Circle, at: Point) -> float:
    """Taped less fitted."""
    return circle[1] - math.dist(circle[0], at)


def _cost(circles: Sequence[Circle], at: Point) -> float:
    return sum(residual_m(circle, at) ** 2 for circle in circles)


def _directions(circles: Sequence[Circle], at: Point) -> list[Point]:
    spans = ((centre, math.dist(centre, at) or 1.0) for centre, _ in circles)
    return [((at[0] - centre[0]) / span, (at[1] - centre[1]) / span) for centre, span in spans]


def _solved(directions: Sequence[Point], right: Point) -> Point:
    """The solution of the normal equations, damped a little so that tapes in one line have one too."""
    xx, yy = (sum(d[axis] ** 2 for d in directions) + 1e-6 for axis in (0, 1))
    xy = sum(x * y for x, y in directions)
    determinant = xx * yy - xy * xy
    return (yy * right[0] - xy * right[1]) / determinant, (xx * right[1] - xy * right[0]) / determinant


def _refined(circles: Sequence[Circle], at: Point) -> Point:
    """Gauss-Newton, with each step halved until it lowers the cost."""
    for _ in range(_STEPS):
        directions, cost = _directions(circles, at), _cost(circles, at)
        pairs = [(d, residual_m(circle, at)) for d, circle in zip(directions, circles, strict=True)]
        x, y = _solved(directions, (sum(d[0] * r for d, r in pairs), sum(d[1] * r for d, r in pairs)))
        while math.hypot(x, y) > 1e-6 and _cost(circles, (at[0] + x, at[1] + y)) > cost:
            x, y = x / 2, y / 2
        at = at[0] + x, at[1] + y
        if math.hypot(x, y) <= 1e-6:
            break
    return at


def _agree(circles: Sequence[Circle], at: Point) -> bool:
    directions = _directions(circles, at)
    for circle, direction in zip(circles, directions, strict=True):
        x, y = _solved(directions, direction)
        redundancy = 1 - direction[0] * x - direction[1] * y
        if abs(residual_m(circle, at)) > TOLERANCE_M * math.sqrt(max(redundancy, 1e-4)):
            return False
    return True
