"""Symbols that are blocks.

A *container* is a block that wraps a view, a building or several symbols. It is no symbol itself, whatever
its name: the blocks in it are judged in turn, and its own strokes count as loose.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from calc.findings import Point
from calc.kinds import DEVICES, FIXTURES
from dxfio.reading import Symbol
from dxfio.recognise.loose import symbol_of
from dxfio.recognise.scene import Scene
from symbols.grammar import parse
from symbols.matching.choose import Match, find_matches
from symbols.matching.ink import Ink, is_letter
from symbols.matching.marks import LARGEST
from symbols.matching.plane import Box, Region
from symbols.matching.template import Template
from symbols.names import ASSEMBLIES, kinds_in, narrower, plain_name

# In text heights:
_LARGEST_NAMED = 30  # a block that is named for a fixture or a device
_USUAL = 3.5  # a larger one may be the furniture and not its symbol
_ANY_SIZE = frozenset({"tank", "header", "booster", "north"})
_MOST_STROKES = 200  # of a block that is matched by shape


@dataclass
class _Content:
    """All that a block reference draws, through the blocks in it too."""

    strokes: list[int] = field(default_factory=list)
    texts: list[int] = field(default_factory=list)
    children: list[int] = field(default_factory=list)


@dataclass(frozen=True)
class _Naming:
    kind: str
    words: str
    rivals: tuple[str, ...] = ()
    by_attribute: bool = False


class Blocks:
    def __init__(
        self,
        scene: Scene,
        aliases: Mapping[str, str],
        templates: Sequence[Template],
        in_legend: Mapping[str, Template],
    ) -> None:
        self._scene, self._sheet, self._aliases = scene, scene.sheet, aliases
        self._templates, self._in_legend = templates, in_legend
        self._contents = [_Content() for _ in self._sheet.inserts]
        self._matches: dict[tuple[object, ...], list[Match]] = {}
        if self._contents:
            self._gather()

    def _gather(self) -> None:
        for i, (stroke, free) in enumerate(zip(self._sheet.strokes, self._scene.free.tolist(), strict=True)):
            if stroke.insert is not None and free:
                for holder in self._holders(stroke.insert):
                    self._contents[holder].strokes.append(i)
        for i, text in self._scene.free_texts().items():
            for holder in self._holders(text.insert):
                self._contents[holder].texts.append(i)
        for i, insert in enumerate(self._sheet.inserts):
            if insert.parent is not None:
                self._contents[insert.parent].children.append(i)

    def _holders(self, insert: int | None) -> Iterator[int]:
        while insert is not None:
            yield insert
            insert = self._sheet.inserts[insert].parent

    def symbols(self) -> list[Symbol]:
        found = []
        waiting = [i for i, insert in enumerate(self._sheet.inserts) if insert.parent is None]
        for i in waiting:
            if symbol := self._symbol(i):
                found.append(symbol)
            else:
                waiting += self._contents[i].children
        return found

    def _symbol(self, i: int) -> Symbol | None:
        content = self._contents[i]
        if not content.strokes or self._holds_labels(content):
            return None
        naming, size = self._naming(i), self._size(content)
        if naming:
            too_large = size > _LARGEST_NAMED and naming.kind not in _ANY_SIZE
            if too_large or self._wraps_others(i, naming.kind, size):
                return None
            if not (naming.by_attribute and self._is_caption(content)):
                return replace(
                    self._unknown(i),
                    kind=naming.kind,
                    known_by="name",
                    name=naming.words,
                    rivals=naming.rivals,
                )
        if any(self._named_below(i)):
            return None
        if taught := self._in_legend.get(self._sheet.inserts[i].name):
            return replace(self._unknown(i), kind=taught.kind, known_by=taught.source, name=taught.name)
        if size > LARGEST or len(content.strokes) > _MOST_STROKES or self._is_caption(content):
            return None
        return self._by_shape(i, size)

    def _size(self, content: _Content) -> float:
        left, bottom, right, top = self._scene.bounds[:, content.strokes].tolist()
        return float(max(max(right) - min(left), max(top) - min(bottom))) / self._scene.h

    def _holds_labels(self, content: _Content) -> bool:
        labels = (self._scene.labels[i] for i in content.texts if not self._sheet.texts[i].tag)
        return any(label.view or (label.length_m and label.size_mm) for label in labels)

    def _is_caption(self, content: _Content) -> bool:
        """One line or one bend: an underline, a leader or a piece of pipe."""
        strokes = [self._sheet.strokes[i] for i in content.strokes]
        ends = {p for s in strokes for p in s.points}
        return len(strokes) <= 2 and all(s.form == "line" for s in strokes) and len(ends) <= len(strokes) + 1

    def _naming(self, i: int) -> _Naming | None:
        """By its name, which an attribute may narrow or contradict. A name for two things names neither."""
        insert = self._sheet.inserts[i]
        kinds = kinds_in(insert.name, self._aliases)
        labels = (parse(value, self._aliases) for _, value in insert.attributes)
        stated = [label for label in labels if label.kind and not label.rest]
        if len(kinds) > 1 or not (kinds or stated):
            return None
        if kinds:
            naming = _Naming(kinds[0], plain_name(insert.name))
        else:
            naming = _Naming(stated[0].kind, stated[0].name, by_attribute=True)
        for label in stated:
            kind = narrower(naming.kind, label.kind)
            if kind is None and {naming.kind, label.kind} <= DEVICES:
                naming = replace(naming, rivals=(*naming.rivals, label.kind))
            elif kind and kind != naming.kind:
                naming = replace(naming, kind=kind, words=label.name)
        return naming

    def _named_below(self, i: int) -> Iterator[str]:
        """The kinds of the outermost named blocks in a block."""
        waiting = list(self._contents[i].children)
        for child in waiting:
            naming = self._naming(child) if self._contents[child].strokes else None
            if naming:
                yield naming.kind
            else:
                waiting += self._contents[child].children

    def _wraps_others(self, i: int, kind: str, size: float) -> bool:
        """Whether a block named for a meter, say, also draws the stop cock beside it."""
        inner = list(self._named_below(i))
        if kind in ASSEMBLIES:
            return False
        if kind in FIXTURES:
            return bool({"saddle", "meter"}.intersection(inner))
        if len(inner) > 1 or (inner and not narrower(kind, inner[0])):
            return True
        if (
            inner
            or kind not in DEVICES
            or size < 2.5
            or not 2 < len(self._contents[i].strokes) <= _MOST_STROKES
        ):
            return False
        drawn = [m.template.kind for m in self._matched(i) if m.template.kind in DEVICES]
        return (
            len(drawn) > 1
            and any(narrower(kind, k) for k in drawn)
            and not all(narrower(kind, k) for k in drawn)
        )

    def _matched(self, i: int, afresh: bool = False) -> list[Match]:
        """The shapes in a block, or in an earlier reference to it of the same proportions."""
        content = self._contents[i]
        strokes = {s: self._sheet.strokes[s] for s in content.strokes}
        letters = {t: self._sheet.texts[t] for t in content.texts if is_letter(self._sheet.texts[t])}
        start = strokes[content.strokes[0]].points[0]
        spans = (
            math.dist(start, p) for s in strokes.values() for p in (s.points[0], s.points[len(s.points) // 2])
        )
        key = (
            self._sheet.inserts[i].name,
            *(t.text for t in letters.values()),
            *(round(20 * d / self._scene.h) for d in spans),
        )
        if afresh or key not in self._matches:
            self._matches[key] = find_matches(Ink(strokes, letters, self._scene.h), self._templates)
        return self._matches[key]

    def _by_shape(self, i: int, size: float) -> Symbol | None:
        """A block that holds more than one shape and its stubs is left to be read as loose strokes."""
        matches, content = self._matched(i), self._contents[i]
        if not matches:
            return self._unknown(i) if size <= _USUAL and not content.children else None
        if len(matches) > 1 or matches[0].strays:
            return None
        if matches[0].template.kind == "north":  # its heading is this reference's own
            matches = self._matched(i, afresh=True)
        found, whole = symbol_of(self._scene, matches[0]), self._unknown(i)
        angle_deg = found.angle_deg if found.kind == "north" else None
        return replace(
            found,
            at=whole.at,
            outline=whole.outline,
            strokes=whole.strokes,
            texts=whole.texts,
            insert=i,
            angle_deg=angle_deg,
        )

    def _unknown(self, i: int) -> Symbol:
        """A symbol keeps only the texts that state nothing, so that φ40 in a block is still read."""
        content, insert = self._contents[i], self._sheet.inserts[i]
        outline = self._scene.outline(content.strokes)
        texts = tuple(t for t in content.texts if self._is_lettering(t))
        at = _meeting_point(insert.at, outline)
        return Symbol(
            "unknown", at, outline, "nothing", tuple(content.strokes), texts, i, plain_name(insert.name)
        )

    def _is_lettering(self, index: int) -> bool:
        text, label = self._sheet.texts[index], self._scene.labels[index]
        return not text.tag and (is_letter(text) or label.rest == text.text)

    def without_furniture(self, symbols: list[Symbol]) -> list[Symbol]:
        """A bath or a sink drawn to size is a fixture only if a line ends in it and no tap is drawn there."""
        fixtures = [s for s in symbols if s.kind in FIXTURES - {"tank"}]
        large = [
            s for s in fixtures if s.known_by == "name" and self._size(_Content(list(s.strokes))) > _USUAL
        ]
        if not large:
            return symbols
        others = set(fixtures).difference(large)
        taps = shapely.STRtree([shapely.Point(s.at) for s in others])
        dropped = set()
        for symbol in large:
            area = shapely.MultiPoint(symbol.outline).convex_hull.buffer(0.6 * self._scene.h)
            if len(taps.query(area, "intersects")) or not self._line_ends_in(area):
                dropped.add(symbol)
        return [s for s in symbols if s not in dropped]

    def _line_ends_in(self, area: shapely.Polygon) -> bool:
        left, bottom, right, top = area.bounds
        near = np.flatnonzero(self._scene.meeting(Box(complex(left, bottom), complex(right, top)))).tolist()
        ends = [self._sheet.strokes[i].points[k] for i in near for k in (0, -1)]
        return any(ends.count(p) == 1 and shapely.contains_xy(area, *p) for p in ends[: 2 * _MOST_STROKES])


def _meeting_point(base: Point, outline: Sequence[Point]) -> Point:
    region = Region(complex(*p) for p in outline)
    inside = region.beyond(complex(*base)) <= 0.1 * region.radius
    return base if inside else (region.centre.real, region.centre.imag)
