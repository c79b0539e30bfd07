"""What the commands that read a drawing share: their options, and the run from drawing to exit status."""

from __future__ import annotations

import functools
import json
import os
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

import click

from calc.conditions import DemandMethod
from calc.naming import NameStyle
from kyusui.cli.base import PATH, Number, lang, option, tell
from kyusui.messages import Lang
from kyusui.outputs.places import Destination, destinations
from kyusui.settings import MOST_PRESSURE_MPA, Settings
from kyusui.terminal import say

if TYPE_CHECKING:
    from kyusui.run import Run, Work

_WORTH_OPENING = ("review.html", "completion.pdf", "calc.pdf", "iso.dxf", "annotated.dxf")


@dataclass(frozen=True)
class Call:
    """The shared options of one call."""

    settings: Settings
    out: Path | None
    json: bool
    open: bool
    lang: Lang

    def destinations(self, drawings: Sequence[Path]) -> list[Destination]:
        """A drawing that is named twice is taken once."""
        return destinations(list({os.path.abspath(d): d for d in drawings}.values()), self.out)  # noqa: PTH100

    def run(
        self,
        drawings: Sequence[Path],
        work: Work,
        unreadable: Work | None = None,
        inputs: Mapping[str, Path] | None = None,
    ) -> int:
        """Take each drawing through `run_drawing`, show what came of it, and give the exit status."""
        from kyusui.outputs.documents import Outcome
        from kyusui.run import run_drawing

        results, status = [], 0
        for number, place in enumerate(self.destinations(drawings)):
            run = run_drawing(place, self.settings, self.lang, work, unreadable or Outcome, inputs)
            if number and not self.json:
                say()
            self.show(run)
            if self.open:
                open_result(run)
            results += [run.delivery.json] if self.json else []
            status = max(status, run.status)
        if self.json:
            print_json(results if len(drawings) > 1 else results[0])
        return status

    def show(self, run: Run) -> None:
        from kyusui.cli import summary

        if self.json:
            summary.show_faults(run, self.lang)
        else:
            summary.show(run, self.lang)


def print_json(value: object, indent: int | None = 1) -> None:
    """In ASCII, which every console and every reader decodes alike."""
    click.echo(json.dumps(value, indent=indent))


def open_result(run: Run) -> None:
    """Open the most telling of the files written."""
    for suffix in _WORTH_OPENING:
        for path in run.delivery.written:
            if path.name.endswith(suffix):
                open_file(path)
                return


def open_file(path: Path) -> None:
    from kyusui.desktop import start

    if not start(path):
        say(tell("cli.not_opened", path=path), "warning", err=True)


class _Scale(Number):
    """100, 1/100 or 1:100."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        denominator = re.sub(r"^(S=)?1[/:]", "", unicodedata.normalize("NFKC", str(value)))
        return super().convert(denominator, param, ctx)


_OPTIONS = (
    option("-o", "--out", type=PATH, metavar="DIR", help="cli.out"),
    option("--standard", metavar="NAME|FILE", help="cli.standard"),
    option(
        "--pressure", "pressure_mpa", type=Number(0, MOST_PRESSURE_MPA), metavar="MPA", help="cli.pressure"
    ),
    option("--demand", type=click.Choice(get_args(DemandMethod)), metavar="METHOD", help="cli.demand"),
    option("--worst-case/--no-worst-case", default=None, help="cli.worst_case"),
    option("--symbols", metavar="LEGEND", help="cli.symbols"),
    option("--pipe-layer", "pipe_layers", multiple=True, metavar="LAYER", help="cli.pipe_layer"),
    option("--ignore-layer", "ignore_layers", multiple=True, metavar="LAYER", help="cli.ignore_layer"),
    option("--encoding", metavar="NAME", help="cli.encoding"),
    option("--scale", type=_Scale(0.001, 100_000, closed=True), metavar="N", help="cli.scale"),
    option("--point-names", type=click.Choice(get_args(NameStyle)), metavar="STYLE", help="cli.point_names"),
    option("--font", metavar="TTF", help="cli.font"),
    option("--json", "as_json", is_flag=True, help="cli.json"),
    option("--open", "then_open", is_flag=True, help="cli.open"),
)


def drawing_options(function: Callable[..., int | None]) -> Callable[..., int | None]:
    """Give a command the shared options, as a `Call` in its first argument."""

    @functools.wraps(function)
    def with_call(out: Path | None, as_json: bool, then_open: bool, **values: Any) -> int | None:
        given = {name: values.pop(name) for name in Settings.__struct_fields__ if name in values}
        settings = Settings(**{name: value for name, value in given.items() if value not in ((), "")})
        return function(Call(settings, out, as_json, then_open, lang()), **values)

    decorated: Callable[..., int | None] = with_call
    for add in reversed(_OPTIONS):
        decorated = add(decorated)
    return decorated
