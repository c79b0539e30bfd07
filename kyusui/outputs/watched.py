"""The documents of `kyusui watch`."""

from collections.abc import Callable

from dxfio.write import new_dxf
from kyusui.figures.annotations import annotation_figure
from kyusui.messages import Lang
from kyusui.outputs.documents import Outcome, calc_documents, with_missing_glyphs
from kyusui.report import Report
from kyusui.review.pages.page import refreshing_files
from kyusui.review.pages.scene import scene_of


def watch_documents(
    report: Report, lang: Lang, hurry: Callable[[Outcome], None], xlsx: bool = False
) -> Outcome:
    """Those of `calc`, the annotations alone as an overlay, and a page that refreshes itself.

    The drafter is waiting for the page and the overlay, so `hurry` gets them before the rest are made.
    The report may be an unreadable one.
    """
    checked = with_missing_glyphs(report) if report.results else report
    scene = scene_of(checked, lang)
    figure = scene.annotations if scene else annotation_figure(checked, lang)
    is_old = report.reading is None or report.reading.sheet.version <= "AC1009"
    files = refreshing_files(checked, scene, lang)
    files["overlay.dxf"] = new_dxf(figure, "R12" if is_old else "R2010")
    hurry(Outcome(checked, files))
    if report.results:
        files |= calc_documents(report, xlsx=xlsx).files
    return Outcome(checked, files, annotations=figure)
