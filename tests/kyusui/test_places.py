import os
from pathlib import Path

from kyusui.outputs.places import same_file


def test_files_are_told_apart_on_a_drive_that_numbers_them_all_0(tmp_path, monkeypatch):
    a, b = tmp_path / "a.dxf", tmp_path / "b.dxf"
    a.touch()
    b.touch()
    unnumbered = os.stat_result((a.stat().st_mode, 0, *a.stat()[2:]))
    monkeypatch.setattr(Path, "stat", lambda *_, **__: unnumbered)
    assert same_file(a, a) and not same_file(a, b)
