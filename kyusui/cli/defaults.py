"""`kyusui defaults`: show or set what an office uses for every job."""

from __future__ import annotations

from pathlib import Path
from typing import get_args

import click
from msgspec.structs import replace

from calc.naming import NameStyle
from kyusui.cli.base import command, option, tell
from kyusui.settings import Settings, Title, stated
from kyusui.terminal import say, table


@command("defaults", help="cli.defaults")
@option("--standard", metavar="NAME|FILE", help="cli.standard")
@option("--symbols", metavar="LEGEND", help="cli.symbols")
@option("--contractor", metavar="NAME", help="cli.contractor")
@option("--engineer", metavar="NAME", help="cli.engineer")
@option("--point-names", type=click.Choice(get_args(NameStyle)), metavar="STYLE", help="cli.point_names")
@option("--font", metavar="TTF", help="cli.font")
@option("--clear", is_flag=True, help="cli.clear")
def defaults(clear: bool, **values: str | None) -> None:
    from kyusui.office import defaults_path, read_defaults, save_defaults

    given = {name: value or None for name, value in values.items() if value is not None}
    settings = Settings() if clear else read_defaults()
    if given or clear:
        settings = _changed(settings, given)
        save_defaults(settings)
    shown = stated(replace(settings, title=None)) | stated(settings.title or Title())
    say(tell("cli.defaults_file", path=defaults_path()))
    for line in table([(name, str(value)) for name, value in shown.items()], "ll") or [
        tell("cli.no_defaults")
    ]:
        say("  " + line)


def _changed(settings: Settings, given: dict[str, str | None]) -> Settings:
    """Each file is tried now, so that a mistake does not stop every later job."""
    from calc.standards import load_standard
    from dxfio.load import load
    from kyusui.figures.font import register
    from kyusui.job import anchored

    title = {name: given.pop(name) for name in Title.__struct_fields__ if name in given}
    new = anchored(replace(Settings(), **given), Path.cwd())
    if new.standard:
        load_standard(new.standard)
    if new.symbols:
        load(Path(new.symbols))
    if new.font:
        register(Path(new.font))
    title_block = replace(settings.title or Title(), **title)
    changes = {name: getattr(new, name) for name in given}
    return replace(settings, **changes, title=title_block if stated(title_block) else None)
