"""The sheet's section table: every run, step by step, and the comparison with the design head."""

from collections.abc import Iterator

from calc.result import Result
from kyusui.sheets.blocks import Block, Cell, Row, Table
from kyusui.sheets.runs import Run, Step, governing_runs, run_title, runs_of, steps_of
from kyusui.sheets.words import brief, columns, fixed, say, small_print


def section_blocks(result: Result) -> Iterator[Block]:
    """The factor has a column only if some loss is multiplied by one."""
    runs = runs_of(result)
    steps = [list(steps_of(run)) for run in runs]
    factored = any(step.factor not in (None, 1.0) for own in steps for step in own)
    governing, several = governing_runs(runs), len({f.dwelling for f in result.fixtures} - {None}) > 1
    rows: list[Row] = []
    worked: dict[object, int] = {}
    for run, own in zip(runs, steps, strict=True):
        first = worked.setdefault(tuple((fixed(s.head_m), *_figures(s, True)) for s in own), run.number)
        if several and first != run.number and run.number not in governing:
            rows.append(_repeat_row(run, own[0], first, factored))
        else:
            rows += _run_rows(run, own, run.number in governing, factored)
    if factored:
        titles = columns("factored_columns", "l33 r11 r9 r10 r14 r11 r17 r8 r11 r16 l40")
    else:
        titles = columns("section_columns", "l36 r12 r9 r10 r14 r12 r17 r12 r15 l43")
    yield Table(titles, [*rows, *_closing_rows(result, factored)], 7.5)
    yield small_print("section_note")


def _run_rows(run: Run, steps: list[Step], governs: bool, factored: bool) -> Iterator[Row]:
    before_head = 8 + factored
    yield Row([Cell(run_title(run, governs), before_head + 2)], "group", keep_with_next=True)
    for step in steps:
        head = fixed(step.head_m)
        if step.flow_lpm is None:
            yield Row([step.name, Cell(step.remark, before_head - 1, "left"), head], keep_with_next=True)
        else:
            cells: list[Cell | str] = [
                step.name,
                *_figures(step, factored),
                head,
                Cell(step.remark, size_pt=6.5),
            ]
            yield Row(cells, "caution" if step.left_out else "plain", keep_with_next=True)
    yield Row([Cell(say("subtotal", point=run.top), before_head, "right"), fixed(run.head_m)], "total")


def _repeat_row(run: Run, opening: Step, first: int, factored: bool) -> Row:
    """In flats, a run with the very figures of an earlier one is not worked again."""
    start = opening.remark if run.opening == "junction" else ""
    words = say("repeated_from" if start else "repeated", start=start, number=first)
    title = Cell(run_title(run, False), tone="group")
    return Row([title, Cell(words, 7 + factored, "left"), Cell(fixed(run.head_m), tone="total")])


def _closing_rows(result: Result, factored: bool) -> Iterator[Row]:
    span, enough = 8 + factored, result.margin_m >= 0
    if result.datum_m:
        yield Row([Cell(say("cover_step"), span, "right"), fixed(-result.datum_m)], keep_with_next=True)
    comparison = say("within_design" if enough else "over_design", head=result.design_head_m)
    yield Row(
        [Cell(say("required_head"), span, "right"), fixed(result.required_head_m), comparison],
        "total" if enough else "bad",
    )


def _figures(step: Step, factored: bool) -> list[str]:
    return [
        fixed(step.flow_lpm, 1),
        str(step.size_mm),
        fixed(step.velocity_mps),
        _gradient(step.gradient_permille),
        fixed(step.length_m),
        fixed(step.loss_m),
        *([_factor(step.factor)] if factored else []),
        fixed(step.rise_m or None),
    ]


def _gradient(permille: float | None) -> str:
    """A slight gradient gets a second decimal, since it goes with a long pipe."""
    return fixed(permille, 2 if permille and permille < 10 else 1)


def _factor(factor: float | None) -> str:
    return "" if factor in (None, 1.0) else brief(factor)
