"""The entries of a survey file, matched to the plan and gathered by point."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

from calc.findings import Finding, InputError, Point, error
from dxfio.site import Reference
from kyusui.offsets import buried_points
from kyusui.report import Report
from kyusui.survey.cells import Cell
from kyusui.survey.names import point_of, reference_of
from kyusui.survey.table import MOST_FAULTS, Entry, Length

MOST_TAPES = 10  # to one point


@dataclass
class Page:
    """All that the file says of one point. `cell` is where it is first named."""

    name: str
    service: int
    cell: Cell
    drawn_at: Point | None
    units_per_m: float
    tapes: dict[Reference, Length] = field(default_factory=dict)
    cover: Length | None = None


def gather(entries: Sequence[Entry], report: Report) -> list[Page]:
    """Raises `InputError` with every cell that names nothing on the plan or contradicts another."""
    plans = _plans(report)
    pages: dict[tuple[int, str], Page] = {}
    faults: list[Finding] = []
    for entry in entries:
        try:
            plan = _plan_of(entry, plans)
            name, at = plan.point(entry.point)
            page = Page(name, plan.service, entry.point, at, plan.units_per_m)
            _enter(pages.setdefault((plan.service, name), page), entry, plan.references)
        except InputError as refusal:
            faults += refusal.findings
    if faults:
        raise InputError(*list({repr(fault): fault for fault in faults}.values())[:MOST_FAULTS])
    return list(pages.values())


@dataclass(frozen=True)
class _Plan:
    service: int
    units_per_m: float
    references: Sequence[Reference]
    point: Callable[[Cell], tuple[str, Point | None]]


def _plans(report: Report) -> dict[str, _Plan]:
    """The plans that can be surveyed, by their service's number as users count it."""
    plans, reading = {}, report.reading
    for index, site in enumerate(report.sites):
        assert reading is not None
        view = reading.services[index].plan
        if view and view.units_per_m and site and site.references:
            named = {} if reading.services[index].isometric else view.points  # only those that are shown
            point = partial(point_of, buried=buried_points(reading, view, site), named=named)
            plans[str(index + 1)] = _Plan(index, view.units_per_m, site.references, point)
    if not plans:
        raise InputError(error("survey-without-plan"))
    return plans


def _plan_of(entry: Entry, plans: dict[str, _Plan]) -> _Plan:
    if not entry.service.text and len(plans) == 1:
        return next(iter(plans.values()))
    if plan := plans.get("".join(filter(str.isdigit, entry.service.text))):
        return plan
    raise InputError(error("survey-which-service", row=entry.point.row, numbers=", ".join(plans)))


def _enter(page: Page, entry: Entry, references: Sequence[Reference]) -> None:
    if entry.distance:
        reference = reference_of(entry.reference, references)
        if reference not in page.tapes and len(page.tapes) == MOST_TAPES:
            raise InputError(error("survey-too-many-tapes", most=MOST_TAPES, **entry.reference.place))
        _check_same(page.tapes.setdefault(reference, entry.distance), entry.distance)
    if entry.cover:
        page.cover = page.cover or entry.cover
        _check_same(page.cover, entry.cover)


def _check_same(first: Length, second: Length) -> None:
    if first.metres != second.metres:
        raise InputError(error("survey-conflict", first_row=first.cell.row, **second.cell.place))
