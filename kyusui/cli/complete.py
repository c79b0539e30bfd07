"""`kyusui complete`: the completion set."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from kyusui.cli.base import PATH, command, option
from kyusui.cli.call import Call, drawing_options
from kyusui.cli.iso import angle_option

if TYPE_CHECKING:
    from kyusui.outputs.documents import Outcome
    from kyusui.report import Report


@command("complete", help="completion.command")
@click.argument("drawing", type=PATH, metavar="DRAWING")
@option("--design", type=PATH, metavar="DRAWING", help="completion.design_option")
@option("--survey", type=PATH, metavar="CSV", help="completion.survey_option")
@angle_option
@drawing_options
def complete(call: Call, drawing: Path, design: Path | None, survey: Path | None, angle_deg: float) -> int:
    from kyusui.completion.design import calculate_design
    from kyusui.completion.documents import completion_documents

    def work(report: Report) -> Outcome:
        designed = calculate_design(design, call.settings, report, call.lang) if design else None
        return completion_documents(report, call.lang, designed, survey, angle_deg)

    inputs = {role: path for role, path in (("design", design), ("survey", survey)) if path}
    return call.run([drawing], work, inputs=inputs)
