"""Commands and options that speak both languages.

A command's or option's `help` is a key of the message catalogue. A command returns its exit status, or None
for 0. It raises `InputError` for bad input, and prints through `kyusui.terminal`.
"""

import math
import sys
import unicodedata
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from kyusui.cli import language
from kyusui.messages import Lang, text
from kyusui.terminal import width

F = TypeVar("F", bound=Callable[..., Any])

PATH = click.Path(path_type=Path, readable=False)  # whoever opens it says what is wrong with it

_WIDTH = 78  # a closing mark may hang beyond it
_NO_LINE_START = "、。）」"


def lang() -> Lang:
    """The language of this call."""
    return language.current.get()


def tell(key: str, /, **params: object) -> str:
    """A message in the language of this call."""
    return text(key, lang(), **params)


class WrongCall(click.UsageError):
    """A wrong call whose message is in the user's language already."""


class Number(click.ParamType):  # type: ignore[type-arg, unused-ignore]  # generic only in newer click
    """A finite number above `low` (or from it, if `closed`) up to `high`. Full-width digits will do."""

    name = "number"

    def __init__(self, low: float = 0, high: float = 1e9, closed: bool = False, whole: bool = False) -> None:
        self.low, self.high, self.closed, self.whole = low, high, closed, whole

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        try:
            number = (int if self.whole else float)(unicodedata.normalize("NFKC", str(value)))
        except ValueError:
            number = math.nan
        if self.low < number <= self.high or (self.closed and number == self.low):
            return number
        kind = tell("cli.whole_number" if self.whole else "cli.number")
        name = param.opts[-1] if param else ""
        key = "cli.not_from" if self.closed else "cli.not_above"
        raise WrongCall(tell(key, name=name, value=value, kind=kind, low=self.low, high=self.high), ctx)


class Option(click.Option):
    def get_help_record(self, ctx: click.Context) -> tuple[str, str] | None:
        if self.hidden:
            return None
        names = " / ".join(
            ", ".join(sorted(opts, key=len)) for opts in (self.opts, self.secondary_opts) if opts
        )
        value = "" if self.is_flag else f" {self.make_metavar(ctx)}"
        needed = f" {tell('cli.required')}" if self.required else ""
        return names + value, (tell(self.help) if self.help else "") + needed


class Command(click.Command):
    """It takes `--lang` and `--help` by itself. The first paragraph of its help is its summary."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        languages = click.Choice(["ja", "en"])
        self.params.append(Option(["--lang"], type=languages, expose_value=False, help="cli.lang"))
        self.context_settings.setdefault("help_option_names", ["-h", "--help"])

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        takes_more, ctx.allow_extra_args = ctx.allow_extra_args, True
        try:
            rest = super().parse_args(ctx, args)
        except click.UsageError as fault:
            fault.ctx = fault.ctx or ctx
            raise
        if rest and not takes_more:
            raise WrongCall(tell("cli.extra_arguments", arguments=" ".join(rest)), ctx)
        return rest

    def format_help(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        lines = [usage(ctx), ""]
        for paragraph in tell(self.help or "").splitlines():
            lines += [paragraph] if paragraph.startswith(" ") else _wrapped(paragraph, _WIDTH)
        for heading, rows in self.help_sections(ctx):
            lines += ["", tell(heading), *_listing(rows)]
        formatter.write("\n".join(lines) + "\n")

    def help_sections(self, ctx: click.Context) -> list[tuple[str, list[tuple[str, str]]]]:
        records = [r for p in self.params if isinstance(p, click.Option) and (r := p.get_help_record(ctx))]
        return [("cli.options", [*records, ("-h, --help", tell("cli.help"))])]


class Group(Command, click.Group):
    command_class = Command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if not language.without_option(args):
            click.echo(ctx.get_help(), sys.stderr)
            ctx.exit(2)
        return super().parse_args(ctx, args)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if self.get_command(ctx, args[0]) is None:
            raise WrongCall(
                tell("cli.no_such_command", name=args[0], names=", ".join(self.list_commands(ctx))), ctx
            )
        return super().resolve_command(ctx, args)

    def help_sections(self, ctx: click.Context) -> list[tuple[str, list[tuple[str, str]]]]:
        commands = {name: self.get_command(ctx, name) for name in self.list_commands(ctx)}
        rows = [(name, tell(c.help or "").splitlines()[0]) for name, c in commands.items() if c]
        return [("cli.commands", rows), *super().help_sections(ctx)]


def command(name: str, help: str) -> Callable[[Callable[..., int | None]], Command]:
    return click.command(name, cls=Command, help=help)


def group(name: str, help: str) -> Callable[[Callable[..., None]], Group]:
    """Its sub-commands are declared with `@the_group.command(name, help=key)`."""
    return click.group(name, cls=Group, help=help)


def option(*names: str, help: str, **settings: Any) -> Callable[[F], F]:
    return click.option(*names, cls=Option, help=help, **settings)


def usage(ctx: click.Context) -> str:
    pieces = [piece for param in ctx.command.params for piece in param.get_usage_pieces(ctx)]
    pieces += ["COMMAND ..."] if isinstance(ctx.command, click.Group) else []
    return " ".join([tell("cli.usage", command=ctx.command_path), *pieces])


def reworded(fault: click.UsageError) -> str:
    """What click found wrong with a call, in the user's language."""
    if isinstance(fault, WrongCall):
        return fault.message
    if isinstance(fault, click.NoSuchOption):
        close = ", ".join(fault.possibilities or ())
        return tell("cli.no_such_option", name=fault.option_name) + (close and tell("cli.close", names=close))
    if isinstance(fault, click.BadOptionUsage):
        return tell("cli.option_value", name=fault.option_name)
    if isinstance(fault, click.BadParameter) and (param := fault.param):
        name = param.opts[-1] if isinstance(param, click.Option) else param.human_readable_name
        if isinstance(fault, click.MissingParameter):
            return tell("cli.missing", name=name)
        if isinstance(param.type, click.Choice):
            return tell("cli.not_a_choice", name=name, choices=", ".join(map(str, param.type.choices)))
        return tell("cli.bad_value", name=name)
    return tell("cli.incomplete")


def _listing(rows: list[tuple[str, str]]) -> list[str]:
    column = min(24, max(width(name) for name, _ in rows)) + 4
    lines = []
    for name, words in rows:
        body = _wrapped(words, _WIDTH - column)
        head = f"  {name}"
        if width(head) + 2 <= column:
            head += " " * (column - width(head)) + body.pop(0)
        lines += [head, *(" " * column + line for line in body)]
    return lines


def _wrapped(paragraph: str, columns: int) -> list[str]:
    """Lines broken at spaces, or between any two wide characters.

    >>> _wrapped("図面を読み、計算します。 see --help", 10)
    ['図面を読み、', '計算します。', 'see --help']
    """
    lines, word = [""], ""
    for char, following in zip(paragraph, paragraph[1:] + " ", strict=False):
        word += char
        if (
            (following == " " or width(char + following) > 2)
            and following not in _NO_LINE_START
            and char not in "（「"
        ):
            body = word[:-1] if char in _NO_LINE_START else word  # one mark may hang in the margin
            if lines[-1] and width(lines[-1] + body) > columns:
                lines.append("")
            lines[-1] += word if lines[-1] else word.lstrip()
            word = ""
    return [line.rstrip() for line in lines]
