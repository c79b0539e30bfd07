"""The built-in standards, and the names by which people call them."""

import re
import unicodedata

BASE = "general"
TITLES = {
    BASE: "汎用基準",
    "toyohashi": "豊橋市",
    "kashiwa": "柏市",
    "tome": "登米市",
    "toyama": "富山市",
    "town": "町基準",
}
NAMES = tuple(TITLES)

_SUFFIX = re.compile(r"市?(上?下?水道[局部課]|水道事業所?)?の?(基準)?$")
_OTHER_NAMES = {"一般": BASE, "標準": BASE, "本町": "town"}
_BY_WORD = {name: name for name in NAMES} | {_SUFFIX.sub("", t): n for n, t in TITLES.items()} | _OTHER_NAMES


def built_in_name(name: str) -> str | None:
    """
    >>> [built_in_name(name) for name in ("柏市", "豊橋", "富山市上下水道局", "ＴＯＷＮ", "大阪市")]
    ['kashiwa', 'toyohashi', 'toyama', 'town', None]
    """
    return _BY_WORD.get(_SUFFIX.sub("", unicodedata.normalize("NFKC", name).strip().lower()))
