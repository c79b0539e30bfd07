"""The meters and the tank of a calculated service."""

from collections.abc import Iterator
from typing import Final

from calc.conditions import Conditions
from calc.findings import warning
from calc.kinds import TANK_INLETS
from calc.meters import check_meter, meter_load
from calc.network import Network
from calc.result import Result, SectionResult
from calc.standards import Standard
from calc.supply_result import MeterLoad, MeterResult, Supply, TankResult
from calc.tank import InletSite, design_tank, tank_load
from calc.tank_plan import ValveKind

_VALVES: Final[dict[str, ValveKind]] = {"ball_tap": "ball_tap", "level_valve": "level_valve"}
_WORKING_HOURS = 10  # the meter table's column for places of work; homes take its first


def assess(result: Result, standard: Standard, conditions: Conditions) -> Supply:
    """Raises `InputError` if the tank is described incompletely."""
    inlets = [f.point for f in result.network.fixtures if f.kind in TANK_INLETS]
    tank = None
    if conditions.tank:
        sites = [_site(result, point) for point in inlets]
        tank = design_tank(conditions.tank, standard, min(sites, key=lambda s: s.pressure_mpa, default=None))
    meters = tuple(_meters(result, standard, conditions, tank, inlets))
    findings = [*(f for meter in meters for f in meter.findings), *(tank.findings if tank else ())]
    if conditions.daily_m3 and not any(m.load.daily_m3 == conditions.daily_m3 for m in meters):
        findings.append(warning("daily-volume-unused", count=len(meters)))
    return Supply(meters, tank, tuple(findings))


def _site(result: Result, point: str) -> InletSite:
    """The valve is the last one on the way to the inlet, or else the inlet itself."""
    by_end = {s.section.end: s for s in result.sections}
    inlet = next(f for f in result.fixtures if f.fixture.point == point and f.fixture.kind in TANK_INLETS)
    path = result.network.path(point)
    reduced = any(device.kind == "reducing_valve" for section in path for device in section.devices)
    for pipe in (by_end[section.end] for section in reversed(path)):
        for device, loss in reversed(list(zip(pipe.section.devices, pipe.devices, strict=True))):
            if device.kind in _VALVES:
                head_m = pipe.left_end_m + loss.with_factor(pipe.factor)
                at, pressure_mpa = device.at or pipe.section.at, head_m / result.metres_per_mpa
                valve = _VALVES[device.kind]
                return InletSite(pressure_mpa, pipe.section.size_mm, valve, loss.size_mm, at, reduced)
    pipe, kind = by_end[point], _VALVES.get(inlet.fixture.kind)
    pressure_mpa = pipe.left_end_m / result.metres_per_mpa
    return InletSite(
        pressure_mpa, pipe.section.size_mm, kind, kind and inlet.size_mm, inlet.fixture.at, reduced
    )


def _meters(
    result: Result, standard: Standard, conditions: Conditions, tank: TankResult | None, inlets: list[str]
) -> Iterator[MeterResult]:
    """A volume is put on a meter only where all of it is known to pass through that meter."""
    network = result.network
    fitted = [(n, section) for n, section in enumerate(network.sections) if section.devices]
    drawn = [(result.sections[n], d) for n, section in fitted for d in section.meters]
    before_tank = _shared(network, inlets) if inlets else set()
    before_all = _shared(network, _outlets(network)) if conditions.daily_m3 else set()
    for pipe, meter in drawn:
        filled = tank if pipe.section.end in before_tank else None
        daily_m3 = conditions.daily_m3 if pipe.section.end in before_all or len(drawn) == 1 else None
        yield check_meter(standard, pipe.section, meter, _load(pipe, standard, conditions, filled, daily_m3))


def _load(
    pipe: SectionResult,
    standard: Standard,
    conditions: Conditions,
    tank: TankResult | None,
    daily_m3: float | None,
) -> MeterLoad:
    table = standard.supply.meters
    if tank:
        own = tank_load(tank, standard)
        return meter_load(table, pipe.flow_lpm, max(daily_m3 or 0, tank.daily_m3), own.hours, feeds_tank=True)
    is_workplace = conditions.building in ("non-residential", "high-use")
    return meter_load(table, pipe.flow_lpm, daily_m3, _WORKING_HOURS if is_workplace else None)


def _outlets(network: Network) -> list[str]:
    return [*(f.point for f in network.fixtures), *(mark.point for mark in network.dwellings)]


def _shared(network: Network, points: list[str]) -> set[str]:
    """The ends of the sections that lead to every one of the points."""
    wanted = set(points)
    beyond = {point: int(point in wanted) for point in network.leaving}
    for section in reversed(network.sections):
        beyond[section.start] += beyond[section.end]
    return {point for point, count in beyond.items() if wanted and count == len(wanted)}
