"""What a reviewer checks besides the calculation: a standard's rules.toml. docs/rules.md has the keys."""

from typing import Annotated, Literal

from msgspec import Meta, field

from calc.standards.hydraulics import Count, Length, Positive, Size, Table

Occasion = Literal["third-storey", "booster", "tank", "other-pressure", "tankless-toilet"]
Words = Annotated[str, Meta(min_length=1, max_length=200)]


class Rule(Table, frozen=True, kw_only=True):
    """Breaking it fails a service if it is `binding` and the standard's own, or if it is a `law`."""

    binding: bool = True
    law: Words | None = None  # the article


class Sizes(Rule, frozen=True, kw_only=True):
    banned_mm: tuple[Size, ...] = ()
    discouraged_mm: tuple[Size, ...] = ()


class Storeys(Rule, frozen=True, kw_only=True):
    """Where the plans do not show the floors, they are told from the height of the highest fixture."""

    most: Count
    storey_m: Annotated[float, Meta(ge=2, le=6)] = 3.0
    doubt_m: Length = 1.0  # this far above the top storey it cannot be told


class LargestMeter(Rule, frozen=True, kw_only=True):
    most_mm: Size


class Taps(Rule, frozen=True, kw_only=True):
    most: dict[Size, Count]  # by the meter's size


class Calculation(Rule, frozen=True, kw_only=True):
    """When a calculation sheet must be handed in."""

    occasions: tuple[Occasion, ...] = ()
    longer_than_m: Positive | None = None
    taps_over_next_meter: bool = False
    unless_within_m: Positive | None = None  # always, unless no tap is higher and the taps are few enough


class Consultation(Rule, frozen=True, kw_only=True):
    occasions: tuple[Occasion, ...] = ()
    attended_above_mm: Size | None = None  # the utility attends a larger branch


class Branch(Rule, frozen=True, kw_only=True):
    split_tee_from_mm: Size
    saddle_main_up_to_mm: Size


class FromSize(Rule, frozen=True, kw_only=True):
    from_mm: Size


class Clearance(Rule, frozen=True, kw_only=True):
    least_m: Length


class Bends(Rule, frozen=True, kw_only=True):
    radius_cm: dict[str, dict[Size, Positive]] = field(default_factory=dict)  # by material
    times_size: dict[str, Positive] = field(default_factory=dict)


class References(Rule, frozen=True, kw_only=True):
    least: Count


class RulesData(Table, frozen=True, kw_only=True):
    """A rule that is None is not checked and not listed."""

    no_enlarging: Rule | None = None
    sizes: Sizes | None = None
    taps: Taps | None = None
    no_tank_with_direct: Rule | None = None
    storeys: Storeys | None = None
    largest_direct_meter: LargestMeter | None = None
    calculation: Calculation | None = None
    consultation: Consultation | None = None
    branch: Branch | None = None
    stop_cock: Rule | None = None
    check_valve: Rule | None = None
    booster_backflow: Rule | None = None
    equipment_stop: Rule | None = None
    equipment_check: Rule | None = None
    tank_reducing_valve: FromSize | None = None
    well_water: Rule | None = None
    clearance: Clearance | None = None
    bends: Bends | None = None
    views: Rule | None = None
    north: Rule | None = None
    boundary: Rule | None = None
    road: Rule | None = None
    labels: Rule | None = None
    road_part: Rule | None = None
    details: FromSize | None = None
    references: References | None = None
