"""No run loses an input or leaves a sheet that misleads."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.kyusui.samples import DRAWINGS, HOUSE, copy_of, names_in, result_in

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs links or resource limits")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def lock(monkeypatch, locked):
    """As on Windows, where a file that a viewer holds can be neither replaced nor renamed."""
    replace = Path.replace

    def refusing(source, target):
        if locked in (source, target):
            raise PermissionError(errno.EACCES, "in use")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refusing)


def test_an_unreadable_run_retires_every_earlier_sheet(cli, house, out):
    cli(house, "--xlsx")
    sheet = (out / "house.calc.pdf").read_bytes()
    for name in ("house.review.html", "house.completion.pdf", "house.notes.txt", "other.calc.pdf"):
        (out / name).write_text("pass")
    house.write_bytes(b"")
    ran = cli(house)
    assert [name for name in names_in(out) if not name.endswith(".old")] == [
        "house.annotated.dxf",
        "house.notes.txt",
        "house.result.json",
        "other.calc.pdf",
    ]
    assert (out / "house.calc.pdf.old").read_bytes() == sheet
    assert "house.calc.pdf.old" in ran.err


def test_an_earlier_output_stays_only_while_the_calculation_is_the_same(cli, house, out):
    cli(house, "--xlsx")
    assert "house.calc.xlsx" in cli(house, "--json", "--lang", "ja").json["files"]
    assert (out / "house.calc.xlsx").exists()
    assert cli(house, "--pressure", "0.05").status == 1
    assert not (out / "house.calc.xlsx").exists()


def test_sizing_leaves_the_sheet_of_the_drawing_as_it_is(cli, house, out):
    cli(house)
    result = cli("size", house, "--json").json
    assert result["services"][0]["sizing"]["changes"] and "house.calc.pdf" in result["files"]


def test_an_offset_diagram_goes_when_the_plan_does(cli, house, out):
    copy_of(DRAWINGS / "plan-only.dxf", house)
    cli(house)
    copy_of(HOUSE, house)
    cli(house)
    assert [name for name in names_in(out) if "offset" in name] == [
        "house.offset.dxf.old",
        "house.offset.pdf.old",
    ]


def test_a_locked_sheet_is_named_and_kept_whole(cli, house, out, monkeypatch):
    cli(house)
    sheet = (out / "house.calc.pdf").read_bytes()
    lock(monkeypatch, out / "house.calc.pdf")
    ran = cli(house, "--pressure", "0.05")
    assert ran.status == 2
    assert "house.calc.pdf is open in another program" in ran.err and "Do not hand it in" in ran.err
    assert (out / "house.calc.pdf").read_bytes() == sheet
    result = result_in(out)
    assert (result["verdict"], result["files"]) == ("fail", ["house.annotated.dxf"])
    assert [fault["code"] for fault in result["output_errors"]] == ["output-locked", "stale-output"]
    assert len(names_in(out)) == 3


def test_a_sheet_that_could_not_be_retired_is_retired_by_the_next_run(cli, house, out, monkeypatch):
    cli(house, "--xlsx")
    with monkeypatch.context() as patch:
        lock(patch, out / "house.calc.xlsx")
        assert cli(house, "--pressure", "0.05").status == 2
    assert cli(house, "--pressure", "0.05").status == 1
    assert not (out / "house.calc.xlsx").exists()


def run_after(preamble, *arguments):
    code = f"{preamble}; import sys, kyusui.cli; sys.exit(kyusui.cli.main())"
    return subprocess.run([sys.executable, "-B", "-c", code, *arguments], capture_output=True, text=True)


@posix_only
def test_a_full_disk_leaves_the_earlier_outputs(cli, house, out):
    cli(house)
    before = contents(out)
    done = run_after("import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))", house)
    assert done.returncode == 2 and "no room on the disk" in done.stderr
    assert contents(out) == before


def test_a_full_disk_under_the_messages_is_no_verdict(cli, house, monkeypatch):
    def echo(*_):
        raise OSError(errno.ENOSPC, "full")

    monkeypatch.setattr("click.echo", echo)
    assert cli(house).status == 2


def test_a_kill_leaves_the_earlier_outputs_and_its_draft_is_swept_later(cli, house, out):
    cli(house)
    before = contents(out)
    done = run_after("import os; os.replace = lambda *_: os._exit(9)", house, "--pressure", "0.3")
    (draft,) = contents(out).keys() - before.keys()
    assert done.returncode == 9 and before.items() <= contents(out).items()
    os.utime(out / draft, (0, 0))
    cli(house)
    assert names_in(out) == sorted(before)


def test_an_annotated_drawing_is_not_overwritten_by_its_own_annotation(cli, house, out):
    cli(house)
    annotated = out / "house.annotated.dxf"
    before = annotated.read_bytes()
    assert cli(annotated, "-o", out, "--pressure", "0.3").status == 0
    assert annotated.read_bytes() == before
    assert (out / "house.annotated.annotated.dxf").exists()


def test_no_output_replaces_or_retires_another_drawing_of_the_call(cli, tmp_path):
    plan = copy_of(DRAWINGS / "plan-only.dxf", tmp_path / "a.dxf")
    other = copy_of(HOUSE, tmp_path / "a.offset.dxf")
    ran = cli(plan, other, "-o", tmp_path)
    assert ran.status == 2 and "also an input" in ran.err
    assert other.read_bytes() == HOUSE.read_bytes()


@posix_only
@pytest.mark.parametrize("role", ["symbols", "standard", "job"])
def test_no_output_replaces_an_input_reached_by_a_link(cli, house, out, role):
    content = {"symbols": HOUSE.read_bytes(), "standard": b'extends = "kashiwa"', "job": b"format = 1"}[role]
    out.mkdir()
    (out / "house.annotated.dxf").write_bytes(content)
    link = house.with_name({"symbols": "legend.dxf", "standard": "mine.toml", "job": "house.toml"}[role])
    link.symlink_to(out / "house.annotated.dxf")
    ran = cli(house, *([] if role == "job" else [f"--{role}", link]))
    assert ran.status == 2 and "also an input" in ran.err
    assert link.read_bytes() == content


def test_drawings_of_one_name_get_a_folder_each(cli, tmp_path):
    places = ("east/house.dxf", "west/HOUSE.dxf", "old/east/house.dxf")
    drawings = [copy_of(HOUSE, tmp_path / place) for place in places]
    assert cli(*drawings, "-o", tmp_path / "out").status == 0
    for folder, drawing in zip(("east", "west", "east-2"), drawings, strict=True):
        assert result_in(tmp_path / "out" / folder, drawing.stem)["inputs"]["drawing"] == str(drawing)


def test_an_output_folder_that_is_a_file(cli, house):
    ran = cli(house, "-o", house)
    assert ran.status == 2 and "cannot be made" in ran.err
    assert house.read_bytes() == HOUSE.read_bytes()
