"""The sheet's chapter on formulas. It shows only those that the calculation used."""

from collections.abc import Iterator, Sequence

from calc.conditions import DemandMethod
from calc.standards import Standard
from calc.standards.hydraulics import Formula
from kyusui.report import Report
from kyusui.sheets.blocks import Block, Cell, Paragraph, Row, Table
from kyusui.sheets.words import brief, cells, columns, curve, say


def methods_used(report: Report) -> list[DemandMethod]:
    return list(dict.fromkeys(s.method for result in report.results for s in result.sections if s.flow_lpm))


def hazen_c(report: Report, standard: Standard) -> float:
    return standard.friction.c_straight if report.conditions.count_fittings else standard.friction.c


def formula_blocks(report: Report, standard: Standard) -> Iterator[Block]:
    friction = standard.friction
    rows: list[tuple[str, str, dict[str, str]]] = []
    sections = [row for result in report.results for row in result.sections]
    sizes = {row.section.size_mm for row in sections}
    sizes |= {loss.size_mm for row in sections for loss in row.devices if loss.gradient_permille}
    if min(sizes) <= friction.weston_up_to_mm:
        rows.append(("weston", "friction.weston_up_to_mm", {"size": str(friction.weston_up_to_mm)}))
    if max(sizes) > friction.weston_up_to_mm:
        figures = {"size": str(friction.hazen_williams_from_mm), "c": brief(hazen_c(report, standard))}
        rows.append(("hazen", "friction.c", figures))
    rows.append(("velocity", "", {}))
    rows += [row for method in methods_used(report) for row in _demand_formula(method, standard)]
    yield Table(
        columns("formula_columns", "l36 l104 l40"),
        [
            Row([*cells(f"formula_{name}", **figures), Cell(standard.clause(key), size_pt=7)])
            for name, key, figures in rows
        ],
    )
    yield Paragraph(cells("formula_note")[0], "muted", 7.5)


def _demand_formula(method: DemandMethod, standard: Standard) -> Iterator[tuple[str, str, dict[str, str]]]:
    """Its message, the standard's key for it, and its figures."""
    demand = standard.demand
    match method:
        case "dwellings":
            figures = {"formulas": _powers(demand.dwellings, "N"), "share": brief(demand.one_room_share)}
            yield "dwellings", "demand.dwellings", figures
        case "residents":
            yield "residents", "demand.residents", {"formulas": _powers(demand.residents, "P")}
        case "dwelling-rate":
            how = say(f"rate_of_{demand.rate_of}") + (say("rate_rounded") if demand.rate_rounds_up else "")
            yield (
                "dwelling_rate",
                "demand.rate_percent",
                {"rates": curve("rate", demand.rate_percent, 4), "how": how},
            )
        case "ratio" | "standard-flow":
            yield method.replace("-", "_"), "demand.ratio", {"ratios": curve("ratio", demand.ratio, 7)}
        case "load-units":
            curves = {
                kind: standard.clause(f"load_units.{kind}").replace("|", "/")
                for kind in ("flush_valve", "flush_tank")
            }
            yield "load_units", "load_units.public", curves


def _powers(formulas: Sequence[Formula], letter: str) -> str:
    return "\n".join(
        f"Q = {f.coefficient:g} × {letter}^{f.exponent:g}　({letter} {'＜' if f.below else '≦'} {f.limit:g})"
        for f in formulas
    )
