"""The vertical pipe that a plan does not draw: at its riser marks and its taps."""

from dxfio.read.regions import Remarks
from symbols.label import Label


def level_of(said: Label, floor: int | None, remarks: Remarks, cover_m: float | None) -> float | None:
    """How far above the main a note puts its tap or the top of its riser, where levels from the ground tell."""
    if cover_m is None:
        return None
    if said.level_m is not None:
        return said.level_m + cover_m
    if said.height_m is not None and not said.above_floor and remarks.height_from in ("ground", "main"):
        return said.height_m + (cover_m if remarks.height_from == "ground" else 0.0)
    floor_m = remarks.floor_m.get(said.floor or floor or 1)
    if (
        said.height_m is not None
        and floor_m is not None
        and (said.above_floor or remarks.height_from == "floor")
    ):
        return floor_m + said.height_m + cover_m
    return None
