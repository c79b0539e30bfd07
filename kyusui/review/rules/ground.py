"""The pipe as it is laid: what it joins, what it passes, and how it is bent."""

import math
from collections.abc import Iterator
from itertools import pairwise

import shapely

from calc.findings import Finding, Point, error
from calc.standards.rules import Bends, Clearance, Rule
from dxfio.read import plane
from dxfio.read.paper import Index, figure_of
from dxfio.reading import Leg
from dxfio.site import BuriedLine
from dxfio.site.grounds import ground_legs
from kyusui.review.rules.case import Case, Ruling, found, no_case, span, undecided

_ROUNDING_M = 0.005
_CROSSING_DEG = 30  # lines that meet at less than this run side by side


def well_water(case: Case, _: Rule) -> Ruling:
    if not case.views:
        return undecided("no_drawing")
    joints = [at for view in case.views for utility, at in view.foreign if utility == "well"]
    return found((error("well-connected", at) for at in joints), "" if joints else "no_well_joint")


def clearance(case: Case, rule: Clearance) -> Ruling:
    """Between centre lines. Where the lines cross, only their depths can decide it."""
    plan, site, reading = case.plan, case.site, case.report.reading
    if plan is None or site is None or reading is None or not plan.units_per_m:
        return undecided("no_plan")
    if not site.buried:
        return undecided("no_buried_lines")
    legs = [
        (leg, height_m) for _, leg, height_m in ground_legs(plan, reading.text_height) if len(leg.points) > 1
    ]
    index = Index.of_paths([leg.points for leg, _ in legs])
    findings, gaps_m, unknown = [], [], 0
    for line in site.buried:
        near = [legs[k] for k in index.near(figure_of(line.points), rule.least_m * plan.units_per_m)]
        meetings = [
            m for leg, height_m in near for m in _meetings(case, line, leg, height_m, plan.units_per_m)
        ]
        unknown += any(gap_m is None for gap_m, _ in meetings)
        gap_m, at = min(
            ((gap_m, at) for gap_m, at in meetings if gap_m is not None), default=(math.inf, None)
        )
        gaps_m.append(gap_m if near else index.nearest_gap(figure_of(line.points)) / plan.units_per_m)
        if gap_m < rule.least_m - _ROUNDING_M:
            findings.append(error("too-close", at, what=line.utility, gap=gap_m, least=rule.least_m))
    if unknown:
        return undecided("crossing_depth", findings, count=unknown)
    return found(findings, "gap_found", gap=min(gaps_m), least=rule.least_m)


def _meetings(
    case: Case, line: BuriedLine, leg: Leg, height_m: float, units_per_m: float
) -> Iterator[tuple[float | None, Point]]:
    """The gap and its place for each pair of segments; None at a crossing of unknown depths."""
    cover_m = case.report.conditions.cover_m
    apart_m = abs(cover_m - height_m - line.cover_m) if cover_m and line.cover_m else None
    whole = shapely.LineString(line.points)
    crossed = whole.intersects(figure_of(leg.points))
    for ours in pairwise(leg.points):
        for theirs in pairwise(line.points):
            link = shapely.shortest_line(figure_of(ours), figure_of(theirs))
            x, y = shapely.get_coordinates(link).tolist()[0]
            across = plane.skew(plane.heading(*ours), plane.heading(*theirs)) > _CROSSING_DEG
            if apart_m is None and crossed and across:
                yield None, (x, y)
            else:
                yield math.hypot(link.length / units_per_m, apart_m or 0.0), (x, y)


def bends(case: Case, rule: Bends) -> Ruling:
    plan = case.plan
    bendable = [
        s for s in case.network.sections if _family(s.material) in {*rule.radius_cm, *rule.times_size}
    ]
    if not bendable:
        return no_case("nothing_to_bend")
    if plan is None or plan.faults:
        return undecided("no_plan")
    findings: list[Finding] = []
    curves, unlisted = 0, 0
    for section in plan.network.sections:
        family = _family(section.material)
        least_m = rule.radius_cm.get(family, {}).get(section.size_mm, 0) / 100
        least_m = least_m or rule.times_size.get(family, 0) * section.size_mm / 1000
        for leg in plan.legs[section.end]:
            if leg.radius_m and not section.existing:
                curves += bool(least_m)
                unlisted += not least_m and family in rule.radius_cm
                if leg.radius_m < least_m - _ROUNDING_M:
                    figures = {"size": section.size_mm, "radius": leg.radius_m, "least": least_m}
                    findings.append(
                        error("tight-bend", plane.middle(leg.points), "", section=span(section), **figures)
                    )
    return (
        undecided("bend_not_listed", findings) if unlisted else found(findings, "curves_found", count=curves)
    )


def _family(material: str) -> str:
    """
    >>> _family("SSP-A")
    'SSP'
    """
    return material.partition("-")[0]
