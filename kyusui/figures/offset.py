"""The offset diagram (オフセット図, kashiwa 第IV章 2.1): a plan at a usual scale, with its table beside it.

It is laid out in millimetres of paper, and then enlarged so that its units are real millimetres.
"""

import pathlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from calc.findings import Point
from dxfio.figure import Caption, Figure, Item, Pen
from kyusui.figures import parts
from kyusui.figures.geometry import transformed
from kyusui.figures.offset_panel import depth_of, panel_items
from kyusui.figures.offset_plan import TEXT, Plan, denominator_for
from kyusui.figures.offset_subject import Subject, subjects
from kyusui.messages import Lang, text
from kyusui.report import Report
from symbols.geometry import Bounds

_A4, _A3 = (297.0, 210.0), (420.0, 297.0)
_FRAME = Pen("KYUSUI-OFFSET-FRAME")
_PANEL_MM, _GAP_MM, _HEADING_MM = 88.0, 3.0, 20.0
_SMALLEST_ON_A4 = 150  # a diagram that needs a smaller scale than 1/150 goes on A3
_DEEPEST_ON_A4 = 125.0  # mm of tables and notes, above the title block
_FIELDS = ("project", "address", "applicant", "contractor", "date", "drawing_name", "scale")
_LONGEST_FIELD = 60


@dataclass(frozen=True)
class OffsetSheets:
    """A framed sheet in real millimetres for each service that has offsets."""

    sheets: tuple[Figure, ...]
    size_mm: Point
    title: str

    def figure(self) -> Figure:
        """The sheets side by side, for a DXF."""
        figure, left = Figure(), 0.0
        for sheet in self.sheets:
            figure.items += transformed(sheet.items, (left, 0)) if left else sheet.items
            figure.scale = max(figure.scale, sheet.scale)
            left += self.size_mm[0] * sheet.scale
        return figure

    def pdf(self, font: pathlib.Path | None = None) -> bytes:
        from kyusui.figures.pdf import pages

        return pages(self.sheets, self.size_mm, self.title, font)


def offset_sheets(report: Report, lang: Lang = "ja") -> OffsetSheets:
    """On A4, or on A3 if any service needs that."""
    shown, title = subjects(report), text("figures.offset_title", lang)
    small = all(
        _denominator(s, _plan_box(_A4)) <= _SMALLEST_ON_A4 and depth_of(s, _PANEL_MM, lang) <= _DEEPEST_ON_A4
        for s in shown.values()
    )
    size, sheets = _A4 if small else _A3, []
    for index, subject in shown.items():
        name = f"{title} ({text('figures.service', lang, number=index + 1)})" if len(shown) > 1 else title
        sheets.append(_sheet(subject, {**report.title, "drawing_name": name}, size, lang))
    return OffsetSheets(tuple(sheets), size, title)


def offset_diagram(
    report: Report, index: int, width_mm: float, height_mm: float, lang: Lang = "ja"
) -> Figure:
    """One service's diagram without a frame, to go in a box of this size with its origin at the lower left.

    `Figure.scale` is the denominator of the stated scale. It is empty if the service has no offsets.
    """
    subject = subjects(report).get(index)
    if subject is None:
        return Figure()
    depth = _GAP_MM + min(height_mm / 2, _HEADING_MM + depth_of(subject, 1.4 * _PANEL_MM, lang))
    layouts = [
        ((0, 0, width_mm - _PANEL_MM - _GAP_MM, height_mm), (width_mm - _PANEL_MM, 0, width_mm, height_mm)),
        ((0, depth, width_mm, height_mm), (0, 0, min(width_mm, 1.4 * _PANEL_MM), depth - _GAP_MM)),
    ]
    plan, panel = min(layouts, key=lambda layout: _denominator(subject, layout[0]))
    return _real(_diagram(subject, plan, panel, lang), _denominator(subject, plan))


def _sheet(subject: Subject, fields: Mapping[str, str], size: Point, lang: Lang) -> Figure:
    denominator = _denominator(subject, _plan_box(size))
    fields = {**fields, "scale": f"1/{denominator} ({'A4' if size == _A4 else 'A3'})"}
    rows = [[text(f"figures.{key}", lang), fields.get(key, "")[:_LONGEST_FIELD]] for key in _FIELDS]
    frame, block = parts.frame(size, rows, _PANEL_MM + _GAP_MM, _FRAME)
    panel = (block[0], block[3] + _GAP_MM, block[2] - _GAP_MM, size[1] - parts.MARGIN_MM - _GAP_MM)
    return _real(frame + _diagram(subject, _plan_box(size), panel, lang), denominator)


def _plan_box(size: Point) -> Bounds:
    return (
        parts.MARGIN_MM,
        parts.MARGIN_MM,
        size[0] - parts.MARGIN_MM - _PANEL_MM - _GAP_MM,
        size[1] - parts.MARGIN_MM,
    )


def _denominator(subject: Subject, box: Bounds) -> int:
    return denominator_for(subject, (box[2] - box[0], box[3] - box[1]))


def _real(items: Sequence[Item], denominator: int) -> Figure:
    return Figure(transformed(items, (0, 0), denominator), denominator)


def _diagram(subject: Subject, plan: Bounds, panel: Bounds, lang: Lang) -> list[Item]:
    """The title, scale and north mark head the panel, which leaves the plan all of its box."""
    denominator, north_deg = _denominator(subject, plan), subject.site.north_deg
    left, bottom, right, top = panel
    title = f"{text('figures.offset_title', lang)}  S=1/{denominator}"
    north = (right - 9, top - 9.5)
    items: list[Item] = [Caption(title, (left, top - 6), 3.6, TEXT)]
    items += parts.scale_bar((left + 1, top - 15), denominator, TEXT)
    items += parts.north_mark(north, 90 if north_deg is None else north_deg, 0.9, TEXT)
    if north_deg is None:
        items.append(parts.centred(text("figures.assumed", lang), (north[0], north[1] - 7), 2.2, TEXT))
    items += Plan(subject, plan, denominator, lang).items()
    return items + panel_items(subject, (left, bottom, right, top - _HEADING_MM), lang)
