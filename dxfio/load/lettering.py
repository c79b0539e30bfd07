"""TEXT, ATTRIB and MTEXT, laid out line by line."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from dxfio.load.canvas import Brush, Canvas
from dxfio.load.markup import paragraphs, plain_text
from dxfio.load.records import Record, Vector
from dxfio.load.space import Space, cross, normal_of, unit
from symbols.geometry import text_width

_ALIGNED, _MIDDLE, _FIT = 3, 4, 5
_LINE_PITCH = 5 / 3
_LABEL_WIDTH = 16  # in text heights. Our widths are estimates, so a line as short as a label is never broken
_USUAL_HEIGHT = 2.5


class Column(NamedTuple):
    """How the paragraphs of an MTEXT are set."""

    height: float
    attachment: int = 1  # 1 to 9: top left, top centre, … bottom right
    width: float = 0.0
    spacing: float = 1.0


def text(canvas: Canvas, record: Record, brush: Brush) -> None:
    is_attribute = record.kind != "TEXT"
    tag = canvas.tables.name(record.word(2)) if is_attribute else ""
    if is_attribute and (embedded := _embedded(record)):
        mtext(canvas, embedded, brush, tag)
        return
    words = plain_text(canvas.tables.decode(record.first.get(1, b"")))
    if not words.strip():
        return
    height = abs(record.number(40)) or _USUAL_HEIGHT
    factor = (abs(record.number(41)) or 1.0) if canvas.trusts_width_factors else 1.0
    width, angle = text_width(words, height) * factor, record.number(50)
    across, up = record.integer(72), record.integer(74 if is_attribute else 73)
    anchor = record.vector()
    if across in (_ALIGNED, _FIT):
        end = record.vector(11) if 11 in record.first else anchor
        if length := math.dist(anchor[:2], end[:2]):
            width, angle = length, math.degrees(math.atan2(end[1] - anchor[1], end[0] - anchor[0]))
    elif (across or up) and 11 in record.first:
        anchor = record.vector(11)
    left = -width * {1: 0.5, 2: 1.0, _MIDDLE: 0.5}.get(across, 0.0)
    base = -height * (0.5 if across == _MIDDLE else {1: -0.2, 2: 0.5, 3: 1.0}.get(up, 0.0))
    flips = record.integer(71)
    mirror = (-1.0 if flips & 2 else 1.0, -1.0 if flips & 4 else 1.0, 1.0)
    space = brush.space.plane_of(record).moved(anchor, angle, mirror)
    canvas.text(brush, space, words, (left, base, width, height), tag=tag)


def attribute_value(canvas: Canvas, record: Record) -> str:
    if embedded := _embedded(record):
        return " ".join(words for words, _ in paragraphs(_content(canvas, embedded), 1.0)).strip()
    return plain_text(canvas.tables.decode(record.first.get(1, b""))).strip()


def _embedded(record: Record) -> Record | None:
    """The MTEXT of an attribute with several lines."""
    part = next(record.split(101), None)
    return part.part(1) if part and 1 in part.first else None


def _content(canvas: Canvas, record: Record) -> str:
    """Chunks are joined before they are decoded: one may end inside a character."""
    chunks = [value.rstrip(b"\r") for code, value in record.tags() if code == 3]
    return canvas.tables.decode(b"".join([*chunks, record.first.get(1, b"")]))


def mtext(canvas: Canvas, record: Record, brush: Brush, tag: str = "") -> None:
    record = record.before(101)
    if any(record.vector(11)):
        space = facing(brush.space, record.vector(), record.vector(11), normal_of(record))
    else:
        space = brush.space.plane_of(record).moved((0.0, 0.0, 0.0), record.before(75).number(50))
        space = space._replace(origin=brush.space.place(record.vector()))
    height = abs(record.number(40)) or _USUAL_HEIGHT
    column = Column(height, record.integer(71, 1), record.number(41), record.number(44) or 1.0)
    set_column(canvas, brush, space, _content(canvas, record), column, tag)


def facing(space: Space, origin: Vector, direction: Vector, normal: Vector = (0.0, 0.0, 1.0)) -> Space:
    """The plane of a text that runs in `direction`."""
    x = unit(direction)
    return Space(space.direction(x), space.direction(cross(normal, x)), space.z, space.place(origin))


def set_column(
    canvas: Canvas, brush: Brush, space: Space, content: str, column: Column, tag: str = ""
) -> None:
    rows = [
        (row, height)
        for words, height in paragraphs(content, column.height)
        for row in _wrapped(words.rstrip(), column.width / height if height > 0 else 0.0)
    ]
    while rows and not rows[-1][0]:
        rows.pop()
    drops: list[float] = []
    for _, height in rows:
        drops.append(drops[-1] + height * _LINE_PITCH * column.spacing if drops else height)
    down, across = divmod(min(max(column.attachment, 1), 9) - 1, 3)
    group = len(canvas.texts)
    for (words, height), drop in zip(rows, drops, strict=True):
        width = text_width(words, height)
        box = (-width * across / 2, drops[-1] * down / 2 - drop, width, height)
        canvas.text(brush, space, words, box, group, tag)
    canvas.check()


def _wrapped(words: str, room: float) -> Iterator[str]:
    """Rows of at most `room` text heights, broken at spaces and after Japanese punctuation."""
    if room <= 0 or text_width(words, 1) <= max(1.2 * room, _LABEL_WIDTH):
        yield words
        return
    row, used = "", 0.0
    for word in re.findall(r"[^ 、。]+[ 、。]*|[ 、。]+", words):
        if row and used + text_width(word.rstrip(), 1) > room:
            yield row.rstrip()
            row, used = "", 0.0
        row, used = row + word, used + text_width(word, 1)
    yield row
