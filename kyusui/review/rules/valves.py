"""The branch fitting, and the valves that must stand ahead of or behind something."""

from collections.abc import Collection, Iterator

from calc.findings import Point, error
from calc.kinds import BRANCHES, CHECK_VALVES, PUMPS, STOP_VALVES
from calc.network import Device, Section
from calc.standards.rules import Branch, FromSize, Rule
from kyusui.review.rules.case import Case, Ruling, behind, found, no_case, undecided

_METERS = frozenset({"meter"})  # a meter unit has its valves built in
_EQUIPMENT = frozenset({"water_heater", "special"})


def _upstream(case: Case, section: Section, device: Device | None, own: bool = False) -> Iterator[str]:
    """The kinds ahead of a device, or of the section's end, nearest first. `own`: back to the last tee."""
    network = case.network
    count = next((k for k, d in enumerate(section.devices) if d is device), len(section.devices))
    yield from (d.kind for d in reversed(section.devices[:count]))
    while section.start in network.feeding and not (own and len(network.leaving[section.start]) > 1):
        section = network.feeding[section.start]
        yield from (d.kind for d in reversed(section.devices))


def _downstream(case: Case, section: Section, device: Device) -> Iterator[str]:
    """The kinds behind a device, as far as the next tee."""
    count = next(k for k, d in enumerate(section.devices) if d is device)
    yield from (d.kind for d in section.devices[count + 1 :])
    while len(onward := case.network.leaving[section.end]) == 1:
        section = onward[0]
        yield from (d.kind for d in section.devices)


def _has(kinds: Iterator[str], wanted: Collection[str], before: Collection[str] = ()) -> bool:
    """Whether a wanted kind comes before any of those in `before`."""
    return next((kind in wanted for kind in kinds if kind in wanted or kind in before), False)


def branch(case: Case, rule: Branch) -> Ruling:
    first = case.network.sections[0]
    fitting = next((d for d in first.devices if d.kind in BRANCHES), None)
    if fitting is None:
        return undecided("no_branch_fitting")
    if first.existing:
        return no_case("existing_branch")
    size_mm, main_mm = (
        fitting.size_mm or first.size_mm,
        max((v.main.size_mm or 0 for v in case.views), default=0),
    )
    if fitting.kind == "saddle":
        if size_mm >= rule.split_tee_from_mm:
            return found([error("needs-split-tee", fitting.at, size=size_mm, least=rule.split_tee_from_mm)])
        if main_mm > rule.saddle_main_up_to_mm:
            return undecided("large_main", size=main_mm, most=rule.saddle_main_up_to_mm)
    return found((), "branch_found", kind=fitting.kind, size=size_mm, least=rule.split_tee_from_mm)


def stop_cock(case: Case, _: Rule) -> Ruling:
    """Each meter has one ahead of it, and no other meter between them."""
    meters = case.devices(_METERS)
    if not meters:
        return found() if case.devices({"meter_unit"}) else undecided("no_meter")
    return found(
        error("no-stop-cock", meter.at or section.at)
        for section, meter in meters
        if not _has(_upstream(case, section, meter), STOP_VALVES, before=_METERS)
    )


def check_valve(case: Case, _: Rule) -> Ruling:
    """Each meter has one on its own pipe, ahead of it or behind."""
    meters = case.devices(_METERS)
    if not meters:
        return found() if case.devices({"meter_unit"}) else undecided("no_meter")
    return found(
        error("no-check-valve", meter.at or section.at)
        for section, meter in meters
        if not _has(_upstream(case, section, meter, own=True), CHECK_VALVES)
        and not _has(_downstream(case, section, meter), CHECK_VALVES)
    )


def booster_backflow(case: Case, _: Rule) -> Ruling:
    pumps = case.devices(PUMPS)
    if not pumps:
        return no_case("no_booster")
    return found(
        error("no-backflow-preventer", pump.at or section.at)
        for section, pump in pumps
        if not _has(_upstream(case, section, pump), {"rpz"})
    )


def _equipment(case: Case) -> list[tuple[str, Point | None, set[str]]]:
    """Each heater or special fixture: its kind, its place, and what is on the pipe that serves it alone."""
    feeding = case.network.feeding
    inline = [(s, d, d.kind, d.at) for s, d in case.devices(_EQUIPMENT)]
    at_ends = [(feeding[f.point], None, f.kind, f.at) for f in case.network.fixtures if f.kind in _EQUIPMENT]
    return [
        (kind, at or s.at, set(_upstream(case, s, d, own=True))) for s, d, kind, at in (*inline, *at_ends)
    ]


def equipment_stop(case: Case, _: Rule) -> Ruling:
    if not (things := _equipment(case)):
        return no_case("no_equipment")
    return found(
        error("equipment-no-stop", at, kind=kind) for kind, at, ahead in things if not ahead & STOP_VALVES
    )


def equipment_check(case: Case, _: Rule) -> Ruling:
    if not (things := _equipment(case)):
        return no_case("no_equipment")
    return found(
        error("equipment-no-check", at, kind=kind) for kind, at, ahead in things if not ahead & CHECK_VALVES
    )


def tank_reducing_valve(case: Case, rule: FromSize) -> Ruling:
    size_mm = case.network.sections[0].size_mm
    if not case.tank_inlets or size_mm < rule.from_mm:
        return no_case("no_large_tank_inlet", least=rule.from_mm)
    reduced = behind(case.network, {"reducing_valve"})
    return found(
        error("tank-no-reducing-valve", inlet.at, size=size_mm, least=rule.from_mm)
        for inlet in case.tank_inlets
        if inlet.point not in reduced
    )
