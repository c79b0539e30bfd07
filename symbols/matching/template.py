"""A shape made ready for matching.

Its *core* is the marks that an instance must have. A *stub* is a piece of pipe drawn with it, which an
instance may lack. A *tip* is an end of a core mark that touches no other.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations, pairwise
from typing import Literal

import numpy as np

from symbols.geometry import Stroke, Text
from symbols.matching.ink import Ink, Letter, letters_of
from symbols.matching.marks import Mark, marks_of
from symbols.matching.plane import Region, bounds, convex_hull, cross, distance_to_path
from symbols.names import REFERENCES
from symbols.shapes import LETTER_HEIGHT, builtin_shapes

Source = Literal["legend", "symbols", "builtin"]
Stub = tuple[complex, complex]  # from the shape outwards

TOLERANCE = 0.05  # of a shape's size


@dataclass(frozen=True, eq=False)
class Template:
    kind: str
    name: str
    source: Source
    core: Sequence[Mark]
    letters: Sequence[Letter]
    stubs: Sequence[Stub]
    origin: complex  # where the pipe meets it
    heading: complex = 1  # the way it points
    text_height: float = LETTER_HEIGHT  # beside its sample

    @cached_property
    def region(self) -> Region:
        return Region(z for mark in self.core for z in mark.points)

    @cached_property
    def centroid(self) -> complex:
        return sum(m.frame.shift if m.frame else m.middle for m in self.core) / len(self.core)

    @cached_property
    def size(self) -> float:
        corners = np.array(self.region.corners)
        return float(np.abs(corners - corners[:, None]).max())

    @cached_property
    def is_symmetrical(self) -> bool:
        """Whether its outline is the same after half a turn about its origin."""
        opposites = (2 * self.origin - z for z in self.region.corners)
        return all(self.region.beyond(z) <= TOLERANCE * self.size for z in opposites)

    @cached_property
    def inner_stubs(self) -> list[Stub]:
        """Those that cross the shape."""
        return [(a, b) for a, b in self.stubs if self.region.beyond((a + b) / 2) < 0.01 * self.size]

    @cached_property
    def tips(self) -> list[complex]:
        return [z for mark in self.core for z in mark.ends if not self._touches(z, mark, self.core)]

    @cached_property
    def one_stroke(self) -> bool:
        """Whether its marks run end to end from one tip to another."""
        ends = [z for mark in self.core for z in mark.ends]
        meetings = [sum(abs(z - other) <= TOLERANCE * self.size for other in ends) for z in ends]
        return len(self.tips) == 2 and sorted(meetings) == [1, 1] + [2] * (2 * len(self.core) - 2)

    @cached_property
    def plain(self) -> bool:
        """So simple that pipes, walls and arrows can make it by chance."""
        if self.letters or len({m.filled for m in self.core}) > 1:
            return False
        return len(self.core) <= 4 or (len(self.core) == 5 and len(self.tips) == 2)

    @cached_property
    def line_pairs(self) -> list[tuple[Mark, Mark]]:
        """The pairs of lines to look for. Where it can be done, each line is missing from one pair, because
        any line may have run together with the pipe."""
        lines = sorted((m for m in self.core if m.straight), key=lambda m: -m.size)[:12]
        pairs = [(a, b) for a, b in combinations(lines, 2) if abs(cross(_unit(a), _unit(b))) > 0.25]
        touching = [(a, b) for a, b in pairs if self._meet(a, b)]
        pairs = touching or (pairs if len(lines) == len(self.core) else [])
        pairs.sort(key=lambda pair: -_worth(*pair))
        chosen = pairs[:1]
        if self.source != "builtin" or not self.plain:
            for line in chosen[0] if chosen else ():
                if all(line in pair for pair in chosen):
                    others = [pair for pair in pairs if line not in pair]
                    chosen += sorted(others, key=lambda pair: len({*pair, *chosen[0]}) < 4)[:1]
        return chosen

    @cached_property
    def search_order(self) -> list[Mark]:
        """The core with the lines that were looked for last: they are sure to be there."""
        return sorted(self.core, key=lambda m: (sum(m in pair for pair in self.line_pairs), not m.straight))

    def _touches(self, z: complex, own: Mark, marks: Iterable[Mark]) -> bool:
        return any(m is not own and distance_to_path(z, m.points) <= TOLERANCE * self.size for m in marks)

    def _meet(self, a: Mark, b: Mark) -> bool:
        u, v, apart = a.end - a.start, b.end - b.start, b.start - a.start
        return all(-0.03 <= cross(apart, w) / cross(u, v) <= 1.03 for w in (u, v))


def _unit(line: Mark) -> complex:
    return (line.end - line.start) / line.size


def _worth(a: Mark, b: Mark) -> float:
    """Long lines at a wide angle fix a map best, and a crossing is rarer on a sheet than a corner."""
    corner = min(abs(p - q) for p in a.points for q in b.points) < 0.1 * min(a.size, b.size)
    return abs(cross(a.end - a.start, b.end - b.start)) * (1 if corner else 3)


def builtin_templates(ink: Ink) -> list[Template]:
    """Those whose letters, fills and curves are in the ink at all: most sheets need few of them."""
    letters = {letter.text for letter in ink.letters}
    filled, curved = any(m.filled for m in ink.small), not all(m.straight for m in ink.small)
    return [
        _builtin(n)
        for n, shape in enumerate(builtin_shapes())
        if all(letter.text in letters for letter in shape.letters)
        and all((filled or not s.role) and (curved or not s.centre) for s in shape.strokes)
    ]


@cache
def _builtin(index: int) -> Template:
    shape = builtin_shapes()[index]
    core = [Mark([complex(*p) for p in s.points], ()) for s in shape.strokes if s not in shape.stubs]
    if any(s.role == "fill" for s in shape.strokes):
        core = marks_of({i: s for i, s in enumerate(shape.strokes) if s not in shape.stubs}, LETTER_HEIGHT)
    stubs = [stub for s in shape.stubs for stub in _outwards(complex(*s.points[0]), complex(*s.points[1]), 0)]
    if not shape.reach and min(z.real for m in core for z in m.points) > -0.01:
        stubs = [(0j, -1 + 0j)]  # the pipe that it ends
    return Template(shape.kind, "", "builtin", core, letters_of(dict(enumerate(shape.letters))), stubs, 0j)


def _outwards(a: complex, b: complex, *cuts: float) -> list[Stub]:
    """A level line in pieces between the cuts, each directed away from their middle."""
    left, right = sorted((a.real, b.real))
    xs = [left, *(x for x in sorted(set(cuts)) if left < x < right), right]
    middle = sum(cuts) / len(cuts)
    pieces = (sorted(piece, key=lambda x: abs(x - middle)) for piece in pairwise(xs))
    return [(complex(inner, a.imag), complex(outer, a.imag)) for inner, outer in pieces]


def learn(
    kind: str,
    name: str,
    source: Source,
    strokes: Mapping[int, Stroke],
    texts: Mapping[int, Text],
    text_height: float,
) -> Template | None:
    """The template of a legend's sample, whose pipe runs level. None for a sample of a line style."""
    marks = marks_of(strokes, text_height)
    pipe = _pipe_in(marks, strokes) if marks and kind not in REFERENCES else []
    core = [m for m in marks if m not in pipe]
    if any(m.filled for m in pipe):  # the edge of a fill lies along it
        piped = {s for m in pipe for s in m.strokes if not strokes[s].role}
        core = marks_of({i: s for i, s in strokes.items() if i not in piped}, text_height)
    if not core:
        return None
    low, high = bounds(z for m in core for z in m.points)
    letters = letters_of(texts)
    if (high - low).imag < 0.05 * (high - low).real or (len(core) == 1 and core[0].straight and not pipe):
        return None
    stubs = [stub for m in pipe for stub in _outwards(m.start, m.end, low.real, high.real)]
    stubs = [(a, b) for a, b in stubs if abs(b - a) > TOLERANCE * abs(high - low)]
    origin = (low + high) / 2
    if kind in REFERENCES and len(corners := convex_hull(z for m in core for z in m.points)) == 3:
        origin = sum(corners) / 3
    elif stubs:
        origin = stubs[0][0] if len(stubs) == 1 else complex(origin.real, stubs[0][0].imag)
    return Template(
        kind, name, source, core, letters, stubs, origin, 1j if kind == "north" else 1, text_height
    )


def _pipe_in(marks: list[Mark], strokes: Mapping[int, Stroke]) -> list[Mark]:
    """The level lines that stick out to the left or the right of everything else. One that runs over
    the top of it all is a handle."""
    level = [m for m in marks if m.level and not all(strokes[s].role for s in m.strokes)]
    best: list[Mark] = []
    for line in level:
        in_line = [m for m in level if abs((m.start - line.start).imag) < 0.05 * min(m.size, line.size)]
        others = [z for m in marks if m not in in_line for z in m.points]
        if not others:
            return marks
        low, high = bounds(others)
        slack = TOLERANCE * abs(high - low)
        on_top = line.start.imag > high.imag - slack and low.imag < line.start.imag - line.size / 2
        if on_top and abs((line.middle - (low + high) / 2).real) < slack:
            continue
        out = [
            m
            for m in in_line
            if any(not low.real - slack < z.real < high.real + slack for z in m.points)
            or not low.real < m.middle.real < high.real
        ]
        best = max(best, out, key=lambda found: sum(m.size for m in found))
    return best
