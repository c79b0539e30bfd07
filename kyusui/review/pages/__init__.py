"""The review as documents: a page for the browser, a PDF, and the index of a folder."""

from kyusui.messages import Lang
from kyusui.outputs.documents import Outcome, with_missing_glyphs
from kyusui.report import Report
from kyusui.review import review
from kyusui.review.pages.listing import tally


def review_documents(report: Report, lang: Lang) -> Outcome:
    """Those of `kyusui check`. The report may be an unreadable one."""
    from kyusui.review.pages.page import review_page
    from kyusui.review.pages.pdf import review_pdf
    from kyusui.review.pages.scene import scene_of

    report = with_missing_glyphs(review(report))
    scene = scene_of(report, lang)
    files = {"review.html": review_page(report, scene, lang), "review.pdf": review_pdf(report, scene, lang)}
    checks = [
        {
            "rule": c.rule,
            "status": c.status,
            "title": c.title(lang),
            "detail": c.detail(lang),
            "clause": c.clause,
        }
        for c in report.checks
    ]
    lines = (tally(report, lang),) if checks else ()
    return Outcome(report, files, {"checks": checks}, lines, scene.annotations if scene else None)
