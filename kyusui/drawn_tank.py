"""A receiving tank whose inflow is not written, from the day's use in its table."""

from calc.standards import Standard
from calc.tank_plan import TankPlan
from dxfio.reading import Reading
from symbols.words import tidy


def drawn_tank(reading: Reading, standard: Standard) -> TankPlan | None:
    """The hours of use are the standard's for the building that the sheet names, if it names just one."""
    fixtures = [f for service in reading.services for f in service.calculated.network.fixtures]
    if not reading.notes.daily_m3 or not any(f.kind == "tank" and not f.flow_lpm for f in fixtures):
        return None
    words = [tidy(text.text) for text in (*reading.sheet.texts, *reading.sheet.paper_texts)]
    named = {
        building.hours: key
        for key, building in standard.supply.buildings.items()
        if building.hours and any(name in line for name in building.names if len(name) > 1 for line in words)
    }
    return TankPlan(daily_m3=reading.notes.daily_m3, building=named.popitem()[1]) if len(named) == 1 else None
