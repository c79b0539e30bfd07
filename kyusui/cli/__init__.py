"""The `kyusui` command. Each sub-command is the attribute NAME of the module NAME, imported when needed."""

import atexit
import gc
import importlib
import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import click

from kyusui import __version__
from kyusui.cli import language
from kyusui.cli.base import Group, lang, option, reworded, tell, usage
from kyusui.failures import findings_of
from kyusui.terminal import say, say_findings

COMMANDS = (
    *("calc", "size", "iso", "complete", "check", "watch"),
    *("template", "standards", "table", "defaults", "launcher"),
)
_INTERRUPTED = 130


class _Program(Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        found: click.Command = getattr(importlib.import_module(f"{__name__}.{cmd_name}"), cmd_name)
        return found


def _show_version(ctx: click.Context, _: click.Parameter, asked: bool) -> None:
    if asked:
        say(f"kyusui {__version__}")
        ctx.exit()


@click.group("kyusui", cls=_Program, help="cli.kyusui")
@option(
    "--version", is_flag=True, is_eager=True, expose_value=False, callback=_show_version, help="cli.version"
)
def program() -> None:
    pass


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line and give its exit status. Without `arguments` it is the process's own."""
    if arguments is None:
        _prepare_process()
        arguments = _on_windows(sys.argv[1:]) if sys.platform == "win32" else sys.argv[1:]
    language.current.set(language.choose(arguments))
    try:
        with program.make_context("kyusui", _with_command(arguments)) as ctx:
            return int(program.invoke(ctx) or 0)
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.UsageError as fault:
        _show_wrong_call(fault)
    except (KeyboardInterrupt, click.Abort):
        say(tell("cli.interrupted"), err=True)
        return _INTERRUPTED
    except BrokenPipeError:  # the reader has gone, and Python would complain again as it exits
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except Exception as cause:
        findings = findings_of(cause)
        with suppress(OSError):  # the messages go to a full disk too, so the status alone must tell
            say_findings(findings, lang(), err=True)
    return 2


def _prepare_process() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # starting numpy's threads costs more than they save
    gc.set_threshold(200_000, 50, 100)  # a run makes many objects and few cycles
    atexit.register(gc.freeze)  # and none is worth collecting on the way out


def _on_windows(arguments: list[str]) -> list[str]:
    from kyusui.launcher import DROP_VARIABLE, as_dropped

    return _expanded(as_dropped(arguments, os.environ.get(DROP_VARIABLE, "")))


def _expanded(arguments: Sequence[str]) -> list[str]:
    """Windows leaves `*.dxf` to the program. Only patterns of drawings are expanded, not those of layers."""
    found = []
    for argument in arguments:
        path = Path(argument)
        is_pattern = path.suffix.lower() in (".dxf", ".jww") and any(c in path.name for c in "*?")
        found += (sorted(map(str, path.parent.glob(path.name))) if is_pattern else []) or [argument]
    return found


def _with_command(arguments: Sequence[str]) -> list[str]:
    """The arguments, with `calc` put first where they start with a drawing or with one of its options.

    >>> _with_command(["--lang", "en", "a.dxf"]), _with_command(["--lang=en", "size", "a.dxf"])
    (['calc', '--lang', 'en', 'a.dxf'], ['--lang=en', 'size', 'a.dxf'])
    """
    rest = language.without_option(arguments)
    if not rest or rest[0] in (*COMMANDS, "-h", "--help", "--version"):
        return list(arguments)
    mistyped = rest[0].isalpha() and rest[0].isascii() and not os.path.lexists(rest[0])
    return list(arguments) if mistyped else ["calc", *arguments]


def _show_wrong_call(fault: click.UsageError) -> None:
    say(reworded(fault), "error", err=True)
    if fault.ctx:
        say(usage(fault.ctx), err=True)
    say(tell("cli.see_help", command=fault.ctx.command_path if fault.ctx else "kyusui"), err=True)
