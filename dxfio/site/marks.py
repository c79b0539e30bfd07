"""Reference points, marker stakes and the north mark.

A *mark* is a symbol of one of those kinds, or any small shape with such a word written beside it.
"""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

import shapely
from shapely.geometry.base import BaseGeometry

from calc.findings import Point
from dxfio.read import plane
from dxfio.read.paper import Index, hull_of
from dxfio.reading import Symbol
from dxfio.site.grounds import Grounds
from dxfio.site.model import Reference
from symbols.label import Label
from symbols.names import REFERENCES
from symbols.words import tidy

_KINDS = REFERENCES | {"marker_stake"}
# In text heights: a name's reach from its mark, and the diagonal of the largest mark and north mark.
_BESIDE, _LARGEST, _LARGEST_NORTH = 3.5, 4.5, 16.0
_LONGEST_NAME = 16
_NORTH_WORDS = frozenset({"N", "北", "真北", "磁北"})
_NUMBERED = re.compile(r"\D{1,8}\d+(?:-\d+)?")


def find_marks(grounds: Grounds) -> list[Reference]:
    """Those of the whole sheet but its legend. A mark with no text beside it has no name yet."""
    reading = grounds.reading
    symbols = [symbol for symbol in reading.symbols if symbol.kind in _KINDS]
    lettering = {
        i for s in reading.symbols if s.known_by != "text" for i in s.texts if len(grounds.texts[i].text) < 3
    }
    unusable = reading.taken.legend_texts | {
        i for i in lettering if not _NUMBERED.fullmatch(grounds.texts[i].text)
    }
    texts = [i for i, label in enumerate(reading.labels) if i not in unusable and _rank(label) is not None]
    boxes = Index([hull_of(_place_of(grounds, i)) for i in texts])
    shapes = [Reference("", s.kind, s.at) for s in symbols]
    outlines = [hull_of(s.outline) for s in symbols]
    for text, box in zip(texts, boxes.shapes, strict=True):
        kind = reading.labels[text].kind
        if kind and not any(
            box.dwithin(outline, _BESIDE * grounds.h) and _alike(kind, shape.kind)
            for shape, outline in zip(shapes, outlines, strict=True)
        ):
            points = _small_shape(grounds, box, _LARGEST, closed_part=True)
            if points and all(math.dist(_middle(points), shape.at) > grounds.h / 2 for shape in shapes):
                shapes.append(Reference("", kind, _middle(points)))
                outlines.append(hull_of(points))
    names = _match(grounds, shapes, outlines, texts, boxes)
    marks = []
    for i, shape in enumerate(shapes):
        # A bare square is as likely a pillar or a drain pit.
        weak = i < len(symbols) and symbols[i].known_by == "builtin" and shape.kind == "boundary_stake"
        if i in names:
            label = reading.labels[names[i]]
            if not weak or label.kind or any(map(str.isdigit, label.tag + label.rest)):
                name = tidy(grounds.texts[names[i]].text)[:_LONGEST_NAME]
                marks.append(Reference(name, label.kind or shape.kind, shape.at))
        elif not weak:
            marks.append(shape)
    return marks


def named(marks: Sequence[Reference]) -> list[Reference]:
    """The marks, once each, with names that differ: R1, R2… for those that have none."""
    marks = list(
        {(round(m.at[0], 6), round(m.at[1], 6)): m for m in sorted(marks, key=lambda m: m.name)}.values()
    )
    uses = Counter(mark.name for mark in marks)
    taken = set(uses)
    found = []
    for mark in sorted(marks, key=lambda m: (not m.name, m.name, m.at)):
        name = mark.name
        if not name or uses[name] > 1:
            stem = f"{name}-" if name[-1:].isdigit() else name or "R"
            name = next(f"{stem}{n}" for n in count(1) if f"{stem}{n}" not in taken)
            taken.add(name)
        found.append(replace(mark, name=name))
    return found


def _rank(label: Label) -> float | None:
    """How unlike a mark's name the text is, in text heights of distance; None if it cannot be one."""
    if label.kind:
        return (0.0 if label.tag or label.rest else 1.5) if label.kind in _KINDS else None
    if label != Label(tag=label.tag, rest=label.rest) or len(label.rest) > _LONGEST_NAME:
        return None
    return 0.0 if label.tag else 2.5 if _NUMBERED.fullmatch(label.rest) else None


def _alike(kind: str, other: str) -> bool:
    return kind == other or not {kind, other} - {"boundary_stake", "boundary_marker", "marker_stake"}


def _place_of(grounds: Grounds, text: int) -> Sequence[Point]:
    tip = grounds.leader_tip(text)
    return [tip] if tip else grounds.texts[text].corners


