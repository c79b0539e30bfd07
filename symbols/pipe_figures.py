"""A pipe's size and length, from the numbers that are left in a text once its words have been read.

A number is *marked* where a sign or unit says which of the two it is (φ20, 20A, L=3.5); any other is *bare*.
"""

import re

from calc.kinds import BRANCHES, DEVICES, FIXTURES
from symbols.draft import NUMBER, READ, Draft, metres, number
from symbols.words import capitals

SIZES_MM = frozenset(
    {10, 13, 15, 16, 20, 25, 30, 32, 40, 50, 65, 75, 80, 100, 125, 150, 200, 250, 300, 350, 400, 450, 500}
    | set(range(600, 2001, 100))
)
LONGEST_M = 1000

_FIGURE = re.compile(
    r"(?P<sign>φ ?[=:]? ?|(?<![A-Z])DN? ?=? ?|(?<![A-Z])L ?[=:≒]? ?|(?<![A-Z\d.,+±]))"
    r"(?P<minus>(?<=[=:])-|(?<== )-)?(?P<digits>\d(?:[\d.,]*\d)?)"
    r"(?: ?(?P<unit>MM|M/M|ミリ|CM|メートル|M|A|SU|φ(?! ?\d)|(?<=\d)φ(?= \d+[.M]))(?![A-WYZ]))?"
    r"(?P<more>(?:(?!L ?[=:≒]? ?\d)[A-WYZ])*)"
)
_WELL_FORMED = re.compile(NUMBER)
_LINK = re.compile(rf"[-×X ()\[\],/:・_{READ}]*")
_MISTYPED = re.compile(
    r"φ ?[OIL]+\d|\d[OI]+(?![A-Z])|\d\.[OIL](?![A-Z])|\d\. \d|\d \.\d|(?<![A-Z\d])\.\d"
    r"|[-×] ?- ?\d|\dM? ?[+@'⁄] ?\d|\d[A-KNP-WYZ]\d|(?<!\d)φ ?-\d|[-×=] ?(?:\?|NAN|INF)"
)
_COUNTED = re.compile(rf"{READ} ?[×X] ?(?:[2-9]|\d\d)(?![\d.])")
_LOT_NUMBER = re.compile(r"\d+-\d+|[-+±]\d[\d.,]*M{0,2}")
_TIMES = re.compile(r"(?<=[\dAM)]) ?X(?= ?[\dφ])")
_SIZE_COMMA = re.compile(rf"[φ{READ}] ?\d\d,(?=\d\d?\.\d)|(?<={READ})\.(?=\d\d(?![\d.]))")
# A word that we do not know, and then what can only be a size and a length: ペックス13 7.6m.
_SIZE_AND_LENGTH = re.compile(
    r"^[ァ-ー]{2,6} ?(?=(?:1[036]|2[05])A?(?: ?[-×(] ?| +(?:L ?= ?)?)\d\d?\.\d\d?M?\)?$)"
)
_COMPOUND = re.compile(r"\dM\d\d(?![\d.A])|(?:\.\d+ ?M?|\d ?M) ?× ?\d+ ?本")  # 3m50, 3.5m×2本


def read_pipe_figures(draft: Draft) -> None:
    """Set `size_mm`, `length_m` or `number`, where the text is a label and not just a text with a number."""
    if _LOT_NUMBER.fullmatch(draft.unread):
        return
    if draft.fields.get("kind") in FIXTURES and _COUNTED.search(draft.unread):
        draft.put("number", None)  # 給水栓×2: each fixture needs its own pipe end
        return
    for match in _TIMES.finditer(draft.unread):
        draft.respell(match.end() - 1, "×")
    for match in _SIZE_COMMA.finditer(draft.unread):
        draft.respell(match.end() - 1, " ")
    figures = list(_FIGURE.finditer(draft.unread))
    if not figures:
        return
    of_pipe = (
        "material" in draft.fields
        or any(map(_marked_size, figures))
        or bool(_SIZE_AND_LENGTH.search(draft.unread))
    )
    if of_pipe and (_MISTYPED.search(draft.unread) or _COMPOUND.search(capitals(draft.text))):
        draft.put("size_mm", None)
        return
    figures = [f for f in figures if not f["more"]]
    before = draft.unread
    for figure in figures:
        draft.blank(*figure.span())
    understood = not draft.rest()
    draft.unread = before
    if not understood and (word := _SIZE_AND_LENGTH.search(draft.unread)):
        figures = [f for f in figures if f.end() > word.end()]
    elif not understood:
        figures = _chained(draft, figures) if of_pipe else _size_after_name(draft, figures)
    if figures and _assign(draft, figures, of_pipe):
        for figure in figures:
            draft.blank(*figure.span())


def _size_after_name(draft: Draft, figures: list[re.Match[str]]) -> list[re.Match[str]]:
    """The 40 of GV40 (BOX共)."""
    first = [f for f in figures[:1] if _nominal(f) and draft.unread[: f.start()].rstrip()[-1:] == READ]
    return first if draft.fields.get("kind") in DEVICES - FIXTURES - BRANCHES else []


def _marked_size(figure: re.Match[str]) -> bool:
    return figure["sign"][:1] == "φ" or figure["unit"] == "φ"


