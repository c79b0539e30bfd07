"""The header row: which column holds what, and in which unit."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from calc.findings import InputError, error
from kyusui.survey.cells import Cell
from kyusui.survey.lengths import UNIT, per_metre

NEEDED = frozenset({"point", "reference", "distance"})

_HEADINGS = {
    "point": "point points buriedpoint target item object location 測定点 計測点 観測点 測定箇所 測定対象 "
    "測定位置 対象 対象物 対象点 埋設物 埋設点 位置 地点 箇所 点 ポイント",
    "reference": "reference references ref referencepoint refpoint from benchmark stake "
    "基準点 基準 基点 参照点 参照 引照点 控え点 控点 起点 目標物 境界杭 杭",
    # Offices say 測点 for the buried point, and the Kashiwa standard says it for the reference.
    "station": "測点 station",
    "name": "名称 名前 name",
    "distance": "distance dist measured measureddistance measurement length offset tape "
    "距離 実測距離 測定距離 水平距離 実測値 測定値 実測 オフセット オフセット値 オフセット距離 長さ 寸法",
    "cover": "cover coverdepth depthofcover depth dp "
    "土被り 土被 土かぶり 土冠 土冠り 深さ 埋設深さ 埋設深度 深度",
    "unit": "unit units 単位",
    "service": "service 系統",
}
_MEANINGS = {word: meaning for meaning, words in _HEADINGS.items() for word in words.split()}
_FILLER = re.compile(r"[ _\-.:・※*×#]")
_BRACKETS = re.compile(r"[(\[](.*?)[)\]]")
_ENDING = re.compile(r"(?:名称?|番号|name|id|no)$")
_UNIT_ENDING = re.compile(rf"(?:in|単位|/)?({UNIT})$")
_UNIT_NOTE = re.compile(rf"(?:単位|units?|distances? in)\W*(?:は|in)?\W*({UNIT})(?![a-z])")
_FOREIGN_UNIT = re.compile(r"ft|feet|foot|in|inch|inches|yd|km|尺|間|寸")


@dataclass(frozen=True, slots=True)
class Header:
    """Both mappings are by a column's meaning. A unit is how many of it make a metre."""

    columns: Mapping[str, int]
    units: Mapping[str, int]
    width: int


def _heading(text: str) -> tuple[str | None, str]:
    """What a heading means, and what it says of the unit.

    >>> _heading("距離 [mm]"), _heading("Distance_m"), _heading("基準点名"), _heading("備考")
    (('distance', 'mm'), ('distance', 'm'), ('reference', ''), (None, ''))
    """
    text = _FILLER.sub("", text.lower())
    word, asides = _BRACKETS.sub("", text), _BRACKETS.findall(text)
    units = [aside for aside in asides if _FOREIGN_UNIT.fullmatch(aside)]
    units += [match[1] for aside in asides if (match := _UNIT_ENDING.fullmatch(aside))]
    if word not in _MEANINGS and (match := _UNIT_ENDING.search(word)):
        word, units = word[: match.start()], [match[1]]
    return _MEANINGS.get(word) or _MEANINGS.get(_ENDING.sub("", word)), "".join(units[:1])


def noted_unit(row: Sequence[Cell]) -> int | None:
    """The unit that a note such as 単位: mm states for the whole table."""
    match = _UNIT_NOTE.search(" ".join(cell.text for cell in row).lower())
    return per_metre(match[1]) if match else None


def header_of(row: Sequence[Cell]) -> Header | None:
    """None if the row is no header. Raises `InputError` for one that can be read in two ways."""
    headings = [(cell, *_heading(cell.text)) for cell in row]
    stated = {meaning for _, meaning, _ in headings}
    loose = {"station": "reference" if "point" in stated and "reference" not in stated else "point"}
    loose["name"] = "" if "point" in stated or {"station", "reference"} <= stated else "point"
    if "name" in stated and not stated & {"point", "reference"}:
        loose["station"] = "reference"
    named = [(cell, loose.get(meaning, meaning), unit) for cell, meaning, unit in headings if meaning]
    if not {meaning for _, meaning, _ in named} >= NEEDED:
        return None
    columns, units = {}, {}
    for cell, meaning, unit in named:
        if meaning and meaning in columns:
            raise InputError(error("survey-column-twice", **cell.place))
        columns[meaning] = cell.column
        if unit:
            units[meaning] = unit_of(cell, unit)
    return Header(columns, units, max(cell.column for cell in row if cell.text) + 1)


def unit_of(cell: Cell, unit: str) -> int:
    if count := per_metre(unit):
        return count
    raise InputError(error("survey-unit", **cell.place))
