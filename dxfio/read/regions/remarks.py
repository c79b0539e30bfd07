"""What the notes and a form's boxes say of the building: levels, flats, and the flow into a tank."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from calc.findings import Point
from dxfio.read.paper import Paper
from dxfio.read.regions.tables import Table
from symbols.draft import NUMBER, metres, number
from symbols.grammar import parse
from symbols.label import Label
from symbols.words import capitals, tidy

_DISTANCE = rf"(?P<value>{NUMBER}) ?(?P<unit>MM|M(?![A-Z]))?"
_FLOOR = r"(?<![\d~])(?:(?P<floor>\d\d?) ?(?:FL|F|階床?(?:高さ?|面|レベル)?)|(?<![A-Z])FL(?= ?= ?GL))"
_FLOOR_LEVEL = re.compile(rf"{_FLOOR} ?[=:は(]? ?\(?(?:(?P<base>\d)FL|GL)? ?\+ ?{_DISTANCE}")
_STOREY = re.compile(rf"階高さ? ?[=:は]? ?(?:各階)? ?{_DISTANCE}")
_BRANCH_HEIGHT = re.compile(rf"(?:分岐|取出し?|メーター)[^、。]{{0,12}}FL ?\+ ?{_DISTANCE}")
_SAME = re.compile(r"同じ|同様|同一|準ず|準じ|代表|省略|共通|同上|同タイプ|同型")
_FLATS = re.compile(r"住戸|号室|各戸|各室|タイプ")
_DWELLINGS = re.compile(r"(?<![\d.×])(\d{1,4}) ?(?:戸(?!建)|世帯)")
_WHOLE_BUILDING = re.compile(
    r"階建|共同住宅|集合住宅|アパート|マンション|総戸数|全 ?\d|計 ?\d|^戸数|[RS]C?造"
)
_H_IS_RISE = re.compile(r"(?<![A-Z])H ?[=:は][^。、]{0,12}(?:立ち?上|立管)")
_WITH_RISERS = re.compile(
    r"(?:延長|管長|長さ|数字|寸法|L)[^。]{0,30}立ち?上が?り?[^。、]{0,6}(?:を含む|を含み|込み)"
)
_WITH_BENDS = re.compile(
    r"曲が?り部?[をも]含[むみ]|区間(?:の?延)?長|(?:分岐|器具|継手)点?間の(?:実?長|延長|距離)"
)
_HEIGHT_IS = r"(?:(?<![A-Z])H ?[=:は]|高さ ?[はH(])(?!-?\d)[^。]{0,14}?"
_DATUMS: dict[Literal["floor", "ground", "main"], re.Pattern[str]] = {
    "floor": re.compile(rf"{_HEIGHT_IS}(?:床|FL)(?:面|仕上)?[かよ上基]"),
    "ground": re.compile(rf"{_HEIGHT_IS}(?:GL|地盤|地表|地上|道?路面)"),
    "main": re.compile(rf"{_HEIGHT_IS}(?:配水管|本管)"),
}
_SIZE = re.compile(r"φ ?(1[036]|2[05])(?!\d)|(?<![\d.])(1[0356]|2[05]) ?(?:A|MM)")
_OF_PIPES = re.compile("管|配管|口径|立上")
_OF_OTHERS = re.compile("給湯|排水|保温|メータ|量水器|さや|引込|引き込|被覆|撤去|既設|ガス|追焚|凍結")
_INFLOW = re.compile(r"時間平均|補給水量|流入量|流入水量|平均給水量")
_DAILY = re.compile(rf"[一1]日[^\d]{{0,12}}({NUMBER}) ?(M3|L)")
_HOURS = re.compile(rf"(?:使用|給水)時間 ?[=:]? ?({NUMBER})")


@dataclass(frozen=True)
class Remarks:
    floor_m: Mapping[int, float]  # each floor's level above the ground
    branch_height_m: float | None  # of a riser's take-offs above each floor
    lot_depth_m: float | None
    covers: tuple[tuple[float, bool, Point], ...]  # each with whether its text names the main, and its place
    same_flats: bool  # the flats that are not drawn are said to be like one that is
    dwellings: tuple[int, Point] | None  # in the whole building, and where that is written
    height_is_rise: bool  # H= is said to be the length of a vertical pipe
    lengths_span: Literal["bends", "risers"] | None  # what one written length is said to take in
    height_from: Literal["floor", "ground", "main"] | None  # where H= is said to be measured from
    sizes_mm: frozenset[int]  # of service pipe, in sentences that were not understood
    inflow_lpm: float | None  # into the tank
    daily_m3: float | None


def read_remarks(paper: Paper, labels: Sequence[Label], tables: Sequence[Table]) -> Remarks:
    texts = (*paper.sheet.texts, *paper.sheet.paper_texts)
    lines = [(capitals(tidy(t.text)), t.centre) for t in texts if 1 < len(t.text) < 400]
    pairs = list(_neighbours(tables))
    said = [(label, t.text, t.centre) for t, label in zip(paper.sheet.texts, labels, strict=True)]
    said += [(parse(words), words, at) for words, at in pairs if "土" in words or "深" in words]
    everything = [words for words, _ in (*lines, *pairs)]

    def mentioned(pattern: re.Pattern[str]) -> bool:
        return any(map(pattern.search, everything))

    totals = [
        (int(match[1]), at)
        for words, at in (*lines, *pairs)
        if _WHOLE_BUILDING.search(words) and (match := _DWELLINGS.search(words))
    ]
    return Remarks(
        _floor_levels(everything),
        _first(_BRANCH_HEIGHT, everything),
        next((label.lot_depth_m for label, _, _ in said if label.lot_depth_m), None),
        tuple(
            (label.cover_m, label.utility == "main" or "本管" in words or "配水" in words, at)
            for label, words, at in said
            if label.cover_m and label.utility in (None, "main") and (label.size_mm or 99) > 30
        ),
        any(_SAME.search(words) and _FLATS.search(words) for words in everything),
        max(totals, default=None),
        mentioned(_H_IS_RISE),
        "risers" if mentioned(_WITH_RISERS) else "bends" if mentioned(_WITH_BENDS) else None,
        next((datum for datum, pattern in _DATUMS.items() if mentioned(pattern)), None),
        frozenset(size for words, _ in lines for size in _noted_sizes(words)),
        _inflow(everything),
        _daily_m3(everything),
    )


def _noted_sizes(words: str) -> list[int]:
    label = parse(words)
    if label.rest != words or not _OF_PIPES.search(words) or _OF_OTHERS.search(words):
        return []
    return [int(match[1] or match[2]) for match in _SIZE.finditer(words)]


def _neighbours(tables: Sequence[Table]) -> Iterator[tuple[str, Point]]:
    """A caption and its value stand in neighbouring cells."""
    for row in (row for table in tables for row in table.rows):
        for caption, value in pairwise(row):
            yield capitals(f"{caption.words} {value.words}"), value.centre


def _distance(match: re.Match[str]) -> float | None:
    return metres(match["value"], match["unit"], 50)


def _first(pattern: re.Pattern[str], lines: Sequence[str]) -> float | None:
    return next((_distance(match) for words in lines if (match := pattern.search(words))), None)


def _floor_levels(lines: Sequence[str]) -> dict[int, float]:
    """2FL=GL+3,400 or 2FL=1FL+2,900. A bare 2FL+900 is the height of a tap."""
    levels: dict[int, float] = {}
    matches = [
        m for words in lines for m in _FLOOR_LEVEL.finditer(words) if m["base"] or "GL" in m[0] or "=" in m[0]
    ]
    for match in sorted(matches, key=lambda m: int(m["floor"] or 1)):
        base = levels.get(int(match["base"])) if match["base"] else 0.0
        if base is not None and (above := _distance(match)) is not None:
            levels.setdefault(int(match["floor"] or 1), base + above)
    if levels and (storey := _first(_STOREY, lines)):
        for floor in range(min(levels) + 1, 60):
            levels.setdefault(floor, round(levels[floor - 1] + storey, 6))
    return levels


def _inflow(lines: Sequence[str]) -> float | None:
    """The mean hourly supply, as stated or as the day's use over its hours."""
    for words in lines:
        if (match := _INFLOW.search(words)) and (
            flow := parse(words[match.end() :].rpartition("=")[2]).flow_lpm
        ):
            return flow
    daily_m3, hours = _daily_m3(lines), _hours(lines)
    return daily_m3 * 1000 / hours / 60 if daily_m3 and hours else None


def _daily_m3(lines: Sequence[str]) -> float | None:
    match = next(filter(None, map(_DAILY.search, lines)), None)
    return (number(match[1]) / (1 if match[2] == "M3" else 1000) or None) if match else None


def _hours(lines: Sequence[str]) -> float | None:
    match = next(filter(None, map(_HOURS.search, lines)), None)
    return number(match[1]) if match and 0 < number(match[1]) <= 24 else None
