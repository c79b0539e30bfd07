"""Which kind of thing a name stands for."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from symbols.words import NO_ALIASES, TABLES, Aliases, Word, find_words, tidy

KINDS = frozenset(TABLES["kind"])
MATERIALS = frozenset(TABLES["material"])
REFERENCES = frozenset({"boundary_stake", "boundary_marker", "fire_hydrant", "manhole", "utility_pole"})

_GENERAL = frozenset({"tap", "mixer_tap", "special", "riser"})
_OTHER_TRADES = frozenset({"drain", "gas", "electric", "telecom"})
_JWCAD_PREFIX = re.compile(r"^-\d+-")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")


def chief_name(words: Iterable[Word]) -> Word | None:
    """The word that says what a text names: a particular thing, else a room, else a general word.

    A gas meter or a drainage pump is nothing of ours; a sewer's manhole is still a reference point.
    """
    words = list(words)
    names = [w for w in words if w.table in ("kind", "room")]
    if any(w.table == "utility" and w.key in _OTHER_TRADES for w in words):
        names = [w for w in names if w.key in REFERENCES]
    return min(names, key=lambda w: 2 if w.key in _GENERAL else w.table == "room", default=None)


def plain_name(block_name: str) -> str:
    """A block's name without the number that Jw_cad puts before it."""
    return _JWCAD_PREFIX.sub("", block_name)


def kind_of(name: str, aliases: Mapping[str, str] = NO_ALIASES) -> str | None:
    """The kind that a block's name, an attribute or a legend's words stand for.

    >>> kind_of("-003-止水栓_20"), kind_of("ﾒｰﾀ"), kind_of("GateValve"), kind_of("ガスメーター")
    ('stop_cock', 'meter', 'gate_valve', None)
    """
    return _kind_of(name, tuple(aliases.items()))


@lru_cache(maxsize=4096)
def _kind_of(name: str, aliases: Aliases) -> str | None:
    word = chief_name(find_words(_CAMEL_HUMP.sub(" ", tidy(name)), aliases))
    return word.key if word else None
