"""The sheet's chapters on demand: the fixtures, and the flow in each section."""

from collections.abc import Iterator, Sequence

from calc.kinds import TANK_INLETS
from calc.network import DwellingMark
from calc.result import FixtureResult, Result, SectionResult
from kyusui.sheets.blocks import Block, Cell, Paragraph, Row, Table
from kyusui.sheets.words import (
    TONES,
    brief,
    columns,
    fixed,
    fixture_name,
    listed,
    say,
    section_name,
    small_print,
)

_SAME_M = 1e-6
_Dwelling = tuple[int | None, list[FixtureResult]]


def fixture_blocks(result: Result) -> Iterator[Block]:
    if result.fixtures:
        yield Paragraph(_selection(result), keep_with_next=True)
        by_units = any(f.load_units is not None for f in result.fixtures)
        titles = columns("fixture_columns", "c11 l40 r11 r15 c12 r14 r16 r16 r16 l36")
        titles[4:5] = columns("load_unit_column", "c12") if by_units else titles[4:5]
        yield Table(titles, list(_fixture_rows(result)), 7.5)
        yield small_print("fixture_note")
    if marks := result.network.dwellings:
        yield Paragraph(say("marks"), keep_with_next=True)
        yield Table(columns("mark_columns", "l90 r30 r30 r30"), list(_mark_rows(marks)), 7.5)


def feeds_tanks_alone(result: Result) -> bool:
    return not result.network.dwellings and all(f.fixture.kind in TANK_INLETS for f in result.fixtures)


def _selection(result: Result) -> str:
    if feeds_tanks_alone(result):
        return say("inlets_checked")
    if result.selection == "all" and all(f.in_use for f in result.fixtures):
        return say("all_checked", total=len(result.fixtures))
    how = say(f"selection_{result.selection}")
    end = result.critical_path[-1]
    dwelling = next((f.dwelling for f in result.fixtures if f.fixture.point == end), None)
    own = [f for f in result.fixtures if dwelling in (None, f.dwelling)]
    used = [f"{fixture_name(f.fixture)}({f.fixture.point})" for f in own if f.in_use]
    words = say("in_use", how=how, total=len(own), count=len(used), names=listed(used, 30))
    return say("in_governing_dwelling", words=words) if len(own) < len(result.fixtures) else words


def _fixture_rows(result: Result) -> Iterator[Row]:
    """Dwellings that are fitted and used alike are shown once, by the one that needs most head."""
    dwellings: dict[int | None, list[FixtureResult]] = {}
    for used in result.fixtures:
        dwellings.setdefault(used.dwelling, []).append(used)
    alike: dict[object, list[_Dwelling]] = {}
    for number, own in dwellings.items():
        fitted = tuple((fixture_name(f.fixture), f.size_mm, f.flow_lpm, f.in_use) for f in own)
        alike.setdefault((number is None, fitted), []).append((number, own))
    for group in alike.values():
        number, own = max(group, key=lambda dwelling: max(f.required_head_m or 0.0 for f in dwelling[1]))
        if len(dwellings) > 1:
            title = say("shared_fixtures") if number is None else say("dwelling", number=number)
            title += say("dwellings_alike", count=len(group)) if len(group) > 1 else ""
            yield Row([Cell(title, 10, "left")], "group", keep_with_next=True)
        yield from map(_fixture_row, own)


def _fixture_row(used: FixtureResult) -> Row:
    source = used.flow_clause or say("flow_stated")
    source += "" if used.counted or used.fixture.kind in TANK_INLETS else say("not_counted")
    short = used.left_m is not None and used.left_m < used.min_head_m - _SAME_M
    return Row(
        [
            used.fixture.point,
            fixture_name(used.fixture),
            str(used.size_mm),
            fixed(used.flow_lpm, 1),
            brief(used.load_units) or say("used" if used.in_use else "none"),
            fixed(used.height_m),
            fixed(used.min_head_m if used.in_use else None),
            fixed(used.required_head_m),
            Cell(fixed(used.left_m), tone="bad" if short else None),
            Cell(source, size_pt=6.5),
        ],
        "plain" if used.in_use else "muted",
    )


def _mark_rows(marks: Sequence[DwellingMark]) -> Iterator[Row]:
    alike: dict[tuple[str, ...], list[str]] = {}
    for mark in marks:
        alike.setdefault((str(mark.family), str(mark.one_room), brief(mark.residents)), []).append(mark.point)
    for figures, points in alike.items():
        yield Row([listed(points, 30), *figures])


def flow_blocks(result: Result) -> Iterator[Block]:
    """Sections with the same flow, found in the same way, share a row."""
    alike: dict[tuple[Cell | str, ...], list[str]] = {}
    inflow = feeds_tanks_alone(result)
    fast = {f.params["section"]: TONES[f.severity] for f in result.findings if f.code == "velocity-too-high"}
    for row in result.sections:
        if row.flow_lpm:
            tone = fast.get(f"{row.section.start}-{row.section.end}")
            velocity = Cell(fixed(row.velocity_mps), tone=tone)
            alike.setdefault((*_flow_figures(row, inflow), velocity), []).append(section_name(row.section))
    rows = [Row([listed(names, 12), *figures]) for figures, names in alike.items()]
    yield Table(columns("flow_columns", "l62 l44 r26 r18 r14 r16"), rows, 7.5)
    if idle := [section_name(row.section) for row in result.sections if not row.flow_lpm]:
        yield small_print("idle", names=listed(idle, 20))


def _flow_figures(row: SectionResult, inflow: bool) -> tuple[str, ...]:
    method = row.method.replace("-", "_")
    load = say(f"load_{method}", load=brief(row.load, 2)) if row.load else say("load_undrawn")
    return (
        say("method_inflow" if inflow else f"method_{method}"),
        load,
        fixed(row.flow_lpm, 1),
        str(row.section.size_mm),
    )
