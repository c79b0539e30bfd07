"""A receiving tank: its demand and flows, its volumes, and its inlet pipe, meter and valve."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from calc.conditions import Conditions
from calc.daily_demand import daily_demand
from calc.findings import Finding, Param, Point, error, note, warning
from calc.friction import too_fast, velocity_mps
from calc.inlet_valves import Inlet
from calc.meters import LPM_PER_M3H, METER_TABLE, meter_load, recommend
from calc.standards import Standard
from calc.supply_result import MeterLoad, TankResult, Valve, Volume
from calc.tank_plan import TankPlan, ValveKind

_ROUNDING_M3 = 0.005  # half the last digit that a sheet prints
_RANGES = "supply.receiving_tank.ranges"
_ROOF = "supply.roof_tank.low_share"


@dataclass(frozen=True, slots=True)
class InletSite:
    """What is known of the end of the inlet pipe."""

    pressure_mpa: float  # just before the valve
    pipe_mm: int | None = None
    kind: ValveKind | None = None
    valve_mm: int | None = None
    at: Point | None = None
    reduced: bool = False  # whether a reducing valve is drawn before it


def inflow_lpm(standard: Standard, conditions: Conditions) -> float | None:
    """The flow for which a tank's inlet pipe is calculated; None where no tank is described."""
    return _flows_and_volumes(conditions.tank, standard).inflow_lpm if conditions.tank else None


def design_tank(plan: TankPlan, standard: Standard, site: InletSite | None = None) -> TankResult:
    """Valves are chosen only where a pressure is known. Raises `InputError` for an incomplete plan."""
    tank = _flows_and_volumes(plan, standard)
    load = tank_load(tank, standard)
    meter = recommend(standard.supply.meters, load)
    pipe_mm = _pipe_mm(standard, tank.inflow_lpm, meter.size_mm) if meter else None
    findings = [*tank.findings, *_volume_findings(tank, standard)]
    if meter is None:
        findings.append(warning("tank-no-meter", None, tank.meter_clause, daily=tank.daily_m3))
    elif (load.monthly_m3 or 0) > meter.monthly_m3 and not (site and site.pipe_mm):
        volumes = {"volume": tank.monthly_m3, "most": meter.monthly_m3}
        findings.append(warning("meter-monthly", None, tank.meter_clause, size=meter.size_mm, **volumes))
    tank = replace(tank, meter=meter, pipe_mm=pipe_mm, findings=tuple(findings))
    if site is None and plan.valve_pressure_mpa:
        site = InletSite(plan.valve_pressure_mpa)
    return _with_valves(tank, plan, standard, site) if site else tank


def tank_load(tank: TankResult, standard: Standard) -> MeterLoad:
    """The hours of use of several uses together are the daily over the hourly demand."""
    hours = round(tank.daily_m3 / tank.hourly_m3, 6)
    return meter_load(standard.supply.meters, tank.inflow_lpm, tank.daily_m3, hours, feeds_tank=True)


def _flows_and_volumes(plan: TankPlan, standard: Standard) -> TankResult:
    data = standard.supply
    uses, remarks = daily_demand(plan, standard)
    daily_m3, hourly_m3 = sum(use.daily_m3 for use in uses), sum(use.hourly_m3 for use in uses)
    mean_lpm = hourly_m3 * LPM_PER_M3H
    k1 = plan.hourly_factor or data.tank_peaks.hourly_factor
    k2 = plan.peak_factor or data.tank_peaks.peak_factor
    low = plan.inflow_factor or data.tank_inflow.low_factor
    high = plan.inflow_factor or data.tank_inflow.high_factor
    ranges = _ranges(plan, standard, daily_m3)
    roof = _volume(daily_m3, data.roof_tank.low_share, None, standard.clause(_ROOF))
    return TankResult(
        uses=tuple(uses),
        daily_m3=daily_m3,
        monthly_m3=daily_m3 * data.meters.days_per_month,
        hourly_m3=hourly_m3,
        mean_lpm=mean_lpm,
        hourly_factor=k1,
        hourly_peak_m3=k1 * hourly_m3,
        peak_factor=k2,
        peak_lpm=k1 * k2 * mean_lpm,
        peak_clause="" if plan.hourly_factor and plan.peak_factor else standard.clause("supply.tank_peaks"),
        inflow_factors=(low, high),
        least_inflow_lpm=low * mean_lpm,
        inflow_lpm=high * mean_lpm,
        inflow_clause="" if plan.inflow_factor else standard.clause("supply.tank_inflow"),
        ranges=ranges,
        receiving=_overlap(ranges, daily_m3),
        roof=roof if plan.roof_tank or plan.roof_m3 else None,
        planned_receiving_m3=plan.receiving_m3,
        planned_roof_m3=plan.roof_m3,
        meter=None,
        meter_clause=standard.clause(METER_TABLE),
        pipe_mm=None,
        valves=(),
        findings=tuple(remarks),
    )


