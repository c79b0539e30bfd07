"""Laying a standard's files over those that it extends, and noting where each value came from.

Tables merge key by key; any other value, a list too, replaces the one beneath. Besides the schema's keys:
- `clause` in a table cites everything in it; `{ value = 2.0, clause = "…" }` cites one value;
- `source` likewise names the built-in standard whose text is cited, where that is not the file's own;
- `drop = ["in_use.order"]`, at the top of a file, removes inherited values.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from calc.findings import InputError, error
from calc.standards.model import Value
from calc.standards.names import BASE, NAMES, TITLES

_CITING = frozenset({"clause", "source"})


@dataclass(frozen=True, slots=True)
class Layer:
    """One standard's own part."""

    name: str
    title: str
    path: str
    table: dict[str, Any]
    drop: Sequence[str]
    built_in: bool


@dataclass
class Merger:
    layers: Sequence[Layer]  # the chosen standard first
    table: dict[str, Any] = field(default_factory=dict)
    origins: dict[str, Value] = field(default_factory=dict)

    def lay(self, distance: int) -> None:
        """Put one layer over what is there."""
        layer = self.layers[distance]
        for key in layer.drop:
            self._drop(key, layer)
        self._merge(self.table, layer.table, (), {"clause": "", "source": ""}, distance)

    def _drop(self, key: str, layer: Layer) -> None:
        *parents, last = key.split(".")
        table: Any = self.table
        for name in parents:
            table = table.get(name) if isinstance(table, dict) else None
        if not isinstance(table, dict) or last not in table:
            raise InputError(error("standard-nothing-to-drop", path=layer.path, key=key))
        del table[last]
        self.origins = {k: v for k, v in self.origins.items() if k != key and not k.startswith(key + ".")}

    def _merge(
        self,
        into: dict[str, Any],
        table: dict[str, Any],
        tables: tuple[str, ...],
        citing: dict[str, str],
        distance: int,
    ) -> None:
        """`tables` holds the keys of this table and of those around it."""
        citing = self._citing(table, citing, distance)
        origin, last = self._origin(citing, distance), None
        for name, value in table.items():
            if name in _CITING:
                continue
            key, own = f"{tables[-1]}.{name}" if tables else name, origin
            if isinstance(value, dict) and value.keys() - _CITING == {"value"}:
                value, own = value["value"], self._origin(self._citing(value, citing, distance), distance)
                if isinstance(value, dict):
                    value = value | self._citing(table[name], citing, distance)
            if isinstance(value, dict):
                if not isinstance(into.get(name), dict):
                    into[name] = {}
                self._merge(into[name], value, (*tables, key), citing, distance)
            else:
                into[name] = value
                last = self.origins[key] = Value(key, value, *own)
        if last:
            self.origins |= dict.fromkeys(tables, last)

    def _citing(self, table: dict[str, Any], outer: dict[str, str], distance: int) -> dict[str, str]:
        own = {name: table[name] for name in _CITING if name in table}
        path = self.layers[distance].path
        if not isinstance(own.get("clause", ""), str):
            raise InputError(error("toml-needs-text", path=path, key="clause", value=str(own["clause"])))
        if own.get("source", "") not in ("", *NAMES):
            value, choices = str(own["source"]), ", ".join(NAMES)
            raise InputError(
                error("toml-needs-choice", path=path, key="source", value=value, choices=choices)
            )
        return outer | own

    def _origin(self, citing: dict[str, str], distance: int) -> tuple[str, str, bool, int]:
        """The clause, standard, borrowed and distance of a `Value`."""
        layer, source = self.layers[distance], citing["source"]
        clause = f"{TITLES[source] if source else layer.title} {citing['clause']}".strip()
        utilities = [own.name for own in self.layers if own.built_in and own.name != BASE]
        from_base = layer.built_in and layer.name == BASE
        foreign = layer.built_in and (source or layer.name) not in utilities
        borrowed = foreign and bool(utilities)
        return f"{BASE} ({clause})" if borrowed and from_base else clause, layer.name, borrowed, distance
