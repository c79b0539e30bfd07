"""`kyusui calc`: read, calculate and write back."""

from functools import partial
from pathlib import Path

import click

from kyusui.cli.base import PATH, command, option
from kyusui.cli.call import Call, drawing_options


@command("calc", help="cli.calc")
@click.argument("drawings", nargs=-1, required=True, type=PATH, metavar="DRAWING...")
@option("--xlsx", is_flag=True, help="cli.xlsx")
@drawing_options
def calc(call: Call, drawings: tuple[Path, ...], xlsx: bool) -> int:
    from kyusui.outputs.documents import calc_documents

    return call.run(drawings, partial(calc_documents, xlsx=xlsx))
