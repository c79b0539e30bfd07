"""The layout alone, on trees of runs that no tidy plan would give."""

from random import Random

import pytest
import shapely

from calc.network import Device, Fixture, Section
from dxfio.figure import Arc
from dxfio.read import plane
from kyusui.iso.junctions import part_overlapping
from kyusui.iso.layout import lay_out
from kyusui.iso.lines import draw_lines
from kyusui.iso.marks import Manner, Wording
from kyusui.iso.model import DOWN_DEG, UP_DEG, Run
from tests.kyusui.iso.paper import collisions

PIPE = Section("A", "B", 20, 1.0, material="HIVP")
HEADINGS = (0.0, 45.0, UP_DEG, 180.0, 225.0, DOWN_DEG)


def tangle(rng: Random) -> Run:
    """Thirty runs that wander in all six directions, doubling back and lying on one another."""
    runs = [Run(None, 0.0, "main", PIPE)]
    for _ in range(30):
        devices = [Device("meter", loss_m=0.5)] * (rng.random() < 0.15)
        runs.append(Run(rng.choice(runs[-4:]), rng.choice(HEADINGS), "pipe", PIPE, 1.5, devices))
    for run in runs:
        if not run.onward:
            run.outlet, run.end_symbol = Fixture("B", "kitchen_sink", marked=True), "tap"
    part_overlapping(runs[0], 45.0)
    return runs[0]


@pytest.mark.parametrize("seed", range(6))
def test_no_text_is_touched_and_every_crossing_has_its_arch(seed):
    manner = Manner(brief=seed % 2 == 0, crossing_price_mm=(90.0, 0.0, 12.0)[seed % 3])
    layout = lay_out(tangle(Random(seed)), Wording(manner, (), ()))
    lines = draw_lines(layout)
    assert collisions([*lines, *(item for laid in layout.values() for item in laid.marks.items)]) == []
    arches = [shapely.Point(i.centre).buffer(i.radius) for i in lines if isinstance(i, Arc) and i.radius > 1]
    pipes = {run: shapely.LineString((laid.start, laid.end)) for run, laid in layout.items() if run.feeder}
    for run, line in pipes.items():
        strangers = (o for o in pipes if o not in (run.feeder, *run.feeder.onward, *run.onward))
        for met in (line & pipes[other] for other in strangers):
            assert met.is_empty or any(arch.contains(met) for arch in arches)


def test_a_fall_straight_after_a_rise_stays_vertical_and_steps_aside():
    root = Run(None, 0.0, "main", PIPE)
    rise = Run(root, UP_DEG, "pipe", PIPE, 2.0)
    fall = Run(rise, DOWN_DEG, "pipe", PIPE, 0.6)
    part_overlapping(root, 45.0)
    assert (fall.heading_deg, fall.feeder.feeder, fall.feeder.length_m) == (DOWN_DEG, rise, 0.1)
    assert plane.skew(fall.feeder.heading_deg, 0) == 0
