"""What a plan shows around the service."""

from dataclasses import dataclass

from calc.findings import Point
from symbols.label import Utility


@dataclass(frozen=True, slots=True)
class Reference:
    """A fixed point that offsets are taped from."""

    name: str
    kind: str
    at: Point


@dataclass(frozen=True, slots=True)
class BuriedLine:
    """Another utility's pipe or cable."""

    utility: Utility
    points: tuple[Point, ...]
    cover_m: float | None = None


@dataclass(frozen=True, slots=True)
class Site:
    references: tuple[Reference, ...] = ()
    marker_stakes: tuple[Reference, ...] = ()
    boundary: tuple[tuple[Point, ...], ...] = ()
    north_deg: float | None = None  # where the north mark points, anticlockwise from +x; None: no mark
    road_class: str | None = None
    road_width_m: float | None = None
    buried: tuple[BuriedLine, ...] = ()
    road_edges: tuple[tuple[Point, ...], ...] = ()  # those that are not the boundary
    road_name: str = ""  # its class in the plan's own word, such as 市道
