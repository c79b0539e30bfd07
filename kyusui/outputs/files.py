"""Writing a file whole or not at all: to a *draft* beside it, which then takes its name in one step."""

import errno
import os
import time
from contextlib import suppress
from pathlib import Path

from calc.findings import Finding, InputError, error

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_DRAFT_SUFFIX = ".kyusui-part"
_ABANDONED_S = 600
_RETRIES_S = (0.05, 0.15)  # a virus scanner or an indexer holds a new file for a moment


def write_whole(path: Path, data: bytes) -> None:
    """Raises `InputError`, with the old file as it was, if it cannot be written."""
    make_folder(path.parent)
    draft = path.with_name(f".{os.getpid()}{_DRAFT_SUFFIX}")
    try:
        draft.unlink(missing_ok=True)
        with draft.open("xb") as file:
            file.write(data)
        move(draft, path)
    except OSError as cause:
        raise InputError(_failure(cause, path)) from None
    finally:
        with suppress(OSError):
            draft.unlink(missing_ok=True)


def move(source: Path, target: Path) -> None:
    """Rename over `target`. A read-only target is left alone on every system, as it is on Windows."""
    if target.is_file() and not target.stat().st_mode & 0o200:
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    for pause_s in _RETRIES_S:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(pause_s)
    source.replace(target)


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as cause:
        raise InputError(error("folder-unwritable", path=str(folder), reason=_reason(cause))) from None


def sweep(folder: Path) -> None:
    """Remove the drafts that killed runs left."""
    with suppress(OSError):
        for draft in folder.glob(f".*{_DRAFT_SUFFIX}"):
            if time.time() - draft.lstat().st_mtime > _ABANDONED_S:
                draft.unlink()


def _failure(cause: OSError, path: Path) -> Finding:
    if cause.errno in NO_ROOM:
        return error("disk-full", path=str(path))
    if isinstance(cause, PermissionError) and os.path.lexists(path):
        return error("output-locked", path=str(path))
    return error("output-unwritable", path=str(path), reason=_reason(cause))


def _reason(cause: OSError) -> str:
    return cause.strerror or type(cause).__name__
