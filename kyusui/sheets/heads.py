"""The sheet's chapters on heads: the verdict and the boosters."""

from collections.abc import Iterator

from calc.result import BoosterResult, Result
from calc.standards import Standard
from kyusui.sheets.blocks import Block, Cell, Heading, Paragraph, Row, Table, Tone
from kyusui.sheets.words import columns, fixed, item, item_table, say, small_print

_MOST_NAMED = 40  # points of a path


def verdict_blocks(result: Result) -> Iterator[Block]:
    """The heads at the main, in metres and in MPa."""

    def row(name: str, head_m: float, remark: str, tone: Tone = "plain") -> Row:
        return Row([name, fixed(head_m), fixed(head_m / result.metres_per_mpa, 3), remark], tone)

    required = say("required_remark", point=result.network.root)
    if result.boosters:
        required = say("suction_remark", point=result.network.root)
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


def booster_blocks(result: Result, standard: Standard) -> Iterator[Block]:
    for booster in result.boosters:
        yield Heading(say("booster_at", point=booster.point, end=booster.critical_point), 2)
        yield item_table(_booster_rows(booster, result, standard))
        if symbols := standard.booster.symbols:
            yield small_print("booster_symbols", clause=standard.clause("booster.symbols"), symbols=symbols)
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


def _booster_rows(booster: BoosterResult, result: Result, standard: Standard) -> Iterator[Row]:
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
    rules, clause = standard.booster, standard.clause("booster.stop_margin_mpa")
    yield item("booster_down", clause, head=booster.discharge_loss_m)
    spare = rules.stop_margin_mpa * result.metres_per_mpa
    before = result.design_head_m - booster.height_m - spare - booster.stop_head_m
    yield item("booster_stop", clause, head=booster.stop_head_m, before=before, spare=spare, **heads)
    yield item(
        "booster_stop_setting", clause, "total", pressure=booster.stop_setting_mpa, most=rules.stop_most_mpa
    )
