"""Large drawings, for measuring speed."""

from random import Random

from calc.network import Device
from tests.drafting import scenery
from tests.drafting.export import to_dxf
from tests.drafting.layout import Projection, ends_of
from tests.drafting.paper import Arc, Line, Paper, Text, heading
from tests.drafting.service import Run, Tap, network_of
from tests.drafting.sheets import Drawing, Truth, arrange, generate, new_drafter
from tests.drafting.style import Style
from tests.drafting.views import Figure

_STOREYS = 5
_TAPS = (
    Tap("kitchen_sink", "台所流し", True, 12),
    Tap("washbasin", "洗面器"),
    Tap("toilet_tank", "トイレ", True, 12),
)


def house_over_background(entities: int) -> Drawing:
    """The same house, as plan and isometric, over a survey map of so many lines, arcs and texts."""
    house = generate(1, **vars(Style(views="both", upper_floor=True)))
    size = house.papers[-1].bounds[1]
    rng, survey = Random(entities), Paper()
    # The map keeps one density, so it reaches further beyond the sheet as it grows.
    half_mm = max(size.real / 2, 5 * entities**0.5)
    while len(survey.items) < entities:
        at = size / 2 + complex(rng.uniform(-half_mm, half_mm), rng.uniform(-half_mm, half_mm))
        if any(paper.is_near(at - paper.origin, 14) for paper in house.papers):
            continue
        chance = rng.random()
        if chance < 0.8:
            survey.items.append(Line((at, at + rng.uniform(2, 8) * heading(rng.uniform(0, 360))), "map"))
        elif chance < 0.92:
            survey.items.append(Arc(at, rng.uniform(3, 6), "map", rng.uniform(0, 360), 90))
        else:
            survey.items.append(Text((f"{rng.randint(1, 999)}番地",), at, role="map"))
    return Drawing(
        to_dxf([survey, *house.papers], size, house.style), house.truth, house.style, papers=house.papers
    )


def flats(dwellings: int) -> Drawing:
    """An isometric with every dwelling drawn in full, five to a riser."""
    style = Style(carried=True)
    size_mm = 75 if dwellings <= 60 else 150
    first = Run("y", 6.0, "DIP", size_mm, (Device("gate_valve"),), paper_mm=60)
    trunk = first
    for number in range(dwellings):
        if number % _STOREYS == 0:
            riser = trunk = trunk.then("x", 3.0, paper_mm=150)
        riser = riser.then("z", 2.8, ("HIVP", 40), paper_mm=55)
        run = riser.then("x", 2.0, ("HIVP", 20), devices=(Device("stop_cock"), Device("meter")), paper_mm=55)
        for tap in _TAPS:
            run.then("z", 0.8, ("HIVP", 13), end=tap, paper_mm=32)
            if tap is not _TAPS[-1]:
                run = run.then("x", 1.5, paper_mm=30)
    drafter, view = new_drafter(style, Random(dwellings)), Projection(1, heading(45), plan=False)
    ends = ends_of(first, view, {run: run.paper_mm for run in first.walk()})
    figure = Figure(drafter, view, first, ends, Paper())
    figure.draw_symbols()
    figure.draw_main(30, 60, "配水管 DIP φ300")
    figure.draw_pipes()
    figure.write_labels()
    figure.paper.write_from(80 - 15j, "立面図", height=4.0)
    size = arrange([figure.paper])
    papers = [figure.paper, scenery.frame(drafter, size, ["設計水圧 0.5MPa"])[0]]
    return Drawing(to_dxf(papers, size, style), Truth((network_of(first),), 0.5), style, papers=papers)
