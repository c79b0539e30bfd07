"""The plan part of the offset diagram, in millimetres of paper and in the orientation of the user's plan."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import shapely

from calc.findings import Point
from dxfio.figure import Item, Path, Pen
from dxfio.read import plane
from dxfio.reading import Reading, View
from dxfio.site import Reference, Site
from dxfio.site.grounds import ground_legs
from kyusui.figures import parts
from kyusui.figures.colours import BLUE, GREEN, GREY, MAGENTA, RED
from kyusui.figures.geometry import along, clipped, extent, grown, middle, outline, polar
from kyusui.figures.placer import Placer
from kyusui.messages import Lang, text
from kyusui.offsets import KEY_POINTS, NEEDED, BuriedPoint, buried_points
from kyusui.report import Offset
from symbols.geometry import Bounds

TEXT_MM = 2.5
MARGIN_MM = 13.0  # around the points, for their names
TEXT = Pen("KYUSUI-OFFSET-TEXT")
_BOUNDARY = Pen("KYUSUI-OFFSET-BOUNDARY", weight_mm=0.35)
_ROAD = Pen("KYUSUI-OFFSET-ROAD", GREY, weight_mm=0.18)
_MAIN = Pen("KYUSUI-OFFSET-MAIN", dashed=True, weight_mm=0.5)
_PIPE = Pen("KYUSUI-OFFSET-PIPE", RED, weight_mm=0.5)
_MARK = Pen("KYUSUI-OFFSET-POINT")
_DIMENSION = Pen("KYUSUI-OFFSET-DIM", weight_mm=0.13)
_COLOURS = {"saddle": BLUE, "stop_cock": GREEN, "meter": MAGENTA}
_MOST_DIMENSIONED = 4  # points; with more, only the key points get dimension lines
_NUMBERED = re.compile(r"(saddle|stop_cock|meter|marker_stake)(?:_(\d+))?")


def point_name(point: str, lang: Lang) -> str:
    """What the drawing calls a buried point.

    >>> point_name("stop_cock", "ja"), point_name("meter_2", "en")
    ('第1止水栓', 'Meter 2')
    """
    if match := _NUMBERED.fullmatch(point):
        return text(f"figures.point_{match[1]}", lang, number=match[2] or 1, suffix=match[2] or "").strip()
    return point


def point_pen(point: str) -> Pen:
    return replace(_DIMENSION, color=_COLOURS.get(point, _DIMENSION.color))


def distance_text(offset: Offset, starred: bool) -> str:
    return f"{offset.distance_m:.2f}" + "*" * (starred and offset.surveyed)


@dataclass(frozen=True)
class Subject:
    """One service's offsets, with the plan that they were measured on."""

    reading: Reading
    view: View
    site: Site
    offsets: Sequence[Offset]
    units_per_m: float
    cover_m: float | None

    @cached_property
    def by_point(self) -> dict[str, list[Offset]]:
        found: dict[str, list[Offset]] = {}
        for offset in self.offsets:
            found.setdefault(offset.point, []).append(offset)
        return found

    @cached_property
    def points(self) -> list[BuriedPoint]:
        kinds = {point.name: point.kind for point in buried_points(self.reading, self.view, self.site)}
        return [
            BuriedPoint(name, kinds.get(name, "marker_stake"), o[0].at) for name, o in self.by_point.items()
        ]

    @cached_property
    def references(self) -> list[Reference]:
        kinds = {reference.name: reference.kind for reference in self.site.references}
        places = {offset.reference: offset.reference_at for offset in self.offsets}
        return [Reference(name, kinds.get(name, "boundary_stake"), at) for name, at in sorted(places.items())]

    @cached_property
    def dimensioned(self) -> list[Offset]:
        """Those that get a dimension line: a point's taped distances, or else its best three."""
        crowded = len(self.by_point) > _MOST_DIMENSIONED
        groups = (offsets for name, offsets in self.by_point.items() if name in KEY_POINTS or not crowded)
        return [o for offsets in groups for o in [o for o in offsets if o.surveyed] or offsets[:NEEDED]]

    @cached_property
    def mixed(self) -> bool:
        """Whether some distances were taped and others were not."""
        return len({offset.surveyed for offset in self.offsets}) > 1

    @cached_property
    def pipes(self) -> list[tuple[tuple[Point, ...], bool]]:
        """The lines of the sections that lead to the buried points, and whether each is existing pipe."""
        if (network := self.view.network) is None:
            return []
        places = {point.at for point in self.points}
        legs = [(end, leg) for end, leg, _ in ground_legs(self.view, self.reading.text_height)]
        ends = {end for end, leg in legs if any(device.at in places for _, device in leg.devices)}
        wanted = {network.sections[0].end} | {section.end for end in ends for section in network.path(end)}
        return [(leg.points, network.feeding[end].existing) for end, leg in legs if end in wanted]

    @cached_property
    def setback(self) -> tuple[Point, Point] | None:
        """From the main at the branch, square to the boundary where the service first crosses that."""
        sides = [side for line in self.site.boundary for side in pairwise(line) if side[0] != side[1]]
        service = shapely.MultiLineString([line for line, _ in self.pipes if len(line) > 1])
        crossed = [side for side in sides if service.intersects(shapely.LineString(side))]
        branch = self.view.branch
        if not (side := min(crossed or sides, key=lambda s: plane.project(branch, s)[1], default=None)):
            return None
        angle = plane.heading(*side)
        return branch, polar(side[0], plane.local(branch, side[0], angle)[0], angle)

    @property
    def setback_m(self) -> float | None:
        return math.dist(*self.setback) / self.units_per_m if self.setback else None

    @cached_property
    def bounds(self) -> Bounds:
        return extent([*(o.at for o in self.offsets), *(o.reference_at for o in self.offsets)])

    def denominator(self, size_mm: Point) -> int:
        """The largest usual scale, up to 1/50, at which it fits."""
        spans_mm = ((self.bounds[i + 2] - self.bounds[i]) * 1000 / self.units_per_m for i in (0, 1))
        room = (max(side - 2 * MARGIN_MM, 10.0) for side in size_mm)
        return parts.standard_scale(
            max(50, *(span / side for span, side in zip(spans_mm, room, strict=True)))
        )

    def main_words(self) -> str:
        main = self.view.main
        return " ".join(filter(None, [main.material, f"φ{main.size_mm}" if main.size_mm else ""]))

    def road_words(self, lang: Lang) -> str:
        site = self.site
        width = text("figures.road_width", lang, width=site.road_width_m) if site.road_width_m else ""
        return " ".join(
            filter(None, [site.road_class and text(f"figures.road_{site.road_class}", lang), width])
        )


