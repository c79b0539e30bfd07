"""What must hold of a whole service, and what the sheet's own totals say of it."""

import math
from collections import defaultdict
from collections.abc import Sequence

from calc.findings import Finding, error
from calc.kinds import METERS
from dxfio.read.decisions import Answer
from dxfio.read.regions import Regions, Schedules
from dxfio.reading import View

_SAME_TOTAL_M = 0.11


def check_services(
    views: Sequence[View], regions: Regions, answers: Sequence[Answer], h: float
) -> list[Finding]:
    """An answer at a total says that it is not about what is drawn."""
    findings = [error("no-meter", _meter_place(view)) for view in views if not _is_metered(view)]
    dwellings = sum(map(_dwellings, views))
    if regions.remarks.dwellings and 0 < dwellings < regions.remarks.dwellings[0]:
        stated, at = regions.remarks.dwellings
        findings.append(error("dwellings-differ", at, stated=stated, read=dwellings))
    findings += _against_materials(views, regions.schedules)
    dismissed = [a.at for a in answers if a.is_ == "not-pipe"]
    return [f for f in findings if not (f.at and any(math.dist(f.at, at) < h for at in dismissed))]


def _against_materials(views: Sequence[View], schedules: Schedules) -> list[Finding]:
    """A list may hold only part of the pipe.

    One that has every size, and agrees in one or in all, holds the whole.
    """
    sections = [s for view in views for s in view.network.sections]
    read: dict[int, float] = defaultdict(float)
    for section in sections:
        read[section.size_mm] += section.length_m
    listed = schedules.pipe_m
    if (
        any(s.existing for s in sections)
        or any(v.kind == "plan" or v.network.dwellings for v in views)
        or read.keys() - listed.keys()
    ):
        return []
    differing = [size for size in read if abs(read[size] - listed[size]) > _SAME_TOTAL_M]
    whole = len(differing) < len(read) or abs(sum(read.values()) - sum(listed.values())) < _SAME_TOTAL_M
    return [
        error("materials-differ", schedules.pipe_at, size=size, listed_m=listed[size], read_m=read[size])
        for size in differing[:1]
        if whole
    ]


def _is_metered(view: View) -> bool:
    """Undrawn dwellings have their meters with them."""
    network = view.network
    return bool(network.dwellings) or any(d.kind in METERS for s in network.sections for d in s.devices)


def _meter_place(view: View) -> tuple[float, float]:
    return view.network.sections[0].at or view.branch


def _dwellings(view: View) -> int:
    """The marked ones, and one for each last meter with a tap behind it."""
    network = view.network
    marked = sum(mark.family + mark.one_room for mark in network.dwellings)
    meters = {next((s.end for s in network.path(f.point)[::-1] if s.meters), None) for f in network.fixtures}
    return marked + len(meters)
