"""Refusing a network or conditions, built in code, that cannot be calculated."""

import math
from collections.abc import Iterator
from itertools import chain, islice
from typing import get_args

from calc.conditions import Building, Conditions, DemandMethod
from calc.findings import Finding, InputError, Point, error
from calc.kinds import DEVICES, FIXTURES
from calc.network import Network, Section

MOST_SECTIONS = 200_000
_MOST_FINDINGS = 100
_MOST_M = 100_000
_TINY = 1e-9
# The least and the most of each figure. Nothing real lies outside, and nothing inside overflows.
_RANGES = {
    "size_mm": (5, 3000),
    "length_m": (_TINY, _MOST_M),
    "rise_m": (-_MOST_M, _MOST_M),
    "bends_90": (0, 10_000),
    "bends_45": (0, 10_000),
    "loss_m": (0, 1000),
    "flow_lpm": (_TINY, 1_000_000),
    "min_head_m": (0, 1000),
    "family": (0, 100_000),
    "one_room": (0, 100_000),
    "residents": (_TINY, 1_000_000),
    "pressure_mpa": (_TINY, 2),
    "cover_m": (0, 20),
    "residents_per_dwelling": (_TINY, 50),
    "fitting_factor": (1, 10),
}
_CHOICES = {
    "demand": get_args(DemandMethod),
    "building": get_args(Building),
    "load_unit_use": ("public", "private"),
    "load_unit_curve": ("flush_valve", "flush_tank"),
    "tee": ("run", "branch"),
}
_REQUIRED = ("length_m", "rise_m", "bends_90", "bends_45", "family", "one_room")


def validate(network: Network, conditions: Conditions) -> None:
    """Raises `InputError` with what is wrong."""
    if not network.sections:
        raise InputError(error("network-empty"))
    if len(network.sections) > MOST_SECTIONS:
        raise InputError(error("network-too-large", count=len(network.sections), most=MOST_SECTIONS))
    points = {network.root}
    faults = chain(
        _section_faults(network, points), _outlet_faults(network, points), _figure_faults(conditions, "-")
    )
    if found := list(islice(faults, _MOST_FINDINGS)):
        raise InputError(*found)


def _section_faults(network: Network, points: set[str]) -> Iterator[Finding]:
    """Adds each section's end to `points`."""
    for section in network.sections:
        if section.start not in points:
            yield error("network-order", section.at, section=_name(section), point=section.start)
        if section.end in points:
            yield error("network-loop", section.at, section=_name(section), point=section.end)
        points.add(section.end)
        if not _is_sound(section):
            yield from _figure_faults(section, _name(section), section.at, ("size_mm",))
        for device in section.devices:
            yield from _figure_faults(device, _name(section), device.at)
            if device.kind not in DEVICES:
                yield error("network-unknown-kind", device.at, place=_name(section), kind=str(device.kind))


def _is_sound(section: Section) -> bool:
    """A quick test that passes only what `_figure_faults` would."""
    try:
        return (
            _TINY <= section.length_m <= _MOST_M
            and -_MOST_M <= section.rise_m <= _MOST_M
            and 5 <= section.size_mm <= 3000
            and section.bends_90 == section.bends_45 == 0
            and section.tee is None
        )
    except TypeError:
        return False


def _outlet_faults(network: Network, points: set[str]) -> Iterator[Finding]:
    points.discard(network.root)
    sound = set()
    for fixture in network.fixtures:
        if fixture.point not in points:
            yield error("network-unknown-point", fixture.at, point=fixture.point)
        figures = (fixture.kind, fixture.flow_lpm, fixture.size_mm, fixture.loss_m, fixture.min_head_m)
        if figures not in sound:
            sound.add(figures)
            yield from _figure_faults(fixture, fixture.point, fixture.at)
            if fixture.kind not in FIXTURES:
                yield error("network-unknown-kind", fixture.at, place=fixture.point, kind=str(fixture.kind))
    for mark in network.dwellings:
        yield from _figure_faults(mark, mark.point, mark.at)
        if not (mark.family or mark.one_room):
            yield error("network-bad-value", mark.at, place=mark.point, name="family", value="0")
    for point in (*(mark.point for mark in network.dwellings), *network.one_room, *network.non_residential):
        if point not in points:
            yield error("network-unknown-point", point=point)


def _figure_faults(
    thing: object, place: str, at: Point | None = None, required: tuple[str, ...] = ()
) -> Iterator[Finding]:
    for name in getattr(thing, "__slots__", ()):
        value = getattr(thing, name)
        if value is None and name not in _REQUIRED and name not in required:
            continue
        if (name in _RANGES and not _within(value, *_RANGES[name])) or value not in _CHOICES.get(
            name, [value]
        ):
            yield error("network-bad-value", at, place=place, name=name, value=str(value))


def _within(value: float, least: float, most: float) -> bool:
    try:
        return math.isfinite(value) and least <= value <= most
    except (TypeError, OverflowError):
        return False


def _name(section: Section) -> str:
    return f"{section.start}-{section.end}"
