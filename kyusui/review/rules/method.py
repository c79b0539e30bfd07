"""Supply methods, storeys and sizes that a utility does not allow."""

from calc.bans import banned_sizes, enlargements, forbidden_pumps
from calc.findings import error, warning
from calc.kinds import PUMPS
from calc.standards.rules import LargestMeter, Rule, Sizes, Storeys, Taps
from kyusui.review.rules.case import Case, Ruling, found, no_case, size_of, span, undecided
from kyusui.review.rules.storeys import direct_reach


def booster(case: Case) -> Ruling:
    if not case.devices(PUMPS):
        return no_case("no_booster")
    if not case.standard.supply.booster_allowed:
        return found(forbidden_pumps(case.network))
    return found() if case.standard.states("supply.booster_allowed") else undecided("not_stated")


def no_enlarging(case: Case, _: Rule) -> Ruling:
    return found(enlargements(case.network))


def sizes(case: Case, rule: Sizes) -> Ruling:
    """Existing pipe is not the applicant's choice."""
    new = [s for s in case.network.sections if not s.existing]
    discouraged = [
        warning("size-discouraged", s.at, section=span(s), size=s.size_mm)
        for s in new
        if s.size_mm in rule.discouraged_mm
    ]
    return found([*banned_sizes(case.network, rule), *discouraged])


def taps(case: Case, rule: Taps) -> Ruling:
    counts = case.taps_by_meter()
    if not counts:
        return undecided("no_metered_taps") if case.direct_points else no_case("no_metered_taps")
    listed = [
        (count, size_of(*meter), meter[1].at)
        for meter, count in counts.items()
        if size_of(*meter) in rule.most
    ]
    if not listed:
        return no_case("meter_not_listed")
    count, size, _ = max(listed, key=lambda meter: meter[0] / rule.most[meter[1]])
    over = [
        error("many-taps", at, count=n, size=s, most=rule.most[s]) for n, s, at in listed if n > rule.most[s]
    ]
    return found(over, "taps_found", count=count, size=size, most=rule.most[size])


def no_tank_with_direct(case: Case, _: Rule) -> Ruling:
    """One tap ahead of the tank, for cleaning it or for emergencies, is not a second method."""
    if not case.tank_inlets:
        return no_case("no_tank")
    count = len(case.direct_points)
    if count == 1 and not case.network.dwellings:
        return undecided("one_direct_tap")
    return found([error("tank-with-direct", case.tank_inlets[0].at, count=count)] if count else [])


def storeys(case: Case, rule: Storeys) -> Ruling:
    reach = direct_reach(case)
    if reach is None:
        return no_case("nothing_direct")
    if reach.least > rule.most:
        breach = error(
            "too-many-storeys", reach.at, storey=reach.least, height=reach.height_m, most=rule.most
        )
        return found([breach])
    if reach.most > rule.most:
        return undecided("storeys_unsure", height=reach.height_m, most=rule.most)
    return found((), "storeys_found", height=reach.height_m, most=rule.most)


def largest_direct_meter(case: Case, rule: LargestMeter) -> Ruling:
    if not case.direct_points:
        return no_case("nothing_direct")
    meters = [(size_of(s, meter), meter.at) for s in case.network.sections for meter in s.meters]
    if not meters:
        return undecided("no_meter")
    over = [
        error("direct-meter-too-large", at, size=size, most=rule.most_mm)
        for size, at in meters
        if size > rule.most_mm
    ]
    return found(over, "size_found", size=max(size for size, _ in meters), most=rule.most_mm)
