"""What `kyusui complete` makes of a calculated drawing."""

from pathlib import Path

from dxfio.figure import Caption, Figure, Item
from dxfio.write import new_dxf
from kyusui.compare import lines_of
from kyusui.completion import wording
from kyusui.completion.clouds import Clouded, clouds
from kyusui.completion.comparison import Comparison, compare_with_design
from kyusui.completion.design import other_conditions
from kyusui.completion.json_keys import comparison_json, materials_json
from kyusui.completion.materials import count_materials
from kyusui.completion.pages import changes_on_plans, drawing_pages, framed, list_pages, spread
from kyusui.completion.workbook import materials_xlsx
from kyusui.figures import parts, pdf
from kyusui.figures.annotations import annotation_figure
from kyusui.figures.font import missing_glyphs
from kyusui.figures.geometry import extent, grown, transformed
from kyusui.iso import DEFAULT_ANGLE_DEG
from kyusui.iso.form import A3_MM
from kyusui.iso.marks import TEXT_MM
from kyusui.iso.road import road_part
from kyusui.messages import Lang, text
from kyusui.outputs.documents import Outcome, offset_files
from kyusui.report import Report
from kyusui.survey import apply_survey

_FILED: Lang = "ja"  # the language of what goes to the utility, whatever the user's


def completion_documents(
    report: Report,
    lang: Lang = "ja",
    design: Report | None = None,
    survey: Path | None = None,
    angle_deg: float = DEFAULT_ANGLE_DEG,
) -> Outcome:
    """`design` is calculated. Raises `InputError` for a survey that is refused: no set is made without it."""
    reading = report.reading
    assert reading is not None
    comparison = compare_with_design(design, report) if design else None
    report = apply_survey(report, survey) if survey else report
    materials = count_materials(
        (service.calculated, road_part(reading, service, site, service.calculated))
        for service, site in zip(reading.services, report.sites, strict=True)
    )
    drawn = drawing_pages(report, comparison, angle_deg, _FILED)
    report = report.with_findings([*drawn.findings, *(other_conditions(design, report) if design else ())])
    pages = [*drawn.pages, *list_pages(report, materials, comparison, _FILED)]
    captions = (item.text for page in pages for item in page.items if isinstance(item, Caption))
    if lost := missing_glyphs([*captions, *report.title.values()], report.font):
        report = report.with_findings(lost)  # which the lists must now show
        pages = [*drawn.pages, *list_pages(report, materials, comparison, _FILED)]
    figures = framed(report, pages, _FILED)
    files = {
        "completion.pdf": pdf.pages(figures, A3_MM, text("completion.title", _FILED), report.font),
        "completion.dxf": new_dxf(spread(figures, drawn.pages[0].denominator or 1), version="R12"),
        "materials.xlsx": materials_xlsx(materials, report.title, _FILED),
        **offset_files(report),
    }
    clouded = _annotated(report, comparison, lang) if comparison and comparison.revisions else None
    keys = {"materials": materials_json(materials), **comparison_json(comparison, lang)}
    return Outcome(report, files, keys, _lines(report, comparison, lang), clouded)


def _annotated(report: Report, comparison: Comparison, lang: Lang) -> Figure:
    """The usual annotations, and the changes clouded on the drafter's own plan and isometric."""
    reading = report.reading
    assert reading is not None
    figure, scale = annotation_figure(report, lang), reading.text_height / TEXT_MM
    changes = list(changes_on_plans(report, comparison.revisions, lang))
    changes += [
        Clouded(wording.tag(revision, lang), lines_of(revision.change.after.place, view.legs))
        for revision in comparison.revisions
        if revision.service is not None and (view := reading.services[revision.service].isometric)
    ]
    near = grown(extent(point for change in changes for line in change.lines for point in line), 80 * scale)
    drawn: list[Item] = [*parts.background(reading.sheet, near), *figure.items]
    added = clouds(
        [change.moved((0, 0), 1 / scale) for change in changes], transformed(drawn, (0, 0), 1 / scale)
    )
    return Figure([*figure.items, *transformed(added, (0, 0), scale)], figure.scale)


def _lines(report: Report, comparison: Comparison | None, lang: Lang) -> tuple[str, ...]:
    before, after = comparison and comparison.design.governing, report.governing
    if not (comparison and before and after):
        return ()
    count = len(comparison.revisions)
    return (
        text("completion.compared", lang, count=count, before=before.margin_m, after=after.margin_m),
        *(f"  {r.number}. {wording.change_line(r.change, lang)}" for r in comparison.revisions),
    )
