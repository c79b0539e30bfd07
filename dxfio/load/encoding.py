"""Which encoding a DXF is in. Its header is often wrong, so the text itself has the last word."""

import codecs
import re
from collections.abc import Iterator, Mapping
from itertools import islice

from calc.findings import InputError, error
from dxfio.load.records import BinarySource, Source

_SAMPLE_TEXTS = 3000
_NOT_ASCII = re.compile(rb"[\x80-\xff][^\r\n]{0,300}")
# What text seldom holds, unless it was decoded in the wrong encoding.
_ODD = {
    "utf-8": re.compile("[\x80-\x9f\u0180-\u036f\u0460-\u07ff]"),
    "cp932": re.compile("[\x80\ue000-\uf8ff]|(?<![｡-ﾟ])[｡-ﾟ](?![｡-ﾟ])|(?<=[A-Za-z])[一-龥](?=[a-z]|\\s[a-z])"),
    "cp1252": re.compile("[ƒ„…†‡ˆ‰Š‹ŒŽ‚˜š›œžŸ]|(?<=[^\0-\x7f])[^\0-\x7f]|[‘’“”•–—](?=[@\\[-`{-~])"),
}


def named_encoding(name: str) -> str:
    """Python's name for an encoding that the user gave.

    >>> named_encoding("Shift_JIS"), named_encoding("ANSI_1252"), named_encoding("UTF8")
    ('cp932', 'cp1252', 'utf-8')
    """
    spelled = re.sub(r"(?i)^(ansi_|dos)(?=\d)", "cp", name.strip())
    try:
        found = "cp932" if spelled.lower() == "windows-31j" else codecs.lookup(spelled).name
        found = {"shift_jis": "cp932", "utf-8-sig": "utf-8"}.get(found, found)
        probe = "0\r\n\\U+03C6 +-."
        if probe.encode(found) == probe.encode() and b"\xff".decode(found, "replace"):
            return found
    except (LookupError, ValueError):
        pass
    raise InputError(error("unknown-encoding", encoding=ascii(name)[1:-1]))


def detect(source: Source, header: Mapping[str, bytes], given: str | None = None) -> str:
    sample = b"\n".join(islice(_foreign_texts(source), _SAMPLE_TEXTS))
    if given:
        if 10 * sample.decode(given, "replace").count("\ufffd") > sum(byte > 127 for byte in sample):
            raise InputError(error("wrong-encoding", encoding=given))
        return given
    is_unicode = header.get("$ACADVER", b"").upper() >= b"AC1021" or source.data.startswith(codecs.BOM_UTF8)
    declared = "utf-8" if is_unicode else _code_page(header)
    if not sample:
        return declared
    if declared not in _ODD and _oddness(sample, "utf-8") and not _oddness(sample, declared):
        return declared
    # Valid UTF-8 is hardly ever an accident, so it wins a tie.
    return min(("utf-8", declared, "cp932", "cp1252"), key=lambda name: _oddness(sample, name))


def _code_page(header: Mapping[str, bytes]) -> str:
    try:
        return named_encoding(header.get("$DWGCODEPAGE", b"").decode("latin-1"))
    except InputError:
        return "cp932"


def _foreign_texts(source: Source) -> Iterator[bytes]:
    """The values that are not plain ASCII."""
    data = source.data
    if isinstance(source, BinarySource):
        for span in source.sections.values():
            yield from (value for _, value, _ in source.tags(span) if not value.isascii())
    elif not data.isascii():
        for match in _NOT_ASCII.finditer(data, 3, source.eof):
            yield data[match.start() - 1 : match.end()]


def _oddness(sample: bytes, encoding: str) -> int:
    text = sample.decode(encoding, "replace")
    count = 3 * text.count("\ufffd")
    if encoding in _ODD:
        count += len(_ODD[encoding].findall(text))
    if encoding == "cp932":  # rare kanji: an accented letter and the letter after it
        count += sum(c.encode("cp932", "replace")[0] >= 0xE0 for c in text if "一" <= c <= "龥")
    return count
