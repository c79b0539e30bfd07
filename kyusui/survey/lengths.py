"""A length in a cell, in metres. A figure that could be read in two ways is refused."""

import re

from calc.findings import InputError, error
from kyusui.survey.cells import Cell

_PER_METRE = {
    name: count
    for count, names in (
        (1000, "mm millimetres millimeters millimetre millimeter ミリメートル ミリ"),
        (100, "cm centimetres centimeters centimetre centimeter センチメートル センチ"),
        (1, "m metres meters metre meter メートル"),
    )
    for name in names.split()
}
UNIT = "|".join(sorted(_PER_METRE, key=len, reverse=True))

_LENGTH = re.compile(rf"(?:(?:l|h|d|dp) ?= ?|gl ?- ?|\+)?([0-9.,]+(?:e[+-]?[0-9]{{1,2}})?) ?({UNIT})?")
_METRES_AND_CENTIMETRES = re.compile(r"([0-9]{1,3}) ?m ?([0-9]{2}|[0-9]{1,2}(?= ?cm))(?: ?cm)?")
_PLAIN = re.compile(r"(?:(?:0|[1-9][0-9]*)(?:\.[0-9]*)?|\.[0-9]+)(?:e[+-]?[0-9]+)?")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]+)?")
_DECIMAL_COMMA = re.compile(r"[0-9]+,[0-9]+")


def per_metre(unit: str) -> int | None:
    """How many of this unit make a metre; None if it is no unit of length that we know."""
    return _PER_METRE.get(unit.lower())


def length_m(cell: Cell, in_a_metre: int, least_m: float, most_m: float) -> float:
    """A unit in the cell overrules `in_a_metre`, which is the column's.

    >>> [length_m(Cell(text, 2, 2), 1, 0, 100) for text in ("5.04", "504 cm", "5,040mm", "5,04", "5m04")]
    [5.04, 5.04, 5.04, 5.04, 5.04]
    """
    text = cell.text.lower()
    if match := _METRES_AND_CENTIMETRES.fullmatch(text):
        metres = int(match[1]) + int(match[2]) / 100
    elif match := _LENGTH.fullmatch(text):
        in_a_metre = _PER_METRE.get(match[2], in_a_metre)
        metres = _figure(match[1], cell, in_a_metre) / in_a_metre
    else:
        raise InputError(error("survey-not-a-length", **cell.place))
    if not least_m <= metres <= most_m:
        raise InputError(error("survey-out-of-range", least=least_m, most=most_m, **cell.place))
    return round(metres, 6)


def _figure(digits: str, cell: Cell, in_a_metre: int) -> float:
    if _THOUSANDS.fullmatch(digits):
        if in_a_metre == 1:
            raise InputError(error("survey-comma", **cell.place))
        return float(digits.replace(",", ""))
    if _DECIMAL_COMMA.fullmatch(digits):
        return float(digits.replace(",", "."))
    if _PLAIN.fullmatch(digits):
        return float(digits)
    raise InputError(error("survey-not-a-length", **cell.place))
