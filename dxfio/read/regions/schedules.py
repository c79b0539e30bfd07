"""What the tables list: things by their tags, sections by their points, and the pipe in a materials list."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from calc.findings import Point
from calc.kinds import FIXTURES
from dxfio.read.regions.tables import Cell, Table
from symbols.grammar import parse
from symbols.label import Label
from symbols.pipe_figures import SIZES_MM

# The first that matches a heading decides its column.
_HEADINGS = {
    name: re.compile(pattern, re.IGNORECASE)
    for name, pattern in {
        "other": r"損失|水頭|勾配|流速|換算|品番|型番|型式|栓数|戸数|給湯|排水|単位$",
        "span": r"区間|管路|経路",
        "from": r"^(?:始点|起点|上流)",
        "to": r"^(?:終点|下流)",
        "tag": r"^(?:記号|符号|番号|NO\.?|№|[^ ]{0,3}(?:記号|番号))$",
        "flow": r"流量|水量",
        "level": r"横引|横走|水平",
        "rise": r"立ち?上|高低差|垂直|鉛直|立管",
        "height": r"高さ|取付高|FL\+|^H\b",
        "length": r"延長|管長|長さ|^合?計|^L\b",
        "size": r"口径|管径|呼び?径|寸法|規格|サイズ|^給水$|^φ",
        "material": r"管種|材質",
        "count": r"数量|員数|個数|台数",
        "name": r"名称|器具|品名|用具|用途|材料|行き?先|機器|水栓|種別|系統|場所",
        "remark": r"備考|摘要|仕様",
        "marked": r"同時",
    }.items()
}
_POINT = r"\(?([A-Za-zァ-ン①-⑳]'?\d{0,2}|\d{1,2})\)?"
_SPAN = re.compile(rf"{_POINT} ?[-~→ー] ?{_POINT}(?: ?間)?")
_TAG = re.compile(
    r"\(?(?:NO\.? ?)?([①-⑳]|[A-Za-zァ-ン]{0,3}-?\d{1,3}[A-Za-z]?|[A-Za-zァ-ン])\)?", re.IGNORECASE
)
_FIGURE = re.compile(r"(?:[LH]=|FL)?([-+▲△]?) ?(\d[\d,]*(?:\.\d+)?) ?(mm|m)?")
_SIZE = re.compile(r"φ? ?(\d{2,3})(?: ?(?:A|mm|φ))?")
_PIPE_WORD = re.compile("管$|管[ (]|パイプ")
_NO_PIPE = re.compile("給湯|排水|さや|鞘|保温|継手|エルボ|チーズ|ソケット|シート|テープ|ワイヤ|撤去")


@dataclass(frozen=True, slots=True)
class Row:
    """`label.length_m` includes the rise unless `rise_apart`."""

    label: Label
    words: str
    at: Point
    tag: str = ""
    points: tuple[str, str] | None = None  # the ends of a section
    rise_apart: bool = False


@dataclass(frozen=True)
class Schedules:
    rows: tuple[Row, ...]  # those with a tag, with a section's points, or with a fixture's name and figures
    pipe_m: Mapping[int, float]  # the materials list's pipe, by size
    pipe_at: Point | None  # its first row of pipe


def plain_tag(words: str) -> str:
    """A tag as it is compared: ① and a ringed 1 are one tag.

    >>> plain_tag("①"), plain_tag("No.1"), plain_tag("C-1"), plain_tag("台所")
    ('1', '1', 'C1', '')
    """
    match = _TAG.fullmatch(words.strip())
    if not match:
        return ""
    return str(ord(match[1]) - ord("①") + 1) if "①" <= match[1] <= "⑳" else match[1].replace("-", "")


def read_schedules(tables: Sequence[Table], aliases: Mapping[str, str]) -> Schedules:
    rows, places = [], []
    pipe_m: dict[int, float] = defaultdict(float)
    for table in tables:
        for record, title, at in _records(table):
            if row := _row(record, parse(title, aliases), at, aliases):
                rows.append(row)
            elif "name" in record or "material" in record:
                for size_mm, length_m in _listed_pipe(record, aliases).items():
                    pipe_m[size_mm] += length_m
                    places.append(at)
    return Schedules(tuple(rows), dict(pipe_m), next(iter(places), None))


def _column(cell: Cell) -> str | None:
    words = cell.words.replace(" ", "")
    if len(words) > 14 or _FIGURE.fullmatch(words):
        return None
    return next((name for name, pattern in _HEADINGS.items() if pattern.search(words)), None)


def _records(table: Table) -> Iterator[tuple[dict[str, str], str, Point]]:
    """Each row under a row of headings, by column.

    Headings that repeat across the table start a new record.
    """
    columns: list[tuple[Cell, str, int]] = []
    title = table.title
    for row in table.rows:
        named = [(cell, name) for cell in row if (name := _column(cell))]
        if len({name for _, name in named}) > 1 and not any(_FIGURE.fullmatch(cell.words) for cell in row):
            key = next((n for _, n in named if n in ("span", "tag", "name")), "")
            starts = [cell.box[0] for cell, name in named if name == key][1:] if _repeats(named) else []
            columns = [(cell, name, sum(x <= cell.box[0] for x in starts)) for cell, name in named]
            continue
        if len(row) == 1 and sum(row[0].box[0] < c.centre[0] < row[0].box[2] for c, _, _ in columns) != 1:
            title, columns = row[0].words, []
        records: dict[int, dict[str, str]] = {}
        for cell in row:
            for heading, name, group in columns:
                if heading.box[0] < cell.centre[0] < heading.box[2]:
                    own = records.setdefault(group, {})
                    in_mm = "mm" in heading.words and name != "size" and _FIGURE.fullmatch(cell.words)
                    value = cell.words + "mm" if in_mm and not cell.words.endswith("m") else cell.words
                    joined = name in ("name", "remark", "size") and name in own
                    own[name] = f"{own[name]} {value}" if joined else value
        yield from ((record, title, row[0].centre) for record in records.values())


def _repeats(named: Sequence[tuple[Cell, str]]) -> bool:
    return len({cell.words for cell, _ in named}) <= len(named) - 2


def _metres(words: str | None) -> float | None:
    match = _FIGURE.fullmatch(words or "")
    if not match:
        return None
    value = float(match[2].replace(",", ""))
    in_mm = match[3] == "mm" or (not match[3] and value >= 100 and "." not in match[2])
    return value / (1000 if in_mm else 1) * (-1 if match[1] in ("-", "▲", "△") else 1)


def _pipe(record: Mapping[str, str], aliases: Mapping[str, str]) -> Label:
    written = parse(f"{record.get('material', '')} {record.get('size', '')}".strip(), aliases)
    match = _SIZE.fullmatch(record.get("size", ""))
    size_mm = int(match[1]) if match and int(match[1]) in SIZES_MM else written.size_mm
    return Label(material=written.material, size_mm=size_mm)


def _row(record: Mapping[str, str], title: Label, at: Point, aliases: Mapping[str, str]) -> Row | None:
    span = next((m for key in ("span", "tag", "name") if (m := _SPAN.fullmatch(record.get(key, "")))), None)
    ends = span.groups() if span and "span" in record else (record.get("from", ""), record.get("to", ""))
    points = (plain_tag(ends[0]), plain_tag(ends[1])) if all(ends) else None
    tag = "" if points else plain_tag(record.get("tag", record.get("span", "")))
    named = parse(record.get("name", record.get("span", "")), aliases)
    if not named.kind and (remark := parse(record.get("remark", ""), aliases)).kind in FIXTURES:
        named = remark
    rise_m, height_m = _metres(record.get("rise")), _metres(record.get("height"))
    length_m, level_m = _metres(record.get("length")), _metres(record.get("level"))
    figures = length_m or level_m or rise_m or height_m
    if not (points or (tag and (named.kind or figures)) or (named.kind in FIXTURES and figures)):
        return None
    if points or (length_m and rise_m is None):
        rise_m, height_m = height_m if rise_m is None else rise_m, None
    pipe = _pipe(record, aliases)
    flow = parse(record.get("flow", ""), aliases)
    label = Label(
        kind=named.kind,
        name=named.name,
        floor=named.floor,
        material=pipe.material or (title.material if length_m or level_m else ""),
        size_mm=pipe.size_mm or (title.size_mm if length_m or level_m else None),
        length_m=length_m or level_m,
        rise_m=rise_m,
        height_m=height_m,
        above_floor="FL" in record.get("height", ""),
        marked=record.get("marked", "") in ("○", "〇", "◯", "●", "同時"),
    )
    if named.kind in FIXTURES and not points:
        label = replace(label, flow_lpm=flow.flow_lpm or flow.number)
    return Row(label, " ".join(record.values()), at, tag, points, rise_apart=not length_m)


def _listed_pipe(record: Mapping[str, str], aliases: Mapping[str, str]) -> dict[int, float]:
    name = record.get("name", "") + record.get("material", "")
    named, amount = parse(name, aliases), record.get("length", record.get("count", ""))
    size_mm, length_m = _pipe(record, aliases).size_mm or named.size_mm, _metres(amount)
    is_pipe = (named.material or _PIPE_WORD.search(name)) and not (named.kind or _NO_PIPE.search(name))
    if is_pipe and size_mm and length_m and "." in amount and not _NO_PIPE.search(record.get("remark", "")):
        return {size_mm: length_m}
    return {}
