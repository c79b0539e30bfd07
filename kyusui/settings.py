"""Settings, and which of several sources decides each one.

A *layer* is the settings from one source. The first layer that states a setting decides it: the options,
the job file, the text on the drawing, the office's defaults. What none states is left to the standard.
"""

from collections.abc import Mapping
from dataclasses import fields
from typing import Annotated, Any, Literal

import msgspec
from msgspec import Meta
from msgspec.structs import asdict

from calc.conditions import Building, Conditions, DemandMethod
from calc.naming import NameStyle
from calc.tank_plan import TankPlan
from kyusui.report import Source

DEFAULT_STANDARD = "general"
MOST_PRESSURE_MPA = 2.0  # far above any main, and below a figure in metres or kPa

Words = Annotated[str, Meta(min_length=1, max_length=1000)]
Pressure = Annotated[float, Meta(gt=0, le=MOST_PRESSURE_MPA)]


class Title(msgspec.Struct, frozen=True, forbid_unknown_fields=True, kw_only=True):
    """The title block of the sheets."""

    project: str | None = None
    address: str | None = None
    applicant: str | None = None
    contractor: str | None = None
    engineer: str | None = None
    date: str | None = None
    number: str | None = None


class Settings(msgspec.Struct, frozen=True, forbid_unknown_fields=True, kw_only=True):
    """What may be stated about a job, named as in the job file. None: not stated here."""

    standard: Words | None = None  # a name, or the path of a standard file

    # The conditions of the calculation; see `Conditions`.
    pressure_mpa: Pressure | None = None
    demand: DemandMethod | None = None
    worst_case: bool | None = None
    cover_m: Annotated[float, Meta(ge=0, le=20)] | None = None
    building: Building | None = None
    residents_per_dwelling: Annotated[float, Meta(gt=0, le=50)] | None = None
    load_unit_use: Literal["public", "private"] | None = None
    load_unit_curve: Literal["flush_valve", "flush_tank"] | None = None
    true_bores: bool | None = None
    count_fittings: bool | None = None
    fitting_factor: Annotated[float, Meta(ge=1, le=10)] | None = None
    daily_m3: Annotated[float, Meta(gt=0, le=100_000)] | None = None
    tank: TankPlan | None = None
    locked: tuple[Words, ...] | None = None  # sections that sizing keeps, such as "A-B"

    # How the drawing is read; see `ReadOptions`.
    symbols: Words | None = None  # the path of a drawing with a legend
    pipe_layers: tuple[Words, ...] | None = None
    ignore_layers: tuple[Words, ...] | None = None
    encoding: Words | None = None
    scale: Annotated[float, Meta(ge=0.001, le=100_000)] | None = None
    units_per_m: Annotated[float, Meta(ge=0.001, le=10_000_000)] | None = None
    aliases: dict[str, Words] | None = None
    point_names: NameStyle | None = None

    # The sheets.
    font: Words | None = None  # the path of a TrueType font
    title: Title | None = None


PATH_SETTINGS = ("standard", "symbols", "font")


def stated(struct: msgspec.Struct) -> dict[str, Any]:
    """
    >>> stated(Settings(standard="town", worst_case=False))
    {'standard': 'town', 'worst_case': False}
    """
    return {name: value for name, value in asdict(struct).items() if value is not None}


def merge(layers: Mapping[Source, Settings]) -> tuple[Settings, dict[str, Source]]:
    """The settings that hold, and the source of each. A title block is merged field by field.

    >>> settings, sources = merge({"option": Settings(pressure_mpa=0.3), "job": Settings(pressure_mpa=0.2)})
    >>> settings.pressure_mpa, sources
    (0.3, {'pressure_mpa': 'option'})
    """
    values: dict[str, Any] = {}
    sources: dict[str, Source] = {}
    title: dict[str, str] = {}
    for source, layer in reversed(list(layers.items())):
        own = stated(layer)
        if "scale" in own:
            values.pop("units_per_m", None)  # it would outrank the scale from this higher layer
        values |= own
        sources |= dict.fromkeys(own, source)
        title |= stated(layer.title) if layer.title else {}
    sources.pop("title", None)
    values["title"] = Title(**title)
    return Settings(**values), sources


def conditions_of(settings: Settings) -> Conditions:
    own = stated(settings)
    return Conditions(**{f.name: own[f.name] for f in fields(Conditions) if f.name in own})
