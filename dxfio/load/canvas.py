"""Where entities are drawn: the lists that become a sheet."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from calc.findings import Finding, Point, warning
from dxfio.load.curves import Conic
from dxfio.load.expansion import check_size
from dxfio.load.records import Vector
from dxfio.load.space import WORLD, Space
from dxfio.load.tables import Tables
from dxfio.sheet import Dimension, Insert, Leader
from symbols.geometry import Stroke, Text, text_width

Form = Literal["line", "arc", "circle", "curve"]
_REMARKS_OF_A_KIND = 5


class Brush(NamedTuple):
    """What an entity is drawn with, and what the entities of a block inherit from its reference."""

    space: Space = WORLD
    layer: str = "0"
    color: int = 7
    dashed: bool = False
    insert: int | None = None
    role: Literal["", "fill", "dimension", "leader"] = ""
    chain: bool = False


@dataclass
class Canvas:
    tables: Tables
    trusts_width_factors: bool = True
    strokes: list[Stroke] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
    inserts: list[Insert] = field(default_factory=list)
    dimensions: list[Dimension] = field(default_factory=list)
    leaders: list[Leader] = field(default_factory=list)
    dots: list[Point] = field(default_factory=list)
    remarks: dict[tuple[object, ...], list[Finding]] = field(default_factory=dict)
    _points: int = 0

    def line(self, brush: Brush, a: Vector, b: Vector) -> None:
        """Between two places in the world."""
        if a != b:
            z = (a[2], b[2]) if abs(a[2]) > 1e-9 or abs(b[2]) > 1e-9 else None
            self.strokes.append(Stroke((a[:2], b[:2]), "line", *brush[1:-1], None, None, z, brush.chain))

    def curve(
        self,
        brush: Brush,
        points: Sequence[Point],
        form: Form = "curve",
        centre: Point | None = None,
        radius: float | None = None,
    ) -> None:
        if any(point != points[0] for point in points):
            self.strokes.append(Stroke(tuple(points), form, *brush[1:-1], centre, radius, None, brush.chain))
            self._points += len(points)
            self.check()

    def conic(self, brush: Brush, conic: Conic, ends: tuple[Point, Point] | None = None) -> None:
        points, radius = conic.points(), conic.radius
        if ends:
            points[0], points[-1] = ends
        form: Form = "circle" if conic.is_closed else "arc" if radius else "curve"
        self.curve(brush, points, form, conic.centre[:2], radius)

    def text(
        self,
        brush: Brush,
        space: Space,
        words: str,
        box: tuple[float, float, float, float],
        group: int | None = None,
        tag: str = "",
    ) -> None:
        """Text in a box of `space`: left, baseline, width and height. Mirrored, it reads the right way."""
        shown = words.strip()
        if not shown:
            return
        left, base, width, height = box
        if shown != words:
            unit = width / text_width(words, 1)
            left += unit * text_width(words[: words.index(shown[0])], 1)
            width = unit * text_width(shown, 1)
        dx, dy, _ = space.direction((width, 0.0, 0.0))
        ux, uy, _ = space.direction((0.0, height, 0.0))
        x, y = space.point((left, base, 0.0))
        area, length = dx * uy - dy * ux, math.hypot(dx, dy)
        if not area:
            return
        if area < 0:
            x, y, dx, dy = x + dx, y + dy, -dx, -dy
        angle = round(math.degrees(math.atan2(dy, dx)), 9) % 360
        tall = float(f"{abs(area) / length:.12g}")
        self.texts.append(Text(shown, (x, y), tall, angle, length, brush.layer, brush.insert, group, tag))
        if "\ufffd" in shown:
            self.remark(warning("text-undecodable", (x, y), encoding=self.tables.encoding))

    def remark(self, finding: Finding) -> None:
        """The first few of a kind are enough."""
        alike = self.remarks.setdefault((finding.code, *finding.params.values()), [])
        if len(alike) < _REMARKS_OF_A_KIND and finding not in alike:
            alike.append(finding)

    def check(self) -> None:
        check_size(len(self.strokes) + len(self.texts) + len(self.inserts) + len(self.dots), self._points)
