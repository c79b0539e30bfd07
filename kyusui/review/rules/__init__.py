"""The rules, in the order of the checklist. Each name is an entry of the catalogue's rules.toml."""

from collections.abc import Callable
from typing import Any

from kyusui.review.rules import drafting, ground, hydraulics, method, paperwork, valves
from kyusui.review.rules.case import Case, Ruling

# With the key of the standard whose clause is cited.
OF_EVERY_STANDARD: dict[str, tuple[str, Callable[[Case], Ruling]]] = {
    "head": ("pressure", hydraulics.head),
    "velocity": ("velocity", hydraulics.velocity),
    "in_use": ("in_use.count", hydraulics.in_use),
    "farthest": ("in_use.farthest", hydraulics.farthest),
    "meters": ("supply.meters.rows", hydraulics.meters),
    "meter_volumes": ("supply.meters.rows", hydraulics.meter_volumes),
    "tank": ("supply.receiving_tank", hydraulics.tank),
    "booster": ("supply.booster_allowed", method.booster),
    "booster_pressures": ("booster.reduce_above_mpa", hydraulics.booster_pressures),
    "views_agree": ("rules.labels", drafting.views_agree),
}

# Each takes the table of `RulesData` that has its name.
OF_THE_DATA: dict[str, Callable[[Case, Any], Ruling]] = {
    "no_enlarging": method.no_enlarging,
    "sizes": method.sizes,
    "taps": method.taps,
    "no_tank_with_direct": method.no_tank_with_direct,
    "storeys": method.storeys,
    "largest_direct_meter": method.largest_direct_meter,
    "calculation": paperwork.calculation,
    "consultation": paperwork.consultation,
    "branch": valves.branch,
    "stop_cock": valves.stop_cock,
    "check_valve": valves.check_valve,
    "booster_backflow": valves.booster_backflow,
    "equipment_stop": valves.equipment_stop,
    "equipment_check": valves.equipment_check,
    "tank_reducing_valve": valves.tank_reducing_valve,
    "well_water": ground.well_water,
    "clearance": ground.clearance,
    "bends": ground.bends,
    "views": drafting.views,
    "north": drafting.north,
    "boundary": drafting.boundary,
    "road": drafting.road,
    "labels": drafting.labels,
    "road_part": drafting.road_part,
    "details": drafting.details,
    "references": drafting.references,
}
