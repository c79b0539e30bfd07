"""How high the main's own pressure has to carry the water."""

import math
from dataclasses import dataclass

from calc.findings import Point
from calc.kinds import PUMPS
from calc.standards.rules import Storeys
from kyusui.review.rules.case import Case, behind


@dataclass(frozen=True, slots=True)
class Reach:
    """The highest storey that is supplied directly lies between `least` and `most`."""

    least: int
    most: int
    height_m: float  # of the highest outlet, above the main
    at: Point | None


def direct_reach(case: Case) -> Reach | None:
    """By the plans' titles where they show more than one floor, else by height. None: nothing is direct."""
    if not case.direct_points:
        return None
    top = max(case.direct_points, key=lambda point: case.along[point][1])
    height_m = case.along[top][1]
    places = {f.point: f.at for f in case.network.fixtures} | {m.point: m.at for m in case.network.dwellings}
    if floor := _top_floor(case):
        return Reach(floor, floor, height_m, places[top])
    rule = case.standard.rules.storeys or Storeys(most=1)
    least = math.floor((height_m - rule.doubt_m) / rule.storey_m + 1e-9) + 1
    most = math.ceil(height_m / rule.storey_m - 1e-9)
    return Reach(max(1, least), max(1, least, most), height_m, places[top])


def _top_floor(case: Case) -> int | None:
    plan = case.plan
    if plan is None or plan.faults or len({leg.floor for legs in plan.legs.values() for leg in legs}) < 2:
        return None
    network, boosted = plan.network, behind(plan.network, PUMPS)
    ends = ({f.point for f in network.fixtures} | {m.point for m in network.dwellings}) - boosted
    return max((plan.legs[end][-1].floor or 1 for end in ends), default=None)
