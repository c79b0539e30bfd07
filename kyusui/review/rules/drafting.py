"""What the drawing itself must show."""

import re
import unicodedata
from collections.abc import Iterator

from calc.findings import Finding, error, note
from calc.standards.rules import FromSize, References, Rule
from dxfio.reading import Reading, View
from kyusui.compare.views import disagreements
from kyusui.figures.geometry import contains, grown
from kyusui.review.rules.case import Case, Ruling, found, no_case, span, undecided

_LOCATION_MAP = "案内図|位置図|見取図"
_ROAD_PART = "公道|私道|道路|宅地|宅内|敷地|官民|境界"


def _is_written(reading: Reading, pattern: str, around: View | None = None) -> bool:
    box = around and grown(around.bounds, 20 * reading.text_height)
    texts = (
        [t for t in reading.sheet.texts if contains(box, t.at)]
        if box
        else [*reading.sheet.texts, *reading.sheet.paper_texts]
    )
    return any(re.search(pattern, "".join(unicodedata.normalize("NFKC", t.text).split())) for t in texts)


def views_agree(case: Case) -> Ruling:
    service, reading = case.service, case.report.reading
    if service is None or reading is None or service.plan is None or service.isometric is None:
        return undecided("one_view")
    findings = disagreements(service, reading.text_height, "error")
    return undecided("plan_unreadable", findings) if service.plan.faults else found(findings)


def views(case: Case, _: Rule) -> Ruling:
    service, reading = case.service, case.report.reading
    if service is None or reading is None:
        return undecided("no_drawing")
    shown = {"location_map": _is_written(reading, _LOCATION_MAP), "plan": service.plan}
    findings = [error("view-missing", view=name) for name, there in shown.items() if not there]
    return found(findings + ([] if service.isometric else [note("isometric-to-draw")]))


def north(case: Case, _: Rule) -> Ruling:
    if case.site is None or case.plan is None:
        return undecided("no_plan")
    return found([error("no-north-mark", case.plan.branch)] if case.site.north_deg is None else [])


def boundary(case: Case, _: Rule) -> Ruling:
    if case.site is None or case.plan is None:
        return undecided("no_plan")
    return found([] if case.site.boundary else [error("no-boundary", case.plan.branch)])


def road(case: Case, _: Rule) -> Ruling:
    if case.site is None or case.plan is None:
        return undecided("no_plan")
    findings = [] if case.site.road_class else [error("no-road-class", case.plan.branch)]
    return found(findings + ([] if case.site.road_width_m else [error("no-road-width", case.plan.branch)]))


def labels(case: Case, _: Rule) -> Ruling:
    """An isometric without a size or a length is not calculated at all, so it does not get this far."""
    if not case.views:
        return undecided("no_drawing")
    return found(finding for view in case.views for finding in _missing_labels(view))


def _missing_labels(view: View) -> Iterator[Finding]:
    if not (view.main.material and view.main.size_mm):
        yield error("main-not-labelled", view.branch, view=view.kind)
    # What is missing here is missing all the way downstream, so only the first section is named.
    bare = next((s for s in view.network.sections if not (s.material and s.size_mm)), None)
    if bare:
        yield error("pipe-not-labelled", bare.at, view=view.kind, section=span(bare))
    for fixture in view.network.fixtures:
        if fixture.kind == "special" and fixture.name in ("", "特殊器具"):
            yield error("equipment-not-named", fixture.at, view=view.kind)


def road_part(case: Case, _: Rule) -> Ruling:
    view, reading = case.service and case.service.isometric, case.report.reading
    if not view or reading is None:
        return undecided("no_isometric")
    return found(
        [] if _is_written(reading, _ROAD_PART, view) else [error("road-part-not-shown", view.branch)]
    )


def details(case: Case, rule: FromSize) -> Ruling:
    first, reading = case.network.sections[0], case.report.reading
    if first.size_mm < rule.from_mm:
        return no_case("small_service", least=rule.from_mm)
    if reading is None:
        return undecided("no_drawing")
    wanted = {"detail_view": "詳細図", "section_view": "断面図"}
    return found(
        error("view-missing", view=name) for name, word in wanted.items() if not _is_written(reading, word)
    )


def references(case: Case, rule: References) -> Ruling:
    if case.site is None or case.plan is None:
        return undecided("no_plan")
    count = len(case.site.references)
    known = [f for f in case.report.findings if f.code in ("few-references", "references-in-line")]
    if count < rule.least and not known:
        known.append(error("too-few-references", case.plan.branch, count=count, least=rule.least))
    return found(known, "references_found", count=count, least=rule.least)
