"""Whether a template, placed by a map, is really drawn there.

A line of the template is *shared* where the sheet's line runs on beyond it, as a pipe does. It is *borrowed*
if it has no stroke of its own there. Only a level line can be borrowed from one that runs on at both ends,
because a template's pipe is level; but a branch also has its main.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from calc.kinds import BRANCHES
from symbols.matching.ink import Ink
from symbols.matching.marks import LARGEST, Mark
from symbols.matching.plane import Affine, Region, distance_to_path
from symbols.matching.template import TOLERANCE, Template

SMALLEST = 0.2  # text heights
_UNSTEADY = 0.06  # text heights by which a stroke drawn by eye may miss, however small its shape
MOST_DISTORTION = 4.2  # a little over that of axes 30° apart


@dataclass(frozen=True, eq=False)
class Fit:
    ink: Ink
    template: Template
    place: Affine
    tolerance: float
    distortion: float  # 1 for a similarity
    marks: frozenset[Mark]  # that are the shape's alone
    shared: frozenset[Mark]
    borrowed: int  # how many of those
    texts: tuple[int, ...]

    @property
    def evidence(self) -> int:
        """How many lines, curves and letters were drawn for it."""
        return len(self.marks) + len(self.shared) - self.borrowed + len(self.texts)

    @cached_property
    def region(self) -> Region:
        return Region(self.place.each(self.template.region.corners))

    @property
    def scale(self) -> float:
        return math.sqrt(math.prod(self.place.stretches))

    @property
    def tips(self) -> list[complex]:
        return self.place.each(self.template.tips)

    @cached_property
    def stub_lines(self) -> list[Mark | None]:
        """For each stub, the line that draws the beginning of it."""
        found = []
        for inner, outer in self.template.stubs:
            start, step = self.place(inner), self.place(outer) - self.place(inner)
            step *= min(1, max(0.5, 3 * self.tolerance / abs(step)), 8 * self.tolerance / abs(step))
            found.append(line_along(self.ink, start + 0.3 * step, start + step, self.tolerance))
        return found

    @cached_property
    def core_strokes(self) -> frozenset[int]:
        """The strokes of its marks, and those of a shared line or a stub that stay inside it."""
        inside = (s for s in self._pipe_strokes if all(map(self.holds, self._points(s))))
        return frozenset(s for mark in self.marks for s in mark.strokes).union(inside)

    @cached_property
    def strokes(self) -> frozenset[int]:
        """With the strokes that draw a stub and no more."""
        stubs = [(self.place(a), self.place(b)) for a, b in self.template.stubs]

        def on_stub(z: complex) -> bool:
            return any(distance_to_path(z, stub) <= 1.5 * self.tolerance for stub in stubs)

        return self.core_strokes.union(s for s in self._pipe_strokes if all(map(on_stub, self._points(s))))

    @property
    def stub_ends(self) -> list[complex]:
        return [z for stroke in self.strokes - self.core_strokes for z in self._points(stroke)]

    @cached_property
    def _pipe_strokes(self) -> list[int]:
        return [
            s
            for mark in self.shared.union(self.stub_lines)
            if mark
            for s in self.ink.pieces(mark, self.region.centre)
        ]

    def holds(self, z: complex) -> bool:
        return self.region.beyond(z) <= 1.5 * self.tolerance

    def _points(self, stroke: int) -> list[complex]:
        return [complex(*point) for point in self.ink.strokes[stroke].points]


def fit(ink: Ink, template: Template, place: Affine) -> Fit | None:
    least, most = place.stretches
    size = template.size * math.sqrt(least * most)
    if most > MOST_DISTORTION * least or not SMALLEST <= size / ink.text_height <= LARGEST:
        return None
    tolerance = max(TOLERANCE * size, min(_UNSTEADY * ink.text_height, 2 * TOLERANCE * size))
    marks: set[Mark] = set()
    shared: set[Mark] = set()
    borrowed = 0
    for own in template.search_order:
        if own.straight:
            a, b = place(own.start), place(own.end)
            found = line_along(ink, a, b, tolerance)
            if found is None:
                return None
            if found.size <= abs(b - a) + 3 * tolerance:
                if found.filled != own.filled:
                    return None
                marks.add(found)
            elif own.filled and not found.filled:
                return None
            elif template.source != "builtin" and _has_own_stroke(ink, found, a, b, tolerance):
                shared.add(found)
            elif (
                own.level
                or template.kind in BRANCHES
                or any(abs(z - end) <= 2 * tolerance for z in (a, b) for end in found.ends)
            ):
                shared.add(found)
                borrowed += 1
            else:
                return None
        elif found := _curve(ink, own, place, tolerance):
            marks.add(found)
        else:
            return None
    if borrowed > (template.source != "builtin" or not template.plain):
        return None
    if len(marks) < sum(not m.straight for m in template.core) or not marks:
        return None
    texts = _letters(ink, template, place, size)
    if texts is None:
        return None
    if not shared:
        marks.update(_inner_stubs(ink, template, place, tolerance))
    return Fit(
        ink, template, place, tolerance, most / least, frozenset(marks), frozenset(shared), borrowed, texts
    )


def _has_own_stroke(ink: Ink, line: Mark, a: complex, b: complex, tolerance: float) -> bool:
    paths = (ink.strokes[s].points for s in ink.pieces(line, a))
    ends = ((complex(*path[0]), complex(*path[-1])) for path in paths)
    return any(min(abs(p - a) + abs(q - b), abs(p - b) + abs(q - a)) <= 3 * tolerance for p, q in ends)


def _inner_stubs(ink: Ink, template: Template, place: Affine, tolerance: float) -> Iterator[Mark]:
    """A sample's pipe may hide a line of the shape, which shows where an instance has no pipe."""
    for a, b in map(place.each, template.inner_stubs):
        found = line_along(ink, a, b, tolerance)
        if found and found.size <= abs(b - a) + 3 * tolerance:
            yield found


