"""When a calculation must be handed in or may be left out, and when the utility must be consulted first."""

from collections.abc import Collection

from calc.findings import Finding, note
from calc.kinds import PUMPS
from calc.standards.rules import Calculation, Consultation, Occasion
from kyusui.review.rules.case import Case, Ruling, found, size_of, undecided
from kyusui.review.rules.storeys import direct_reach

_THIRD = 3


def _occasions(case: Case, asked: Collection[Occasion]) -> dict[Occasion, bool | None]:
    """Whether each is the case; None where that cannot be told."""
    reach, usual_mpa = direct_reach(case), case.standard.pressure.design_mpa
    least, most = (reach.least, reach.most) if reach else (0, 0)
    known: dict[Occasion, bool | None] = {
        "third-storey": None if least < _THIRD <= most else least >= _THIRD,
        "booster": bool(case.devices(PUMPS)),
        "tank": bool(case.tank_inlets),
        "other-pressure": usual_mpa is not None and abs(case.result.pressure_mpa - usual_mpa) > 1e-6,
        "tankless-toilet": any(f.kind == "toilet_tankless" for f in case.network.fixtures),
    }
    return {occasion: known[occasion] for occasion in asked}


def consultation(case: Case, rule: Consultation) -> Ruling:
    occasions = _occasions(case, rule.occasions)
    findings = [note("consult-first", occasion=occasion) for occasion, holds in occasions.items() if holds]
    first = case.network.sections[0]
    if rule.attended_above_mm and first.size_mm > rule.attended_above_mm and not first.existing:
        findings.append(note("branch-attended", first.at, size=first.size_mm, most=rule.attended_above_mm))
    if not findings and None in occasions.values():
        return undecided("third_storey_unsure")
    return found(findings, "" if findings else "no_consultation")


def calculation(case: Case, rule: Calculation) -> Ruling:
    occasions = _occasions(case, rule.occasions)
    findings = [note("sheet-required", occasion=occasion) for occasion, holds in occasions.items() if holds]
    length_m = max(length_m for length_m, _ in case.along.values())
    if rule.longer_than_m and length_m > rule.longer_than_m + 1e-6:
        findings.append(note("sheet-required-long", length=length_m, most=rule.longer_than_m))
    if rule.unless_within_m:
        findings += _beyond_exemption(case, rule.unless_within_m)
    if findings:
        return found(findings)
    if None in occasions.values():
        return undecided("third_storey_unsure")
    return _by_next_meter(case) if rule.taps_over_next_meter else found((), "sheet_optional")


def _most_taps(case: Case) -> dict[int, int]:
    return case.standard.rules.taps.most if case.standard.rules.taps else {}


def _beyond_exemption(case: Case, within_m: float) -> list[Finding]:
    """The exemption is for one small meter with a few low taps."""
    most, counts = _most_taps(case), case.taps_by_meter()
    height_m = max(height_m for _, height_m in case.along.values())
    if height_m > within_m + 1e-6:
        return [note("sheet-required-high", height=height_m, most=within_m)]
    if (
        len(counts) != 1
        or case.network.dwellings
        or case.tank_inlets
        or size_of(*next(iter(counts))) not in most
    ):
        return [note("sheet-required-size", sizes="/".join(map(str, most)))]
    [(meter, count)] = counts.items()
    limit = most[size_of(*meter)]
    return (
        [note("sheet-required-taps", count=count, size=size_of(*meter), most=limit)] if count > limit else []
    )


def _by_next_meter(case: Case) -> Ruling:
    """A meter may feed as many taps as the next size up. Garden taps are not counted."""
    if not any(case.standard.states(f"rules.taps.most.{size}") for size in _most_taps(case)):
        return undecided("no_tap_table")
    most, findings = _most_taps(case), list[Finding]()
    for meter, count in case.taps_by_meter(outdoor=False).items():
        larger = min((size for size in most if size > size_of(*meter)), default=None)
        if larger is None:
            return undecided("meter_not_listed", findings)
        if count > most[larger]:
            findings.append(note("sheet-required-taps", count=count, size=size_of(*meter), most=most[larger]))
    return found(findings, "" if findings else "sheet_optional")
