"""The larger buildings: flats, an office, and flats with a booster and with a tank."""

from dataclasses import replace

from calc.network import Device
from drawings.source.filing import HOUSE_STYLE, Job
from drawings.source.houses import CHECK, HI13, HI20, METER, STOP, approach, tap
from drawings.source.premises import Floor, Plot
from tests.drafting.service import Homes, Run, Tap

GATE = Device("gate_valve")
_KITCHEN, _TOILET = Tap("kitchen_sink", "台所流し", marked=True), Tap("toilet_tank", "大便器", marked=True)
_BATH = Tap("bath_japanese", "浴槽")
_SMALL_SCALE = replace(HOUSE_STYLE, scale=200)


def flats() -> Job:
    """Two storeys of six flats, each drawn in full."""
    first = Run("y", 1.5, "PP", 40)
    entry = first.then("y", 1.2, devices=(GATE,), places=(0.5,))
    upper = entry.then("y", 2.2, ("HIVP", 40)).then("z", 3.8, storey=True).then("-y", 2.2)
    for trunk, rise_m in ((entry, 1.0), (upper, 0.0)):
        for number in range(6):
            trunk = trunk.then("x", 4.6 if number else 2.6, ("HIVP", 40))
            run = trunk.then("y", 3.7, HI20, devices=(STOP, METER, CHECK), places=(1.7, 2.15, 2.6))
            for what, height_m in ((_KITCHEN, 0.8), (_TOILET, 0.3), (_BATH, 0.6)):
                tap(run, 1.8, round(rise_m + height_m, 1), what, axis="x")
                run = run.then("y", 1.2) if what is not _BATH else run

    def floor(at: complex, storey: int) -> Floor:
        lefts = [3.2 + 4.6 * n for n in range(6)]
        rooms = [("", x + 4.2j, x + 4.6 + 8.1j) for x in lefts]
        rooms += [(f"{storey}0{n}号室", x + 8.1j, x + 4.6 + 10.2j) for n, x in enumerate(lefts, 1)]
        rooms += [("共用廊下", 0.4 + 0.7j, 30.8 + 4.2j)] * (storey > 1)
        doors = [d for x in lefts for d in ((x + 4.2 + 4.2j, -1, -1j), (x + 4.3 + 8.1j, -1, 1j))]
        return Floor(at, tuple(rooms), tuple(doors), tuple((x + 1.2 + 10.2j, x + 3.2 + 10.2j) for x in lefts))

    plot = Plot(31.4 + 10.8j, 1.2 - 1.5j, road_m=4.0, main="配水管 DIP φ150")
    return Job(
        "〇〇ハイツ 給水装置新設工事", "general", 0.3, plot, (floor(18 + 60j, 1), floor(18 + 172j, 2)), first
    )


def office() -> Job:
    first, run = approach(("PP", 40), 2.5, 6.6, (GATE, METER, CHECK))
    trunk = run.then("x", 2.4, ("HIVP", 40))
    toilet, basin = Tap("toilet_tank", "大便器"), Tap("washbasin", "洗面器", loss_m=0.4)
    for what, rise_m in ((toilet, 1.0), (toilet, 1.0), (Tap("urinal_tank", "小便器"), 2.0), (basin, 1.4)):
        tap(trunk, 1.9, rise_m, what, HI20)
        trunk = trunk.then("x", 1.7)
    upper = (
        trunk.then("y", 0.8, paper_mm=25)
        .then("z", 4.2, storey=True, paper_mm=31)
        .then("-x", 1.7, paper_mm=26)
    )
    tap(upper, 1.9, 0.7, basin, HI20)
    upper = upper.then("-x", 2.4)
    tap(upper, 1.9, 0.3, toilet, HI20)
    tap(upper.then("-x", 1.8), 1.9, 0.3, toilet, HI20)
    tap(trunk.then("x", 2.0), 1.9, 1.5, Tap("office_sink", "事務室用流し"), HI20)
    shell = (("階段", 3 + 2.6j, 4.4 + 5.8j), ("", 3 + 5.8j, 14.4 + 7j))
    toilets = (("便所", 3 + 7j, 9.9 + 11.8j), ("湯沸室", 9.9 + 7j, 14.4 + 11.8j))
    doors = ((7 + 5.8j, 1, -1j), (13.4 + 7j, 1, -1j), (8.2 + 7j, 1, -1j))
    windows = ((8 + 2.6j, 10.4 + 2.6j), (11.2 + 2.6j, 13.6 + 2.6j))
    floors = (
        Floor(
            20 + 152j,
            (*shell, *toilets, ("事務室", 4.4 + 2.6j, 14.4 + 5.8j)),
            (*doors, (5.2 + 2.6j, 1, -1j)),
            windows,
        ),
        Floor(
            170 + 157j,
            (*shell, toilets[0], ("倉庫", *toilets[1][1:]), ("会議室", 4.4 + 2.6j, 14.4 + 5.8j)),
            doors,
            windows,
        ),
    )
    plot = Plot(15.5 + 12.8j, 1.5 - 2.5j, road_m=5.0, main="配水管 DIP φ150")
    return Job("〇〇事務所 給水装置新設工事", "general", 0.3, plot, floors, first, 136 + 20j)


