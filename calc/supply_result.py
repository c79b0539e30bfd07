"""What was found about the meters and the tank, at full precision. Renderers format these figures.

An empty clause means that the figure was stated in the job file.
"""

from dataclasses import dataclass
from typing import Literal

from calc.findings import Finding, Point
from calc.tank_plan import ValveKind


@dataclass(frozen=True, slots=True)
class MeterLimits:
    """What a meter of one size may carry."""

    size_mm: int
    brief_lpm: float  # for up to ten minutes a day; the peak flow is judged by this
    hour_lpm: float  # for up to an hour a day
    daily_m3: float
    daily_hours: float  # the hours of use for which `daily_m3` is given
    monthly_m3: float


@dataclass(frozen=True, slots=True)
class MeterLoad:
    """What a meter has to carry. The volumes are None where the daily demand is not known."""

    flow_lpm: float
    daily_m3: float | None = None
    monthly_m3: float | None = None
    hours: float | None = None  # of use in a day
    feeds_tank: bool = False


@dataclass(frozen=True, slots=True)
class MeterResult:
    start: str  # the section that it is on
    end: str
    size_mm: int
    load: MeterLoad
    limits: MeterLimits | None  # None for a size that the table lacks
    exceeded: tuple[Literal["flow", "daily", "monthly"], ...]
    recommended_mm: int | None  # None where even the largest is too small
    clause: str
    findings: tuple[Finding, ...] = ()
    at: Point | None = None


@dataclass(frozen=True, slots=True)
class UseDemand:
    """One line of the daily demand: daily_m3 = count × unit_lpd / 1000, but for a record."""

    building: str  # the standard's key, or empty
    name: str  # its Japanese name
    basis: Literal["people", "staff", "beds", "area", "record"]
    count: float | None
    unit_lpd: float | None
    hours: float
    daily_m3: float
    hourly_m3: float  # daily_m3 / hours
    unit_clause: str = ""
    hours_clause: str = ""
    dwellings: int | None = None  # count = dwellings × density
    area_m2: float | None = None  # count = area_m2 × density
    density: float | None = None  # people in a dwelling or on a square metre
    density_clause: str = ""


@dataclass(frozen=True, slots=True)
class Volume:
    """A tank's effective volume, as shares of the daily demand. The high end is None for "at least"."""

    low_share: float
    high_share: float | None
    low_m3: float
    high_m3: float | None
    clause: str


@dataclass(frozen=True, slots=True)
class Valve:
    """What an inlet valve delivers at the pressure just before it."""

    kind: ValveKind
    size_mm: int
    pressure_mpa: float
    flow_lpm: float
    velocity_mps: float | None  # in the inlet pipe
    clause: str
    # Where a reducing valve is advised: each (pressure_mpa, flow_lpm) that keeps the inflow in its range.
    settings: tuple[tuple[float, float], ...] = ()


@dataclass(frozen=True, slots=True)
class TankResult:
    uses: tuple[UseDemand, ...]
    daily_m3: float  # Qd
    monthly_m3: float
    hourly_m3: float  # Qh, the mean hour
    mean_lpm: float  # Qh again
    hourly_factor: float  # K1
    hourly_peak_m3: float  # Qhm = K1 × Qh
    peak_factor: float  # K2
    peak_lpm: float  # Qp = K2 × Qhm
    peak_clause: str
    inflow_factors: tuple[float, float]  # low and high, times Qh
    least_inflow_lpm: float  # what the inlet valve must deliver
    inflow_lpm: float  # the high end, for which the inlet pipe is calculated
    inflow_clause: str
    ranges: tuple[Volume, ...]  # each range that the standard gives for the receiving tank
    receiving: Volume  # recommended: where the ranges overlap
    roof: Volume | None
    planned_receiving_m3: float | None
    planned_roof_m3: float | None
    meter: MeterLimits | None  # recommended; None where even the largest is too small
    meter_clause: str
    pipe_mm: int | None  # the smallest inlet pipe for the velocity and the meter
    valves: tuple[Valve, ...]  # recommended, one of each kind in question; none if the pressure is unknown
    drawn_valve: Valve | None = None
    findings: tuple[Finding, ...] = ()


@dataclass(frozen=True, slots=True)
class Supply:
    """`findings` includes those of the meters and the tank. An error fails the service."""

    meters: tuple[MeterResult, ...] = ()
    tank: TankResult | None = None
    findings: tuple[Finding, ...] = ()
