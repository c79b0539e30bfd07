"""Sizing a service, and advice for one that fails."""

from collections.abc import Iterator
from dataclasses import replace

from calc.conditions import Conditions
from calc.findings import Finding, note
from calc.network import Network
from calc.result import Result
from calc.sizing.choices import Choices, Freedom
from calc.sizing.limits import HEAD_ERRORS, SIZE_ERRORS
from calc.sizing.result import Change, Sizing
from calc.sizing.sizer import Effort, Found, Sizer
from calc.solve import solve
from calc.standards import Standard
from calc.supply import assess

_THOROUGH = Effort(labels=60_000, proposed=6_000, tried=30_000, searches=1500)
_QUICK = Effort(labels=5_000, proposed=600, tried=600, searches=0)
_MOST_ADVISED_SECTIONS = 1000
_MOST_LISTED = 6


def size(drawn: Result, standard: Standard, conditions: Conditions) -> Sizing:
    """The sizes with least pipe that meet the limits on head, velocity and meters.

    >>> from calc.network import Fixture, Section
    >>> from calc.standards import load_standard
    >>> network = Network((Section("A", "B", 13, 40.0),), (Fixture("B", "bath_japanese"),))
    >>> standard, conditions = load_standard("kashiwa"), Conditions(pressure_mpa=0.15)
    >>> [change.to_mm for change in size(solve(network, standard, conditions), standard, conditions).changes]
    [20]
    """
    found = _best(Choices(drawn, standard, Freedom()), conditions, _THOROUGH)
    after = found.result or drawn
    if found.result is None:
        findings = list(_why_not(drawn, standard, conditions))
    else:
        findings = [] if found.proven else [note("sizing-not-proven")]
    return Sizing(
        before=drawn,
        after=after,
        passes=found.result is not None,
        proven=found.proven,
        changes=tuple(_changes(drawn.network, after.network)),
        pipe_before_mm_m=_pipe_mm_m(drawn.network),
        pipe_after_mm_m=_pipe_mm_m(after.network),
        findings=tuple(findings),
    )


def advise(drawn: Result, standard: Standard, conditions: Conditions) -> tuple[Finding, ...]:
    """The least pipe to add for a service to pass, or why none will do. Empty if sizes are not at fault."""
    findings = (*drawn.findings, *assess(drawn, standard, conditions).findings)
    if not any(f.severity == "error" and f.code in SIZE_ERRORS for f in findings):
        return ()
    if len(drawn.network.sections) > _MOST_ADVISED_SECTIONS:
        return (note("advice-run-size"),)
    found = _best(Choices(drawn, standard, Freedom(shrink=False)), conditions, _QUICK)
    if found.result is None:
        return tuple(_why_not(drawn, standard, conditions))
    changes = list(_changes(drawn.network, found.result.network))
    listed = note("advice-sizes", changes[0].at, changes=_listed(changes), margin=found.result.margin_m)
    return listed, *map(_device_note, [change for change in changes if change.device][:_MOST_LISTED])


def _device_note(change: Change) -> Finding:
    section = f"{change.start}-{change.end}"
    return note(
        "advice-device", change.at, section=section, kind=change.device, old=change.from_mm, new=change.to_mm
    )


def _best(choices: Choices, conditions: Conditions, effort: Effort) -> Found:
    """Devices and growth past a kept pipe are treated leniently only where nothing else passes."""
    found = Sizer(choices, conditions, effort).find()
    if found.result:
        return found
    return Sizer(replace(choices, freedom=replace(choices.freedom, lenient=True)), conditions, effort).find()


def _why_not(drawn: Result, standard: Standard, conditions: Conditions) -> Iterator[Finding]:
    choices, sections = (
        Choices(drawn, standard, Freedom(shrink=False, lenient=True, kept=True)),
        drawn.network.sections,
    )
    if any(s.existing or s.locked for s in sections):
        unlocked = _best(
            Choices(drawn, standard, Freedom(shrink=False, kept=True)), conditions, _QUICK
        ).result
        if unlocked and (changes := list(_changes(drawn.network, unlocked.network))):
            yield note("advice-kept", changes[0].at, changes=_listed(changes), margin=unlocked.margin_m)
            return
    largest = solve(choices.network([max(pipe.costs) for pipe in choices.pipes], {}), standard, conditions)
    if any(f.code in HEAD_ERRORS for f in largest.findings):
        yield _other_method(largest, standard, choices.largest_mm)
        yield from _stated_losses(largest)
    else:
        yield note("advice-none-found", size=choices.largest_mm)


def _stated_losses(largest: Result) -> Iterator[Finding]:
    """A stated loss does not fall with the size, though a larger device would lose less."""
    critical = set(largest.critical_path)
    stated = [
        (loss.with_factor(row.factor), device.at)
        for row in largest.sections
        if row.section.end in critical
        for device, loss in zip(row.section.devices, row.devices, strict=True)
        if loss.basis == "stated"
    ]
    if 0 < -largest.margin_m < (total_m := sum(loss_m for loss_m, _ in stated)):
        yield note("advice-stated-losses", stated[0][1], loss=total_m, short=-largest.margin_m)


def _other_method(largest: Result, standard: Standard, size_mm: int) -> Finding:
    at = next(f.at for f in largest.findings if f.code in HEAD_ERRORS)
    heads = {"size": size_mm, "required": largest.required_head_m, "design": largest.design_head_m}
    critical, clause = set(largest.critical_path), standard.clause("supply.booster_allowed")
    ends = {f.kind for f in largest.network.fixtures if f.point in critical} & {"tank", "level_valve"}
    if ends or any(booster.point in critical for booster in largest.boosters):
        return note("advice-lower-inlet", at, "", **heads)
    if standard.supply.booster_allowed:
        return note("advice-booster", at, clause, **heads)
    return note("advice-tank", at, clause, **heads)


def _changes(before: Network, after: Network) -> Iterator[Change]:
    for old, new in zip(before.sections, after.sections, strict=True):
        if old.size_mm != new.size_mm:
            yield Change(old.start, old.end, old.size_mm, new.size_mm, old.length_m, at=old.at)
        for was, now in zip(old.devices, new.devices, strict=True):
            if was.size_mm and now.size_mm and was.size_mm not in (now.size_mm, old.size_mm):
                yield Change(old.start, old.end, was.size_mm, now.size_mm, 0.0, was.kind, was.at or old.at)


def _pipe_mm_m(network: Network) -> float:
    return sum(section.size_mm * section.length_m for section in network.sections)


def _listed(changes: list[Change]) -> str:
    parts = [f"{c.start}-{c.end}" + ("" if c.device else f" φ{c.from_mm}→φ{c.to_mm}") for c in changes]
    rest = f" … (+{len(parts) - _MOST_LISTED})" if len(parts) > _MOST_LISTED else ""
    return ", ".join(parts[:_MOST_LISTED]) + rest