def booster() -> Job:
    """Five storeys of two flats. The highest flat is drawn in full, and the others are marked pipe ends."""
    first = Run("y", 3.0, "PP", 40)
    run = first.then("y", 1.2).then("z", 0.5).then("y", 4.4, devices=(GATE, METER), places=(1.6, 3.0))
    run = run.then(
        "x", 6.0, ("HIVP", 40), devices=(Device("rpz"),), places=(4.6,), joint=Device("booster"), paper_mm=34
    )
    run = run.then("y", 2.6, devices=(GATE,), places=(1.6,), paper_mm=24)
    riser = run.then("-x", 3.0)
    run.then("x", 5.0, ("HIVP", 30), end=Homes(2))
    for storey in range(2, 6):
        riser = riser.then("z", 3.7 if storey == 2 else 3.0, storey=True, paper_mm=24)
        if storey < 5:
            riser.then("x", 6.0, ("HIVP", 30), end=Homes(2))
    run = riser.then("x", 1.6, paper_mm=12)
    run.then("y", 4.4, HI20, end=Homes(1), paper_mm=28)
    run = run.then("x", 6.4, HI20, devices=(STOP, METER, CHECK), places=(3.4, 4.4, 5.4))
    tap(run, 3.6, 0.8, _KITCHEN)
    run = run.then("x", 3.0)
    tap(run, 3.6, 0.3, _TOILET)
    tap(run.then("x", 3.0), 3.6, 0.6, _BATH, HI13)

    def floor(at: complex, storey: int) -> Floor:
        rooms = [
            ("", 3.4 + 6.3j, 20.6 + 9j),
            (f"{storey}01号室", 3.4 + 9j, 11 + 15.4j),
            (f"{storey}02号室", 11 + 9j, 20.6 + 15.4j),
        ]
        return Floor(at, tuple(rooms), ((7.6 + 9j, 1, 1j), (14 + 9j, 1, 1j)))

    places = (22 + 55j, -2 + 128j, 90 + 128j, -2 + 194j, 90 + 194j)
    floors = tuple(floor(at, storey) for storey, at in enumerate(places, 1))
    plot = Plot(22.5 + 17j, 2 - 3j, main="配水管 DIP φ150")
    return Job(
        "〇〇マンション 給水装置新設工事",
        "toyama",
        0.25,
        plot,
        floors,
        first,
        156 + 25j,
        style=replace(_SMALL_SCALE, axes_deg=(0, 60)),
    )


def tank() -> Job:
    """Only the pipe to the receiving tank is the service."""
    first = Run("y", 3.0, "PP", 40)
    run = (
        first.then("y", 1.2)
        .then("z", 0.5)
        .then("y", 6.0, devices=(GATE, METER, CHECK), places=(1.6, 3.0, 4.4))
    )
    run = run.then("x", 4.0, ("HIVP", 40)).then("y", 6.0).then("z", 2.8, paper_mm=30)
    valves = (GATE, Device("reducing_valve", loss_m=2.0), Device("level_valve", 20))
    run = run.then("y", 6.4, devices=valves, places=(1.4, 3.0, 4.8), paper_mm=56)
    run.end = Tap("tank", "受水槽")
    rooms = [(f"10{n + 1}号室", 11 + 8j + 5 * n, 16 + 18j + 5 * n) for n in range(4)]
    rooms += [
        ("廊下", 11 + 6j, 31 + 8j),
        ("階段", 11 + 2.4j, 13.4 + 6j),
        ("玄関ホール", 13.4 + 2.4j, 21 + 6j),
    ]
    doors = (*((12 + 8j + 5 * n, 1, 1j) for n in range(4)), (17 + 2.4j, 1, -1j), (17 + 6j, 1, -1j))
    floor = Floor(
        22 + 115j, tuple(rooms), doors, tuple((12.2 + 18j + 5 * n, 14.8 + 18j + 5 * n) for n in range(4))
    )
    plot = Plot(33 + 23j, 2.5 - 3j, road_m=8.0, main="配水管 DIP φ150")
    return Job(
        "〇〇マンション 給水装置新設工事", "town", 0.25, plot, (floor,), first, 195 + 60j, style=_SMALL_SCALE
    )
