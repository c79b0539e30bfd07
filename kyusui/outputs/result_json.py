"""result.json, format 1. Keys may be added to it; none is ever renamed."""

from collections.abc import Iterable, Mapping
from dataclasses import fields, is_dataclass
from typing import TYPE_CHECKING, Any

from calc.findings import Finding
from kyusui import __version__
from kyusui.messages import Lang, describe, remedy, term
from kyusui.report import Offset, Report

if TYPE_CHECKING:
    from calc.result import FixtureResult, Loss, Result, SectionResult
    from calc.sizing.result import Sizing

FORMAT = 1
_DECIMALS = 4  # keeps float noise out, and is far below what any input is known to

Json = dict[str, Any]


def result_json(report: Report, lang: Lang = "ja") -> Json:
    """The heads at the top are those of the service with the least margin."""
    governing = report.governing
    services = list(enumerate(report.results))
    boosters = [booster for result in report.results for booster in result.boosters]
    inputs = {"drawing": report.path, **report.inputs} if report.path else report.inputs
    whole = {
        "format": FORMAT,
        "version": __version__,
        "standard": report.standard.name if report.standard else None,
        "verdict": report.verdict,
        **_heads(governing),
        "pressure_mpa": governing and governing.pressure_mpa,
        "demand": governing and governing.demand,
        "sections": [_section(s, n) for n, result in services for s in result.sections],
        "fixtures": [_fixture(f, n) for n, result in services for f in result.fixtures],
        "booster": max(boosters, key=lambda booster: booster.total_head_m, default=None),
        "offsets": [_offset(offset) for offset in report.offsets],
        "findings": findings_json(report.findings, lang),
        "questions": [
            {
                "code": q.finding.code,
                "wants": q.wants,
                "at": q.at,
                "choices": q.choices,
                "message": describe(q.finding, lang),
            }
            for q in report.questions
        ],
        "services": [_service(report, n) for n, _ in services],
        "survey": report.survey.as_json() if report.survey else None,
        "title": report.title,
        "sources": report.sources,
        "inputs": {role: str(path.absolute()) for role, path in inputs.items()},
    }
    return {key: plain(value) for key, value in whole.items()}


def findings_json(findings: Iterable[Finding], lang: Lang) -> list[Json]:
    return [
        {
            "code": finding.code,
            "severity": finding.severity,
            "message": describe(finding, lang),
            "remedy": remedy(finding, lang),
            "clause": finding.clause,
            "at": plain(finding.at),
            "also_at": plain(finding.also_at),
        }
        for finding in findings
    ]


def plain(value: Any) -> Any:
    """A value as JSON holds it. A dataclass is given without its findings, which are listed once.

    >>> plain({"at": (0.1 + 0.2, -0.0), "far": float("inf")})
    {'at': [0.3, 0.0], 'far': None}
    """
    if isinstance(value, float):
        return round(float(value), _DECIMALS) + 0.0 if value - value == 0 else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if hasattr(value, "item"):  # a number of numpy's
        return plain(value.item())
    if is_dataclass(value):
        return {f.name: plain(getattr(value, f.name)) for f in fields(value) if f.name != "findings"}
    return [plain(item) for item in value]


def _heads(result: "Result | None") -> Json:
    return {
        "design_head_m": result and result.design_head_m,
        "required_head_m": result and result.required_head_m,
        "margin_m": result and result.margin_m,
    }


def _service(report: Report, number: int) -> Json:
    result = report.results[number]
    supply = report.supplies[number] if report.supplies else None
    return {
        **_heads(result),
        "view": report.reading and report.reading.services[number].calculated.kind,
        "demand": result.demand,
        "selection": result.selection,
        "critical_path": result.critical_path,
        "boosters": result.boosters,
        "meters": supply.meters if supply else (),
        "tank": supply and supply.tank,
        "sizing": _sizing(report.sizings[number]) if report.sizings else None,
    }


def _sizing(sizing: "Sizing") -> Json:
    return {
        "passes": sizing.passes,
        "proven": sizing.proven,
        "margin_before_m": sizing.before.margin_m,
        "margin_after_m": sizing.after.margin_m,
        "pipe_before_mm_m": sizing.pipe_before_mm_m,
        "pipe_after_mm_m": sizing.pipe_after_mm_m,
        "changes": [
            {
                "from": change.start,
                "to": change.end,
                "device": change.device or None,
                "from_mm": change.from_mm,
                "to_mm": change.to_mm,
                "length_m": change.length_m,
                "at": change.at,
            }
            for change in sizing.changes
        ],
    }


def _section(result: "SectionResult", service: int) -> Json:
    section = result.section
    return {
        "from": section.start,
        "to": section.end,
        "material": section.material,
        "size_mm": section.size_mm,
        "length_m": section.length_m,
        "rise_m": section.rise_m,
        "flow_lpm": result.flow_lpm,
        "velocity_mps": result.velocity_mps,
        "gradient_permille": result.gradient_permille,
        "loss_m": result.loss_m,
        "devices": [_loss(loss) for loss in result.devices],
        "fittings": [_loss(loss) | {"count": loss.count} for loss in result.fittings],
        "factor": result.factor,
        "total_loss_m": result.total_loss_m,
        "needed_head_m": result.needed_start_m,
        "head_left_m": result.left_end_m,
        "existing": section.existing,
        "service": service,
    }


def _loss(loss: "Loss") -> Json:
    return {
        "kind": loss.kind,
        "size_mm": loss.size_mm,
        "loss_m": loss.loss_m,
        "basis": loss.basis,
        "clause": loss.clause,
    }


def _fixture(result: "FixtureResult", service: int) -> Json:
    fixture = result.fixture
    return {
        "name": fixture.name or term(fixture.kind),
        "kind": fixture.kind,
        "flow_lpm": result.flow_lpm,
        "in_use": result.in_use,
        "height_m": result.height_m,
        "required_head_m": result.required_head_m,
        "head_left_m": result.left_m,
        "size_mm": result.size_mm,
        "loss_m": result.loss and result.loss.loss_m,
        "point": fixture.point,
        "at": fixture.at,
        "service": service,
    }


def _offset(offset: Offset) -> Json:
    return {
        "point": offset.point,
        "reference": offset.reference,
        "distance_m": offset.distance_m,
        "surveyed": offset.surveyed,
        "service": offset.service,
    }
