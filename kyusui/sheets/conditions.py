"""The sheet's chapters on what the calculation rests on: its conditions and its formulas."""

from collections.abc import Iterator

from calc.conditions import DemandMethod
from kyusui.report import Report
from kyusui.sheets.blocks import Block, Cell, Row, Table
from kyusui.sheets.words import brief, cells, columns, say, small_print

# Conditions that are shown only if they are stated.
_CHOICES = ("building", "load_unit_use", "load_unit_curve")
_SWITCHES = ("worst_case", "true_bores", "count_fittings")
_FIGURES = ("residents_per_dwelling", "daily_m3")


def condition_blocks(report: Report) -> Iterator[Block]:
    yield Table(columns("condition_columns", "l38 l68 l28 l46"), list(_condition_rows(report)))


def _condition_rows(report: Report) -> Iterator[Row]:
    conditions, first = report.conditions, report.results[0]

    def row(setting: str, clause: str = "", **figures: float | str) -> Row:
        source = report.sources.get(setting, "standard")
        shown = cells(f"condition_{setting}", **figures)
        return Row([*shown, say(f"source_{source}"), Cell(clause, size_pt=7)])

    yield Row([say("standard"), first.standard, say(f"source_{report.sources.get('standard', 'default')}")])
    yield row("pressure_mpa", pressure=brief(first.pressure_mpa, 4))
    yield row("demand", methods=say("comma").join(say(f"method_{_key(m)}") for m in _methods(report)))
    if first.datum_m:
        yield row("cover_m", cover=first.datum_m)
    for name in _CHOICES:
        if choice := getattr(conditions, name):
            yield row(name, choice=say(f"choice_{_key(choice)}"))
    for name in (*_SWITCHES, *_FIGURES):
        if value := getattr(conditions, name):
            yield row(name, value=brief(value))


def _key(word: str) -> str:
    return word.replace("-", "_")


def _methods(report: Report) -> list[DemandMethod]:
    return list(dict.fromkeys(s.method for result in report.results for s in result.sections if s.flow_lpm))


def formula_blocks(report: Report) -> Iterator[Block]:
    rows = [cells("formula_weston"), cells("formula_hazen", c=110), cells("formula_velocity")]
    yield Table(columns("formula_columns", "l38 l96 l46"), rows)
    yield small_print("formula_note")
