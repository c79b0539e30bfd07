"""The documents of `kyusui watch`."""

from dxfio.write import add_layers, new_dxf
from kyusui.figures.annotations import annotation_figure
from kyusui.messages import Lang
from kyusui.outputs.documents import Outcome, calc_documents
from kyusui.outputs.places import ANNOTATED
from kyusui.report import Report
from kyusui.review.pages.page import refreshing_files
from kyusui.review.pages.scene import scene_of


def watch_documents(report: Report, lang: Lang, xlsx: bool = False) -> Outcome:
    """Those of `calc`, the annotations alone as an overlay, and a page that refreshes itself.

    The report may be an unreadable one.
    """
    outcome = calc_documents(report, xlsx=xlsx) if report.results else Outcome(report)
    report, files = outcome.report, dict(outcome.files)
    scene = scene_of(report, lang)
    figure = scene.annotations if scene else annotation_figure(report, lang)
    if report.reading:
        files[ANNOTATED] = add_layers(report.reading.sheet, figure)
    is_old = report.reading is None or report.reading.sheet.version <= "AC1009"
    files["overlay.dxf"] = new_dxf(figure, "R12" if is_old else "R2010")
    return Outcome(report, files | refreshing_files(report, scene, lang))
