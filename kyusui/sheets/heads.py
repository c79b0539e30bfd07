"""The sheet's chapters on heads: the section table, the verdict and the boosters."""

from collections.abc import Iterator

from calc.result import BoosterResult, Result
from calc.standards.hydraulics import BoosterData
from kyusui.sheets.blocks import Block, Cell, Heading, Paragraph, Row, Table, Tone
from kyusui.sheets.runs import Run, Step, governing_runs, run_title, runs_of, steps_of
from kyusui.sheets.words import brief, columns, fixed, item, item_table, say, small_print

_MOST_NAMED = 40  # points of a path


def section_blocks(result: Result) -> Iterator[Block]:
    """The factor has a column only if some loss is multiplied by one."""
    runs = runs_of(result)
    steps = [list(steps_of(run)) for run in runs]
    factored = any(step.factor not in (None, 1.0) for own in steps for step in own)
    governing = governing_runs(runs)
    rows = [
        row
        for run, own in zip(runs, steps, strict=True)
        for row in _run_rows(run, own, run.number in governing, factored)
    ]
    if factored:
        titles = columns("factored_columns", "l33 r11 r9 r10 r14 r11 r17 r8 r11 r16 l40")
    else:
        titles = columns("section_columns", "l36 r12 r9 r10 r14 r12 r17 r12 r15 l43")
    yield Table(titles, rows, 7.5)
    yield small_print("section_note")


def _run_rows(run: Run, steps: list[Step], governs: bool, factored: bool) -> Iterator[Row]:
    before_head = 8 + factored
    yield Row([Cell(run_title(run, governs), before_head + 2)], "group", keep_with_next=True)
    for step in steps:
        head, last = fixed(step.head_m), step is steps[-1]
        if step.flow_lpm is None:
            yield Row([step.name, Cell(step.remark, before_head - 1, "left"), head], keep_with_next=last)
        else:
            remark = Cell(step.remark, size_pt=6.5)
            yield Row([step.name, *_figures(step, factored), head, remark], keep_with_next=last)
    yield Row([Cell(say("subtotal", point=run.top), before_head, "right"), fixed(run.head_m)], "total")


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


def verdict_blocks(result: Result) -> Iterator[Block]:
    """The heads at the main, in metres and in MPa."""

    def row(name: str, head_m: float, remark: str, tone: Tone = "plain") -> Row:
        return Row([name, fixed(head_m), fixed(head_m / result.metres_per_mpa, 3), remark], tone)

    required = say("required_remark", point=result.network.root)
    if result.datum_m:
        at_main = result.required_head_m + result.datum_m
        required = say("datum_remark", point=result.network.root, head=at_main, cover=result.datum_m)
    enough = result.margin_m >= 0
    rows = [
        row(say("design_head"), result.design_head_m, say("design_remark", metres=result.metres_per_mpa)),
        row(say("required_head"), result.required_head_m, required),
        row(
            say("margin"), result.margin_m, say("enough" if enough else "short"), "good" if enough else "bad"
        ),
        Row([say("critical_path"), Cell(_path(result.critical_path), 3, "left")]),
    ]
    yield Table(columns("verdict_columns", "l32 r24 r24 l100"), rows, 8.5)
    if fixed(round(result.design_head_m, 2) - round(result.required_head_m, 2)) != fixed(result.margin_m):
        yield small_print("rounding_note")


def _path(points: tuple[str, ...]) -> str:
    half = _MOST_NAMED // 2
    return " → ".join(points if len(points) <= _MOST_NAMED else (*points[:half], "…", *points[-half:]))


def booster_blocks(result: Result, rules: BoosterData) -> Iterator[Block]:
    for booster in result.boosters:
        yield Heading(say("booster_at", point=booster.point, end=booster.critical_point), 2)
        yield item_table(_booster_rows(booster, result, rules))
        if booster.floors:
            yield Paragraph(say("floors"), keep_with_next=True)
            rows = [
                [
                    floor.point,
                    fixed(floor.height_m),
                    fixed(floor.head_m),
                    fixed(floor.head_m / result.metres_per_mpa, 3),
                    Cell(say("reduce"), tone="caution") if floor.needs_reducing_valve else say("no_reduce"),
                ]
                for floor in booster.floors
            ]
            yield Table(columns("floor_columns", "l36 r36 r36 r36 c36"), list(map(Row, rows)))


def _booster_rows(booster: BoosterResult, result: Result, rules: BoosterData) -> Iterator[Row]:
    heads = {
        "h1": booster.height_m,
        "h2": booster.suction_loss_m,
        "h3": booster.discharge_loss_m,
        "h4": booster.lift_m,
        "end": booster.end_head_m,
        "design": result.design_head_m,
    }
    clause, setting = booster.clause, booster.setting_head_m
    yield item("booster_flow", flow=booster.flow_lpm)
    for name, head in heads.items():
        yield item(f"booster_{name}", head=head)
    yield item("booster_total", clause, "total", head=booster.total_head_m, **heads)
    yield item("booster_discharge", clause, head=booster.discharge_head_m, **heads)
    yield item("booster_setting", "", "total", head=setting, pressure=setting / result.metres_per_mpa)
    yield item("booster_down", clause, head=booster.discharge_loss_m)
    spare = rules.stop_margin_mpa * result.metres_per_mpa
    before = result.design_head_m - booster.height_m - spare - booster.stop_head_m
    yield item("booster_stop", clause, head=booster.stop_head_m, before=before, spare=spare, **heads)
    yield item(
        "booster_stop_setting", clause, "total", pressure=booster.stop_setting_mpa, most=rules.stop_most_mpa
    )
