"""The isometric on its A3 sheet, as large as it can be."""

from collections.abc import Sequence
from dataclasses import dataclass

from calc.findings import Finding, InputError, error, warning
from dxfio.figure import Item
from dxfio.reading import View
from kyusui.figures.geometry import bounds, transformed
from kyusui.iso import words
from kyusui.iso.diagram import Diagram, draw_service, side_by_side
from kyusui.iso.fitting import Fit, fit
from kyusui.iso.form import AREA, Form
from kyusui.iso.legend import legend
from kyusui.iso.marks import TEXT_MM, Manner
from kyusui.iso.road import road_part
from kyusui.iso.runs import runs_of
from kyusui.report import Report

MOST_SECTIONS = 2000  # far more than A3 can show
LEGIBLE_MM = 1.5

_GOOD_MM = 2.0  # with text this high, nothing is given up to make it higher
_WORTH = 1.04  # how much larger a sparer manner must make the diagram to be preferred
_MANNERS = (
    Manner(),
    Manner(brief=True),
    Manner(brief=True, notes_deg=0.0),
    Manner(brief=True, turned=True),
    Manner(brief=True, crossing_price_mm=12.0),
)


@dataclass(frozen=True)
class Isometric:
    """In millimetres of paper. `items` are the diagram and its legend, without the form."""

    items: list[Item]
    diagram: Diagram
    text_mm: float
    findings: tuple[Finding, ...]


def draw_isometric(report: Report, views: Sequence[View], angle_deg: float, sheet: Form) -> Isometric:
    """`views` has one view of each of the report's services."""
    reading = report.reading
    assert reading is not None
    if (count := sum(len(view.network.sections) for view in views)) > MOST_SECTIONS:
        raise InputError(error("iso-too-large", views[0].branch, count=count, limit=MOST_SECTIONS))
    roads = [road_part(reading, *each) for each in zip(reading.services, report.sites, views, strict=True)]
    roots = [runs_of(reading, view, road, angle_deg) for view, road in zip(views, roads, strict=True)]
    best: tuple[Fit, Diagram, list[Item]] | None = None
    for manner in _MANNERS:
        each = [draw_service(reading, view, root, manner) for view, root in zip(views, roots, strict=True)]
        diagram = side_by_side(each, (AREA[2] - AREA[0], AREA[3] - AREA[1]))
        key = legend(diagram, _conditions(report))
        _, bottom, right, _ = bounds(key)
        fitted = fit(diagram.items, (right, -bottom), AREA, (sheet.heading, sheet.title_block))
        if best is None or fitted.scale > _WORTH * best[0].scale:
            best = fitted, diagram, key
        if best[0].scale * TEXT_MM >= _GOOD_MM:
            break
    assert best is not None
    fitted, diagram, key = best
    diagram, text_mm = diagram.moved(fitted.shift, fitted.scale), fitted.scale * TEXT_MM
    findings = [
        warning("road-not-shown", view.branch, "kashiwa 第IV章 1.5-2")
        for view, road in zip(views, roads, strict=True)
        if road is None
    ]
    findings += [warning("iso-small-text", height_mm=text_mm)] if text_mm < LEGIBLE_MM else []
    return Isometric([*diagram.items, *transformed(key, fitted.legend_at)], diagram, text_mm, tuple(findings))


def _conditions(report: Report) -> list[str]:
    """A standard that is only the default is not stated, and a drawing cannot name one that is a file."""
    chosen = report.sources.get("standard") != "default" and "standard" not in report.inputs
    name = report.standard.name if report.standard and chosen else ""
    return words.conditions_notes(name, report.conditions.pressure_mpa, report.conditions.cover_m)
