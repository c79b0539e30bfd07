"""What the schema cannot check: that kinds exist, and that tables make sense."""

from collections.abc import Collection, Iterator

from calc.findings import Finding, error
from calc.kinds import DEVICES, FIXTURES
from calc.standards.hydraulics import FITTINGS, HydraulicsData
from calc.tomlfile.checking import unknown_key


def faults(data: HydraulicsData, path: str) -> Iterator[Finding]:
    for key, names, known in _named_kinds(data):
        yield from (unknown_key(f"{key}.{name}", sorted(known), path) for name in names if name not in known)
    for key, rule, holds in _rules(data):
        if not holds:
            yield error("standard-impossible", path=path, key=key, rule=rule)


def _named_kinds(data: HydraulicsData) -> Iterator[tuple[str, Collection[str], frozenset[str]]]:
    lossy = DEVICES | FIXTURES | FITTINGS
    yield "loss", data.loss, lossy
    yield from ((f"loss.{kind}.like", [loss.like], lossy) for kind, loss in data.loss.items() if loss.like)
    yield "fittings.exempt", data.fittings.exempt, lossy
    yield "head.by_kind", data.head.by_kind, FIXTURES
    yield "head.non_residential", data.head.non_residential, FIXTURES
    yield "fixtures.flow_lpm", data.fixtures.flow_lpm, FIXTURES
    yield "fixtures.larger_flow_lpm", data.fixtures.larger_flow_lpm, FIXTURES
    yield "fixtures.size_mm", data.fixtures.size_mm, FIXTURES
    yield "load_units.public", data.load_units.public, FIXTURES
    yield "load_units.private", data.load_units.private, FIXTURES
    yield "in_use.not_counted", data.in_use.not_counted, FIXTURES
    uses = data.in_use.uses
    yield from ((f"in_use.uses.{use}", kinds, FIXTURES) for use, kinds in uses.items())
    yield "in_use.order", data.in_use.order, FIXTURES.difference(*uses.values()).union(uses)


def _rules(data: HydraulicsData) -> Iterator[tuple[str, str, bool]]:
    """Each key, what must hold of it in the language of formulas, and whether it does."""
    count, demand = data.in_use.count, data.demand
    whole = all(y.is_integer() and 1 <= y <= x for x, y in zip(count.xs, count.ys, strict=True))
    yield "in_use.count", "y = 1, 2, 3 ... <= x", whole and not count.dips
    yield "demand.ratio", "1 <= y1 <= y2 ...", demand.ratio.ys[0] >= 1 and not demand.ratio.dips
    yield "demand.rate_percent", "1 <= y <= 100", all(1 <= y <= 100 for y in demand.rate_percent.ys)
    for key, formulas in (("dwellings", demand.dwellings), ("residents", demand.residents)):
        limits = [formula.limit for formula in formulas]
        yield f"demand.{key}", "N1 < N2 ...", limits == sorted(set(limits))
    units = data.load_units
    for key, curve in (("flush_valve", units.flush_valve), ("flush_tank", units.flush_tank)):
        yield f"load_units.{key}", "0 < y1 <= y2 ...", curve.ys[0] > 0 and not curve.dips
    for material, bores in data.bore_mm.items():
        for size, bore in bores.items():
            yield f"bore_mm.{material}.{size}", f"{size / 2:g} - {size * 1.5:g}", 0.5 <= bore / size <= 1.5
