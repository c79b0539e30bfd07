"""Which parts of a sheet are its plans.

A *window* is the rectangle around one floor's plan. It starts from that floor's pipes and site, or from the
title of a floor that has no pipes, and grows over the lines and texts that touch it. What is *foreign* is
left out: the frame, title block and legend, an isometric, and a location map.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from numpy.typing import NDArray

from calc.findings import Point
from dxfio.read.paper import Index, figure_of
from dxfio.reading import Reading, View
from dxfio.sheet import Sheet
from dxfio.site import Site
from kyusui.figures.geometry import extent, grown, overlap
from symbols.geometry import Bounds

Mask = NDArray[np.bool_]

_TOUCHING, _OF_ISOMETRIC, _TITLE_REACH = 2.5, 14.0, 14.0  # in text heights
_MOST_GROWTH_M = 15.0
_ROUNDS = 30


@dataclass(frozen=True)
class Window:
    box: Bounds
    units_per_m: float
    floor: int | None


@dataclass(frozen=True)
class Plans:
    """`pipes` and `rest` hold all that is not foreign, but for the plans' titles, which state a scale."""

    windows: Sequence[Window]
    pipes: Sheet
    rest: Sheet


def find_plans(reading: Reading, sites: Sequence[Site | None]) -> Plans:
    sheet, h = reading.sheet, reading.text_height
    plans = [(s.plan, site) for s, site in zip(reading.services, sites, strict=True) if s.plan]
    seeds = [seed for view, site in plans for seed in _seeds(view, site)]
    paths = [*(stroke.points for stroke in sheet.strokes), *(text.corners for text in sheet.texts)]
    shapes = np.array(Index.of_paths(paths).shapes, dtype=object)
    boxes, count = shapely.bounds(shapes).reshape(-1, 4), len(sheet.strokes)
    titles = [i for i, label in enumerate(reading.labels) if label.view == "plan"]
    own = ~_foreign(reading, shapes, boxes, [points for _, points in seeds])
    own[[count + i for i, label in enumerate(reading.labels) if label.view or label.scale]] = False
    windows = _merged([replace(w, box=_spread(w.box, boxes[own], h, w.units_per_m)) for w, _ in seeds])
    for title in titles if windows else ():
        _add_titled(windows, extent(sheet.texts[title].corners), reading.labels[title].floor, boxes[own], h)
    kept = np.flatnonzero(own).tolist()
    pipes = tuple(sheet.strokes[i] for i in kept if i in reading.taken.pipes)
    rest = tuple(sheet.strokes[i] for i in kept if i < count and i not in reading.taken.pipes)
    return Plans(
        sorted((replace(w, box=grown(w.box, h / 2)) for w in _merged(windows)), key=lambda w: w.floor or 1),
        Sheet(pipes, ()),
        Sheet(rest, tuple(sheet.texts[i - count] for i in kept if i >= count)),
    )


def _seeds(view: View, site: Site | None) -> Iterator[tuple[Window, list[Sequence[Point]]]]:
    """For each floor, the lines that are surely its plan, and the window around them."""
    if not view.units_per_m:
        return
    floors: dict[int | None, list[Sequence[Point]]] = {}
    for section in view.network.sections:
        for leg in view.legs[section.end]:
            if len(leg.points) > 1:
                floors.setdefault(leg.floor, []).append(leg.points)
    for number, (floor, lines) in enumerate(floors.items()):
        if number == 0 and site:
            lines += [[mark.at] for mark in (*site.references, *site.marker_stakes)]
        box = extent(point for line in lines for point in line)
        if number == 0:
            lines += [line for line in (view.main.points, *(site.boundary if site else ())) if line]
        yield Window(box, view.units_per_m, floor), lines


