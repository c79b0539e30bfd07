"""A building's daily demand, from the uses that a tank plan describes."""

import unicodedata
from dataclasses import dataclass, replace
from typing import Literal

from calc.findings import Finding, InputError, error, note, warning
from calc.standards import Standard
from calc.standards.supply import BuildingType, UnitDemand
from calc.supply_result import UseDemand
from calc.tank_plan import TankPlan, TankUse

Basis = Literal["people", "staff", "beds", "area"]

_MEASURES = ("daily_m3", "people", "dwellings", "beds", "area_m2")
# Each of these keys means something only beside one of those measures.
_QUALIFIERS = {
    "dwelling_type": ("dwellings",),
    "people_per_dwelling": ("dwellings",),
    "people_per_m2": ("area_m2",),
    "unit_lpd": _MEASURES[1:],
}
_UNITS = {"people": "person_lpd", "beds": "bed_lpd", "area": "area_lpd"}
_UNTYPED = BuildingType(names=("",))


def daily_demand(plan: TankPlan, standard: Standard) -> tuple[list[UseDemand], list[Finding]]:
    """The lines of the demand, and remarks on them. Raises `InputError` with the faults of every use."""
    lines: list[UseDemand] = []
    remarks: list[Finding] = []
    faults: list[Finding] = []
    for number, use in enumerate(plan.all_uses, 1):
        try:
            _check_keys(use, number)
            key = _building_key(use, standard)
            building = standard.supply.buildings.get(key, _UNTYPED)
            lines += _Use(use, number, key, building, standard, remarks).lines()
        except InputError as refusal:
            faults += refusal.findings
    if faults:
        raise InputError(*faults)
    return lines, remarks


def _check_keys(use: TankUse, number: int) -> None:
    given = [name for name in _MEASURES if getattr(use, name) is not None]
    if not given:
        raise InputError(error("tank-no-measure", number=number))
    if len(given) > 1:
        raise InputError(error("tank-keys-clash", number=number, first=given[0], second=given[1]))
    for name, measures in _QUALIFIERS.items():
        if getattr(use, name) is not None and given[0] not in measures:
            raise InputError(error("tank-keys-clash", number=number, first=given[0], second=name))


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).strip().casefold().replace("-", "_")


def _building_key(use: TankUse, standard: Standard) -> str:
    """Dwellings of no stated type are a house or flats. The standard's own types outrank inherited ones."""
    buildings = standard.supply.buildings
    if use.building is None:
        implied = "house" if use.dwellings == 1 else "flats"
        return implied if use.dwellings and implied in buildings else ""
    wanted = _folded(use.building)
    found = [key for key, building in buildings.items() if wanted in map(_folded, (key, *building.names))]
    if found:
        return min(found, key=lambda key: standard.origins[f"supply.buildings.{key}"].distance)
    known = ", ".join(f"{key} ({building.names[0]})" for key, building in buildings.items())
    raise InputError(error("tank-unknown-building", name=use.building, known=known))


@dataclass(frozen=True)
class _Use:
    use: TankUse
    number: int
    key: str
    building: BuildingType
    standard: Standard
    remarks: list[Finding]

    def clause(self, name: str) -> str:
        return self.standard.clause(f"supply.buildings.{self.key}.{name}")

    def lines(self) -> list[UseDemand]:
        return [self._main_line(), *([self._staff_line(self.use.staff)] if self.use.staff else [])]

    def _main_line(self) -> UseDemand:
        use = self.use
        if use.daily_m3:
            return self._line("record", use.daily_m3)
        if use.beds:
            return self._counted("beds", use.beds)
        if use.dwellings:
            density, clause = self._people_per_dwelling()
            line = self._counted("people", use.dwellings * density)
            return replace(line, dwellings=use.dwellings, density=density, density_clause=clause)
        if use.area_m2:
            return self._by_area(use.area_m2)
        return self._counted("people", use.people or 0)

    def _by_area(self, area_m2: float) -> UseDemand:
        building, stated = self.building, self.use.people_per_m2
        density = stated or (None if building.area_lpd else building.people_per_m2)
        if density:
            line = self._counted("people", area_m2 * density)
            clause = "" if stated else self.clause("people_per_m2")
            return replace(line, area_m2=area_m2, density=density, density_clause=clause)
        if building.person_lpd and not (building.area_lpd or self.use.unit_lpd):
            raise self._lacks("people_per_m2")
        return self._counted("area", area_m2)

    def _people_per_dwelling(self) -> tuple[float, str]:
        occupancy, kind = self.standard.supply.occupancy, self.use.dwelling_type
        if self.use.people_per_dwelling:
            return self.use.people_per_dwelling, ""
        if kind is not None:
            for name, people in occupancy.items():
                if _folded(name) == _folded(kind):
                    return people, self.standard.clause(f"supply.occupancy.{name}")
            raise InputError(error("tank-unknown-dwelling", name=kind, known=", ".join(occupancy)))
        if self.building.people_per_dwelling:
            return self.building.people_per_dwelling, self.clause("people_per_dwelling")
        raise self._lacks("people_per_dwelling")

    def _staff_line(self, count: float) -> UseDemand:
        unit = self.building.staff_lpd
        if unit is None:
            raise InputError(error("tank-no-staff-unit", number=self.number))
        unit_lpd = unit.usual or unit.high
        line = self._line(
            "staff", count * unit_lpd / 1000, "staff_hours" if self.building.staff_hours else "hours"
        )
        return replace(line, count=count, unit_lpd=unit_lpd, unit_clause=self.clause("staff_lpd"))

    def _counted(self, basis: Basis, count: float) -> UseDemand:
        clause = self.clause(_UNITS[basis])
        unit_lpd = self._unit_lpd(getattr(self.building, _UNITS[basis]), clause)
        line = self._line(basis, count * unit_lpd / 1000)
        return replace(line, count=count, unit_lpd=unit_lpd, unit_clause="" if self.use.unit_lpd else clause)

    def _unit_lpd(self, unit: UnitDemand | None, clause: str) -> float:
        stated, name = self.use.unit_lpd, self.building.names[0]
        if unit is None:
            if stated is None:
                raise self._lacks("unit_lpd")
            return stated
        low, high = unit.low, unit.high
        if stated and not low <= stated <= high:
            self.remarks.append(
                warning("tank-unit-unusual", None, clause, name=name, unit=stated, low=low, high=high)
            )
        elif not (stated or unit.usual) and low < high:
            self.remarks.append(note("tank-unit-highest", None, clause, name=name, low=low, high=high))
        return stated or unit.usual or high

    def _line(self, basis: Basis | Literal["record"], daily_m3: float, hours_key: str = "hours") -> UseDemand:
        hours = self.use.hours or getattr(self.building, hours_key)
        if hours is None:
            raise self._lacks("hours")
        return UseDemand(
            building=self.key,
            name=self.building.names[0],
            basis=basis,
            count=None,
            unit_lpd=None,
            hours=hours,
            daily_m3=daily_m3,
            hourly_m3=daily_m3 / hours,
            hours_clause="" if self.use.hours else self.clause(hours_key),
        )

    def _lacks(self, key: str) -> InputError:
        return InputError(error("tank-needs-value", number=self.number, key=key))
