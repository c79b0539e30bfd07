"""A DXF file, ASCII or binary, as a sheet."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import islice

from dxfio.load.canvas import Canvas
from dxfio.load.encoding import detect
from dxfio.load.flatten import flatten
from dxfio.load.records import BinarySource, Record, header_of, source_of, with_children
from dxfio.load.tables import Tables
from dxfio.sheet import Sheet

_UNIT_MM = {1: 25.4, 2: 304.8, 4: 1.0, 5: 10.0, 6: 1000.0, 7: 1e6, 14: 100.0}
_JW_CAD_LAYER = re.compile("_[0-9A-F]-[0-9A-F]_")
_LAYOUT = re.compile(r"[*$]PAPER_SPACE\d*")
_MOST_FINDINGS = 50


def read_dxf(data: bytes, encoding: str | None) -> Sheet:
    source = source_of(data)
    header = header_of(source)
    tables = Tables(detect(source, header, encoding))
    tables.read(source)
    from_jw_cad = is_jw_cad(header, tables.layers)
    model, paper = Canvas(tables, not from_jw_cad), Canvas(tables)
    on_paper: list[Record] = []
    flatten(model, _model_space(with_children(source.section("ENTITIES")), on_paper))
    layouts = [on_paper, *(list(b.entities()) for key, b in tables.blocks.items() if _LAYOUT.fullmatch(key))]
    if not model.strokes:
        layouts.sort(key=len)
        flatten(model, layouts.pop())
    flatten(paper, (record for layout in layouts for record in layout))
    version = header.get("$ACADVER", b"").upper()
    return replace(
        sheet_of(model, data),
        paper_texts=tuple(replace(text, insert=None) for text in paper.texts),
        format="binary-dxf" if isinstance(source, BinarySource) else "dxf",
        version=version.decode() if re.fullmatch(rb"AC\d{4}", version) else "AC1009",
        unit_mm=_UNIT_MM.get(int(_positive(header, "$INSUNITS") or 0)),
        paper_scale=_positive(header, "$LTSCALE") if from_jw_cad else None,
    )


def sheet_of(canvas: Canvas, data: bytes) -> Sheet:
    return Sheet(
        tuple(canvas.strokes),
        tuple(canvas.texts),
        tuple(canvas.inserts),
        tuple(canvas.dimensions),
        tuple(canvas.leaders),
        encoding=canvas.tables.encoding,
        findings=tuple(islice((f for alike in canvas.remarks.values() for f in alike), _MOST_FINDINGS)),
        data=data,
    )


def is_jw_cad(header: Mapping[str, bytes], layers: Iterable[str]) -> bool:
    """Whether it is Jw_cad's export as it came: R12, with layers named for their group and number."""
    is_old = header.get("$ACADVER", b"").upper() <= b"AC1009"
    return is_old and "$DWGCODEPAGE" not in header and any(map(_JW_CAD_LAYER.match, layers))


def _model_space(entities: Iterator[Record], on_paper: list[Record]) -> Iterator[Record]:
    for record in entities:
        if 67 in record.first and record.integer(67):
            on_paper.append(record)
        else:
            yield record


def _positive(header: Mapping[str, bytes], name: str) -> float | None:
    try:
        value = float(header.get(name, b""))
    except ValueError:
        return None
    return value if math.isfinite(value) and value > 0 else None
