"""The symbol library: every built-in shape with its name. It is a legend, so `--symbols` can read it."""

import math

from kyusui.figures.tables import rectangle
from kyusui.messages import term
from kyusui.template.paper import FRAME, Paper
from symbols.shapes import builtin_shapes

_COLUMNS = 3
_LEFT, _TOP = 30, 250
_COLUMN_MM, _ROW_MM = 125, 14


def library() -> Paper:
    paper = Paper([rectangle((10, 10, 410, 287), FRAME)])
    paper.write("凡例", (_LEFT, _TOP + 20), 5)
    kinds = dict.fromkeys(shape.kind for shape in builtin_shapes())
    for number, kind in enumerate(kinds):
        column, row = divmod(number, math.ceil(len(kinds) / _COLUMNS))
        x, y = _LEFT + column * _COLUMN_MM, _TOP - row * _ROW_MM
        if row == 0:
            paper.centre("平面", (x + 5, y + 9))
            paper.centre("立面", (x + 22, y + 9))
            paper.write("名称", (x + 36, y + 10))
        paper.symbol(kind, (x + 5, y), view="plan")
        paper.symbol(kind, (x + 22, y), view="isometric")
        paper.write(term(kind), (x + 36, y))
    return paper
