"""How one DXF file spells its tags and its text."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from dxfio.load.records import BINARY_NUMBERS

Tag = tuple[int, str | int | float]

_CONTROL = re.compile("[\0-\x1f\x7f-\x9f\u2028\u2029]")
_CODE_LIKE = re.compile(r"%(?=%)|(?<=%)%|\^|\\(?=[UuMm]\+)")
_QUOTED = {"%": "%%%", "^": "^ ", "\\": "\\U+005C"}
_FULL_WIDTH = {"%": "％", "^": "＾", "\\": "＼"}
_LOOK_ALIKES = dict.fromkeys("Øø∅⌀ϕ", "φ") | {"≤": "≦", "≥": "≧", "–": "-", "—": "―", "·": "・", "≈": "≒"}
_NOT_IN_NAMES = re.compile(r'[<>/\\":;?*|=`,\x00-\x1f]')


@dataclass(frozen=True, slots=True)
class Dialect:
    version: str
    encoding: str
    newline: bytes = b"\r\n"
    code_bytes: int = 0  # of a group code in a binary file; 0 in an ASCII one
    for_jw_cad: bool = False  # which shows escapes as they are typed

    @property
    def is_r12(self) -> bool:
        return self.version <= "AC1009"

    def encode(self, tags: Iterable[Tag]) -> bytes:
        return b"".join(map(cache(self._binary if self.code_bytes else self._ascii), tags))  # most recur

    def _ascii(self, tag: Tag) -> bytes:
        code, value = tag
        spelled = repr(round(float(value), 9) + 0.0) if isinstance(value, float) else str(value)
        return b"%3d%b%b%b" % (code, self.newline, spelled.encode(self.encoding), self.newline)

    def _binary(self, tag: Tag) -> bytes:
        code, value = tag
        layout = BINARY_NUMBERS.get(code)
        body = layout.pack(value) if layout else str(value).encode(self.encoding) + b"\0"
        return code.to_bytes(self.code_bytes, "little") + body

    def text(self, words: str) -> str:
        """The value of a TEXT that shows just these words, on one line.

        >>> Dialect("AC1015", "cp1252").text("φ20 100%%c")
        '\\\\U+03C620 100%%%%%%c'
        >>> Dialect("AC1009", "cp932", for_jw_cad=True).text("Ø20 3㎥")
        'φ20 3m3'
        """
        stand_ins = _FULL_WIDTH if self.for_jw_cad else _QUOTED
        words = _CODE_LIKE.sub(lambda match: stand_ins[match[0]], _CONTROL.sub(" ", words))
        spelled: list[str] = []
        room = 255 if self.is_r12 else 2049
        if 4 * len(words) < room - 3 and self._has_all(words):
            return words
        for piece in map(self._spelled, words):
            room -= len(piece.encode(self.encoding))
            if room < 3:
                return "".join(spelled) + "..."
            spelled.append(piece)
        return "".join(spelled)

    def name(self, name: str) -> str:
        """A layer's or a block's name."""
        name = name.strip().replace(" ", "_") if self.is_r12 else name.strip()
        name = _NOT_IN_NAMES.sub("_", name)
        spelled = name if self._has_all(name) else "".join(map(self._spelled, name))
        return spelled.replace("?", "_") or "0"

    def _spelled(self, character: str) -> str:
        if self._has(character):
            return character
        if not self.for_jw_cad and self.encoding != "utf-8":
            units = character.encode("utf-16-be", "replace").hex(" ", 2)
            return "".join(f"\\U+{unit}" for unit in units.upper().split())
        similar = _LOOK_ALIKES.get(character) or unicodedata.normalize("NFKD", character)
        return "".join(filter(self._has, similar)) or "?"

    def _has_all(self, words: str) -> bool:
        return words.encode(self.encoding, "ignore").decode(self.encoding) == words

    def _has(self, character: str) -> bool:
        return bool(character.encode(self.encoding, "ignore"))
