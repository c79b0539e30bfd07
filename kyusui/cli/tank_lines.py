"""A tank's figures for the terminal."""

from collections.abc import Iterator

from calc.supply_result import TankResult, UseDemand, Valve, Volume
from kyusui.cli.base import lang, tell
from kyusui.messages import term
from kyusui.terminal import table


def tank_lines(tank: TankResult) -> list[str]:
    rows = [*map(_use, tank.uses), *_flows(tank), *_volumes(tank), *_inlet(tank)]
    return table(rows, "lll") + ([] if tank.valves else [tell("desk.valve_hint")])


def _row(key: str, clause: str = "", **figures: object) -> list[str]:
    return [*tell(f"desk.row_{key}", **figures).rsplit("|", 1), clause]


def _use(use: UseDemand) -> list[str]:
    figures = {"count": use.count, "unit": use.unit_lpd, "daily": use.daily_m3, "hours": use.hours}
    name = (use.name if lang() == "ja" else use.building) or "-"
    return [name, tell(f"desk.use_{use.basis}", **figures), use.unit_clause or use.hours_clause]


def _flows(tank: TankResult) -> Iterator[list[str]]:
    yield _row("daily", daily=tank.daily_m3, monthly=tank.monthly_m3)
    yield _row("hourly", hourly=tank.hourly_m3, flow=tank.mean_lpm)
    yield _row("hourly_peak", tank.peak_clause, hourly=tank.hourly_peak_m3, factor=tank.hourly_factor)
    yield _row("peak", tank.peak_clause, flow=tank.peak_lpm, factor=tank.peak_factor)
    yield _row("inflow", tank.inflow_clause, flow=_span(tank.least_inflow_lpm, tank.inflow_lpm, 1))


def _volumes(tank: TankResult) -> Iterator[list[str]]:
    for volume in tank.ranges if len(tank.ranges) > 1 else ():
        yield _volume("range", volume)
    yield _volume("receiving", tank.receiving)
    if tank.roof:
        yield _volume("roof", tank.roof)


def _volume(key: str, volume: Volume) -> list[str]:
    return _row(key, volume.clause, volume=_span(volume.low_m3, volume.high_m3 or volume.low_m3, 2))


def _inlet(tank: TankResult) -> Iterator[list[str]]:
    if tank.meter:
        yield _row("meter", tank.meter_clause, size=tank.meter.size_mm)
    if tank.pipe_mm:
        yield _row("pipe", size=tank.pipe_mm)
    for valve in tank.valves:
        yield from _valve(valve)


def _valve(valve: Valve) -> Iterator[list[str]]:
    figures = {"size": valve.size_mm, "flow": valve.flow_lpm, "pressure": valve.pressure_mpa}
    yield _row("valve", valve.clause, kind=term(valve.kind, lang()), **figures)
    for pressure_mpa, flow_lpm in valve.settings:
        yield _row("setting", pressure=pressure_mpa, flow=flow_lpm)


def _span(low: float, high: float, decimals: int) -> str:
    return " - ".join(dict.fromkeys(f"{figure:.{decimals}f}" for figure in (low, high)))
