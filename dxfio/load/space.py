"""Coordinate systems: where a block, or an entity's own plane, lies in the world."""

import math
from typing import NamedTuple

from calc.findings import InputError, Point, error
from dxfio import limits
from dxfio.load.records import Record, Vector


class Space(NamedTuple):
    """Three axes and an origin, in world coordinates."""

    x: Vector = (1.0, 0.0, 0.0)
    y: Vector = (0.0, 1.0, 0.0)
    z: Vector = (0.0, 0.0, 1.0)
    origin: Vector = (0.0, 0.0, 0.0)

    def direction(self, v: Vector) -> Vector:
        x, y, z, _ = self
        a, b, c = v
        return a * x[0] + b * y[0] + c * z[0], a * x[1] + b * y[1] + c * z[1], a * x[2] + b * y[2] + c * z[2]

    def place(self, v: Vector) -> Vector:
        if self is WORLD:
            return v
        x, y, z = self.direction(v)
        return x + self.origin[0], y + self.origin[1], z + self.origin[2]

    def point(self, v: Vector) -> Point:
        return self.place(v)[:2]

    def moved(self, origin: Vector, angle_deg: float = 0.0, scale: Vector = (1.0, 1.0, 1.0)) -> "Space":
        """A space inside this one."""
        c, s = cos_sin(angle_deg)
        x, y, z = scale
        return self._holding(Space((c * x, s * x, 0.0), (-s * y, c * y, 0.0), (0.0, 0.0, z), origin))

    def plane_of(self, record: Record) -> "Space":
        """The entity's object coordinate system, by the arbitrary axis algorithm of the DXF reference."""
        if 230 not in record.first:
            return self
        z = normal_of(record)
        if z == WORLD.z:
            return self
        x = unit(cross(WORLD.y if max(abs(z[0]), abs(z[1])) < 1 / 64 else WORLD.z, z))
        return self._holding(Space(x, cross(z, x), z))

    def _holding(self, inner: "Space") -> "Space":
        x, y, z = map(self.direction, inner[:3])
        origin = self.place(inner.origin)
        if (largest := max(map(abs, (*x, *y, *z, *origin)))) > limits.COORDINATE:
            raise InputError(
                error("bad-coordinate", entity="INSERT", value=f"{largest:g}", limit=limits.COORDINATE)
            )
        return Space(x, y, z, origin)


WORLD = Space()


def cos_sin(angle_deg: float) -> Point:
    """Exact at right angles, so that lines which meet in a block still meet when it is turned."""
    angle = math.radians(angle_deg)
    c, s = math.cos(angle), math.sin(angle)
    return (float(round(c)), float(round(s))) if angle_deg % 90 == 0 else (c, s)


def normal_of(record: Record) -> Vector:
    return unit((record.number(210), record.number(220), record.number(230, 1.0)))


def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def unit(v: Vector) -> Vector:
    size = math.hypot(*v)
    return (v[0] / size, v[1] / size, v[2] / size) if size > 1e-300 else WORLD.z


def along(start: Vector, direction: Vector, distance: float = 1.0) -> Vector:
    x, y, z = direction
    return start[0] + x * distance, start[1] + y * distance, start[2] + z * distance
