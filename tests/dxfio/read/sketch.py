"""Small sheets for the reader's tests, in paper millimetres with text 2.5 high."""

import math
from itertools import pairwise

import ezdxf

from dxfio.read import plane, read
from dxfio.reading import ReadOptions
from dxfio.sheet import Insert, Sheet
from symbols.geometry import Stroke, Text, text_width

H = 2.5


class Sketch:
    def __init__(self, scale=1.0):
        self.scale, self.strokes, self.texts, self.inserts, self.extra = scale, [], [], [], {}

    def _at(self, p):
        return p[0] * self.scale, p[1] * self.scale

    def line(self, *points, layer="P", **style):
        self.strokes += [
            Stroke((self._at(a), self._at(b)), layer=layer, **style) for a, b in pairwise(points)
        ]
        return self

    def arc(self, centre, radius, start=0, end=360, layer="P", **style):
        angles = [math.radians(start + (end - start) * k / 24) for k in range(25)]
        points = [
            self._at((centre[0] + radius * math.cos(a), centre[1] + radius * math.sin(a))) for a in angles
        ]
        form = "circle" if end - start == 360 else "arc"
        self.strokes.append(
            Stroke(tuple(points), form, layer, centre=self._at(centre), radius=radius * self.scale, **style)
        )
        return self

    def text(self, words, centre, angle=0.0):
        width, c, s = text_width(words, H), math.cos(math.radians(angle)), math.sin(math.radians(angle))
        at = centre[0] - width / 2 * c + H / 2 * s, centre[1] - width / 2 * s - H / 2 * c
        self.texts.append(Text(words, self._at(at), H * self.scale, angle, width * self.scale, "T"))
        return self

    def label(self, words, a, b, along=0.5):
        """Text that lies along the line from a to b."""
        angle = (math.degrees(math.atan2(b[1] - a[1], b[0] - a[0])) + 89) % 180 - 89
        x, y = (p + (q - p) * along for p, q in zip(a, b, strict=True))
        turn = math.radians(angle)
        return self.text(words, (x - 2 * math.sin(turn), y + 2 * math.cos(turn)), angle)

    def pipe(self, a, b, words="", **style):
        self.line(a, b, **style)
        return self.label(words, a, b) if words else self

    def symbol(self, name, at, *notes, attributes=()):
        """A round block, with its notes stacked to the right."""
        self.arc(at, 1.5, layer="S", insert=len(self.inserts))
        self.inserts.append(Insert(name, self._at(at), layer="S", attributes=attributes))
        for row, words in enumerate(notes):
            self.text(words, (at[0] + 2.5 + text_width(words, H) / 2, at[1] + 2.5 - 3.4 * row))
        return self

    def sheet(self):
        return Sheet(tuple(self.strokes), tuple(self.texts), tuple(self.inserts), **self.extra)

    def save(self, path):
        drawing = ezdxf.new("R2010")
        spaces = {None: drawing.modelspace()}
        for index, insert in enumerate(self.inserts):
            spaces[index] = drawing.blocks.new(f"-{index:03}-{insert.name}", base_point=insert.at)
            spaces[None].add_blockref(spaces[index].name, insert.at, {"layer": insert.layer})
        for s in self.strokes:
            look = {"layer": s.layer, "color": s.color}
            if s.form == "line":
                spaces[s.insert].add_line(*s.points, look)
            elif s.form == "circle":
                spaces[s.insert].add_circle(s.centre, s.radius, look)
            else:
                angles = (plane.heading(s.centre, s.points[k]) for k in (0, -1))
                spaces[s.insert].add_arc(s.centre, s.radius, *angles, dxfattribs=look)
        for t in self.texts:
            spaces[None].add_text(t.text, height=t.height, rotation=t.angle_deg).set_placement(t.at)
        drawing.saveas(path)
        return path

    def read(self, **options):
        return read(self.sheet(), ReadOptions(**options))

    def network(self, **options):
        reading = self.read(**options)
        assert reading.readable, reading.findings
        return reading.services[0].calculated.network

    def errors(self, **options):
        return {f.code for f in self.read(**options).findings if f.severity == "error"}

    def warnings(self, **options):
        return {f.code for f in self.read(**options).findings if f.severity == "warning"}


def trunk(title="立面図", first="HIVP φ20 - 3.0", second="6.0", scale=1.0, meter=True):
    """A main, a saddle, a meter and two runs, which end at (90, 30).

          (30,30) ──────── (90,30)
           ╱
    ━━━━━━◯━━━━━━
    """
    sketch = Sketch(scale).line((-30, 0), (40, 0), layer="M").symbol("サドル分水栓", (0, 0))
    sketch.text(title, (40, -20)).text("設計水圧 0.2MPa", (40, -30))
    if meter:
        sketch.symbol("メーター", (6, 6))
    return sketch.pipe((0, 0), (30, 30), first).pipe((30, 30), (90, 30), second)


def house(**changes):
    """The trunk, and a riser of 1.0 m to a kitchen sink."""
    return trunk(**changes).pipe((90, 30), (90, 60), "φ13 - 1.0").symbol("給水栓", (90, 60), "台所流し")


def plan(title="平面図 S=1/100", scale=100.0, notes=("台所流し", "立上り1.0")):
    """At 1/100: 4 m north from the saddle, then 6 m east to a tap."""
    sketch = Sketch(scale).line((-30, 0), (40, 0), layer="M").symbol("サドル分水栓", (0, 0))
    sketch.symbol("メーター", (0, 8)).text(title, (30, -20)).pipe((0, 0), (0, 40), "PP φ20").pipe(
        (0, 40), (60, 40)
    )
    return sketch.symbol("給水栓", (60, 40), *notes)


def two_floors(lower, upper, floor=2):
    """Each floor has its riser at (0, 40) from its corner; the upper plan lies 150 to the right."""
    sketch = Sketch(100).line((-30, 0), (40, 0), layer="M").symbol("サドル分水栓", (0, 0))
    sketch.text("1階平面図 S=1/100", (20, -20)).text(f"{floor}階平面図 S=1/100", (170, -20))
    sketch.symbol("メーター", (0, 8)).pipe((0, 0), (0, 40), "PP φ20").symbol("立上り", (0, 40), *lower)
    sketch.symbol("立上り", (150, 40), *upper).pipe((150, 40), (150, 70))
    return sketch.symbol("給水栓", (150, 70), "洗面器", "H=0.8")


def metres(network):
    """Length by size."""
    sizes = {s.size_mm for s in network.sections}
    return {size: round(sum(s.length_m for s in network.sections if s.size_mm == size), 2) for size in sizes}


def height(network, fixture=0):
    return round(sum(s.rise_m for s in network.path(network.fixtures[fixture].point)), 2)


def devices(network):
    return [d for s in network.sections for d in s.devices]
