"""`kyusui standards`: the built-in standards, or every value of one with its clause."""

from __future__ import annotations

import json
import textwrap
from collections.abc import Iterator
from typing import TYPE_CHECKING

import click

from kyusui.cli.base import command, option, tell
from kyusui.cli.call import print_json
from kyusui.terminal import say, table

if TYPE_CHECKING:
    from calc.standards import Standard, Value

_VALUE_COLUMNS = 36
_LINE_COLUMNS = 100


@command("standards", help="standards.help")
@click.argument("name", required=False, metavar="[NAME|FILE]")
@option("--json", "as_json", is_flag=True, help="desk.json")
def standards(name: str | None, as_json: bool) -> None:
    from calc.standards import NAMES, load_standard

    if name is None:
        _list([load_standard(each) for each in NAMES], as_json)
    else:
        _show(load_standard(name), as_json)


def _list(found: list[Standard], as_json: bool) -> None:
    if as_json:
        print_json([_summary(standard) for standard in found])
        return
    for line in table([tell("standards.columns").split("|"), *map(_row, found)], "lllll"):
        say(line)
    say()
    say(tell("standards.see_values"))


def _summary(standard: Standard) -> dict[str, object]:
    return {
        "name": standard.name,
        "title": standard.title,
        "extends": standard.lineage[1:],
        "design_pressure_mpa": standard.pressure.design_mpa,
        "several_dwellings": standard.demand.several_dwellings,
        "booster_allowed": standard.supply.booster_allowed,
    }


def _row(standard: Standard) -> list[str]:
    pressure_mpa = standard.pressure.design_mpa
    booster = tell("standards.allowed" if standard.supply.booster_allowed else "standards.not_allowed")
    return [
        standard.name,
        standard.title,
        f"{pressure_mpa:g} MPa" if pressure_mpa else tell("standards.to_be_given"),
        standard.demand.several_dwellings,
        booster if standard.states("supply.booster_allowed") else tell("standards.not_stated"),
    ]


def _show(standard: Standard, as_json: bool) -> None:
    values = standard.values()
    if as_json:
        rows = [{"key": v.key, "value": v.value, "clause": v.clause, "borrowed": v.borrowed} for v in values]
        print_json({**_summary(standard), "values": rows})
        return
    say(f"{standard.title} ({' < '.join(standard.lineage)})")
    if any(value.borrowed for value in values):
        say(tell("standards.borrowed"))
    tables: dict[str, list[Value]] = {}
    for value in values:
        tables.setdefault(value.key.rpartition(".")[0], []).append(value)
    for heading, group in tables.items():
        say()
        say(f"[{heading}]")
        for line in _lines(heading, group):
            say("  " + line)


def _lines(heading: str, values: list[Value]) -> Iterator[str]:
    """A long value stands under its key and clause."""
    texts = [_written(value.value) for value in values]
    rows = [
        [value.key.removeprefix(f"{heading}."), text if len(text) <= _VALUE_COLUMNS else "", value.clause]
        for value, text in zip(values, texts, strict=True)
    ]
    for line, text in zip(table(rows, "lll"), texts, strict=True):
        yield line
        for part in text.splitlines() if len(text) > _VALUE_COLUMNS else ():
            yield from textwrap.wrap(part, _LINE_COLUMNS, initial_indent="    ", subsequent_indent="    ")


def _written(value: object) -> str:
    """
    >>> print(_written([{"size_mm": 13, "rule": True}]), _written(["a", 1]), _written(" 1:2  3:4"), sep="; ")
    size_mm = 13, rule = true; ["a", 1]; 1:2 3:4
    """
    if isinstance(value, str):
        return " ".join(value.split())
    if isinstance(value, dict):
        return ", ".join(f"{key} = {_written(item)}" for key, item in value.items())
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "\n".join(map(_written, value))
    return json.dumps(value, ensure_ascii=False, default=str)
