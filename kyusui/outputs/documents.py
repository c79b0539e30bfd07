"""The documents of a run, as bytes, keyed by what follows NAME in their file names."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from dxfio.figure import Figure
from dxfio.write import add_layers, new_dxf
from kyusui.figures.annotations import annotation_figure
from kyusui.messages import Lang
from kyusui.outputs.places import ANNOTATED
from kyusui.report import Report


@dataclass(frozen=True)
class Outcome:
    """What a command made of a report. `with_annotated` adds the annotated drawing."""

    report: Report
    files: Mapping[str, bytes] = field(default_factory=dict)  # such as "calc.pdf"
    json: Mapping[str, object] = field(default_factory=dict)  # more keys for result.json
    lines: tuple[str, ...] = ()  # more for the terminal, before the verdict
    annotations: Figure | None = None  # if the command has made them already


def with_annotated(outcome: Outcome, lang: Lang) -> Outcome:
    """A file that could not be loaded gets a drawing of its findings alone."""
    report = outcome.report
    figure = outcome.annotations or annotation_figure(report, lang)
    data = add_layers(report.reading.sheet, figure) if report.reading else new_dxf(figure, version="R12")
    return Outcome(report, {**outcome.files, ANNOTATED: data}, outcome.json, outcome.lines)


def calc_documents(report: Report, *, xlsx: bool = False) -> Outcome:
    """The calculation sheet and the offset diagram. Both are filed with the utility, so both are Japanese."""
    from kyusui import sheets  # ReportLab is slow to import, and an unreadable drawing needs none of it

    report = with_missing_glyphs(report)
    files = {"calc.pdf": sheets.calc_pdf(report), **offset_files(report)}
    if xlsx:
        files["calc.xlsx"] = sheets.calc_xlsx(report)
    return Outcome(report, files)


def offset_files(report: Report) -> dict[str, bytes]:
    if not report.offsets:
        return {}
    from kyusui.figures.offset import offset_sheets

    sheets = offset_sheets(report, "ja")
    return {"offset.pdf": sheets.pdf(report.font), "offset.dxf": new_dxf(sheets.figure(), version="R12")}


def with_missing_glyphs(report: Report) -> Report:
    """The report with a warning if the font cannot print some of the user's text."""
    from kyusui.figures.font import missing_glyphs

    texts = [*report.title.values(), *(offset.reference for offset in report.offsets)]
    texts += [fixture.name for result in report.results for fixture in result.network.fixtures]
    texts += [report.path.name] if report.path else []
    return report.with_findings(missing_glyphs(texts, report.font))
