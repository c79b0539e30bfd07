"""Exceptions as findings, so that the user never sees a traceback."""

import os
from pathlib import Path

from calc.findings import Finding, InputError, error
from kyusui.outputs.files import NO_ROOM


def findings_of(cause: Exception) -> tuple[Finding, ...]:
    """One that is not the input's fault names where it arose; KYUSUI_DEBUG=1 lets it through instead."""
    if isinstance(cause, InputError):
        return cause.findings
    if isinstance(cause, MemoryError):
        return (error("out-of-memory"),)
    if isinstance(cause, OSError) and cause.errno in NO_ROOM:
        return (error("disk-full", path=str(cause.filename or "stdout")),)
    if os.environ.get("KYUSUI_DEBUG"):
        raise cause
    import traceback

    frames = traceback.extract_tb(cause.__traceback__)
    place = ", ".join(f"{Path(frame.filename).name}:{frame.lineno}" for frame in frames[:-4:-1])
    return (error("internal-error", cause=f"{type(cause).__name__}: {cause}"[:300], place=place),)
