"""The index of a folder's review, as a page and as a workbook, with a row for each drawing."""

import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from kyusui.messages import Lang, text
from kyusui.report import Verdict
from kyusui.review.batch import Reviewed
from kyusui.review.pages import listing
from kyusui.review.pages.markup import Markup, document, table, tag
from kyusui.sheets.blocks import Tone
from kyusui.sheets.workbook import Book, Entry

_ORDER: tuple[Verdict, ...] = ("unreadable", "fail", "pass")
_MOST_LISTED = 5  # findings in a row of the page; the workbook has them all


def totals(rows: Sequence[Reviewed], lang: Lang) -> str:
    counts = Counter(row.verdict for row in rows)
    parts = " / ".join(f"{listing.verdict_word(v, lang)} {counts[v]}" for v in reversed(_ORDER))
    return text("review.totals", lang, count=len(rows), counts=parts)


def _counts(row: Reviewed) -> list[int]:
    severities = Counter(severity for severity, _ in row.findings)
    return [severities["error"], severities["warning"], row.not_checked]


def _lines(row: Reviewed, lang: Lang) -> list[str]:
    return [
        f"{text(f'terminal.{severity}', lang)}: {words}"
        for severity, words in row.findings
        if severity != "note"
    ]


def index_page(rows: Sequence[Reviewed], folder: Path, lang: Lang) -> bytes:
    """The drawings that need attention come first. Links are relative to `folder`, where the page will be."""
    ordered = sorted(rows, key=lambda row: _ORDER.index(row.verdict))
    title = text("review.index", lang)
    listed = table(
        listing.titles("review.index_columns", lang), (_row(r, folder, lang) for r in ordered), "drawings"
    )
    header = tag("header", tag("h1", title), tag("span", totals(rows, lang)))
    return document(title, lang, tag("body", header, tag("main", listed), class_="index"))


def _row(row: Reviewed, folder: Path, lang: Lang) -> Markup:
    name = tag("a", row.name, href=_link(row.page, folder)) if row.page else row.name
    lines = _lines(row, lang)
    shown = lines[:_MOST_LISTED] + ["…"] * (len(lines) > _MOST_LISTED)
    cells: list[Sequence[str]] = [
        [name, tag("p", row.project, class_="muted")],
        [tag("span", listing.verdict_word(row.verdict, lang), class_=row.verdict)],
        ["" if row.margin_m is None else f"{row.margin_m:z.2f}"],
        *([str(count)] for count in _counts(row)),
        [tag("p", line) for line in shown],
    ]
    return tag("tr", (tag("td", cell) for cell in cells))


def _link(page: Path, folder: Path) -> str:
    try:
        return quote(os.fsencode(Path(os.path.relpath(page.resolve(), folder.resolve())).as_posix()))
    except ValueError:  # on another drive
        return page.resolve().as_uri()


def index_book(rows: Sequence[Reviewed], lang: Lang) -> bytes:
    book = Book(text("review.index", lang))
    tab = book.sheet(text("review.index", lang), (34, 12, 10, 8, 8, 9, 80, 12, 30), landscape=True)
    titles = [
        *listing.titles("review.index_columns", lang),
        text("review.standard", lang),
        text("review.project", lang),
    ]
    tab.header(titles)
    for row in rows:
        tone: Tone = "good" if row.verdict == "pass" else "bad"
        verdict = Entry(listing.verdict_word(row.verdict, lang), tone=tone)
        findings = "\n".join(_lines(row, lang))
        tab.add(
            [row.name, verdict, Entry(row.margin_m, 2), *_counts(row), findings, row.standard, row.project]
        )
    tab.page.autofilter(0, 0, len(rows), len(titles) - 1)
    return book.close()
