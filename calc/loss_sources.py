"""Which of a standard's figures gives the loss in a kind of device at a size.

The chosen standard's own figure comes first, for the kind or for one that it is `like`; then that of the
standard it extends, and so on. Failing all, the nearest size that has a figure is scaled.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from calc.curve import Curve
from calc.standards import Standard
from calc.standards.hydraulics import LossData


@dataclass(frozen=True, slots=True)
class Source:
    """One of `curve`, `length_m` and `fixed_m` is given."""

    kind: str  # and `size_mm`: what the figure is printed for
    size_mm: int
    clause: str
    curve: Curve | None = None
    length_m: float | None = None
    fixed_m: float | None = None
    beyond_m_per_lpm: float | None = None
    spring_loaded: bool = False


@lru_cache(maxsize=1024)
def find_source(standard: Standard, kind: str, size_mm: int, lined: bool = False) -> Source | None:
    """`lined` asks for the fittings of lined steel pipe. None: no standard has any figure for the kind."""
    ranked = [
        ((abs(math.log(source.size_mm / size_mm)), max(reached, distance), steps, distance), source)
        for steps, (name, data, reached) in enumerate(_alike(standard, kind))
        for key, source in _figures(standard, name, data, size_mm, lined)
        for distance in [standard.origins[key].distance]
    ]
    return min(ranked, key=lambda pair: pair[0])[1] if ranked else None


def curve_loss_m(source: Source, curve: Curve, flow_lpm: float) -> tuple[float, bool]:
    """The loss, and whether the flow is outside what the standard provides for.

    >>> curve = Curve.from_toml("10:0.47 12:0.68 15:1.06 21:2.08")
    >>> [curve_loss_m(Source("tap", 13, ""), curve, flow_lpm) for flow_lpm in (12, 42)]
    [(0.68, False), (8.32, True)]
    """
    if flow_lpm < curve.xs[0]:
        return curve.ys[0] * (1 if source.spring_loaded else (flow_lpm / curve.xs[0]) ** 2), True
    if flow_lpm <= curve.xs[-1]:
        return curve.between(flow_lpm), False
    if source.beyond_m_per_lpm is not None:
        return curve.ys[-1] + source.beyond_m_per_lpm * (flow_lpm - curve.xs[-1]), False
    return curve.ys[-1] * (flow_lpm / curve.xs[-1]) ** 2, True


def _alike(standard: Standard, kind: str) -> Iterator[tuple[str, LossData, int]]:
    """The kind and those that it is like, each with the distance of the farthest standard that said so."""
    seen, reached = set(), 0
    while kind not in seen and (data := standard.loss.get(kind)):
        seen.add(kind)
        yield kind, data, reached
        if data.like:
            kind, reached = data.like, max(reached, standard.origins[f"loss.{kind}.like"].distance)


def _figures(
    standard: Standard, kind: str, data: LossData, size_mm: int, lined: bool
) -> Iterator[tuple[str, Source]]:
    """Each figure with its key. Of two that rank alike, the first is taken."""
    for size, curve in data.by_flow.items():
        key, beyond = f"loss.{kind}.by_flow.{size}", data.beyond_m_per_lpm.get(size)
        yield key, Source(kind, size, standard.clause(key), curve, None, None, beyond, data.spring_loaded)
    for table, lengths in (
        ("lined_length_m", data.lined_length_m if lined else {}),
        ("length_m", data.length_m),
    ):
        for size, length_m in lengths.items():
            key = f"loss.{kind}.{table}.{size}"
            yield key, Source(kind, size, standard.clause(key), length_m=length_m)
    if data.fixed_m is not None:
        key = f"loss.{kind}.fixed_m"
        yield key, Source(kind, size_mm, standard.clause(key), fixed_m=data.fixed_m)
