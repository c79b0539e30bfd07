"""Plane geometry on complex numbers."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from symbols.geometry import Text

Complexes = NDArray[np.complex128]


def cross(u: complex, v: complex) -> float:
    return u.real * v.imag - u.imag * v.real


class Affine(NamedTuple):
    """z → turn·z + flip·z̄ + shift. Either of `turn` and `flip` alone is a similarity."""

    turn: complex
    flip: complex
    shift: complex

    def __call__(self, z: complex) -> complex:
        return self.turn * z + self.flip * z.conjugate() + self.shift

    def each(self, points: Iterable[complex]) -> list[complex]:
        return [self.turn * z + self.flip * z.conjugate() + self.shift for z in points]

    @classmethod
    def frame(cls, origin: complex, x_axis: complex, y_axis: complex) -> "Affine":
        """The map that takes 0, 1 and i to the origin and the ends of the two axes."""
        return cls((x_axis - 1j * y_axis) / 2, (x_axis + 1j * y_axis) / 2, origin)

    def inverse(self) -> "Affine":
        determinant = abs(self.turn) ** 2 - abs(self.flip) ** 2
        turn, flip = self.turn.conjugate() / determinant, -self.flip / determinant
        return Affine(turn, flip, -turn * self.shift - flip * self.shift.conjugate())

    def after(self, first: "Affine") -> "Affine":
        turn, flip, _ = self
        return Affine(
            turn * first.turn + flip * first.flip.conjugate(),
            turn * first.flip + flip * first.turn.conjugate(),
            self(first.shift),
        )

    @property
    def stretches(self) -> tuple[float, float]:
        """The least and the greatest factor by which a length grows."""
        turn, flip = abs(self.turn), abs(self.flip)
        return abs(turn - flip), turn + flip


def distance_to_line(z: complex, a: complex, b: complex) -> float:
    return abs(cross(b - a, z - a)) / abs(b - a)


def crossing(a: complex, b: complex, c: complex, d: complex) -> complex | None:
    """Where the lines ab and cd meet, unless they are nearly parallel."""
    area = cross(b - a, d - c)
    return a + (b - a) * cross(c - a, d - c) / area if abs(area) > 0.2 * abs((b - a) * (d - c)) else None


def distance_to_path(z: complex, points: Sequence[complex]) -> float:
    best = abs(z - points[0])
    for a, b in pairwise(points):
        if a != b:
            along = ((z - a) / (b - a)).real
            best = min(best, abs(z - b) if along > 1 else abs(z - a - max(along, 0) * (b - a)))
    return best


def bounds(points: Iterable[complex]) -> tuple[complex, complex]:
    """The lower left and upper right corners."""
    listed = list(points)
    xs, ys = [z.real for z in listed], [z.imag for z in listed]
    return complex(min(xs), min(ys)), complex(max(xs), max(ys))


class Box(NamedTuple):
    low: complex
    high: complex

    @classmethod
    def of_points(cls, points: Iterable[complex]) -> "Box":
        return cls(*bounds(points))

    @classmethod
    def around(cls, boxes: Iterable["Box"]) -> "Box":
        return cls(*bounds(corner for box in boxes for corner in box))

    @classmethod
    def of_text(cls, text: Text) -> "Box":
        return cls(*bounds(complex(*corner) for corner in text.corners))

    @property
    def centre(self) -> complex:
        return (self.low + self.high) / 2

    @property
    def extent(self) -> complex:
        return self.high - self.low

    def grown(self, by: float) -> "Box":
        return Box(self.low - by * (1 + 1j), self.high + by * (1 + 1j))

    def holds(self, *points: complex) -> bool:
        low, high = self
        return all(low.real <= z.real <= high.real and low.imag <= z.imag <= high.imag for z in points)

    def gaps(self, other: "Box") -> complex:
        """The clear width and height between two boxes; negative where they overlap."""
        ahead, behind = other.low - self.high, self.low - other.high
        return complex(max(ahead.real, behind.real), max(ahead.imag, behind.imag))

    def distance(self, other: "Box") -> float:
        gaps = self.gaps(other)
        return abs(complex(max(gaps.real, 0), max(gaps.imag, 0)))


def convex_hull(points: Iterable[complex]) -> list[complex]:
    """Anticlockwise, by Andrew's monotone chain: for a few points it is quicker than a call into GEOS."""
    ordered = sorted(set(points), key=attrgetter("real", "imag"))
    hull: list[complex] = []
    for sweep in (ordered, ordered[::-1]):
        start = len(hull)
        for z in sweep:
            while len(hull) > start + 1 and ((hull[-1] - hull[-2]).conjugate() * (z - hull[-2])).imag <= 0:
                hull.pop()
            hull.append(z)
        hull = hull[:-1]
    return hull or ordered


class Region:
    """The convex hull of some points."""

    def __init__(self, points: Iterable[complex]) -> None:
        self.corners = convex_hull(points)
        self.centre = sum(bounds(self.corners)) / 2
        self.radius = max(abs(z - self.centre) for z in self.corners)
        ring = pairwise([*self.corners, self.corners[0]])
        self._edges = [(a, abs(b - a) / (b - a)) for a, b in ring if a != b]

    def beyond(self, z: complex) -> float:
        """About how far outside a point lies; negative inside."""
        return max([abs(z - self.centre) - self.radius] + [-((z - a) * unit).imag for a, unit in self._edges])


def moment_frame(ring: Sequence[complex]) -> Affine | None:
    """The map from the unit circle to the ellipse with the same centroid and second moments as a ring."""
    area, first, square, norm = 0.0, 0j, 0j, 0.0
    for a, b in pairwise(z - ring[0] for z in ring):
        part = cross(a, b) / 2
        area += part
        first += part * (a + b) / 3
        square += part * (a * a + a * b + b * b) / 6
        norm += part * (abs(a) ** 2 + (a * b.conjugate()).real + abs(b) ** 2) / 6
    if not area:
        return None
    centre = first / area
    square, norm = square / area - centre * centre, norm / area - abs(centre) ** 2
    if norm <= abs(square) * 1.001:
        return None
    turn = math.sqrt(norm + math.sqrt(norm**2 - abs(square) ** 2))
    return Affine(turn, square / turn, centre + ring[0])


def geometries(paths: Sequence[Sequence[complex]]) -> NDArray[np.object_]:
    """A shapely line for each path of two points or more."""
    points = np.array([z for path in paths for z in path], dtype=complex)
    owners = np.repeat(np.arange(len(paths)), [len(path) for path in paths])
    return np.asarray(shapely.linestrings(points.view(float).reshape(-1, 2), indices=owners), dtype=object)


def groups(count: int, pairs: Iterable[Sequence[int]]) -> list[list[int]]:
    """The connected groups of 0 … count-1."""
    parent = list(range(count))

    def root(i: int) -> int:
        while parent[i] != i:
            parent[i] = parent[parent[i]]
            i = parent[i]
        return i

    for a, b in pairs:
        parent[root(a)] = root(b)
    found: dict[int, list[int]] = {}
    for i in range(count):
        found.setdefault(root(i), []).append(i)
    return list(found.values())
