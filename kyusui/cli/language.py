"""The language of a call: `--lang`, else KYUSUI_LANG, else the locale's."""

import locale
import os
import sys
from collections.abc import Sequence
from contextvars import ContextVar
from itertools import pairwise

from kyusui.messages import Lang

current: ContextVar[Lang] = ContextVar("lang", default="en")

_LANG_JAPANESE = 0x11  # Windows' primary language identifier


def choose(arguments: Sequence[str]) -> Lang:
    """It is needed before the arguments are parsed, to word what is wrong with them.

    >>> choose(["calc", "--lang", "ja"]), choose(["--lang=en"])
    ('ja', 'en')
    """
    words = [part for argument in arguments for part in argument.split("=", 1)]
    asked = [
        os.environ.get("KYUSUI_LANG"),
        *(b for a, b in pairwise(words) if a == "--lang"),
    ]
    for name in reversed(asked):
        if name in ("ja", "en"):
            return "ja" if name == "ja" else "en"
    return "ja" if _locale_is_japanese() and _console_has_japanese() else "en"


def without_option(arguments: Sequence[str]) -> list[str]:
    """The arguments after any `--lang` at their start."""
    rest = list(arguments)
    while rest and rest[0].partition("=")[0] == "--lang":
        del rest[: 1 if "=" in rest[0] else 2]
    return rest


def _locale_is_japanese() -> bool:
    for variable in ("LC_ALL", "LC_MESSAGES", "LANG", "LANGUAGE"):
        if value := os.environ.get(variable):
            return value.lower().startswith("ja")
    if sys.platform == "win32":
        import ctypes

        if ctypes.windll.kernel32.GetUserDefaultUILanguage() & 0x3FF == _LANG_JAPANESE:
            return True
    try:
        return (locale.getlocale()[0] or "").lower().startswith("ja")
    except ValueError:
        return False


def _console_has_japanese() -> bool:
    try:
        "給水".encode(getattr(sys.stdout, "encoding", None) or "utf-8")
    except (UnicodeError, LookupError):
        return False
    return True
