"""Reference points and marker stakes.

A *mark* is a symbol of one of those kinds, or any small shape or point with such a word beside it. One with
only a tag (K1) beside it is a mark if it lies on the boundary or on a layer named for such a kind.
"""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count

from shapely.geometry.base import BaseGeometry

from calc.findings import Point
from dxfio.read import plane
from dxfio.read.paper import Index, hull_of
from dxfio.site.grounds import Grounds
from dxfio.site.leaders import Leaders
from dxfio.site.model import Reference
from dxfio.site.shapes import BESIDE, middle_of, small_shape
from symbols.label import Label
from symbols.names import REFERENCES, kind_of
from symbols.words import tidy

_KINDS = REFERENCES | {"marker_stake"}
_STAKES = frozenset({"boundary_stake", "boundary_marker", "marker_stake"})
_LARGEST = 4.5  # a mark's diagonal, in text heights
_LONGEST_NAME = 16
_TAG = re.compile(r"[A-Za-z]{1,3}[-. ]?\d{1,3}(?:-\d+)?")
_NUMBERED = re.compile(r"\D{0,8}\d{1,3}(?:-\d+)?")
# How unlike a mark's name a text is, as a distance in text heights.
_SURE, _KIND_ALONE, _HAS_NUMBER, _ANY_WORD = 0.0, 1.5, 2.5, 4.0


@dataclass(frozen=True, slots=True)
class _Shape:
    """A `weak` shape is as likely a pillar or a drain pit, unless it has a mark's name."""

    kind: str
    at: Point
    outline: BaseGeometry
    weak: bool = False


@dataclass(frozen=True, slots=True)
class _Name:
    """`place` is the text's box, or its leader's tip."""

    words: str
    kind: str
    rank: float
    place: BaseGeometry


class Marks:
    """The marks around a plan. Some may belong to the sheet's other figures."""

    def __init__(self, grounds: Grounds) -> None:
        self._grounds, self._reach = grounds, BESIDE * grounds.h
        self._names = list(_names(grounds))
        self._dots = Index.of_points(grounds.reading.sheet.dots)
        self._places = Index([name.place for name in self._names])
        self._shapes = [
            _Shape(s.kind, s.at, hull_of(s.outline), s.known_by == "builtin" and s.kind == "boundary_stake")
            for s in grounds.reading.symbols
            if s.kind in _KINDS and grounds.is_around(s.at)
        ]
        known = Index([shape.outline for shape in self._shapes])
        for name in (name for name in self._names if name.kind):
            if not any(_alike(name.kind, self._shapes[i].kind) for i in known.near(name.place, self._reach)):
                self._add(self._loose(name, name.kind))

    def add_tagged(self, boundary: Collection[int]) -> None:
        """Take in the small shapes that have a tag alone."""
        grounds, used = self._grounds, set(self._match().values())
        for name in (n for i, n in enumerate(self._names) if i not in used and n.rank == _SURE):
            around = grounds.index.near(name.place, self._reach)
            layers = {grounds.strokes[i].layer for i in around if i not in boundary}
            if any(i in boundary for i in around) or any(kind_of(layer) in _KINDS for layer in layers):
                shape = self._loose(name, "")
                if shape and not grounds.pipes.dwithin(shape.outline, grounds.h / 2):
                    self._add(replace(shape, kind=self._kind_under(shape, boundary)))

    def _kind_under(self, shape: _Shape, boundary: Collection[int]) -> str:
        under = self._grounds.index.near(shape.outline, self._grounds.h / 20)
        kinds = (kind_of(self._grounds.strokes[i].layer) or "" for i in under)
        return next((k for k in kinds if k in _KINDS), "boundary_stake" * any(i in boundary for i in under))

    def _loose(self, name: _Name, kind: str) -> _Shape | None:
        points = small_shape(self._grounds, name.place, _LARGEST, closed_part=True)
        if not points:
            near = self._dots.near(name.place, self._reach)
            points = [
                self._grounds.reading.sheet.dots[i]
                for i in sorted(near, key=lambda i: self._dots.gap(i, name.place))[:1]
            ]
        return _Shape(kind, middle_of(points), hull_of(points)) if points else None

    def _add(self, shape: _Shape | None) -> None:
        apart = self._grounds.h / 2
        if shape and shape.kind and all(math.dist(shape.at, other.at) > apart for other in self._shapes):
            self._shapes.append(shape)

    def _match(self) -> dict[int, int]:
        """The name of each shape: the best pairs first, and no name twice."""
        pairs = []
        for s, shape in enumerate(self._shapes):
            for n in self._places.near(shape.outline, self._reach):
                name, gap = self._names[n], self._places.gap(n, shape.outline) / self._grounds.h
                close = name.rank < _ANY_WORD or gap < BESIDE / 2
                if close and _alike(name.kind or shape.kind, shape.kind):
                    pairs.append((gap + name.rank, s, n))
        return plane.paired(pairs)

    def found(self) -> Iterator[Reference]:
        """A mark with no text beside it has no name yet."""
        names = {s: self._names[n] for s, n in self._match().items()}
        for s, shape in enumerate(self._shapes):
            words, kind = (names[s].words, names[s].kind) if s in names else ("", "")
            if not shape.weak or kind or _NUMBERED.fullmatch(words):
                yield Reference(words, kind or shape.kind, shape.at)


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


def _names(grounds: Grounds) -> Iterator[_Name]:
    """The texts around the plan that may name a mark."""
    reading, leaders = grounds.reading, Leaders(grounds, _LARGEST)
    inside = (i for s in reading.symbols if s.known_by != "text" for i in s.texts)
    lettering = {i for i in inside if len(words := tidy(grounds.texts[i].text)) < 3 and words.isalpha()}
    unusable = lettering | reading.taken.legend_texts | {d.text for d in reading.sheet.dimensions}
    for i in grounds.texts_around:
        words, label = tidy(grounds.texts[i].text), reading.labels[i]
        if i not in unusable and (rank := _rank(words, label, i in reading.taken.labels)) is not None:
            box = hull_of(grounds.texts[i].corners)
            tip = grounds.leader_tip(i) or (leaders.tip(box) if rank < _ANY_WORD else None)
            place = hull_of([tip]) if tip else box
            yield _Name(words[:_LONGEST_NAME], label.kind if label.kind in _KINDS else "", rank, place)


def _rank(words: str, label: Label, of_service: bool) -> float | None:
    """None if the text cannot be a mark's name. `of_service`: the reader took it for one of its labels."""
    if label.kind in _KINDS:
        return _SURE if label.tag or label.rest or any(map(str.isdigit, words)) else _KIND_ALONE
    if _TAG.fullmatch(words) and not (label.size_mm or label.view or label.floor):
        return _SURE
    if label != Label(tag=label.tag, rest=label.rest, number=label.number) or len(words) > _LONGEST_NAME:
        return None
    if label.tag:
        return _SURE
    if of_service:
        return None
    return _HAS_NUMBER if _NUMBERED.fullmatch(words) else _ANY_WORD if words.isalpha() else None


def _alike(kind: str, other: str) -> bool:
    return kind == other or {kind, other} <= _STAKES
