"""A service as a tree of sections.

A *point* is a named place on the service; the *root* is the branch on the main. A *section* is the pipe
between two points, of one material and size, with no take-off on the way. Every point but the root ends
exactly one section, so a section is known by its `end`.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from calc.findings import Point
from calc.kinds import METERS


@dataclass(frozen=True, slots=True)
class Device:
    """Something that the water flows through; `kind` is one of `calc.kinds.DEVICES`."""

    kind: str
    size_mm: int | None = None  # None: the pipe's size
    loss_m: float | None = None  # a stated loss, which replaces the standard's
    at: Point | None = None


@dataclass(frozen=True, slots=True)
class Section:
    """A pipe from `start` to `end`, with its devices in the order of flow.

    The branch fitting is the first device of the first section. A booster or a header is the last device
    of its section, so that it stands at `end`.
    """

    start: str
    end: str
    size_mm: int
    length_m: float  # includes vertical pipe
    rise_m: float = 0.0  # negative for a fall
    material: str = ""
    devices: tuple[Device, ...] = ()
    bends_90: int = 0
    bends_45: int = 0
    tee: Literal["run", "branch"] | None = None  # how the section leaves a tee at `start`
    existing: bool = False
    locked: bool = False  # sizing keeps its size
    at: Point | None = None  # a place on the pipe, for findings

    @property
    def meters(self) -> list[Device]:
        """A meter unit holds a meter, unless one is drawn on the same section as well."""
        found = [device for device in self.devices if device.kind in METERS]
        return [device for device in found if device.kind == "meter"] or found


@dataclass(frozen=True, slots=True)
class Fixture:
    """Something that draws water at `point`; `kind` is one of `calc.kinds.FIXTURES`. None: not stated."""

    point: str
    kind: str
    name: str = ""  # as written on the drawing
    flow_lpm: float | None = None
    size_mm: int | None = None
    loss_m: float | None = None
    marked: bool = False  # marked 同時
    min_head_m: float | None = None
    at: Point | None = None


@dataclass(frozen=True, slots=True)
class DwellingMark:
    """Dwellings that are not drawn, fed at `point`. With no pipe beyond it, the mark stands for them all."""

    point: str
    family: int = 0
    one_room: int = 0
    residents: float | None = None  # in all of them together
    at: Point | None = None


@dataclass(frozen=True)
class Network:
    """One service. A section comes after the section that feeds it."""

    sections: tuple[Section, ...]
    fixtures: tuple[Fixture, ...] = ()
    dwellings: tuple[DwellingMark, ...] = ()
    one_room: tuple[str, ...] = ()  # a point inside each drawn dwelling that is a one-room unit
    non_residential: tuple[str, ...] = ()  # a point behind each meter that serves a shop or an office

    @property
    def root(self) -> str:
        return self.sections[0].start

    @cached_property
    def feeding(self) -> dict[str, Section]:
        """The section that ends at each point."""
        return {s.end: s for s in self.sections}

    @cached_property
    def leaving(self) -> dict[str, list[Section]]:
        """The sections that start at each point; empty for a pipe's end."""
        found: dict[str, list[Section]] = {self.root: []} | {s.end: [] for s in self.sections}
        for s in self.sections:
            found[s.start].append(s)
        return found

    def path(self, point: str) -> list[Section]:
        """The sections from the root to `point`."""
        found = []
        while point in self.feeding:
            found.append(self.feeding[point])
            point = found[-1].start
        return found[::-1]
