"""The grammar of a drawing's texts: `parse` says what one line states.

Figures with a word or unit of their own are read first, then words, then a pipe's size and length.
*Prose* is a sentence or an address: whatever it mentions, it labels nothing.
"""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from symbols.draft import READ, Draft
from symbols.label import Label
from symbols.names import chief_name
from symbols.pipe_figures import read_pipe_figures
from symbols.quantities import read_quantities
from symbols.words import NO_ALIASES, Aliases, Word, find_words, tidy

LONGEST_TEXT = 200  # characters; a longer text is prose

_FIELDS = {
    "project": "工事名称 工事件名 工事名 件名 物件名 PROJECT",
    "address": "給水装置設置場所 給水装置場所 工事場所 設置場所 装置場所 施工場所 工事箇所 "
    "所在地 住所 ADDRESS",
    "applicant": "申込者氏名 申込者名 申込者 申請者名 申請者 施主名 施主 建築主 所有者 APPLICANT OWNER",
    "contractor": "指定給水装置工事事業者 指定工事事業者 指定工事業者 指定工事店 "
    "工事事業者 施工業者 施工者 工事店 CONTRACTOR",
    "engineer": "給水装置工事主任技術者 主任技術者 設計者 作成者 ENGINEER",
    "date": "作成年月日 設計年月日 年月日 作成日 日付 DATE",
    "number": "受付番号 水栓番号 水道番号 図面番号 整理番号 工事番号 図番",
    "standard": "適用基準 設計基準 STANDARD",
}
_FIELD = re.compile(
    r"[※ ]*(?:{})(?![A-Z]|[はのがをに])[ :=]*".format(
        "|".join(
            f"(?P<{field}>{'|'.join(map(' ?'.join, names.split()))})" for field, names in _FIELDS.items()
        )
    )
)
_DIGIT = re.compile(r"\d|階|M(?:PA)?$")
_BEYOND = re.compile(r" ?(?:以降|以後|以下|より先|から先|より下流|の?下流側?|の?[二2]次側)")
_EVERYWHERE = re.compile(r"特記(?:の?な[きい]|無き|以外)|(?:記入|記載|表示)の?な[きい]|^※.*(?:全て|すべて)")
_PARTS = {
    "vertical": re.compile(r"(?:各?(?:器具|給?水栓)(?:への|の)?)?立ち?上が?り[管部]?(?:の口径)?"),
    "branch": re.compile(
        r"(?:各?(?:器具|給?水栓|用具)(?:への|までの)?)(?:枝管|分岐管?|接続管?|配管|給水管)(?:口径)?|枝管|末端管?"
    ),
}
_NOTE_WORDS = re.compile(r"(?:材料|場合|限り|もの|使用|とする|する|全て|すべて|[のはをで])+")
_PROSE = re.compile(
    r"。|以[上下内降]|未満|する|こと|[まで]す|参照|丁目|番地|TEL|FAX|〒"
    rf"|[{READ}\d一-鿿ァ-ー][はをがにで][{READ}\d一-鿿ァ-ーφ、 ]"
)
_TAG = re.compile(
    r"[①-⑳]|(?<![A-Z\d.])(?:NO\.? ?\d{1,3}|(?!(?:DN?|L)\d)[A-Z]{1,3}-?\d{1,3})(?![A-Z\d]|[.,]\d| ?[-×] ?\d)"
)
_LETTER_TAG = re.compile(r"[A-Za-zァ-ン]'?|PS")
_PIPE_FIELDS = ("material", "size_mm", "length_m")
# These hold in a sentence too.
_STANDING_FIELDS = ("pressure_mpa", "cover_m", "lot_depth_m", "road_class", "road_width_m", "standard")
_LIST_NUMBER = re.compile(
    r"(?:注記? ?\)? ?\d{1,2}[.)]? ?|\(?\d{1,2}(?:\) ?|\. (?!\d)|\.(?=[一-鿿ぁ-ー])))(?=\D)"
)
_MATERIAL_CODE = re.compile(
    r"(?<![A-Z\d])(?!DN?\d|[LHW]\d)[A-Z]{1,5}(?= ?(?:13|16|20|25|30|40|50)(?: ?[-×(] ?| L ?= ?)\d+\.\d)"
)
_SHORT_CODES = {"S": "SUS", "SS": "SUS", "SU": "SUS", "P": "PP", "V": "VP"}
_RISE_WORD = re.compile("立ち?([上下])|([上下])り")


def parse(text: str, aliases: Mapping[str, str] = NO_ALIASES) -> Label:
    """What one line of text says.

    >>> label = parse("ＨＩＶＰφ２０－３．５")
    >>> label.material, label.size_mm, label.length_m
    ('HIVP', 20, 3.5)
    >>> label = parse("2F台所流し 同時 12L/min")
    >>> label.floor, label.kind, label.marked, label.flow_lpm
    (2, 'kitchen_sink', True, 12.0)
    """
    return _parse(text, tuple(aliases.items()))


