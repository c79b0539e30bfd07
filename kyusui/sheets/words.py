"""The calculation sheet's wording and numbers. It goes to a Japanese utility, so it is always Japanese."""

import re
from collections.abc import Iterable, Sequence

from calc.curve import Curve
from calc.network import Fixture, Section
from kyusui.messages import term, text
from kyusui.sheets.blocks import Align, Column, Paragraph, Row, Table, Tone

# Messages keep to cp932, which has no ² or ³.
_POWER = re.compile(r"(?:(?<=m)|(?<=/s)|\^)([23])(?![0-9.])")
TONES: dict[str, Tone] = {"error": "bad", "warning": "caution", "note": "plain"}  # by severity
_ALIGN: dict[str, Align] = {"l": "left", "c": "centre", "r": "right"}


def say(key: str, /, **params: object) -> str:
    """An entry of messages/sheet.toml."""
    return text(f"sheet.{key}", "ja", **params)


def cells(key: str, /, **figures: float | str) -> list[str]:
    """An entry that holds several cells, parted by "|". No text of the user's may go into it.

    >>> cells("condition_daily_m3", value=2)
    ['1日の使用水量', '2 m³']
    """
    return _POWER.sub(lambda power: "²³"[int(power[1]) - 2], say(key, **figures)).split("|")


def columns(key: str, layout: str) -> list[Column]:
    """Columns titled by an entry. `layout` has each one's alignment and width, as in "l30 r12"."""
    return [
        Column(title, float(shape[1:]), _ALIGN[shape[0]])
        for title, shape in zip(cells(key), layout.split(), strict=True)
    ]


def fixed(value: float | None, decimals: int = 2) -> str:
    """
    >>> fixed(1.5), fixed(-0.001), fixed(None)
    ('1.50', '0.00', '')
    """
    return "" if value is None else f"{value:z.{decimals}f}"


def brief(value: float | None, decimals: int = 3) -> str:
    """A figure without the zeros at its end.

    >>> brief(1.10), brief(200.0), brief(0.19613)
    ('1.1', '200', '0.196')
    """
    return fixed(value, decimals).rstrip("0").rstrip(".")


def span(start: str, end: str) -> str:
    """A stretch of pipe, named with the flow as on the annotated drawing."""
    return say("span", start=start, end=end)


def listed(names: Sequence[str], most: int) -> str:
    """
    >>> listed("AB", 2), listed("ABC", 2)
    ('A、B', 'A、B など 3 か所')
    """
    named = say("comma").join(names[:most])
    return say("and_others", named=named, count=len(names)) if len(names) > most else named


def curve(key: str, table: Curve, per_line: int) -> str:
    """A short table of a standard's as running text, each row worded by an entry."""
    rows = [say(key, x=brief(x), y=brief(y)) for x, y in zip(table.xs, table.ys, strict=True)]
    return "\n".join(say("comma").join(rows[n : n + per_line]) for n in range(0, len(rows), per_line))


def small_print(key: str, /, **params: object) -> Paragraph:
    """Small print beneath a table."""
    return Paragraph(say(key, **params), "muted", 7.5)


def section_name(section: Section) -> str:
    return span(section.start, section.end)


def fixture_name(fixture: Fixture) -> str:
    return fixture.name or term(fixture.kind)


def item(key: str, clause: str = "", tone: Tone = "plain", /, **figures: float | str) -> Row:
    """A row of an `item_table`, from an entry of three cells: the item, its working and its value."""
    return Row([*cells(key, **figures), clause], tone)


def item_table(rows: Iterable[Row]) -> Table:
    return Table(columns("item_columns", "l44 l68 r32 l36"), list(rows))
