"""The plan part of the offset diagram, in millimetres of paper and in the orientation of the user's plan."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import shapely

from calc.findings import Point
from dxfio.figure import Arc, Caption, Item, Path, Pen
from dxfio.read import plane
from kyusui.figures import parts
from kyusui.figures.colours import BLUE, GREEN, GREY, MAGENTA, RED
from kyusui.figures.dimensions import Dimension, figures
from kyusui.figures.geometry import along, cleared, clipped, grown, middle, outline, polar, under_text
from kyusui.figures.offset_subject import Subject, point_name
from kyusui.figures.placer import Around, Placer
from kyusui.messages import Lang, text
from kyusui.report import Offset
from symbols.geometry import Bounds
from symbols.shapes import drawn_shape

TEXT_MM = 2.5
_SYMBOL_SCALE, _RIM_MM = 0.9, 1.6
_MARGIN_MM = 13.0  # around the points, for their names
TEXT = Pen("KYUSUI-OFFSET-TEXT")
_BOUNDARY = Pen("KYUSUI-OFFSET-BOUNDARY", weight_mm=0.35)
_ROAD = Pen("KYUSUI-OFFSET-ROAD", GREY, weight_mm=0.18)
_MAIN = Pen("KYUSUI-OFFSET-MAIN", dashed=True, weight_mm=0.5)
_PIPE = Pen("KYUSUI-OFFSET-PIPE", RED, weight_mm=0.5)
_MARK = Pen("KYUSUI-OFFSET-POINT")
_DIMENSION = Pen("KYUSUI-OFFSET-DIM", weight_mm=0.13)
_COLOURS = {"saddle": BLUE, "stop_cock": GREEN, "meter": MAGENTA}


def point_pen(point: str) -> Pen:
    return replace(_DIMENSION, color=_COLOURS.get(point, _DIMENSION.color))


def denominator_for(subject: Subject, size_mm: Point) -> int:
    """The largest usual scale, up to 1/50, at which it fits."""
    spans_mm = ((subject.bounds[i + 2] - subject.bounds[i]) * 1000 / subject.units_per_m for i in (0, 1))
    room = (max(side - 2 * _MARGIN_MM, 10.0) for side in size_mm)
    return parts.standard_scale(max(50, *(span / side for span, side in zip(spans_mm, room, strict=True))))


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
        pipes = cleared(pipes, parts.under_symbols(self._on_pipe(), _SYMBOL_SCALE))
        dimensions = list(map(self._dimension, subject.dimensioned))
        if setback := self._setback([*(item for d in dimensions for item in d.items()), *pipes]):
            dimensions.append(Dimension(*setback, f"{subject.setback_m:.2f}", _DIMENSION))
        thin = [*self._lines(site.road_edges, _ROAD), *(item for d in dimensions for item in d.items())]
        symbols = list(self._symbols())
        solid = [*main, *pipes, *symbols, *boundary]
        placer = Placer(TEXT_MM, (), map(outline, thin * 2), map(outline, solid), self.box)
        placer.keep(item for item in symbols if isinstance(item, Caption))
        labels = figures(dimensions, solid, placer, TEXT_MM)
        labels += [*self._names(placer), *self._line_names(placer, main, boundary)]
        return [*cleared(thin, under_text(labels, 0.3)), *solid, *labels]

    def _on_pipe(self) -> Iterator[tuple[str, Point]]:
        return ((point.kind, self.at(point.at)) for point in self.subject.points if point.kind)

    def _dimension(self, offset: Offset) -> Dimension:
        """It stops at the rim of a symbol that holds a letter."""
        start, end = self.at(offset.reference_at), self.at(offset.at)
        kind = next(point.kind for point in self.subject.points if point.name == offset.point)
        if kind and (shape := drawn_shape(kind, "plan")).letters and math.dist(start, end) > shape.reach:
            end = polar(end, shape.reach * _SYMBOL_SCALE, plane.heading(end, start))
        return Dimension(start, end, self.subject.distance_text(offset), point_pen(offset.point))

    def _lines(self, lines: Sequence[Sequence[Point]], pen: Pen) -> list[Item]:
        return clipped(
            (Path(tuple(map(self.at, line)), pen) for line in lines if len(line) > 1), grown(self.box, -2)
        )

    def _symbols(self) -> Iterator[Item]:
        for reference in self.subject.references:
            yield from parts.symbol(reference.kind, self.at(reference.at), 0, _SYMBOL_SCALE, _MARK, "plan")
        for point in self.subject.points:
            lines = (line for line, _ in self.subject.pipes if len(line) > 1)
            line = min(lines, key=lambda line: plane.project(point.at, line)[1], default=(point.at,))
            angle = plane.foot(point.at, line)[1]
            at, pen = self.at(point.at), replace(_MARK, color=RED)
            yield from (
                parts.symbol(point.kind, at, angle, _SYMBOL_SCALE, pen, "plan")
                if point.kind
                else parts.disc(at, 0.6, pen)
            )

        for drawn, surveyed in self.subject.moves:
            yield Arc(self.at(drawn), 0.5, _ROAD)
            yield Path((self.at(drawn), self.at(surveyed)), replace(_ROAD, dashed=True))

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
            yield from placer.place([reference.name], Around(self.at(reference.at), _RIM_MM), TEXT, 3.0)
        for point in self.subject.points:
            pen = replace(TEXT, color=point_pen(point.name).color)
            yield from placer.try_place(
                [point_name(point.name, self.lang)], Around(self.at(point.at), _RIM_MM), pen, reach=20
            )

    def _line_names(self, placer: Placer, main: Sequence[Item], boundary: Sequence[Item]) -> Iterator[Item]:
        subject, lang = self.subject, self.lang
        words = [f"{text('figures.main', lang)} {subject.main_words()}".strip()]
        words += [f"{text('figures.cover', lang)} {subject.cover_m:.2f}m"] if subject.cover_m else []
        for lines, drawn in ((words, main), ([text("figures.boundary", lang)], boundary)):
            sides = [side for item in drawn for side in pairwise(outline(item))]
            if side := max(sides, key=self._openness, default=None):
                anchors = [along(side, fraction)[0] for fraction in (0.85, 0.15, 0.65, 0.35)]
                yield from placer.try_along("  ".join(lines), *side, TEXT) or placer.try_place(
                    lines, anchors, TEXT
                )

    def _openness(self, side: tuple[Point, Point]) -> float:
        """A long line, away from the dimensions round the branch, has the most room for its name."""
        return math.dist(*side) + math.dist(plane.between(*side), self.at(self.subject.view.branch)) / 4
