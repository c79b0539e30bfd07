"""A small plan to which a test adds its site. Places are in metres.

(0,15) ───────── (17,15)
  │   ┌──── tap     │
  │   M  (3,3)      │
  │   ╳  (3,1)      │
(0,0)─┼───────── (17,0)
══════●═════════════ main, at y = -3
"""

import cmath
import math
from itertools import pairwise

from dxfio.read import read
from dxfio.reading import ReadOptions
from dxfio.sheet import Insert, Sheet
from dxfio.site import read_site
from kyusui.offsets import measure_offsets
from kyusui.report import Report
from symbols.geometry import Stroke, Text, text_width

CORNERS = {"K1": (0, 0), "K2": (17, 0), "K3": (17, 15), "K4": (0, 15)}
BURIED = {"saddle": (3, -3), "stop_cock": (3, 1), "meter": (3, 3)}
_TEXT_M = 0.25


def _towards(angle_deg):
    return cmath.rect(1, math.radians(angle_deg))


class Plot:
    def __init__(self, turn_deg=0, units_per_m=1000, origin=(0, 0)):
        self.turn_deg, self.units_per_m, self.origin = turn_deg, units_per_m, origin
        self.strokes, self.texts, self.inserts = [], [], []
        self.line((-6, -3), (22, -3), layer="本管")
        self.line((3, -3), (3, 6), (10, 6), layer="給水")
        for name, at in zip(
            ("サドル分水栓", "止水栓", "メーター", "給水栓"), (*BURIED.values(), (10, 6)), strict=True
        ):
            self.block(name, at)
        self.text("配水管 DIP φ100", (12, -2.7))
        self.text("PP φ20 - 9.0", (2.7, 4.8), 90)
        self.text("PP φ20 - 7.0", (6.5, 6.3))
        self.text("台所流し", (11, 6))
        self.text("平面図 S=1/100", (8, -8))
        self.text("設計水圧 0.25MPa", (8, -9))

    def at(self, point):
        z = complex(*self.origin) + complex(*point) * self.units_per_m * _towards(self.turn_deg)
        return z.real, z.imag

    def line(self, *points, layer="0", insert=None):
        self.strokes += [Stroke(ends, layer=layer, insert=insert) for ends in pairwise(map(self.at, points))]
        return self

    def circle(self, at, radius=0.15, **style):
        ring = (complex(*at) + radius * _towards(angle % 360) for angle in range(0, 361, 15))
        points, radius = tuple(self.at((z.real, z.imag)) for z in ring), radius * self.units_per_m
        self.strokes.append(Stroke(points, "circle", centre=self.at(at), radius=radius, **style))
        return self

    def square(self, at, half=0.1):
        corners = ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))
        return self.line(*((at[0] + half * x, at[1] + half * y) for x, y in corners))

    def text(self, words, at, angle_deg=0):
        left = complex(*at) - complex(text_width(words, _TEXT_M), _TEXT_M) / 2 * _towards(angle_deg)
        height, angle_deg = _TEXT_M * self.units_per_m, angle_deg + self.turn_deg
        self.texts.append(
            Text(words, self.at((left.real, left.imag)), height, angle_deg, text_width(words, height))
        )
        return self

    def block(self, name, at, *lines):
        """A circle, unless its lines are given."""
        for points in lines:
            self.line(*points, insert=len(self.inserts))
        if not lines:
            self.circle(at, insert=len(self.inserts))
        self.inserts.append(Insert(name, self.at(at)))
        return self

    def reference(self, name, at, kind="境界杭"):
        return self.block(kind, at).text(name, (at[0] + 0.3 + 0.1 * len(name), at[1] + 0.4))

    def stakes(self, names=tuple(CORNERS)):
        for name in names:
            self.reference(name, CORNERS[name])
        return self

    def boundary(self, layer="境界線"):
        return self.line(*CORNERS.values(), CORNERS["K1"], layer=layer)

    def reading(self, **options):
        return read(
            Sheet(tuple(self.strokes), tuple(self.texts), tuple(self.inserts)), ReadOptions(**options)
        )

    def report(self, **options):
        """With its site and offsets, and no calculation."""
        reading = self.reading(**options)
        sites = tuple(read_site(reading, service.plan) for service in reading.services)
        offsets, findings = measure_offsets(reading, sites)
        return Report(reading=reading, sites=sites, offsets=offsets, findings=findings)

    def site(self, **options):
        return self.report(**options).sites[0]
