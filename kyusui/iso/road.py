"""How much of a service lies in the public road (kashiwa 第IV章 1.5-2).

The road's part runs from the branch to where the pipe first meets the boundary. It is given as the metres
at the start of each section, by the section's end.
"""

import math
from collections.abc import Callable, Mapping

import shapely

from calc.findings import Point
from dxfio.read import plane
from dxfio.read.paper import Index, boundary_words, figure_of
from dxfio.read.tolerances import BOUNDARY_WORDS, MISS
from dxfio.reading import Leg, Reading, Service, View
from dxfio.site import Site

RoadPart = Mapping[str, float]

_SNAP_M = 0.05  # a boundary this near a leg's end is at that end


def road_part(reading: Reading, service: Service, site: Site | None, view: View) -> RoadPart | None:
    """None if the drawing does not show where the road ends."""
    on_plan = _by_boundary(service.plan, site) if service.plan and site and site.boundary else None
    if view is service.plan:
        return on_plan
    if marked := _by_mark(reading, view):
        return marked
    return _by_distance(view, service.plan, on_plan) if service.plan and on_plan else None


def _walk(view: View, leaves_road: Callable[[Leg, float], float | None]) -> RoadPart | None:
    """`leaves_road` takes a leg and the level metres before it, and gives its metres in the road.

    Nobody's meter or tap is in the road, so a boundary that is found only beyond one is something else.
    """
    road: dict[str, float] = {}
    level_m = {view.network.root: 0.0}
    for section in view.network.sections:
        if section.start not in level_m:
            continue
        done_m, road[section.end] = level_m[section.start], 0.0
        for leg in view.legs[section.end]:
            metres = leaves_road(leg, done_m)
            inside_m = leg.length_m if metres is None or metres > leg.length_m - _SNAP_M else metres
            if any(
                d.kind == "meter" and share * leg.length_m < inside_m - _SNAP_M for share, d in leg.devices
            ):
                return None
            road[section.end] += inside_m if inside_m > _SNAP_M else 0.0
            if metres is not None:
                break
            done_m += leg.length_m - abs(leg.rise_m)
        else:
            level_m[section.end] = done_m
    return None if any(not view.network.leaving[point] for point in level_m) else road


def _by_boundary(plan: View, site: Site) -> RoadPart | None:
    boundary = shapely.MultiLineString(site.boundary)

    def leaves_road(leg: Leg, _: float) -> float | None:
        size = plane.length(leg.points)
        met = shapely.get_coordinates(boundary & figure_of(leg.points)).tolist()
        if met and size:
            return leg.length_m * min(plane.project((x, y), leg.points)[0] for x, y in met) / size
        near = boundary.dwithin(shapely.Point(leg.points[-1]), _SNAP_M * (plan.units_per_m or 0.0))
        return leg.length_m if near else None

    return _walk(plan, leaves_road)


def _by_mark(reading: Reading, isometric: View) -> RoadPart | None:
    """An isometric has no scale, so its boundary counts only where a labelled length ends."""
    h, sheet = reading.text_height, reading.sheet
    words = boundary_words(sheet)
    lines = [
        (stroke.points[0], stroke.points[-1])
        for i, stroke in enumerate(sheet.strokes if words.shapes else ())
        if stroke.form == "line" and i not in reading.taken.pipes and stroke.length > 2 * h
    ]
    index = Index.of_paths(lines)

    def is_boundary(line: tuple[Point, Point], at: Point) -> bool:
        through = min(math.dist(at, end) for end in line) > MISS * h
        return through and bool(words.near(figure_of(line), BOUNDARY_WORDS * h))

    def leaves_road(leg: Leg, _: float) -> float | None:
        end = leg.points[-1]
        return leg.length_m if any(is_boundary(lines[k], end) for k in index.near(end, MISS * h)) else None

    return _walk(isometric, leaves_road)


def _by_distance(isometric: View, plan: View, on_plan: RoadPart) -> RoadPart | None:
    """As far from the main as on the plan, if the pipe does not fork in the road."""
    if len({plan.network.feeding[end].start for end in on_plan}) < len(on_plan):
        return None
    road_m = 0.0
    for end, left_m in on_plan.items():
        for leg in plan.legs[end]:
            road_m += 0.0 if leg.rise_m else min(left_m, leg.length_m)
            left_m = max(0.0, left_m - leg.length_m)

    def leaves_road(leg: Leg, done_m: float) -> float | None:
        return road_m - done_m if not leg.rise_m and done_m + leg.length_m > road_m - _SNAP_M else None

    return _walk(isometric, leaves_road)
