"""What `kyusui iso` makes of a calculated drawing."""

from dataclasses import fields

from calc.conditions import Conditions
from calc.findings import Finding, InputError, note, warning
from calc.result import Result
from calc.solve import solve
from dxfio.figure import Figure
from dxfio.reading import Service, View
from dxfio.write import new_dxf
from kyusui.compare import changes, match
from kyusui.iso import DEFAULT_ANGLE_DEG, words
from kyusui.iso.form import form
from kyusui.iso.read_back import ReadBack, read_back
from kyusui.iso.sheet import draw_isometric
from kyusui.messages import Lang, text
from kyusui.outputs.documents import Outcome
from kyusui.report import Report

_ON_THE_SHEET = ("pressure_mpa", "cover_m")
_MEASURED_M = 0.15  # between a length that is measured on a plan and one that is written


def iso_documents(report: Report, lang: Lang = "ja", angle_deg: float = DEFAULT_ANGLE_DEG) -> Outcome:
    """NAME.iso.dxf, and a finding for whatever it does not say as its source does."""
    assert report.reading is not None
    findings: list[Finding] = []
    sources = [
        _source(*each, report, findings) for each in zip(report.reading.services, report.results, strict=True)
    ]
    own = {"sheet": words.TITLE, "scale": text("completion.no_scale", "ja")}
    sheet = form(words.TITLE, report.title, own, "ISO-FRAME", "ja")
    isometric = draw_isometric(report, [view for view, _ in sources], angle_deg, sheet)
    data = new_dxf(Figure([*sheet.items, *isometric.items]), version="R12")
    back = read_back(data, [result for _, result in sources], report)
    facts = {
        "angle_deg": angle_deg,
        "text_height_mm": round(isometric.text_mm, 2),
        "crossings": isometric.diagram.crossings,
        "source": [view.kind for view, _ in sources],
        "source_head_m": [result.required_head_m for _, result in sources],
        "read_back_head_m": [result and result.required_head_m for result in back.results],
    }
    return Outcome(
        report.with_findings([*findings, *isometric.findings, *back.findings, *_left_behind(report)]),
        {"iso.dxf": data},
        {"isometric": facts},
        _lines([result for _, result in sources], back, lang),
    )


def _source(service: Service, result: Result, report: Report, findings: list[Finding]) -> tuple[View, Result]:
    """The plan and its calculation; the drafter's isometric if there is no plan that can be calculated."""
    plan, isometric = service.plan, service.isometric
    if isometric is None:
        return service.calculated, result
    if plan is None or plan.faults or (of_plan := _solved(plan, report)) is None:
        findings.append(warning("iso-redrawn", isometric.branch))
        return isometric, result
    if differences := changes(match(isometric.network, plan.network), _MEASURED_M):
        findings.append(warning("iso-from-plan", differences[0].after.place.at, count=len(differences)))
    return plan, of_plan


def _solved(plan: View, report: Report) -> Result | None:
    assert report.standard is not None
    try:
        return solve(plan.network, report.standard, report.conditions)
    except InputError:
        return None


def _left_behind(report: Report) -> list[Finding]:
    """Settings that bear on the head and that a drawing has no words for."""
    usual = Conditions()
    names = [
        field.name
        for field in fields(Conditions)
        if field.name not in _ON_THE_SHEET
        and getattr(report.conditions, field.name) != getattr(usual, field.name)
    ]
    names += ["standard"] if "standard" in report.inputs else []
    return [note("iso-needs-settings", names=", ".join(names))] if names else []


def _lines(sources: list[Result], back: ReadBack, lang: Lang) -> tuple[str, ...]:
    return tuple(
        text("iso.read_back", lang, iso=drawn.required_head_m, source=source.required_head_m)
        for source, drawn in zip(sources, back.results, strict=True)
        if drawn
    )
