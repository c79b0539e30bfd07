"""From a table to a msgspec struct, or to a finding for each key that is wrong.

msgspec does the checking. It stops at the first fault and does not name the keys of a dict, so on a fault
the table is taken apart and each part is tried alone. A class of our own is built by its `from_toml`.
"""

import math
import re
from collections.abc import Iterator
from datetime import date, time
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin

import msgspec

from calc.findings import Finding, InputError, error

T = TypeVar("T")
_Part = tuple[Any, Any, str]  # a value, its type and its key


def checked(table: dict[str, Any], schema: type[T], path: str) -> T:
    """`path` names the file in findings."""
    plain = _plain(table, "", path)
    try:
        result: T = _convert(plain, schema)
    except msgspec.ValidationError:
        raise InputError(*_faults(plain, schema, "", path)) from None
    return result


def unknown_key(key: str, known: list[str], path: str) -> Finding:
    """Says so, with the nearest of the names that may end the key."""
    from difflib import get_close_matches

    near = get_close_matches(key.rpartition(".")[2].lower(), known, 1)
    if near:
        return error("toml-misspelt-key", path=path, key=key, near=near[0])
    return error("toml-unknown-key", path=path, key=key, known=", ".join(known))


def _convert(value: Any, schema: Any) -> Any:
    return msgspec.convert(value, schema, str_keys=True, dec_hook=lambda kind, raw: kind.from_toml(raw))


def _plain(value: Any, key: str, path: str) -> Any:
    """Dates become text; nan and inf, which TOML allows, are refused."""
    if isinstance(value, dict):
        return {name: _plain(part, _joined(key, name), path) for name, part in value.items()}
    if isinstance(value, list):
        return [_plain(part, key, path) for part in value]
    if isinstance(value, float) and not math.isfinite(value):
        raise InputError(error("toml-needs-number", path=path, key=key, value=str(value)))
    return value.isoformat() if isinstance(value, date | time) else value


def _joined(key: str, name: str) -> str:
    return f"{key}.{name}" if key else name


def _faults(value: Any, schema: Any, key: str, path: str) -> Iterator[Finding]:
    try:
        _convert(value, schema)
    except msgspec.ValidationError as fault:
        bare = _bare(schema)
        found = list(_wrong_keys(value, bare, key, path))
        found += [f for part in _parts(value, bare, key) for f in _faults(*part, path)]
        yield from found or [_wrong_value(str(fault), value, bare, key, path)]


def _bare(schema: Any) -> Any:
    """The type without its constraints, and without None as a choice."""
    choices = [choice for choice in get_args(schema) if choice is not NoneType]
    optional = get_origin(schema) in (Union, UnionType) and len(choices) == 1
    return _bare(choices[0]) if optional or get_origin(schema) is Annotated else schema


def _fields(schema: Any) -> dict[str, msgspec.structs.FieldInfo]:
    is_struct = isinstance(schema, type) and issubclass(schema, msgspec.Struct)
    return {field.encode_name: field for field in msgspec.structs.fields(schema)} if is_struct else {}


def _wrong_keys(value: Any, schema: Any, key: str, path: str) -> Iterator[Finding]:
    if isinstance(value, dict) and (fields := _fields(schema)):
        for name in value:
            if name not in fields:
                yield unknown_key(_joined(key, name), list(fields), path)
        for name, field in fields.items():
            if field.required and name not in value:
                yield error("toml-missing-key", path=path, key=_joined(key, name))


def _parts(value: Any, schema: Any, key: str) -> Iterator[_Part]:
    arguments, fields = get_args(schema), _fields(schema)
    if isinstance(value, dict):
        for name, part in value.items():
            if name in fields:
                yield part, fields[name].type, _joined(key, name)
            elif get_origin(schema) is dict:
                is_number = name.isdecimal() and _bare(arguments[0]) is not str
                yield int(name) if is_number else name, arguments[0], _joined(key, name)
                yield part, arguments[1], _joined(key, name)
    elif isinstance(value, list) and (get_origin(schema) is list or arguments[1:] == (...,)):
        yield from ((part, arguments[0], f"{key}[{n}]") for n, part in enumerate(value, 1))


def _wrong_value(message: str, value: Any, schema: Any, key: str, path: str) -> Finding:
    place: dict[str, Any] = {"path": path, "key": key, "value": msgspec.json.encode(value).decode()[:60]}
    if get_origin(schema) is Literal:
        return error("toml-needs-choice", choices=", ".join(map(str, get_args(schema))), **place)
    if limit := re.match(r"Expected `(?:int|float)` ([<>]=? \S+)", message):
        return error("toml-out-of-range", limit=limit[1].removesuffix(".0"), **place)
    if schema is float:
        return error("toml-needs-number", **place)
    if schema is int:
        return error("toml-needs-whole", **place)
    if schema is bool:
        return error("toml-needs-boolean", **place)
    if schema is str:
        return error("toml-needs-text", **place)
    return error("toml-bad-value", cause=message, **place)
