"""The materials of a service, counted from its network.

An elbow is counted with the pipe that leaves it. A tee is as large as the pipe that feeds it, with the size
of its branch; where the pipe straight on is smaller, a reducer follows it. A header's outlets need neither.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from calc.kinds import BRANCHES
from calc.network import Network, Section
from dxfio.read import plane
from dxfio.reading import Leg, View
from kyusui.iso.road import RoadPart

Group = Literal["pipe", "fitting", "device", "tap"]
Column = Literal["road", "private", "undivided", "existing"]

COLUMNS: tuple[Column, ...] = ("road", "private", "undivided", "existing")
_GROUPS: tuple[Group, ...] = ("pipe", "fitting", "device", "tap")
_FITTINGS = ("elbow_90", "elbow_45", "tee", "reducer", "adapter")
_NEAR_M = 1e-6


@dataclass(frozen=True, slots=True)
class Article:
    """`kind` is `pipe`, or that of a fitting, a device or a fixture."""

    group: Group
    kind: str
    material: str = ""
    sizes_mm: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class Material:
    """Metres of pipe, or pieces. `undivided` is new work where the road's end is not shown."""

    article: Article
    road: float = 0.0
    private: float = 0.0
    undivided: float = 0.0
    existing: float = 0.0

    @property
    def new(self) -> float:
        return self.road + self.private + self.undivided


@dataclass(frozen=True, slots=True)
class Materials:
    """`dwellings_not_drawn` have pipes and taps that are in no line."""

    lines: tuple[Material, ...]
    dwellings_not_drawn: int

    @property
    def taps(self) -> int:
        """New and existing together."""
        return round(sum(line.new + line.existing for line in self.lines if line.article.group == "tap"))


_Use = tuple[Article, bool, float]  # with whether it is in the road, and how much of it


def count_materials(services: Iterable[tuple[View, RoadPart | None]]) -> Materials:
    tally: dict[Article, dict[str, float]] = {}
    dwellings = 0
    for view, road in services:
        dwellings += sum(mark.family + mark.one_room for mark in view.network.dwellings)
        for section, (article, in_road, amount) in _uses(view, road or {}):
            column = "undivided" if road is None else "road" if in_road else "private"
            amounts = tally.setdefault(article, dict.fromkeys(COLUMNS, 0.0))
            amounts["existing" if section.existing else column] += amount
    lines = [Material(article, **amounts) for article, amounts in tally.items() if any(amounts.values())]
    sorts = [(kind, "") for kind in _FITTINGS] + [_sort(line.article) for line in lines]
    lines.sort(key=lambda line: _order(line.article, sorts))
    return Materials(tuple(lines), dwellings)


def _sort(article: Article) -> tuple[str, str]:
    return article.kind, article.material if article.group == "pipe" else ""


def _order(article: Article, sorts: Sequence[tuple[str, str]]) -> tuple[int, int, str, list[int]]:
    """In the order of flow, the larger sizes first."""
    sizes = [-size for size in article.sizes_mm]
    return _GROUPS.index(article.group), sorts.index(_sort(article)), article.material, sizes


def _uses(view: View, road: RoadPart) -> Iterator[tuple[Section, _Use]]:
    network = view.network
    for section in network.sections:
        road_m, legs = road.get(section.end, 0.0), view.legs[section.end]
        pipe = Article("pipe", "pipe", section.material, (section.size_mm,))
        yield section, (pipe, True, road_m)
        yield section, (pipe, False, round(section.length_m - road_m, 6))
        before = view.legs[section.start][-1:] if section.start != network.root and not section.tee else ()
        yield from ((section, use) for use in _elbows(section, before, legs, road_m))
        yield from ((section, use) for use in _devices(section, legs, road_m))
        for owner, article in _joints(network, section):
            yield owner, (article, road.get(owner.end, 0.0) > 0, 1)
    for fixture in network.fixtures:
        group: Group = "device" if fixture.kind == "tank" else "tap"
        section = network.feeding[fixture.point]
        yield section, (Article(group, fixture.kind, "", (fixture.size_mm or section.size_mm,)), False, 1)


def _elbows(section: Section, before: Sequence[Leg], legs: Sequence[Leg], road_m: float) -> Iterator[_Use]:
    """The network has their number; the legs tell which of them are in the road."""
    in_road = Counter[str]()
    done_m = -sum(leg.length_m for leg in before)
    for first, second in pairwise([*before, *legs]):
        done_m += first.length_m
        if done_m < road_m - _NEAR_M and (turn := _turn(first, second)) > 20:
            in_road["elbow_45" if turn < 67.5 and section.bends_45 else "elbow_90"] += 1
    for kind, count in (("elbow_90", section.bends_90), ("elbow_45", section.bends_45)):
        article = Article("fitting", kind, section.material, (section.size_mm,))
        yield article, True, min(count, in_road[kind])
        yield article, False, max(0, count - in_road[kind])


def _turn(first: Leg, second: Leg) -> float:
    if first.rise_m or second.rise_m:
        return 0.0 if first.rise_m and second.rise_m else 90.0
    return plane.turn(plane.place(first.points, 1e18)[1], plane.place(second.points, 0)[1])


def _devices(section: Section, legs: Sequence[Leg], road_m: float) -> Iterator[_Use]:
    done_m = 0.0
    for leg in legs:
        for share, device in leg.devices:
            in_road = device.kind in BRANCHES or done_m + share * leg.length_m < road_m - _NEAR_M
            yield Article("device", device.kind, "", (device.size_mm or section.size_mm,)), in_road, 1
        done_m += leg.length_m


def _joints(network: Network, feeder: Section) -> Iterator[tuple[Section, Article]]:
    """The fittings where a section ends, each with the section that it is new or existing with."""
    leaving = network.leaving[feeder.end]
    if not leaving or (feeder.devices and feeder.devices[-1].kind == "header"):
        return
    onward = max(leaving, key=lambda s: (s.tee == "run", s.size_mm, s.material == feeder.material))
    for section in leaving:
        if section is not onward:
            yield section, Article("fitting", "tee", feeder.material, (feeder.size_mm, section.size_mm))
        elif section.size_mm != feeder.size_mm:
            sizes = tuple(sorted((feeder.size_mm, section.size_mm), reverse=True))
            yield section, Article("fitting", "reducer", feeder.material, sizes)
        if feeder.material and section.material != feeder.material:
            both = f"{feeder.material}/{section.material}"
            yield section, Article("fitting", "adapter", both, (section.size_mm,))
