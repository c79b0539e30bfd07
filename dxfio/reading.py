"""What was read from a sheet.

A *view* is one service as one kind of figure shows it; a plan's floors are one view. A *service* is what
one branch feeds, with its plan, its isometric or both. A *leg* is a piece of a section between two bends.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from shapely import STRtree

from calc.findings import Finding, Point, has_error
from calc.network import Device, Network
from dxfio.sheet import Sheet
from symbols.geometry import Bounds
from symbols.label import Label

if TYPE_CHECKING:
    from dxfio.read.decisions import Decision, Question

SECTION_ENDERS = ("booster", "pump", "header")  # a section ends at each of these


@dataclass(frozen=True, slots=True)
class Symbol:
    """A recognised symbol; `strokes` and `texts` index the sheet's."""

    kind: str  # one of `symbols.names.KINDS`, or "unknown"
    at: Point  # where a pipe meets it: a block's base point if that lies in the shape, else the middle
    outline: tuple[Point, ...]  # convex hull
    known_by: Literal["name", "legend", "symbols", "builtin", "text", "twin", "answer", "nothing"]
    strokes: tuple[int, ...] = ()
    texts: tuple[int, ...] = ()
    insert: int | None = None
    name: str = ""  # the block's, attribute's or legend's words for it
    rivals: tuple[str, ...] = ()  # other kinds that the shape fits as well
    angle_deg: float | None = None  # where the shape points, if it does
    runners_up: tuple[str, ...] = ()  # what weaker evidence took it for


@dataclass(frozen=True, slots=True)
class Leg:
    """`points` run with the flow. Vertical pipe on a plan has a single point."""

    points: tuple[Point, ...]
    length_m: float
    rise_m: float = 0.0
    devices: tuple[tuple[float, Device], ...] = ()  # each with its fraction of the way along
    drawn_m: float | None = None  # measured on a plan
    radius_m: float | None = None  # the tightest bend of a curved leg on a plan
    floor: int | None = None
    labelled: bool = False  # a label of its own states the size


@dataclass(frozen=True, slots=True)
class Main:
    """The distribution main, as drawn through the branch."""

    points: tuple[Point, ...] = ()
    material: str = ""
    size_mm: int | None = None


@dataclass(frozen=True, slots=True)
class DraftSection:
    """A section as far as the sheet tells. What it does not tell is None."""

    start: str
    end: str
    size_mm: int | None
    length_m: float | None
    rise_m: float | None


@dataclass(frozen=True)
class View:
    """With `faults`, `network` gives only the shape of what was traced, and `draft` the figures
    that are known.

    The faults of a plan make one note among the reading's findings if an isometric is calculated instead.
    """

    kind: Literal["plan", "isometric"]
    branch: Point
    bounds: Bounds  # of its pipes
    main: Main
    network: Network
    points: Mapping[str, Point] = field(default_factory=dict)
    legs: Mapping[str, tuple[Leg, ...]] = field(default_factory=dict)  # by section end
    removed: tuple[tuple[Point, ...], ...] = ()  # struck-out pipe that touches the service
    foreign: tuple[tuple[str, Point], ...] = ()  # where a `Utility` line joins it, such as well water
    units_per_m: float | None = None  # of a plan
    faults: tuple[Finding, ...] = ()  # the errors in this view
    draft: tuple[DraftSection, ...] = ()


@dataclass(frozen=True)
class Service:
    plan: View | None
    isometric: View | None

    @property
    def views(self) -> list[View]:
        return [view for view in (self.plan, self.isometric) if view]

    @property
    def calculated(self) -> View:
        """The isometric where there is one, else the plan."""
        view = self.isometric or self.plan
        assert view is not None
        return view


@dataclass(frozen=True, slots=True)
class Notes:
    """What the sheet states for the whole job."""

    pressure_mpa: float | None = None
    standard: str = ""
    cover_m: float | None = None
    fields: Mapping[str, str] = field(default_factory=dict)  # the title block, keyed as `Label.field`
    daily_m3: float | None = None  # the day's use, in a tank's table


@dataclass(frozen=True, slots=True)
class Taken:
    """How the sheet was understood, as indices of its strokes and texts."""

    pipes: frozenset[int] = frozenset()
    labels: frozenset[int] = frozenset()
    legend_strokes: frozenset[int] = frozenset()
    legend_texts: frozenset[int] = frozenset()
    puzzling_strokes: frozenset[int] = frozenset()  # near the pipes, and not understood
    puzzling_texts: frozenset[int] = frozenset()


@dataclass(frozen=True, slots=True)
class ReadOptions:
    pipe_layers: tuple[str, ...] = ()  # glob patterns; only these layers hold pipes
    ignore_layers: tuple[str, ...] = ()
    scale: float | None = None  # the plan's true scale: 100 for 1/100
    units_per_m: float | None = None  # or its drawing units in a metre, outright
    aliases: Mapping[str, str] = field(default_factory=dict)  # an office's own word → a word that we know
    legend: Sheet | None = None  # --symbols
    point_names: Literal["A", "ア", "イロハ", "①"] = "A"


@dataclass(frozen=True)
class Reading:
    """Any error among `findings` means that no number may be given."""

    sheet: Sheet
    text_height: float  # the usual height of its labels, which sets every tolerance
    labels: tuple[Label, ...]  # one for each of the sheet's texts
    symbols: tuple[Symbol, ...]  # outside the legend, on a pipe or not
    services: tuple[Service, ...]
    notes: Notes
    taken: Taken
    findings: tuple[Finding, ...]
    # The sheet's strokes, to be found by place; those on ignored layers are shrunk to points.
    tree: STRtree = field(default_factory=lambda: STRtree([]), repr=False, compare=False)
    blanked: Sheet | None = field(default=None, repr=False, compare=False)
    questions: tuple["Question", ...] = ()  # each is an error among `findings` too
    decisions: tuple["Decision", ...] = field(default=(), repr=False)

    @property
    def seen(self) -> Sheet:
        """The sheet as it was read: what is ignored or pasted onto itself is blank."""
        return self.blanked or self.sheet

    @property
    def views(self) -> list[View]:
        return [view for service in self.services for view in service.views]

    @property
    def readable(self) -> bool:
        return not has_error(self.findings)
