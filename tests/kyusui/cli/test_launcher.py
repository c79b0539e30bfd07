"""The launchers. The two that a POSIX shell runs are run; Windows' batch file is only read."""

import os
import re
import shlex
import subprocess

import pytest

from kyusui.launcher import as_dropped, launcher_for

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell")


def desktop_entry_command(content):
    """The Exec key, unescaped as the Desktop Entry Specification says: as a string, then as arguments."""
    (value,) = re.findall("^Exec=(.*)$", content, re.MULTILINE)
    script = re.fullmatch(r'sh -c "((?:[^"`$\\]|\\.)*)" sh %F', value.replace("\\\\", "\\"))[1]
    return ["sh", "-c", re.sub(r"\\(.)", r"\1", script).replace("%%", "%"), "sh"]


@pytest.mark.parametrize("platform", ["linux", "darwin"])
@pytest.mark.parametrize("status", [0, 1, 2])
def test_the_window_stays_open_unless_the_drawing_passes(tmp_path, platform, status):
    python = tmp_path / "給水 100% $HOME's python"
    python.write_text(f'#!/bin/sh\nprintf "%s\\n" "$@"\nexit {status}\n')
    python.chmod(0o755)
    content = launcher_for(platform, str(python), "calc", "en").content
    command = desktop_entry_command(content) if platform == "linux" else ["sh", "-c", content, "sh"]
    done = subprocess.run([*command, "a b&c.dxf"], capture_output=True, text=True, input="\n")
    arguments = shlex.split("-P -m kyusui calc --open --lang en 'a b&c.dxf'")
    assert done.stdout.splitlines() == arguments + ["Press Enter to close."] * bool(status)


def test_the_batch_file():
    launcher = launcher_for("win32", r"C:\Users\給水 100%\python.exe", "check", "ja")
    lines = launcher.content.split("\r\n")
    run = lines.index(r'"C:\Users\給水 100%%\python.exe" -P -m kyusui check --open --lang ja -- %*')
    assert launcher.name == "kyusui-check.cmd"
    assert "".join(lines[: lines.index("chcp 65001 >nul")]).isascii()
    assert lines[run + 1] == "if not %errorlevel%==0 pause"


def test_paths_that_cmd_would_cut_are_taken_from_its_command_line(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = ["A&B邸.dxf", "山田 様^2.dxf", "山田\u3000様.dxf"]
    for name in names:
        (tmp_path / name).touch()
    line = r'C:\WINDOWS\system32\cmd.exe /c ""C:\My Desk\kyusui.cmd" {} "{}" {}"'.format(*names)
    assert as_dropped(["calc", "--", "A"], line) == ["calc", "--", *names]
    for other in ("", r'"C:\WINDOWS\system32\cmd.exe" ', line.replace("A&B", "absent")):
        assert as_dropped(["calc", "--", "A"], other) == ["calc", "--", "A"]


def test_it_goes_on_the_desktop_and_replaces_only_itself(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    assert cli("launcher").status == cli("launcher").status == 0
    (path,) = (tmp_path / "Desktop").iterdir()
    assert os.access(path, os.X_OK)
    path.write_text("mine")
    assert cli("launcher").status == 2
    assert path.read_text() == "mine"
    assert "Only Windows" in cli("launcher", "--send-to").err
