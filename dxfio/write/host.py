"""The user's DXF as something to splice into: its tables, its handles, and what we added to it before."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from dxfio.load.records import BinarySource, Record, Span, header_of, source_of, with_children
from dxfio.load.tables import Tables
from dxfio.sheet import OUR_MARK, Sheet, is_our_layer
from dxfio.write.dialect import Dialect

_OURS = OUR_MARK.encode()
_HEX = re.compile(rb"[0-9A-Fa-f]{1,15}")


@dataclass
class Table:
    head: Record
    end: int  # where an entry can be added
    entries: dict[str, Record] = field(default_factory=dict)
    count: int = 0


class Host:
    def __init__(self, sheet: Sheet) -> None:
        self.source = source = source_of(sheet.data)
        self.header = header_of(source)
        self.names = Tables(sheet.encoding)
        newline = re.search(rb"\r\n|\n|\r", sheet.data)
        self.dialect = Dialect(
            sheet.version,
            sheet.encoding,
            newline[0] if newline else b"\r\n",
            1 + source.wide_codes if isinstance(source, BinarySource) else 0,
            for_jw_cad=sheet.paper_scale is not None,
        )
        self.tables = self._tables()

    def _tables(self) -> dict[str, Table]:
        tables: dict[str, Table] = {}
        table = None
        for record in self.source.section("TABLES"):
            if record.kind == "TABLE":
                table = tables[self.names.key(record)] = Table(record, record.end)
            elif record.kind == "ENDTAB":
                table = None
            elif table:
                table.entries[self.names.key(record)] = record
                table.count += 1
                table.end = record.end
        return tables

    def entries(self, kind: str) -> dict[str, Record]:
        return self.tables[kind].entries if kind in self.tables else {}

    def block_handle(self, name: str) -> str:
        record = self.entries("BLOCK_RECORD").get(name)
        return handle_of(record) if record else ""

    def block_end(self, name: str) -> int | None:
        """Where an entity can be added to a block."""
        return next((r.start for block, r in self._in_blocks() if block == name and r.kind == "ENDBLK"), None)

    def _in_blocks(self) -> Iterator[tuple[str, Record]]:
        block = ""
        for record in with_children(self.source.section("BLOCKS")):
            block = self.names.key(record) if record.kind == "BLOCK" else block
            yield block, record

    def earlier_entities(self, layout: str) -> Iterator[Record]:
        """Those on our layers, in model space or the layout that holds the drawing."""
        if self.source.mentions("ENTITIES", _OURS):
            yield from filter(self._is_ours, with_children(self.source.section("ENTITIES")))
        if layout and self.source.mentions("BLOCKS", _OURS):
            yield from (r for block, r in self._in_blocks() if block == layout and self._is_ours(r))

    def _is_ours(self, record: Record) -> bool:
        return record.kind not in ("BLOCK", "ENDBLK") and is_our_layer(self.names.name(record.word(8)))

    def spare_layers(self) -> dict[str, Record]:
        """Our layers that nothing of the user's refers to."""
        return {
            key: record
            for key, record in self.entries("LAYER").items()
            if is_our_layer(self.names.name(record.word(2)))
            and 360 not in record.first
            and not any(
                self.source.mentions(section, record.word(2)) for section in ("HEADER", "BLOCKS", "OBJECTS")
            )
        }

    def first_free_handle(self, removed: list[Record]) -> int | None:
        """Above every handle that stays. Ours are used again, so that a second run changes nothing."""
        if self.dialect.is_r12 and self.header.get("$HANDLING", b"0") == b"0":
            return None
        body = [span.start for name, span in self.source.sections.items() if name != "HEADER"]
        starts = [min(body, default=self.source.eof), *(record.end for record in removed)]
        ends = [*(record.start for record in removed), self.source.eof]
        kept = (handle for span in map(Span, starts, ends) for handle in self.source.handles(span))
        highest = max(map(_number, kept), default=0)
        ours = min((_number(record.word(5)) for record in removed), default=0)
        return ours if ours > highest else max(highest + 1, _number(self.header.get("$HANDSEED", b"")))


def handle_of(record: Record, code: int = 5) -> str:
    return record.word(code).decode() if _HEX.fullmatch(record.word(code)) else ""


def _number(handle: bytes) -> int:
    return int(handle, 16) if _HEX.fullmatch(handle) else 0
