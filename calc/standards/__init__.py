"""Standards as data. A built-in one is a folder here; any other is a TOML file that `extends` one."""

import os
import tomllib
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal

import msgspec
from msgspec.structs import asdict

from calc.findings import InputError, error
from calc.standards.checks import faults
from calc.standards.merging import Layer, Merger
from calc.standards.model import Standard, StandardData, Value
from calc.standards.names import BASE, NAMES, TITLES, built_in_name
from calc.tomlfile import checked, read_table

__all__ = ["NAMES", "TITLES", "Standard", "Value", "built_in_name", "load_standard"]

_FOLDER = Path(__file__).parent
_Words = Annotated[str, msgspec.Meta(min_length=1, max_length=1000)]


class _Heading(msgspec.Struct, frozen=True, kw_only=True):
    """The keys of a standard file that are about the file."""

    extends: _Words
    format: Literal[1] = 1
    name: _Words | None = None
    title: _Words | None = None
    drop: tuple[str, ...] = ()


def load_standard(name_or_path: str | os.PathLike[str]) -> Standard:
    """A built-in standard by its English or Japanese name, or a standard file by its path.

    >>> load_standard("豊橋市").clause("pressure.design_mpa")
    '豊橋市 3.2(7)'
    """
    given = os.fspath(name_or_path)
    name = built_in_name(given)
    return _built_in(name) if name else _merged(_file_layers(given))


@cache
def _built_in(name: str) -> Standard:
    return _merged(_built_in_layers(name))


def _built_in_layers(name: str) -> list[Layer]:
    table = _packaged(name, "hydraulics")
    drop = table.pop("drop", [])
    for part in ("supply", "rules"):
        table[part] = _packaged(name, part)
        drop += [f"{part}.{key}" for key in table[part].pop("drop", [])]
    layer = Layer(name, TITLES[name], name, table, drop, built_in=True)
    return [layer] if name == BASE else [layer, *_built_in_layers(BASE)]


def _packaged(name: str, part: str) -> dict[str, Any]:
    path = _FOLDER / name / f"{part}.toml"
    return tomllib.loads(path.read_text(encoding="utf-8")) if path.exists() else {}


def _file_layers(given: str) -> list[Layer]:
    """The file, then what it extends, down to `general`."""
    layers: list[Layer] = []
    folder, seen = Path(), set()
    while not (name := built_in_name(given)):
        path = folder / given
        if not (path.suffix or len(Path(given).parts) > 1 or os.path.isfile(path)):  # noqa: PTH113
            raise InputError(error("standard-unknown", name=given, names=", ".join(NAMES)))
        table = read_table(path)
        if path.resolve() in seen:
            chain = " → ".join([*(layer.path for layer in layers), str(path)])
            raise InputError(error("standard-cycle", chain=chain))
        seen.add(path.resolve())
        own = {key: table.pop(key) for key in _Heading.__struct_fields__ if key in table}
        heading = checked(own, _Heading, str(path))
        own_name = heading.name or path.stem
        layers.append(Layer(own_name, heading.title or own_name, str(path), table, heading.drop, False))
        folder, given = path.parent, heading.extends
    return layers + _built_in_layers(name)


def _merged(layers: list[Layer]) -> Standard:
    """Each user's file is checked as it is laid, so that a fault is reported in the file that has it."""
    merger = Merger(layers)
    for distance in reversed(range(len(layers))):
        merger.lay(distance)
        if distance and not layers[distance].built_in:
            _checked(merger, layers[distance])
    data, chosen = _checked(merger, layers[0]), layers[0]
    lineage = tuple(layer.name for layer in layers)
    return Standard(
        **asdict(data), name=chosen.name, title=chosen.title, lineage=lineage, origins=merger.origins
    )


def _checked(merger: Merger, layer: Layer) -> StandardData:
    data = checked(merger.table, StandardData, layer.path)
    if found := list(faults(data, layer.path)):
        raise InputError(*found)
    return data
