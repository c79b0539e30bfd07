"""Generated drawings are read exactly, and the same drawings with one defect are refused."""

from dataclasses import replace
from pathlib import Path

import pytest

from calc.network import Device
from drawings.source.__main__ import JOBS
from dxfio.load import load_bytes
from dxfio.read import read
from tests.drafting import DEFECTS, Style, Truth, compare, flats, generate, house_over_background
from tests.drafting.compare import compare_networks
from tests.drafting.service import network_of
from tests.drafting.trial import EXACT, REFUSED, trial

EXAMPLES = Path(__file__).parents[2] / "drawings"


@pytest.mark.parametrize("seed", range(20))
def test_a_clean_drawing_is_read_exactly(seed):
    result = trial(seed)
    assert result.outcome == EXACT, (result.reasons, result.drawing.style.features())


@pytest.mark.parametrize(("seed", "defect"), list(enumerate(3 * list(DEFECTS))))
def test_a_drawing_with_a_defect_is_refused(seed, defect):
    result = trial(seed, defect)
    assert result.outcome == REFUSED, (result.reasons, result.drawing.defect_at)


@pytest.mark.parametrize(("draw", "size"), [(flats, 12), (house_over_background, 2000)])
def test_the_drawings_for_measuring_speed_are_read_exactly(draw, size):
    drawing = draw(size)
    assert compare(read(load_bytes(drawing.data)), drawing.truth) == []


@pytest.mark.parametrize("name", JOBS)
def test_an_example_is_read_as_its_script_drew_it(name):
    job = JOBS[name]()
    reading = read(load_bytes((EXAMPLES / f"{name}.dxf").read_bytes()))
    assert reading.readable, reading.findings
    assert compare(reading, Truth((network_of(job.isometric or job.service),), job.pressure_mpa)) == []


def test_a_seed_always_gives_the_same_drawing():
    assert generate(5).truth == generate(5).truth != generate(6).truth


@pytest.fixture(scope="module")
def truth():
    return generate(0, **vars(Style())).truth


def test_the_comparison_ignores_how_sections_are_split(truth):
    (network,) = truth.networks
    first, *rest = network.sections
    halves = (
        replace(first, end="half", length_m=first.length_m / 2),
        replace(first, start="half", length_m=first.length_m / 2, devices=()),
    )
    assert compare_networks(replace(network, sections=(*halves, *rest)), network, truth) == []


@pytest.mark.parametrize(
    ("change", "word"),
    [
        ({"length_m": 9.9}, "pipes"),
        ({"size_mm": 50}, "pipes"),
        ({"material": "CP"}, "pipes"),
        ({"existing": True}, "pipes"),
        ({"rise_m": 7.0}, "height"),
        ({"devices": (Device("strainer"),)}, "devices"),
    ],
)
def test_the_comparison_sees_a_change_in_any_section(truth, change, word):
    (network,) = truth.networks
    for changed in network.sections:
        sections = tuple(replace(s, **change) if s is changed else s for s in network.sections)
        assert word in " ".join(compare_networks(replace(network, sections=sections), network, truth))


def test_the_comparison_sees_a_missing_fixture(truth):
    (network,) = truth.networks
    assert "is missing" in " ".join(
        compare_networks(replace(network, fixtures=network.fixtures[1:]), network, truth)
    )
