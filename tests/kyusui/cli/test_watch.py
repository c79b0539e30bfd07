"""Saves are played between the polls, so nothing here waits for the clock."""

import json

import ezdxf
import pytest

from kyusui import pipeline, watch
from kyusui.outputs import watched
from tests.kyusui.samples import DRAWINGS, HOUSE, names_in

PLAN = (DRAWINGS / "plan-only.dxf").read_bytes()  # needs 7.15 m
POLLS_IN_A_SECOND = round(1 / watch.POLL_S)


@pytest.fixture
def watching(cli, house, monkeypatch):
    """Watch the house while the steps are taken, `polls` apart; give each result."""

    def run(*steps, polls=POLLS_IN_A_SECOND // 2):
        script = iter([action for step in (*steps, None) for action in (*[None] * polls, step)])

        def sleep(_):
            if (step := next(script, KeyboardInterrupt)) is KeyboardInterrupt:
                raise step
            if step:
                step()

        monkeypatch.setattr(watch, "sleep", sleep)
        ran = cli("watch", house, "--json", "--standard", "kashiwa")
        assert ran.status == 0
        return [json.loads(line) for line in ran.out.splitlines()]

    return run


def test_a_save_in_place_is_not_read_until_it_is_whole(watching, house, out):
    steps = [lambda size=size: house.write_bytes(PLAN[:size]) for size in (0, 9000, len(PLAN))]
    assert [r["required_head_m"] for r in watching(*steps)] == pytest.approx([9.33, 7.15], abs=0.02)
    assert {"house.overlay.dxf", "house.calc.pdf", "house.offset.pdf", "house.review.html"} <= set(
        names_in(out)
    )


def test_a_save_by_rename(watching, house):
    new = house.with_suffix(".tmp")
    steps = (
        lambda: new.write_bytes(PLAN),
        lambda: house.rename(house.with_suffix(".bak")),
        lambda: new.rename(house),
    )
    assert [r["required_head_m"] for r in watching(*steps)] == pytest.approx([9.33, 7.15], abs=0.02)


def test_a_job_file_that_appears_breaks_and_goes(watching, house):
    job = house.with_suffix(".toml")
    results = watching(
        lambda: job.write_text("pressure_mpa = 0.05"), lambda: job.write_text("what"), job.unlink
    )
    assert [result["verdict"] for result in results] == ["pass", "fail", "unreadable", "pass"]


def test_a_drawing_that_stays_cut_off_is_reported(watching, house):
    results = watching(lambda: house.write_bytes(PLAN[:9000]), polls=4 * POLLS_IN_A_SECOND)
    assert [result["verdict"] for result in results] == ["pass", "unreadable"]


def test_what_was_read_during_a_save_is_thrown_away(watching, house, monkeypatch):
    def load(path, encoding):
        monkeypatch.setattr(pipeline, "load", real)
        house.write_bytes(PLAN[:9000])
        return real(path, encoding)

    real = pipeline.load
    monkeypatch.setattr(pipeline, "load", load)
    results = watching(lambda: house.write_bytes(HOUSE.read_bytes()))
    assert [result["verdict"] for result in results] == ["pass"]


def test_the_page_and_the_overlay_do_not_wait_for_the_sheets(watching, out, monkeypatch):
    def calc_documents(report, xlsx):
        before_the_sheets.extend(names_in(out))
        return real(report, xlsx=xlsx)

    before_the_sheets, real = [], watched.calc_documents
    monkeypatch.setattr(watched, "calc_documents", calc_documents)
    watching()
    assert before_the_sheets == ["house.overlay.dxf", "house.review.html", "house.review.js"]


def test_the_overlay_holds_the_annotations_alone(watching, out):
    watching()
    overlay, annotated = (
        ezdxf.readfile(out / f"house.{n}.dxf").modelspace() for n in ("overlay", "annotated")
    )
    assert all(entity.dxf.layer.startswith("KYUSUI-") for entity in overlay)
    added = annotated.query('TEXT[layer ? "KYUSUI-.*"]')
    assert [(t.dxf.text, t.dxf.insert) for t in overlay.query("TEXT")] == [
        (t.dxf.text, t.dxf.insert) for t in added
    ]


def test_a_drawing_that_is_not_there_is_not_waited_for(cli, tmp_path):
    assert cli("watch", tmp_path / "absent.dxf").status == 2
