"""Meters against their permitted flow and their daily and monthly volumes."""

from collections.abc import Iterator
from typing import Literal

from calc.findings import Finding, Point, error, note, warning
from calc.network import Device, Section
from calc.standards import Standard
from calc.standards.supply import MeterRow, Meters
from calc.supply_result import MeterLimits, MeterLoad, MeterResult

Limit = Literal["flow", "daily", "monthly"]

METER_TABLE = "supply.meters.rows"  # the key that cites the table
LPM_PER_M3H = 1000 / 60
_ROUNDING = 1 + 1e-9


def meter_load(
    table: Meters,
    flow_lpm: float,
    daily_m3: float | None = None,
    hours: float | None = None,
    feeds_tank: bool = False,
) -> MeterLoad:
    monthly_m3 = None if daily_m3 is None else daily_m3 * table.days_per_month
    return MeterLoad(flow_lpm, daily_m3, monthly_m3, hours, feeds_tank)


def limits_of(table: Meters, row: MeterRow, hours: float | None) -> MeterLimits:
    """The daily volume is that of the longest tabled hours within `hours`, else of the shortest."""
    column = max((i for i, tabled in enumerate(table.daily_hours) if tabled <= (hours or 0)), default=0)
    return MeterLimits(
        size_mm=row.size_mm,
        brief_lpm=row.brief_m3h * LPM_PER_M3H,
        hour_lpm=row.hour_m3h * LPM_PER_M3H,
        daily_m3=row.daily_m3[column],
        daily_hours=table.daily_hours[column],
        monthly_m3=row.monthly_m3,
    )


def _exceeded(load: MeterLoad, limits: MeterLimits) -> tuple[Limit, ...]:
    pairs: dict[Limit, tuple[float | None, float]] = {
        "flow": (load.flow_lpm, limits.brief_lpm),
        "daily": (load.daily_m3, limits.daily_m3),
        "monthly": (load.monthly_m3, limits.monthly_m3),
    }
    return tuple(name for name, (value, most) in pairs.items() if (value or 0) > most * _ROUNDING)


def recommend(table: Meters, load: MeterLoad) -> MeterLimits | None:
    """The smallest meter that carries the load."""
    for row in table.rows:
        limits = limits_of(table, row, load.hours)
        if not any(name != "monthly" or table.monthly_decides for name in _exceeded(load, limits)):
            return limits
    return None


def check_meter(standard: Standard, section: Section, meter: Device, load: MeterLoad) -> MeterResult:
    table, clause = standard.supply.meters, standard.clause(METER_TABLE)
    size_mm, at = meter.size_mm or section.size_mm, meter.at or section.at
    limits = next((limits_of(table, row, load.hours) for row in table.rows if row.size_mm == size_mm), None)
    best = recommend(table, load)
    if limits:
        findings = tuple(breaches(standard, load, limits, at))
    else:
        findings = (note("meter-not-tabled", at, clause, size=size_mm),)
    return MeterResult(
        start=section.start,
        end=section.end,
        size_mm=size_mm,
        load=load,
        limits=limits,
        exceeded=_exceeded(load, limits) if limits else (),
        recommended_mm=best.size_mm if best else None,
        clause=clause,
        findings=findings,
        at=at,
    )


def breaches(
    standard: Standard, load: MeterLoad, limits: MeterLimits, at: Point | None = None
) -> Iterator[Finding]:
    """One finding for each limit that the load is over."""
    table, clause = standard.supply.meters, standard.clause(METER_TABLE)
    over, size = _exceeded(load, limits), limits.size_mm
    breach = error if table.rule and standard.states(METER_TABLE) else warning
    if "flow" in over:
        yield breach("meter-flow", at, clause, size=size, flow=load.flow_lpm, most=limits.brief_lpm)
    if "daily" in over:
        yield breach("meter-daily", at, clause, size=size, volume=load.daily_m3 or 0, most=limits.daily_m3)
    if "monthly" in over:
        breach = breach if table.monthly_decides else warning
        volume = load.monthly_m3 or 0
        yield breach("meter-monthly", at, clause, size=size, volume=volume, most=limits.monthly_m3)
