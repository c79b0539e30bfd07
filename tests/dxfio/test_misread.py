"""Generated drawings that were once misread, kept as files."""

import msgspec
import pytest

from dxfio.load import load_bytes
from dxfio.read import read
from tests.drafting import Truth, compare
from tests.sheet_truth import DATA, drawing_bytes, truths

MISREAD = DATA / "misread"


@pytest.mark.parametrize("name", truths(MISREAD))
def test_a_clean_drawing_is_read_exactly(name):
    reading = read(load_bytes(drawing_bytes(MISREAD, name)))
    assert reading.readable, reading.findings
    assert compare(reading, msgspec.convert(truths(MISREAD)[name], Truth)) == []


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("lost-size", "missing-size"),
        ("gap-1", "disconnected"),
        ("gap-2", "disconnected"),
        ("unknown-shape", "unknown-symbol"),
        ("lost-dwelling-mark", "open-end"),
        ("size-at-crossing", "ambiguous-label"),
        ("shape-before-dwelling-mark", "unknown-symbol"),
    ],
)
def test_a_doubtful_drawing_is_asked_about(name, code):
    assert code in {q.finding.code for q in read(load_bytes(drawing_bytes(MISREAD, name))).questions}
