"""`kyusui check`: the review of a drawing, or of every drawing in a folder."""

from __future__ import annotations

import os
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from calc.findings import Finding, InputError, error
from kyusui.cli.base import PATH, command, tell
from kyusui.cli.call import Call, drawing_options, open_file, print_json
from kyusui.outputs.places import FOLDER_SUFFIX
from kyusui.terminal import say, say_findings, table

if TYPE_CHECKING:
    from kyusui.review.batch import Reviewed


@command("check", help="review.command")
@click.argument("targets", nargs=-1, required=True, type=PATH, metavar="DRAWING|FOLDER...")
@drawing_options
def check(call: Call, targets: tuple[Path, ...]) -> int:
    from kyusui.review.pages import review_documents

    folders = [target for target in targets if os.path.isdir(target)]  # noqa: PTH112 (never raises)
    if len(targets) == 1 and not folders:
        work = partial(review_documents, lang=call.lang)
        return call.run(targets, work, work)
    rows = _review(call, _drawings(call, targets, folders))
    home = folders[0] if folders else next((t.parent for t in targets if t.parent.is_dir()), Path())
    page, failures = _write_index(call, rows, call.out or home / f"review{FOLDER_SUFFIX}")
    _show(call, rows, page)
    say_findings(failures, call.lang, err=True)
    if call.open and not failures:
        open_file(page)
    return 2 if failures else max(row.status for row in rows)


def _drawings(call: Call, targets: Sequence[Path], folders: Sequence[Path]) -> dict[Path, str]:
    """Each drawing, with the name that it has in the index."""
    from kyusui.office import read_defaults
    from kyusui.review.folder import drawings_in

    legends = [Path(s.symbols) for s in (call.settings, read_defaults()) if s.symbols]
    found: dict[Path, str] = {}
    for target in targets:
        inside = drawings_in(target, legends) if target in folders else [target]
        if not inside:
            raise InputError(error("no-drawings", path=str(target)))
        found |= {d: str(d.relative_to(target) if len(targets) == 1 else d) for d in inside}
    return found


def _review(call: Call, names: dict[Path, str]) -> list[Reviewed]:
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    from kyusui.review.batch import review_all

    places, console = call.destinations(list(names)), Console(stderr=True)
    columns = BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()
    rows = {}
    # It is redrawn by hand, because a thread of its own would be running while the workers are forked.
    with Progress(*columns, console=console, auto_refresh=False, disable=not console.is_terminal) as bar:
        task = bar.add_task("", total=len(places))
        for index, row in review_all(places, [names[p.drawing] for p in places], call.settings, call.lang):
            rows[index] = row
            bar.update(task, advance=1, refresh=True)
    return [rows[index] for index in sorted(rows)]


def _write_index(call: Call, rows: Sequence[Reviewed], folder: Path) -> tuple[Path, list[Finding]]:
    from kyusui.outputs.files import write_whole
    from kyusui.review.pages.index import index_book, index_page

    files = {"index.html": index_page(rows, folder, call.lang), "index.xlsx": index_book(rows, call.lang)}
    failures: list[Finding] = []
    for name, data in files.items():
        try:
            write_whole(folder / name, data)
        except InputError as refusal:
            failures += refusal.findings
    return folder / "index.html", failures


def _show(call: Call, rows: Sequence[Reviewed], page: Path) -> None:
    from kyusui.review.pages.index import totals
    from kyusui.review.pages.listing import verdict_word

    if call.json:
        print_json([row.json for row in rows])
        return
    cells = [
        [verdict_word(r.verdict, call.lang), "" if r.margin_m is None else f"{r.margin_m:z.2f} m", r.name]
        for r in rows
    ]
    for row, line in zip(rows, table(cells, "lrl"), strict=True):
        say(line, row.verdict if row.status else "")
        for words in [words for severity, words in row.findings if severity == "error"][:3]:
            say(f"    {words}")
    say(totals(rows, call.lang))
    say(tell("review.index_written", path=page))
