"""Text for the terminal. Whatever a drawing or a file name holds is shown as text and never acts on it."""

import sys
import unicodedata
from collections.abc import Iterable, Sequence

import click

from calc.findings import Finding
from kyusui.messages import Lang, describe, remedy, text

_COLOURS = {"error": "red", "warning": "yellow", "pass": "green", "fail": "red", "unreadable": "red"}
_LONGEST = 600  # characters; a message may quote a text of any length


def clean(line: str) -> str:
    r"""One line, with control and direction characters spelled out.

    >>> print(clean("K1\x1b[2J\n台所　流し"))
    K1\x1b[2J\n台所　流し
    """
    if line.isprintable():
        return line
    hidden = ("Cc", "Cf", "Cs", "Zl", "Zp")
    return "".join(ascii(c)[1:-1] if unicodedata.category(c) in hidden else c for c in line)


def say(line: str = "", tone: str = "", err: bool = False) -> None:
    """Print a line. `tone` is a severity or a verdict, which colours it on a terminal."""
    line = clean(line)
    styled = click.style(line, fg=_COLOURS[tone], bold=True) if tone in _COLOURS else line
    click.echo(styled, sys.stderr if err else sys.stdout)  # left to itself, click takes ASCII to mean UTF-8


def width(cell: str) -> int:
    """
    >>> width("区間 A")
    6
    """
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in cell)


def table(rows: Iterable[Sequence[str]], align: str) -> list[str]:
    """Lines with the cells in columns. `align` has "l" or "r" for each column.

    >>> table([["区間", "m"], ["A-B", "12.5"]], "lr")
    ['区間     m', 'A-B   12.5']
    """
    cells = [[clean(cell) for cell in row] for row in rows]
    widths = [max(map(width, column)) for column in zip(*cells, strict=True)]
    return ["  ".join(map(_padded, row, widths, align)).rstrip() for row in cells]


def _padded(cell: str, columns: int, side: str) -> str:
    gap = " " * (columns - width(cell))
    return gap + cell if side == "r" else cell + gap


def say_findings(findings: Iterable[Finding], lang: Lang, err: bool = False, numbered: bool = False) -> None:
    """Each finding's cause, place and remedy."""
    for number, finding in enumerate(findings, 1):
        tag = text(f"terminal.{finding.severity}", lang) + (f" {number}" if numbered else "")
        say(f"{tag} [{finding.code}] {describe(finding, lang)[:_LONGEST]}", finding.severity, err)
        if finding.at:
            say("    " + text("terminal.place", lang, x=finding.at[0], y=finding.at[1]), err=err)
        if finding.clause:
            say("    " + text("terminal.clause", lang, clause=finding.clause), err=err)
        say("    " + text("terminal.remedy", lang, remedy=remedy(finding, lang)[:_LONGEST]), err=err)
