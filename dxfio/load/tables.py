"""What entities refer to: layers, line types, dimension styles and blocks."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial

from calc.findings import InputError, error
from dxfio import limits
from dxfio.load.colours import nearest_index
from dxfio.load.markup import unescaped
from dxfio.load.records import Record, Source, Span, Vector, with_children
from dxfio.sheet import is_our_layer

BY_BLOCK, BY_LAYER = 0, 256
INVISIBLE, CONSTANT = 1, 2  # the flags of an attribute
REFERENCES = frozenset({"INSERT", "DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION", "ACAD_TABLE"})
_DASHED_NAME = re.compile("DASH|HIDDEN|DOT|CENTER|PHANTOM|DIVIDE|BORDER|CHAIN|ISO\\d|破線|点線|鎖線")
_CHAIN_NAME = re.compile("CENTER|PHANTOM|DIVIDE|BORDER|CHAIN|DASH.?DOT|鎖線")
_CURVES = frozenset({"ARC", "CIRCLE", "ELLIPSE"})
_KEPT_BYTES = 200_000  # a larger block is scanned again for each use, to save memory


@dataclass(frozen=True, slots=True)
class Layer:
    name: str
    color: int = 7
    dashed: bool = False
    off: bool = False
    frozen: bool = False  # hides a whole block reference, where `off` hides only what is on the layer
    chain: bool = False


@dataclass(slots=True)
class Block:
    name: str
    base: Vector
    entities: Callable[[], Iterable[Record]] = tuple
    external: bool = False
    constants: list[Record] = field(default_factory=list)  # attributes that no reference repeats
    count: int = 0  # its own entities, and their points
    points: int = 0
    uses: Counter[str] = field(default_factory=Counter)  # how often it refers to each other block


def cells(insert: Record) -> tuple[int, int]:
    """The columns and rows of a block reference."""
    if insert.kind != "INSERT":
        return 1, 1
    return max(1, insert.integer(70)), max(1, insert.integer(71))


class Tables:
    """Names are looked up whatever their case, as CAD programs do."""

    def __init__(self, encoding: str) -> None:
        self.encoding = encoding
        self.layers: dict[str, Layer] = {}
        self.blocks: dict[str, Block] = {}
        self.dimension_styles: dict[str, Record] = {}
        self.block_names: dict[bytes, str] = {}  # by the handle of the block's record
        self.clipped: set[bytes] = set()  # the handles of block references that show only a part
        self._line_types: dict[str, list[float]] = {}  # dashes, and gaps as negative lengths
        self._names: dict[bytes, str] = {}
        self._originals: dict[str, bytes] = {}  # the dynamic block that an anonymous one stands for

    def decode(self, raw: bytes) -> str:
        text = raw.rstrip(b"\r")[: 4 * limits.TEXT_CHARACTERS + 4].decode(self.encoding, "replace")
        if len(text) > limits.TEXT_CHARACTERS:
            raise InputError(error("text-too-long", limit=limits.TEXT_CHARACTERS))
        return text

    def name(self, raw: bytes) -> str:
        if raw not in self._names:
            self._names[raw] = unescaped(self.decode(raw)).strip()
        return self._names[raw]

    def key(self, record: Record, code: int = 2) -> str:
        return self.name(record.word(code)).upper()

    def layer(self, name: str) -> Layer:
        return self.layers.get(name.upper()) or self.add_layer(Layer(name))

    def add_layer(self, layer: Layer) -> Layer:
        if is_our_layer(layer.name) or layer.name.upper() == "ADD_LINE":
            layer = Layer(layer.name, frozen=True)
        self.layers[layer.name.upper()] = layer
        return layer

    def dashes(self, line_type: str) -> tuple[bool, bool]:
        """Whether a line type has gaps, and whether its dashes differ in length."""
        lengths = self._line_types.get(line_type, ())
        dashed = any(length < 0 for length in lengths) or bool(_DASHED_NAME.search(line_type))
        uneven = len({length for length in lengths if length >= 0}) > 1
        return dashed, dashed and (uneven or bool(_CHAIN_NAME.search(line_type)))

    def tally(self, block: Block, record: Record) -> None:
        """Count an entity into a block's size."""
        copies = 1
        if record.kind in REFERENCES:
            columns, rows = cells(record)
            copies = columns * rows
            block.uses[self.key(record)] += copies
        elif record.kind == "ATTDEF" and record.integer(70) & CONSTANT:
            block.constants.append(record)
        weight = sum(map(_weight, (record, *(record.children or ()))))
        block.count += copies * weight
        block.points += 25 if record.kind in _CURVES else 2 * weight

    def read(self, source: Source) -> None:
        layers = []
        for record in source.section("TABLES"):
            if record.kind == "LAYER":
                layers.append(record)
            elif record.kind == "LTYPE":
                self._line_types[self.key(record)] = list(record.numbers(49))
            elif record.kind == "DIMSTYLE":
                self.dimension_styles[self.key(record)] = record
            elif record.kind == "BLOCK_RECORD":
                self._read_block_record(record)
        for record in layers:
            self._read_layer(record)
        self._read_blocks(source)
        if source.mentions("OBJECTS", b"SPATIAL_FILTER"):
            self.clipped = _clipped(source)

    def _read_layer(self, record: Record) -> None:
        index = record.integer(62, 7)
        color = nearest_index(true_colour(record)) if 420 in record.first else abs(index)
        (dashed, chain), frozen = self.dashes(self.key(record, 6)), bool(record.integer(70) & 1)
        self.add_layer(
            Layer(
                self.name(record.word(2)), color if 0 < color < 256 else 7, dashed, index < 0, frozen, chain
            )
        )

    def _read_block_record(self, record: Record) -> None:
        self.block_names[record.word(5).upper()] = self.name(record.word(2))
        for data in record.split(1001):
            if data.word(1001) == b"AcDbBlockRepBTag":
                self._originals[self.key(record)] = data.word(1005).upper()

    def _read_blocks(self, source: Source) -> None:
        block, start = None, 0
        for record in with_children(source.section("BLOCKS")):
            if block and record.kind in ("BLOCK", "ENDBLK"):
                block.entities = _reader(source, Span(start, record.start))
                block = None
            if record.kind == "BLOCK":
                key = self.key(record)
                name = self.block_names.get(self._originals.get(key, b"?")) or self.name(record.word(2))
                block = Block(name, record.vector(), external=bool(record.integer(70) & 12))
                self.blocks[key], start = block, record.end
            elif block:
                self.tally(block, record)


