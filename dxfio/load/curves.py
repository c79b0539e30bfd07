"""Curves as points: arcs of circles and ellipses, bulges and splines."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from calc.findings import InputError, Point, error
from dxfio import limits
from dxfio.load.records import Vector
from dxfio.load.space import Space, along

_SAG = 5.0  # drawing units between a large arc and its chords
_SPLINE_STEPS = 8  # for each control or fit point


class Conic(NamedTuple):
    """The points centre + u cos t + v sin t, for t from `start` through `sweep` radians."""

    centre: Vector
    u: Vector
    v: Vector
    start: float = 0.0
    sweep: float = math.tau

    @classmethod
    def arc(cls, centre: Vector, radius: float, start: float = 0.0, sweep: float = math.tau) -> "Conic":
        return cls(centre, (radius, 0.0, 0.0), (0.0, radius, 0.0), start, sweep)

    def placed(self, space: Space) -> "Conic":
        return Conic(space.place(self.centre), space.direction(self.u), space.direction(self.v), *self[3:])

    @property
    def is_closed(self) -> bool:
        return abs(self.sweep) > math.tau - 1e-6

    @property
    def radius(self) -> float | None:
        """If it is circular, seen from above."""
        (ux, uy, _), (vx, vy, _) = self.u, self.v
        a, b = math.hypot(ux, uy), math.hypot(vx, vy)
        return a if abs(a - b) <= 1e-6 * a and abs(ux * vx + uy * vy) <= 1e-6 * a * b else None

    def points(self) -> list[Point]:
        """At equal steps, of 15° at most."""
        (x, y, _), (ux, uy, _), (vx, vy, _), start, sweep = self
        size = max(math.hypot(ux, uy), math.hypot(vx, vy))
        per_turn = min(max(24.0, math.pi * math.sqrt(size / (2 * _SAG))), 180.0)
        steps = max(6, math.ceil(per_turn * abs(sweep) / math.tau - 1e-6))
        angles = [start + sweep * i / steps for i in range(steps + 1)]
        found = [
            (x + ux * c + vx * s, y + uy * c + vy * s)
            for c, s in zip(map(math.cos, angles), map(math.sin, angles), strict=True)
        ]
        if self.is_closed:
            found[-1] = found[0]
        return found


def sweep_between(start: float, end: float) -> float:
    """Anticlockwise, in radians. Ends that are a whole turn apart make a whole turn."""
    sweep = (end - start) % math.tau
    return math.tau if sweep < 1e-6 and abs(end - start) > 1 else sweep


def bulge_arc(a: Vector, b: Vector, bulge: float) -> Conic | None:
    """The arc of a polyline's segment; None if it is straight."""
    if abs(bulge) < 1e-6 or a[:2] == b[:2]:
        return None
    dx, dy = b[0] - a[0], b[1] - a[1]
    offset = (1 / bulge - bulge) / 4
    x, y = a[0] + dx / 2 - dy * offset, a[1] + dy / 2 + dx * offset
    start = math.atan2(a[1] - y, a[0] - x)
    return Conic.arc((x, y, a[2]), math.hypot(a[0] - x, a[1] - y), start, 4 * math.atan(bulge))


def spline(
    controls: Sequence[Vector], degree: int, knots: Sequence[float], weights: Sequence[float]
) -> list[Vector]:
    """A B-spline, by de Boor's algorithm. Knots or weights that do not fit are taken as uniform."""
    if degree > limits.SPLINE_DEGREE:
        raise InputError(error("spline-too-complex", limit=limits.SPLINE_DEGREE))
    count = len(controls)
    degree = min(degree, count - 1)
    if degree <= 1:
        return list(controls)
    if len(knots) != count + degree + 1 or list(knots) != sorted(knots) or knots[degree] == knots[count]:
        knots = [min(max(i - degree, 0), count - degree) for i in range(count + degree + 1)]
    if len(weights) != count or min(weights) < 1e-12:
        weights = [1.0] * count
    weighted = [(x * w, y * w, z * w, w) for (x, y, z), w in zip(controls, weights, strict=True)]
    breaks = sorted(set(knots[degree : count + 1]))
    steps = max(2, _SPLINE_STEPS * min(degree, 3) // min(len(breaks) - 1, 3) // max(1, degree // 4))
    found: list[Vector] = []
    for low, high in pairwise(breaks):
        span = bisect_right(knots, low, 0, count) - 1
        local = weighted[span - degree : span + 1], knots[span - degree : span + degree + 1]
        found += [_de_boor(*local, low + (high - low) * i / steps) for i in range(bool(found), steps + 1)]
    return found


def _de_boor(controls: Sequence[Sequence[float]], knots: Sequence[float], t: float) -> Vector:
    row, degree = list(controls), len(controls) - 1
    for level in range(1, degree + 1):
        for j in range(degree, level - 1, -1):
            share = min(max((t - knots[j]) / (knots[j + 1 + degree - level] - knots[j]), 0.0), 1.0)
            row[j] = [p * (1 - share) + q * share for p, q in zip(row[j - 1], row[j], strict=True)]
    x, y, z, w = row[degree]
    return x / w, y / w, z / w


def through(fits: Sequence[Vector]) -> list[Vector]:
    """The natural cubic spline through fit points, by chord length, as CAD programs draw it."""
    fits = [*fits[:1], *(b for a, b in pairwise(fits) if math.dist(a, b) > 1e-9)]
    if len(fits) < 3:
        return fits
    gaps = [max(math.dist(a, b), 1e-9) for a, b in pairwise(fits)]
    slopes = list(zip(*(_slopes([p[axis] for p in fits], gaps) for axis in range(3)), strict=True))
    controls = fits[:1]
    for (a, b), (leaving, arriving), gap in zip(pairwise(fits), pairwise(slopes), gaps, strict=True):
        controls += [along(a, leaving, gap / 3), along(b, arriving, -gap / 3), b]
    knots = [0.0, *(t for t in accumulate(gaps, initial=0.0) for _ in range(3))]
    return spline(controls, 3, [*knots, knots[-1]], ())


def _slopes(values: Sequence[float], gaps: Sequence[float]) -> list[float]:
    """Solve the spline's tridiagonal system for one coordinate."""
    chords = [(b - a) / gap for (a, b), gap in zip(pairwise(values), gaps, strict=True)]
    rows = [(0.0, 2.0, 1.0, 3 * chords[0])]
    rows += [
        (h1, 2 * (h0 + h1), h0, 3 * (h1 * d0 + h0 * d1))
        for (h0, h1), (d0, d1) in zip(pairwise(gaps), pairwise(chords), strict=True)
    ]
    rows.append((1.0, 2.0, 0.0, 3 * chords[-1]))
    reduced = [(0.0, 0.0)]
    for below, diagonal, above, right in rows:
        pivot = diagonal - below * reduced[-1][0]
        reduced.append((above / pivot, (right - below * reduced[-1][1]) / pivot))
    found = [0.0]
    for above, right in reversed(reduced[1:]):
        found.append(right - above * found[-1])
    return found[:0:-1]
