"""Ready-made parts of a figure. `scale` is always the figure units in a millimetre of paper."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Literal

import shapely

from calc.findings import Point
from dxfio.figure import Arc, Caption, Item, Path, Pen
from dxfio.read.plane import between, heading
from dxfio.sheet import Sheet
from kyusui.figures.geometry import (
    clipped_line,
    contains,
    corners,
    extent,
    likely_width,
    overlap,
    polar,
    transformed,
)
from kyusui.figures.tables import Table, rectangle
from symbols.geometry import Bounds, Stroke, Text
from symbols.shapes import drawn_shape

MARGIN_MM = 10.0  # between the paper's edge and the frame
_SCALE_STEPS = (1, 1.5, 2, 2.5, 3, 4, 5, 6)


def standard_scale(needed: float) -> int:
    """The first usual scale that is at least `needed`: 150 for 1/150.

    >>> standard_scale(100), standard_scale(101), standard_scale(610), standard_scale(0)
    (100, 150, 1000, 10)
    """
    decade: float = 10 ** max(1, math.floor(math.log10(max(needed, 1))))
    return round(next(step * decade for step in (*_SCALE_STEPS, 10) if step * decade >= needed))


def centred(text: str, at: Point, height: float, pen: Pen) -> Caption:
    """A level caption whose middle is at `at`."""
    return Caption(text, (at[0] - likely_width(text, height) / 2, at[1] - 0.42 * height), height, pen)


def disc(centre: Point, radius: float, pen: Pen) -> list[Item]:
    """A filled circle."""
    return [
        *_filled([polar(centre, radius, angle) for angle in range(0, 360, 45)], pen),
        Arc(centre, radius, pen),
    ]


def arrowhead(tip: Point, angle_deg: float, length: float, pen: Pen) -> Path:
    """A filled arrowhead that points in this direction."""
    return Path((tip, polar(tip, -length, angle_deg - 12), polar(tip, -length, angle_deg + 12)), pen, True)


def _filled(ring: Sequence[Point], pen: Pen) -> list[Item]:
    """A convex area, in pieces of three or four corners."""
    return [Path((ring[0], *ring[i : i + 3]), pen, True) for i in range(1, len(ring) - 1, 2)]


def stroke_item(stroke: Stroke, pen: Pen) -> Item:
    if stroke.centre and stroke.radius and stroke.form == "circle":
        return Arc(stroke.centre, stroke.radius, pen)
    small_solid = stroke.role == "fill" and len(stroke.points) == 4 and stroke.points[0] == stroke.points[-1]
    return Path(stroke.points[:-1], pen, True) if small_solid else Path(stroke.points, pen)


def text_item(text: Text, pen: Pen) -> Caption:
    return Caption(text.text, text.at, text.height, pen, text.angle_deg, text.width or None)


def symbol(
    kind: str,
    at: Point,
    angle_deg: float,
    scale: float,
    pen: Pen,
    view: Literal["isometric", "plan"] = "isometric",
) -> list[Item]:
    """The built-in symbol on a pipe that flows towards `angle_deg`. Its letters stay upright."""
    shape, pen = drawn_shape(kind, view), replace(pen, dashed=False)
    items: list[Item] = []
    for stroke in shape.strokes:
        items += _filled(stroke.points[:-1], pen) if stroke.role == "fill" else []
        items.append(stroke_item(replace(stroke, role=""), pen))
    items = transformed(items, at, scale, angle_deg)
    for letter in shape.letters:
        x, y = letter.centre
        centre = polar(polar(at, x * scale, angle_deg), y * scale, angle_deg + 90)
        items.append(centred(letter.text, centre, letter.height * scale, pen))
    return items


def under_symbols(marks: Iterable[tuple[str, Point]], scale: float) -> shapely.Geometry:
    """The area in which symbols of these kinds, at these places, replace the pipe."""
    discs = [shapely.Point(at).buffer(drawn_shape(kind).reach * scale, quad_segs=4) for kind, at in marks]
    return shapely.union_all(discs)


def north_mark(at: Point, angle_deg: float, scale: float, pen: Pen) -> list[Item]:
    """A needle that points towards `angle_deg`, within 10 mm of `at`."""
    tip, notch = (6.0, 0.0), (-2.5, 0.0)
    needle: list[Item] = [
        Arc((0, 0), 4.6, replace(pen, weight_mm=0.13)),
        Path((tip, (-4.2, 1.9), notch), pen, filled=True),
        Path((tip, (-4.2, 1.9), notch, (-4.2, -1.9), tip), pen),
    ]
    letter = centred("N", polar(at, 8.3 * scale, angle_deg), 3 * scale, pen)
    return [*transformed(needle, at, scale, angle_deg), letter]


def scale_bar(at: Point, denominator: float, pen: Pen) -> list[Item]:
    """A bar at most 50 mm long for a figure at 1/`denominator`. It is in millimetres of paper, from `at`."""
    most_m = denominator / 20
    decade = 10.0 ** math.floor(math.log10(most_m))
    length_m, steps = next(
        (n * decade, steps) for n, steps in ((5, 5), (2, 4), (1, 5)) if n * decade <= most_m
    )
    length, pen = length_m * 1000 / denominator, replace(pen, weight_mm=0.13)
    items: list[Item] = [rectangle((0, 0, length, 1), pen)]
    for i in range(0, steps, 2):
        items.append(Path(corners((length * i / steps, 0, length * (i + 1) / steps, 1)), pen, filled=True))
    items += [centred("0", (0, 2.8), 2.2, pen), centred(f"{length_m:g}m", (length, 2.8), 2.2, pen)]
    return transformed(items, at)


def frame(
    size_mm: Point, rows: Sequence[Sequence[str]], width_mm: float, pen: Pen
) -> tuple[list[Item], Bounds]:
    """A sheet's frame in millimetres of paper, with a title block of these rows at its lower right.

    Returns the items, and the bounds of the title block.
    """
    right, block = size_mm[0] - MARGIN_MM, Table(rows, 2.5, width=width_mm)
    left, top = right - block.size[0], MARGIN_MM + block.size[1]
    border = rectangle((MARGIN_MM, MARGIN_MM, right, size_mm[1] - MARGIN_MM), replace(pen, weight_mm=0.5))
    return [border, *block.items((left, top), pen)], (left, MARGIN_MM, right, top)


def cloud(ring: Sequence[Point], chord: float, pen: Pen) -> list[Item]:
    """A revision cloud on the outside of a polygon, in arcs whose chords are about this long."""
    closed = [*ring, ring[0]]
    if sum((a[0] - b[0]) * (a[1] + b[1]) for a, b in pairwise(closed)) < 0:
        closed.reverse()  # now anticlockwise, so that the outside is on the right
    arcs: list[Item] = []
    for a, b in pairwise(closed):
        count, angle = math.ceil(math.dist(a, b) / chord), heading(a, b)
        for i in range(count):
            radius = math.dist(a, b) / count / math.sqrt(3)  # of an arc of 120°
            centre = polar(between(a, b, (i + 0.5) / count), radius / 2, angle + 90)
            arcs.append(Arc(centre, radius, pen, (angle - 150) % 360, (angle - 30) % 360))
    return arcs


def background(sheet: Sheet, within: Bounds | None = None) -> list[Item]:
    """The sheet's own strokes and texts, cut to `within`, in their own layers and colours."""
    pens: dict[tuple[str, int, bool], Pen] = {}
    items: list[Item] = []
    for stroke in sheet.strokes:
        key = (stroke.layer, stroke.color, stroke.dashed)
        if key not in pens:
            pens[key] = Pen(*key, weight_mm=0.18)
        if within is None or all(contains(within, point) for point in stroke.points):
            items.append(stroke_item(stroke, pens[key]))
        elif overlap(extent(stroke.points), within):
            items += [Path(piece, pens[key]) for piece in clipped_line(stroke.points, within)]
    for text in sheet.texts:
        if within is None or all(contains(within, corner) for corner in text.corners):
            items.append(text_item(text, Pen(text.layer)))
    return items
