"""From a file, as Windows editors save it and a Japanese keyboard types it, to a table."""

import codecs
import re
import tomllib
import unicodedata
from pathlib import Path
from typing import Any

from calc.findings import Finding, InputError, error

MOST_BYTES = 2_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_TOKEN = re.compile(
    r"""(?P<kept>\"\"\"[\s\S]*?\"{3,5}|'''[\s\S]*?'{3,5}|'[^'\n]*')
    | "(?P<path>(?:[A-Za-z]:|\.{1,2})\\[^"\n]*)"
    | (?P<string>"(?:[^"\\\n]|\\.)*")
    | ["“”＂](?P<double>[^"“”＂\n]*)["“”＂]
    | [‘’＇](?P<single>[^‘’＇'\n]*)[‘’＇']
    | (?P<comment>[\#＃][^\n]*)
    | (?P<wide>[^\x00-\x7f])""",
    re.VERBOSE,
)
# What an input method gives for a key, where Unicode's own folding does not undo it.
_TYPED = {
    "−": "-",
    "ー": "-",
    "‐": "-",
    "、": ",",
    "。": ".",
    "「": "[",
    "」": "]",
    "\ufeff": "",
    "\u200b": "",
}


def read_table(path: Path) -> dict[str, Any]:
    text = _decoded(_content(path), path)
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    try:
        return tomllib.loads(_TOKEN.sub(_plain, text))
    except tomllib.TOMLDecodeError as fault:
        raise InputError(_syntax_error(str(fault), text, path)) from None
    except (RecursionError, ValueError):  # nested too deeply, or a number of thousands of digits
        raise InputError(error("toml-not-text", path=str(path))) from None


def _content(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise InputError(error("toml-not-found", path=str(path)))
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as fault:
        raise InputError(error("toml-unreadable", path=str(path), cause=fault.strerror or "")) from None
    if len(content) > MOST_BYTES:
        raise InputError(error("toml-too-large", path=str(path), limit=MOST_BYTES // 10**6))
    return content


def _decoded(content: bytes, path: Path) -> str:
    encodings = [name for mark, name in _MARKS if content.startswith(mark)][:1]
    if not encodings and b"\0" in content:
        little = content[1::2].count(0) > content[::2].count(0)
        encodings = ["utf-16-le" if little else "utf-16-be"]
    read = 0  # bytes, by the encoding that got farthest
    for encoding in encodings or ["utf-8", "cp932"]:
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError as fault:
            read = max(read, fault.start)
        else:
            if "\0" not in text:
                return text
    if b"\0" in content:
        raise InputError(error("toml-not-text", path=str(path)))
    raise InputError(error("toml-encoding", path=str(path), line=content.count(b"\n", 0, read) + 1))


def _plain(token: re.Match[str]) -> str:
    """A token as TOML wants it. The text of a string is never changed."""
    kind = token.lastgroup or ""
    text = token[kind]
    if kind == "comment":
        return ""
    if kind == "wide":
        return _TYPED.get(text, unicodedata.normalize("NFKC", text))
    if kind == "kept" or (kind == "string" and not _has_bare_backslash(text)):
        return text
    if kind == "string":
        text = text[1:-1]
    elif kind == "path" and "\\" not in text.replace("\\\\", ""):
        return token[0]  # its backslashes are already doubled
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _has_bare_backslash(string: str) -> bool:
    """Whether a backslash starts no escape, as in a pasted Windows path."""
    return "\\" in re.sub(r'\\(?:[btnfr"\\]|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8})', "", string)


def _syntax_error(message: str, text: str, path: Path) -> Finding:
    lines = text.rstrip().split("\n")
    place = re.search(r"at line (\d+)", message)
    number = min(int(place[1]), len(lines)) if place else len(lines)
    line = lines[number - 1].strip()[:80]
    if message.startswith(("Cannot overwrite", "Cannot declare", "Duplicate")):
        return error("toml-key-twice", path=str(path), line=number, text=line)
    if message.startswith(("Invalid value", "Expected newline")):
        return error("toml-value-syntax", path=str(path), line=number, text=line)
    return error("toml-syntax", path=str(path), line=number, text=line)
