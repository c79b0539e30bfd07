"""What a rule is given, and what it answers."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from calc.findings import Finding, Param
from calc.kinds import OUTDOOR_TAPS, PUMPS, TANK_INLETS
from calc.network import Device, Fixture, Network, Section
from calc.result import Result
from calc.standards import Standard
from dxfio.reading import Service, View
from dxfio.site import Site
from kyusui.report import Report
from kyusui.review.model import Status


@dataclass(frozen=True, slots=True)
class Ruling:
    """A rule makes each finding as severe as it can be; the standard then says how severe it is."""

    findings: tuple[Finding, ...] = ()
    remark: str = ""
    params: Mapping[str, Param] = field(default_factory=dict, hash=False)
    otherwise: Status = "passed"  # if there are no findings


def found(findings: Iterable[Finding] = (), remark: str = "", /, **params: Param) -> Ruling:
    return Ruling(tuple(findings), remark, params)


def undecided(reason: str, findings: Iterable[Finding] = (), /, **params: Param) -> Ruling:
    return Ruling(tuple(findings), reason, params, "not-checked")


def no_case(reason: str, /, **params: Param) -> Ruling:
    """The service has nothing that the rule is about."""
    return Ruling((), reason, params, "not-applicable")


@dataclass(frozen=True)
class Case:
    """One calculated service. A network that was built in code has no `service` and no `site`."""

    report: Report
    standard: Standard
    number: int

    @property
    def result(self) -> Result:
        return self.report.results[self.number]

    @property
    def network(self) -> Network:
        return self.result.network

    @property
    def service(self) -> Service | None:
        return self.report.reading.services[self.number] if self.report.reading else None

    @property
    def plan(self) -> View | None:
        return self.service.plan if self.service else None

    @property
    def views(self) -> list[View]:
        return self.service.views if self.service else []

    @property
    def site(self) -> Site | None:
        return self.report.sites[self.number] if self.report.sites else None

    def devices(self, kinds: Collection[str]) -> list[tuple[Section, Device]]:
        return [(s, d) for s in self.network.sections for d in s.devices if d.kind in kinds]

    @cached_property
    def along(self) -> dict[str, tuple[float, float]]:
        """The length of pipe from the main to each point, and the point's height above the main."""
        known = {self.network.root: (0.0, 0.0)}
        for s in self.network.sections:
            known[s.end] = known[s.start][0] + s.length_m, known[s.start][1] + s.rise_m
        return known

    @cached_property
    def last_meter(self) -> dict[str, tuple[Section, Device] | None]:
        """The meter nearest upstream of each point."""
        known: dict[str, tuple[Section, Device] | None] = {self.network.root: None}
        for s in self.network.sections:
            known[s.end] = next(((s, d) for d in reversed(s.meters)), known[s.start])
        return known

    @cached_property
    def direct_points(self) -> list[str]:
        """Where water is drawn by the main's pressure alone, other than into a tank."""
        boosted = behind(self.network, PUMPS)
        points = [f.point for f in self.network.fixtures if f.kind not in TANK_INLETS]
        return [p for p in (*points, *(mark.point for mark in self.network.dwellings)) if p not in boosted]

    @property
    def tank_inlets(self) -> list[Fixture]:
        return [f for f in self.network.fixtures if f.kind in TANK_INLETS]

    def taps_by_meter(self, outdoor: bool = True) -> dict[tuple[Section, Device], int]:
        """The taps that each last meter feeds. Heaters are not taps."""
        counts: dict[tuple[Section, Device], int] = {}
        left_out = TANK_INLETS | {"water_heater"} | (frozenset() if outdoor else OUTDOOR_TAPS)
        for fixture in self.network.fixtures:
            if (meter := self.last_meter[fixture.point]) and fixture.kind not in left_out:
                counts[meter] = counts.get(meter, 0) + 1
        return counts


def behind(network: Network, kinds: Collection[str]) -> set[str]:
    """The points that the water reaches through one of these devices."""
    points: set[str] = set()
    for section in network.sections:
        if section.start in points or any(device.kind in kinds for device in section.devices):
            points.add(section.end)
    return points


def size_of(section: Section, device: Device) -> int:
    return device.size_mm or section.size_mm


def span(section: Section) -> str:
    return f"{section.start}-{section.end}"
