"""Revision clouds, each with the number that its change has in the list. Lengths are millimetres of paper."""

from collections.abc import Sequence
from dataclasses import dataclass

import shapely

from calc.findings import Point
from dxfio.figure import Caption, Item, Pen
from dxfio.read import plane
from dxfio.read.paper import figure_of
from kyusui.figures import parts
from kyusui.figures.colours import MAGENTA
from kyusui.figures.geometry import likely_width, outline
from kyusui.figures.placer import Placer
from symbols.geometry import Bounds, Text

_PEN = Pen("KYUSUI-COMPLETION-CHANGE", MAGENTA, weight_mm=0.3)
_AROUND_MM, _CHORD_MM, _TAG_MM = 4.4, 3.6, 3.0
_PAST_TEXT_MM, _MOSTLY = 0.9, 0.35  # a text of which so much is in the cloud is taken in whole
_ANCHORS = 8


@dataclass(frozen=True)
class Clouded:
    tag: str
    lines: Sequence[Sequence[Point]]

    def moved(self, shift: Point, scale: float) -> "Clouded":
        lines = [[(shift[0] + x * scale, shift[1] + y * scale) for x, y in line] for line in self.lines]
        return Clouded(self.tag, lines)


def clouds(changes: Sequence[Clouded], drawn: Sequence[Item], within: Bounds | None = None) -> list[Item]:
    """Changes to the same pipe share a cloud. Neither a cloud nor its tag covers any text that is drawn."""
    tags: dict[tuple[tuple[Point, ...], ...], list[str]] = {}
    for change in changes:
        if change.lines:
            tags.setdefault(tuple(map(tuple, change.lines)), []).append(change.tag)
    if not tags:
        return []
    texts = [
        Text(i.text, i.at, i.height, i.angle_deg, i.width or 0.0) for i in drawn if isinstance(i, Caption)
    ]
    words = shapely.STRtree(
        [shapely.Polygon(outline(i, likely_width)) for i in drawn if isinstance(i, Caption)]
    )
    rings = [_rings(lines, words) for lines in tags]
    arcs = (arc for own in rings for ring in own for arc in parts.cloud(ring, 2 * _CHORD_MM, _PEN))
    items = [arc for arc in arcs if not len(words.query(shapely.LineString(outline(arc)), "intersects"))]
    lines = [outline(item) for item in drawn if not isinstance(item, Caption)]
    placer = Placer(_TAG_MM, texts, lines, [outline(arc) for arc in items], within)
    for own, names in zip(rings, tags.values(), strict=True):
        for ring in own:
            items += placer.place(names, ring[:: max(1, len(ring) // _ANCHORS)], _PEN)
    return items


def _rings(lines: Sequence[Sequence[Point]], words: shapely.STRtree) -> list[list[Point]]:
    """The outline around each group of lines and their labels, as corners one arc apart."""
    area = shapely.union_all([figure_of(line).buffer(_AROUND_MM) for line in lines])
    near = words.geometries[words.query(area, "intersects")]
    labels = [box.buffer(_PAST_TEXT_MM) for box in near if (box & area).area > _MOSTLY * box.area]
    area = shapely.union_all([area, *labels]).buffer(_CHORD_MM / 2).buffer(-_CHORD_MM / 2)
    rings = []
    for part in shapely.get_parts(area):
        edge = list(part.exterior.coords)
        size = plane.length(edge)
        count = round(size / _CHORD_MM)
        rings.append([plane.place(edge, size * k / count)[0] for k in range(count)])
    return rings
