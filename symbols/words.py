"""Finding the words of data/names.toml in a text. The longest word at each place wins.

A word's *meaning* is its table and key in that file, such as ("kind", "meter").
An *alias* is an office's own word for one of ours.
"""

import re
import tomllib
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from types import MappingProxyType

Meaning = tuple[str, str]
Aliases = tuple[tuple[str, str], ...]

NO_ALIASES: Mapping[str, str] = MappingProxyType({})
TABLES: dict[str, dict[str, str]] = tomllib.loads(
    (Path(__file__).parent / "data" / "names.toml").read_text(encoding="utf-8")
)

_IGNORED = " _-ー・()[]/、"
_CASE = {c: c - 32 for c in range(ord("a"), ord("z") + 1)}
_FOLD = _CASE | {c: c + 0x60 for c in range(ord("ぁ"), ord("ゖ") + 1)}
_KEY = _FOLD | dict.fromkeys(map(ord, _IGNORED))
_SIGNS = str.maketrans(
    dict.fromkeys("ΦϕØø∅⌀фФ", "φ") | dict.fromkeys("‐‑‒–—―−─", "-") | dict.fromkeys("✕✖╳*", "×")
    | {"ℓ": "L", "〜": "~", "【": "[", "】": "]", "〔": "[", "〕": "]", "·": "・", "\0": " "}
    | {"〈": "<", "〉": ">"}
)  # fmt: skip
_NOT_CIRCLED = re.compile("[^①-⑳]+")
_DASH_LOOKALIKE = re.compile(r"(?<=[0-9A-Za-z ])ー|(?<=[0-9])一(?=[0-9])|^ー")
_SIZE_IN_MM = re.compile(r"\d(?:mm|MM|A)$")  # 20mmHIVP
_CHOICE = re.compile(r"\{(.*?)\}")


@dataclass(frozen=True, slots=True)
class Word:
    start: int
    end: int
    table: str
    key: str


def tidy(text: str) -> str:
    """One form for each character: NFKC but for ①, one diameter sign, one dash, single spaces.

    >>> tidy("①　ＰＰØ２０ー３．５ ﾒｰﾀｰ")
    '① PPφ20-3.5 メーター'
    """
    text = _NOT_CIRCLED.sub(lambda m: unicodedata.normalize("NFKC", m[0]), text).translate(_SIGNS)
    text = text.replace("%%c", "φ").replace("%%C", "φ")
    return _DASH_LOOKALIKE.sub("-", " ".join(text.split()))


def capitals(text: str) -> str:
    """Upper case for ASCII letters alone, so that φ and every position stay."""
    return text.translate(_CASE)


def spellings(entry: str) -> list[str]:
    """An entry with each of its choices."""
    found = [""]
    for i, part in enumerate(_CHOICE.split(entry)):
        found = [head + tail for head in found for tail in (part.split(",") if i % 2 else [part])]
    return found


@cache
def _meanings() -> dict[str, Meaning]:
    return {
        spelling: (table, key)
        for table, entries in TABLES.items()
        for key, words in entries.items()
        for entry in f"{words} {key if table in ('kind', 'material') else ''}".translate(_FOLD).split()
        for spelling in spellings(entry.translate(_KEY))
    }


def meaning_of(word: str) -> Meaning | None:
    """What exactly this word means."""
    return _meanings().get(tidy(word).translate(_KEY))


@lru_cache(maxsize=8)
def _lexicon(aliases: Aliases) -> tuple[dict[str, Meaning], frozenset[str]]:
    """Every word's meaning, and every beginning of a word."""
    own = {tidy(word).translate(_KEY): meaning_of(target) for word, target in aliases}
    meanings = _meanings() | {word: meaning for word, meaning in own.items() if word and meaning}
    return meanings, frozenset(word[:n] for word in meanings for n in range(1, len(word) + 1))


def _script(char: str) -> str:
    if char.isascii():
        return "latin" if char.isalpha() else "digit" if char.isdigit() else ""
    if "ぁ" <= char <= "ゖ":
        return "hiragana"
    return "katakana" if "ァ" <= char <= "ヺ" else "kanji" if "一" <= char <= "鿿" else ""


def _joined(text: str, inside: int, outside: int, letters: int) -> bool:
    """Whether a word of this many letters runs on into the character outside it."""
    if text[inside] == "×" and outside > inside:  # 同時×2 is a count
        return text[outside:].lstrip()[:1].isdigit()
    if not 0 <= outside < len(text) or (script := _script(text[inside])) != _script(text[outside]):
        return False
    if script == "latin" and _SIZE_IN_MM.search(text, 0, inside):
        return outside > inside
    return script in ("latin", "digit") or letters <= {"katakana": 3, "hiragana": 2, "kanji": 1}.get(
        script, 0
    )


def find_words(text: str, aliases: Aliases = ()) -> Iterator[Word]:
    """The words in a tidied text, left to right."""
    meanings, beginnings = _lexicon(aliases)
    folded = text.translate(_FOLD)
    start = last_end = 0
    while start < len(text):
        key, found = "", None
        for i in range(start, len(text) if folded[start] in beginnings else start):
            if folded[i] in _IGNORED:
                continue
            key += folded[i]
            if key not in beginnings:
                break
            if (
                key not in meanings
                or (len(key) == 2 and key.isascii() and "_" in text[start:i])
                or _joined(text, i, i + 1, len(key))
            ):
                continue
            if start == last_end or not _joined(text, start, start - 1, len(key)):
                found = Word(start, _with_ending(text, start, i + 1), *meanings[key])
        if found:
            yield found
            last_end = found.end
        start = found.end if found else start + 1


def _with_ending(text: str, start: int, end: int) -> int:
    """The end of a word, taking in its long-vowel mark and the bracket that closes one inside it."""
    end += text[end : end + 1] == "ー"
    return end + (text[end : end + 1] == ")" and text.count("(", start, end) > text.count(")", start, end))
