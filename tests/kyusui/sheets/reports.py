"""Calculated reports to print."""

from functools import cache

from calc.network import Device, Fixture, Network, Section
from calc.standards import NAMES
from kyusui.pipeline import calculate_drawing, calculate_network
from kyusui.settings import Settings
from tests.kyusui.samples import DRAWINGS, EXAMPLES

PATHS = {
    **{
        name: DRAWINGS / f"{name}.dxf"
        for name in (
            "kashiwa-house",
            "toyohashi-house",
            "town-house",
            "no-fixture-marked",
            "kashiwa-four-homes",
            "toyohashi-flats",
            "toyama-booster",
        )
    },
    **{name: EXAMPLES / f"{name}.dxf" for name in ("house", "flats", "office", "booster", "tank")},
}
_NAMED = {name: {"standard": name.split("-")[0]} for name in PATHS if name.split("-")[0] in NAMES}


@cache
def report_of(name, **settings):
    report = calculate_drawing(PATHS[name], Settings(**_NAMED.get(name, {}) | settings))
    assert report.results, report.findings
    return report


def one_pipe(length_m=10.0, name="", **settings):
    """12 L/min through φ13, which Weston gives 228 ‰, up 2 m to a tap that loses 0.8 m."""
    network = Network(
        (Section("A", "B", 13, length_m, 2.0, devices=(Device("saddle", loss_m=0.5),)),),
        (Fixture("B", "tap", name, flow_lpm=12, loss_m=0.8, marked=True),),
    )
    return calculate_network(network, Settings(**{"standard": "kashiwa", "pressure_mpa": 0.2} | settings))