class Plan:
    """A subject drawn in a box at 1/`denominator`."""

    def __init__(self, subject: Subject, box: Bounds, denominator: int, lang: Lang) -> None:
        self.subject, self.box, self.lang = subject, box, lang
        self._ratio = 1000 / subject.units_per_m / denominator

    def at(self, point: Point) -> Point:
        (from_x, from_y), (to_x, to_y) = middle(self.subject.bounds), middle(self.box)
        return to_x + (point[0] - from_x) * self._ratio, to_y + (point[1] - from_y) * self._ratio

    def items(self) -> list[Item]:
        subject, site = self.subject, self.subject.site
        main, boundary = self._lines([subject.view.main.points], _MAIN), self._lines(site.boundary, _BOUNDARY)
        pipes = [i for line, old in subject.pipes for i in self._lines([line], replace(_PIPE, dashed=old))]
        symbols = list(self._symbols())
        lines = [(o, self.at(o.reference_at), self.at(o.at)) for o in subject.dimensioned]
        dimensions = [item for o, a, b in lines for item in _dimension(a, b, point_pen(o.point))]
        setback = self._setback([*dimensions, *pipes])
        dimensions += _dimension(*setback, _DIMENSION) if setback else []
        roads = self._lines(site.road_edges, _ROAD)
        solid = [*main, *pipes, *symbols, *boundary]
        placer = Placer(TEXT_MM, (), map(outline, roads + dimensions * 3), map(outline, solid), self.box)
        items = [*roads, *dimensions, *solid, *self._names(placer)]
        for offset, a, b in sorted(lines, key=lambda line: line[0].distance_m):
            items += placer.place_along(distance_text(offset, subject.mixed), a, b, point_pen(offset.point))
        if setback:
            items += placer.place_along(f"{subject.setback_m:.2f}", *setback, _DIMENSION)
        return [*items, *self._line_names(placer, main, boundary)]

    def _lines(self, lines: Sequence[Sequence[Point]], pen: Pen) -> list[Item]:
        return clipped(
            (Path(tuple(map(self.at, line)), pen) for line in lines if len(line) > 1), grown(self.box, -2)
        )

    def _symbols(self) -> Iterator[Item]:
        for reference in self.subject.references:
            yield from parts.symbol(reference.kind, self.at(reference.at), 0, 0.9, _MARK, "plan")
        for point in self.subject.points:
            lines = (line for line, _ in self.subject.pipes if len(line) > 1)
            line = min(lines, key=lambda line: plane.project(point.at, line)[1], default=(point.at,))
            angle = plane.place(line, plane.project(point.at, line)[0])[1]
            yield from parts.symbol(
                point.kind, self.at(point.at), angle, 0.9, replace(_MARK, color=RED), "plan"
            )

    def _setback(self, drawn: Sequence[Item]) -> tuple[Point, Point] | None:
        """Where to dimension the main's distance from the boundary: along the main, clear of other lines."""
        if not self.subject.setback or len(self.subject.view.main.points) < 2:
            return None
        a, b = map(self.at, self.subject.setback)
        main = [self.at(point) for point in self.subject.view.main.points]
        edges = shapely.MultiLineString([[self.at(p) for p in line] for line in self.subject.site.boundary])
        others = shapely.MultiLineString([item.points for item in drawn if isinstance(item, Path)])
        angle = plane.heading(a, b) + 90
        options = [
            (polar(a, shift, angle), polar(b, shift, angle)) for shift in (-12, 12, -20, 20, -7, 7, -32, 32)
        ]
        # Only where the main and the boundary are still that far apart.
        true = [
            (p, q) for p, q in options if plane.project(p, main)[1] + edges.distance(shapely.Point(q)) < 0.3
        ]
        inside = [line for line in true if shapely.box(*self.box).contains(shapely.LineString(line))]
        return min(
            inside,
            key=lambda line: shapely.LineString(line).buffer(3).intersection(others).length,
            default=None,
        )

    def _names(self, placer: Placer) -> Iterator[Item]:
        for reference in self.subject.references:
            yield from placer.place([reference.name], _around(self.at(reference.at)), TEXT, 3.0)
        for point in self.subject.points:
            pen = replace(TEXT, color=point_pen(point.name).color)
            yield from placer.try_place(
                [point_name(point.name, self.lang)], _around(self.at(point.at)), pen, reach=20
            )

    def _line_names(self, placer: Placer, main: Sequence[Item], boundary: Sequence[Item]) -> Iterator[Item]:
        subject, lang = self.subject, self.lang
        words = [f"{text('figures.main', lang)} {subject.main_words()}".strip()]
        words += [f"{text('figures.cover', lang)} {subject.cover_m:.2f}m"] if subject.cover_m else []
        for lines, drawn in ((words, main), ([text("figures.boundary", lang)], boundary)):
            sides = [side for item in drawn for side in pairwise(outline(item))]
            if side := max(sides, key=plane.length, default=None):
                anchors = [along(side, fraction)[0] for fraction in (0.85, 0.15, 0.65, 0.35)]
                yield from placer.try_along("  ".join(lines), *side, TEXT) or placer.try_place(
                    lines, anchors, TEXT
                )


def _around(at: Point) -> list[Point]:
    return [polar(at, 1.4, angle) for angle in (0, 180, 90, 270)]


def _dimension(a: Point, b: Point, pen: Pen) -> list[Item]:
    items: list[Item] = [Path((a, b), pen)]
    if math.dist(a, b) > 6:
        angle = plane.heading(a, b)
        items += [parts.arrowhead(b, angle, 2.2, pen), parts.arrowhead(a, angle + 180, 2.2, pen)]
    return items
