"""Offsets: the distances from fixed reference points to the buried points of a service (kashiwa 第IV章 2.1).

A *buried point* is the branch, a stop valve or meter in the ground, or a marker stake. The first of each
sort is named `saddle`, `stop_cock`, `meter` and `marker_stake`; later ones are `stop_cock_2` and so on.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from calc.findings import Finding, Point, warning
from calc.kinds import BRANCHES, METERS, STOP_VALVES
from calc.network import Network
from dxfio.read import plane
from dxfio.reading import Reading, Service, View
from dxfio.site import Reference, Site
from dxfio.site.grounds import REACH_M, ground_legs
from kyusui.report import Offset

CLAUSE = "kashiwa 第IV章 2.1"
NEEDED = 3
KEY_POINTS = ("saddle", "stop_cock", "meter")
# The kinds in each sort of buried point.
SORTS = {
    "saddle": BRANCHES,
    "meter": METERS,
    "stop_cock": STOP_VALVES,
    "marker_stake": frozenset({"marker_stake"}),
}

_BURIED_M = 1.5  # a device no higher than this above the main is taken to be in the ground
_ALL_LISTED = 4  # with no more references than this, the key points are measured from all
_CANDIDATES = 7  # of the stakes, and of the other references


@dataclass(frozen=True, slots=True)
class BuriedPoint:
    name: str
    kind: str
    at: Point


def point_id(sort: str, number: int) -> str:
    """
    >>> point_id("meter", 1), point_id("meter", 2)
    ('meter', 'meter_2')
    """
    return sort if number == 1 else f"{sort}_{number}"


def buried_points(reading: Reading, view: View, site: Site) -> list[BuriedPoint]:
    """The key points, then the others in the order of flow."""
    devices = list(_devices(reading, view))
    branch = next((kind for kind, _, _ in devices if kind in BRANCHES), "saddle")
    points, counts = [BuriedPoint("saddle", branch, view.branch)], Counter[str]()
    sorts = {sort: kinds for sort, kinds in SORTS.items() if sort != "saddle"}
    if any(kind == "meter" for kind, _, _ in devices):
        sorts["meter"] = frozenset({"meter"})  # a meter unit holds the meter, unless a meter is drawn as well
    for kind, at, height_m in [*devices, *((stake.kind, stake.at, 0.0) for stake in site.marker_stakes)]:
        for sort, kinds in sorts.items():
            if kind in kinds and (height_m <= _BURIED_M or not counts[sort]):
                counts[sort] += 1
                points.append(BuriedPoint(point_id(sort, counts[sort]), kind, at))
    return sorted(points, key=lambda p: KEY_POINTS.index(p.name) if p.name in KEY_POINTS else len(KEY_POINTS))


def _devices(reading: Reading, view: View) -> Iterator[tuple[str, Point, float]]:
    """The kind, place and height of each device in the branch's own figure, the nearest by pipe first."""
    found, done = [], {view.network.root: 0.0}
    twigs = _twigs(view.network)
    for end, leg, height_m in ground_legs(view, reading.text_height):
        start_m = done.get(end, done.get(view.network.feeding[end].start, 0.0))
        done[end] = start_m + leg.length_m
        for fraction, device in leg.devices if end not in twigs else ():
            at = device.at or plane.place(leg.points, fraction * plane.length(leg.points))[0]
            found.append(
                (start_m + fraction * leg.length_m, (device.kind, at, height_m + fraction * leg.rise_m))
            )
    yield from (device for _, device in sorted(found, key=lambda pair: pair[0]))


def _twigs(network: Network) -> set[str]:
    """The ends of the sections behind a meter that feed one fixture. A valve there is the fixture's own."""
    outlets = {fixture.point for fixture in network.fixtures if not network.leaving[fixture.point]}
    metered, twigs = set[str](), set[str]()
    for section in network.sections:
        if any(device.kind in SORTS["meter"] for device in section.devices):
            metered.add(section.end)
        elif section.start in metered:
            (twigs if section.end in outlets else metered).add(section.end)
    return twigs


