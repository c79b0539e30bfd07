"""The survey file as entries, one for each row that gives a distance or a cover. It knows no drawing."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

from calc.findings import Finding, InputError, error, warning
from kyusui.survey import cells
from kyusui.survey.cells import Cell
from kyusui.survey.header import Header, header_of, noted_unit, unit_of
from kyusui.survey.lengths import length_m

DISTANCES_M = (0.01, 100.0)
COVERS_M = (0.01, 5.0)
MOST_FAULTS = 50  # that are reported in one run

_TITLE_ROWS = 100  # the header is looked for among this many rows
_DITTO = frozenset({"", "〃", "同上", "同", "々", '"', "′′", "↑"})
_NOTHING = frozenset({"", "-", "--", "/", "n/a", "na", "なし", "無し", "不明"})
_TOTAL = re.compile(r"[合小総]?計|平均|(?:sub|grand )?totals?|sum|average", re.IGNORECASE)
_REMARK = re.compile(r"※|#(?![0-9])")  # #2止水栓 is a point
_LOOKS_MEASURED = re.compile(r"[0-9]\.[0-9]|[0-9] ?[cm]?m\b")


@dataclass(frozen=True, slots=True)
class Length:
    cell: Cell
    metres: float


@dataclass(frozen=True, slots=True)
class Entry:
    """`reference` has text exactly if there is a distance."""

    point: Cell
    reference: Cell
    service: Cell
    distance: Length | None
    cover: Length | None


def parse(data: bytes) -> tuple[list[Entry], list[Finding]]:
    """The entries and the warnings. Raises `InputError` with every cell that cannot be read."""
    text = cells.decode(data)
    rows = list(cells.rows(text, _delimiter(text)))
    table = _Table(rows)
    if table.faults:
        raise InputError(*table.faults[:MOST_FAULTS])
    if not any(entry.distance for entry in table.entries):
        raise InputError(error("survey-empty"))
    return table.entries, table.warnings[:MOST_FAULTS]


def _delimiter(text: str) -> str:
    """The one with which some row reads as a header."""
    faults: list[Finding] = []
    for delimiter in (d for d in cells.DELIMITERS if d in text):
        try:
            if any(map(header_of, islice(cells.rows(text, delimiter), _TITLE_ROWS))):
                return delimiter
        except InputError as refusal:
            faults += refusal.findings
    raise InputError(*faults[:1] or [error("survey-no-header" if text.strip() else "survey-empty")])


class _Table:
    """Reads the rows in order, because a row may lean on the header and on the row above."""

    def __init__(self, rows: Sequence[Sequence[Cell]]) -> None:
        self.entries: list[Entry] = []
        self.faults: list[Finding] = []
        self.warnings: list[Finding] = []
        self._above: dict[str, Cell] = {}
        self._noted = self._noted_unit(rows)
        header = None
        for row in rows:
            try:
                if found := header_of(row):
                    header, self._above = found, {}
                elif header:
                    self._read(row, header)
            except InputError as refusal:
                self.faults += refusal.findings

    def _noted_unit(self, rows: Iterable[Sequence[Cell]]) -> int | None:
        """A note above or below the table. One among a row's figures is a remark on that row."""
        notes = (row for row in rows if not any(cell.text[:1].isdigit() for cell in row[2:]))
        found = {unit: row for row in notes if (unit := noted_unit(row)) and not header_of(row)}
        for row in list(found.values())[1:]:
            self.faults.append(error("survey-unit", **next(c for c in row if c.text).place))
        return next(iter(found), None)

    def _read(self, row: Sequence[Cell], header: Header) -> None:
        def cell(meaning: str) -> Cell:
            column = header.columns.get(meaning, -1)
            found = row[column] if 0 <= column < len(row) else Cell("", row[0].row, max(0, column))
            return Cell("", found.row, found.column) if found.text.lower() in _NOTHING else found

        filled = [c for c in row if c.text]
        if not filled or _TOTAL.fullmatch(filled[0].text) or _REMARK.match(filled[0].text):
            return
        if not (cell("distance").text or cell("cover").text) and (
            not cell("reference").text or filled == [row[0]]
        ):
            self._skip(filled[0], cell("point"))
            return
        # A comma in a figure that is not quoted pushes the rest of the row to the right.
        if stray := next((c for c in row[header.width :] if c.text[:1].isdigit()), None):
            raise InputError(error("survey-stray-cell", **stray.place))
        point, reference = self._carried("point", cell("point")), cell("reference")
        for missing in (
            point,
            *([reference, cell("distance")] * bool(reference.text or cell("distance").text)),
        ):
            if not missing.text:
                raise InputError(error("survey-blank", **missing.place))
        unit = cell("unit")
        own = unit_of(unit, unit.text) if unit.text else None
        distance = self._length(cell("distance"), own or header.units.get("distance"), DISTANCES_M)
        cover = self._length(cell("cover"), header.units.get("cover") or own, COVERS_M)
        self.entries.append(
            Entry(point, reference, self._carried("service", cell("service")), distance, cover)
        )

    def _skip(self, first: Cell, point: Cell) -> None:
        """A row without figures is a remark, or names the point of the rows below it."""
        self._above["point"] = point
        if _LOOKS_MEASURED.search(first.text):
            self.warnings.append(warning("survey-row-skipped", **first.place))

    def _carried(self, meaning: str, cell: Cell) -> Cell:
        """A merged cell is saved in its first row alone, so a blank or a ditto mark repeats the one above."""
        if cell.text not in _DITTO:
            self._above[meaning] = cell
        above = self._above.get(meaning)
        return above if above and above.text else Cell("", cell.row, cell.column)

    def _length(self, cell: Cell, unit: int | None, limits_m: tuple[float, float]) -> Length | None:
        return Length(cell, length_m(cell, unit or self._noted or 1, *limits_m)) if cell.text else None
