"""What a standard says about sizes, meters, receiving tanks and branches from a main: its supply.toml."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated

import msgspec
from msgspec import Meta

from calc.standards.hydraulics import Count, Pressure, Size, Table
from calc.tank_plan import Amount, Factor, Hours

Share = Annotated[float, Meta(gt=0, le=5)]
Exponent = Annotated[float, Meta(gt=0, le=5)]
People = Annotated[float, Meta(gt=0, le=50)]


def _rising(name: str, values: Sequence[float]) -> None:
    if not values or any(a >= b for a, b in pairwise(values)):
        raise ValueError(f"{name}[1] < {name}[2] < ...")


def _not_above(low: str, high: str, struct: msgspec.Struct) -> None:
    if getattr(struct, low) > getattr(struct, high):
        raise ValueError(f"{low} <= {high}")


class MeterRow(Table, frozen=True, kw_only=True):
    size_mm: Size
    brief_m3h: Amount  # for up to ten minutes a day
    hour_m3h: Amount  # for up to an hour a day
    daily_m3: tuple[Amount, ...]  # one for each of `daily_hours`
    monthly_m3: Amount


class Meters(Table, frozen=True, kw_only=True):
    rows: tuple[MeterRow, ...]
    daily_hours: tuple[Hours, ...]
    days_per_month: Annotated[float, Meta(gt=0, le=31)]
    rule: bool  # false: a meter over a limit is a warning
    monthly_decides: bool  # whether the monthly volume counts in choosing a size

    def __post_init__(self) -> None:
        _rising("rows", [row.size_mm for row in self.rows])
        _rising("daily_hours", self.daily_hours)
        if any(len(row.daily_m3) != len(self.daily_hours) for row in self.rows):
            raise ValueError("len(daily_m3) = len(daily_hours)")


class UnitDemand(Table, frozen=True, array_like=True):
    """Litres a day, written [low, high] or [low, high, usual]. With no usual value, the high end is taken."""

    low: Amount
    high: Amount
    usual: Amount | None = None

    def __post_init__(self) -> None:
        if not self.low <= (self.usual or self.low) <= self.high:
            raise ValueError("[low, high, usual]: low <= usual <= high")


class BuildingType(Table, frozen=True, kw_only=True):
    names: Annotated[tuple[str, ...], Meta(min_length=1)]  # the first is the one printed
    hours: Hours | None = None
    person_lpd: UnitDemand | None = None
    bed_lpd: UnitDemand | None = None
    area_lpd: UnitDemand | None = None
    staff_lpd: UnitDemand | None = None
    staff_hours: Hours | None = None
    people_per_dwelling: People | None = None
    people_per_m2: People | None = None


class TankPeaks(Table, frozen=True, kw_only=True):
    hourly_factor: Factor  # K1
    peak_factor: Factor  # K2


class TankInflow(Table, frozen=True, kw_only=True):
    """The inflow over the mean hourly demand."""

    low_factor: Factor
    high_factor: Factor

    def __post_init__(self) -> None:
        _not_above("low_factor", "high_factor", self)


class VolumeRange(Table, frozen=True, kw_only=True):
    """Shares of the daily demand."""

    low_share: Share
    high_share: Share
    pump_direct_share: Share | None = None  # the low end where pumps feed the taps directly

    def __post_init__(self) -> None:
        _not_above("low_share", "high_share", self)


class ReceivingTank(Table, frozen=True, kw_only=True):
    ranges: Annotated[dict[str, VolumeRange], Meta(min_length=1)]
    rule: bool  # false: too small a tank is a warning

    def __post_init__(self) -> None:
        lowest = max(max(r.low_share, r.pump_direct_share or 0) for r in self.ranges.values())
        if lowest > min(r.high_share for r in self.ranges.values()):
            raise ValueError("max(low_share) <= min(high_share)")


class RoofTank(Table, frozen=True, kw_only=True):
    low_share: Share


class InletReducingValve(Table, frozen=True, kw_only=True):
    from_mm: Size  # advised on an inlet pipe of this size or more


class ValveRow(Table, frozen=True, kw_only=True):
    size_mm: Size
    flows_lpm: tuple[Amount, ...]  # one for each of `pressures_mpa`


class ValveFlows(Table, frozen=True, kw_only=True):
    pressures_mpa: tuple[Pressure, ...]
    rows: tuple[ValveRow, ...]

    def __post_init__(self) -> None:
        _rising("pressures_mpa", self.pressures_mpa)
        _rising("rows", [row.size_mm for row in self.rows])
        if any(len(row.flows_lpm) != len(self.pressures_mpa) for row in self.rows):
            raise ValueError("len(flows_lpm) = len(pressures_mpa)")


class BranchCounts(Table, frozen=True, kw_only=True):
    hazen_williams_exponent: Exponent
    darcy_exponent: Exponent


class MainFlow(Table, frozen=True, kw_only=True):
    tap_lpm: Amount
    taps_per_dwelling: Amount
    exponent: Exponent
    most_dwellings: Count


class PipeSizes(Table, frozen=True, kw_only=True):
    """What sizing may choose from."""

    common_mm: tuple[Size, ...]
    more_mm: dict[str, tuple[Size, ...]]  # by material
    least_mm: dict[str, Size]  # by material

    def __post_init__(self) -> None:
        _rising("common_mm", self.common_mm)


class SupplyData(Table, frozen=True, kw_only=True):
    booster_allowed: bool
    sizes: PipeSizes
    meters: Meters
    buildings: dict[str, BuildingType]
    occupancy: dict[str, People]  # by type of dwelling, such as 2LDK
    tank_peaks: TankPeaks
    tank_inflow: TankInflow
    receiving_tank: ReceivingTank
    roof_tank: RoofTank
    inlet_reducing_valve: InletReducingValve
    ball_tap: ValveFlows
    level_valve: ValveFlows
    branch_counts: BranchCounts
    main_flow: MainFlow
