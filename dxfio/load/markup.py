"""The escapes and formatting codes in DXF text, taken out. All of it works on decoded characters."""

import re

_ESCAPE = re.compile(r"\\[Uu]\+([0-9A-Fa-f]{4})|\\[Mm]\+([1-5])([0-9A-Fa-f]{4})")
_MULTIBYTE_PAGES = {"1": "cp932", "2": "cp950", "3": "cp949", "4": "johab", "5": "gbk"}
_SPECIAL = re.compile(r"%%([cdpuokCDPUOK%]|\d{3})|\^([ IJM])")
_SPECIALS = {"c": "φ", "d": "°", "p": "±", "%": "%", "u": "", "o": "", "k": ""}
_CONTROL = re.compile("[\0-\x1f\x7f-\x9f]")
_MTEXT = re.compile(
    rf"(?P<escape>{_ESCAPE.pattern})"
    r"|\\(?P<literal>[\\{}])"
    r"|(?P<newline>\\[PNXn]|\^J|\n)"
    r"|\\S(?P<stack>(?:\\.|[^;\\]){0,200});"
    r"|\\H(?P<height>\d{0,15}\.?\d{1,20})(?P<relative>[xX]?);?"
    r"|\\[ACcQTW][-+.\d]*[xX]?;?|\\[Ffp][^;]{0,300};|\\[LlOoKk]"
    r"|(?P<space>\\~)|(?P<brace>[{}])|(?P<plain>[^\\{}^\n]+|.)"
)


def unescaped(text: str) -> str:
    r"""
    >>> unescaped(r"VP\U+03C620 \M+18B8B\M+19085")
    'VPφ20 給水'
    """
    return _paired(_ESCAPE.sub(_character, text)) if "\\" in text else text


def _character(match: re.Match[str]) -> str:
    if match[1]:
        return chr(int(match[1], 16))
    return bytes.fromhex(match[3]).lstrip(b"\0").decode(_MULTIBYTE_PAGES[match[2]], "replace")


def _paired(text: str) -> str:
    """Join surrogates, and replace one that has no partner."""
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _special(match: re.Match[str]) -> str:
    if match[2]:
        return "^" if match[2] == " " else " "
    return chr(int(match[1])) if match[1].isdigit() else _SPECIALS[match[1].lower()]


def plain_text(text: str) -> str:
    """What a TEXT shows.

    >>> plain_text("%%uVP %%c20%%u 45%%d")
    'VP φ20 45°'
    """
    return _CONTROL.sub(" ", unescaped(_SPECIAL.sub(_special, text)))


def paragraphs(text: str, height: float) -> list[tuple[str, float]]:
    r"""What each paragraph of an MTEXT shows, and the height of its tallest letters.

    >>> paragraphs(r"{\fMS Gothic|b0;\H2x;HIVP}\U+03C620\P1\S1/2;", 2.5)
    [('HIVPφ20', 5.0), ('1 1/2', 2.5)]
    """
    found: list[tuple[str, float]] = []
    pieces: list[str] = []
    outer: list[float] = []
    tallest = 0.0
    for match in _MTEXT.finditer(text + "\n"):
        if match["newline"]:
            words = _CONTROL.sub(" ", _paired(_SPECIAL.sub(_special, "".join(pieces))))
            found.append((words, tallest or height))
            pieces, tallest = [], 0.0
        elif match["height"]:
            height = min(float(match["height"]) * (height if match["relative"] else 1), 1e9) or height
        elif match["brace"] == "{":
            outer.append(height)
        elif match["brace"]:
            height = outer.pop() if outer else height
        elif piece := _shown(match, pieces[-1] if pieces else ""):
            pieces.append(piece)
            tallest = max(tallest, height) if piece.strip() else tallest
    return found


def _shown(match: re.Match[str], before: str) -> str:
    if match["escape"]:
        return _ESCAPE.sub(_character, match["escape"])
    if match["stack"]:
        parts = [part.strip() for part in re.split("[/#^]", unescaped(match["stack"]), maxsplit=1)]
        # Run together, 1 and a stacked 1/2 would read as eleven halves.
        return (" " if before[-1:].isdigit() else "") + "/".join(filter(None, parts))
    return " " if match["space"] else match["literal"] or match["plain"] or ""