def line_along(ink: Ink, a: complex, b: complex, tolerance: float) -> Mark | None:
    """The straight mark that lies closest along the whole way from a to b."""
    best, least = None, tolerance
    for mark in ink.at((a + b) / 2):
        if mark.straight:
            unit = mark.size / (mark.end - mark.start)
            p = (a - mark.start) * unit
            if abs(p.imag) <= least:
                q = (b - mark.start) * unit
                off, short = max(abs(p.imag), abs(q.imag)), 1.5 * tolerance
                if off <= least and -short <= p.real <= mark.size + short >= q.real >= -short:
                    best, least = mark, off
    return best


def _curve(ink: Ink, own: Mark, place: Affine, tolerance: float) -> Mark | None:
    least, most = place.stretches
    near = ink.rings_at(place(own.frame.shift)) if own.frame else ink.at(place(own.start))
    for mark in near:
        if mark.straight or mark.filled != own.filled or bool(mark.frame) != bool(own.frame):
            continue
        if own.frame and mark.frame:
            if abs(mark.frame.shift - place(own.frame.shift)) > tolerance:
                continue
            stays_round = mark.frame.stretches[1] < 1.05 * mark.frame.stretches[0] and most > 1.1 * least
            if stays_round and abs(mark.size - own.size * math.sqrt(least * most)) < 0.25 * mark.size:
                return mark  # a drafter often leaves a circle round in a sheared symbol
            if own.oval and mark.oval:
                placed, drawn = place.after(own.frame), mark.frame
                back = Affine(drawn.turn, drawn.flip, 0).inverse().after(Affine(placed.turn, placed.flip, 0))
                if max(abs(stretch - 1) for stretch in back.stretches) * mark.size / 2 <= 1.2 * tolerance:
                    return mark
                continue
        elif not all(min(abs(place(z) - end) for end in mark.ends) <= 1.5 * tolerance for z in own.ends):
            continue
        samples = own.points[:: max(1, len(own.points) // 7)]
        if all(distance_to_path(place(z), mark.points) <= tolerance for z in samples):
            return mark
    return None


def _letters(ink: Ink, template: Template, place: Affine, size: float) -> tuple[int, ...] | None:
    """A letter may turn with the shape or stay upright, so its place is loose."""
    found: list[int] = []
    for own in template.letters:
        centre = place(own.centre)
        near = [
            (abs(letter.centre - centre), letter.source)
            for letter in ink.letters_around(centre, max(0.4 * size, 2 * ink.text_height))
            if letter.text == own.text
            and letter.source not in found
            and abs(letter.centre - centre) <= max(0.4 * size, 0.7 * letter.height)
        ]
        if not near:
            return None
        found.append(min(near)[1])
    return tuple(found)
