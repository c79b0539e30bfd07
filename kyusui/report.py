"""Everything known about one drawing. Every output is a rendering of a `Report`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from calc.conditions import Conditions
from calc.findings import Finding, Point, has_error

if TYPE_CHECKING:
    from calc.result import Result
    from calc.standards import Standard
    from dxfio.reading import Reading
    from dxfio.site import Site

Verdict = Literal["pass", "fail", "unreadable"]
Source = Literal["option", "job", "drawing", "office", "standard", "default"]


@dataclass(frozen=True, slots=True)
class Offset:
    """The distance from a reference point to a buried point of the service."""

    point: str  # saddle, stop_cock, meter, then stop_cock_2, marker_stake and so on
    reference: str
    distance_m: float
    at: Point
    reference_at: Point
    service: int = 0
    surveyed: bool = False


@dataclass(frozen=True)
class Report:
    """`results` and `sites` run parallel to `reading.services`. An unreadable drawing has no results."""

    path: Path | None = None
    reading: Reading | None = None
    standard: Standard | None = None
    conditions: Conditions = field(default_factory=Conditions)
    sources: Mapping[str, Source] = field(default_factory=dict)  # "standard", and fields of Conditions
    title: Mapping[str, str] = field(default_factory=dict)  # the title block, keyed as `Label.field`
    results: tuple[Result, ...] = ()
    sites: tuple[Site | None, ...] = ()  # None for a service with no plan
    offsets: tuple[Offset, ...] = ()
    findings: tuple[Finding, ...] = ()  # all of them, errors first; outputs number them from 1

    @property
    def governing(self) -> Result | None:
        """The service with the least margin."""
        return min(self.results, key=lambda r: r.margin_m, default=None)

    @property
    def verdict(self) -> Verdict:
        if not self.results:
            return "unreadable"
        return "fail" if has_error(self.findings) else "pass"