@lru_cache(maxsize=65_536)
def _parse(text: str, aliases: Aliases) -> Label:
    if len(text) > LONGEST_TEXT:
        return Label(rest=text)
    draft = Draft(tidy(text))
    if match := _LIST_NUMBER.match(draft.unread):
        draft.blank(*match.span())
    listed = bool(match)
    if match := _FIELD.match(draft.unread, match.end() if match else 0):
        value = draft.text[match.end() :]
        if match.lastgroup == "standard":
            return Label(standard=value)
        return Label(field=match.lastgroup or "", value=value)
    has_figures = _DIGIT.search(draft.unread)
    if has_figures:
        read_quantities(draft)
    _read_words(draft, aliases)
    if "scope" not in draft.fields and (listed or _PROSE.search(draft.unread)):
        head, bracket, _ = draft.text.partition("(")
        if bracket and not listed and (title := _parse(head, aliases)).view:  # 系統図(寸法は管延長)
            return title
        return Label(**{f: draft.fields[f] for f in _STANDING_FIELDS if f in draft.fields}, rest=draft.text)
    _read_material_code(draft)
    for match in draft.take(_TAG):
        draft.fields.setdefault("tag", draft.text[match.start() : match.end()])
    if has_figures:
        read_pipe_figures(draft)
    return _finish(draft)


def _read_material_code(draft: Draft) -> None:
    """An office's own letters before a size and a length, as in S25×2.0, are a material."""
    if not draft.fields.keys() & {"material", "utility"}:
        for match in draft.take(_MATERIAL_CODE):
            draft.put("material", _SHORT_CODES.get(match[0], match[0]))


def _read_words(draft: Draft, aliases: Aliases) -> None:
    unread = "".join(now if now == READ else was for was, now in zip(draft.text, draft.unread, strict=True))
    words = list(find_words(unread, aliases))
    for word in words:
        draft.blank(word.start, word.end)
    _read_scope(draft, words)
    name = None if "scope" in draft.fields else chief_name(words)
    if name:
        draft.fields.update(kind=name.key, name=draft.text[name.start : name.end])
    for word in words:
        if word.table == "flag":
            draft.fields[word.key] = True
        elif word.table == "material":
            draft.put("material", word.key)
        elif word.table in ("utility", "status", "view", "road_class"):
            if word.key == "removed" or word.table not in draft.fields:
                draft.fields[word.table] = word.key
        elif word.key == "decoy" or (word.table == "kind" and _is_second_name(word, name, draft)):
            draft.set_aside(word.start, word.end)


def _is_second_name(word: Word, name: Word | None, draft: Draft) -> bool:
    if name is None:
        return "scope" not in draft.fields
    return word.key not in (name.key, "tap", "mixer_tap", "special", "riser")


def _read_scope(draft: Draft, words: list[Word]) -> None:
    """※ヘッダー以降…, 特記なき配管は…: a note that gives many pipes their material and size."""
    for word in words:
        if word.table == "kind" and (match := _BEYOND.match(draft.unread, word.end)):
            draft.blank(*match.span())
            draft.fields["scope"] = word.key
    everywhere = _EVERYWHERE.search(draft.unread)
    if everywhere:
        draft.blank(*everywhere.span())
    if not any(word.table == "utility" for word in words):
        for scope, pattern in _PARTS.items():
            if (match := pattern.search(draft.text)) and (
                everywhere or re.match("[^。、]{0,6}[は:]", draft.text[match.end() :])
            ):
                draft.blank(*match.span())
                draft.fields.setdefault("scope", scope)
    if everywhere:
        draft.fields.setdefault("scope", "all")
    if "scope" in draft.fields:
        draft.unread = _NOTE_WORDS.sub(lambda m: READ * len(m[0]), draft.unread)


def _finish(draft: Draft) -> Label:
    fields = {field: value for field, value in draft.fields.items() if value is not None}
    rest = draft.rest()
    if "tag" not in fields and _LETTER_TAG.fullmatch(rest):
        fields["tag"], rest = rest, ""
    if "scope" in fields and not any(f in fields for f in (*_PIPE_FIELDS, "garbled")):
        return Label(rest=draft.text)
    ours = fields.keys() & {"kind", "marked", "above_floor", "utility", *_PIPE_FIELDS}
    if rest and not ours and fields.keys() & {"height_m", "residents"}:  # フェンス H=1200, 駐車場 2台 5人
        return Label(rest=draft.text)
    if "view" in fields:  # 給排水平面図 is a title, not a drain
        fields.pop("utility", None)
    elif "utility" in fields:  # VU100 1/100 is a gradient
        fields.pop("scale", None)
    _read_rise(draft.text, fields)
    return Label(**fields, rest=rest)


def _read_rise(text: str, fields: dict[str, Any]) -> None:
    """In 立上り HIVP20 1.2 and 立上り PP φ20 H=0.7, the figure is the rise of that pipe."""
    ways = {first or second for first, second in _RISE_WORD.findall(text)}
    if len(ways) != 1 or "上下" in text or "scope" in fields:
        return
    figure = "length_m" if "length_m" in fields else "height_m"
    if figure in fields and not fields.keys() & {"rise_m", "above_floor"}:
        fields["rise_m"] = fields.pop(figure) * (1 if ways == {"上"} else -1)
        if "size_mm" in fields:
            fields["rising"] = True
    elif "rise_m" in fields and "material" in fields and "length_m" not in fields:
        fields["rising"] = True
