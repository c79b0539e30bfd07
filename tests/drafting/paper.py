"""What is on the paper, before it is any file.

A point is a complex number, in millimetres of paper. An item's *role* says what it shows, and decides its
layer and colour. The paper also knows what room is taken, so that text can be put where it is legible.
"""

import cmath
import math
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, product

import shapely

from tests.drafting.style import TEXT_MM

LINE_PITCH = 1.35  # of stacked text, in text heights
_CELL_MM = 30


class CrowdedError(Exception):
    """There is no room to draw this legibly."""


@dataclass(frozen=True)
class Line:
    points: tuple[complex, ...]
    role: str


@dataclass(frozen=True)
class Arc:
    """Anticlockwise from `start_deg`; by default a whole circle."""

    centre: complex
    radius: float
    role: str
    start_deg: float = 0.0
    sweep_deg: float = 360.0


@dataclass(frozen=True)
class Spline:
    controls: tuple[complex, ...]  # of a cubic Bézier curve
    role: str


@dataclass(frozen=True)
class Text:
    """Lines stacked flush left in a box whose middle is `centre`."""

    lines: tuple[str, ...]
    centre: complex
    along: complex = 1
    height: float = TEXT_MM
    role: str = "label"

    @property
    def size(self) -> tuple[float, float]:
        width = max(width_of(line, self.height) for line in self.lines)
        return width, self.height * (1 + LINE_PITCH * (len(self.lines) - 1))

    @property
    def corners(self) -> list[complex]:
        """Anticlockwise from the lower left."""
        w, h = self.size
        return [self.centre + self.along * complex(x * w, y * h) / 2 for x, y in _CORNERS]

    def baselines(self) -> Iterator[tuple[str, complex]]:
        for i, line in enumerate(reversed(self.lines)):
            yield line, self.corners[0] + self.along * 1j * i * LINE_PITCH * self.height


@dataclass(frozen=True)
class Glyph:
    """A symbol's shape, with the flow along +x. `reach` is half of the pipe that it replaces."""

    strokes: tuple[tuple[complex, ...], ...] = ()
    circles: tuple[tuple[complex, float], ...] = ()
    letters: tuple[tuple[str, complex, float], ...] = ()  # each with its middle and height
    reach: float = 2.0

    @property
    def extent(self) -> list[complex]:
        rims = [c + r * 1j ** (k / 2) for c, r in self.circles for k in range(8)]
        return [p for stroke in self.strokes for p in stroke] + rims


@dataclass(frozen=True)
class Stamp:
    """A glyph on the paper, with its x axis on `along` and its y axis on `across`."""

    name: str
    glyph: Glyph
    at: complex
    along: complex
    across: complex
    role: str = "symbol"

    def place(self, p: complex) -> complex:
        return self.at + p.real * self.along + p.imag * self.across

    @property
    def hull(self):
        return shapely.multipoints([xy(self.place(p)) for p in self.glyph.extent]).convex_hull


@dataclass(frozen=True)
class Leader:
    points: tuple[complex, ...]  # from the arrow's tip
    role: str = "label"


@dataclass(frozen=True)
class Dimension:
    start: complex
    end: complex
    offset: complex  # from the measured points to the dimension line
    text: Text
    role: str = "dimension"


Item = Line | Arc | Spline | Text | Stamp | Leader | Dimension
_CORNERS = ((-1, -1), (1, -1), (1, 1), (-1, 1))


def width_of(line: str, height: float = TEXT_MM) -> float:
    line = line.replace("%%c", "φ").replace("%%C", "φ")
    return height * sum(1.0 if unicodedata.east_asian_width(c) in "WFA" else 0.6 for c in line)


def xy(p: complex) -> tuple[float, float]:
    return p.real, p.imag


def unit(p: complex) -> complex:
    return p / abs(p)


def heading(degrees: float) -> complex:
    return cmath.rect(1, math.radians(degrees))


def degrees_of(p: complex) -> float:
    return math.degrees(cmath.phase(p))


def readable(along: complex) -> complex:
    """The way along a line in which text is not upside down."""
    return along if -89 < degrees_of(along) <= 91 else -along


