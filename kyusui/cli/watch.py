"""`kyusui watch`: `calc` again on every save."""

from __future__ import annotations

import time
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from kyusui.cli.base import PATH, command, option, tell
from kyusui.cli.call import Call, drawing_options, open_result, print_json
from kyusui.terminal import say

if TYPE_CHECKING:
    from collections.abc import Iterator

    from kyusui.outputs.documents import Outcome
    from kyusui.run import Run


@command("watch", help="cli.watch")
@click.argument("drawing", type=PATH)
@option("--xlsx", is_flag=True, help="cli.xlsx")
@drawing_options
def watch(call: Call, drawing: Path, xlsx: bool) -> int:
    from kyusui.cli import summary

    with suppress(KeyboardInterrupt):
        for number, run in enumerate(_runs(call, drawing, xlsx)):
            if call.json:
                print_json(run.delivery.json, indent=None)
                summary.show_faults(run, call.lang)
            else:
                say(f"--- {time.strftime('%H:%M:%S')} ---")
                summary.show(run, call.lang, brief=number > 0)
            if number == 0 and not drawing.is_file():
                return run.status
            if number == 0 and call.open:
                open_result(run)
            say(tell("cli.watching"), err=True)
    return 0


def _runs(call: Call, drawing: Path, xlsx: bool) -> Iterator[Run]:
    """A run now, and one after each save. What was read while a save was going on is thrown away."""
    from kyusui.answers import answers_candidates
    from kyusui.job import job_candidates
    from kyusui.office import defaults_path
    from kyusui.outputs.delivery import deliver_ahead
    from kyusui.outputs.watched import watch_documents
    from kyusui.run import finish, prepare
    from kyusui.watch import stamps, wait_for_save

    (place,) = call.destinations([drawing])

    def hurry(outcome: Outcome) -> None:
        if drawing.is_file() and stamps(seen) == seen:
            deliver_ahead(outcome, place)

    work = partial(watch_documents, lang=call.lang, hurry=hurry, xlsx=xlsx)
    seen = stamps([drawing, *job_candidates(drawing), *answers_candidates(drawing), defaults_path()])
    if drawing.is_file():
        seen = wait_for_save(drawing, seen, changed=True)
    while True:
        outcome = prepare(drawing, call.settings, call.lang, work, work)
        if stamps(seen) == seen:
            seen = stamps(outcome.report.inputs.values()) | seen
            yield finish(outcome, place, call.lang)
        seen = wait_for_save(drawing, seen)
