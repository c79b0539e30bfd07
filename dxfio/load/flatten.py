"""Walk the entities of a drawing, into its blocks, and draw each on a canvas."""

import math
from collections.abc import Callable, Iterable
from itertools import product

from calc.findings import note, warning
from dxfio.load import dimensions, leaders, lettering, lines
from dxfio.load.canvas import Brush, Canvas
from dxfio.load.colours import nearest_index
from dxfio.load.expansion import check_expansion
from dxfio.load.records import Record
from dxfio.load.space import Space
from dxfio.load.tables import BY_BLOCK, BY_LAYER, CONSTANT, INVISIBLE, REFERENCES, Block, cells, true_colour
from dxfio.sheet import Insert, only_resembles_our_layer

_PICTURES = frozenset({"IMAGE", "OLEFRAME", "OLE2FRAME", "PDFUNDERLAY", "DWFUNDERLAY", "DGNUNDERLAY"})
# These put no line or word on paper that could belong to a service.
_BLANK = frozenset({"VIEWPORT", "XLINE", "RAY", "WIPEOUT", "3DFACE", "LIGHT", "SUN", "VERTEX", "SEQEND"})


def flatten(canvas: Canvas, entities: Iterable[Record]) -> None:
    """Draw a space. Its block references wait until it is known that they all fit within the limits."""
    waiting: list[Record] = []
    whole = Block("", (0.0, 0.0, 0.0))

    def plain() -> Iterable[Record]:
        for count, record in enumerate(entities):
            if count % 4096 == 0:
                canvas.check()
            if record.kind not in REFERENCES:
                yield record
            elif _brush(canvas, record, Brush()):
                canvas.tables.tally(whole, record)
                waiting.append(record)

    _draw(canvas, plain(), Brush())
    whole.count += len(canvas.strokes) + len(canvas.texts)
    check_expansion(whole, canvas.tables.blocks)
    _draw(canvas, waiting, Brush())
    canvas.check()


def _draw(canvas: Canvas, entities: Iterable[Record], parent: Brush) -> None:
    brushes: dict[tuple[object, ...], Brush | None] = {}
    for record in entities:
        get = record.first.get
        look = (record.kind, get(8), get(62), get(6), get(420), get(60))
        if look not in brushes:
            brushes[look] = _brush(canvas, record, parent)
        if brush := brushes[look]:
            _DRAWERS.get(record.kind, _unread)(canvas, record, brush)


def _brush(canvas: Canvas, record: Record, parent: Brush) -> Brush | None:
    """The entity's layer, colour and line type, resolved. None if it is not shown."""
    tables = canvas.tables
    name = tables.name(record.word(8)) or "0"
    layer = tables.layer(parent.layer if name == "0" else name)
    if only_resembles_our_layer(layer.name):
        canvas.remark(warning("layer-name-reserved", layer=layer.name))
    if layer.frozen or (layer.off and record.kind != "INSERT") or record.integer(60) == 1:
        return None
    color = record.integer(62, BY_LAYER)
    if 420 in record.first:
        color = nearest_index(true_colour(record))
    elif not 0 < color < 256:
        color = parent.color if color == BY_BLOCK else layer.color
    line_type = tables.key(record, 6) or "BYLAYER"
    inherited = {"BYLAYER": (layer.dashed, layer.chain), "BYBLOCK": (parent.dashed, parent.chain)}
    dashed, chain = inherited.get(line_type) or tables.dashes(line_type)
    return Brush(parent.space, layer.name, color, dashed, parent.insert, parent.role, chain)


