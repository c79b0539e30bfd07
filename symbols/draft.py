"""A text while it is being parsed: what is still unread, and the fields found so far."""

import re
from collections.abc import Iterator
from typing import Any

from symbols.words import capitals

READ = "\0"  # stands in the unread text for each character that has been read
NUMBER = r"(?:\d{1,3}(?:,\d{3})+(?![\d,])|\d+)(?:\.\d+)?"


def number(written: str) -> float:
    return float(written.replace(",", ""))


def metres(written: str, unit: str | None, most_m: int = 100) -> float | None:
    """A distance in metres. With no unit, a whole number is metres below `most_m` and millimetres from
    twice that; between the two it could be either, and the answer is None.

    >>> metres("3.5", None), metres("3,500", None), metres("35", "CM"), metres("150", None)
    (3.5, 3.5, 0.35, None)
    """
    value = number(written)
    if unit:
        return value / {"M": 1, "CM": 100, "MM": 1000}[unit]
    if abs(value) < most_m or ("." in written and abs(value) < 2 * most_m):
        return value
    return value / 1000 if abs(value) >= 2 * most_m and value.is_integer() else None


class Draft:
    """`text` is the tidied text; `unread` is the same in capitals, with what has been read blanked."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.unread = capitals(text)
        self.fields: dict[str, Any] = {}
        self._set_aside: list[tuple[int, int]] = []

    def blank(self, start: int, end: int) -> None:
        self.unread = self.unread[:start] + READ * (end - start) + self.unread[end:]

    def respell(self, at: int, char: str) -> None:
        """Read one character as another."""
        self.text, self.unread = (s[:at] + char + s[at + 1 :] for s in (self.text, self.unread))

    def take(self, pattern: re.Pattern[str]) -> Iterator[re.Match[str]]:
        """Each match in the unread text, which is thereby read."""
        for match in pattern.finditer(self.unread):
            self.blank(*match.span())
            yield match

    def set_aside(self, start: int, end: int) -> None:
        """Keep this part from being read; it ends in the rest."""
        self.blank(start, end)
        self._set_aside.append((start, end))

    def put(self, field: str, value: object) -> None:
        """State a field. None is an impossible figure; that, or a second different one, garbles the text."""
        if value is None or self.fields.setdefault(field, value) != value:
            self.fields["garbled"] = True
            self.fields[field] = None

    def rest(self) -> str:
        """What has not been understood, as written, without separators."""
        kept = [" " if now == READ else was for was, now in zip(self.text, self.unread, strict=True)]
        for start, end in self._set_aside:
            kept[start:end] = self.text[start:end]
        parts = (part.strip("-×/=:,.~") for part in re.split(r"[ ()\[\]<>「」、。・※_;]+", "".join(kept)))
        return " ".join(filter(None, parts))
