"""Refusing a network or conditions, built in code, that cannot be calculated."""

import math
from collections.abc import Collection, Iterator
from itertools import chain, islice
from operator import lt
from typing import get_args

from calc.conditions import Building, Conditions, DemandMethod
from calc.findings import Finding, InputError, Point, error
from calc.kinds import DEVICES, FIXTURES
from calc.network import Network
from calc.tree import ROOT, Tree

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


def validated(network: Network, conditions: Conditions) -> Tree:
    """Raises `InputError` with what is wrong."""
    if not network.sections:
        raise InputError(error("network-empty"))
    if len(network.sections) > MOST_SECTIONS:
        raise InputError(error("network-too-large", count=len(network.sections), most=MOST_SECTIONS))
    tree = Tree(network)
    faults = chain(
        _shape_faults(tree),
        _section_faults(tree),
        _device_faults(tree),
        _fixture_faults(tree),
        _dwelling_faults(tree),
        _figure_faults(conditions, "-"),
    )
    if found := list(islice(faults, _MOST_FINDINGS)):
        raise InputError(*found)
    return tree


def _shape_faults(tree: Tree) -> Iterator[Finding]:
    if len(tree.node) == len(tree.sections) + 1 and all(map(lt, tree.parent, tree.nodes)):
        return
    points = {tree.network.root}
    for node, section in enumerate(tree.sections):
        if section.start not in points:
            yield error("network-order", section.at, section=tree.name(node), point=section.start)
        if section.end in points:
            yield error("network-loop", section.at, section=tree.name(node), point=section.end)
        points.add(section.end)


def _section_faults(tree: Tree) -> Iterator[Finding]:
    """Whole columns are tried first; sections are gone through only to name a fault."""
    columns: dict[str, Collection[float]] = {
        "size_mm": set(tree.size_mm),
        "length_m": tree.length_m,
        "rise_m": tree.rise_m,
        "bends_90": {section.bends_90 for section in tree.sections},
        "bends_45": {section.bends_45 for section in tree.sections},
    }
    in_range = all(_within(name, column) for name, column in columns.items())
    if not (in_range and {section.tee for section in tree.sections} <= {None, *_CHOICES["tee"]}):
        for node, section in enumerate(tree.sections):
            yield from _figure_faults(section, tree.name(node), section.at, ("size_mm",))


def _device_faults(tree: Tree) -> Iterator[Finding]:
    for node in tree.with_devices:
        for device in tree.sections[node].devices:
            yield from _figure_faults(device, tree.name(node), device.at)
            if device.kind not in DEVICES:
                yield error("network-unknown-kind", device.at, place=tree.name(node), kind=str(device.kind))


def _fixture_faults(tree: Tree) -> Iterator[Finding]:
    """Of fixtures with the same figures, one is checked."""
    fixtures, nodes = tree.network.fixtures, tree.fixture_nodes
    if nodes and not (min(nodes) in tree.nodes and max(nodes) in tree.nodes):
        strays = (fixture for fixture, node in zip(fixtures, nodes, strict=True) if node not in tree.nodes)
        yield from (error("network-unknown-point", fixture.at, point=fixture.point) for fixture in strays)
    for fixture in map(fixtures.__getitem__, tree.figures):
        yield from _figure_faults(fixture, fixture.point, fixture.at)
        if fixture.kind not in FIXTURES:
            yield error("network-unknown-kind", fixture.at, place=fixture.point, kind=str(fixture.kind))


def _dwelling_faults(tree: Tree) -> Iterator[Finding]:
    network = tree.network
    for mark in network.dwellings:
        yield from _figure_faults(mark, mark.point, mark.at)
        if not (mark.family or mark.one_room):
            yield error("network-bad-value", mark.at, place=mark.point, name="family", value="0")
    for point in (*(mark.point for mark in network.dwellings), *network.one_room, *network.non_residential):
        if tree.node.get(point, ROOT) == ROOT:
            yield error("network-unknown-point", point=point)


def _figure_faults(
    thing: object, place: str, at: Point | None = None, required: tuple[str, ...] = ()
) -> Iterator[Finding]:
    for name in getattr(thing, "__slots__", ()):
        value = getattr(thing, name)
        if value is None and name not in _REQUIRED and name not in required:
            continue
        if (name in _RANGES and not _within(name, [value])) or value not in _CHOICES.get(name, [value]):
            yield error("network-bad-value", at, place=place, name=name, value=str(value))


def _within(name: str, values: Collection[float]) -> bool:
    least, most = _RANGES[name]
    try:
        return math.isfinite(sum(values)) and least <= min(values) and max(values) <= most
    except (TypeError, OverflowError):
        return False
