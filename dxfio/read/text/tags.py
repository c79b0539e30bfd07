"""A tag on a figure stands for what its row in a table says."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from calc.kinds import FIXTURES
from dxfio.read.regions import Regions
from dxfio.read.regions.schedules import Row, plain_tag
from dxfio.read.text.callouts import Callout
from symbols.label import Label, combine, only, stated

_OF_THING = ("kind", "name", "flow_lpm", "marked", "rise_m", "height_m", "above_floor")


def with_table_rows(callouts: Sequence[Callout], regions: Regions) -> Iterator[Callout]:
    rows = [row for row in regions.schedules.rows if not row.points]
    counts = Counter(row.tag for row in rows)
    by_tag = _listed(callouts) | {row.tag: row for row in rows if row.tag and counts[row.tag] == 1}
    on_sheet = {plain_tag(c.label.tag or c.words) for c in callouts} - {""}
    untagged = [row for row in rows if row.tag not in on_sheet]
    for callout in callouts:
        label = callout.label
        row = None if callout.span else by_tag.get(plain_tag(label.tag or callout.words))
        if row and label.kind and label.kind != row.label.kind and row.label.kind:
            row = None
        if row is None and label.kind in FIXTURES:
            row = _by_name(label, untagged)
        yield _with_row(callout, row) if row else callout


def _listed(callouts: Sequence[Callout]) -> dict[str, Row]:
    """A list with no rules: tags and names flush under one another, whose tags also stand alone elsewhere."""
    alone = {plain_tag(c.label.tag) for c in callouts if stated(c.label) == {"tag"}}
    named = [c for c in callouts if c.label.kind in FIXTURES and c.label.tag and not c.tip]
    columns = Counter(round(c.box.bounds[0], 1) for c in named)
    return {
        plain_tag(c.label.tag): Row(c.label, c.words, c.centre)
        for c in named
        if columns[round(c.box.bounds[0], 1)] > 2 and plain_tag(c.label.tag) in alone
    }


def _by_name(label: Label, rows: Sequence[Row]) -> Row | None:
    alike = [
        row
        for row in rows
        if row.label.kind == label.kind and (row.label.floor or 1) == (label.floor or 1) and not label.tag
    ]
    figures = stated(alike[0].label) & {"length_m", "rise_m", "height_m"} if len(alike) == 1 else None
    return alike[0] if figures else None


def _with_row(callout: Callout, row: Row) -> Callout:
    own = replace(callout.label, number=None, rest="", tag=callout.label.tag or row.tag)
    branch = only(row.label, ("size_mm",)) if row.label.size_mm else None
    if row.label.length_m:
        rise_m = abs(row.label.rise_m or 0.0) * row.rise_apart
        branch = replace(
            only(row.label, ("material", "size_mm", "rise_m")), length_m=row.label.length_m + rise_m
        )
    if not row.label.kind:
        return replace(callout, label=replace(own, size_mm=row.label.size_mm), branch=branch)
    return replace(callout, label=combine(own, only(row.label, _OF_THING)), branch=branch)
