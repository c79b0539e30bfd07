"""Sheets of symbols as imagined offices draw them, in paper millimetres with text 2.5 high.

A *glyph* is a list of parts: a path of complex points, a `Fill`, or a letter with its place.
"""

import cmath
import math
from dataclasses import dataclass, field
from itertools import pairwise
from random import Random

from dxfio.reading import ReadOptions
from dxfio.recognise import recognise
from dxfio.sheet import Insert, Sheet
from symbols.geometry import Stroke, Text, text_width
from symbols.grammar import parse
from symbols.names import REFERENCES

H = 2.5


class Curve(tuple):
    pass


class Fill(tuple):
    pass


def towards(degrees):
    return cmath.rect(1, math.radians(degrees))


def arc(centre, radius, start=0, end=360):
    return Curve(centre + radius * towards(start + (end - start) * k / 24) for k in range(25))


def closed(*points):
    return (*points, points[0])


def box(x, y, centre=0):
    return closed(*(centre + complex(i * x, j * y) for i, j in ((-1, -1), (1, -1), (1, 1), (-1, 1))))


def regular(corners, radius=2):
    return closed(*(radius * towards(360 * k / corners) for k in range(corners)))


BOWTIE = closed(-2 - 1.3j, 2 + 1.3j, 2 - 1.3j, -2 + 1.3j)
CROSS = [(-1.3 - 1.3j, 1.3 + 1.3j), (-1.3 + 1.3j, 1.3 - 1.3j)]
GLYPHS = {
    "bowtie": [BOWTIE],
    "bowtie with a handle": [BOWTIE, (0, 2.2j), (-1 + 2.2j, 1 + 2.2j)],
    "bowtie with a dome": [BOWTIE, (0, 1.8j), arc(1.8j, 1, 0, 180), (-1 + 1.8j, 1 + 1.8j)],
    "bowtie in a ring": [BOWTIE, arc(0, 2.385)],
    "half-black bowtie": [BOWTIE, Fill(closed(0, 2 + 1.3j, 2 - 1.3j))],
    "cross": CROSS,
    "cross in a ring": [*CROSS, arc(0, 1.838)],
    "cross in a square": [*CROSS, box(1.3, 1.3)],
    "ring with Q": [arc(0, 2), ("Q", 0)],
    "ring with 量": [arc(0, 2), ("量", 0)],
    "box with M": [box(2.6, 1.5), ("M", 0)],
    "diamond with V": [regular(4, 2.4), ("V", 0)],
    "two rings": [arc(0, 1.8), arc(0, 1.1)],
    "ring and dot": [arc(0, 1.8), Fill(arc(0, 0.6))],
    "black dot": [Fill(arc(0, 1.1))],
    "ring in a square": [box(1.7, 1.7), arc(0, 1)],
    "ring with a slash": [arc(0, 1.6), (-2.4 * towards(60), 2.4 * towards(60))],
    "twin rings": [arc(-1, 1), arc(1, 1)],
    "triangle in a ring": [regular(3), arc(0, 2)],
    "triangle and bar": [closed(-1.5 - 1.3j, 1.5, -1.5 + 1.3j), (1.5 - 1.3j, 1.5 + 1.3j)],
    "black triangle": [Fill(closed(-1.5 - 1.3j, 1.5, -1.5 + 1.3j))],
    "N": [(-1.2 - 1.4j, -1.2 + 1.4j, 1.2 - 1.4j, 1.2 + 1.4j)],
    "arrow and bar": [(-1 + 1.2j, 1, -1 - 1.2j), (1 - 1.4j, 1 + 1.4j)],
    "two bars": [(-0.6 - 1.5j, -0.6 + 1.5j), (0.6 - 1.5j, 0.6 + 1.5j)],
    "three bars": [(x - 1.5j, x + 1.5j) for x in (-0.9, 0, 0.9)],
    "hexagon": [regular(6)],
    "pentagon": [closed(-2 - 1.4j, 0.5 - 1.4j, 2, 0.5 + 1.4j, -2 + 1.4j)],
    "box with a diagonal": [box(2, 1.3), (-2 - 1.3j, 2 + 1.3j)],
    "dome": [arc(0, 1.8, 0, 180), (-1.8, 1.8), (1.8j, 2.8j)],
    "brackets": [arc(-2, 1.5, -70, 70), arc(2, 1.5, 110, 250)],
    "ring with a handle": [arc(0, 1.3), (1.3j, 2.6j), (-1 + 2.6j, 1 + 2.6j)],
    "capsule": [arc(-1, 1, 90, 270), arc(1, 1, -90, 90), (-1 + 1j, 1 + 1j), (-1 - 1j, 1 - 1j)],
}  # fmt: skip
NAMES = {
    "saddle": "サドル付分水栓", "stop_cock": "止水栓", "gate_valve": "仕切弁", "meter": "量水器",
    "check_valve": "逆止弁", "water_heater": "給湯器", "tap": "給水栓",
}  # fmt: skip


