"""Which parts of a sheet are its plans.

A *window* is the rectangle around one floor's plan. It starts from that floor's pipes and site, or from the
title of a floor that has no pipes. All windows then grow by turns over the lines and texts that touch them,
and later over those a little apart, so that two plans close together each keep their own.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from numpy.typing import NDArray

from calc.findings import Point
from dxfio.read import plane
from dxfio.read.paper import Index, figure_of
from dxfio.reading import Reading, View
from dxfio.sheet import Sheet
from dxfio.site import Site
from kyusui.completion.foreign import Mask, foreign
from kyusui.figures.geometry import extent, grown, middle, overlap
from symbols.geometry import Bounds

Boxes = NDArray[np.float64]

# The gap that a window grows across and the least thing that it grows over, in text heights, and how often.
# Small things are everywhere on a survey map, so they add only a margin.
_STAGES = ((0.3, 5.0, 20), (1.2, 5.0, 20), (1.2, 0.0, 2), (2.5, 5.0, 20), (2.5, 0.0, 2))
_TITLE_REACH, _LONGEST_SAMPLE = 14.0, 10.0  # in text heights
_MOST_GROWTH_M = 15.0  # a map that goes on for ever is cut off


@dataclass(frozen=True)
class Window:
    box: Bounds
    units_per_m: float
    floors: tuple[int, ...]  # empty if the plan does not say


@dataclass(frozen=True)
class Plans:
    """`pipes` and `rest` hold all that may be the plans', but for their titles, which state a scale."""

    windows: Sequence[Window]
    pipes: Sheet
    rest: Sheet
    legend: Sheet  # the drafter's own, which explains the plans' symbols


def find_plans(reading: Reading, sites: Sequence[Site | None]) -> Plans:
    """At least one service has a plan of a known scale."""
    sheet, h, count = reading.sheet, reading.text_height, len(reading.sheet.strokes)
    plans = [(s.plan, site) for s, site in zip(reading.services, sites, strict=True) if s.plan]
    seeds = [seed for view, site in plans for seed in _seeds(view, site)]
    paths = [*(stroke.points for stroke in sheet.strokes), *(text.corners for text in sheet.texts)]
    shapes = np.array(Index.of_paths(paths).shapes, dtype=object)
    sure = shapely.GeometryCollection([figure_of(line) for _, lines in seeds for line in lines])
    own = ~foreign(reading, shapes, sure)
    own[[count + i for i, label in enumerate(reading.labels) if label.view or label.scale]] = False
    boxes = shapely.bounds(shapes[own])
    windows = _spread(_merged([window for window, _ in seeds]), boxes, h)
    for text, label in zip(sheet.texts, reading.labels, strict=True):
        if (
            label.view == "plan"
            and label.floor
            and all(label.floor not in (w.floors or (1,)) for w in windows)
        ):
            windows += _without_pipes(extent(text.corners), label.floor, windows, boxes, h)
    kept = np.flatnonzero(own).tolist()
    pipes = tuple(sheet.strokes[i] for i in kept if i in reading.taken.pipes)
    rest = tuple(sheet.strokes[i] for i in kept if i < count and i not in reading.taken.pipes)
    return Plans(
        sorted((replace(w, box=grown(w.box, h / 4)) for w in _merged(windows)), key=lambda w: w.floors),
        Sheet(pipes, ()),
        Sheet(rest, tuple(sheet.texts[i - count] for i in kept if i >= count)),
        _legend(reading),
    )


def _legend(reading: Reading) -> Sheet:
    """Without its rules, some of which may be the frame's."""
    sheet, taken = reading.sheet, reading.taken
    strokes = (sheet.strokes[i] for i in sorted(taken.legend_strokes))
    return Sheet(
        tuple(s for s in strokes if s.form != "line" or s.length < _LONGEST_SAMPLE * reading.text_height),
        tuple(sheet.texts[i] for i in sorted(taken.legend_texts)),
    )


