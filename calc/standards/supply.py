"""What a standard says about meters, receiving tanks and branches from a main: its supply.toml."""

from typing import Annotated, Self

import msgspec
from msgspec import Meta

from calc.tank_plan import Amount, Factor, Hours

Size = Annotated[int, Meta(ge=10, le=600)]
Share = Annotated[float, Meta(gt=0, le=5)]
Exponent = Annotated[float, Meta(gt=0, le=5)]
Density = Annotated[float, Meta(gt=0, le=50)]


class SupplyData(msgspec.Struct, frozen=True, forbid_unknown_fields=True, kw_only=True):
    pass
