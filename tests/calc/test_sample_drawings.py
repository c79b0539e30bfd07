"""The sample drawings' networks give the heads that came with them."""

import json
from pathlib import Path

import pytest

from dxfio.load import load
from dxfio.read import read
from dxfio.reading import ReadOptions
from tests.calc.services import solved

FOLDER = Path(__file__).parents[1] / "data" / "drawings"
EXPECTED = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", EXPECTED)
def test_heads(name):
    expected, reading = EXPECTED[name], read(load(FOLDER / name), ReadOptions())
    result = solved(reading.services[0].calculated.network, expected["standard"], reading.notes.pressure_mpa)
    assert (result.verdict, result.demand) == ("pass", expected.get("demand", "fixtures"))
    for key, head_m in expected.get("booster", {}).items():
        assert getattr(result.boosters[0], key) == pytest.approx(head_m, abs=0.1)
    if "booster" not in expected:
        assert result.required_head_m == pytest.approx(expected["required_head_m"], abs=0.02)