def shape_of(points: Sequence[complex]):
    return shapely.linestrings([xy(p) for p in points]) if len(points) > 1 else shapely.points(xy(points[0]))


def box_of(text: Text):
    return shapely.polygons([xy(p) for p in text.corners])


def rectangle(low: complex, high: complex) -> tuple[complex, ...]:
    return low, complex(high.real, low.imag), high, complex(low.real, high.imag), low


def span(points: Iterable[complex]) -> tuple[complex, complex]:
    xs, ys = zip(*map(xy, points), strict=True)
    return complex(min(xs), min(ys)), complex(max(xs), max(ys))


def cut(points: Sequence[complex], centre: complex, radius: float) -> list[tuple[complex, ...]]:
    """What is left of a polyline outside a circle."""
    pieces = [[points[0]]]
    for a, b in pairwise(points):
        length, along = abs(b - a), unit(b - a)
        local = (centre - a) / along
        half = math.sqrt(max(radius**2 - local.imag**2, 0))
        enters, leaves = local.real - half, local.real + half
        if half and enters < length and leaves > 0:
            if enters > 0:
                pieces[-1].append(a + along * enters)
            pieces.append([a + along * leaves, b] if leaves < length else [b])
        else:
            pieces[-1].append(b)
    return [tuple(piece) for piece in pieces if len(piece) > 1]


@dataclass(frozen=True, eq=False)
class Taken:
    """Room taken by a `pipe`, a `symbol`, a `text`, a `leader` or `scenery`, on behalf of `owner`."""

    shape: shapely.Geometry
    kind: str
    owner: object = None


class Paper:
    """One figure. It is put on the sheet with its origin at `origin`."""

    def __init__(self) -> None:
        self.items: list[Item] = []
        self.origin = 0j
        self._cells: dict[tuple[int, int], list[Taken]] = defaultdict(list)
        self._corners: list[complex] = []

    def take(self, shape, kind: str, owner: object = None) -> None:
        taken = Taken(shape, kind, owner)
        for cell in _cells(shape, 0):
            self._cells[cell].append(taken)
        x0, y0, x1, y1 = shape.bounds
        self._corners += [complex(x0, y0), complex(x1, y1)]

    def near(self, shape, reach: float) -> list[tuple[Taken, float]]:
        """All that lies within reach, each with its distance."""
        found = list(dict.fromkeys(t for cell in _cells(shape, reach) for t in self._cells.get(cell, ())))
        distances = shapely.distance(shape, [t.shape for t in found]) if found else ()
        return [(t, d) for t, d in zip(found, distances, strict=True) if d < reach]

    def is_near(self, p: complex, reach: float) -> bool:
        """Whether anything but scenery is within reach of a point."""
        cell = (int(p.real // _CELL_MM), int(p.imag // _CELL_MM))
        busy = any((cell[0] + i, cell[1] + j) in self._cells for i in (-1, 0, 1) for j in (-1, 0, 1))
        return busy and any(t.kind != "scenery" for t, _ in self.near(shape_of([p]), reach))

    def line(self, points: Sequence[complex], role: str, kind: str = "scenery") -> None:
        self.items.append(Line(tuple(points), role))
        for ends in pairwise(points):
            self.take(shape_of(ends), kind)

    def write(self, text: Text) -> Text:
        self.items.append(text)
        self.take(box_of(text), "text")
        return text

    def write_from(self, left: complex, *lines: str, height: float = TEXT_MM, role: str = "note") -> Text:
        """Write with the middle of the left edge at a point."""
        width = max(width_of(line, height) for line in lines)
        return self.write(Text(lines, left + width / 2, 1, height, role))

    def stamp(self, stamp: Stamp) -> Stamp:
        self.items.append(stamp)
        self.take(stamp.hull, "symbol", stamp)
        return stamp

    @property
    def bounds(self) -> tuple[complex, complex]:
        return span(self._corners)


def _cells(shape, reach: float) -> Iterable[tuple[int, int]]:
    x0, y0, x1, y1 = shape.bounds
    return product(
        *(
            range(int((a - reach) // _CELL_MM), int((b + reach) // _CELL_MM) + 1)
            for a, b in ((x0, x1), (y0, y1))
        )
    )
