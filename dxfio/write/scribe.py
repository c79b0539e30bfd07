"""The tags of entities and table entries. Only what every CAD program reads is used."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

from calc.findings import Point
from dxfio.figure import Arc, Caption, Item, Path, Pen
from dxfio.write.blocks import Stamp
from dxfio.write.dialect import Dialect, Tag

SOLID_LINE = "CONTINUOUS"
TEXT_STYLE = "UNICODE"  # LibreCAD takes a style's name for its font, and this font of its own has Japanese
_DASH_MM = 1.25
_SUBCLASSES = {
    "LTYPE": "AcDbLinetypeTableRecord",
    "LAYER": "AcDbLayerTableRecord",
    "STYLE": "AcDbTextStyleTableRecord",
    "VPORT": "AcDbViewportTableRecord",
    "APPID": "AcDbRegAppTableRecord",
    "DIMSTYLE": "AcDbDimStyleTableRecord",
    "BLOCK_RECORD": "AcDbBlockTableRecord",
}


@dataclass
class Scribe:
    dialect: Dialect
    next_handle: int | None  # None in a file that has no handles
    dashed_line: str
    plot_style: str = ""  # the handle that a layer must point to, after R14

    def handle(self) -> str:
        if self.next_handle is None:
            return ""
        self.next_handle += 1
        return f"{self.next_handle - 1:X}"

    def record(self, kind: str, owner: str, tags: Iterable[Tag], handle: str = "") -> list[Tag]:
        """A record, less the subclass markers and owner that R12 does not have."""
        handle = handle or self.handle()
        head: list[Tag] = [(0, kind)]
        if handle:
            head.append((105 if kind == "DIMSTYLE" else 5, handle))
        if self.dialect.is_r12:
            return head + [tag for tag in tags if tag[0] != 100]
        return [*head, *([(330, owner)] if owner else []), *tags]

    def table(self, kind: str, handle: str, count: int) -> list[Tag]:
        """The head of a table."""
        tags: list[Tag] = [(100, "AcDbSymbolTable"), (70, min(count, 32767))]
        if self.dialect.is_r12:
            return [(0, "TABLE"), (2, kind), tags[1]]
        if kind == "DIMSTYLE":
            tags.append((100, "AcDbDimStyleTable"))
        return [(0, "TABLE"), (2, kind), (5, handle), (330, "0"), *tags]

    def entry(
        self, kind: str, table: str, name: str, tags: Iterable[Tag] = (), handle: str = ""
    ) -> list[Tag]:
        head: list[Tag] = [(100, "AcDbSymbolTableRecord"), (100, _SUBCLASSES[kind]), (2, name), (70, 0)]
        return self.record(kind, table, [*head, *tags], handle)

    def layer_tags(self, color: int) -> list[Tag]:
        tags: list[Tag] = [(62, color), (6, SOLID_LINE)]
        return [*tags, (370, -3), (390, self.plot_style)] if self.plot_style else tags

    def style_tags(self) -> list[Tag]:
        """Fonts that have Japanese in every AutoCAD of the file's age."""
        font, big_font = ("txt", "extfont2.shx") if self.dialect.is_r12 else ("msgothic.ttc", "")
        return [(40, 0.0), (41, 1.0), (50, 0.0), (71, 0), (42, 2.5), (3, font), (4, big_font)]

    def line_type_tags(self, dash_scale: float = 0.0) -> list[Tag]:
        """Solid, or with dashes of `dash_scale` times their length on paper."""
        dash = _DASH_MM * dash_scale
        pattern = (dash, -dash) if dash else ()
        tags: list[Tag] = [(3, "-- --" if dash else ""), (72, 65), (73, len(pattern)), (40, 2 * dash)]
        for length in pattern:
            tags += [(49, length)] if self.dialect.is_r12 else [(49, length), (74, 0)]
        return tags

    def entities(self, items: Iterable[Item | Stamp], owner: str, on_paper: bool = False) -> Iterator[Tag]:
        for item in items:
            for kind, shape in self._shapes(item):
                look = self._look(item.pen, kind not in ("TEXT", "SOLID", "INSERT"), on_paper)
                yield from self.record(kind, owner, look + shape)

    def _look(self, pen: Pen, is_line: bool, on_paper: bool) -> list[Tag]:
        tags: list[Tag] = [(100, "AcDbEntity"), (67, 1)] if on_paper else [(100, "AcDbEntity")]
        tags.append((8, self.dialect.name(pen.layer)))
        if is_line:
            tags.append((6, self.dashed_line if pen.dashed else SOLID_LINE))
        return [*tags, (62, pen.color)]

    def _shapes(self, item: Item | Stamp) -> Iterator[tuple[str, list[Tag]]]:
        match item:
            case Path(points, filled=True):
                yield from _solids(points)
            case Path(points):
                for a, b in pairwise(points):
                    if a != b:
                        yield "LINE", [(100, "AcDbLine"), *xyz(10, a), *xyz(11, b)]
            case Arc() if item.radius > 0:
                yield _arc(item)
            case Caption(words, at, height) if words.strip() and height > 0:
                text: list[Tag] = [(40, float(height)), (1, self.dialect.text(words))]
                text += [(50, float(item.angle_deg % 360)), (41, 1.0), (7, TEXT_STYLE)]
                yield "TEXT", [(100, "AcDbText"), *xyz(10, at), *text, (100, "AcDbText")]
            case Stamp(name, _, at, angle_deg, (x, y)):
                place: list[Tag] = [*xyz(10, at), (41, float(x)), (42, float(y)), (50, float(angle_deg))]
                yield "INSERT", [(100, "AcDbBlockReference"), (2, self.dialect.name(name)), *place]


def xyz(code: int, point: Point) -> list[Tag]:
    return [(code, float(point[0])), (code + 10, float(point[1])), (code + 20, 0.0)]


def layer_colors(items: Iterable[Item | Stamp]) -> dict[str, int]:
    """Each layer, with the colour of its first item."""
    colors: dict[str, int] = {}
    for item in items:
        colors.setdefault(item.pen.layer, item.pen.color)
    return colors


def _arc(arc: Arc) -> tuple[str, list[Tag]]:
    circle: list[Tag] = [(100, "AcDbCircle"), *xyz(10, arc.centre), (40, float(arc.radius))]
    if abs(arc.end_deg - arc.start_deg) >= 360 - 1e-9:
        return "CIRCLE", circle
    return "ARC", [
        *circle,
        (100, "AcDbArc"),
        (50, float(arc.start_deg % 360)),
        (51, float(arc.end_deg % 360)),
    ]


def _solids(points: tuple[Point, ...]) -> Iterator[tuple[str, list[Tag]]]:
    """A convex outline as a fan. A SOLID's corners are listed in a Z, not round the edge."""
    corners = list(dict.fromkeys(points))
    for i in range(1, len(corners) - 1, 2):
        a, b, c, d = corners[0], corners[i], corners[i + 1], corners[min(i + 2, len(corners) - 1)]
        yield "SOLID", [(100, "AcDbTrace"), *xyz(10, a), *xyz(11, b), *xyz(12, d), *xyz(13, c)]