def _insert(canvas: Canvas, record: Record, brush: Brush) -> None:
    plane = brush.space.plane_of(record).moved(record.vector(), record.number(50))
    block = _block(canvas, record, plane, brush)
    shown = [a for a in record.children or () if a.kind == "ATTRIB" and not a.integer(70) & INVISIBLE]
    if block is None:
        _draw(canvas, shown, brush)
        return
    attributes = tuple(
        (canvas.tables.name(a.word(2)), lettering.attribute_value(canvas, a))
        for a in (*(record.children or ()), *block.constants)
    )
    scale = (record.number(41) or 1.0, record.number(42) or 1.0, record.number(43) or 1.0)
    columns, rows = cells(record)
    steps = record.number(44), record.number(45)
    for column, row in product(range(columns if steps[0] else 1), range(rows if steps[1] else 1)):
        cell = plane.moved((column * steps[0], row * steps[1], 0.0), scale=scale)
        inner = brush._replace(space=cell.moved((-block.base[0], -block.base[1], -block.base[2])))
        if not brush.role:  # the arrows of a dimension are no symbols
            angle = math.degrees(math.atan2(plane.x[1], plane.x[0])) % 360
            inner = inner._replace(insert=len(canvas.inserts))
            canvas.inserts.append(
                Insert(block.name, cell.origin[:2], angle, brush.layer, brush.insert, attributes)
            )
        _draw(canvas, block.entities(), inner)
        if shown:
            x, y, z = (
                o + c - p for o, c, p in zip(brush.space.origin, cell.origin, plane.origin, strict=True)
            )
            _draw(canvas, shown, inner._replace(space=brush.space._replace(origin=(x, y, z))))
        canvas.check()


def _block(canvas: Canvas, record: Record, plane: Space, brush: Brush) -> Block | None:
    block = canvas.tables.blocks.get(canvas.tables.key(record))
    if block is None:
        # Empty, it still stands for the symbol that its name says.
        block = Block(canvas.tables.name(record.word(2)), (0.0, 0.0, 0.0))
        if not brush.role:  # CAD programs supply the arrows of dimensions themselves
            canvas.remark(warning("block-missing", plane.origin[:2], block=block.name))
    elif block.external:
        canvas.remark(warning("external-reference", plane.origin[:2], block=block.name))
        return None
    elif record.word(5) in canvas.tables.clipped:
        canvas.remark(warning("block-clipped", plane.origin[:2], block=block.name))
    return block


def _dimension(canvas: Canvas, record: Record, brush: Brush) -> None:
    brush, first_text = brush._replace(role="dimension"), len(canvas.texts)
    if block := canvas.tables.blocks.get(canvas.tables.key(record)):
        shift = brush.space.plane_of(record).direction(record.vector(12))
        x, y, z = (a + b for a, b in zip(brush.space.origin, shift, strict=True))
        _draw(canvas, block.entities(), brush._replace(space=brush.space._replace(origin=(x, y, z))))
    if record.kind == "DIMENSION":
        dimensions.measure(canvas, record, brush, first_text)


def _table(canvas: Canvas, record: Record, brush: Brush) -> None:
    if block := canvas.tables.blocks.get(canvas.tables.key(record)):
        angle = math.degrees(math.atan2(record.number(21), record.number(11, 1)))
        _draw(canvas, block.entities(), brush._replace(space=brush.space.moved(record.vector(), angle)))
    else:
        _unread(canvas, record, brush)


def _definition(canvas: Canvas, record: Record, brush: Brush) -> None:
    """Only a constant attribute is drawn from its definition."""
    if record.integer(70) & (CONSTANT | INVISIBLE) == CONSTANT:
        lettering.text(canvas, record, brush)


def _unread(canvas: Canvas, record: Record, brush: Brush) -> None:
    if record.kind in _BLANK:
        return
    at = brush.space.point(record.vector()) if 10 in record.first else None
    entity = ascii(record.kind[:40])[1:-1]
    if record.kind in _PICTURES:
        canvas.remark(note("picture-not-read", at, entity=entity))
    else:
        canvas.remark(warning("entity-not-read", at, entity=entity))


_DRAWERS: dict[str, Callable[[Canvas, Record, Brush], None]] = {
    "POINT": lines.point,
    "LINE": lines.line,
    "3DLINE": lines.line,
    "ARC": lines.arc,
    "CIRCLE": lines.arc,
    "ELLIPSE": lines.ellipse,
    "LWPOLYLINE": lines.lwpolyline,
    "POLYLINE": lines.polyline,
    "SPLINE": lines.spline,
    "MLINE": lines.mline,
    "SOLID": lines.solid,
    "TRACE": lines.solid,
    "HATCH": lines.hatch,
    "TEXT": lettering.text,
    "ATTRIB": lettering.text,
    "ATTDEF": _definition,
    "MTEXT": lettering.mtext,
    "LEADER": leaders.leader,
    "MULTILEADER": leaders.multileader,
    "MLEADER": leaders.multileader,
    "INSERT": _insert,
    "DIMENSION": _dimension,
    "ARC_DIMENSION": _dimension,
    "LARGE_RADIAL_DIMENSION": _dimension,
    "ACAD_TABLE": _table,
}
