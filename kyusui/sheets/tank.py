"""The sheet's chapter on a receiving tank."""

from collections.abc import Iterator

from calc.supply_result import TankResult, UseDemand, Valve, Volume
from kyusui.messages import term
from kyusui.sheets.blocks import Block, Cell, Heading, Row, Table
from kyusui.sheets.words import brief, cells, columns, fixed, item, item_table, say


def tank_blocks(tank: TankResult) -> Iterator[Block]:
    yield Heading(say("tank_demand"), 2)
    total = Row([Cell(say("total"), 3), fixed(tank.daily_m3), "", fixed(tank.hourly_m3, 3)], "total")
    yield Table(columns("use_columns", "l30 l40 r17 r19 r14 r19 l41"), [*map(_use, tank.uses), total])
    yield Heading(say("tank_flows"), 2)
    yield item_table(_flows(tank))
    yield Heading(say("tank_volumes"), 2)
    yield item_table(_volumes(tank))
    yield Heading(say("tank_inlet"), 2)
    yield item_table(_inlet(tank))


def _use(use: UseDemand) -> list[str]:
    (count,) = cells(f"use_{use.basis}", count=brief(use.count, 2))
    if use.dwellings and use.density:
        count = say("use_by_dwellings", dwellings=use.dwellings, density=brief(use.density), count=count)
    elif use.area_m2 and use.density:
        (count,) = cells("use_by_area", area=brief(use.area_m2), density=brief(use.density), count=count)
    clauses = dict.fromkeys(filter(None, (use.unit_clause, use.hours_clause, use.density_clause)))
    figures = brief(use.unit_lpd), fixed(use.daily_m3), brief(use.hours), fixed(use.hourly_m3, 3)
    return [use.name or say("none"), count, *figures, "\n".join(clauses) or say("source_job")]


def _flows(tank: TankResult) -> Iterator[Row]:
    hourly, peak = tank.hourly_m3, tank.hourly_peak_m3
    yield item("tank_daily", daily=tank.daily_m3, monthly=tank.monthly_m3)
    yield item("tank_hourly", hourly=hourly, flow=tank.mean_lpm)
    yield item("tank_hourly_peak", tank.peak_clause, factor=tank.hourly_factor, hourly=hourly, peak=peak)
    yield item("tank_peak", tank.peak_clause, factor=tank.peak_factor, peak=peak, flow=tank.peak_lpm)
    high = tank.inflow_factors[1]
    yield item("tank_inflow", tank.inflow_clause, factor=high, mean=tank.mean_lpm, flow=tank.inflow_lpm)
    if tank.least_inflow_lpm != tank.inflow_lpm:
        low, least = tank.inflow_factors[0], tank.least_inflow_lpm
        yield item("tank_least_inflow", tank.inflow_clause, factor=low, mean=tank.mean_lpm, flow=least)


def _volumes(tank: TankResult) -> Iterator[Row]:
    for volume in tank.ranges if len(tank.ranges) > 1 else ():
        yield _volume("tank_range", volume, tank.daily_m3)
    yield _volume("tank_receiving", tank.receiving, tank.daily_m3)
    if tank.planned_receiving_m3 is not None:
        yield item("tank_planned_receiving", say("source_job"), volume=tank.planned_receiving_m3)
    if tank.roof:
        yield _volume("tank_roof", tank.roof, tank.daily_m3)
    if tank.planned_roof_m3 is not None:
        yield item("tank_planned_roof", say("source_job"), volume=tank.planned_roof_m3)


def _volume(key: str, volume: Volume, daily_m3: float) -> Row:
    share, size = brief(volume.low_share), fixed(volume.low_m3)
    if volume.high_m3 is None:
        how = cells("volume_least", daily=daily_m3, share=share, volume=size)
    elif volume.high_m3 == volume.low_m3:
        how = cells("volume_exact", daily=daily_m3, share=share, volume=size)
    else:
        high = {"high_share": brief(volume.high_share), "high": fixed(volume.high_m3)}
        how = cells("volume_range", daily=daily_m3, share=share, volume=size, **high)
    return Row([say(key), *how, volume.clause])


def _inlet(tank: TankResult) -> Iterator[Row]:
    if meter := tank.meter:
        limits = {"flow": meter.brief_lpm, "daily": meter.daily_m3, "monthly": meter.monthly_m3}
        yield item("tank_meter", tank.meter_clause, size=meter.size_mm, **limits)
    else:
        yield item("tank_no_meter", tank.meter_clause, "bad")
    if tank.pipe_mm:
        yield item("tank_pipe", size=tank.pipe_mm)
    for valve in tank.valves:
        yield _valve("valve_advised", valve)
    if tank.drawn_valve:
        yield _valve("valve_drawn", tank.drawn_valve)


def _valve(key: str, valve: Valve) -> Row:
    lines = [say("valve_delivers", pressure=valve.pressure_mpa, flow=valve.flow_lpm)]
    if valve.velocity_mps is not None:
        lines.append(say("valve_velocity", velocity=valve.velocity_mps))
    lines += [say("valve_setting", pressure=pressure, flow=flow) for pressure, flow in valve.settings]
    return Row([say(key, kind=term(valve.kind)), "\n".join(lines), f"φ{valve.size_mm}", valve.clause])
