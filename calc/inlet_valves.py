"""What a tank's ball tap or level valve delivers at the pressure just before it."""

import math
from bisect import bisect_left
from dataclasses import dataclass

from calc.friction import velocity_mps
from calc.standards import Standard
from calc.standards.supply import ValveFlows, ValveRow
from calc.supply_result import Valve
from calc.tank_plan import ValveKind


def delivery_lpm(table: ValveFlows, row: ValveRow, pressure_mpa: float) -> float:
    """Linear between the table's pressures; beyond them, with the root of the pressure."""
    pressures, flows = table.pressures_mpa, row.flows_lpm
    above = bisect_left(pressures, pressure_mpa)
    if above in (0, len(pressures)):
        end = -1 if above else 0
        return flows[end] * math.sqrt(max(pressure_mpa, 0) / pressures[end])
    share = (pressure_mpa - pressures[above - 1]) / (pressures[above] - pressures[above - 1])
    return flows[above - 1] + share * (flows[above] - flows[above - 1])


@dataclass(frozen=True, slots=True)
class Inlet:
    """The end of a tank's inlet pipe, and the inflow wanted there."""

    standard: Standard
    pressure_mpa: float
    pipe_mm: int | None
    least_lpm: float
    most_lpm: float

    def valve(self, kind: ValveKind, size_mm: int) -> Valve | None:
        """None for a size that the table lacks."""
        return next((valve for valve in self._valves(kind) if valve.size_mm == size_mm), None)

    def recommend(self, kind: ValveKind) -> Valve | None:
        """The smallest valve that reaches the middle of the wanted range, else its low end.

        A valve that fits the pipe is preferred.
        """
        valves = self._valves(kind)
        fitting = [valve for valve in valves if valve.size_mm <= (self.pipe_mm or math.inf)]
        for choice in (fitting, valves):
            for wanted_lpm in ((self.least_lpm + self.most_lpm) / 2, self.least_lpm):
                if enough := [valve for valve in choice if valve.flow_lpm >= wanted_lpm]:
                    return enough[0]
        return None

    def _valves(self, kind: ValveKind) -> list[Valve]:
        data = self.standard.supply
        table = data.ball_tap if kind == "ball_tap" else data.level_valve
        return [self._valve(kind, table, row) for row in table.rows]

    def _valve(self, kind: ValveKind, table: ValveFlows, row: ValveRow) -> Valve:
        flow_lpm = delivery_lpm(table, row, self.pressure_mpa)
        reduced = (self.pipe_mm or 0) >= self.standard.supply.inlet_reducing_valve.from_mm
        settings = tuple(
            (pressure_mpa, flow)
            for pressure_mpa, flow in zip(table.pressures_mpa, row.flows_lpm, strict=True)
            if reduced and pressure_mpa <= self.pressure_mpa and self.least_lpm <= flow <= self.most_lpm
        )
        velocity = velocity_mps(flow_lpm, self.pipe_mm) if self.pipe_mm else None
        clause = self.standard.clause(f"supply.{kind}.rows")
        return Valve(kind, row.size_mm, self.pressure_mpa, flow_lpm, velocity, clause, settings)
