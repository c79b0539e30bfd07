"""Figures that say what they are by a word or a unit: 損失0.8m, 12L/min, 設計水圧 0.2MPa, 2階, S=1/100."""

import re
from collections.abc import Callable

from symbols.draft import NUMBER, Draft, metres, number

_IS = r" ?[=:は≒]? ?\(?約?"
_ALONE = r"(?<![A-Z\d.,])"
_VALUE = r"(?P<value>[-+]? ?\d[\d.,]*(?:[OI][\d.]*)?)"  # loose, so that a mistyped figure is noticed
_DISTANCE = _VALUE + r"(?![\d.,]) ?(?P<unit>MM|CM|M(?![A-Z\d]))?"
_WELL_FORMED = re.compile(rf"[-+]?{NUMBER}")
_MPA = {"MPA": 1.0, "KPA": 0.001, "BAR": 0.1, "KGF/CM2": 0.0980665, "KG/CM2": 0.0980665}
_MPA |= {"KGF": _MPA["KG/CM2"], "N/MM2": 1.0, "PA": 1e-6, "PSI": 0.00689476}
_PRESSURE_UNIT = "|".join(_MPA)
_M_PER_MPA = 1 / 0.0098
_PER_MINUTE = {"MIN": 1.0, "M": 1.0, "分": 1.0, "S": 60.0, "SEC": 60.0, "秒": 60.0, "H": 1 / 60, "時": 1 / 60}
_KANJI_DIGITS = "一二三四五六七八九十"

Match = re.Match[str]


def _written(match: Match) -> str | None:
    written = match["value"].replace(" ", "").rstrip(",")
    return written if _WELL_FORMED.fullmatch(written) else None


def _within(value: float | None, least: float, most: float) -> float | None:
    return round(value, 9) if value is not None and least <= value <= most else None


def _scaled(match: Match, factor: float | None) -> float | None:
    written = _written(match)
    return number(written) * factor if written and factor else None


def _distance(match: Match, most_m: int) -> float | None:
    written = _written(match)
    return metres(written, match["unit"], most_m) if written else None


def _pressure(draft: Draft, match: Match) -> None:
    unit = match["unit"] or ("M" if "水頭" in match[0] else "")
    factor = 1 / _M_PER_MPA if unit == "M" else _MPA[unit or "MPA"]
    least = 0.001 if match["unit"] or not unit else 0.02  # 設計水頭 0.2 is surely no head
    draft.put("pressure_mpa", _within(_scaled(match, factor), least, 2.0 if unit else 1.0))


def _head(field: str) -> Callable[[Draft, Match], None]:
    def read(draft: Draft, match: Match) -> None:
        unit = match["unit"] or "M"
        factor = _MPA[unit] * _M_PER_MPA if unit in _MPA else metres("1", unit)
        draft.put(field, _within(_scaled(match, factor), 0, 200))

    return read


def _flow(draft: Draft, match: Match) -> None:
    litres = 1000 if match["volume"] == "M3" else 1
    least = 0.01 if match["time"] else 1  # Q=0.2 may be by the second
    flow = _within(_scaled(match, litres * _PER_MINUTE[match["time"] or "MIN"]), least, 50_000)
    before = draft.fields.get("flow_lpm")
    if not (flow and before and abs(flow - before) < 0.51 and "M3" in match.string):  # 4.0m3/h (67L/min)
        draft.put("flow_lpm", flow)


def _rise(draft: Draft, match: Match) -> None:
    rise = _distance(match, 13 if match["value"].isdigit() and int(match["value"]) < 26 else 50)
    rise = _within(abs(rise) if rise and match["down"] else rise, 0.001, 200)
    draft.put("rise_m", -rise if rise and match["down"] else rise)


def _height(draft: Draft, match: Match) -> None:
    doubtful = not match["unit"] and match["value"].isdigit() and 25 <= int(match["value"]) < 150  # cm or mm
    draft.put("height_m", None if doubtful else _within(_distance(match, 25), -10, 100))
    if "L" in match[0]:
        draft.fields["above_floor"] = True


def _level(draft: Draft, match: Match) -> None:
    level = _within(_distance(match, 50), 0, 300)
    if level is None or "level_m" in draft.fields:
        draft.set_aside(*match.span())
    else:
        draft.fields["level_m"] = -level if match["sign"] == "-" else level


def _lot_depth(draft: Draft, match: Match) -> None:
    draft.fields.setdefault("lot_depth_m", _within(_distance(match, 50), 0.01, 10))


def _flat(draft: Draft, match: Match) -> None:
    draft.fields.setdefault("flat", match["number"] or match[0].rstrip("号室へ "))


def _flag(field: str) -> Callable[[Draft, Match], None]:
    return lambda draft, match: draft.put(field, True)


def _cover(draft: Draft, match: Match) -> None:
    draft.put("cover_m", _within(_distance(match, 50), 0.01, 10))


