"""`kyusui table`: desk calculations without a drawing."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from kyusui.cli.base import Number, group, lang, option, tell
from kyusui.cli.desk import Answer, Size, answering, headed, material_code, parse_fitting, wrong_call
from kyusui.messages import term
from kyusui.settings import MOST_PRESSURE_MPA

if TYPE_CHECKING:
    from calc.demand.formulas import LoadCurve
    from calc.desk import DemandFlow
    from calc.standards import Standard

_FLOW = Number(0.01, 100_000, closed=True)
_LENGTH = Number(0.01, 100_000, closed=True)
_AMOUNT = Number(0.001, 10_000_000, closed=True)
_COUNT = Number(1, 100_000, closed=True, whole=True)
_HOURS = Number(0.1, 24, closed=True)
_PRESSURE = Number(0, MOST_PRESSURE_MPA)
_CURVES: tuple[LoadCurve, ...] = ("flush_valve", "flush_tank")
_UNIT_SPELLINGS = {"maq": "m", "mh2o": "m", "kg/cm2": "kgf/cm2", "lpm": "l/min", "m3/day": "m3/d"}
_TIME_WORDS = str.maketrans({"秒": "s", "分": "min", "時": "h", "日": "d"})


@group("table", help="desk.table")
def table() -> None:
    pass


@table.command("gradient", help="desk.gradient")
@option("--flow", type=_FLOW, required=True, metavar="L/MIN", help="desk.flow_option")
@option("--size", type=Size(), metavar="MM", help="desk.any_size")
@option("--length", type=_LENGTH, metavar="M", help="desk.length")
@option("--material", metavar="CODE", help="desk.material")
@answering
def gradient(
    standard: Standard, flow: float, size: int | None, length: float | None, material: str | None
) -> Answer:
    from calc import desk

    code = material_code(material)
    sizes = [size] if size else desk.usual_sizes(standard, code)
    found = [desk.gradient(standard, each, flow, length, code) for each in sizes]
    fast = tell("desk.too_fast", limit=standard.velocity.limit_mps)
    rows = [
        [
            *(f"φ{g.size_mm}", f"{g.bore_mm:g}", f"{g.velocity_mps:.2f}", f"{g.gradient_permille:.1f}"),
            *(_figure(g.loss_m, 2), fast if g.too_fast else ""),
        ]
        for g in found
    ]
    return Answer({"flow_lpm": flow, "sizes": found}, headed("desk.gradient_columns", rows, "lrrrrl"))


@table.command("flow", help="desk.flow")
@option("--size", type=Size(), required=True, metavar="MM", help="desk.size")
@option("--length", type=_LENGTH, required=True, metavar="M", help="desk.length")
@option("--head", type=Number(0, 1000), metavar="M", help="desk.head")
@option("--pressure", type=_PRESSURE, metavar="MPA", help="desk.pressure")
@option("--rise", type=Number(-1000, 1000, closed=True), default=0, metavar="M", help="desk.rise")
@option("--fitting", "fittings", multiple=True, metavar="KIND[:MM][xN]", help="desk.fitting")
@option("--factor", type=Number(1, 10, closed=True), metavar="K", help="desk.factor")
@option("--material", metavar="CODE", help="desk.material")
@answering
def flow(standard: Standard, head: float | None, pressure: float | None, **given: Any) -> Answer:
    from calc import desk
    from calc.network import Section

    if (head is None) == (pressure is None):
        raise wrong_call("desk.one_of", names="--head, --pressure")
    head_m = head or (pressure or 0) * standard.pressure.metres_per_mpa
    pipe = Section("", "", given["size"], given["length"], given["rise"], material_code(given["material"]))
    found = desk.flow_from_head(
        standard, pipe, head_m, list(map(parse_fitting, given["fittings"])), given["factor"]
    )
    rows = [
        [tell("desk.pipe"), f"φ{pipe.size_mm}", "", f"{pipe.length_m:.2f}", f"{found.pipe_loss_m:.2f}", ""]
    ]
    for part in found.fittings:
        figures = _figure(part.equivalent_length_m, 2), f"{part.loss_m:.2f}"
        rows.append([term(part.kind, lang()), f"φ{part.size_mm}", str(part.count), *figures, part.clause])
    lines = [
        tell("desk.heads", head=head_m, rise=pipe.rise_m, factor=found.factor),
        *headed("desk.flow_columns", rows, "lrrrrl"),
        tell("desk.velocity", velocity=found.velocity_mps, gradient=found.gradient_permille),
        tell("desk.flow_found", flow=found.flow_lpm, each_second=found.flow_lpm / 60),
    ]
    return Answer({"head_m": head_m, "pipe": found}, lines, found.findings)


@table.command("demand", help="desk.demand")
@option("--dwellings", type=_COUNT, metavar="N", help="desk.dwellings")
@option("--one-room", type=_COUNT, metavar="N", help="desk.one_room")
@option("--dwelling-flow", type=_FLOW, metavar="L/MIN", help="desk.dwelling_flow")
@option("--people", type=Number(1, 100_000, closed=True), metavar="N", help="desk.people")
@option("--load-units", type=_AMOUNT, metavar="N", help="desk.load_units")
@option("--curve", type=click.Choice(_CURVES), metavar="CURVE", help="desk.curve")
@answering
def demand(standard: Standard, **given: Any) -> Answer:
    from calc.findings import warning

    if given["dwelling_flow"] and not (given["dwellings"] or given["one_room"]):
        raise wrong_call("desk.needs", name="--dwelling-flow", other="--dwellings")
    if not (found := list(_demands(standard, given))):
        raise wrong_call("desk.any_of", names="--dwellings, --one-room, --people, --load-units")
    rows = [
        [
            tell(f"desk.by_{d.curve or d.method.replace('-', '_')}"),
            *(f"{d.load:g}", f"{d.flow_lpm:.1f}", f"φ{d.size_mm}" if d.size_mm else "-", d.clause),
        ]
        for d in found
    ]
    foreign = dict.fromkeys(d.method for d in found if d.method not in standard.demand.methods)
    findings = [
        warning("method-not-in-standard", method=method, standard=standard.name) for method in foreign
    ]
    return Answer({"demands": found}, headed("desk.demand_columns", rows, "lrrrl"), findings)


def _demands(standard: Standard, given: dict[str, Any]) -> Iterator[DemandFlow]:
    from calc import desk

    family, one_room = given["dwellings"] or 0, given["one_room"] or 0
    if family or one_room:
        yield desk.dwellings_demand(standard, family, one_room)
    if given["dwelling_flow"]:
        yield desk.rate_demand(standard, family + one_room, given["dwelling_flow"])
    if given["people"]:
        yield desk.residents_demand(standard, given["people"])
    for curve in _CURVES if given["load_units"] else ():
        if given["curve"] in (None, curve):
            yield desk.load_units_demand(standard, given["load_units"], curve)


@table.command("tank", help="desk.tank")
@option("--building", metavar="TYPE", help="desk.building")
@option("--dwellings", type=_COUNT, metavar="N", help="desk.dwellings")
@option("--people", type=_AMOUNT, metavar="N", help="desk.people")
@option("--beds", type=_AMOUNT, metavar="N", help="desk.beds")
@option("--area", "area_m2", type=_AMOUNT, metavar="M2", help="desk.area")
@option("--daily", "daily_m3", type=_AMOUNT, metavar="M3", help="desk.daily")
@option("--dwelling-type", metavar="2LDK", help="desk.dwelling_type")
@option("--people-per-dwelling", type=Number(0.1, 50, closed=True), metavar="N", help="desk.per_dwelling")
@option("--people-per-m2", type=Number(0.001, 50, closed=True), metavar="N", help="desk.per_m2")
@option("--staff", type=_AMOUNT, metavar="N", help="desk.staff")
@option("--unit-lpd", type=_AMOUNT, metavar="L", help="desk.unit_lpd")
@option("--hours", type=_HOURS, metavar="H", help="desk.hours")
@option("--roof-tank", is_flag=True, help="desk.roof_tank")
@option("--pump-direct", is_flag=True, help="desk.pump_direct")
@option("--pressure", "valve_pressure_mpa", type=_PRESSURE, metavar="MPA", help="desk.valve_pressure")
@answering
def tank(standard: Standard, **given: Any) -> Answer:
    from calc.tank import design_tank
    from calc.tank_plan import TankPlan
    from kyusui.cli.tank_lines import tank_lines

    if not any(given[name] for name in ("dwellings", "people", "beds", "area_m2", "daily_m3")):
        raise wrong_call("desk.one_of", names="--dwellings, --people, --beds, --area, --daily")
    found = design_tank(TankPlan(**given), standard)
    return Answer({"tank": found}, tank_lines(found), found.findings)


@table.command("meter", help="desk.meter")
@option("--flow", type=_FLOW, metavar="L/MIN", help="desk.peak_flow")
@option("--daily", type=_AMOUNT, metavar="M3", help="desk.daily")
@option("--hours", type=_HOURS, metavar="H", help="desk.hours")
@answering
def meter(standard: Standard, flow: float | None, daily: float | None, hours: float | None) -> Answer:
    from calc import meters
    from calc.findings import error

    data, clause = standard.supply.meters, standard.clause(meters.METER_TABLE)
    load = meters.meter_load(data, flow or 0.0, daily, hours)
    best = meters.recommend(data, load) if flow or daily else None
    limits = [meters.limits_of(data, row, hours) for row in data.rows]
    rows = [
        [
            *(
                f"φ{m.size_mm}",
                f"{m.brief_lpm:.1f}",
                f"{m.hour_lpm:.1f}",
                f"{m.daily_m3:g}",
                f"{m.monthly_m3:g}",
            ),
            tell("desk.recommended") if m == best else "",
        ]
        for m in limits
    ]
    lines = [
        *headed("desk.meter_columns", rows, "lrrrrl"),
        tell("desk.meter_basis", hours=limits[0].daily_hours, clause=clause),
    ]
    findings = list(meters.breaches(standard, load, best)) if best else []
    if (flow or daily) and not best:
        findings.append(error("desk-no-meter", None, clause, size=limits[-1].size_mm))
    return Answer(
        {"load": load, "recommended_mm": best and best.size_mm, "meters": limits, "clause": clause},
        lines,
        findings,
    )


@table.command("branches", help="desk.branches")
@option("--main", type=Size(), required=True, metavar="MM", help="desk.main_size")
@option("--size", type=Size(), metavar="MM", help="desk.branch_size")
@option("--main-material", metavar="CODE", help="desk.main_material")
@option("--material", metavar="CODE", help="desk.material")
@answering
def branches(
    standard: Standard, main: int, size: int | None, main_material: str | None, material: str | None
) -> Answer:
    from calc import desk

    codes, rule = (material_code(main_material), material_code(material)), standard.supply.branch_counts
    sizes = [size] if size else desk.usual_sizes(standard, codes[1])
    if not (found := [desk.branches(standard, main, each, *codes) for each in sizes if each <= main]):
        raise wrong_call("desk.branch_too_large", main=main)
    rows = [
        [f"φ{b.size_mm}", *(f"{int(n * 10 + 1e-9) / 10:.1f}" for n in (b.hazen_williams, b.darcy))]
        for b in found
    ]
    clause, exponents = (
        standard.clause("supply.branch_counts"),
        (rule.hazen_williams_exponent, rule.darcy_exponent),
    )
    rows.insert(0, ["", *(f"(D/d)^{exponent:g}" for exponent in exponents)])
    lines = [*headed("desk.branch_columns", rows, "lrr"), tell("desk.branch_basis", main=main, clause=clause)]
    return Answer({"main_mm": main, "branches": found, "clause": clause}, lines)


@table.command("main", help="desk.main")
@option("--dwellings", type=_COUNT, required=True, metavar="N", help="desk.dwellings")
@option("--taps", type=Number(1, 100, closed=True), metavar="N", help="desk.taps")
@answering
def main(standard: Standard, dwellings: int, taps: float | None) -> Answer:
    from calc.desk import main_flow_lpm

    figures = {
        "flow_lpm": main_flow_lpm(standard, dwellings, taps),
        "clause": standard.clause("supply.main_flow"),
    }
    return Answer({"dwellings": dwellings, **figures}, [tell("desk.main_found", **figures)])


@table.command("convert", help="desk.convert")
@click.argument("value", type=Number(0, 1e9, closed=True), metavar="VALUE")
@click.argument("unit", metavar="UNIT")
@answering
def convert(standard: Standard, value: float, unit: str) -> Answer:
    from calc.desk import conversions

    spelt = unicodedata.normalize("NFKC", unit).strip().lower().translate(_TIME_WORDS).replace("sec", "s")
    families = conversions(standard)
    for units in families:
        for name, size in units.items():
            if name.lower() == _UNIT_SPELLINGS.get(spelt, spelt):
                values = {other: value / size * ratio for other, ratio in units.items()}
                rows = [[f"{figure:.6g}", other] for other, figure in values.items()]
                return Answer({"values": values}, headed("desk.convert_columns", rows, "rl"))
    raise wrong_call(
        "desk.unknown_unit", unit=unit, units=", ".join(name for units in families for name in units)
    )


def _figure(value: float | None, decimals: int) -> str:
    return "-" if value is None else f"{value:.{decimals}f}"
