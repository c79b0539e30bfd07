"""The rows of a `Result`. They are built when first read, so that a search pays only for the verdict."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, TypeVar, overload

from calc.conditions import DemandMethod
from calc.friction import velocity_mps
from calc.heads import NOTHING, Heads
from calc.result import FixtureResult, GradePoint, SectionResult
from calc.tree import ROOT

T = TypeVar("T")


class Lazy(Sequence[T]):
    """A tuple that is made on first use. It compares, hashes and pickles as that tuple."""

    def __init__(self, rows: Callable[[], Iterable[T]]) -> None:
        self._rows = rows
        self._made: tuple[T, ...] | None = None

    @property
    def _tuple(self) -> tuple[T, ...]:
        if self._made is None:
            self._made = tuple(self._rows())
        return self._made

    @overload
    def __getitem__(self, place: int) -> T: ...
    @overload
    def __getitem__(self, place: slice) -> tuple[T, ...]: ...
    def __getitem__(self, place: int | slice) -> T | tuple[T, ...]:
        return self._tuple[place]

    def __len__(self) -> int:
        return len(self._tuple)

    def __iter__(self) -> Iterator[T]:
        return iter(self._tuple)

    def __eq__(self, other: object) -> bool:
        return self._tuple == (other._tuple if isinstance(other, Lazy) else other)

    def __hash__(self) -> int:
        return hash(self._tuple)

    def __repr__(self) -> str:
        return repr(self._tuple)

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (self._tuple,)


class SectionRows(Lazy[SectionResult]):
    """A row that is asked for by its place is made alone: a meter's check needs only its own section."""

    def __init__(self, heads: Heads) -> None:
        super().__init__(lambda: map(self._row, heads.tree.nodes))
        self._heads = heads

    @overload
    def __getitem__(self, place: int) -> SectionResult: ...
    @overload
    def __getitem__(self, place: slice) -> tuple[SectionResult, ...]: ...
    def __getitem__(self, place: int | slice) -> SectionResult | tuple[SectionResult, ...]:
        if self._made is None and isinstance(place, int):
            return self._row(self._heads.tree.nodes[place])
        return self._tuple[place]

    @cached_property
    def _demand(self) -> tuple[Sequence[DemandMethod], Sequence[float]]:
        in_use = {group: choice.fixtures for group, choice in self._heads.in_use.choices.items()}
        return self._heads.service.demand.methods(in_use)

    def _row(self, node: int) -> SectionResult:
        heads, (methods, loads) = self._heads, self._demand
        service, tree, flows, losses = heads.service, heads.tree, heads.in_use.flows, heads.service.losses
        section = tree.sections[node]
        flow_lpm, bore_mm, needed_m = flows.flow_lpm[node], losses.bore_mm(section), heads.needed_m[node]
        gradient = losses.gradient_permille(section, flow_lpm)
        return SectionResult(
            section=section,
            flow_lpm=flow_lpm,
            method=methods[node],
            load=loads[node],
            bore_mm=bore_mm,
            velocity_mps=velocity_mps(flow_lpm, bore_mm),
            gradient_permille=gradient,
            loss_m=gradient * section.length_m / 1000,
            devices=losses.devices(section, flow_lpm),
            fittings=losses.fittings(section, flow_lpm, tree.feed_mm(node)),
            factor=losses.factor_of(section),
            total_loss_m=heads.loss_m[node],
            height_m=service.height_m[node],
            needed_end_m=None if needed_m == NOTHING else needed_m,
            needed_start_m=None if needed_m == NOTHING else needed_m + heads.step_m[node],
            left_end_m=heads.left_m[node],
        )


def fixture_rows(heads: Heads) -> Iterator[FixtureResult]:
    service, tree, occupancy = heads.service, heads.tree, heads.service.occupancy
    in_use, counted = set(heads.fixtures), {n for group in occupancy.groups for n in group.counted}
    dwelling = {n: place for place, group in enumerate(occupancy.dwellings, 1) for n in group.fixtures}
    for number, (fixture, draw) in enumerate(zip(tree.network.fixtures, service.draws, strict=True)):
        node, used = tree.fixture_nodes[number], number in in_use
        yield FixtureResult(
            fixture=fixture,
            flow_lpm=draw.flow_lpm,
            flow_clause=draw.flow_clause,
            size_mm=draw.size_mm,
            in_use=used,
            counted=number in counted,
            dwelling=dwelling.get(number),
            height_m=service.height_m[node] - service.datum_m,
            loss=draw.loss if used else None,
            factor=service.losses.factor if draw.loss and draw.loss.factored else 1.0,
            min_head_m=draw.min_head_m,
            needed_m=draw.needed_m if used else None,
            required_head_m=_at_main_m(heads, node, draw.needed_m) if used else None,
            left_m=heads.after_m(node) - (draw.needed_m - draw.min_head_m) if used else None,
            load_units=service.demand.load_units.get(number),
        )


def _at_main_m(heads: Heads, node: int, needed_m: float) -> float:
    """The head at the main that gives `needed_m` at a node, or keeps the node's booster supplied."""
    boosted_by, booster = heads.service.boosted_by, heads.service.boosted_by[node]
    while booster != ROOT:
        node, needed_m, booster = booster, heads.needed_m[booster], boosted_by[heads.tree.parent[booster]]
    return heads.service.design_head_m - heads.left_m[node] + needed_m


def grade_line(heads: Heads, path: Sequence[int]) -> Iterator[GradePoint]:
    """Along these nodes from the root, with a step at each section's devices and at a pump."""
    service, tree = heads.service, heads.tree

    def corner(node: int, left_m: float) -> GradePoint:
        height_m = service.height_m[node]
        return GradePoint(tree.point(node), service.distance_m[node], height_m, height_m + left_m)

    yield corner(ROOT, heads.left_m[ROOT])
    for node in path:
        if devices_m := service.losses.devices_m(tree.sections[node], heads.flow_lpm[node]):
            yield corner(node, heads.left_m[node] + devices_m)
        yield corner(node, heads.left_m[node])
        if heads.after_m(node) > heads.left_m[node]:
            yield corner(node, heads.after_m(node))
