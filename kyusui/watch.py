"""Noticing that a drawing has been saved, by polling, which works on network drives too.

A file's *stamp* changes with every save, in place or by rename. A save is over when the stamps have held
still for a moment and the drawing is whole.
"""

import os
from collections.abc import Iterable
from pathlib import Path
from time import sleep

POLL_S = 0.04
QUIET_S = 0.08
PATIENCE_S = 3.0  # a drawing that stays cut off or missing for this long is reported as such

Stamps = dict[Path, tuple[int, int, int] | None]


def stamps(paths: Iterable[Path]) -> Stamps:
    return {path: _stamp(path) for path in paths}


def wait_for_save(drawing: Path, seen: Stamps, changed: bool = False) -> Stamps:
    """Wait until some file differs from `seen` and the save is over. Gives the stamps of that moment.

    With `changed`, it only waits for a save that may be going on.
    """
    still_s = 0.0
    while True:
        sleep(POLL_S)
        now = stamps(seen)
        if now != seen:
            seen, changed, still_s = now, True, 0.0
            continue
        still_s += POLL_S
        if changed and still_s >= QUIET_S and (still_s >= PATIENCE_S or not _is_unfinished(drawing)):
            return seen


def _stamp(path: Path) -> tuple[int, int, int] | None:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


def _is_unfinished(drawing: Path) -> bool:
    """Whether it is missing, held by the CAD program, or a DXF without its end."""
    try:
        with drawing.open("rb") as file:
            size = file.seek(0, os.SEEK_END)
            file.seek(max(0, size - 256))
            tail = file.read()
    except OSError:
        return True
    return not size or (drawing.suffix.lower() == ".dxf" and b"EOF" not in tail)
