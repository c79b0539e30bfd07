"""What must hold of a whole service, and what the sheet's own totals say of it."""

from collections.abc import Sequence

from calc.findings import Finding, error
from calc.kinds import METERS
from dxfio.read.regions import Regions
from dxfio.reading import View

_SAME_TOTAL_M = 0.051


def check_services(views: Sequence[View], regions: Regions) -> list[Finding]:
    findings = [error("no-meter", _meter_place(view)) for view in views if not _is_metered(view)]
    dwellings = sum(map(_dwellings, views))
    if regions.remarks.dwellings and 0 < dwellings < regions.remarks.dwellings[0]:
        stated, at = regions.remarks.dwellings
        findings.append(error("dwellings-differ", at, stated=stated, read=dwellings))
    return findings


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
