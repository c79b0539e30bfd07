"""docs/limits.md states the limits that the code has."""

import re
from pathlib import Path

import pytest

from calc.tomlfile import text as toml
from calc.validation import MOST_SECTIONS
from dxfio import limits
from dxfio.read.tolerances import MOST_LABELS, MOST_LINES
from kyusui.iso import sheet as iso
from kyusui.survey import cells, notebook

PAGE = (Path(__file__).parents[1] / "docs" / "limits.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("code", "limit"),
    [
        ("drawing-too-large", limits.FILE_MEGABYTES),
        ("too-many-entities", limits.ENTITIES),
        ("too-many-points", limits.POINTS),
        ("blocks-too-deep", limits.BLOCK_DEPTH),
        ("text-too-long", limits.TEXT_CHARACTERS),
        ("spline-too-complex", limits.SPLINE_DEGREE),
        ("too-many-lines", MOST_LINES),
        ("too-many-labels", MOST_LABELS),
        ("network-too-large", MOST_SECTIONS),
        ("iso-too-large", iso.MOST_SECTIONS),
        ("survey-too-large", cells.MOST_ROWS),
        ("survey-too-large", cells.MOST_BYTES // 10**6),
        ("survey-too-many-tapes", notebook.MOST_TAPES),
        ("toml-too-large", toml.MOST_BYTES // 10**6),
    ],
)
def test_the_page_states_the_limit(code, limit):
    assert re.search(rf"\| {limit:,}( \w+)? \| `{code}`", PAGE)
