"""`kyusui launcher`: an icon to drop drawings on."""

import sys
from pathlib import Path

import click

from kyusui.cli.base import PATH, command, lang, option, tell
from kyusui.terminal import say


@command("launcher", help="cli.launcher")
@option("--send-to", is_flag=True, help="cli.send_to")
@option("--run", type=click.Choice(["calc", "check", "watch"]), default="calc", help="cli.launcher_run")
@option("-o", "--out", type=PATH, metavar="DIR", help="cli.launcher_out")
def launcher(send_to: bool, run: str, out: Path | None) -> None:
    from kyusui.launcher import install, launcher_for, usual_folder

    path = install(launcher_for(sys.platform, sys.executable, run, lang()), out or usual_folder(send_to))
    say(tell("cli.made", path=path))
    say(tell("cli.use_send_to" if send_to else "cli.drop_on_icon"))
