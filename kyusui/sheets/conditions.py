"""The sheet's chapter on the conditions of the calculation, and where each came from."""

from collections.abc import Iterator

from calc.standards import Standard
from kyusui.report import Report
from kyusui.sheets.blocks import Block, Cell, Row, Table
from kyusui.sheets.demand import feeds_tanks_alone
from kyusui.sheets.formulas import methods_used
from kyusui.sheets.words import brief, cells, columns, curve, say, small_print

# Conditions that are shown only if they are stated.
_CHOICES = ("building", "load_unit_use", "load_unit_curve")
_VALUES = ("worst_case", "true_bores", "count_fittings", "residents_per_dwelling", "daily_m3")


def condition_blocks(report: Report, standard: Standard) -> Iterator[Block]:
    rows = [*_Conditions(report, standard).rows()]
    yield Table(columns("condition_columns", "l36 l76 l28 l40"), rows)
    if len(standard.lineage) > 1:
        yield small_print("borrowed_note", base=standard.lineage[-1])
    yield small_print("closing_note")


class _Conditions:
    def __init__(self, report: Report, standard: Standard) -> None:
        self._report, self._standard = report, standard

    def rows(self) -> Iterator[Row]:
        source = self._report.sources.get("standard", "default")
        name = say("standard_name", title=self._standard.title, name=self._standard.name)
        yield Row([say("standard"), name, say(f"source_{source}")])
        yield from self._heads()
        yield from self._demand()
        yield from self._losses()
        yield from self._stated()

    def _row(self, name: str, key: str = "", **figures: float | str) -> Row:
        """A stated condition has its source; one that is left to the standard has the clause of `key`."""
        source, standard = self._report.sources.get(name, "standard"), self._standard
        clause = standard.clause(key) if source == "standard" else ""
        borrowed = clause and not standard.states(key)
        origin = say("source_borrowed") if borrowed else say(f"source_{source}")
        return Row([*cells(f"condition_{name}", **figures), origin, Cell(clause, size_pt=7)])

    def _heads(self) -> Iterator[Row]:
        first = self._report.results[0]
        yield self._row("pressure_mpa", "pressure.design_mpa", pressure=brief(first.pressure_mpa, 4))
        yield self._row("metres", "pressure.metres_per_mpa", metres=first.metres_per_mpa)
        datum = self._standard.pressure.height_from
        uncovered = datum == "road" and not first.datum_m
        yield self._row("no_cover" if uncovered else f"from_{datum}", "pressure.height_from")
        if first.datum_m:
            yield self._row("cover_m", cover=first.datum_m)
        yield self._row("least_head", "head.least_m", head=brief(self._standard.head.least_m))

    def _demand(self) -> Iterator[Row]:
        methods = methods_used(self._report)
        names = say("comma").join(say(f"method_{method.replace('-', '_')}") for method in methods)
        if all(map(feeds_tanks_alone, self._report.results)):
            names = say("method_inflow")
        yield self._row("demand", "demand.methods", methods=names or say("none"))
        if any(result.selection != "all" and result.fixtures for result in self._report.results):
            counts = curve("in_use_count", self._standard.in_use.count, 3)
            yield self._row("in_use", "in_use.count", counts=counts)

    def _losses(self) -> Iterator[Row]:
        factors = sorted({row.factor for result in self._report.results for row in result.sections})
        key = "fittings.house" if self._standard.fittings.factor is None else "fittings.factor"
        if not self._report.conditions.count_fittings:
            scope = say(f"factor_on_{self._standard.fittings.applies_to}")
            how = say("factors", factors=say("comma").join(map(brief, factors)), scope=scope)
            yield self._row("fitting_factor", key, how=say("no_factor") if factors == [1.0] else how)
        velocity = self._standard.velocity
        binds = velocity.applies_to if self._standard.states("velocity.limit_mps") else "none"
        scope = say(f"velocity_{binds}")
        yield self._row("velocity", "velocity.limit_mps", limit=velocity.limit_mps, scope=scope)

    def _stated(self) -> Iterator[Row]:
        for name in _CHOICES:
            if choice := getattr(self._report.conditions, name):
                yield self._row(name, choice=say(f"choice_{choice.replace('-', '_')}"))
        for name in _VALUES:
            if value := getattr(self._report.conditions, name):
                yield self._row(name, value=brief(value))
