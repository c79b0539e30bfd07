"""A DXF file as records: the tags from one group code 0 to the next, with their place in the file."""

import re
import struct
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from calc.findings import InputError, error
from dxfio import limits

BINARY_SENTINEL = b"AutoCAD Binary DXF\r\n\x1a\x00"
Vector = tuple[float, float, float]


class Span(NamedTuple):
    """Byte offsets."""

    start: int
    end: int


@dataclass(slots=True)
class Record:
    """Values stay bytes until they are asked for. Those of a binary file are spelled as in an ASCII one."""

    kind: str
    codes: list[int]
    values: list[bytes]
    first: dict[int, bytes]  # the first value of each code
    start: int = 0
    end: int = 0
    children: "list[Record] | None" = None  # vertices or attributes

    @classmethod
    def of(cls, kind: str, codes: list[int], values: list[bytes], start: int = 0, end: int = 0) -> "Record":
        return cls(kind, codes, values, dict(zip(codes[::-1], values[::-1], strict=True)), start, end)

    def number(self, code: int, default: float = 0.0) -> float:
        raw = self.first.get(code)
        return default if raw is None else self.parse(raw)

    def parse(self, raw: bytes) -> float:
        try:
            value = float(raw)
        except ValueError:
            value = _unusual_number(raw)
        if not -limits.COORDINATE <= value <= limits.COORDINATE:
            shown = ascii(raw.strip()[:24].decode("latin-1"))[1:-1]
            raise InputError(error("bad-coordinate", entity=self.kind, value=shown, limit=limits.COORDINATE))
        return value

    def integer(self, code: int, default: int = 0) -> int:
        return int(self.number(code, default))

    def vector(self, code: int = 10) -> Vector:
        get = self.first.get
        try:  # the usual case at once: a large drawing has millions
            x, y, z = float(get(code, 0)), float(get(code + 10, 0)), float(get(code + 20, 0))
            if abs(x) + abs(y) + abs(z) <= limits.COORDINATE:
                return x, y, z
        except ValueError:
            pass
        return self.number(code), self.number(code + 10), self.number(code + 20)

    def word(self, code: int) -> bytes:
        return self.first.get(code, b"").strip()

    def tags(self) -> Iterator[tuple[int, bytes]]:
        return zip(self.codes, self.values, strict=True)

    def numbers(self, code: int) -> list[float]:
        return [self.parse(value) for c, value in self.tags() if c == code]

    def vectors(self, code: int = 10) -> list[Vector]:
        return [part.vector(code) for part in self.split(code)]

    def part(self, start: int, end: int | None = None) -> "Record":
        return Record.of(self.kind, self.codes[start:end], self.values[start:end])

    def split(self, code: int) -> Iterator["Record"]:
        """A part from each tag of this code to the next."""
        starts = [i for i, c in enumerate(self.codes) if c == code]
        return map(self.part, starts, [*starts[1:], None])

    def before(self, *codes: int) -> "Record":
        found = [self.codes.index(code) for code in codes if code in self.first]
        return self.part(0, min(found)) if found else self


def _unusual_number(raw: bytes) -> float:
    """A blank, or a decimal comma. Anything else is not a number."""
    try:
        return float(raw.strip().replace(b",", b".") or 0)
    except ValueError:
        return float("nan")


def with_children(records: Iterator[Record]) -> Iterator[Record]:
    """Entities, each holding the VERTEX or ATTRIB records that follow it and spanning its SEQEND."""
    held = None
    for record in records:
        if held is not None and record.kind in ("VERTEX", "ATTRIB", "SEQEND"):
            held.end = record.end
            if held.children is None:
                held.children = []
            if record.kind != "SEQEND":
                held.children.append(record)
            continue
        if held is not None:
            yield held
        held = record
    if held is not None:
        yield held


