"""LEADER and MULTILEADER."""

from itertools import pairwise

from dxfio.load.canvas import Brush, Canvas
from dxfio.load.lettering import Column, facing, set_column
from dxfio.load.records import Record, Vector
from dxfio.load.space import WORLD, along
from dxfio.sheet import Leader


def leader(canvas: Canvas, record: Record, brush: Brush) -> None:
    _draw(canvas, brush, record.vectors())


def multileader(canvas: Canvas, record: Record, brush: Brush) -> None:
    context = next(record.split(300), record).before(301)
    content = context.before(302)
    for branch in context.split(302):
        stem = branch.before(304)
        landing = [stem.vector()] if 10 in stem.first else []
        if landing and stem.integer(291, 1):
            landing.append(along(landing[0], stem.vector(11), stem.number(40)))
        for line in branch.split(304):
            _draw(canvas, brush, line.before(305).vectors() + landing)
    height = abs(content.number(41)) or 2.5
    if 304 in content.first:
        space = facing(
            brush.space, content.vector(12), content.vector(13) if any(content.vector(13)) else WORLD.x
        )
        column = Column(height, content.integer(171, 1), content.number(43), content.number(45) or 1.0)
        set_column(canvas, brush, space, canvas.tables.decode(content.first[304]), column)
    elif 15 in content.first:  # a block: the values of its attributes are what it says
        values = [value for rest in record.split(301) for code, value in rest.tags() if code == 302]
        words = "\\P".join(map(canvas.tables.decode, values))
        set_column(canvas, brush, brush.space.moved(content.vector(15)), words, Column(height, attachment=5))


def _draw(canvas: Canvas, brush: Brush, vertices: list[Vector]) -> None:
    placed = [brush.space.place(v) for v in vertices]
    points = [*(v[:2] for v in placed[:1]), *(b[:2] for a, b in pairwise(placed) if a[:2] != b[:2])]
    if len(points) > 1:
        canvas.leaders.append(Leader(tuple(points)))
        for a, b in pairwise(placed):
            canvas.line(brush._replace(role="leader"), a, b)
