"""The kinds of thing on a service. These words are stable: they appear in result.json and in standard files.

A *device* sits on a pipe and water flows through it. A *fixture* ends a pipe and draws water.
"""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# A device in mid-pipe, a fixture at a pipe's end.
_EITHER = _words("water_heater special ball_tap level_valve")

DEVICES = _EITHER | _words(
    """
    saddle split_tee stop_cock stop_cock_a stop_cock_b ball_stop ball_stop_sub ball_stop_check gate_valve
    soft_seal_valve globe_valve meter meter_unit meter_bypass_unit check_valve check_lift check_spring
    check_double check_swing rpz reducing_valve safety_valve air_valve drain_cock strainer flexible_joint
    header booster pump
    """
)
FIXTURES = _EITHER | _words(
    """
    tap mixer_tap flush_valve kitchen_sink laundry washbasin hand_basin bath_japanese bath_western shower
    toilet_tank toilet_tankless toilet_flush_tank toilet_flush_valve urinal_tank urinal_flush_valve
    dishwasher garden_tap standpipe roof_tap car_wash small_hydrant medical_basin office_sink cook_sink
    dish_sink combination_sink wash_trough cleaner_sink slop_sink_tank slop_sink_flush_valve
    bathroom_tank bathroom_flush_valve drinking_fountain tank pilot_tap
    """
)

BRANCHES = _words("saddle split_tee")
METERS = _words("meter meter_unit meter_bypass_unit")
STOP_VALVES = _words(
    """
    stop_cock stop_cock_a stop_cock_b ball_stop ball_stop_sub ball_stop_check
    gate_valve soft_seal_valve globe_valve meter_unit
    """
)
CHECK_VALVES = _words(
    "check_valve check_lift check_spring check_double check_swing rpz ball_stop_check meter_unit"
)
PUMPS = _words("booster pump")
TANK_INLETS = _words("tank ball_tap level_valve")
OUTDOOR_TAPS = _words("garden_tap standpipe car_wash")