class Source(ABC):
    """A file's bytes and its sections. A section runs from its SECTION record up to its ENDSEC."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.sections: dict[str, Span] = {}
        opened = None
        for kind, start in self._landmarks():
            if opened is not None:
                name = next(self.records(Span(opened, start))).word(2).decode("latin-1").upper()
                if name == "ENTITIES" and name in self.sections:
                    raise self.damaged(opened)
                self.sections.setdefault(name, Span(opened, start))
            if kind == "EOF":
                if opened is not None:
                    raise InputError(error("drawing-cut-off"))
                self.eof = start
                return
            opened = start if kind == "SECTION" else None
        raise InputError(error("drawing-cut-off"))

    def mentions(self, section: str, word: bytes) -> bool:
        return self.data.find(word, *self.sections.get(section, (0, 0))) >= 0

    def section(self, name: str) -> Iterator[Record]:
        """The records of a section, after its SECTION record."""
        if name in self.sections:
            records = self.records(self.sections[name])
            next(records)
            yield from records

    @abstractmethod
    def records(self, span: Span) -> Iterator[Record]: ...

    def tag_span(self, record: Record, index: int) -> Span:
        """Where one of a record's tags is."""
        starts = [*self._tag_starts(Span(record.start, record.end)), record.end]
        return Span(starts[index + 1], starts[index + 2])

    @abstractmethod
    def handles(self, span: Span) -> Iterator[bytes]:
        """The handles of the records, found faster than by reading them."""

    @abstractmethod
    def _tag_starts(self, span: Span) -> Iterator[int]: ...

    @abstractmethod
    def damaged(self, offset: int) -> InputError: ...

    @abstractmethod
    def _landmarks(self) -> Iterator[tuple[str, int]]:
        """Each SECTION, ENDSEC and EOF, and where its record starts."""


class _Codes(dict[bytes, int]):
    def __missing__(self, line: bytes) -> int:
        self[line] = int(line)
        return self[line]


class AsciiSource(Source):
    # A line "0" is a group code, not a value, exactly when the next line is not a number.
    _START = re.compile(rb"\n[ \t]*0{1,3}[ \t\r]*\n(?=[ \t]*\d*[A-Za-z_$*])")
    _HANDLE = re.compile(rb"\n *(?:5|105|005)[ \t\r]*(?=\n(.*))")
    _LANDMARK = re.compile(rb"\n[ \t]*(SECTION|ENDSEC|EOF)(?![^\s\x1a\x00])")

    def __init__(self, data: bytes) -> None:
        self._codes = _Codes()
        self._lines = data if b"\n" in data[:4096] else data.replace(b"\r", b"\n")
        self._origin = 3 if data.startswith(b"\xef\xbb\xbf") else 0
        super().__init__(data)

    def _landmarks(self) -> Iterator[tuple[str, int]]:
        for match in self._LANDMARK.finditer(self._lines):
            start = max(self._lines.rfind(b"\n", 0, match.start()) + 1, self._origin)
            if self._lines[start : match.start()].strip() in (b"0", b"00", b"000"):
                yield match[1].decode(), start

    def records(self, span: Span) -> Iterator[Record]:
        start = span.start
        for match in self._START.finditer(self._lines, *span):
            end = match.start() + 1
            yield self._record(start, end)
            start = end
        if start < span.end:
            yield self._record(start, span.end)

    def _tag_starts(self, span: Span) -> Iterator[int]:
        return (match.start() for match in re.compile(rb".*\n.*\n").finditer(self._lines, *span))

    def handles(self, span: Span) -> Iterator[bytes]:
        lines, counted = 0, span.start
        for match in self._HANDLE.finditer(self._lines, *span):
            lines, counted = lines + self._lines.count(b"\n", counted, match.start()), match.start()
            if lines % 2:  # otherwise the 5 is a value
                yield match[1].strip()

    def _record(self, start: int, end: int) -> Record:
        lines = self._lines[start : end - 1].split(b"\n")
        try:
            codes = list(map(self._codes.__getitem__, lines[2::2]))
            return Record.of(lines[1].strip().decode("latin-1").upper(), codes, lines[3::2], start, end)
        except (ValueError, IndexError):
            raise self.damaged(start) from None

    def damaged(self, offset: int) -> InputError:
        return InputError(error("drawing-damaged", line=self._lines.count(b"\n", 0, offset) + 1))


