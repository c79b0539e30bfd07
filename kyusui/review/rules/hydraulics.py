"""The rules that the calculation has decided already. Here their findings are put on the checklist."""

from collections.abc import Iterable

from calc.findings import Finding
from kyusui.review.rules.case import Case, Ruling, found, no_case, span, undecided


def _among(findings: Iterable[Finding], *codes: str) -> list[Finding]:
    return [finding for finding in findings if finding.code in codes]


def head(case: Case) -> Ruling:
    result = case.result
    findings = _among(
        result.findings, "head-short", "mark-head-short", "mark-worse-placed", "negative-pressure"
    )
    findings += _among(result.findings, "worst-case-fails", "loss-unknown", "no-dwelling-drawn")
    return found(findings, "head_found", required=result.required_head_m, design=result.design_head_m)


def velocity(case: Case) -> Ruling:
    fastest = max(case.result.sections, key=lambda row: row.velocity_mps)
    return found(
        _among(case.result.findings, "velocity-too-high"),
        "velocity_found",
        velocity=fastest.velocity_mps,
        section=span(fastest.section),
        most=case.standard.velocity.limit_mps,
    )


def in_use(case: Case) -> Ruling:
    result = case.result
    if result.selection == "all":
        return no_case("no_selection")
    if unsure := _among(result.findings, "in-use-unchecked"):
        return undecided("beyond_table", unsure)
    count = sum(fixture.in_use for fixture in result.fixtures)
    return found(
        _among(result.findings, "too-few-in-use"), "in_use_found", count=count, total=len(result.fixtures)
    )


def farthest(case: Case) -> Ruling:
    if not case.standard.in_use.farthest:
        return no_case("not_stated")
    if case.result.selection == "all":
        return no_case("no_selection")
    if _among(case.result.findings, "in-use-unchecked"):
        return undecided("beyond_table")
    return found(_among(case.result.findings, "farthest-not-in-use"))


def meters(case: Case) -> Ruling:
    drawn = case.report.supplies[case.number].meters
    findings = _among((f for meter in drawn for f in meter.findings), "meter-flow")
    shares = [
        (m.load.flow_lpm / m.limits.brief_lpm, m.size_mm, m.limits.brief_lpm) for m in drawn if m.limits
    ]
    if len(shares) < len(drawn) or not drawn:
        return undecided("meter_not_listed" if drawn else "no_meter", findings)
    share, size_mm, most_lpm = max(shares)
    return found(findings, "flow_found", size=size_mm, flow=share * most_lpm, most=most_lpm)


def meter_volumes(case: Case) -> Ruling:
    drawn = case.report.supplies[case.number].meters
    known = [(m.load.daily_m3, m.size_mm, m.limits.daily_m3) for m in drawn if m.limits and m.load.daily_m3]
    if not known:
        return undecided("no_daily_volume")
    findings = _among((f for meter in drawn for f in meter.findings), "meter-daily", "meter-monthly")
    volume_m3, size_mm, most_m3 = max(known, key=lambda meter: meter[0] / meter[2])
    return found(findings, "volume_found", size=size_mm, volume=volume_m3, most=most_m3)


def tank(case: Case) -> Ruling:
    designed = case.report.supplies[case.number].tank
    if not case.tank_inlets:
        return no_case("no_tank")
    findings = [f for f in designed.findings if f.severity != "note"] if designed else []
    if designed is None or designed.planned_receiving_m3 is None:
        return undecided("no_tank_volume", findings)
    return found(
        findings,
        "tank_found",
        volume=designed.planned_receiving_m3,
        least=designed.receiving.low_m3,
    )


def booster_pressures(case: Case) -> Ruling:
    if not case.result.boosters:
        return no_case("no_booster")
    findings = _among(case.result.findings, "reducing-valve-needed", "booster-stop-pressure")
    head_m = max((floor.head_m for booster in case.result.boosters for floor in booster.floors), default=0.0)
    most_mpa = case.standard.booster.reduce_above_mpa
    return found(findings, "pressure_found", pressure=head_m / case.result.metres_per_mpa, most=most_mpa)
