"""A DXF file, ASCII or binary, as a sheet."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import chain, islice

from dxfio.load.canvas import Canvas
from dxfio.load.encoding import detect
from dxfio.load.flatten import flatten
from dxfio.load.records import BinarySource, Record, header_of, positive, source_of, with_children
from dxfio.load.tables import Tables
from dxfio.sheet import Sheet, Zone, is_our_layer

ACTIVE_LAYOUT = "*PAPER_SPACE"  # its entities are in the ENTITIES section, marked as on paper
_GROUP_SCALES = re.compile(rb"999\s+kyusui layer group scales:((?: \d{1,9}\.\d+){16})")
_UNIT_MM = {1: 25.4, 2: 304.8, 4: 1.0, 5: 10.0, 6: 1000.0, 7: 1e6, 14: 100.0}
_JW_CAD_LAYER = re.compile("_[0-9A-F]-[0-9A-F]_")
_LAYOUT = re.compile(r"[*$]PAPER_SPACE\d*")
_MOST_FINDINGS = 50


def read_dxf(data: bytes, encoding: str | None) -> Sheet:
    source = source_of(data)
    header = header_of(source)
    tables = Tables(detect(source, header, encoding))
    tables.read(source)
    scales = _GROUP_SCALES.match(data)
    from_jw_cad = bool(scales) or _is_jw_cad(header, tables.layers)
    model, paper = Canvas(tables, not from_jw_cad), Canvas(tables)
    on_paper: list[Record] = []
    flatten(model, _model_space(with_children(source.section("ENTITIES")), on_paper))
    layouts = {key: list(block.entities()) for key, block in tables.blocks.items() if _LAYOUT.fullmatch(key)}
    layouts[ACTIVE_LAYOUT] = on_paper + layouts.get(ACTIVE_LAYOUT, [])
    layout = "" if model.strokes else _fullest(layouts, tables)
    flatten(model, layouts.pop(layout, ()))
    flatten(paper, chain(*layouts.values()))
    version = header.get("$ACADVER", b"").upper()
    return Sheet(
        tuple(model.strokes),
        tuple(model.texts),
        tuple(model.inserts),
        tuple(model.dimensions),
        tuple(model.leaders),
        dots=tuple(model.dots),
        paper_texts=tuple(replace(text, insert=None) for text in paper.texts),
        layout=layout,
        format="binary-dxf" if isinstance(source, BinarySource) else "dxf",
        version=version.decode() if re.fullmatch(rb"AC\d{4}", version) else "AC1009",
        encoding=tables.encoding,
        unit_mm=_UNIT_MM.get(int(positive(header, "$INSUNITS") or 0)),
        paper_scale=positive(header, "$LTSCALE") if from_jw_cad else None,
        zones=_zones(scales[1], tables) if scales else (),
        findings=tuple(islice(chain(*model.remarks.values()), _MOST_FINDINGS)),
        data=data,
    )


def _fullest(layouts: Mapping[str, list[Record]], tables: Tables) -> str:
    """The layout with the most on it, if any has more than viewports."""
    sizes = {
        key: sum(r.kind != "VIEWPORT" and not is_our_layer(tables.name(r.word(8))) for r in records)
        for key, records in layouts.items()
    }
    return max(sizes, key=sizes.__getitem__) if any(sizes.values()) else ""


def scales_comment(scales: Iterable[float]) -> bytes:
    """A comment for the top of a .jww's export, which keeps the scale of each layer group."""
    return b"999\r\nkyusui layer group scales:%b\r\n" % b"".join(b" %.6f" % scale for scale in scales)


def _zones(scales: bytes, tables: Tables) -> tuple[Zone, ...]:
    names = [layer.name for layer in tables.layers.values()]
    zones = (
        Zone(frozenset(name for name in names if name.upper().startswith(f"_{group:X}-")), float(scale))
        for group, scale in enumerate(scales.split())
    )
    return tuple(zone for zone in zones if zone.layers and zone.scale)


def _is_jw_cad(header: Mapping[str, bytes], layers: Iterable[str]) -> bool:
    """Whether it is Jw_cad's export: R12, with layers named for their group and number. A file that another
    program has saved since names its code page among many settings; our annotated copy names it last."""
    is_old = header.get("$ACADVER", b"").upper() <= b"AC1009"
    return is_old and "$DWGCODEPAGE" not in list(header)[:-1] and any(map(_JW_CAD_LAYER.match, layers))


def _model_space(entities: Iterator[Record], on_paper: list[Record]) -> Iterator[Record]:
    for record in entities:
        if 67 in record.first and record.integer(67):
            on_paper.append(record)
        else:
            yield record
