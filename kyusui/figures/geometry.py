"""Measuring, moving and clipping the items of a figure."""

import math
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import pairwise

import shapely

from calc.findings import Point
from dxfio.figure import Arc, Caption, Item, Path
from dxfio.read import plane
from symbols.geometry import Bounds

Measure = Callable[[str, float], float]  # the width of a text of this height


@cache
def _widest(char: str) -> float:
    if unicodedata.east_asian_width(char) in "WFA":
        return 1.35
    return 0.55 if char in " .,:;'!|()[]/-Iijlft" else 1.3 if char in "mwMW%@=+<>" else 0.9


def cad_width(text: str, height: float) -> float:
    """The most that a CAD program is likely to need. Some take a text's height as that of a capital letter.

    >>> cad_width("栓20", 100)
    315.0
    """
    return height * sum(map(_widest, text))


def likely_width(text: str, height: float) -> float:
    """About the width on paper, and in a CAD program that takes a text's height as that of a kanji."""
    return cad_width(text, height) / _widest("水")


def polar(origin: Point, distance: float, angle_deg: float) -> Point:
    angle = math.radians(angle_deg)
    return origin[0] + distance * math.cos(angle), origin[1] + distance * math.sin(angle)


def along(points: Sequence[Point], fraction: float) -> tuple[Point, float]:
    """The place at this fraction of a line's length, and the line's direction there.

    >>> along([(0, 0), (1, 0), (1, 3)], 0.5)
    ((1.0, 1.0), 90.0)
    """
    return plane.place(points, fraction * plane.length(points))


def corners(box: Bounds) -> tuple[Point, Point, Point, Point]:
    left, bottom, right, top = box
    return (left, bottom), (right, bottom), (right, top), (left, top)


def middle(box: Bounds) -> Point:
    return plane.between(box[:2], box[2:])


def grown(box: Bounds, by: float) -> Bounds:
    return box[0] - by, box[1] - by, box[2] + by, box[3] + by


def contains(box: Bounds, point: Point) -> bool:
    return box[0] <= point[0] <= box[2] and box[1] <= point[1] <= box[3]


def overlap(a: Bounds, b: Bounds) -> bool:
    return a[0] <= b[2] and b[0] <= a[2] and a[1] <= b[3] and b[1] <= a[3]


def extent(points: Iterable[Point]) -> Bounds:
    """The bounds of the points; those of the origin if there are none."""
    return plane.bounds(list(points) or [(0.0, 0.0)])


def turned_box(at: Point, angle_deg: float, box: Bounds) -> tuple[Point, ...]:
    """The corners of a box that is given in a frame with this origin and direction."""
    c, s = math.cos(math.radians(angle_deg)), math.sin(math.radians(angle_deg))
    return tuple((at[0] + x * c - y * s, at[1] + x * s + y * c) for x, y in corners(box))


def outline(item: Item, measure: Measure = cad_width) -> tuple[Point, ...]:
    """A path's points, an arc flattened, or the corners of a caption."""
    if isinstance(item, Path):
        return item.points
    if isinstance(item, Arc):
        sweep = (item.end_deg - item.start_deg) % 360 or 360
        steps = math.ceil(sweep / 15)
        return tuple(
            polar(item.centre, item.radius, item.start_deg + sweep * i / steps) for i in range(steps + 1)
        )
    width = item.width or measure(item.text, item.height)
    return turned_box(item.at, item.angle_deg, (0, -0.15 * item.height, width, item.height))


def bounds(items: Iterable[Item], measure: Measure = cad_width) -> Bounds:
    return extent(point for item in items for point in outline(item, measure))


def transformed(
    items: Iterable[Item], shift: Point, scale: float = 1.0, angle_deg: float = 0.0
) -> list[Item]:
    """The items scaled and turned about the origin, then shifted."""
    c, s = scale * math.cos(math.radians(angle_deg)), scale * math.sin(math.radians(angle_deg))

    def to(p: Point) -> Point:
        return shift[0] + p[0] * c - p[1] * s, shift[1] + p[0] * s + p[1] * c

    def moved(item: Item) -> Item:
        if isinstance(item, Path):
            return Path(tuple(map(to, item.points)), item.pen, item.filled)
        if isinstance(item, Arc):
            turn = angle_deg if (item.end_deg - item.start_deg) % 360 else 0.0
            return Arc(
                to(item.centre), item.radius * scale, item.pen, item.start_deg + turn, item.end_deg + turn
            )
        width = item.width and item.width * scale
        return Caption(
            item.text, to(item.at), item.height * scale, item.pen, item.angle_deg + angle_deg, width
        )

    return [moved(item) for item in items]


def _clipped_segment(a: Point, b: Point, box: Bounds) -> tuple[Point, Point] | None:
    """Liang and Barsky's clipping."""
    enter, leave = 0.0, 1.0
    for axis in (0, 1):
        step = b[axis] - a[axis]
        if step:
            low, high = sorted(((box[axis] - a[axis]) / step, (box[axis + 2] - a[axis]) / step))
            enter, leave = max(enter, low), min(leave, high)
        elif not box[axis] <= a[axis] <= box[axis + 2]:
            return None
    if enter >= leave:
        return None
    return plane.between(a, b, enter) if enter else a, b if leave == 1 else plane.between(a, b, leave)


def clipped_line(points: Sequence[Point], box: Bounds) -> list[tuple[Point, ...]]:
    """The pieces of a line that lie in the box.

    >>> clipped_line([(-1, 1), (3, 1)], (0, 0, 2, 2))
    [((0.0, 1.0), (2.0, 1.0))]
    """
    pieces: list[list[Point]] = []
    for a, b in pairwise(points):
        if segment := _clipped_segment(a, b, box):
            if pieces and pieces[-1][-1] == segment[0]:
                pieces[-1].append(segment[1])
            else:
                pieces.append(list(segment))
    return [tuple(piece) for piece in pieces]


def clipped(items: Iterable[Item], box: Bounds) -> list[Item]:
    """What lies in the box. Lines are cut at its edge; a caption that crosses the edge is left out."""
    kept: list[Item] = []
    for item in items:
        points = outline(item)
        if all(contains(box, point) for point in points):
            kept.append(item)
        elif not isinstance(item, Caption) and overlap(extent(points), box):
            kept += [Path(piece, item.pen) for piece in clipped_line(points, box)]
    return kept


def cleared(items: Iterable[Item], area: shapely.Geometry) -> list[Item]:
    """The items, with their lines broken where they cross the area."""
    kept: list[Item] = []
    shapely.prepare(area)
    for item in items:
        is_line = isinstance(item, Path) and not item.filled and len(item.points) > 1
        if is_line and shapely.intersects(area, line := shapely.LineString(outline(item))):
            pieces = shapely.get_parts(line.difference(area))
            kept += [Path(tuple(piece.coords), item.pen) for piece in pieces if not piece.is_empty]
        else:
            kept.append(item)
    return kept


def under_text(items: Iterable[Item], margin: float) -> shapely.Geometry:
    """The area that the captions among the items are likely to cover, with a margin."""
    boxes = [shapely.Polygon(outline(item, likely_width)) for item in items if isinstance(item, Caption)]
    return shapely.union_all(shapely.buffer(boxes, margin, join_style="mitre"))


def rings(area: shapely.Geometry) -> list[tuple[Point, ...]]:
    """The closed outlines of an area and of its holes."""
    return [tuple(ring.coords) for ring in shapely.get_rings(shapely.get_parts(area))]
