"""A launcher: a file on which drawings are dropped. Its window stays open unless every drawing passes."""

import os
import re
import shlex
import sys
from dataclasses import dataclass
from pathlib import Path

from calc.findings import InputError, error
from kyusui.messages import Lang, text
from kyusui.outputs.files import write_whole

_MARK = "Made by kyusui launcher"
DROP_VARIABLE = "KYUSUI_DROPPED"
_CSIDL_SENDTO, _CSIDL_DESKTOP = 0x09, 0x10


@dataclass(frozen=True, slots=True)
class Launcher:
    name: str
    content: str


def launcher_for(platform: str, python: str, command: str, lang: Lang) -> Launcher:
    """One that runs `kyusui COMMAND` with this Python. `platform` is a value of `sys.platform`."""
    name = "kyusui" if command == "calc" else f"kyusui-{command}"
    # -P: a folder called calc beside the drawing must not be imported in place of ours.
    words = ["-P", "-m", "kyusui", command, "--open", "--lang", lang]
    if platform == "win32":
        return Launcher(f"{name}.cmd", _batch_file(python, words, lang))
    run = f'{shlex.join([python, *words])} "$@"'
    pause = f"{{ echo {shlex.quote(text('cli.press_enter', lang))}; read -r _; }}"
    if platform == "darwin":  # Finder drops nothing on a script, so the drawing is dropped on its window
        prompt = shlex.quote(text("cli.drop_here", lang))
        ask = f'[ $# -gt 0 ] || {{ echo {prompt}; read file; set -- "$file"; }}'
        return Launcher(f"{name}.command", f"#!/bin/sh\n# {_MARK}\n{ask}\n{run} || {pause}\n")
    script = re.sub(r'["`$\\]', r"\\\g<0>", f"{run} || {pause}").replace("\\", "\\\\").replace("%", "%%")
    entry = ["[Desktop Entry]", f"# {_MARK}", "Type=Application", f"Name={name}", "Terminal=true"]
    return Launcher(f"{name}.desktop", "\n".join([*entry, f'Exec=sh -c "{script}" sh %F', ""]))


def _batch_file(python: str, words: list[str], lang: Lang) -> str:
    """Explorer quotes only a path with a space, so cmd.exe cuts another at `&` and drops its `^`.

    The command line as Explorer wrote it is handed on for `as_dropped`. `exit` ends cmd.exe itself, which
    would otherwise go on to run what follows the `&`.
    """
    lines = [
        "@echo off",
        f"rem {_MARK}",
        "setlocal EnableDelayedExpansion",
        f'set "{DROP_VARIABLE}=!cmdcmdline!"',
        "setlocal DisableDelayedExpansion",
        "chcp 65001 >nul",  # the rest is UTF-8, whatever the system's code page
        'if "%~1"=="" goto empty',
        f'"{python.replace("%", "%%")}" {" ".join(words)} -- %*',
        "if not %errorlevel%==0 pause",
        "exit %errorlevel%",
        ":empty",
        f"echo {text('cli.drop_on_icon', lang)}",
        "pause",
    ]
    return "\r\n".join(lines) + "\r\n"


def as_dropped(arguments: list[str], command_line: str) -> list[str]:
    """The batch file's arguments, with the paths taken from the line that Explorer gave cmd.exe.

    They stay as they are unless that line has the expected form and all that it names exists.
    """
    match = re.search(r'/c ""[^"]+\.cmd" +(.+)" *$', command_line, re.IGNORECASE)
    paths = [quoted or bare for quoted, bare in re.findall(r'"([^"]+)"|([^ "]+)', match[1])] if match else []
    if "--" not in arguments or not paths or not all(map(os.path.exists, paths)):
        return arguments
    return [*arguments[: arguments.index("--") + 1], *paths]


def install(launcher: Launcher, folder: Path) -> Path:
    """It replaces an earlier launcher, and no other file."""
    path = folder / launcher.name
    if os.path.lexists(path) and not (path.is_file() and _MARK.encode() in path.read_bytes()):
        raise InputError(error("launcher-in-the-way", path=str(path)))
    write_whole(path, launcher.content.encode(errors="surrogateescape"))
    path.chmod(0o755)
    return path


def usual_folder(send_to: bool) -> Path:
    """The desktop, wherever it has been moved to, or Windows' "Send to" menu."""
    if sys.platform == "win32":
        import ctypes

        found = ctypes.create_unicode_buffer(1024)
        which = _CSIDL_SENDTO if send_to else _CSIDL_DESKTOP
        if ctypes.windll.shell32.SHGetFolderPathW(None, which, None, 0, found) == 0:
            return Path(found.value)
    if send_to:
        raise InputError(error("no-send-to"))
    folders = (Path.home() / name for name in ("デスクトップ", "Desktop"))
    return next(filter(Path.is_dir, folders), Path.home() / "Desktop")
