"""From a point's tapes to its place, its residuals and what is to be said about them."""

import math
from collections.abc import Iterator

from calc.findings import Finding, Point, warning
from kyusui.offsets import CLAUSE, NEEDED
from kyusui.survey.locate import AWAY_M, Fix, locate, residual_m
from kyusui.survey.model import SurveyedPoint, Tape, TapeStatus
from kyusui.survey.notebook import Page


def adjust(page: Page) -> SurveyedPoint:
    origin = next((reference.at for reference in page.tapes), (0.0, 0.0))
    unit = page.units_per_m

    def in_metres(at: Point) -> Point:
        return (at[0] - origin[0]) / unit, (at[1] - origin[1]) / unit

    circles = [(in_metres(reference.at), length.metres) for reference, length in page.tapes.items()]
    fix = locate(circles, page.drawn_at and in_metres(page.drawn_at))
    tapes = tuple(
        Tape(
            r.name,
            length.metres,
            length.cell.row,
            residual_m(circles[i], fix.at) if fix else None,
            _status(fix, i),
        )
        for i, (r, length) in enumerate(page.tapes.items())
    )
    at = (origin[0] + fix.at[0] * unit, origin[1] + fix.at[1] * unit) if fix else None
    shift_m = math.dist(at, page.drawn_at) / unit if at and page.drawn_at else None
    cover_m = page.cover.metres if page.cover else None
    return SurveyedPoint(page.name, page.service, tapes, at, page.drawn_at, shift_m, cover_m)


def _status(fix: Fix | None, index: int) -> TapeStatus:
    if fix is None:
        return "ok"
    return "rejected" if index in fix.rejected else "ok" if fix.agree else "doubtful"


def lies_away(point: SurveyedPoint) -> bool:
    """Whether tapes that agree put it away from where it is drawn."""
    return (point.shift_m or 0) > AWAY_M and all(tape.status != "doubtful" for tape in point.tapes)


def remarks(point: SurveyedPoint, page: Page) -> Iterator[Finding]:
    """Each names the point as the file does."""
    name, row, at = page.cell.place["value"], page.cell.row, point.drawn_at or point.at
    for tape in point.tapes:
        if tape.status == "rejected" and tape.residual_m is not None:
            yield warning(
                "survey-outlier",
                at,
                point=name,
                reference=tape.reference,
                row=tape.row,
                taped=tape.distance_m,
                expected=tape.distance_m - tape.residual_m,
            )
    if doubtful := [tape for tape in point.tapes if tape.status == "doubtful"]:
        rows = ", ".join(f"{tape.row} ({tape.reference})" for tape in doubtful)
        worst = max(abs(tape.residual_m or 0) for tape in doubtful)
        yield warning("survey-disagrees", at, point=name, rows=rows, residual=worst)
    if lies_away(point):
        yield warning("survey-away", at, point=name, shift=point.shift_m or 0)
    if point.drawn_at is None:
        yield warning("survey-not-drawn", at, point=name, row=row)
    if 0 < len(point.tapes) < NEEDED:
        yield warning("survey-few-tapes", at, CLAUSE, point=name, row=row, count=len(point.tapes))
    elif point.tapes and point.at is None:
        yield warning("survey-not-located", point=name, row=row)
