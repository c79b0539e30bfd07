"""The starter sheet: three taps in plan and isometric, a legend, conditions and a title block."""

from collections.abc import Sequence

from calc.findings import Point
from dxfio.read.plane import between, heading
from kyusui.figures import parts
from kyusui.figures.geometry import polar
from kyusui.figures.tables import rectangle
from kyusui.messages import term
from kyusui.template.paper import A3, BUILDING, FRAME, MAIN, PIPE, SITE, Paper, ViewKind
from symbols.shapes import drawn_shape

_PANEL_X, _RIGHT, _TOP = 340, 410, 287
_MAIN = "配水管 DIP φ100"
_DEVICES = ("stop_cock", "meter", "check_valve")
_APPROACH_M, _BAY_M, _TWIG_M = 9.0, 3.0, 2.5  # to the first bend; from tap to tap; from the trunk to a tap
_TAPS = (("洗面器", 1.5), ("洗濯機 同時", 1.9), ("台所流し 同時", 1.6))  # each with its rise above the main
_TITLE = ("工事名", "工事場所", "申込者", "指定工事事業者", "主任技術者", "作成日")
_CONDITIONS = ("設計水圧 0.25MPa", "土被り 0.8m")  # no standard, which would outrank the office's default


def starter() -> Paper:
    paper = Paper()
    _form(paper)
    _site(paper)
    _plan(paper, (50, 95))
    _isometric(paper, (190, 105))
    return paper


def _form(paper: Paper) -> None:
    rows = [["給水装置工事設計図"], *([name, ""] for name in _TITLE)]
    items, (_, _, _, top) = parts.frame(A3, rows, _RIGHT - _PANEL_X, FRAME)
    paper.items += items
    paper.line(FRAME, (_PANEL_X, top), (_PANEL_X, _TOP))
    _heading(paper, "設計条件", top + 26)
    for row, words in enumerate(_CONDITIONS):
        paper.write(words, (_PANEL_X + 5, top + 14 - 6 * row))
    _heading(paper, "凡例", 170)
    for row, kind in enumerate(("saddle", *_DEVICES, "tap", "boundary_stake")):
        paper.symbol(kind, (_PANEL_X + 12, 156 - 10 * row), pen=SITE if kind == "boundary_stake" else PIPE)
        paper.write(term(kind), (_PANEL_X + 24, 156 - 10 * row))
    paper.write("案内図", (_PANEL_X + 3, _TOP - 5), 3)


def _heading(paper: Paper, words: str, y: float) -> None:
    paper.line(FRAME, (_PANEL_X, y), (_RIGHT, y))
    paper.write(words, (_PANEL_X + 3, y - 5), 3)


def _site(paper: Paper) -> None:
    left, bottom, right, top = 30, 115, 160, 240
    paper.items += [rectangle((left, bottom, right, top), SITE), rectangle((55, 165, 152, 228), BUILDING)]
    paper.line(SITE, (18, bottom), (left, bottom))
    paper.line(SITE, (right, bottom), (172, bottom))
    paper.line(SITE, (18, 65), (172, 65))
    paper.centre("官民境界", (110, bottom + 1.2))
    paper.centre("市道 幅員5.0m", (110, 76))
    for number, at in enumerate(((left, bottom), (right, bottom), (right, top), (left, top)), 1):
        paper.symbol("boundary_stake", at, pen=SITE)
        paper.centre(f"K{number}", (at[0], at[1] + (3 if at[1] == top else -5.5)))
    paper.symbol("north", (28, 266), 90, pen=SITE)
    paper.centre("N", (28, 273), 3)
    paper.centre("平面図 S=1/100", (95, 50), 4)


def _plan(paper: Paper, branch: Point) -> None:
    """Lengths are measured on a plan: 10 mm of paper is a metre."""
    paper.line(MAIN, (18, branch[1]), (172, branch[1]))
    paper.centre(_MAIN, (110, branch[1] + 1.2))
    corner = polar(branch, 10 * _APPROACH_M, 90)
    _approach(paper, branch, corner, (30, 39, 48), "plan")
    _label(paper, "PPφ20", between(branch, corner, 0.6), corner)
    for number, (name, rise_m) in enumerate(_TAPS):
        start, tee = (polar(corner, 10 * _BAY_M * n, 0) for n in (number, number + 1))
        tap = polar(tee, 10 * _TWIG_M, 90)
        _pipe(paper, "HIVPφ20", start, tee)
        _pipe(paper, "HIVPφ13", tee, tap)
        paper.symbol("tap", tap, 90)
        paper.centre(name, (tap[0], tap[1] + 9.5))
        paper.centre(f"立上り{rise_m}", (tap[0], tap[1] + 5.5))


def _isometric(paper: Paper, branch: Point) -> None:
    """It is not to scale, so every run states its length."""
    paper.line(MAIN, (178, branch[1]), (250, branch[1]))
    paper.centre(_MAIN, (228, branch[1] - 4))
    corner = polar(branch, 62, 45)
    _approach(paper, branch, corner, (12, 21, 30), "isometric")
    _label(paper, f"PPφ20-{_APPROACH_M}", between(branch, corner, 0.55), corner)
    for number, (name, rise_m) in enumerate(_TAPS):
        start, tee = (polar(corner, 25 * n, 0) for n in (number, number + 1))
        foot = polar(tee, 26, 45)
        tap = polar(foot, 26, 90)
        paper.line(PIPE, start, tee)
        paper.centre(f"HIVPφ20-{_BAY_M}", (between(start, tee)[0], tee[1] - 3.7))
        _pipe(paper, f"HIVPφ13-{_TWIG_M}", tee, foot)
        _pipe(paper, f"HIVPφ13-{rise_m}", foot, tap)
        paper.symbol("tap", tap, 90, "isometric")
        paper.centre(name, (tap[0], tap[1] + 5.5))
    paper.centre("立面図", (250, 85), 4)


def _approach(paper: Paper, branch: Point, corner: Point, places: Sequence[float], view: ViewKind) -> None:
    """From the main to the first bend. The pipe stops at the edges of each device."""
    angle, start = heading(branch, corner), branch
    paper.symbol("saddle", branch, view=view)
    for kind, place in zip(_DEVICES, places, strict=True):
        reach = drawn_shape(kind, view).reach
        paper.line(PIPE, start, polar(branch, place - reach, angle))
        paper.symbol(kind, polar(branch, place, angle), angle, view)
        start = polar(branch, place + reach, angle)
    paper.line(PIPE, start, corner)


def _pipe(paper: Paper, words: str, start: Point, end: Point) -> None:
    paper.line(PIPE, start, end)
    _label(paper, words, start, end)


def _label(paper: Paper, words: str, start: Point, end: Point) -> None:
    angle = heading(start, end)
    paper.centre(words, polar(between(start, end), 1.2, angle + 90), angle_deg=angle)
