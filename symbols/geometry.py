"""What is on the paper: strokes and lines of text, in the drawing's own coordinates."""

import math
import unicodedata
from dataclasses import dataclass
from typing import Literal

from calc.findings import Point

Bounds = tuple[float, float, float, float]  # left, bottom, right, top


@dataclass(frozen=True, slots=True)
class Stroke:
    """One straight line (two points) or one curve, flattened. A polyline is a stroke for each segment."""

    points: tuple[Point, ...]
    form: Literal["line", "arc", "circle", "curve"] = "line"  # "circle" is closed: an ellipse too
    layer: str = ""
    color: int = 7  # AutoCAD colour index, with BYLAYER and BYBLOCK resolved
    dashed: bool = False
    insert: int | None = None  # index of the innermost block reference that holds it
    # "fill" is the outline of a SOLID or HATCH; "blank" only keeps the place of one that is not read.
    role: Literal["", "fill", "dimension", "leader", "blank"] = ""
    centre: Point | None = None  # of an arc, circle or ellipse
    radius: float | None = None  # of a circular arc or circle
    z: tuple[float, float] | None = None  # of a line whose two ends differ in height
    chain: bool = False  # its dashes are long and short by turns, as in a dash-dot line

    @property
    def length(self) -> float:
        if self.form == "arc" and self.radius and len(self.points) > 2:
            chord = math.dist(self.points[0], self.points[1])
            step = 2 * self.radius * math.asin(min(1.0, chord / (2 * self.radius)))
            return step * (len(self.points) - 1)
        return sum(map(math.dist, self.points, self.points[1:]))


@dataclass(frozen=True, slots=True)
class Text:
    """One line of text, decoded. `at` is the left end of its baseline, whatever its alignment was."""

    text: str
    at: Point
    height: float
    angle_deg: float = 0.0
    width: float = 0.0
    layer: str = ""
    insert: int | None = None
    group: int | None = None  # shared by the lines of one MTEXT
    tag: str = ""  # of an attribute

    def point(self, along: float, up: float) -> Point:
        """The place at these fractions of the text's width and height."""
        c, s = math.cos(math.radians(self.angle_deg)), math.sin(math.radians(self.angle_deg))
        x, y = along * self.width, up * self.height
        return self.at[0] + x * c - y * s, self.at[1] + x * s + y * c

    @property
    def centre(self) -> Point:
        return self.point(0.5, 0.5)

    @property
    def corners(self) -> tuple[Point, Point, Point, Point]:
        return self.point(0, 0), self.point(1, 0), self.point(1, 1), self.point(0, 1)


def text_width(text: str, height: float) -> float:
    """The likely width of CAD text: a full-width character is square, any other is a little over half.

    >>> text_width("止水栓20", 10)
    41.0
    """
    return height * sum(1.0 if unicodedata.east_asian_width(c) in "WFA" else 0.55 for c in text)
