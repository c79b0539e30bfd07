"""What a calculation needs to know besides the network and the standard."""

from dataclasses import dataclass
from typing import Literal

from calc.tank_plan import TankPlan

DemandMethod = Literal[
    "fixtures", "ratio", "standard-flow", "load-units", "dwelling-rate", "dwellings", "residents"
]
# "high-use" is a station's or school's toilets, where the fixtures in use are counted for each use.
Building = Literal["residential", "one-room", "non-residential", "high-use"]


@dataclass(frozen=True, slots=True)
class Conditions:
    """None leaves the choice to the standard."""

    pressure_mpa: float | None = None
    demand: DemandMethod | None = None
    worst_case: bool = False
    cover_m: float | None = None  # the main's depth below the road
    building: Building | None = None
    residents_per_dwelling: float | None = None
    load_unit_use: Literal["public", "private"] | None = None
    load_unit_curve: Literal["flush_valve", "flush_tank"] | None = None
    true_bores: bool = False
    count_fittings: bool = False  # count bends and tees instead of applying a factor
    fitting_factor: float | None = None  # K
    daily_m3: float | None = None  # for the meter's daily and monthly limits
    tank: TankPlan | None = None