def _road_width(draft: Draft, match: Match) -> None:
    if width := _within(_distance(match, 100), 1, 100):
        draft.put("road_width_m", width)
    else:
        draft.set_aside(*match.span())


def _dwellings(draft: Draft, match: Match) -> None:
    field = "one_room" if match["small"] or match["small_after"] else "family"
    count = _within(_scaled(match, 1), 1, 100_000)
    draft.put(field, int(count) if count and count.is_integer() else None)


def _residents(draft: Draft, match: Match) -> None:
    draft.put("residents", _within(_scaled(match, 1), 0.1, 100_000))


def _scale(draft: Draft, match: Match) -> None:
    draft.put("scale", _within(_scaled(match, 1), 1, 100_000))


def _floor(draft: Draft, match: Match) -> None:
    level = int(match["n"]) if match["n"].isdigit() else _KANJI_DIGITS.index(match["n"]) + 1
    draft.fields.setdefault("to_floor" if match["to"] else "floor", -level if match["below"] else level)


def _aside(draft: Draft, match: Match) -> None:
    draft.set_aside(*match.span())


def _unreadable(draft: Draft, match: Match) -> None:
    draft.put("number", None)


def _respelt(sign: str) -> Callable[[Draft, Match], None]:
    return lambda draft, match: draft.respell(match.end() - 1, sign)


