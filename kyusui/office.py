"""An office's defaults: a job file in the user's configuration folder, which ranks below the drawing."""

import json
import os
from pathlib import Path

import click
import msgspec

from kyusui.job import read_job
from kyusui.outputs.files import write_whole
from kyusui.settings import Settings, stated


def defaults_path() -> Path:
    return Path(os.environ.get("KYUSUI_CONFIG_DIR") or click.get_app_dir("kyusui")) / "defaults.toml"


def read_defaults() -> Settings:
    path = defaults_path()
    return read_job(path) if os.path.lexists(path) else Settings()


def save_defaults(settings: Settings) -> None:
    values = {"format": 1, **stated(settings)}
    lines = [f"{key} = {_toml(value)}\n" for key, value in values.items()]
    write_whole(defaults_path(), "".join(lines).encode())


def _toml(value: object) -> str:
    """
    >>> _toml({"a b": ("x", 1.5, True)})
    '{"a b" = ["x", 1.5, true]}'
    """
    if isinstance(value, msgspec.Struct):
        return _toml(stated(value))
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_toml(key)} = {_toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, tuple):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
