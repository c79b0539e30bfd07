"""The job file NAME.toml beside a drawing: the settings that the drawing does not state."""

import json
import os
from pathlib import Path
from typing import Literal

from msgspec.structs import replace

from calc.findings import Finding, InputError, error, warning
from calc.tomlfile import read_toml
from kyusui.outputs.places import FOLDER_SUFFIX, original_name
from kyusui.settings import PATH_SETTINGS, Pressure, Settings, stated


class _JobFile(Settings, frozen=True, forbid_unknown_fields=True, kw_only=True):
    format: Literal[1] = 1
    pressure: Pressure | None = None  # `pressure_mpa`, by the name of its option


def read_job(path: Path) -> Settings:
    """The settings in a file. A path in it is taken from the file's own folder."""
    values = stated(read_toml(path, _JobFile))
    del values["format"]
    if "pressure" in values:
        if "pressure_mpa" in values:
            raise InputError(error("job-pressure-twice", path=str(path)))
        values["pressure_mpa"] = values.pop("pressure")
    return anchored(Settings(**values), path.parent)


def anchored(settings: Settings, folder: Path) -> Settings:
    """The settings with their paths taken from `folder`."""
    paths = {name: value for name in PATH_SETTINGS if (value := getattr(settings, name))}
    standard = Path(paths.get("standard", ""))
    if not standard.suffix and len(standard.parts) < 2:  # a name
        paths.pop("standard", None)
    return replace(settings, **{name: str(folder / value) for name, value in paths.items()})


def job_candidates(drawing: Path) -> list[Path]:
    """Where a drawing's job file may be. An annotated drawing shares that of its original."""
    name, folder = original_name(drawing), drawing.parent
    places = [folder / f"{drawing.stem}.toml"]
    if name != drawing.stem:
        places += [folder / f"{name}.toml", *_recorded_job(drawing)]
        if folder.absolute().name == name + FOLDER_SUFFIX:
            places.append(folder.absolute().parent / f"{name}.toml")
    return places


def find_job(drawing: Path) -> Path | None:
    """A broken link counts: a job file that cannot be read is an error, not an absent one."""
    return next((place for place in job_candidates(drawing) if os.path.lexists(place)), None)


def missed_job(drawing: Path) -> list[Finding]:
    """For a drawing without a job file: a warning if it seems meant to have one."""
    as_text = drawing.parent / f"{drawing.stem}.toml.txt"  # Notepad adds .txt, and Windows hides it
    if os.path.lexists(as_text):
        return [warning("job-misnamed", path=str(as_text))]
    recorded = _recorded_job(drawing) if original_name(drawing) != drawing.stem else []
    return [warning("job-not-found", path=str(path)) for path in recorded]


def _recorded_job(annotated: Path) -> list[Path]:
    """The job file that the result beside an annotated drawing names: its own, or its source's."""
    for name in (annotated.stem, Path(annotated.stem).stem):
        try:
            result = json.loads(annotated.with_name(f"{name}.result.json").read_bytes())
            return [Path(result["inputs"]["job"])]
        except (OSError, ValueError, KeyError, TypeError):
            continue
    return []