_BINARY_RANGES = {
    "<d": ((10, 59), (110, 149), (210, 239), (460, 469), (1010, 1059)),
    "<h": ((60, 79), (170, 179), (270, 289), (370, 389), (400, 409), (1060, 1070)),
    "<i": ((90, 99), (420, 429), (440, 459), (1071, 1071)),
    "<q": ((160, 169),),
    "<B": ((290, 299),),
}
BINARY_NUMBERS = {
    code: struct.Struct(layout)
    for layout, ranges in _BINARY_RANGES.items()
    for low, high in ranges
    for code in range(low, high + 1)
}


class BinarySource(Source):
    def __init__(self, data: bytes) -> None:
        self.wide_codes = data[len(BINARY_SENTINEL) + 1 : len(BINARY_SENTINEL) + 2] == b"\0"  # after R12
        super().__init__(data)

    def _landmarks(self) -> Iterator[tuple[str, int]]:
        for code, value, start in self.tags(Span(len(BINARY_SENTINEL), len(self.data))):
            if code == 0 and value in (b"SECTION", b"ENDSEC", b"EOF"):
                yield value.decode(), start

    def _tag_starts(self, span: Span) -> Iterator[int]:
        return (start for _, _, start in self.tags(span))

    def handles(self, span: Span) -> Iterator[bytes]:
        return (value for code, value, _ in self.tags(span) if code in (5, 105))

    def tags(self, span: Span) -> Iterator[tuple[int, bytes, int]]:
        """Each tag's code, value and offset."""
        data, at = self.data, span.start
        try:
            while at < span.end:
                start, code = at, data[at]
                at += 1
                if self.wide_codes:
                    code, at = code | data[at] << 8, at + 1
                elif code == 255:
                    code, at = data[at] | data[at + 1] << 8, at + 2
                if layout := BINARY_NUMBERS.get(code):
                    value, at = b"%a" % layout.unpack_from(data, at), at + layout.size
                elif 310 <= code <= 319 or code == 1004:
                    value, at = b"", at + 1 + data[at]
                else:
                    end = data.index(0, at)
                    value, at = data[at:end], end + 1
                yield code, value, start
        except (IndexError, ValueError, struct.error):
            raise InputError(error("drawing-cut-off")) from None

    def records(self, span: Span) -> Iterator[Record]:
        kind, start = None, span.start
        codes: list[int] = []
        values: list[bytes] = []
        for code, value, at in self.tags(span):
            if code:
                codes.append(code)
                values.append(value)
                continue
            if kind is not None:
                yield Record.of(kind, codes, values, start, at)
            kind, start, codes, values = value.decode("latin-1").upper(), at, [], []
        if kind is not None:
            yield Record.of(kind, codes, values, start, span.end)

    def damaged(self, offset: int) -> InputError:
        return InputError(error("drawing-unreadable"))


def source_of(data: bytes) -> Source:
    return BinarySource(data) if data.startswith(BINARY_SENTINEL) else AsciiSource(data)


def header_of(source: Source) -> dict[str, bytes]:
    """The first value of each header variable."""
    if "HEADER" not in source.sections:
        return {}
    record = next(source.records(source.sections["HEADER"]))
    return {
        name.strip().decode("latin-1").upper(): value.strip()
        for (code, name), value in zip(record.tags(), record.values[1:], strict=False)
        if code == 9
    }


def positive(header: Mapping[str, bytes], name: str) -> float | None:
    """A header variable, if it is a positive number."""
    try:
        value = float(header.get(name, b""))
    except ValueError:
        return None
    return value if 1e-9 < value < limits.COORDINATE else None
