"""`kyusui size`: the smallest sizes that pass."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from kyusui.cli.base import PATH, command, lang, tell
from kyusui.cli.call import Call, drawing_options
from kyusui.messages import term
from kyusui.terminal import table

if TYPE_CHECKING:
    from calc.sizing.result import Change, Sizing
    from kyusui.outputs.documents import Outcome
    from kyusui.report import Report


@command("size", help="size.help")
@click.argument("drawings", nargs=-1, required=True, type=PATH, metavar="DRAWING...")
@drawing_options
def size(call: Call, drawings: tuple[Path, ...]) -> int:
    return call.run(drawings, _outcome)


def _outcome(report: Report) -> Outcome:
    from kyusui.outputs.documents import Outcome
    from kyusui.sizing import sized, with_new_sizes

    report = with_new_sizes(sized(report))
    lines = []
    for number, sizing in enumerate(report.sizings, 1):
        lines += [tell("terminal.service", number=number)] if len(report.sizings) > 1 else []
        lines += _lines(sizing)
    return Outcome(report, lines=tuple(lines))


def _lines(sizing: Sizing) -> Iterator[str]:
    if not sizing.changes:
        yield tell("size.kept" if sizing.passes else "size.impossible")
        return
    yield tell("size.changes", count=len(sizing.changes))
    rows = [tell("size.columns").split("|"), *map(_row, sizing.changes)]
    yield from ("  " + line for line in table(rows, "llrrr"))
    yield "  " + tell("size.margins", before=sizing.before.margin_m, after=sizing.after.margin_m)
    yield "  " + tell("size.pipe_totals", before=sizing.pipe_before_mm_m, after=sizing.pipe_after_mm_m)


def _row(change: Change) -> list[str]:
    what = term(change.device, lang()) if change.device else tell("size.pipe")
    length = "" if change.device else f"{change.length_m:.2f}"
    return [f"{change.start}-{change.end}", what, length, f"φ{change.from_mm}", f"φ{change.to_mm}"]
