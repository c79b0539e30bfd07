"""A CSV file as rows of tidy cells, whichever way a spreadsheet saved it."""

import codecs
import csv
import io
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TypedDict

from calc.findings import Finding, InputError, error
from symbols.words import tidy

MOST_BYTES = 5_000_000
MOST_ROWS = 2000  # that are not blank
DELIMITERS = ",\t;，、|"

_MOST_COLUMNS = 256
_LONGEST_CELL = 200  # characters; no figure or name is this long, and a remark is not read
_LONGEST_QUOTED = 40
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))
_CONTROLS = dict.fromkeys([*range(0x20), *range(0x7F, 0xA0)], " ")


class Place(TypedDict):
    row: int
    column: str
    value: str


@dataclass(frozen=True, slots=True)
class Cell:
    """`row` counts from 1 and `column` from 0."""

    text: str
    row: int
    column: int

    @property
    def place(self) -> Place:
        """What a finding says of it.

        >>> Cell("5,040", 3, 27).place
        {'row': 3, 'column': 'AB', 'value': '5,040'}
        """
        high, low = divmod(self.column, 26)
        letters = chr(ord("A") + high - 1) * bool(high) + chr(ord("A") + low)
        return {"row": self.row, "column": letters, "value": self.text[:_LONGEST_QUOTED]}


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MOST_BYTES + 1)
    except (OSError, ValueError):
        raise InputError(error("survey-not-found", path=str(path))) from None


def decode(data: bytes) -> str:
    """By its byte-order mark; else UTF-16 if it has zero bytes; else UTF-8 if it is valid; else cp932."""
    if len(data) > MOST_BYTES:
        raise InputError(_too_large())
    if data.startswith(_WORKBOOKS):
        raise InputError(error("survey-workbook"))
    encodings = [encoding for mark, encoding in _MARKS.items() if data.startswith(mark)][:1]
    if not encodings and b"\0" in data:
        encodings = ["utf-16-le" if data[1::2].count(0) >= data[::2].count(0) else "utf-16-be"]
    row = 1
    for encoding in encodings or ["utf-8", "cp932"]:
        try:
            return data.decode(encoding).translate(_INVISIBLE)
        except UnicodeDecodeError as fault:
            row = max(row, data.count(b"\n", 0, fault.start) + 1)
    raise InputError(error("survey-encoding", row=row))


def rows(text: str, delimiter: str) -> Iterator[list[Cell]]:
    """The rows that are not blank, numbered as a spreadsheet numbers them."""
    lines = io.StringIO(text, newline="")
    records = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    number = kept = 0
    try:
        for number, record in enumerate(records, 1):
            if "".join(record).strip():
                if (kept := kept + 1) > MOST_ROWS:
                    raise InputError(_too_large())
                yield [Cell(_tidied(cell), number, i) for i, cell in enumerate(record[:_MOST_COLUMNS])]
    except csv.Error:
        raise InputError(error("survey-quote", row=number + 1)) from None


def _tidied(cell: str) -> str:
    text = tidy(cell[:_LONGEST_CELL].translate(_CONTROLS))
    # Excel's two ways to keep a figure as text.
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text.removeprefix("'")


def _too_large() -> Finding:
    return error("survey-too-large", rows=MOST_ROWS, megabytes=MOST_BYTES // 1_000_000)
