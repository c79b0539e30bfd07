"""Our layers, spliced into the user's DXF. Apart from table counts and $HANDSEED, their bytes stay.

An R12 file is also mended where other programs would refuse it or garble its Japanese.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from dxfio.figure import Caption, Figure
from dxfio.load.dxf import ACTIVE_LAYOUT
from dxfio.load.records import Record, Span, positive
from dxfio.sheet import Sheet
from dxfio.write.dialect import Tag
from dxfio.write.host import Host, Table, handle_of
from dxfio.write.new import JW_CAD_DASHED, Entries, section
from dxfio.write.scribe import SOLID_LINE, TEXT_STYLE, Scribe, layer_colors

_DASHED = "KYUSUI-DASHED"


class _Edit(NamedTuple):
    span: Span
    tags: Sequence[Tag] = ()


def add_layers(sheet: Sheet, figure: Figure) -> bytes:
    """The sheet's file with the figure on it, in place of whatever an earlier run put there."""
    host = Host(sheet)
    colors = {host.dialect.name(name): color for name, color in layer_colors(figure.items).items()}
    in_use = {name.upper() for name in colors}
    spare = [record for key, record in host.spare_layers().items() if key not in in_use]
    removed = sorted([*spare, *host.earlier_entities(sheet.layout)], key=lambda record: record.start)
    scribe = _scribe(host, removed)
    edits = [_Edit(Span(record.start, record.end)) for record in removed]
    edits += _tables(host, scribe, _entries(host, scribe, figure, colors), len(spare))
    edits.append(_entities(host, scribe, figure, sheet.layout))
    edits += _handle_seed(host, scribe)
    if host.dialect.is_r12:
        edits += [*_code_page(host), *_stray_tags(host, (100,) if scribe.next_handle else (5, 100))]
    return b"".join(_pieces(host, edits))


def _scribe(host: Host, removed: list[Record]) -> Scribe:
    first = host.first_free_handle(removed)
    if host.dialect.for_jw_cad:
        return Scribe(host.dialect, first, JW_CAD_DASHED)
    plot_styles = (handle_of(layer, 390) for layer in host.entries("LAYER").values())
    return Scribe(host.dialect, first, _DASHED, "" if host.dialect.is_r12 else next(plot_styles, ""))


def _entries(host: Host, scribe: Scribe, figure: Figure, colors: Mapping[str, int]) -> dict[str, Entries]:
    """The table entries that the figure needs and the file lacks."""
    line_types = {SOLID_LINE: scribe.line_type_tags()} if figure.items else {}
    if any(item.pen.dashed for item in figure.items):
        dash_scale = figure.scale / (positive(host.header, "$LTSCALE") or 1.0)
        line_types[scribe.dashed_line] = scribe.line_type_tags(dash_scale)
    has_text = any(isinstance(item, Caption) for item in figure.items)
    needed = {
        "LTYPE": line_types,
        "LAYER": {name: scribe.layer_tags(color) for name, color in colors.items()},
        "STYLE": {TEXT_STYLE: scribe.style_tags()} if has_text else {},
    }
    return {
        kind: {name: tags for name, tags in entries.items() if name.upper() not in host.entries(kind)}
        for kind, entries in needed.items()
    }


def _tables(
    host: Host, scribe: Scribe, wanted: Mapping[str, Entries], layers_removed: int
) -> Iterator[_Edit]:
    missing: list[Tag] = []
    for kind, entries in wanted.items():
        if table := host.tables.get(kind):
            yield _insertion(table.end, _rows(scribe, kind, handle_of(table.head), entries))
            if change := len(entries) - (layers_removed if kind == "LAYER" else 0):
                yield from _count(host, table, table.count + change)
        elif entries:
            handle = scribe.handle()
            tags = [*scribe.table(kind, handle, len(entries)), *_rows(scribe, kind, handle, entries)]
            if kind == "LTYPE" and "LAYER" in host.tables:  # line types come before the layers that use them
                yield _insertion(host.tables["LAYER"].head.start, [*tags, (0, "ENDTAB")])
            else:
                missing += [*tags, (0, "ENDTAB")]
    if missing:
        yield _into_section(host, "TABLES", missing, before=("BLOCKS", "ENTITIES", "OBJECTS"))


def _rows(scribe: Scribe, kind: str, table: str, entries: Entries) -> list[Tag]:
    return [tag for name, tags in entries.items() for tag in scribe.entry(kind, table, name, tags)]


def _count(host: Host, table: Table, count: int) -> Iterator[_Edit]:
    if 70 in table.head.first:
        yield _Edit(host.source.tag_span(table.head, table.head.codes.index(70)), [(70, min(count, 32767))])


def _entities(host: Host, scribe: Scribe, figure: Figure, layout: str) -> _Edit:
    tags = list(scribe.entities(figure.items, host.block_handle(layout or "*MODEL_SPACE"), bool(layout)))
    if layout not in ("", ACTIVE_LAYOUT) and (end := host.block_end(layout)):
        return _insertion(end, tags)
    return _into_section(host, "ENTITIES", tags, before=("OBJECTS",))


def _handle_seed(host: Host, scribe: Scribe) -> Iterator[_Edit]:
    if scribe.next_handle is not None and "$HANDSEED" in host.header:
        header = next(host.source.records(host.source.sections["HEADER"]))
        for index, (code, name) in enumerate(header.part(0, -1).tags()):
            if code == 9 and name.strip().upper() == b"$HANDSEED":
                yield _Edit(host.source.tag_span(header, index + 1), [(5, f"{scribe.next_handle:X}")])


def _code_page(host: Host) -> Iterator[_Edit]:
    """Jw_cad does not say that it writes cp932, and other programs then assume cp1252."""
    if host.dialect.encoding == "cp932" and "$DWGCODEPAGE" not in host.header:
        tags: list[Tag] = [(9, "$DWGCODEPAGE"), (3, "ANSI_932")]
        if "$ACADVER" not in host.header:
            tags = [(9, "$ACADVER"), (1, host.dialect.version), *tags]
        yield _into_section(host, "HEADER", tags, before=("TABLES", "BLOCKS", "ENTITIES"))


def _stray_tags(host: Host, codes: Sequence[int]) -> Iterator[_Edit]:
    """Jw_cad writes subclass markers and handles in two tables of a file that has neither."""
    for kind in ("VPORT", "STYLE"):
        if table := host.tables.get(kind):
            for record in (table.head, *table.entries.values()):
                strays = (i for i, code in enumerate(record.codes) if code in codes)
                yield from (_Edit(host.source.tag_span(record, i)) for i in strays)


def _into_section(host: Host, name: str, tags: Sequence[Tag], before: Sequence[str]) -> _Edit:
    """At the end of a section, which is made if the file lacks it."""
    sections = host.source.sections
    if name in sections:
        return _insertion(sections[name].end, tags)
    at = min((sections[later].start for later in before if later in sections), default=host.source.eof)
    return _insertion(at, section(name, tags))


def _insertion(at: int, tags: Sequence[Tag]) -> _Edit:
    return _Edit(Span(at, at), tags)


def _pieces(host: Host, edits: list[_Edit]) -> Iterator[bytes | memoryview]:
    data, done = memoryview(host.source.data), 0
    for span, tags in sorted(edits, key=lambda edit: edit.span):
        yield data[done : span.start]
        yield host.dialect.encode(tags)
        done = span.end
    yield data[done:]
