"""A header is the one symbol with no proportions: a thin box, as long as its outlets need, with H in it."""

from collections.abc import Mapping
from itertools import combinations

from symbols.geometry import Text
from symbols.matching.choose import Match
from symbols.matching.fit import line_along
from symbols.matching.ink import Ink
from symbols.matching.marks import Mark
from symbols.matching.plane import Region, distance_to_path
from symbols.matching.template import Template

_THICKEST = 3.0  # text heights
_LEAST_ASPECT = 2.5


def long_headers(ink: Ink, names: Mapping[int, Text]) -> list[Match]:
    """The boxes round a letter H or one of these names."""
    inside = [(x.centre, (x.source,)) for x in ink.letters if x.text == "H"]
    places: list[tuple[complex, tuple[int, ...]]] = [
        *inside,
        *((complex(*t.centre), ()) for t in names.values()),
    ]
    found: dict[frozenset[int], Match] = {}
    for centre, texts in places:
        lines = [m for m in ink.passing(centre, _THICKEST * ink.text_height) if m.straight]
        lines.sort(key=lambda m: distance_to_path(centre, m.points))
        boxes = (_box(ink, a, b, centre, texts) for a, b in combinations(lines[:12], 2))
        if box := next(filter(None, boxes), None):
            found.setdefault(box.strokes, box)
    return list(found.values())


def _box(ink: Ink, a: Mark, b: Mark, centre: complex, texts: tuple[int, ...]) -> Match | None:
    tolerance = 0.1 * ink.text_height
    start, end = sorted(b.ends, key=lambda z: abs(z - a.start) - abs(z - a.end))
    across = start - a.start
    if abs(end - a.end - across) > 2 * tolerance or not 3 * tolerance < abs(across) <= a.size / _LEAST_ASPECT:
        return None
    region = Region([*a.ends, *b.ends])
    caps = [line_along(ink, p, q, tolerance) for p, q in ((a.start, start), (a.end, end))]
    sides = [a, b, *(cap for cap in caps if cap and cap.size < 1.5 * abs(across))]
    if len(sides) < 4 or region.beyond(centre) > 0 or abs(across) > _THICKEST * ink.text_height:
        return None
    template = Template("header", "", "builtin", sides, (), (), region.centre)
    strokes = frozenset(s for side in sides for s in side.strokes)
    return Match(template, region.centre, a.end - a.start, region.corners, strokes, texts, (), True, False)
