"""From a file to a sheet. DXF is read by our own scanner, which is several times faster than ezdxf."""

import gc
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from calc.findings import InputError, error
from dxfio import limits
from dxfio.load.dxf import read_dxf
from dxfio.load.encoding import named_encoding
from dxfio.load.formats import format_of, without_utf16
from dxfio.sheet import Sheet

__all__ = ["load", "load_bytes"]


def load(path: str | os.PathLike[str], encoding: str | None = None) -> Sheet:
    """Read a DXF or .jww file. Raises `InputError` if it cannot be read."""
    return load_bytes(_contents(Path(path)), encoding)


def load_bytes(data: bytes, encoding: str | None = None) -> Sheet:
    """Read the contents of a DXF or .jww file. With no `encoding`, it is found from the text."""
    _check_size(len(data))
    encoding = named_encoding(encoding) if encoding else None
    data = without_utf16(data)
    with _collector_paused():
        if format_of(data) == "jww":
            from dxfio.load.jww import read_jww

            return read_jww(data)
        return read_dxf(data, encoding)


def _contents(path: Path) -> bytes:
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise InputError(error("drawing-not-a-file", path=str(path)))
        _check_size(status.st_size)
        return path.read_bytes()
    except (FileNotFoundError, NotADirectoryError, ValueError):
        raise InputError(error("drawing-not-found", path=str(path))) from None
    except OSError:
        raise InputError(error("drawing-locked", path=str(path))) from None


def _check_size(size: int) -> None:
    if size > limits.FILE_MEGABYTES * 1_000_000:
        raise InputError(error("drawing-too-large", limit=limits.FILE_MEGABYTES))


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Loading makes millions of objects and no cycles; looking for cycles would take a third of the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
