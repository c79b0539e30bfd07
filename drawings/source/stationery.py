"""The contractor's A3 form: frame, location map, legend, conditions and title block."""

from collections.abc import Sequence

from symbols.shapes import drawn_shape
from tests.drafting.glyphs import HEADER
from tests.drafting.paper import Glyph, Paper, Stamp, Text, rectangle, span
from tests.drafting.views import Drafter

A3 = 420 + 297j
_LEFT, _RIGHT, _BOTTOM, _TOP = 340, 410, 10, 287
_ROW_MM = 7
NAMES = {
    "saddle": "サドル付分水栓",
    "stop_cock": "止水栓",
    "ball_stop": "ボール式伸縮止水栓",
    "gate_valve": "仕切弁",
    "meter": "メーター",
    "check_valve": "逆止弁",
    "rpz": "減圧式逆流防止器",
    "booster": "増圧装置",
    "reducing_valve": "減圧弁",
    "level_valve": "定水位弁",
    "header": "ヘッダー",
    "tap": "給水栓",
    "garden_tap": "散水栓",
    "standpipe": "水栓柱",
    "water_heater": "給湯器",
    "tank": "受水槽",
    "riser": "立上下マーク",
    "boundary_stake": "境界杭",
    "marker_stake": "標示杭",
    "utility_pole": "電柱",
    "north": "方位",
}


def office_symbols() -> dict[str, Glyph]:
    """The built-in shapes, but for a header that is long enough to show its outlets."""
    return {kind: _built_in(kind) for kind in NAMES} | {"header": HEADER}


def _built_in(kind: str) -> Glyph:
    shape = drawn_shape(kind)
    return Glyph(
        tuple(tuple(complex(*p) for p in s.points) for s in shape.strokes if not s.centre),
        tuple((complex(*s.centre), s.radius) for s in shape.strokes if s.centre),
        tuple((letters.text, 0j, letters.height) for letters in shape.letters),
        shape.reach,
    )


def north_mark(paper: Paper, drafter: Drafter, at: complex) -> None:
    paper.stamp(Stamp(NAMES["north"], drafter.glyphs["north"], at, 1j, -1))
    paper.write(Text(("N",), at + 6.5j, height=3.0, role="note"))


def form(drafter: Drafter, title: str, fields: dict[str, str], conditions: Sequence[str]) -> Paper:
    paper = Paper()
    paper.line(rectangle(complex(10, _BOTTOM), complex(_RIGHT, _TOP)), "frame")
    paper.line((complex(_LEFT, _BOTTOM), complex(_LEFT, _TOP)), "frame")
    _location_map(paper, drafter, complex(_LEFT, _TOP - 68))
    _legend(paper, drafter, _TOP - 68)
    top = _title_block(paper, title, fields)
    for row, words in enumerate(reversed(conditions)):
        paper.write_from(complex(_LEFT + 5, top + 5 + 5.5 * row), words)
    top += 5.5 * len(conditions) + 11
    _heading(paper, top, "設計条件")
    return paper


def _rule(paper: Paper, y: float) -> None:
    paper.line((complex(_LEFT, y), complex(_RIGHT, y)), "frame")


def _heading(paper: Paper, y: float, words: str) -> None:
    _rule(paper, y)
    paper.write_from(complex(_LEFT + 3, y - 4.5), words, height=3.0)


def _title_block(paper: Paper, title: str, fields: dict[str, str]) -> float:
    """Returns the height of its top."""
    top = _BOTTOM + _ROW_MM * len(fields)
    for row, (name, value) in enumerate(fields.items()):
        y = top - row * _ROW_MM
        _rule(paper, y)
        paper.write_from(complex(_LEFT + 2, y - _ROW_MM / 2), name)
        paper.write_from(complex(_LEFT + 19, y - _ROW_MM / 2), value)
    paper.line((complex(_LEFT + 17, _BOTTOM), complex(_LEFT + 17, top)), "frame")
    paper.write(Text((title,), complex((_LEFT + _RIGHT) / 2, top + 6), height=4.5, role="note"))
    _rule(paper, top + 12)
    return top + 12


def _legend(paper: Paper, drafter: Drafter, top: float) -> None:
    _heading(paper, top, "凡例")
    for row, (kind, glyph) in enumerate(drafter.used.items()):
        middle = complex(_LEFT + 13, top - 12 - _ROW_MM * row)
        low, high = span(glyph.extent)
        paper.stamp(Stamp(NAMES[kind], glyph, middle - (low + high) / 2, 1, 1j))
        paper.write_from(middle + 11, NAMES[kind])


def _location_map(paper: Paper, drafter: Drafter, corner: complex) -> None:
    """Street blocks at 1/1500, with the plot hatched."""
    paper.write_from(corner + 3 + 63.5j, "案内図 S=1/1500", height=3.0)
    north_mark(paper, drafter, corner + 63 + 57j)
    for left, right in ((4, 18), (22, 52), (57, 66)):
        for bottom, top in ((4, 20), (25, 46)):
            paper.line(rectangle(corner + complex(left, bottom), corner + complex(right, top)), "map")
    for x in (32, 42):
        paper.line((corner + x + 25j, corner + x + 46j), "map")
    paper.line((corner + 22 + 35j, corner + 52 + 35j), "map")
    for step in range(2, 20, 2):
        a, b = complex(min(step, 10), max(step - 10, 0)), complex(max(step - 10, 0), min(step, 10))
        paper.line((corner + 32 + 25j + a, corner + 32 + 25j + b), "map")
    paper.line((corner + 37 + 33j, corner + 39 + 50j, corner + 49 + 50j), "map")
    for words, at in (
        ("申請地", 44 + 52j),
        ("〇〇小学校", 37 + 12j),
        ("〇〇公園", 11 + 36j),
        ("〇〇通り", 37 + 22.5j),
    ):
        paper.write(Text((words,), corner + at, role="note"))
