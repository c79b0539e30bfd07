"""Fitting a diagram and its legend on a sheet. The legend takes a corner that the diagram leaves free."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import shapely

from calc.findings import Point
from dxfio.figure import Item
from dxfio.read.paper import figure_of
from kyusui.figures.geometry import bounds, grown, outline, overlap
from symbols.geometry import Bounds

_LARGEST = 1.4
_STEP = 0.97
_CLEAR_MM = 9.0  # between the diagram and anything else, so that nothing is taken for a label of it
_ALIGNMENTS = ((0.5, 0.5), *product((0.5, 1.0, 0.0), repeat=2))


@dataclass(frozen=True, slots=True)
class Fit:
    """The diagram is scaled and then shifted. `legend_at` is the legend's top left corner."""

    scale: float
    shift: Point
    legend_at: Point


def fit(items: Sequence[Item], legend_size: Point, area: Bounds, taken: Sequence[Bounds]) -> Fit:
    """The largest that the items can be in the area, clear of the legend and of what is taken."""
    left, bottom, right, top = bounds(items)
    ink = shapely.STRtree([figure_of(outline(item)) for item in items])
    legends = list(_legend_boxes(legend_size, area, taken))
    scale = min(_LARGEST, (area[2] - area[0]) / (right - left), (area[3] - area[1]) / (top - bottom))

    def is_clear(box: Bounds, shift: Point) -> bool:
        corners = [(v - shift[k % 2]) / scale for k, v in enumerate(grown(box, _CLEAR_MM * max(1, scale)))]
        return not len(ink.query(shapely.box(corners[0], corners[1], corners[2], corners[3]), "intersects"))

    while True:
        for legend, (across, up) in product(legends, _ALIGNMENTS):
            shift = (
                (area[0] - left * scale) * (1 - across) + (area[2] - right * scale) * across,
                (area[1] - bottom * scale) * (1 - up) + (area[3] - top * scale) * up,
            )
            if all(is_clear(box, shift) for box in (legend, *taken)):
                return Fit(scale, shift, (legend[0], legend[3]))
        scale *= _STEP


def _legend_boxes(size: Point, area: Bounds, taken: Sequence[Bounds]) -> Iterator[Bounds]:
    """In each corner, moved up or down past what is taken."""
    for left, sign in product((area[0], area[2] - size[0]), (-1, 1)):
        bottom = area[3] - size[1] if sign < 0 else area[1]
        for box in taken:
            if overlap((left, bottom, left + size[0], bottom + size[1]), box):
                bottom = box[1] - 3 - size[1] if sign < 0 else box[3] + 3
        yield left, bottom, left + size[0], bottom + size[1]
