"""What a drawing cannot say about a receiving tank: the job file's [tank] table."""

import msgspec


class TankPlan(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    daily_m3: float | None = None
