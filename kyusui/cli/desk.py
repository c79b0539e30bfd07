"""What the sub-commands of `kyusui table` share: their options, and the printing of an answer."""

from __future__ import annotations

import functools
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import click

from calc.findings import Finding, has_error
from calc.kinds import DEVICES, FIXTURES
from kyusui.cli.base import Number, WrongCall, lang, option, tell
from kyusui.cli.call import print_json
from kyusui.messages import term
from kyusui.settings import DEFAULT_STANDARD
from kyusui.terminal import say, say_findings, table

if TYPE_CHECKING:
    from calc.desk import Fitting

_FITTING = re.compile(r"(?P<name>.+?)(?:[:φΦ](?P<size>[1-9]\d{1,2}))?(?:[*x×](?P<times>[1-9]\d{0,2}))?")
_OTHER_NAMES = {"elbow": "elbow_90", "エルボ": "elbow_90", "tee": "tee_branch", "チーズ": "tee_branch"}


@dataclass(frozen=True)
class Answer:
    figures: Mapping[str, object]  # for --json
    lines: Sequence[str]
    findings: Sequence[Finding] = ()


class Size(Number):
    """20 or φ20."""

    def __init__(self) -> None:
        super().__init__(10, 600, closed=True, whole=True)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        return super().convert(str(value).lstrip("φΦ"), param, ctx)


def answering(function: Callable[..., Answer]) -> Callable[..., int | None]:
    """Give a command --standard and --json. It takes the standard first, and returns an `Answer`."""

    @functools.wraps(function)
    def run(standard: str | None, as_json: bool, **values: Any) -> int:
        from calc.standards import load_standard
        from kyusui.office import read_defaults
        from kyusui.outputs.result_json import findings_json, plain

        loaded = load_standard(standard or read_defaults().standard or DEFAULT_STANDARD)
        answer = function(loaded, **values)
        if as_json:
            findings = findings_json(answer.findings, lang())
            print_json({"standard": loaded.name, **plain(answer.figures), "findings": findings})
        else:
            for line in (tell("desk.standard", name=loaded.name, title=loaded.title), *answer.lines):
                say(line)
            say_findings(answer.findings, lang())
        return int(has_error(answer.findings))

    with_json = option("--json", "as_json", is_flag=True, help="desk.json")(run)
    return option("--standard", metavar="NAME|FILE", help="cli.standard")(with_json)


def headed(key: str, rows: Sequence[Sequence[str]], align: str) -> list[str]:
    """A table under the column headings in a message."""
    return table([tell(key).split("|"), *rows], align)


def material_code(text: str | None) -> str:
    return unicodedata.normalize("NFKC", text or "").strip().upper()


def parse_fitting(text: str) -> Fitting:
    """
    >>> parse_fitting("meter:20"), parse_fitting("エルボ×３")
    (Fitting(kind='meter', size_mm=20, times=1), Fitting(kind='elbow_90', size_mm=None, times=3))
    """
    from calc.desk import Fitting
    from calc.standards.hydraulics import FITTINGS
    from symbols.names import kind_of

    kinds = DEVICES | FIXTURES | FITTINGS
    names = {kind: kind for kind in kinds} | {term(kind): kind for kind in kinds} | _OTHER_NAMES
    if parts := _FITTING.fullmatch(unicodedata.normalize("NFKC", text).strip()):
        name = parts["name"].strip()
        plain_name = not re.search(r"[\d:*×]", name)  # a figure that was not understood must not be dropped
        kind = names.get(name.lower()) or names.get(name) or (kind_of(name) if plain_name else None)
        if kind in kinds:
            return Fitting(kind, int(parts["size"] or 0) or None, int(parts["times"] or 1))
    raise WrongCall(tell("desk.unknown_fitting", name=text), click.get_current_context(silent=True))


def wrong_call(key: str, **params: object) -> WrongCall:
    return WrongCall(tell(key, **params), click.get_current_context())
