"""What a DIMENSION measures, and how it looks when the file holds no picture of it."""

import math
from itertools import pairwise

from dxfio.load.canvas import Brush, Canvas
from dxfio.load.lettering import Column, set_column
from dxfio.load.records import Record, Vector
from dxfio.load.space import WORLD, along, cos_sin, unit
from dxfio.sheet import Dimension

_ROTATED, _ALIGNED = 0, 1
_DIMPOST, _DIMSCALE, _DIMRND, _DIMZIN, _DIMTXT, _DIMLFAC, _DIMDEC = 3, 40, 45, 78, 140, 144, 271


def measure(canvas: Canvas, record: Record, brush: Brush, first_text: int) -> None:
    """Record a linear dimension. The sheet's texts from `first_text` on are those of its picture."""
    kind = record.integer(70) & 15
    typed = canvas.tables.decode(record.first.get(1, b""))
    if kind not in (_ROTATED, _ALIGNED):
        if len(canvas.texts) == first_text and "<>" not in typed:
            _write(canvas, record, brush, typed, record.vector(11), 0.0)
        return
    start, end = record.vector(13), record.vector(14)
    if kind == _ROTATED:
        direction = (*cos_sin(record.number(50)), 0.0)
        direction = WORLD.plane_of(record).direction(direction)
    else:
        direction = unit(along(end, start, -1))
    length = _reach(start, end, direction)
    if len(canvas.texts) == first_text:
        _draw(canvas, record, brush, direction, typed or "<>")
    if len(canvas.texts) > first_text:
        ends = brush.space.point(start), brush.space.point(along(start, direction, length))
        canvas.dimensions.append(Dimension(*ends, first_text))


def _reach(start: Vector, end: Vector, direction: Vector) -> float:
    return sum((b - a) * d for a, b, d in zip(start, end, direction, strict=True))


def _draw(canvas: Canvas, record: Record, brush: Brush, direction: Vector, typed: str) -> None:
    start, end, on_line = record.vector(13), record.vector(14), record.vector()
    a, b = (along(on_line, direction, _reach(on_line, p, direction)) for p in (start, end))
    for p, q in pairwise(map(brush.space.place, (start, a, b, end))):
        canvas.line(brush, p, q)
    middle = record.vector(11) if any(record.vector(11)) else along(a, along(b, a, -1), 0.5)
    angle = 90 - (90 - math.degrees(math.atan2(direction[1], direction[0]))) % 180
    figure = _figure(canvas, _style(canvas, record), math.dist(a, b))
    _write(canvas, record, brush, typed.replace("<>", figure, 1), middle, angle)


def _write(canvas: Canvas, record: Record, brush: Brush, content: str, at: Vector, angle_deg: float) -> None:
    style = _style(canvas, record)
    height = abs((style.number(_DIMTXT) or 2.5) * (style.number(_DIMSCALE) or 1.0))
    set_column(canvas, brush, brush.space.moved(at, angle_deg), content, Column(height, attachment=5))


def _style(canvas: Canvas, record: Record) -> Record:
    """The dimension's style, with its own overrides, which are pairs of a group code and a value."""
    named = canvas.tables.dimension_styles.get(canvas.tables.key(record, 3))
    settings = dict(named.first) if named else {}
    for data in record.split(1001):
        if data.word(1000) == b"DSTYLE":
            pairs = zip(data.values[3:-1:2], data.values[4::2], strict=False)
            settings |= {
                int(code): value for code, value in pairs if code.strip().isdigit() and len(code) < 9
            }
    return Record.of(record.kind, list(settings), list(settings.values()))


def _figure(canvas: Canvas, style: Record, length: float) -> str:
    value = length * max(style.number(_DIMLFAC), 0.0) or length  # a negative factor is for layouts alone
    if (step := style.number(_DIMRND)) > 1e-9:
        value = round(value / step) * step
    figure = f"{value:.{min(max(style.integer(_DIMDEC, 2), 0), 8)}f}"
    if "." in figure and style.integer(_DIMZIN, 8) & 8:
        figure = figure.rstrip("0").rstrip(".")
    around = canvas.tables.decode(style.first.get(_DIMPOST, b""))
    return around.replace("<>", figure, 1) if "<>" in around else figure + around
