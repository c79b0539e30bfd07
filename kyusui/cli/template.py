"""`kyusui template`: a starter sheet, the symbol library and a job file."""

import os
from pathlib import Path

from kyusui.cli.base import PATH, command, lang, option, tell
from kyusui.terminal import say, table


@command("template", help="cli.template")
@option("-o", "--out", type=PATH, default="kyusui-template", metavar="DIR", help="cli.template_out")
def template(out: Path) -> None:
    from kyusui.outputs.files import write_whole
    from kyusui.template import STARTER, template_files

    rows = []
    for name, purpose, data in template_files(lang()):
        if os.path.lexists(out / name):
            rows.append((name, tell("template.kept")))
        else:
            write_whole(out / name, data)
            rows.append((name, purpose))
    say(tell("terminal.written", folder=out))
    for line in table(rows, "ll"):
        say("  " + line)
    say(tell("template.next", path=out / STARTER))