def in_line(a: Point, b: Point, c: Point) -> bool:
    """Whether the triangle is too flat to fix a point: distances from its corners fit a mirror image too.

    >>> in_line((0, 0), (10, 0), (20, 0.5)), in_line((0, 0), (10, 0), (20, 5))
    (True, False)
    """
    twice_area = abs((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]))
    return twice_area <= 0.05 * max(math.dist(a, b), math.dist(b, c), math.dist(c, a)) ** 2


def best_three(
    references: Sequence[Reference], targets: Sequence[Point], units_per_m: float
) -> list[Reference]:
    """Three not in line; of those, the most boundary stakes within a tape's reach; then the nearest."""
    away_m = {r: max(math.dist(r.at, target) for target in targets) / units_per_m for r in references}
    by_distance = sorted(references, key=away_m.__getitem__)
    stakes = [r for r in by_distance if r.kind.startswith("boundary") and away_m[r] <= REACH_M]
    candidates = stakes[:_CANDIDATES] + [r for r in by_distance if r not in stakes][:_CANDIDATES]

    def faults(three: Sequence[Reference]) -> tuple[bool, int, float]:
        return (
            in_line(*(r.at for r in three)),
            sum(r not in stakes for r in three),
            sum(away_m[r] for r in three),
        )

    return sorted(min(combinations(candidates, NEEDED), key=faults, default=candidates), key=references.index)


def measure_offsets(
    reading: Reading, sites: Sequence[Site | None]
) -> tuple[tuple[Offset, ...], tuple[Finding, ...]]:
    """The offsets of every service that has a plan. A point's best three references come first."""
    offsets: list[Offset] = []
    findings: list[Finding] = []
    for index, (service, site) in enumerate(zip(reading.services, sites, strict=True)):
        view = service.plan
        if view is None or site is None:
            continue
        if len(site.references) < NEEDED:
            findings.append(warning("few-references", view.branch, CLAUSE, count=len(site.references)))
        if site.references and not view.units_per_m:
            findings.append(warning("offsets-without-scale", view.branch, CLAUSE))
        elif site.references and view.units_per_m:
            points = buried_points(reading, view, site)
            shared = best_three(
                site.references, [p.at for p in points if p.name in KEY_POINTS], view.units_per_m
            )
            offsets += _measured(points, shared, site.references, view.units_per_m, index)
            findings += _shortcomings(service, view, points, shared)
    return tuple(offsets), tuple(findings)


def _measured(
    points: Sequence[BuriedPoint],
    shared: Sequence[Reference],
    references: Sequence[Reference],
    units_per_m: float,
    service: int,
) -> Iterator[Offset]:
    """The key points are measured from the `shared` references, and each other point from its own best."""
    spare = [r for r in references if r not in shared] if len(references) <= _ALL_LISTED else []
    for point in points:
        key = point.name in KEY_POINTS
        for r in [*shared, *spare] if key else best_three(references, [point.at], units_per_m):
            distance_m = round(math.dist(point.at, r.at) / units_per_m, 2)
            yield Offset(point.name, r.name, distance_m, point.at, r.at, service)


def _shortcomings(
    service: Service, plan: View, points: Sequence[BuriedPoint], shared: Sequence[Reference]
) -> Iterator[Finding]:
    if len(shared) == NEEDED and in_line(*(r.at for r in shared)):
        yield warning("references-in-line", shared[1].at, CLAUSE, names=", ".join(r.name for r in shared))
    fitted = {device.kind for section in service.calculated.network.sections for device in section.devices}
    shown = {device.kind for section in plan.network.sections for device in section.devices}
    for sort in KEY_POINTS:
        if SORTS[sort] & fitted and not SORTS[sort] & shown and all(point.name != sort for point in points):
            yield warning("offset-point-missing", plan.branch, CLAUSE, kind=sort)
