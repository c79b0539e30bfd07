"""What one service's offset diagram shows, in the coordinates of the user's plan."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

import shapely

from calc.findings import Point
from dxfio.read import plane
from dxfio.reading import Reading, View
from dxfio.site import Reference, Site
from dxfio.site.grounds import ground_legs
from kyusui.figures.geometry import extent, polar
from kyusui.messages import Lang, text
from kyusui.offsets import KEY_POINTS, NEEDED, BuriedPoint, buried_points
from kyusui.report import Offset, Report
from symbols.geometry import Bounds

if TYPE_CHECKING:
    from kyusui.survey import SurveyedPoint

_MOST_DIMENSIONED = 4  # points; with more, only the key points get dimension lines
_FRONT_DEG = 30.0  # the front of a lot is within this angle of the main
_NUMBERED = re.compile(r"(saddle|stop_cock|meter|marker_stake)(?:_(\d+))?")


def point_name(point: str, lang: Lang) -> str:
    """What the drawing calls a buried point.

    >>> point_name("stop_cock", "ja"), point_name("meter_2", "en")
    ('第1止水栓', 'Meter 2')
    """
    if match := _NUMBERED.fullmatch(point):
        return text(f"figures.point_{match[1]}", lang, number=match[2] or 1, suffix=match[2] or "").strip()
    return point


@dataclass(frozen=True)
class Subject:
    """One service's offsets, with the plan that they were measured on."""

    reading: Reading
    view: View
    site: Site
    offsets: Sequence[Offset]
    units_per_m: float
    cover_m: float | None
    surveyed: Mapping[str, "SurveyedPoint"]

    @cached_property
    def by_point(self) -> dict[str, list[Offset]]:
        found: dict[str, list[Offset]] = {}
        for offset in self.offsets:
            found.setdefault(offset.point, []).append(offset)
        return found

    @cached_property
    def drawn(self) -> dict[str, BuriedPoint]:
        return {point.name: point for point in buried_points(self.reading, self.view, self.site)}

    @cached_property
    def points(self) -> list[BuriedPoint]:
        """Where the diagram shows them. One that the plan lacks has the kind that its name tells, if any."""
        kinds = {name: match[1] for name in self.by_point if (match := _NUMBERED.fullmatch(name))}
        kinds |= {name: point.kind for name, point in self.drawn.items()}
        return [BuriedPoint(name, kinds.get(name, ""), some[0].at) for name, some in self.by_point.items()]

    @cached_property
    def moves(self) -> list[tuple[Point, Point]]:
        """From the drawn to the surveyed place of each point that lies away."""
        places = ((self.surveyed[p.name].drawn_at, p.at) for p in self.points if p.name in self.surveyed)
        return [(drawn, at) for drawn, at in places if drawn and drawn != at]

    @cached_property
    def references(self) -> list[Reference]:
        kinds = {reference.name: reference.kind for reference in self.site.references}
        places = {offset.reference: offset.reference_at for offset in self.offsets}
        return [Reference(name, kinds.get(name, "boundary_stake"), at) for name, at in sorted(places.items())]

    @cached_property
    def dimensioned(self) -> list[Offset]:
        """Those that get a dimension line: a point's taped distances, or else its best three."""
        crowded = len(self.by_point) > _MOST_DIMENSIONED
        groups = (offsets for name, offsets in self.by_point.items() if name in KEY_POINTS or not crowded)
        return [o for offsets in groups for o in [o for o in offsets if o.surveyed] or offsets[:NEEDED]]

    @cached_property
    def mixed(self) -> bool:
        """Whether some distances were taped and others were not."""
        return len({offset.surveyed for offset in self.offsets}) > 1

    @cached_property
    def pipes(self) -> list[tuple[tuple[Point, ...], bool]]:
        """The lines of the sections that lead to the buried points, and whether each is existing pipe."""
        network, places = self.view.network, {point.at for point in self.drawn.values()}
        legs = [(end, leg) for end, leg, _ in ground_legs(self.view, self.reading.text_height)]
        ends = {end for end, leg in legs if any(device.at in places for _, device in leg.devices)}
        wanted = {network.sections[0].end} | {section.end for end in ends for section in network.path(end)}
        return [(leg.points, network.feeding[end].existing) for end, leg in legs if end in wanted]

    @cached_property
    def setback(self) -> tuple[Point, Point] | None:
        """From the main at the branch, square to the boundary where the service first crosses that."""
        sides = [side for line in self.site.boundary for side in pairwise(line) if side[0] != side[1]]
        service = shapely.MultiLineString([line for line, _ in self.pipes if len(line) > 1])
        crossed = [side for side in sides if service.intersects(shapely.LineString(side))]
        if not crossed:  # a side of the lot may be nearer than its front
            main = self.view.main.points or (self.view.branch,)
            along = plane.foot(self.view.branch, main)[1]
            sides = [side for side in sides if plane.skew(plane.heading(*side), along) < _FRONT_DEG]
        branch = next((point.at for point in self.points if point.name == "saddle"), self.view.branch)
        if not (side := min(crossed or sides, key=lambda s: plane.project(branch, s)[1], default=None)):
            return None
        angle = plane.heading(*side)
        return branch, polar(side[0], plane.local(branch, side[0], angle)[0], angle)

    @property
    def setback_m(self) -> float | None:
        return math.dist(*self.setback) / self.units_per_m if self.setback else None

    @cached_property
    def bounds(self) -> Bounds:
        return extent([*(o.at for o in self.offsets), *(o.reference_at for o in self.offsets)])

    def distance_text(self, offset: Offset) -> str:
        """With * for a tape among distances from the plan, and ? for one that does not agree."""
        tapes = self.surveyed[offset.point].tapes if offset.surveyed else ()
        doubted = any(tape.reference == offset.reference and tape.status != "ok" for tape in tapes)
        return f"{offset.distance_m:.2f}" + "*" * (self.mixed and offset.surveyed) + "?" * doubted

    def main_words(self) -> str:
        main = self.view.main
        return " ".join(filter(None, [main.material, f"φ{main.size_mm}" if main.size_mm else ""]))

    def road_words(self, lang: Lang) -> str:
        site = self.site
        width = text("figures.road_width", lang, width=site.road_width_m) if site.road_width_m else ""
        name = text(f"figures.road_{site.road_class}", lang) if site.road_class else ""
        return f"{site.road_name if site.road_name and lang == 'ja' else name} {width}".strip()


def subjects(report: Report) -> dict[int, Subject]:
    """By the index of each service that has offsets."""
    found = {}
    for index in sorted({offset.service for offset in report.offsets}):
        assert report.reading is not None
        view, site = report.reading.services[index].plan, report.sites[index]
        if view and site and view.units_per_m:
            offsets = [offset for offset in report.offsets if offset.service == index]
            taped = {p.name: p for p in (report.survey.points if report.survey else ()) if p.service == index}
            measured_m = taped["saddle"].cover_m if "saddle" in taped else None
            cover_m = measured_m or report.conditions.cover_m or report.reading.notes.cover_m
            found[index] = Subject(report.reading, view, site, offsets, view.units_per_m, cover_m, taped)
    return found
