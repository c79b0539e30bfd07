"""Entities made of lines and curves."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from calc.findings import Point
from dxfio.load import curves
from dxfio.load.canvas import Brush, Canvas
from dxfio.load.curves import Conic, bulge_arc, sweep_between
from dxfio.load.records import Record, Vector
from dxfio.load.space import Space, along, cross, normal_of

Corner = tuple[Vector, float]  # a vertex, and the bulge of the segment that leaves it


def point(canvas: Canvas, record: Record, brush: Brush) -> None:
    if not brush.role:  # a dimension has points of its own
        canvas.dots.append(brush.space.place(record.vector())[:2])


def line(canvas: Canvas, record: Record, brush: Brush) -> None:
    canvas.line(brush, brush.space.place(record.vector()), brush.space.place(record.vector(11)))


def arc(canvas: Canvas, record: Record, brush: Brush) -> None:
    start, end = 0.0, math.tau
    if record.kind == "ARC":
        start, end = math.radians(record.number(50)), math.radians(record.number(51, 360))
    conic = Conic.arc(record.vector(), abs(record.number(40)), start, sweep_between(start, end))
    canvas.conic(brush, conic.placed(brush.space.plane_of(record)))


def ellipse(canvas: Canvas, record: Record, brush: Brush) -> None:
    major = record.vector(11)
    minor = along((0.0, 0.0, 0.0), cross(normal_of(record), major), record.number(40, 1))
    start = record.number(41)
    sweep = sweep_between(start, record.number(42, math.tau)) or math.tau
    canvas.conic(brush, Conic(record.vector(), major, minor, start, sweep).placed(brush.space))


def corners_of(record: Record, z: float = 0.0) -> list[Corner]:
    """The vertices of an LWPOLYLINE, or of a hatch's boundary."""
    found: list[Corner] = []
    x = 0.0
    for code, value in record.tags():
        if code == 10:
            x = record.parse(value)
        elif code == 20:
            found.append(((x, record.parse(value), z), 0.0))
        elif code == 42 and found:
            found[-1] = found[-1][0], record.parse(value)
    return found


def lwpolyline(canvas: Canvas, record: Record, brush: Brush) -> None:
    corners = corners_of(record, record.number(38))
    _segments(canvas, brush, brush.space.plane_of(record), corners, bool(record.integer(70) & 1))


def polyline(canvas: Canvas, record: Record, brush: Brush) -> None:
    flags = record.integer(70)
    if flags & (16 | 64):  # a mesh is a surface, like a 3DFACE
        return
    vertices = [v for v in record.children or () if not v.integer(70) & 16]  # not a spline's frame
    if flags & 8:
        _segments(canvas, brush, brush.space, [(v.vector(), 0.0) for v in vertices], bool(flags & 1))
    else:
        z = record.number(30)
        corners = [((v.number(10), v.number(20), z or v.number(30)), v.number(42)) for v in vertices]
        _segments(canvas, brush, brush.space.plane_of(record), corners, bool(flags & 1))


def _segments(canvas: Canvas, brush: Brush, space: Space, corners: list[Corner], closed: bool) -> None:
    for (a, bulge), (b, _) in pairwise(corners + corners[:1] if closed else corners):
        if bulge and (conic := bulge_arc(a, b, bulge)):
            canvas.conic(brush, conic.placed(space), (space.point(a), space.point(b)))
        else:
            canvas.line(brush, space.place(a), space.place(b))
    canvas.check()


def spline(canvas: Canvas, record: Record, brush: Brush) -> None:
    controls, degree = record.vectors(10), record.integer(71, 3)
    if controls:
        points = curves.spline(controls, degree, record.numbers(40), record.numbers(41))
    else:
        fits = record.vectors(11)
        points = curves.through(fits + fits[:1] if record.integer(70) & 1 else fits)
    if len(points) == 2 or degree == 1:
        _segments(canvas, brush, brush.space, [(p, 0.0) for p in points], False)
    elif points:
        flat = [brush.space.point(p) for p in points]
        closed = math.dist(flat[0], flat[-1]) <= 1e-6 * math.dist(flat[0], flat[len(flat) // 2])
        canvas.curve(brush, [*flat[:-1], flat[0]] if closed else flat, "circle" if closed else "curve")


def mline(canvas: Canvas, record: Record, brush: Brush) -> None:
    """Each of the parallel lines lies at its own distance along the mitre of every vertex."""
    rails = [
        [along(vertex.vector(11), vertex.vector(13), element.number(41)) for element in vertex.split(74)]
        for vertex in record.split(11)
    ]
    for rail in zip(*rails, strict=False):
        _segments(canvas, brush, brush.space, [(p, 0.0) for p in rail], bool(record.integer(71) & 2))


def solid(canvas: Canvas, record: Record, brush: Brush) -> None:
    space = brush.space.plane_of(record)
    _fill(canvas, brush, [space.point(record.vector(c)) for c in (10, 11, 13, 12) if c in record.first])


def hatch(canvas: Canvas, record: Record, brush: Brush) -> None:
    space = brush.space.plane_of(record).moved((0.0, 0.0, record.number(30)))
    for loop in record.before(75, 98).split(92):
        if loop.integer(92) & 2:
            points = list(_bulged_outline(corners_of(loop)))
        else:
            points = [point for edge in loop.split(72) for point in _edge(edge)]
        _fill(canvas, brush, [space.point((x, y, 0.0)) for x, y in points])


def _fill(canvas: Canvas, brush: Brush, points: Sequence[Point]) -> None:
    outline = [*points[:1], *(b for a, b in pairwise([*points, *points[:1]]) if a != b)]
    canvas.curve(brush._replace(role=brush.role or "fill"), outline)


def _bulged_outline(corners: list[Corner]) -> Iterator[Point]:
    for (a, bulge), (b, _) in pairwise(corners + corners[:1]):
        yield a[:2]
        if conic := bulge_arc(a, b, bulge):
            yield from conic.points()[1:-1]


def _edge(edge: Record) -> list[Point]:
    kind = edge.integer(72)
    if kind == 1:
        return [edge.vector()[:2], edge.vector(11)[:2]]
    if kind == 4:
        points = curves.spline(edge.vectors(), edge.integer(94, 3), edge.numbers(40), edge.numbers(42))
        return [p[:2] for p in points or curves.through(edge.vectors(11))]
    # The angles of a clockwise edge are measured clockwise.
    turn = 1 if edge.integer(73, 1) else -1
    (x, y, _), ratio = ((edge.number(40), 0.0, 0.0), 1.0) if kind == 2 else (edge.vector(11), edge.number(40))
    angles = math.radians(edge.number(50)), math.radians(edge.number(51, 360))
    start, end = (math.atan2(math.sin(a), ratio * math.cos(a)) for a in angles)
    sweep = math.tau if sweep_between(*angles) == math.tau else (end - start) % math.tau
    minor = (-y * ratio * turn, x * ratio * turn, 0.0)
    return Conic(edge.vector(), (x, y, 0.0), minor, start, sweep).points()