def glyph_of(shape, stubs=True):
    """A built-in shape as a glyph."""
    forms = {"line": tuple, "arc": Curve, "circle": Curve, "curve": Curve}
    strokes = [s for s in shape.strokes if stubs or s not in shape.stubs]
    paths = [(Fill if s.role else forms[s.form])(complex(*p) for p in s.points) for s in strokes]
    return paths + [(t.text, complex(*t.centre)) for t in shape.letters]


def reach_of(glyph):
    return max(abs(z.real) for part in glyph if not isinstance(part[0], str) for z in part)


@dataclass
class Pad:
    """A sheet being drawn. `split`, `doubled` and `faceted` are habits of the strokes drawn from now on."""

    rng: Random = field(default_factory=Random)
    split: bool = False
    doubled: bool = False
    faceted: bool = False  # curves are exploded into lines
    scale: float = 1.0
    strokes: list = field(default_factory=list)
    texts: list = field(default_factory=list)
    inserts: list = field(default_factory=list)

    def _xy(self, z):
        return z.real * self.scale, z.imag * self.scale

    def path(self, points, **style):
        if isinstance(points, Fill):
            made = [Stroke(tuple(map(self._xy, points)), "curve", role="fill", **style)]
        elif isinstance(points, Curve) and not self.faceted:
            form = "circle" if abs(points[0] - points[-1]) < 1e-9 else "arc"
            made = [Stroke(tuple(map(self._xy, points)), form, **style)]
        else:
            pairs = list(pairwise(points))
            if self.split and not isinstance(points, Curve):
                cuts = [a + (b - a) * self.rng.uniform(0.3, 0.7) for a, b in pairs]
                pairs = [piece for (a, b), c in zip(pairs, cuts, strict=True) for piece in ((a, c), (b, c))]
            made = [Stroke((self._xy(a), self._xy(b)), **style) for a, b in pairs]
        self.strokes += made * (2 if self.doubled and self.rng.random() < 0.3 else 1)
        return self

    def write(self, words, left, height=H, angle=0.0, **style):
        """`left` is the middle of the text's left edge."""
        at, height = left - 0.5j * height * towards(angle), height * self.scale
        self.texts.append(Text(words, self._xy(at), height, angle, text_width(words, height), **style))
        return self

    def block(self, name, at=0j, **fields):
        self.inserts.append(Insert(name, self._xy(at), **fields))
        return len(self.inserts) - 1

    def stamp(self, glyph, at, x=1, y=1j, **style):
        for part in glyph:
            if isinstance(part[0], str):
                height = 1.8 * abs(x)
                centre = at + part[1].real * x + part[1].imag * y
                self.write(part[0], centre - text_width(part[0], height) / 2, height, **style)
            else:
                self.path(type(part)(at + z.real * x + z.imag * y for z in part), **style)
        return self

    def on_pipe(self, glyph, at, x=1, y=1j, through=False, last=False, **style):
        """The glyph on a pipe that bends before and after it, or that it ends."""
        way, reach = x / abs(x), reach_of(glyph) * x
        start, end = at - 14 * way, at + 14 * way
        if last:
            self.path((start + 16j * way, start, at - reach))
        elif through:
            self.path((start + 16j * way, start, end, end - 16j * way))
        else:
            self.path((start + 16j * way, start, at - reach)).path((at + reach, end, end - 16j * way))
        return self.stamp(glyph, at, x, y, **style)

    def legend(self, entries, at, *, columns=1, side="right", ruled=False, stubs=False, title="凡例", turn=0):
        """`entries` are pairs of a name and a glyph; `side` is where the name stands."""
        x = towards(turn)
        width, pitch = (26, 14) if side == "below" else (46, 8)
        rows = -(-len(entries) // columns)
        if title:
            self.write(title, at + 5j * x, 3.5, turn)
        for n, (name, glyph) in enumerate(entries):
            corner = complex(n // rows * width, -(n % rows) * pitch)
            sample, words = {
                "right": (9 - 4j, 20 - 4j),
                "left": (36 - 4j, 2 - 4j),
                "below": (13 - 5j, 4 - 11j),
            }[side]
            reach = reach_of(glyph)
            parts = [*glyph, (-6, -reach), (reach, 6)] if stubs and reach < 5 else glyph
            self.stamp(parts, at + (corner + sample) * x, x, 1j * x)
            self.write(name, at + (corner + words) * x, angle=turn)
        if ruled:
            for row in range(rows + 1):
                self.path((at - row * pitch * 1j * x, at + (columns * width - row * pitch * 1j) * x))
            divider = {"right": [18], "left": [26], "below": []}[side]
            for u in [columns * width] + [c * width + d for c in range(columns) for d in (0, *divider)]:
                self.path((at + u * x, at + (u - rows * pitch * 1j) * x))
        return self

    def sheet(self):
        return Sheet(tuple(self.strokes), tuple(self.texts), tuple(self.inserts))

    def recognise(self, **options):
        options = ReadOptions(**options)
        labels = [parse(t.text, options.aliases) for t in self.texts]
        return recognise(self.sheet(), labels, H * self.scale, options)

    def kinds(self, **options):
        """From left to right; a symbol with rivals is the set of them all."""
        found = sorted(self.recognise(**options).symbols, key=lambda s: s.at)
        return [{s.kind, *s.rivals} if s.rivals else s.kind for s in found]


def random_axes(rng):
    """Any size and turn, and often a mirror or an isometric's shear."""
    x = rng.choice((0.6, 1, 1, 1.6)) * towards(rng.choice((0, 30, 45, 90, 150, rng.uniform(0, 360))))
    return x, x * towards(rng.choice((90, 90, -90, 60, 120, 45, -60)))


def builtin_on_pipe(shape, seed):
    """A built-in shape as a drafter might draw it, with no legend."""
    rng = Random(seed)
    pad = Pad(rng, **{name: rng.random() < 0.25 for name in ("split", "doubled", "faceted")})
    x, y = random_axes(rng)
    reach = min(shape.reach, reach_of(glyph_of(shape)))
    if shape.kind in REFERENCES | {"north", "marker_stake"}:
        return pad.stamp(glyph_of(shape), 0, x, 1j * x)
    if shape.kind == "riser":
        y = 1j * x
    way = x / abs(x)
    if shape.stubs and rng.random() < 0.5:  # the pipe is drawn in place of the stubs
        pad.stamp(glyph_of(shape, stubs=False), 0, x, y)
        reach = min(abs(p[0]) for s in shape.stubs for p in s.points) * (len(shape.stubs) > 1)
    else:
        pad.stamp(glyph_of(shape), 0, x, y)
    start, end = -16 * way, 16 * way
    if not shape.reach:
        return pad.path((start + 20j * way, start, 0))
    if rng.random() < 0.5:
        return pad.path((start + 20j * way, start, end, end + 20j * way))
    return pad.path((start + 20j * way, start, -reach * x)).path((reach * x, end, end + 20j * way))


def random_office(seed):
    """A sheet with a legend of its own, the kinds on it from left to right, and what was chosen."""
    rng = Random(seed)
    names = rng.sample(sorted(GLYPHS), len(NAMES))
    habits = {name: rng.random() < 0.25 for name in ("split", "doubled", "faceted")}
    pad = Pad(rng, scale=rng.choice((1, 50, 100, 0.1)), **habits)
    layout = {
        "columns": rng.choice((1, 1, 2, 7)), "side": rng.choice(("right", "right", "left", "below")),
        "ruled": rng.random() < 0.5, "stubs": rng.random() < 0.5, "title": rng.choice(("凡例", "凡　例", "")),
    }  # fmt: skip
    entries = [(words, GLYPHS[name]) for words, name in zip(NAMES.values(), names, strict=True)]
    pad.legend(entries + [("新設管", [(-6, 6)])] * rng.randrange(2), -50j, **layout)
    blocks = rng.random() < 0.3
    drawn = []
    for n, (kind, name) in enumerate(zip(NAMES, names, strict=True)):
        at, axes, through = 45 * n + 0j, random_axes(rng), rng.random() < 0.5
        insert = pad.block(f"A$C{n}", at) if blocks else None
        pad.on_pipe(GLYPHS[name], at, *axes, through=through, last=kind == "tap", insert=insert)
        drawn.append((name, through, round(math.degrees(cmath.phase(axes[1] / axes[0])))))
    return pad, list(NAMES), {"drawn": drawn, "blocks": blocks, **habits, **layout}
