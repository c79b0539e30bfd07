"""`kyusui iso`: an isometric drawn from the plan."""

from functools import partial
from pathlib import Path
from typing import Any

import click

from kyusui.cli.base import PATH, Number, WrongCall, command, option, tell
from kyusui.cli.call import Call, drawing_options
from kyusui.iso import DEFAULT_ANGLE_DEG, is_usable_angle


class _Angle(Number):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        angle_deg = super().convert(value, param, ctx)
        if not is_usable_angle(angle_deg):
            raise WrongCall(tell("iso.bad_angle", value=value), ctx)
        return angle_deg


angle_option = option(
    "--angle", "angle_deg", type=_Angle(0, 180), default=DEFAULT_ANGLE_DEG, metavar="DEG", help="iso.angle"
)


@command("iso", help="iso.command")
@click.argument("drawing", type=PATH, metavar="DRAWING")
@angle_option
@drawing_options
def iso(call: Call, drawing: Path, angle_deg: float) -> int:
    from kyusui.iso.documents import iso_documents

    return call.run([drawing], partial(iso_documents, lang=call.lang, angle_deg=angle_deg))