def _seeds(view: View, site: Site | None) -> Iterator[tuple[Window, list[Sequence[Point]]]]:
    """For each floor, the window that it starts with, and the lines that are surely its plan."""
    if not view.units_per_m:
        return
    floors: dict[int | None, list[Sequence[Point]]] = {}
    for section in view.network.sections:
        for leg in view.legs[section.end]:
            if len(leg.points) > 1:
                floors.setdefault(leg.floor, []).append(leg.points)
    for number, (floor, lines) in enumerate(floors.items()):
        long = [
            line for line in (view.main.points, *(site.boundary + site.road_edges if site else ())) if line
        ]
        if number == 0:
            lines += [[mark.at] for mark in (site.references + site.marker_stakes if site else ())]
            lines += [[plane.foot(view.branch, line)[0]] for line in long]
        box = extent(point for line in lines for point in line)
        yield Window(box, view.units_per_m, (floor,) if floor else ()), [*lines, *(() if number else long)]


def _inside(boxes: Boxes, box: Bounds) -> Mask:
    return np.asarray((boxes[:, :2] >= box[:2]).all(axis=1) & (boxes[:, 2:] <= box[2:]).all(axis=1))


def _meeting(boxes: Boxes, box: Bounds) -> Mask:
    return np.asarray((boxes[:, :2] <= box[2:]).all(axis=1) & (boxes[:, 2:] >= box[:2]).all(axis=1))


def _around(box: Bounds, boxes: Boxes) -> Bounds:
    both = np.vstack([boxes, box])
    (left, bottom), (right, top) = both[:, :2].min(axis=0).tolist(), both[:, 2:].max(axis=0).tolist()
    return left, bottom, right, top


def _spread(windows: Sequence[Window], boxes: Boxes, h: float, fixed: Sequence[Window] = ()) -> list[Window]:
    found = [window.box for window in windows]
    pools = [boxes[_inside(boxes, grown(w.box, _MOST_GROWTH_M * w.units_per_m))] for w in windows]

    def free(k: int, least: float) -> Boxes:
        for other in (*found[:k], *found[k + 1 :], *(window.box for window in fixed)):
            pools[k] = pools[k][~_meeting(pools[k], other)]
        return np.compress((pools[k][:, 2:] - pools[k][:, :2]).max(axis=1) >= least * h, pools[k], axis=0)

    for gap, least, rounds in _STAGES:
        for _ in range(rounds):
            before = list(found)
            for k, box in enumerate(found):
                pool = free(k, least)
                met = pool[_meeting(pool, grown(box, gap * h))]
                found[k] = _around(box, met if len(met[~_inside(met, box)]) else _walls(pool, box, h))
            if found == before:
                break
    return [replace(window, box=box) for window, box in zip(windows, found, strict=True)]


def _walls(boxes: Boxes, box: Bounds, h: float) -> Boxes:
    """The lines of a room that the window lies in without touching it: one on each side, meeting the next."""
    x, y = middle(box)
    rays = ((-np.inf, y, box[0], y), (x, -np.inf, x, box[1]), (box[2], y, np.inf, y), (x, box[3], x, np.inf))
    outside = boxes[~_meeting(boxes, box)]
    walls = []
    for side, ray in enumerate(rays):
        met = outside[_meeting(outside, ray)]
        if not len(met):
            return met
        walls.append(met[np.abs(met[:, (side + 2) % 4] - box[side]).argmin()].tolist())
    corners = sum(overlap(grown(walls[side], 2 * h), walls[side - 1]) for side in range(4))
    return np.array(walls) if corners >= 2 else boxes[:0]


def _without_pipes(
    title: Bounds, floor: int, windows: Sequence[Window], boxes: Boxes, h: float
) -> list[Window]:
    """The plan of such a floor is filed too (kashiwa 第IV章 1.4-2). It is what lies nearest to its title."""
    for window in windows:
        boxes = boxes[~_meeting(boxes, window.box)]
    gaps = np.asarray(shapely.distance(shapely.box(*boxes.T), shapely.box(*title)))
    if not len(gaps) or gaps.min() > _TITLE_REACH * h:
        return []
    seed = Window(tuple(boxes[gaps.argmin()].tolist()), windows[0].units_per_m, (floor,))
    return _spread(_spread([seed], boxes, h, windows), boxes, h, windows)


def _merged(windows: Sequence[Window]) -> list[Window]:
    """Windows that overlap show one figure."""
    found: list[Window] = []
    for window in windows:
        while twin := next((other for other in found if overlap(other.box, window.box)), None):
            found.remove(twin)
            box = extent([twin.box[:2], twin.box[2:], window.box[:2], window.box[2:]])
            window = Window(box, twin.units_per_m, tuple(sorted({*twin.floors, *window.floors})))
        found.append(window)
    return found