def _foreign(
    reading: Reading,
    shapes: NDArray[np.object_],
    boxes: NDArray[np.float64],
    seeds: list[list[Sequence[Point]]],
) -> Mask:
    sheet, h, count = reading.sheet, reading.text_height, len(reading.sheet.strokes)
    plan = shapely.GeometryCollection([figure_of(line) for lines in seeds for line in lines])
    foreign = np.zeros(len(shapes), bool)
    foreign[[*reading.taken.legend_strokes, *(count + i for i in reading.taken.legend_texts)]] = True
    rivals = [shapely.box(*bounds) for bounds in boxes[foreign].tolist()]
    for service in reading.services:
        if view := service.isometric:
            lines = [view.main.points, *(leg.points for legs in view.legs.values() for leg in legs)]
            rivals += [figure_of(line) for line in lines if line]
    rivals += [
        figure_of(text.corners)
        for text, label in zip(sheet.texts, reading.labels, strict=True)
        if label.field or label.pressure_mpa or label.standard or label.view == "other"
    ]
    if rivals:
        found, gaps = shapely.STRtree(rivals).query_nearest(
            shapes, _OF_ISOMETRIC * h, True, all_matches=False
        )
        foreign[found[0]] |= gaps < shapely.distance(shapes[found[0]], plan) / 2
    return foreign | _frame(boxes, h)


def _frame(boxes: NDArray[np.float64], h: float) -> Mask:
    """Level and upright lines that run along most of an edge of all that is drawn."""
    low, high = boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0)
    sizes, whole = boxes[:, 2:] - boxes[:, :2], high - low
    outer = np.minimum(boxes[:, :2] - low, high - boxes[:, 2:]) < 0.06 * whole
    sides = (sizes > 0.85 * whole) & (outer & (sizes < 0.1 * h))[:, ::-1]
    return np.asarray(sides.any(axis=1) & (sides.sum(axis=0) >= 2).all())


def _spread(box: Bounds, boxes: NDArray[np.float64], h: float, units_per_m: float) -> Bounds:
    """The box grown over what touches it. A map that goes on for ever is cut off."""
    limit = grown(box, _MOST_GROWTH_M * units_per_m)
    boxes = boxes[(boxes[:, :2] >= limit[:2]).all(axis=1) & (boxes[:, 2:] <= limit[2:]).all(axis=1)]
    for _ in range(_ROUNDS):
        near = grown(box, _TOUCHING * h)
        met = boxes[(boxes[:, :2] <= near[2:]).all(axis=1) & (boxes[:, 2:] >= near[:2]).all(axis=1)]
        corners = np.vstack([met, box])
        wider = extent(
            [tuple(corners[:, :2].min(axis=0).tolist()), tuple(corners[:, 2:].max(axis=0).tolist())]
        )
        if wider == box:
            break
        box = wider
    return box


def _add_titled(
    windows: list[Window], title: Bounds, floor: int | None, boxes: NDArray[np.float64], h: float
) -> None:
    """The plan of a floor without pipes is filed too (kashiwa 第IV章 1.4-2)."""
    if floor is None or floor in [window.floor or 1 for window in windows] or not len(boxes):
        return
    for window in windows:
        boxes = boxes[~((boxes[:, :2] >= window.box[:2]) & (boxes[:, 2:] <= window.box[2:])).all(axis=1)]
    gaps = np.asarray(shapely.distance(shapely.box(*boxes.T), shapely.box(*title)))
    if len(gaps) and gaps.min() < _TITLE_REACH * h:
        box = _spread(tuple(boxes[gaps.argmin()].tolist()), boxes, h, 3 * windows[0].units_per_m)
        windows.append(Window(box, windows[0].units_per_m, floor))


def _merged(windows: Sequence[Window]) -> list[Window]:
    """Windows that overlap show one figure."""
    found: list[Window] = []
    for window in windows:
        while twin := next((other for other in found if overlap(other.box, window.box)), None):
            found.remove(twin)
            box = extent([twin.box[:2], twin.box[2:], window.box[:2], window.box[2:]])
            window = Window(box, twin.units_per_m, twin.floor if twin.floor == window.floor else None)
        found.append(window)
    return found
