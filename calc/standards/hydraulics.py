"""The schema of a standard's hydraulics.toml. docs/standards.md explains each key."""

from typing import Annotated, Literal

import msgspec
from msgspec import Meta

from calc.conditions import DemandMethod
from calc.curve import Curve

Size = Annotated[int, Meta(ge=5, le=2000)]
Count = Annotated[int, Meta(ge=1, le=10_000)]
Positive = Annotated[float, Meta(gt=0, le=100_000)]
Length = Annotated[float, Meta(ge=0, le=1000)]
Head = Annotated[float, Meta(ge=0, le=100)]
Pressure = Annotated[float, Meta(gt=0, le=2)]
Factor = Annotated[float, Meta(ge=1, le=10)]
Roughness = Annotated[float, Meta(ge=40, le=200)]

FITTINGS = frozenset({"elbow_90", "elbow_45", "tee_run", "tee_branch", "reducer"})


class Table(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """A table of a standard file."""


class PressureData(Table, frozen=True, kw_only=True):
    design_mpa: Pressure | None = None  # None: it must be given
    metres_per_mpa: Annotated[float, Meta(ge=95, le=105)]
    height_from: Literal["main", "road"]


class FrictionData(Table, frozen=True, kw_only=True):
    weston_up_to_mm: Annotated[int, Meta(ge=0, le=150)]
    hazen_williams_from_mm: Size
    c: Roughness
    c_straight: Roughness  # where bends and tees are counted


class VelocityData(Table, frozen=True, kw_only=True):
    limit_mps: Annotated[float, Meta(gt=0, le=10)]
    applies_to: Literal["all", "service", "none"]  # elsewhere it is only advice


class FittingData(Table, frozen=True, kw_only=True):
    """`factor` is K for every building; without it, K goes by the pipe inside the building."""

    factor: Factor | None = None
    applies_to: Literal["lengths", "all"]  # pipe and equivalent lengths, or every loss
    exempt: tuple[str, ...]
    house: Factor
    before_reducing_valves: Factor | None = None  # for the shared pipes of flats that have them
    by_material: dict[str, Factor]
    with_header: dict[str, Factor]
    existing: dict[str, Factor]
    other_material: Factor
    lined: tuple[str, ...]  # the materials whose fittings take `lined_length_m`


class HeadData(Table, frozen=True, kw_only=True):
    """The head that must be left at a fixture."""

    least_m: Head
    by_kind: dict[str, Head] = {}
    non_residential: dict[str, Head] = {}


class FixtureData(Table, frozen=True, kw_only=True):
    flow_lpm: dict[str, Positive]
    larger_flow_lpm: dict[str, dict[Size, Positive]] = {}  # of a kind at another size than its usual one
    standard_flow_lpm: dict[Size, Positive]
    size_mm: dict[str, Size]
    usual_size_mm: Size


class InUseData(Table, frozen=True, kw_only=True):
    """How many fixtures are in use at once, and which."""

    count: Curve
    one_more_every: Count | None = None  # past the table's last row
    not_counted: tuple[str, ...] = ()
    order: tuple[str, ...] = ()  # of uses
    uses: dict[str, tuple[str, ...]]  # a kind that is not listed is a use of its own
    farthest: bool = False  # a marked set must include the farthest fixture
    two_in_one_room_up_to: Count | None = None  # fixtures
    two_with_tankless_up_to: Count | None = None
    tankless_pipe_mm: Size | None = None


class Formula(Table, frozen=True, kw_only=True):
    """Q = coefficient × N ^ exponent, for N under `below` or up to `up_to`."""

    coefficient: Positive
    exponent: Annotated[float, Meta(gt=0, le=1)]
    below: Positive | None = None
    up_to: Positive | None = None

    def __post_init__(self) -> None:
        if (self.below is None) == (self.up_to is None):
            raise ValueError("below | up_to")

    @property
    def limit(self) -> float:
        return self.below or self.up_to or 0.0


Formulas = Annotated[tuple[Formula, ...], Meta(min_length=1)]


class DemandData(Table, frozen=True, kw_only=True):
    methods: tuple[DemandMethod, ...]  # those that the standard names
    several_dwellings: Literal["dwellings", "dwelling-rate", "residents"]
    own_branch_only: bool  # a shared pipe takes the formula even where it serves one dwelling
    ratio: Curve
    dwellings: Formulas
    one_room_share: Annotated[float, Meta(gt=0, le=1)]
    residents: Formulas
    family_residents: Positive
    one_room_residents: Positive
    rate_percent: Curve
    rate_of: Literal["section", "building"]
    rate_rounds_up: bool


class LoadUnitData(Table, frozen=True, kw_only=True):
    public: dict[str, Positive]
    private: dict[str, Positive]
    flush_valve: Curve
    flush_tank: Curve


class BoosterData(Table, frozen=True, kw_only=True):
    end_head_m: Head
    stop_margin_mpa: Annotated[float, Meta(ge=0, le=2)]
    stop_most_mpa: Pressure
    symbols: str = ""  # how the standard's own symbols answer to those of the sheet
    reduce_above_mpa: Pressure


class LossData(Table, frozen=True, kw_only=True):
    """What is known of the loss in one kind of device, fixture or fitting."""

    length_m: dict[Size, Length] = {}
    lined_length_m: dict[Size, Length] = {}
    by_flow: dict[Size, Curve] = {}
    beyond_m_per_lpm: dict[Size, Positive] = {}  # past the last row of `by_flow`
    spring_loaded: bool = False  # a small flow loses as much as the first row
    fixed_m: Head | None = None
    like: str | None = None  # the kind whose figures it takes


class HydraulicsData(Table, frozen=True, kw_only=True):
    pressure: PressureData
    friction: FrictionData
    velocity: VelocityData
    fittings: FittingData
    head: HeadData
    fixtures: FixtureData
    in_use: InUseData
    demand: DemandData
    load_units: LoadUnitData
    booster: BoosterData
    bore_mm: dict[str, dict[Size, Positive]]
    same_material: dict[str, str]  # the material under which another is listed
    loss: dict[str, LossData]
