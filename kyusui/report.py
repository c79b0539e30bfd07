"""Everything known about one drawing. Every output is a rendering of a `Report`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from calc.conditions import Conditions
from calc.findings import Finding, InputError, Point, has_error

if TYPE_CHECKING:
    from calc.result import Result
    from calc.sizing.result import Sizing
    from calc.standards import Standard
    from calc.supply_result import Supply
    from dxfio.read.decisions import Question
    from dxfio.reading import Reading
    from dxfio.site import Site
    from kyusui.review.model import Check
    from kyusui.survey.model import Survey

Verdict = Literal["pass", "fail", "unreadable"]
Source = Literal["option", "job", "drawing", "office", "standard", "default"]

_FLOW_UNKNOWN = ("tank-flow-unknown", "fixture-flow-unknown")
_SEVERITIES = ("error", "warning", "note")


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
    """`results`, `supplies`, `sizings` and `sites` run parallel to `reading.services`.

    An unreadable drawing has no results. A network built in code has no `path` and no `reading`.
    """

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
    supplies: tuple[Supply, ...] = ()  # the meters and the tank
    sizings: tuple[Sizing, ...] = ()  # empty unless the services were sized
    survey: Survey | None = None
    checks: tuple[Check, ...] = ()  # empty unless it was reviewed
    font: Path | None = None  # for the PDFs; None: the bundled one
    inputs: Mapping[str, Path] = field(default_factory=dict)  # other files read, by role: "job", "symbols"

    @property
    def governing(self) -> Result | None:
        """The service with the least margin."""
        return min(self.results, key=lambda r: r.margin_m, default=None)

    @property
    def verdict(self) -> Verdict:
        if not self.results:
            return "unreadable"
        return "fail" if has_error(self.findings) else "pass"

    @property
    def questions(self) -> list[Question]:
        """The errors that an entry in the answers file would settle."""
        from dxfio.read.decisions import Question  # a network built in code needs no reader

        asked = [q for q in self.reading.questions if q.finding in self.findings] if self.reading else []
        flows = [f for f in self.findings if f.code in _FLOW_UNKNOWN and self.reading]
        return asked + [Question(f, "flow_lpm", f.at) for f in flows if f.at]

    def with_findings(self, findings: Iterable[Finding]) -> Report:
        """The report with more findings. One that it has already is not repeated."""
        unique = {(f.code, f.severity, f.at, tuple(f.params.items())): f for f in (*self.findings, *findings)}
        ordered = sorted(unique.values(), key=lambda f: _SEVERITIES.index(f.severity))
        return replace(self, findings=tuple(ordered))

    def refused(self, findings: Iterable[Finding]) -> Report:
        """The report as an unreadable one, for these reasons: it keeps no calculated figure."""
        kept = self.findings
        if self.results:
            kept = self.reading.findings if self.reading else ()
        bare = replace(
            self, results=(), supplies=(), sizings=(), offsets=(), survey=None, checks=(), findings=kept
        )
        return bare.with_findings(findings)


def require_results(report: Report) -> None:
    """Raises `InputError`, with the reasons, if the report is an unreadable one."""
    if not report.results:
        raise InputError(*(finding for finding in report.findings if finding.severity == "error"))
