"""A header is the one symbol with no proportions: a thin box, as long as its outlets need, with H in it.

If a legend draws it without the letter, such a box is known by its inlet and outlets.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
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
_LEAST_PIPES = 3


def long_headers(ink: Ink, names: Mapping[int, Text], taught: Sequence[Template]) -> list[Match]:
    """The boxes round a letter H or one of these names, and the bare ones if such a header is taught."""
    inside = [(x.centre, (x.source,)) for x in ink.letters if x.text == "H"]
    places: list[tuple[complex, tuple[int, ...]]] = [
        *inside,
        *((complex(*t.centre), ()) for t in names.values()),
    ]
    boxes = [box for centre, texts in places if (box := _box_round(ink, centre, texts))]
    if sample := next((t for t in taught if t.kind == "header" and not t.letters), None):
        bare = (_box_round(ink, centre, ()) for centre in _behind_inlets(ink))
        boxes += [replace(box, template=sample) for box in bare if box and _has_outlets(ink, box)]
    return list({box.strokes: box for box in reversed(boxes)}.values())[::-1]


def _behind_inlets(ink: Ink) -> Iterator[complex]:
    """The places just beyond each short line that another ends at the middle of."""
    for cap in ink.small:
        if cap.straight and cap.size <= _THICKEST * ink.text_height:
            for pipe in (m for m in ink.at(cap.middle) if m.straight and m is not cap):
                near, far = sorted(pipe.ends, key=lambda z: abs(z - cap.middle))
                if abs(near - cap.middle) < cap.size / 4:
                    yield cap.middle + (near - far) / pipe.size * cap.size / 2


def _has_outlets(ink: Ink, box: Match) -> bool:
    region, reach = Region(box.outline), 0.2 * ink.text_height
    near = (m for m in ink.passing(region.centre, region.radius + reach) if box.strokes.isdisjoint(m.strokes))
    return sum(any(region.beyond(z) <= reach for z in m.ends) for m in near) >= _LEAST_PIPES


def _box_round(ink: Ink, centre: complex, texts: tuple[int, ...]) -> Match | None:
    lines = [m for m in ink.passing(centre, _THICKEST * ink.text_height) if m.straight]
    lines.sort(key=lambda m: distance_to_path(centre, m.points))
    return next(filter(None, (_box(ink, a, b, centre, texts) for a, b in combinations(lines[:12], 2))), None)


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