def _match(
    grounds: Grounds,
    marks: Sequence[Reference],
    outlines: Sequence[BaseGeometry],
    texts: Sequence[int],
    boxes: Index,
) -> dict[int, int]:
    """The text that names each mark: the best pairs first, and no text twice."""
    pairs = []
    for mark, outline in enumerate(outlines):
        for box in boxes.near(outline, _BESIDE * grounds.h):
            label = grounds.reading.labels[texts[box]]
            if not label.kind or _alike(label.kind, marks[mark].kind):
                pairs.append((boxes.gap(box, outline) / grounds.h + (_rank(label) or 0), mark, texts[box]))
    names: dict[int, int] = {}
    used = set()
    for _, mark, text in sorted(pairs):
        if mark not in names and text not in used:
            names[mark] = text
            used.add(text)
    return names


def _middle(points: Sequence[Point]) -> Point:
    left, bottom, right, top = plane.bounds(points)
    return plane.between((left, bottom), (right, top))


def _small_shape(grounds: Grounds, beside: BaseGeometry, largest: float, closed_part: bool) -> list[Point]:
    """The points of the nearest group of touching strokes that is no larger than this and not one line.

    With `closed_part`, open strokes that touch a closed shape are left out: they may be its leader.
    """

    def small(near: list[int]) -> list[int]:
        free = (i for i in near if i not in grounds.spent and grounds.strokes[i].role in ("", "fill"))
        return [i for i in free if 0 < plane.extent(grounds.strokes[i].points) <= largest * grounds.h]

    seeds = small(grounds.index.near(beside, _BESIDE * grounds.h))
    for seed in sorted(seeds, key=lambda i: grounds.index.gap(i, beside))[:12]:
        group, waiting = {seed}, [seed]
        while waiting and len(group) < 60:
            touching = (
                set(small(grounds.index.near(grounds.index.shapes[waiting.pop()], grounds.h / 20))) - group
            )
            group |= touching
            waiting += touching
        points = [p for i in group for p in grounds.strokes[i].points]
        faces = shapely.polygonize([grounds.index.shapes[i] for i in group])
        if closed_part and not faces.is_empty:
            points = [(x, y) for x, y in shapely.get_coordinates(faces).tolist()]
        if plane.extent(points) <= largest * grounds.h and hull_of(points).area > (grounds.h / 10) ** 2:
            return points
    return []


def find_north(grounds: Grounds) -> float | None:
    """Where the nearest north mark points that is not a location map's."""
    reading, h = grounds.reading, grounds.h
    others = {
        i for symbol in reading.symbols if symbol.kind not in ("north", "unknown") for i in symbol.texts
    }
    letters = [
        text
        for i, text in enumerate(grounds.texts)
        if len(text.text) < 4
        and tidy(text.text) in _NORTH_WORDS
        and i not in others | reading.taken.legend_texts
    ]
    found = [
        (symbol.at, _pointing(grounds, symbol, [letter.centre for letter in letters]))
        for symbol in reading.symbols
        if symbol.kind == "north"
    ]
    for letter in letters:
        if all(math.dist(letter.centre, at) > _LARGEST_NORTH * h for at, _ in found):
            needle = _small_shape(grounds, hull_of(letter.corners), _LARGEST_NORTH, closed_part=False)
            if needle and plane.extent(needle) > 2.5 * h and not grounds.pipes.dwithin(hull_of(needle), h):
                found.append((letter.centre, _towards(needle, letter.centre)))
    own = []
    for at, angle in found:
        gap = grounds.gap(shapely.Point(at))
        if not shapely.dwithin(grounds.maps, shapely.Point(at), min(gap, 20 * h)).any():
            own.append((gap, angle % 360))
    return min(own)[1] if own else None


def _pointing(grounds: Grounds, symbol: Symbol, letters: Sequence[Point]) -> float:
    """By its letter N, else as it was recognised, else towards its farthest corner."""
    points = [p for i in symbol.strokes for p in grounds.strokes[i].points] or list(symbol.outline)
    centre, size = _middle(points), plane.extent(points)
    for letter in letters:
        if size / 6 < math.dist(letter, centre) < size / 2 + 3 * grounds.h:
            return _towards(points, letter)
    if symbol.angle_deg is not None and symbol.known_by == "builtin":
        return symbol.angle_deg
    # A needle has more corners at its tail than at its tip.
    corners = list(
        {p for i in symbol.strokes if not grounds.strokes[i].centre for p in grounds.strokes[i].points}
    )
    tip = max(corners or points, key=lambda p: math.dist(p, plane.mean(corners or points)))
    return plane.heading(plane.mean(corners or points), tip)


def _towards(needle: Sequence[Point], letter: Point) -> float:
    """The direction of the needle's tip that is nearest to the letter, which itself is placed by eye."""
    centre = shapely.minimum_bounding_circle(shapely.MultiPoint(needle)).centroid.coords[0]
    middle = (centre[0], centre[1])
    rough = plane.heading(middle, letter)
    tip = max(needle, key=lambda p: plane.local(p, middle, rough)[0])
    exact = plane.heading(middle, tip)
    return exact if plane.turn(exact, rough) < 12 else rough
