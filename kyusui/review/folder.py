"""The drawings in a folder, without the outputs of earlier runs."""

import os
import re
from collections.abc import Collection
from pathlib import Path

from calc.findings import InputError, error
from kyusui.outputs.places import FOLDER_SUFFIX, RESULT, same_file

_READ = (".dxf", ".jww")
_REFUSED = (".dwg", ".sfc", ".p21", ".jwc")  # listed, so that the reviewer learns that they were not checked
_OUTPUT = re.compile(r"(.+?)(\.(annotated|offset|overlay|iso|completion|sized))+\.dxf", re.IGNORECASE)


def drawings_in(folder: Path, skip: Collection[Path] = ()) -> list[Path]:
    """All the way down, in the order of their names. `skip` are files such as the legend."""

    def refuse(cause: OSError) -> None:
        raise InputError(error("folder-unreadable", path=str(cause.filename), reason=cause.strerror or ""))

    found = []
    for parent, folders, names in os.walk(folder, onerror=refuse):
        folders[:] = sorted(f for f in folders if not f.endswith(FOLDER_SUFFIX) and not f.startswith("."))
        beside = {name.casefold() for name in names}
        paths = [Path(parent, name) for name in sorted(names) if _is_drawing(name, beside)]
        found += [path for path in paths if not any(same_file(path, other) for other in skip)]
    return found


def _is_drawing(name: str, beside: set[str]) -> bool:
    """`x.iso.dxf` is an output if x or its result lies beside it. Alone, it is what was handed in."""
    path = Path(name.casefold())
    if name.startswith((".", "~$")) or path.suffix not in _READ + _REFUSED:
        return False
    if output := _OUTPUT.fullmatch(path.name):
        origins = [output[1] + suffix for suffix in (*_READ, f".{RESULT}", f".annotated.{RESULT}")]
        return beside.isdisjoint(origins)
    return path.suffix in _READ or beside.isdisjoint(path.stem + suffix for suffix in _READ)
