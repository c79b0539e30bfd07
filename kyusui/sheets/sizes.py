"""The sheet's chapters on sizes: each meter against its limits, and what sizing changed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from calc.result import Result
from calc.supply_result import MeterResult
from kyusui.messages import term
from kyusui.sheets.blocks import Block, Cell, Paragraph, Row, Table
from kyusui.sheets.words import cells, columns, fixed, listed, say, small_print, span

if TYPE_CHECKING:
    from calc.sizing.result import Change, Sizing


def meter_blocks(meters: Sequence[MeterResult]) -> Iterator[Block]:
    """Meters whose figures are the same share a row."""
    alike: dict[tuple[Cell | str, ...], list[str]] = {}
    for meter in meters:
        alike.setdefault(_meter_figures(meter), []).append(span(meter.start, meter.end))
    rows = [Row([listed(places, 4), *figures]) for figures, places in alike.items()]
    yield Table(columns("meter_columns", "l30 r10 r14 r15 r14 r14 r14 r14 r11 c14 l30"), rows, 7.5)
    yield small_print("meter_note")


def _meter_figures(meter: MeterResult) -> tuple[Cell | str, ...]:
    load, limits = meter.load, meter.limits
    allowed = (limits.brief_lpm, limits.daily_m3, limits.monthly_m3) if limits else (None, None, None)
    figures = [
        Cell(fixed(value, 1) or say("none"), tone="bad" if name in meter.exceeded else None)
        for name, *pair in zip(
            ("flow", "daily", "monthly"),
            (load.flow_lpm, load.daily_m3, load.monthly_m3),
            allowed,
            strict=True,
        )
        for value in pair
    ]
    verdict = (
        Cell(say("meter_over"), tone="bad") if meter.exceeded else say("meter_ok" if limits else "unknown")
    )
    return (
        str(meter.size_mm),
        *figures,
        str(meter.recommended_mm or say("none")),
        verdict,
        Cell(meter.clause, size_pt=6.5),
    )


def sizing_blocks(sizing: Sizing, shown: Result) -> Iterator[Block]:
    if not sizing.changes:
        yield Paragraph(say("sizing_kept" if sizing.passes else "sizing_impossible"))
        return
    yield Paragraph(
        say("sizing_proposed" if shown == sizing.before else "sizing_applied"), keep_with_next=True
    )
    yield Table(columns("change_columns", "l50 l55 r25 r25 r25"), list(map(_change, sizing.changes)))
    before, after = sizing.before, sizing.after
    pairs = [
        (before.required_head_m, after.required_head_m),
        (before.margin_m, after.margin_m),
        (sizing.pipe_before_mm_m, sizing.pipe_after_mm_m),
    ]
    rows = [[name, *map(fixed, pair)] for name, pair in zip(cells("sizing_rows"), pairs, strict=True)]
    yield Table(columns("sizing_columns", "l130 r25 r25"), rows)


def _change(change: Change) -> list[str]:
    what = term(change.device) if change.device else say("pipe")
    length = "" if change.device else fixed(change.length_m)
    return [span(change.start, change.end), what, length, str(change.from_mm), str(change.to_mm)]
