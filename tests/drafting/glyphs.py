"""The symbol sets of several imagined offices, and what each calls its symbols."""

from dataclasses import replace
from random import Random

from tests.drafting.paper import Glyph, heading, rectangle
from tests.drafting.trees import HEADER_MM

NAMES = {
    "saddle": ("サドル分水栓", "サドル付分水栓", "分水栓"),
    "stop_cock": ("止水栓",),
    "gate_valve": ("仕切弁",),
    "meter": ("メーター", "量水器", "水道メーター"),
    "check_valve": ("逆止弁", "チャッキ弁"),
    "tap": ("給水栓", "水栓"),
    "water_heater": ("給湯器", "湯沸器"),
    "header": ("ヘッダー",),
    "riser": ("立上下", "立上下マーク"),
    "stake": ("境界杭",),
}
HEADER_HALF_MM = 1.2


def _closed(*points: complex) -> tuple[complex, ...]:
    return (*points, points[0])


def _regular(corners: int) -> tuple[complex, ...]:
    return _closed(*(2 * heading(360 * k / corners) for k in range(corners)))


_BOWTIE = _closed(-2 - 1.2j, 2 + 1.2j, 2 - 1.2j, -2 + 1.2j)
_BOX = rectangle(-2 - 1.5j, 2 + 1.5j)
_RING = ((0j, 2.0),)
_COMMON = {
    "saddle": Glyph(circles=((0j, 1.6), (0j, 0.7)), reach=1.6),
    "stop_cock": Glyph(((-2, 2), (-1.2 - 1.2j, 1.2 + 1.2j), (-1.2 + 1.2j, 1.2 - 1.2j))),
    "gate_valve": Glyph((_BOWTIE,)),
    "meter": Glyph(circles=_RING, letters=(("M", 0j, 2.0),)),
    "check_valve": Glyph(((-2, -1, -1 + 1.3j, 1 - 1.3j, 1, 2),)),
    "tap": Glyph((_closed(-1.2j, 2, 1.2j),), reach=0),
    "water_heater": Glyph((_BOX,), letters=(("W", 0j, 2.0),)),
    "header": Glyph((rectangle(-HEADER_HALF_MM * 1j, HEADER_MM + HEADER_HALF_MM * 1j),), reach=0),
    "riser": Glyph(circles=((0j, 1.0),), reach=1.0),
    "stake": Glyph((rectangle(-1 - 1j, 1 + 1j),), reach=1.0),
}
_VALVES = _COMMON | {
    "saddle": Glyph((rectangle(-1.7 - 1.7j, 1.7 + 1.7j),), ((0j, 1.0),), reach=1.7),
    "stop_cock": Glyph((_BOWTIE, (0, 2j), (-1 + 2j, 1 + 2j))),
    "meter": Glyph((_BOX,), letters=(("M", 0j, 2.0),)),
    "check_valve": Glyph((_closed(-1.5 - 1.3j, 1.5, -1.5 + 1.3j), (1.5 - 1.3j, 1.5 + 1.3j)), reach=1.5),
    "tap": Glyph(((1.2 - 2j, 1.2 + 2j),), ((1.2 + 0j, 1.2),), reach=0),
    "water_heater": Glyph((_BOX,), letters=(("GH", 0j, 1.8),)),
}
# No two of these become alike when sheared or mirrored, or when a pipe runs through them.
_INVENTED = (
    Glyph((_regular(6),)),
    Glyph((_regular(6), (-1 - 1.732j, 1 + 1.732j), (-1 + 1.732j, 1 - 1.732j))),
    Glyph((_regular(4), (-2j, 2j))),
    Glyph((_regular(4),), ((0j, 0.7),)),
    Glyph((_BOX, (-2 - 1.5j, 2 + 1.5j), (-2 + 1.5j, 2 - 1.5j))),
    Glyph((_BOX, (-0.7 - 1.5j, -0.7 + 1.5j), (0.7 - 1.5j, 0.7 + 1.5j))),
    Glyph((_regular(3),), _RING),
    Glyph(circles=((-1 + 0j, 1.0), (1 + 0j, 1.0))),
    Glyph((_closed(-2 - 1.4j, 0.5 - 1.4j, 2, 0.5 + 1.4j, -2 + 1.4j),)),
    Glyph((_BOWTIE, (0, 1.4j)), ((2.1j, 0.7),)),
    Glyph(circles=_RING, letters=(("Q", 0j, 2.0),)),
)
HEADER = _COMMON["header"]
UNKNOWN = (
    Glyph((_closed(*((2.4, 1.0)[k % 2] * heading(36 * k) for k in range(10))),)),
    Glyph((_regular(8),), letters=(("Z", 0j, 2.0),)),
    Glyph((_closed(-2 - 1j, -2 + 2j, -1 + 1j, 2j, 1 + 1j, 2 + 2j, 2 - 1j),)),
)


def symbol_set(name: str, rng: Random) -> dict[str, Glyph]:
    if name != "invented":
        return {"common": _COMMON, "valves": _VALVES}[name]
    kinds = ("saddle", "stop_cock", "gate_valve", "meter", "check_valve", "water_heater", "tap")
    chosen = dict(zip(kinds, rng.sample(_INVENTED, len(kinds)), strict=True))
    return _COMMON | chosen | {"tap": _at_pipe_end(chosen["tap"])}


def _at_pipe_end(glyph: Glyph) -> Glyph:
    by = glyph.reach
    return replace(
        glyph,
        strokes=tuple(tuple(p + by for p in stroke) for stroke in glyph.strokes),
        circles=tuple((c + by, r) for c, r in glyph.circles),
        letters=tuple((s, p + by, h) for s, p, h in glyph.letters),
        reach=0,
    )
