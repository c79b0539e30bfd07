"""The message catalogue, in Japanese and English.

`text("sheet.title")` is the entry `title` of sheet.toml, with keys `ja` and `en`. A finding is worded by the
entry named for its code in a file under findings/, which also has `remedy_ja` and `remedy_en`.
Entries are `str.format` templates; `{kind:term}` puts in the name of a kind from terms.toml, and
`{words:terms}` does so for each kind among the words.
"""

import re
import string
import tomllib
from functools import cache
from pathlib import Path
from typing import Any, Literal

from calc.findings import Finding

Lang = Literal["ja", "en"]

_FOLDER = Path(__file__).parent


@cache
def _entries(path: Path) -> dict[str, dict[str, str]]:
    return tomllib.loads(path.read_text(encoding="utf-8"))


class _Formatter(string.Formatter):
    def __init__(self, lang: Lang) -> None:
        self.lang = lang

    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec == "terms":
            return re.sub("[a-z][a-z_]+", lambda word: term(word[0], self.lang), value)
        return term(value, self.lang) if format_spec == "term" else format(value, format_spec)


def text(key: str, lang: Lang = "ja", /, **params: object) -> str:
    area, name = key.split(".", 1)
    return _Formatter(lang).vformat(_entries(_FOLDER / f"{area}.toml")[name][lang], (), params)


def term(kind: str, lang: Lang = "ja") -> str:
    """The name of a kind; any other word stands as it is.

    >>> term("meter"), term("meter", "en")
    ('メーター', 'meter')
    """
    return _entries(_FOLDER / "terms.toml").get(kind, {}).get(lang, kind)


@cache
def _finding_entry(code: str) -> dict[str, str]:
    for path in sorted((_FOLDER / "findings").glob("*.toml")):
        if f"[{code}]" in path.read_text(encoding="utf-8"):  # parse only the file that is needed
            return _entries(path)[code]
    raise KeyError(code)


def describe(finding: Finding, lang: Lang = "ja") -> str:
    """What was found."""
    return _Formatter(lang).vformat(_finding_entry(finding.code)[lang], (), finding.params)


def remedy(finding: Finding, lang: Lang = "ja") -> str:
    """What to do about it."""
    return _Formatter(lang).vformat(_finding_entry(finding.code)[f"remedy_{lang}"], (), finding.params)
