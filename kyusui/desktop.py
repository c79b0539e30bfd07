"""Opening a file in the program that the user's desktop has for it."""

import os
import subprocess
import sys
from pathlib import Path


def start(path: Path) -> bool:
    """Whether a program could be started. No shell sees the file's name."""
    try:
        if sys.platform == "win32":
            os.startfile(path.absolute())
        else:
            opener = "open" if sys.platform == "darwin" else "xdg-open"
            quiet = subprocess.DEVNULL
            subprocess.Popen(
                [opener, path.absolute()], stdin=quiet, stdout=quiet, stderr=quiet, start_new_session=True
            )
    except OSError:
        return False
    return True
