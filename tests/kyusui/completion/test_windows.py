"""Cutting the plans out of a sheet."""

from pathlib import Path

from kyusui.completion.windows import find_plans
from kyusui.figures.geometry import contains
from kyusui.pipeline import calculate_drawing
from kyusui.settings import Settings
from tests.kyusui.iso.plans import house

DRAWINGS = Path(__file__).parents[3] / "drawings"


def shown(plans) -> dict[tuple[int, ...], set[str]]:
    return {w.floors: {t.text for t in plans.rest.texts if contains(w.box, t.centre)} for w in plans.windows}


def test_floors_close_together_are_kept_apart_and_the_form_is_left_out():
    report = calculate_drawing(DRAWINGS / "booster.dxf", Settings())
    texts = shown(find_plans(report.reading, report.sites))
    assert list(texts) == [(1,), (2,), (3,), (4,), (5,)]
    assert all(
        {t for t in own if t.endswith("号室")} == {f"{n}01号室", f"{n}02号室"} for (n,), own in texts.items()
    )
    assert "市道 幅員 6.0m" in texts[1,]
    assert not {"設計条件", "工事名", "申請地", "宅地内"} & set().union(*texts.values())


def test_walls_that_no_pipe_touches_and_a_floor_without_pipes():
    sketch = (
        house()
        .line((-45, -12), (135, -12), (135, 140), (-45, 140), (-45, -12), layer="W")
        .text("庭", (-35, 130))
    )
    sketch.line((200, 0), (300, 0), (300, 90), (200, 90), (200, 0), layer="W").text("寝室", (250, 70))
    reading = sketch.text("1階平面図", (30, -18)).text("2階平面図 S=1/100", (250, -10)).read()
    texts = shown(find_plans(reading, [None]))
    assert texts.pop((2,)) == {"寝室"}
    assert "庭" in texts[1,]
