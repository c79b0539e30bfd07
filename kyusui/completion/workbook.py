"""The materials list as a workbook. Totals are formulas, so a quantity can be corrected by hand."""

from collections.abc import Mapping

from kyusui.completion import wording
from kyusui.completion.materials import Materials
from kyusui.messages import Lang, text
from kyusui.sheets.workbook import Book, Entry, Formula

_FIRST = ord("E")  # the column of the first quantity


def materials_xlsx(materials: Materials, title: Mapping[str, str], lang: Lang = "ja") -> bytes:
    name, columns = text("completion.materials", lang), wording.columns_used(materials)
    new = [column for column in columns if column != "existing"]
    book = Book(name)
    tab = book.sheet(name, [9, 26, 20, 6, *[10] * (len(columns) + 1)])
    tab.text(name, "strong", 14)
    for key in ("project", "address", "contractor"):
        if title.get(key):
            tab.text(f"{text(f'completion.{key}', lang)}: {title[key]}")
    keys = ["group", "article", "size", "unit", *new, "total", *columns[len(new) :]]
    tab.header(text(f"completion.column_{key}", lang) for key in keys)
    total_column, tap_rows = _FIRST + len(new), []
    for line in materials.lines:
        article, row = line.article, tab.next_row
        decimals = 1 if article.group == "pipe" else 0
        amounts = [Entry(round(getattr(line, column), 3) or None, decimals) for column in columns]
        total = Formula(f"=SUM({chr(_FIRST)}{row}:{chr(total_column - 1)}{row})", round(line.new, 3))
        names = [text(f"completion.group_{article.group}", lang), wording.article_name(article, lang)]
        amounts.insert(len(new), Entry(total if new else 0, decimals, tone="total"))
        tab.add(
            [*names, wording.article_size(article), Entry(wording.unit(line, lang), align="centre"), *amounts]
        )
        tap_rows += [row] if article.group == "tap" else []
    cells = (
        f"{chr(total_column)}{tap_rows[0]}:{chr(_FIRST + len(columns))}{tap_rows[-1]}" if tap_rows else "0"
    )
    taps = Entry(Formula(f"=SUM({cells})", materials.taps), 0, span=len(columns) + 1)
    tab.add([Entry(text("completion.taps", lang), span=4), taps], "total")
    for note in wording.materials_notes(materials, lang):
        tab.text(note, "muted")
    return book.close()