def _clipped(source: Source) -> set[bytes]:
    """A clipping boundary belongs to a dictionary, in a dictionary, that belongs to the block reference."""
    owners, found = {}, set()
    for record in source.section("OBJECTS"):
        if record.kind == "DICTIONARY":
            owners[record.word(5)] = record.word(330)
        elif record.kind == "SPATIAL_FILTER" and record.integer(71, 1):
            found.add(record.word(330))
    return {owners.get(owners.get(handle, b""), b"") for handle in found} - {b""}


def _weight(record: Record) -> int:
    """How many plain lines an entity costs as much as."""
    if record.kind == "SPLINE":
        return len(record.codes) * max(1, record.integer(71) // 3) ** 2
    words = sum(len(value) for code, value in record.tags() if code in (1, 3, 302, 304))
    return max(1, record.codes.count(10), len(record.codes) // 40) + words // 16


def true_colour(record: Record) -> int:
    return record.integer(420) & 0xFFFFFF


def _reader(source: Source, span: Span) -> Callable[[], Iterable[Record]]:
    def scan() -> Iterator[Record]:
        return with_children(source.records(span))

    return scan if span.end - span.start > _KEPT_BYTES else partial(_kept, scan, [])


def _kept(scan: Callable[[], Iterator[Record]], records: list[Record]) -> list[Record]:
    if not records:
        records += scan()
    return records
