"""What a drawing cannot say about a receiving tank: the job file's [tank] table.

A *use* is a part of the building with one kind of occupant. A building with one use is described in [tank]
itself; further uses are [[tank.uses]]. None leaves a value to the standard.
"""

from typing import Annotated, Literal

import msgspec
from msgspec import Meta

Amount = Annotated[float, Meta(gt=0, le=10_000_000)]
Hours = Annotated[float, Meta(gt=0, le=24)]
Factor = Annotated[float, Meta(ge=1, le=10)]
ValveKind = Literal["ball_tap", "level_valve"]


class TankUse(msgspec.Struct, frozen=True, forbid_unknown_fields=True, kw_only=True):
    """One of `daily_m3`, `people`, `dwellings`, `beds` and `area_m2` measures the use."""

    building: str | None = None  # a building type of the standard, by key or by Japanese name
    daily_m3: Amount | None = None  # from the record of use
    people: Amount | None = None  # residents, workers, pupils or customers in a day
    dwellings: Annotated[int, Meta(gt=0, le=100_000)] | None = None
    beds: Amount | None = None
    area_m2: Amount | None = None
    dwelling_type: str | None = None  # such as 2LDK, which gives the people in a dwelling
    people_per_dwelling: Annotated[float, Meta(gt=0, le=50)] | None = None
    people_per_m2: Annotated[float, Meta(gt=0, le=50)] | None = None
    staff: Amount | None = None  # counted beside customers, pupils or patients
    unit_lpd: Amount | None = None  # litres a day for each person, bed or square metre
    hours: Hours | None = None  # of use in a day


class TankPlan(TankUse, frozen=True, forbid_unknown_fields=True, kw_only=True):
    uses: tuple[TankUse, ...] = ()
    roof_tank: bool = False
    pump_direct: bool = False  # pumps feed the taps straight from the receiving tank
    receiving_m3: Amount | None = None  # the effective volumes as planned, to be checked
    roof_m3: Amount | None = None
    hourly_factor: Factor | None = None  # K1: the peak hour over the mean hour
    peak_factor: Factor | None = None  # K2: the peak minute over the peak hour
    inflow_factor: Factor | None = None  # the inflow over the mean hour
    valve: ValveKind | None = None
    valve_pressure_mpa: Annotated[float, Meta(gt=0, le=2)] | None = None  # a reducing valve's setting

    @property
    def all_uses(self) -> tuple[TankUse, ...]:
        """The use described in [tank] itself, if there is one, and then `uses`."""
        own = TankUse(**{name: getattr(self, name) for name in TankUse.__struct_fields__})
        return self.uses if self.uses and own == TankUse() else (own, *self.uses)
