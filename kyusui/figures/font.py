"""The font of every PDF: IPAexGothic, or a TrueType font of the user's.

A *stand-in* is printed for a character that the font lacks: a look-alike, else 〓, the typesetter's mark for
a missing glyph. A registered font puts stand-ins in by itself, so no text is ever printed as a blank.
"""

import importlib.util
import struct
import unicodedata
from bisect import bisect_right
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTEncoding, TTFont, TTFontFace

from calc.findings import Finding, InputError, error, warning

MISSING = "〓"
_LOOK_ALIKES = {"⌀": "φ", "ϕ": "φ", "∅": "φ", "Ø": "φ", "ø": "φ", "〜": "～", "−": "-", "—": "―"}
_NEEDED = "給水管あア0A" + MISSING

_K = TypeVar("_K")
_V = TypeVar("_V")


class _OnDemand(dict[_K, _V]):
    """A table whose entries are worked out when first asked for. `find` raises `KeyError` for none."""

    def __init__(self, find: Callable[[_K], _V]) -> None:
        super().__init__()
        self._find = find

    def __missing__(self, key: _K) -> _V:
        self[key] = found = self._find(key)
        return found

    def __contains__(self, key: Any) -> bool:
        return self.get(key) is not None

    def get(self, key: Any, default: Any = None) -> Any:
        try:
            return self[key]
        except KeyError:
            return default


class _Face(TTFontFace):
    """IPAexGothic, with its three long tables read on demand. ReportLab would read them whole."""

    def extractInfo(self, charInfo: int = 1) -> None:
        super().extractInfo(0)
        face: Any = self
        cmap, hmtx, loca = (face.get_table(tag) for tag in ("cmap", "hmtx", "loca"))
        subtables = struct.iter_unpack(">HHL", cmap[4 : 4 + 8 * cmap[3]])
        start = next(offset for platform, code, offset in subtables if (platform, code) == (3, 10))
        (count,) = struct.unpack_from(">L", cmap, start + 12)
        ranges = struct.unpack_from(f">{3 * count}L", cmap, start + 16)
        lows, highs, glyphs = (ranges[i::3] for i in range(3))
        (listed,) = struct.unpack_from(">H", face.get_table("hhea"), 34)

        def glyph(code: int) -> int:
            i = bisect_right(lows, code) - 1
            if i < 0 or code > highs[i]:
                raise KeyError(code)
            return int(glyphs[i] + code - lows[i])

        def metrics(glyph: int) -> tuple[int, int]:
            """The glyphs past those listed have a bearing each, and share the last advance."""
            bearing_at = 4 * glyph + 2 if glyph < listed else 2 * (listed + glyph)
            places = (4 * min(glyph, listed - 1), bearing_at)
            advance, bearing = (int.from_bytes(hmtx[at : at + 2]) for at in places)
            return advance, bearing

        face.charToGlyph, face.hmetrics = _OnDemand(glyph), _OnDemand(metrics)
        face.charWidths = _OnDemand(lambda code: metrics(glyph(code))[0] * 1000 / face.unitsPerEm)
        face.defaultWidth = metrics(0)[0] * 1000 / face.unitsPerEm
        face.glyphPos = struct.unpack(f">{len(loca) // 4}L", loca)


def _options(char: str) -> list[str]:
    """What may be printed for a character, the best first."""
    if char.isspace() and char != "\u3000":
        return [" "]
    if unicodedata.category(char) == "Cf" or "VARIATION SELECTOR" in unicodedata.name(char, ""):
        return [""]  # it has no shape of its own
    if unicodedata.category(char) == "Cc":
        return []
    plain = unicodedata.normalize("NFKC", char)
    circled = unicodedata.decomposition(char).startswith("<circle>")
    return [char, _LOOK_ALIKES.get(char, char), f"({plain})" if circled else plain]


class _Font(TTFont):
    def __init__(self, name: str, face: TTFontFace) -> None:
        self.fontName = name
        self.face = face
        self.encoding = TTEncoding()
        self.state = WeakKeyDictionary()
        self._asciiReadable = True
        self.shapable = False
        self.stand_ins = _OnDemand(self._stand_in)  # for `str.translate`
        self._widths = _OnDemand(self._width)

    def _stand_in(self, code: int) -> str:
        glyphs = vars(self.face)["charToGlyph"]
        return next((o for o in _options(chr(code)) if all(glyphs.get(ord(c)) for c in o)), MISSING)

    def _width(self, char: str) -> float:
        return super().stringWidth(self.stand_ins[ord(char)], 1)

    def stringWidth(self, text: Any, size: float, encoding: str = "utf8") -> float:
        return size * sum(map(self._widths.__getitem__, text))

    def splitString(self, text: Any, doc: Any, encoding: str = "utf-8") -> Any:
        return super().splitString(text.translate(self.stand_ins), doc, encoding)


def bundled() -> Path:
    """IPAexGothic. The package that ships it is not imported, because that would import matplotlib."""
    spec = importlib.util.find_spec("matplotlib_fontja")
    path = Path(spec.origin).parent / "fonts" / "ipaexg.ttf" if spec and spec.origin else None
    if path is None or not path.is_file():
        raise InputError(error("font-not-installed"))
    return path


def _users_face(path: Path) -> TTFontFace:
    try:
        with path.open("rb") as file:
            if file.read(4) == b"OTTO":
                raise InputError(error("font-cff", path=str(path)))
            file.seek(0)
            face = TTFontFace(file)
    except OSError:
        raise InputError(error("font-not-found", path=str(path))) from None
    except InputError:
        raise
    except Exception:  # ReportLab's parser fails on a damaged file in any number of ways
        raise InputError(error("font-unusable", path=str(path))) from None
    if not all(vars(face)["charToGlyph"].get(ord(c)) for c in _NEEDED):
        raise InputError(error("font-not-japanese", path=str(path)))
    return face


@cache
def _load(path: Path | None) -> _Font:
    face = _Face(str(bundled())) if path is None else _users_face(path)
    font = _Font(f"kyusui-{_load.cache_info().currsize}", face)
    pdfmetrics.registerFont(font)
    return font


def register(font: Path | None = None) -> str:
    """ReportLab's name for the font. Raises `InputError` for a file that cannot be embedded."""
    return _load(font).fontName


def printable(text: str, font: Path | None = None) -> str:
    """The text as it will be printed.

    >>> printable("⌀20 Ⓐ 𠮷田")
    'φ20 (A) 〓田'
    """
    return text.translate(_load(font).stand_ins)


def printed_width(text: str, height: float, font: Path | None = None) -> float:
    """The width of the text on paper, in the unit of `height`."""
    return _load(font).stringWidth(text, height)


def missing_glyphs(texts: Iterable[str], font: Path | None = None) -> tuple[Finding, ...]:
    """A warning that names the characters which will be printed as 〓, if there are any."""
    lost = sorted(c for c in set("".join(texts)) - {MISSING} if printable(c, font) == MISSING)
    names = " ".join(f"U+{ord(c):04X}" for c in lost[:10])
    return (warning("missing-glyph", characters=names, count=len(lost)),) if lost else ()
