"""Which buried point and which reference of the plan a cell means."""

import re
from collections.abc import Mapping, Sequence

from calc.findings import InputError, Point, error
from dxfio.site import Reference
from kyusui.offsets import SORTS, BuriedPoint, point_id
from kyusui.survey.cells import Cell
from symbols.names import REFERENCES
from symbols.words import capitals, find_words, tidy

_BRANCH_WORDS = re.compile(r"分岐(?:部|点|位置|箇所)?|取り?出し?(?:口|位置)?|配水管|本管|BRANCH|TAPPING|MAIN")
_OTHER_WORDS = {
    "バルブ": "stop_cock",
    "VALVE": "stop_cock",
    "MARKER": "marker_stake",
    "標示紙": "marker_stake",
}
_SIZE = re.compile(r"φ ?[0-9]+|[0-9]+ ?(?:mm|A)\b")
_NUMBER = re.compile(r"(?:第|NO\.? ?|#)?([0-9]{1,4})(?:ST|ND|RD|TH)?")
_NUMERALS = {
    word: str(number)
    for words in ("第一 第二 第三 第四 第五 第六 第七 第八 第九", "① ② ③ ④ ⑤ ⑥ ⑦ ⑧ ⑨", "FIRST SECOND THIRD")
    for number, word in enumerate(words.split(), 1)
}
_NUMERAL = re.compile("|".join(_NUMERALS))
_PUNCTUATION = re.compile(r"[ _.()\[\]]|(?<![0-9])-|-(?![0-9])")
_LONGEST_NAME = 24
_MOST_LISTED = 12


def _key(name: str) -> str:
    """
    >>> _key("ｋ－１"), _key("K1-2")
    ('K1', 'K1-2')
    """
    return _PUNCTUATION.sub("", capitals(tidy(name)))


def _split(name: str) -> tuple[str, str]:
    """The kind that a name begins with or holds, and the key of the rest."""
    text = tidy(name)
    word = next((word for word in find_words(text) if word.table == "kind"), None)
    return (word.key, _key(text[: word.start] + text[word.end :])) if word else ("", _key(text))


def reference_of(cell: Cell, references: Sequence[Reference]) -> Reference:
    """By its whole name; else by its name without the kind (境界杭 K1 is K1); else as the one of its kind."""
    kind, tag = _split(cell.text)
    family = "boundary" if kind.startswith("boundary") else kind
    alike = [r for r in references if r.kind.startswith(family) or kind not in REFERENCES]
    found = (
        [r for r in references if r.name == cell.text]
        or [r for r in references if _key(r.name) == _key(cell.text)]
        or [r for r in alike if (_split(r.name)[1] == tag if tag else kind in REFERENCES)]
    )
    if len(found) == 1:
        return found[0]
    names = ", ".join(r.name for r in (found or references)[:_MOST_LISTED])
    if found:
        raise InputError(error("survey-ambiguous-name", names=names, **cell.place))
    raise InputError(error("survey-unknown-reference", names=names, **cell.place))


def point_of(
    cell: Cell, buried: Sequence[BuriedPoint], named: Mapping[str, Point]
) -> tuple[str, Point | None]:
    """The point's name among the offsets, and where it is drawn. `named` holds the plan's point names."""
    text = _NUMERAL.sub(lambda match: f" {_NUMERALS[match[0]]} ", capitals(_SIZE.sub("", cell.text)))
    numbers, words = _NUMBER.findall(text), _NUMBER.sub(" ", text)
    kind, rest = _split(words)
    if _BRANCH_WORDS.fullmatch(_key(words)) or _key(words) in _OTHER_WORDS:
        kind, rest = _OTHER_WORDS.get(_key(words), "saddle"), ""
    sort = next((sort for sort in (kind, *SORTS) if kind in SORTS.get(sort, ())), None)
    if sort is None or rest not in ("", "位置", "中心", "芯") or len(numbers) > 1:
        return cell.text[:_LONGEST_NAME], named.get(cell.text)
    name = point_id(sort, int(numbers[0])) if numbers else _unnumbered(cell, kind, sort, buried)
    return name, next((point.at for point in buried if point.name == name), None)


def _unnumbered(cell: Cell, kind: str, sort: str, buried: Sequence[BuriedPoint]) -> str:
    """止水栓 is the first stop cock; 仕切弁 is the only gate valve, or else the only valve."""
    same_sort = [point for point in buried if point.name.startswith(sort)]
    if kind == sort or not same_sort:
        return sort
    found = [point for point in same_sort if point.kind == kind] or same_sort
    if len(found) > 1:
        names = ", ".join(point.name for point in found[:_MOST_LISTED])
        raise InputError(error("survey-ambiguous-name", names=names, **cell.place))
    return found[0].name
