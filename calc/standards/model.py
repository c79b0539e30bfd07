"""A standard: its values, and where each came from."""

from typing import NamedTuple

from calc.standards.hydraulics import HydraulicsData
from calc.standards.rules import RulesData
from calc.standards.supply import SupplyData


class Value(NamedTuple):
    """One value as its file has it."""

    key: str  # dotted, such as velocity.limit_mps
    value: object
    clause: str  # as sheets print it: the text's title and the clause, and `general` if that supplied it
    standard: str  # whose file holds it
    borrowed: bool  # the chosen standard does not state it
    distance: int  # steps of `extends` from the chosen standard


class StandardData(HydraulicsData, frozen=True, kw_only=True):
    supply: SupplyData
    rules: RulesData


class Standard(StandardData, frozen=True, kw_only=True, eq=False):
    name: str
    title: str
    lineage: tuple[str, ...]  # its own name, then those that it extends
    origins: dict[str, Value]  # by key; a table has the origin of the last value put in it

    def clause(self, key: str) -> str:
        """The clause of a value or table; empty if it has no such key."""
        return self.origins[key].clause if key in self.origins else ""

    def states(self, key: str) -> bool:
        """Whether the value is the standard's own. Only then does breaking it fail a service."""
        return key in self.origins and not self.origins[key].borrowed

    def values(self) -> list[Value]:
        """Every value, table by table."""
        place = {key: number for number, key in enumerate(self.origins)}

        def order(value: Value) -> list[int]:
            parts = value.key.split(".")
            return [place.get(".".join(parts[: n + 1]), 0) for n in range(len(parts))]

        return sorted((value for key, value in self.origins.items() if value.key == key), key=order)

    def __repr__(self) -> str:
        return f"Standard({self.name!r})"
