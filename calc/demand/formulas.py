"""The standards' tables and formulas of demand. Each raises `InputError` outside its range."""

import math
from collections.abc import Sequence
from typing import Literal

from calc.curve import Curve
from calc.findings import InputError, error
from calc.standards import Standard
from calc.standards.hydraulics import Formula

LoadCurve = Literal["flush_valve", "flush_tank"]


def has_row(standard: Standard, fixtures: int) -> bool:
    """Whether the table of fixtures in use reaches this many."""
    return fixtures <= standard.in_use.count.xs[-1] or standard.in_use.one_more_every is not None


def fixtures_in_use(standard: Standard, fixtures: int) -> int:
    """How many of so many fixtures are in use at once, before the table's notes.

    >>> from calc.standards import load_standard
    >>> [fixtures_in_use(load_standard("tome"), n) for n in (6, 7, 90, 91)]
    [2, 3, 12, 13]
    """
    table, step = standard.in_use.count, standard.in_use.one_more_every
    if step and fixtures > table.xs[-1]:
        return int(table.ys[-1]) + math.ceil((fixtures - table.xs[-1]) / step)
    _check(standard, "in_use.count", table, fixtures)
    return min(fixtures, int(table.next_up(fixtures)))


def ratio(standard: Standard, fixtures: int) -> float:
    """The flow of so many fixtures together, over their mean flow."""
    _check(standard, "demand.ratio", standard.demand.ratio, fixtures)
    return standard.demand.ratio.between(fixtures)


def load_units_lpm(standard: Standard, units: float, curve: LoadCurve) -> float:
    """From the next row up, as the town's examples read the tables."""
    table: Curve = getattr(standard.load_units, curve)
    _check(standard, f"load_units.{curve}", table, units)
    return table.next_up(units)


def rate_percent(standard: Standard, dwellings: float) -> float:
    """The share of so many dwellings that draw water at once."""
    table = standard.demand.rate_percent
    _check(standard, "demand.rate_percent", table, dwellings)
    return table.next_up(dwellings)


def dwellings_at_once(standard: Standard, dwellings: float, in_building: float) -> float:
    """How many of the dwellings beyond a section draw water at once.

    >>> from calc.standards import load_standard
    >>> dwellings_at_once(load_standard("kashiwa"), 4, 4), dwellings_at_once(load_standard("toyohashi"), 2, 8)
    (4, 1.8)
    """
    rules = standard.demand
    count = (
        dwellings * rate_percent(standard, in_building if rules.rate_of == "building" else dwellings) / 100
    )
    return math.ceil(count - 1e-9) if rules.rate_rounds_up else max(count, 1.0)


def dwellings_lpm(standard: Standard, dwellings: float) -> float:
    """Q = 42 N^0.33 under 10 dwellings, and 19 N^0.67 under 600, in the built-in standards."""
    formulas = standard.demand.dwellings
    return _by_formula(standard, "demand.dwellings", formulas, dwellings)


def residents_lpm(standard: Standard, residents: float) -> float:
    """Q = 26 P^0.36 up to 30 people, and 13 P^0.56 up to 200, in the built-in standards."""
    formulas = standard.demand.residents
    return _by_formula(standard, "demand.residents", formulas, residents)


def _by_formula(standard: Standard, key: str, formulas: Sequence[Formula], count: float) -> float:
    count = round(count, 9)  # a sum of shares must not slip across a limit
    for formula in formulas:
        if count < formula.limit or count == formula.up_to:
            return formula.coefficient * math.pow(count, formula.exponent)
    raise _out_of_range(standard, key, count, formulas[-1].limit)


def _check(standard: Standard, key: str, table: Curve, count: float) -> None:
    if count > table.xs[-1]:
        raise _out_of_range(standard, key, count, table.xs[-1])


def _out_of_range(standard: Standard, key: str, count: float, limit: float) -> InputError:
    clause = standard.clause(key)
    if key in ("in_use.count", "demand.ratio"):
        return InputError(error("fixtures-out-of-range", None, clause, count=count, limit=limit))
    if key in ("demand.dwellings", "demand.rate_percent"):
        return InputError(error("dwellings-out-of-range", None, clause, count=count, limit=limit))
    if key == "demand.residents":
        return InputError(error("residents-out-of-range", None, clause, count=count, limit=limit))
    return InputError(error("load-units-out-of-range", None, clause, count=count, limit=limit))