_HEAD = rf"{_IS}{_VALUE} ?(?P<unit>{_PRESSURE_UNIT}|MM|CM|M)?(?:AQ|H2O)?"
_PER_TIME = r"(?:L|リットル) ?(?:[/毎] ?(?:MIN|SEC|[MS分秒])|PM)"
_FLOOR_END = r"(?:階(?!建|段)|F(?![A-Z])|F(?=L)(?:L(?! ?\+))?)"
_DEPTH = r"土[被冠]り?|土かぶり|埋設深[さ度]?"
_DEPTH_SIGN = rf"(?: ?\(?(?:H|DP|D))?{_IS}(?: ?GL ?-)?"
_RULES = [
    (re.compile(pattern), read)
    for pattern, read in (
        # Totals, gradients and ranges of floors.
        (r"(?:計|総戸数|全) ?[=:]? ?\d+ ?戸|勾配 ?[=:]? ?1 ?/ ?\d+|(?<![\d.])\d\d?[・,~]\d\d? ?階", _aside),
        (r"(?<![A-Z])I ?= ?1 ?/ ?\d+|保温材?厚?(?: ?T ?=)? ?\d+ ?(?:MM|ミリ)?(?![\d.M])", _aside),
        # A range or a multiple where one figure is needed.
        (
            rf"(?:損失(?:水頭)?|設計水[圧頭]|立ち?[上下]が?り){_IS}"
            r"[\d.]+ ?[A-Z]{0,3} ?(?:~|(?<=[MA]) ?×) ?\d[\d.]*[A-Z]*"
            rf"|(?<![A-Z\d.φ])[\d.]+(?:~|(?<!\.\d)-)[\d.]+ ?{_PER_TIME}|[\d.]+ ?{_PER_TIME} ?× ?\d+"
            r"|\d+ ?戸 ?× ?\d+ ?階?|\d+ ?階 ?× ?\d+ ?戸",
            _unreadable,
        ),
        (rf"(?:最低|最小)?(?:必要|所要|作動)(?:水頭|水圧|圧力){_HEAD}", _head("min_head_m")),
        (rf"(?:(?:器具|圧力)?損失(?:水頭)?|LOSS){_HEAD}", _head("loss_m")),
        (
            rf"(?:設計水[圧頭]|設計圧力?|(?:配水管 ?)?最小動水圧|配水管水?圧力?|^水圧|(?:DESIGN )?PRESSURE)"
            r"(?: ?P[0O]?(?= ?=))?(?: ?\(MPA\))?"
            rf"{_IS}{_VALUE} ?(?P<unit>{_PRESSURE_UNIT}|M)?(?: ?\([\d.]+ ?(?:{_PRESSURE_UNIT}|M)\))?",
            _pressure,
        ),
        (
            rf"(?:(?:流量|使用水量|水量|Q){_IS})?(?<![\d.,]){_VALUE} ?(?P<volume>L|リットル|M3)"
            r"(?: ?[/毎] ?(?P<time>MIN|SEC|[MSH分秒時])(?![A-Z])\.?|PM)",
            _flow,
        ),
        (
            rf"(?:(?:流量|使用水量|毎分|(?<![A-Z])Q ?=){_IS}|(?<=同時) ?(?=[\d.]+ ?L$))"
            rf"{_VALUE} ?(?P<volume>L|リットル|)(?P<time>)$",
            _flow,
        ),
        (
            rf"(?=[立↑↓]|(?<![A-Z])(?:UP|DOWN))(?:立ち?)?(?:[上↑]|UP|(?P<down>[下↓]|DOWN))(?:が?り|げ)?管?(?:高さ)?"
            r"(?! ?\d\d ?(?:MM)? +\(?[HL]?=?\d)"
            rf" ?\(?[HL]?{_IS}{_DISTANCE}(?![A-Z階φ]| ?[-×] ?\d)",
            _rise,
        ),
        (rf"(?<![一-鿿])立(?P<down>) ?=?(?=\d\.\d|\d,\d{{3}}){_DISTANCE}", _rise),
        (
            r"(?:宅地|宅内|敷地|民地|屋外)[内部側]?(?:給水管|配管|埋設管)?[のは ]{0,2}"
            rf"(?:(?:{_DEPTH}|埋設|深さ)[はを]?{_DEPTH_SIGN}|(?:DP|GL ?-){_IS}){_DISTANCE}",
            _lot_depth,
        ),
        (
            rf"(?:{_DEPTH}|COVER|{_ALONE}D\.?P\.?){_DEPTH_SIGN}{_DISTANCE}",
            _cover,
        ),
        (
            rf"(?P<below>地下|{_ALONE}B)?(?<![\d.])(?P<n>\d\d?|[{_KANJI_DIGITS}]) ?{_FLOOR_END}"
            r"(?P<to> ?(?:へ|より|から|に至る))?",
            _floor,
        ),
        (
            rf"(?:(?<![A-Z])H ?[=:]|(?<![A-Z\d×.])H(?=\d(?:\.\d\d?|,?\d{{3}}|\d[05])(?![\d.]))|"
            r"(?:取付け?)?高さ ?[=:]?|(?<![A-Z])FL ?(?=\+)|(?<=\0)L ?(?=\+))"
            rf" ?{_DISTANCE}",
            _height,
        ),
        (rf"(?:(?:道路)?幅員(?: ?W)?{_IS}|(?<![A-Z])W ?= ?){_DISTANCE}", _road_width),
        (
            r"(?:(?:(?P<small>ワンルーム|単身者?用?|1R|1K)|ファミリー?)(?:タイプ)? ?[:×(]? ?)?"
            rf"(?<![\d.,]){_VALUE} ?(?:戸(?!建)|世帯)分?"
            r"(?P<small_after> ?\(?(?:ワンルーム|単身者?用?)(?:タイプ)?\)?(?!タイプ|者|用| ?[:×]? ?\d))?",
            _dwellings,
        ),
        (
            rf"(?:(?P<small>ワンルーム)|ファミリー)(?:タイプ)? ?[×X] ?{_VALUE}(?P<small_after>)",
            _dwellings,
        ),
        (rf"(?:居住(?:人数|者数?|人員)|人数)?{_IS}(?<![\d.,]){_VALUE} ?[人名](?![槽孔/])", _residents),
        (
            r"(?:(?:縮尺|SCALE|(?<![A-Z])S) ?[=:]? ?1 ?[/:] ?|(?<![\d/.:])1 ?[/:] ?(?=\d*[05]0\b|\d,\d00))"
            r"(?P<value>\d[\d,]*)(?![\d/:.])",
            _scale,
        ),
        (r"^M(?=(?:13|20|25|30|40|50)(?: |$))", lambda draft, match: draft.put("kind", "meter")),
        (r"(?:口径|管径|呼び?径) ?[=:]? ?(?=\d)", _respelt("φ")),
        (r"(?:管?延長|管長|長さ) ?[=:]? ?(?=\d)", _respelt("L")),
        # The word and the unit of a figure, with no figure between them.
        (r"(?:損失|設計水圧|立ち?[上下]が?り|土被り?) ?[=:]? ?[A-Z?○□_.-]{0,4} ?M(?:PA)?$", _unreadable),
        # Levels, dates, telephone numbers, and figures in units that no pipe has.
        (rf"GL ?(?P<sign>[-+±]) ?{_DISTANCE}", _level),
        (r"(?<![\d.])(?:(?P<number>\d{3,4}) ?号室?|(?=\d\d? ?号室)\d+ ?号室)(?: ?へ)?", _flat),
        (r"(?<=\0) ?↓", _flag("falling")),
        (r"(?<=\0) ?↑", lambda draft, match: None),
        (r"(?:[GF]L|BM|TP|EL) ?[-+±=] ?[-+]?[\d.,]+ ?M{0,2}", _aside),
        (
            r"(?<![\d.])\d+(?:[./]\d+/\d+|-\d+-\d+)(?![\d.])|(?<![\d.])(?:\d{4}|[RH]\d\d?)\.\d\d?\.\d\d?",
            _aside,
        ),
        (
            r"(?<![\d.,])\d[\d.,]* ?(?:M[23](?![\d.])|[帖畳坪号年月日番個本台連組%°‰度円]"
            r"|口(?!径)|P(?![A-Z])|丁目|[カヶか箇]所|KW)",
            _aside,
        ),
    )
]


def read_quantities(draft: Draft) -> None:
    for pattern, read in _RULES:
        if pattern.search(draft.unread):
            for match in draft.take(pattern):
                read(draft, match)
