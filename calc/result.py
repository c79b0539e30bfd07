"""What a calculation found, at full precision. Renderers format these figures and work out none.

Heads are metres of water. The *head needed* at a point is the largest that any fixture in use beyond it
asks for there. The *head left* at a point is the pressure head there when the main has the design pressure.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from calc.conditions import DemandMethod
from calc.findings import Finding, has_error
from calc.network import Fixture, Network, Section

Selection = Literal["marked", "order", "worst", "all"]


@dataclass(frozen=True, slots=True)
class Loss:
    """The loss in one device, fixture or group of like fittings, and how it was found."""

    kind: str
    size_mm: int
    loss_m: float  # before the fitting factor
    basis: Literal["stated", "equivalent-length", "table", "extended", "fixed", "none"]
    clause: str = ""  # the standard and its table
    factored: bool = False  # whether the fitting factor applies to it
    equivalent_length_m: float | None = None  # of all `count` together
    gradient_permille: float | None = None  # at `size_mm`, for an equivalent length
    count: int = 1
    listed_as: str = ""  # the kind whose figure was taken, if it is another

    def with_factor(self, factor: float) -> float:
        return self.loss_m * factor if self.factored else self.loss_m


@dataclass(frozen=True, slots=True)
class SectionResult:
    """total_loss_m = (loss_m + factored losses) × factor + the other losses."""

    section: Section
    flow_lpm: float
    method: DemandMethod
    load: float  # what the method counted beyond this section: fixtures, load units, dwellings or people
    bore_mm: float
    velocity_mps: float
    gradient_permille: float
    loss_m: float  # pipe friction alone: gradient × length
    devices: tuple[Loss, ...]  # one for each of section.devices
    fittings: tuple[Loss, ...]  # counted bends, tees and reducers
    factor: float
    total_loss_m: float
    height_m: float  # of the end, above the main
    needed_end_m: float | None  # None where no fixture in use lies beyond
    needed_start_m: float | None  # needed_end_m + total_loss_m + rise_m
    left_end_m: float


@dataclass(frozen=True, slots=True)
class FixtureResult:
    """The heads are None for a fixture that is not in use."""

    fixture: Fixture
    flow_lpm: float
    flow_clause: str  # empty for a stated flow
    size_mm: int
    in_use: bool
    counted: bool  # whether it counts towards the number of fixtures
    dwelling: int | None  # which drawn dwelling it is in, from 1
    height_m: float  # above the standard's datum
    loss: Loss | None
    factor: float
    min_head_m: float
    needed_m: float | None  # at its own point: its loss × factor + min_head_m
    required_head_m: float | None  # at the main; behind a booster, what the booster needs there
    left_m: float | None  # the head left at it after its own loss
    load_units: float | None = None  # where the flows come from load units


@dataclass(frozen=True, slots=True)
class FloorPressure:
    """The pressure at a take-off behind a booster."""

    point: str
    height_m: float
    head_m: float
    needs_reducing_valve: bool


@dataclass(frozen=True, slots=True)
class GradePoint:
    """A corner of the hydraulic grade line; heights are above the main. A step repeats its distance."""

    point: str
    distance_m: float
    height_m: float
    grade_m: float


@dataclass(frozen=True, slots=True)
class BoosterResult:
    """total_head_m = h1 + h2 + h3 + h4 + P' - P0."""

    point: str
    flow_lpm: float
    height_m: float  # h1
    suction_loss_m: float  # h2
    discharge_loss_m: float  # h3, which is also the down value
    lift_m: float  # h4
    end_head_m: float  # P'
    total_head_m: float
    discharge_head_m: float
    stop_head_m: float  # as calculated
    stop_setting_mpa: float
    critical_point: str
    floors: tuple[FloorPressure, ...]
    clause: str
    setting_head_m: float = 0.0  # the discharge head rounded up to a metre; `floors` follow from it
    grade_line: Sequence[GradePoint] = ()  # from the root to `critical_point`


@dataclass(frozen=True)
class Result:
    """One service, calculated. `sections` and `fixtures` are in the network's order."""

    network: Network
    standard: str
    pressure_mpa: float
    metres_per_mpa: float
    design_head_m: float
    required_head_m: float  # the head needed at the root, less datum_m
    datum_m: float  # the cover, where the standard measures heights from the road
    demand: DemandMethod
    selection: Selection  # how the fixtures in use were chosen
    sections: Sequence[SectionResult]
    fixtures: Sequence[FixtureResult]
    critical_path: tuple[str, ...]  # points, from the root to the governing fixture
    grade_line: Sequence[GradePoint]
    boosters: tuple[BoosterResult, ...] = ()
    findings: tuple[Finding, ...] = ()  # an error here is a broken rule: the service fails

    @property
    def margin_m(self) -> float:
        return self.design_head_m - self.required_head_m

    @property
    def verdict(self) -> Literal["pass", "fail"]:
        return "fail" if has_error(self.findings) else "pass"
