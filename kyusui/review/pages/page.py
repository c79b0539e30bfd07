"""NAME.review.html: one file, which needs no network and no server."""

import zlib
from collections.abc import Iterator

from kyusui.messages import Lang, text
from kyusui.report import Report
from kyusui.review.pages import listing
from kyusui.review.pages.canvas import canvas, section_id
from kyusui.review.pages.markup import Markup, asset, document, table, tag
from kyusui.review.pages.scene import Scene


def review_page(report: Report, scene: Scene | None, lang: Lang) -> bytes:
    return _page(report, _content(report, scene, lang), lang, stamp=None)


def refreshing_files(report: Report, scene: Scene | None, lang: Lang) -> dict[str, bytes]:
    """The page, and after it a one-line script that names its version.

    A page opened from disk may not read files, but it may load scripts. It loads that one every 0.2 s, and
    reloads itself when the version is not its own.
    """
    content = _content(report, scene, lang)
    stamp = f"{zlib.crc32(''.join(content).encode()):08x}"
    return {"review.html": _page(report, content, lang, stamp), "review.js": f'latest("{stamp}");\n'.encode()}


def _page(report: Report, content: list[Markup], lang: Lang, stamp: str | None) -> bytes:
    body = tag("body", content, tag("script", asset("review.js")), class_="review", data_stamp=stamp)
    return document(f"{listing.drawing_name(report)} - {text('review.title', lang)}", lang, body)


def _content(report: Report, scene: Scene | None, lang: Lang) -> list[Markup]:
    header = tag(
        "header",
        tag("strong", listing.verdict_word(report.verdict, lang), class_=f"verdict {report.verdict}"),
        tag("h1", listing.drawing_name(report)),
        tag(
            "dl",
            (tag("div", tag("dt", name), tag("dd", value)) for name, value in listing.facts(report, lang)),
        ),
    )
    lists = tag(
        "section", _findings(report, lang), _sections(report, lang), _checklist(report, lang), id="lists"
    )
    return [header, tag("main", [canvas(report, scene, lang)] if scene else [], lists)]


def _findings(report: Report, lang: Lang) -> Iterator[Markup]:
    yield tag("h2", text("review.findings", lang, count=len(report.findings)))
    rows = []
    for number, finding in enumerate(report.findings, 1):
        severity, what, remedy = listing.finding_words(finding, lang)
        words = [what, tag("p", text("review.remedy", lang, remedy=remedy))]
        words.append(tag("p", " · ".join(filter(None, (finding.clause, finding.code))), class_="muted"))
        cells = [
            tag("td", str(number)),
            tag("td", tag("span", severity, class_=finding.severity)),
            tag("td", words),
        ]
        rows.append(tag("tr", cells, id=f"finding-{number}", tabindex="0" if finding.at else None))
    if rows:
        yield table(listing.titles("review.finding_columns", lang), rows, "findings")
    else:
        yield tag("p", text("review.no_findings", lang))


def _sections(report: Report, lang: Lang) -> Iterator[Markup]:
    for number, result in enumerate(report.results):
        service = text("terminal.service", lang, number=number + 1) if len(report.results) > 1 else ""
        yield tag("h2", f"{text('review.sections', lang)} {service}")
        critical = set(result.critical_path)
        rows = [
            tag(
                "tr",
                (tag("td", cell) for cell in cells),
                id=section_id(number, index),
                tabindex="0",
                class_="critical" if row.section.end in critical else None,
            )
            for index, (row, cells) in enumerate(listing.section_rows(result, lang))
        ]
        yield table(listing.titles("review.section_columns", lang), rows, "sections")
        yield tag("p", text("review.section_key", lang), class_="muted")


def _checklist(report: Report, lang: Lang) -> Iterator[Markup]:
    if not report.checks:
        return
    yield tag("h2", text("review.checklist", lang))
    yield tag("p", listing.tally(report, lang))
    rows = []
    for check, numbers in listing.checklist(report):
        links = [tag("button", str(n), data_row=f"finding-{n}") for n in numbers]
        status = tag("span", listing.status_word(check.status, lang), class_=check.status)
        rule = [check.title(lang), tag("p", check.clause, class_="muted")]
        rows.append(tag("tr", tag("td", status), tag("td", rule), tag("td", check.detail(lang), links)))
    yield table(listing.titles("review.check_columns", lang), rows, "checks")
    yield tag("p", text("review.caution", lang), class_="muted")
