"""The service as built against its design."""

from collections.abc import Sequence
from dataclasses import dataclass

from calc.findings import Point
from calc.network import Network
from calc.result import Result
from dxfio.reading import Service
from kyusui.compare import Change, Place, Side, Span, changes, lines_of, match, match_services
from kyusui.report import Report


@dataclass(frozen=True, slots=True)
class Revision:
    """A change, numbered from 1. `service` indexes the services as built; None for one that was not built.

    `at` is in the coordinates of the drawing as built.
    """

    number: int
    change: Change
    service: int | None
    at: Point | None


@dataclass(frozen=True)
class Comparison:
    """`designed` has, for each service as built, the result of its design; None if it had none."""

    design: Report
    designed: Sequence[Result | None]
    revisions: Sequence[Revision]


def compare_with_design(design: Report, built: Report) -> Comparison:
    """Both have been calculated."""
    assert built.reading is not None
    before, after = ([result.network for result in report.results] for report in (design, built))
    matches = match_services(before, after)
    found: list[tuple[Change, int | None]] = []
    for index, (network, matched) in enumerate(zip(after, matches, strict=True)):
        own = changes(matched[1]) if matched else [Change("added", Side(Place(())), _whole(network))]
        found += [(change, index) for change in own]
    taken = {matched[0] for matched in matches if matched}
    found += [
        (Change("removed", _whole(n), Side(Place(()))), None) for k, n in enumerate(before) if k not in taken
    ]
    revisions = [
        Revision(
            number, change, index, None if index is None else _spot(change, built.reading.services[index])
        )
        for number, (change, index) in enumerate(found, 1)
    ]
    return Comparison(design, [matched and design.results[matched[0]] for matched in matches], revisions)


def _whole(network: Network) -> Side:
    place = Place(tuple(Span(section.end) for section in network.sections), network.sections[0].at)
    return Side(place, network.sections, (*network.fixtures, *network.dwellings))


def _spot(change: Change, service: Service) -> Point | None:
    place = change.after.place
    return place.at or next((line[0] for line in lines_of(place, service.calculated.legs)), None)


def lines_on_plan(revisions: Sequence[Revision], service: Service) -> list[list[tuple[Point, ...]]]:
    """Where the plan shows each change, also if it was found in the isometric."""
    plan, places = service.plan, [revision.change.after.place for revision in revisions]
    if plan is None or not plan.network.sections:
        return [[] for _ in places]
    if service.isometric and places:
        places = list(map(match(service.isometric.network, plan.network).carry, places))
    return [lines_of(place, plan.legs) for place in places]