def _chained(draft: Draft, figures: list[re.Match[str]]) -> list[re.Match[str]]:
    """Among unknown words: the marked figures, those beside the material, and those that follow one."""
    kept: list[re.Match[str]] = []
    for figure in figures:
        start, end = figure.span()
        follows = kept and _LINK.fullmatch(draft.unread, kept[-1].end(), start)
        beside = READ in (draft.unread[:start].rstrip(" -(")[-1:], draft.unread[end:].lstrip()[:1])
        if _marked_size(figure) or figure["sign"][:1] == "L" or follows or (beside and not kept):
            kept.append(figure)
    return kept


def _nominal(figure: re.Match[str]) -> bool:
    return figure["digits"].isdigit() and figure["digits"][0] != "0" and int(figure["digits"]) in SIZES_MM


def _role(figure: re.Match[str]) -> str:
    if figure["sign"][:1] in ("φ", "D") or figure["unit"] in ("A", "SU", "φ"):
        return "size"
    return (
        "length"
        if figure["sign"] or figure["unit"] in ("M", "CM", "メートル") or not _nominal(figure)
        else "either"
    )


def _assign(draft: Draft, figures: list[re.Match[str]], of_pipe: bool) -> bool:
    """Give each figure its field. False leaves them all unread."""
    kind = draft.fields.get("kind", "")
    roles = [_role(f) for f in figures]
    sizes = len(figures) == 2 and all(
        _nominal(f) and f["unit"] != "M" and f["sign"][:1] != "L" for f in figures
    )
    if (
        sizes
        and not kind
        and "utility" not in draft.fields
        and 200 >= int(figures[0]["digits"]) > int(figures[1]["digits"])
        and "×" in draft.unread
    ):
        kind = draft.fields["kind"] = "reducer"  # 50×40
    if kind in BRANCHES | {"reducer"} and len(figures) == 2 and all(map(_nominal, figures)):
        draft.put("size_mm", min(int(f["digits"]) for f in figures))  # 100×20: the main, then the branch
        return True
    named = of_pipe or kind or "utility" in draft.fields
    if len(figures) == 1 and roles != ["size"] and not named and _read_lone(draft, figures[0]):
        return True
    if "size" not in roles and "either" in roles and (roles[0] == "either" or of_pipe):
        roles[roles.index("either")] = "size"
    if not of_pipe and not _is_label(figures, roles, kind):
        return False
    for figure, role in zip(figures, roles, strict=True):
        if role == "size":
            draft.put(
                "size_mm", int(figure["digits"]) if _nominal(figure) and figure["unit"] != "M" else None
            )
        elif "size" not in roles and (_is_whole(figure) or (of_pipe and _is_run_together(figure))):
            draft.put("size_mm", None)  # HIVP 21: a wrong size, or a length with no size?
        else:
            draft.put("length_m", length_m := _length(figure))
            if length_m is None and _is_whole(figure) and len(figure["digits"]) == 3:
                draft.fields["number"] = number(figure["digits"])  # the sheet may tell that it is millimetres
    return True


def _is_whole(figure: re.Match[str]) -> bool:
    return not figure["sign"] and not figure["unit"] and figure["digits"].isdigit()


def _is_run_together(figure: re.Match[str]) -> bool:
    """VP203.5, which has lost its dash."""
    digits = figure["digits"]
    return (
        not figure["sign"] and digits.find(".") > 2 and digits[:2].isdigit() and int(digits[:2]) in SIZES_MM
    )


def _is_label(figures: list[re.Match[str]], roles: list[str], kind: str) -> bool:
    """Whether figures with no material and no φ are a pipe's, and not a model number or a room's size."""
    if "size" in roles:
        size = figures[roles.index("size")]
        return len(figures) <= 2 and _nominal(size) and int(size["digits"]) <= (75 if kind else 200)
    if kind and kind != "riser":
        return all(f["sign"] or f["unit"] == "M" or (kind in FIXTURES and "." in f[0]) for f in figures)
    if len(figures) > 1:
        return all(f["sign"] or not _is_whole(f) for f in figures) and "×" not in figures[0].string
    return not _is_whole(figures[0]) and (bool(figures[0]["sign"]) or len(figures[0]["digits"]) <= 6)


def _read_lone(draft: Draft, figure: re.Match[str]) -> bool:
    """A whole number by itself, which only its place on the drawing can explain."""
    digits = figure["digits"]
    if figure["sign"] or "." in digits or not _WELL_FORMED.fullmatch(digits) or digits[0] == "0":
        return False
    either = figure["unit"] == "MM" and _nominal(figure) and int(digits) > 100
    if (figure["unit"] and not either) or number(digits) > 1000 * LONGEST_M:
        return False
    draft.put("number", number(digits))
    return True


def _length(figure: re.Match[str]) -> float | None:
    if figure["minus"] or not _WELL_FORMED.fullmatch(figure["digits"]):
        return None
    unit = {"M/M": "MM", "ミリ": "MM", "メートル": "M"}.get(figure["unit"], figure["unit"])
    if not unit and 100 <= number(figure["digits"]) < 1000:
        if "." in figure["digits"]:
            unit = "M"
        elif not figure["sign"]:
            return None  # VP20-300 may be either
    length = metres(figure["digits"], unit)
    return length if length and length <= LONGEST_M else None
