"""Which kind of thing a name stands for."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from calc.kinds import BRANCHES, CHECK_VALVES, DEVICES, FIXTURES, STOP_VALVES
from symbols.words import NO_ALIASES, TABLES, Aliases, Word, find_words, tidy

KINDS = frozenset(TABLES["kind"])
REFERENCES = frozenset({"boundary_stake", "boundary_marker", "fire_hydrant", "manhole", "utility_pole"})
# Each is one thing, though it is drawn as several.
ASSEMBLIES = frozenset(
    {"meter_unit", "meter_bypass_unit", "booster", "rpz", "ball_stop_check", "check_double"}
)

# A general word, and the kinds that it may stand for.
_SORTS = {
    "tap": FIXTURES,
    "mixer_tap": FIXTURES - {"tap"},
    "flush_valve": frozenset(kind for kind in KINDS if kind.endswith("flush_valve")),
    "special": FIXTURES - {"tap"},
    "saddle": BRANCHES,
    "stop_cock": STOP_VALVES,
    "ball_stop": frozenset({"ball_stop_sub", "ball_stop_check"}),
    "gate_valve": frozenset({"soft_seal_valve"}),
    "check_valve": CHECK_VALVES,
    "meter": frozenset({"meter_unit", "meter_bypass_unit"}),
    "pump": frozenset({"booster"}),
}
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
    names.sort(key=lambda w: 2 if w.key in _GENERAL else w.table == "room")
    sorts = (w for w in names if w.table == "kind" and w.key in _SORTS.get(names[0].key, ()))
    return next(sorts, names[0]) if names else None  # 止水栓(ボールバルブ)


def plain_name(block_name: str) -> str:
    """A block's name without the number that Jw_cad puts before it."""
    return _JWCAD_PREFIX.sub("", block_name)


def kind_of(name: str, aliases: Mapping[str, str] = NO_ALIASES) -> str | None:
    """The kind that a block's name, an attribute or a legend's words stand for.

    >>> kind_of("-003-止水栓_20"), kind_of("ﾒｰﾀ"), kind_of("GateValve"), kind_of("ガスメーター")
    ('stop_cock', 'meter', 'gate_valve', None)
    """
    return next(iter(kinds_in(name, aliases)), None)


def kinds_in(name: str, aliases: Mapping[str, str] = NO_ALIASES) -> tuple[str, ...]:
    """The chief kind in a name, and if that is a device, the other devices named with it.

    >>> kinds_in("止水栓+メーター"), kinds_in("台所 混合水栓")
    (('stop_cock', 'meter'), ('kitchen_sink',))
    """
    return _kinds_in(name, tuple(aliases.items()))


@lru_cache(maxsize=4096)
def _kinds_in(name: str, aliases: Aliases) -> tuple[str, ...]:
    words = list(find_words(_CAMEL_HUMP.sub(" ", tidy(name)), aliases))
    chief = chief_name(words)
    if chief is None:
        return ()
    others = (w.key for w in words if w.table == "kind" and {w.key, chief.key} <= DEVICES - FIXTURES)
    return (chief.key, *(kind for kind in others if not narrower(chief.key, kind)))


def narrower(kind: str, other: str) -> str | None:
    """The more particular of two kinds, if one is a sort of the other.

    >>> narrower("stop_cock", "ball_stop"), narrower("shower", "tap"), narrower("meter", "tap")
    ('ball_stop', 'shower', None)
    """
    if kind == other or other in _SORTS.get(kind, ()):
        return other
    return kind if kind in _SORTS.get(other, ()) else None