def _volume(daily_m3: float, low: float, high: float | None, clause: str) -> Volume:
    return Volume(low, high, low * daily_m3, high and high * daily_m3, clause)


def _ranges(plan: TankPlan, standard: Standard, daily_m3: float) -> tuple[Volume, ...]:
    return tuple(
        _volume(
            daily_m3,
            (plan.pump_direct and shares.pump_direct_share) or shares.low_share,
            shares.high_share,
            standard.clause(f"{_RANGES}.{name}"),
        )
        for name, shares in standard.supply.receiving_tank.ranges.items()
    )


def _overlap(ranges: tuple[Volume, ...], daily_m3: float) -> Volume:
    low, high = max(r.low_share for r in ranges), min(r.high_share or r.low_share for r in ranges)
    return _volume(daily_m3, low, high, "、".join(dict.fromkeys(r.clause for r in ranges)))


def _volume_findings(tank: TankResult, standard: Standard) -> Iterator[Finding]:
    """Too small a tank fails only where it is under every range of a standard that makes them a rule."""
    planned, wanted = tank.planned_receiving_m3, tank.receiving
    if planned and planned < wanted.low_m3 - _ROUNDING_M3:
        under_all = all(planned < volume.low_m3 - _ROUNDING_M3 for volume in tank.ranges)
        is_rule = standard.supply.receiving_tank.rule and standard.states(_RANGES)
        breach = error if under_all and is_rule else warning
        yield breach("tank-too-small", None, wanted.clause, volume=planned, least=wanted.low_m3)
    if planned and wanted.high_m3 and planned > wanted.high_m3 + _ROUNDING_M3:
        yield warning("tank-too-large", None, wanted.clause, volume=planned, most=wanted.high_m3)
    planned, roof = tank.planned_roof_m3, tank.roof
    if planned and roof and planned < roof.low_m3 - _ROUNDING_M3:
        breach = error if standard.states(_ROOF) else warning
        yield breach("roof-tank-too-small", None, roof.clause, volume=planned, least=roof.low_m3)


def _pipe_mm(standard: Standard, flow_lpm: float, meter_mm: int) -> int | None:
    sizes = (size for size in standard.supply.sizes.common_mm if size >= meter_mm)
    return next((size for size in sizes if not too_fast(velocity_mps(flow_lpm, size), standard)), None)


def _with_valves(tank: TankResult, plan: TankPlan, standard: Standard, site: InletSite) -> TankResult:
    """A reducing valve can only lower the pressure that arrives."""
    pressure_mpa = max(0.0, min(site.pressure_mpa, plan.valve_pressure_mpa or site.pressure_mpa))
    inlet = Inlet(
        standard, pressure_mpa, site.pipe_mm or tank.pipe_mm, tank.least_inflow_lpm, tank.inflow_lpm
    )
    kind = site.kind or plan.valve
    kinds: tuple[ValveKind, ...] = (kind,) if kind else ("ball_tap", "level_valve")
    valves = tuple(filter(None, map(inlet.recommend, kinds)))
    drawn = inlet.valve(kind, site.valve_mm) if kind and site.valve_mm else None
    findings = list(tank.findings)
    if plan.valve_pressure_mpa and plan.valve_pressure_mpa > site.pressure_mpa:
        findings.append(
            warning("tank-setting-high", site.at, setting=plan.valve_pressure_mpa, pressure=pressure_mpa)
        )
    if drawn:
        findings += _valve_findings(
            drawn, tank, standard, site.at, site.reduced or bool(plan.valve_pressure_mpa)
        )
    elif not valves:
        findings.append(warning("tank-no-valve", site.at, flow=tank.least_inflow_lpm, pressure=pressure_mpa))
    return replace(tank, valves=valves, drawn_valve=drawn, findings=tuple(findings))


def _valve_findings(
    valve: Valve, tank: TankResult, standard: Standard, at: Point | None, reduced: bool
) -> Iterator[Finding]:
    """The valve tables are guides to one maker's valves, so nothing here fails a service."""
    kind, size, flow = valve.kind, valve.size_mm, valve.flow_lpm
    if flow < tank.least_inflow_lpm:
        least = tank.least_inflow_lpm
        yield warning("tank-valve-small", at, valve.clause, kind=kind, size=size, flow=flow, least=least)
    elif flow > tank.inflow_lpm:
        velocity = valve.velocity_mps or 0.0
        remark = warning if too_fast(velocity, standard) else note
        figures: dict[str, Param] = {"kind": kind, "size": size, "flow": flow, "velocity": velocity}
        if reduced:
            yield remark("tank-valve-setting", at, valve.clause, pressure=valve.pressure_mpa, **figures)
        else:
            yield remark("tank-valve-large", at, valve.clause, **figures)
