"""TOML files that people write by hand: the job file and standard files."""

from pathlib import Path
from typing import TypeVar

from calc.tomlfile.checking import checked
from calc.tomlfile.text import read_table

__all__ = ["checked", "read_table", "read_toml"]

T = TypeVar("T")


def read_toml(path: Path, schema: type[T]) -> T:
    """The file as an instance of `schema`, a msgspec struct. Raises `InputError` naming each fault."""
    return checked(read_table(path), schema, str(path))
