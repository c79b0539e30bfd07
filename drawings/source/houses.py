"""The houses: one with two storeys, in four versions, and one with a header."""

from dataclasses import replace

from calc.network import Device
from drawings.source.filing import HOUSE_STYLE, Job
from drawings.source.premises import Floor, Plot
from tests.drafting.lettering import Letterer
from tests.drafting.paper import Paper, Text
from tests.drafting.service import Run, Tap
from tests.drafting.trees import HEADER_MM
from tests.drafting.views import Drafter

HI20, HI13 = ("HIVP", 20), ("HIVP", 13)
STOP, METER, CHECK = Device("stop_cock"), Device("meter"), Device("check_valve")

PLOT = Plot(15.5 + 12.6j, branch=1.5 - 2.5j, road_m=5.0)
_GROUND = Floor(
    20 + 154j,
    (
        ("浴室", 3 + 7j, 5 + 11.6j),
        ("洗面所", 5 + 7j, 8.4 + 11.6j),
        ("トイレ", 8.4 + 7j, 10 + 11.6j),
        ("台所", 10 + 7j, 13.2 + 11.6j),
        ("和室", 3 + 2.4j, 6.4 + 5.8j),
        ("", 3 + 5.8j, 9.6 + 7j),
        ("玄関", 6.4 + 2.4j, 8.6 + 5.8j),
        ("階段", 8.6 + 2.4j, 9.6 + 5.8j),
        ("居間・食堂", 9.6 + 2.4j, 13.2 + 7j),
    ),
    doors=(
        (7 + 2.4j, 1, -1j),
        (5.4 + 5.8j, 1, -1j),
        (7.3 + 5.8j, 1, -1j),
        (11 + 7j, 1, -1j),
        (5.4 + 7j, 1, -1j),
        (8.6 + 7j, 1, -1j),
    ),
    windows=(
        (3.8 + 2.4j, 5.6 + 2.4j),
        (10 + 2.4j, 12.4 + 2.4j),
        (3.5 + 11.6j, 4.5 + 11.6j),
        (13.2 + 3.5j, 13.2 + 5.5j),
    ),
)
_UPPER = Floor(
    170 + 159j,
    (
        ("納戸", 3 + 7j, 5.6 + 11.6j),
        ("洗面所", 5.6 + 7j, 8 + 11.6j),
        ("トイレ", 8 + 7j, 10 + 11.6j),
        ("物入", 10 + 7j, 13.2 + 11.6j),
        ("寝室", 3 + 2.4j, 8.6 + 5.8j),
        ("", 3 + 5.8j, 13.2 + 7j),
        ("階段", 8.6 + 2.4j, 9.6 + 5.8j),
        ("洋室", 9.6 + 2.4j, 13.2 + 5.8j),
    ),
    doors=(
        (7.3 + 5.8j, 1, -1j),
        (10 + 5.8j, 1, -1j),
        (12.2 + 7j, 1, -1j),
        (4.5 + 7j, 1, -1j),
        (6 + 7j, 1, -1j),
        (8.4 + 7j, 1, -1j),
    ),
    windows=((4 + 2.4j, 6.6 + 2.4j), (10 + 2.4j, 12.4 + 2.4j), (11.5 + 11.6j, 12.7 + 11.6j)),
)
MARKER_STAKE = 2.6 + 0.5j
# Where the stop cock and the meter of the two-storey house are, for the survey.
BURIED = {"分岐": PLOT.branch, "止水栓": 1.5 + 1.7j, "メーター": 1.5 + 2.4j, "標示杭": MARKER_STAKE}


def tap(trunk: Run, length_m: float, rise_m: float, what: Tap, pipe=HI13, axis: str = "y") -> Run:
    """A twig off the trunk that rises to a tap. Returns the twig."""
    twig = trunk.then(axis, length_m, pipe)
    twig.then("z", rise_m, end=what)
    return twig


def approach(
    pipe: tuple[str, int], road_m: float, length_m: float, devices: tuple[Device, ...]
) -> tuple[Run, Run]:
    """From the main over the boundary, up to the plot's depth and past the meter: the first and last runs."""
    first = Run("y", road_m, *pipe)
    places = tuple(0.9 + 0.7 * i for i in range(len(devices)))
    return first, first.then("y", 0.8).then("z", 0.5).then("y", length_m, devices=devices, places=places)


def _two_storeys(as_built: bool = False, faulty: bool = False, kitchen_m: float = 1.9) -> Run:
    devices = (Device("ball_stop") if as_built else STOP, METER, CHECK)
    first, run = approach(("PP", 20), 2.5, 6.6, devices[: 2 if faulty else 3])
    trunk = run.then("x", 2.5, HI20)
    tap(trunk, 1.9, 1.3, Tap("bath_japanese", "浴槽"), HI20 if as_built else HI13)
    trunk = trunk.then("x", 1.8)
    tap(trunk, 1.9, 1.4, Tap("washbasin", "洗面器"))
    trunk = trunk.then("x", 1.7)
    tap(trunk, 1.9, 1.9, Tap("laundry", "洗濯機", marked=True), ("HIVP", 25) if faulty else HI13)
    trunk = trunk.then("x", 1.7)
    tap(trunk, 1.9, 1.0, Tap("toilet_tank", "大便器"))
    trunk = trunk.then("x", 1.6)
    upper = (
        trunk.then("y", 0.8, paper_mm=25)
        .then("z", 3.7, storey=True, paper_mm=31)
        .then("-x", 1.8, paper_mm=26)
    )
    tap(upper, 2.5 if as_built else 1.8, 0.3, Tap("toilet_tank", "大便器", marked=True))
    if not as_built:
        tap(upper.then("-x", 2.2), 1.8, 0.7, Tap("washbasin", "洗面器"))
    trunk = trunk.then("x", 1.5)
    tap(trunk, kitchen_m, 1.5, Tap("kitchen_sink", "台所流し", marked=True))
    trunk = trunk.then("x", 1.8)
    heater = trunk.then(
        "y", 2.4, devices=() if faulty else (STOP, CHECK), places=() if faulty else (0.9, 1.6)
    )
    heater.then("z", 1.5, end=Tap("water_heater", "給湯器"))
    if as_built:
        tap(trunk, 5.0, 1.0, Tap("standpipe", "水栓柱"), axis="-y")
    return first


def house() -> Job:
    return Job("〇〇邸 給水装置新設工事", "kashiwa", 0.3, PLOT, (_GROUND, _UPPER), _two_storeys(), 136 + 20j)


def design() -> Job:
    floors = (replace(_GROUND, at=30 + 115j), replace(_UPPER, at=190 + 115j))
    return replace(house(), floors=floors, isometric_at=None)


def as_built() -> Job:
    def marker_stake(paper: Paper, drafter: Drafter) -> None:
        stake = paper.stamp(drafter.stamp("marker_stake", MARKER_STAKE * 10))
        Letterer(paper, drafter.style).beside_symbol(["標示杭"], stake.hull, [stake], 1, "note")

    service = _two_storeys(as_built=True)
    return replace(design(), service=service, title="給水装置工事完成図", extras=marker_stake)


def with_findings() -> Job:
    def gas_pipe(paper: Paper, _: Drafter) -> None:
        paper.line((13 + 42j, 13 + 68j, 7 + 68j, 7 + 112j), "gas", "leader")
        paper.write(Text(("ガス管 φ25",), 5 + 92j, 1j, role="gas"))

    plan, isometric = _two_storeys(faulty=True), _two_storeys(faulty=True, kitchen_m=4.5)
    return replace(house(), service=plan, isometric=isometric, extras=gas_pipe)


def header_house() -> Job:
    first, run = approach(("PP", 20), 2.0, 6.2, (STOP, METER, CHECK))
    header, xpep = run.then("x", 5.5, HI20, joint=Device("header"), paper_mm=50), ("XPEP", 13)
    for side, port_mm, out_m, way, along_m, rise_m, what in (
        ("y", 2.5, 2.6, "-x", 2.6, 1.3, Tap("bath_japanese", "浴槽")),
        ("y", 12.5, 2.6, "x", 3.0, 1.9, Tap("laundry", "洗濯機", marked=True)),
        ("-y", 2.5, 2.0, "-x", 2.0, 1.0, Tap("toilet_tank", "大便器", marked=True)),
        ("-y", 12.5, 2.0, "x", 2.6, 1.5, Tap("kitchen_sink", "台所流し", marked=True)),
    ):
        outlet = header.then(side, out_m, xpep, port_mm=port_mm, paper_mm=22 if side == "y" else 48)
        tap(outlet, along_m, rise_m, what, xpep, way).paper_mm = 28
    header.then("x", 2.4, xpep, port_mm=HEADER_MM, paper_mm=54).then("z", 1.4, end=Tap("washbasin", "洗面器"))
    floor = Floor(
        20 + 148j,
        (
            ("浴室", 2.8 + 8j, 5.6 + 11.4j),
            ("納戸", 5.6 + 8j, 9.4 + 11.4j),
            ("洗面所", 9.4 + 6.1j, 13.4 + 11.4j),
            ("廊下", 2.8 + 6.1j, 9.4 + 8j),
            ("トイレ", 2.8 + 4.2j, 6.2 + 6.1j),
            ("玄関", 2.8 + 2j, 6.2 + 4.2j),
            ("居間・食堂", 6.2 + 2j, 13.4 + 6.1j),
        ),
        doors=(
            (4 + 2j, 1, -1j),
            (6.2 + 2.6j, 1j, 1),
            (3.1 + 6.1j, 1, 1j),
            (4.5 + 8j, 1, 1j),
            (5.9 + 8j, 1, 1j),
        ),
        windows=((8 + 2j, 12 + 2j), (3.6 + 11.4j, 4.8 + 11.4j), (10.6 + 11.4j, 12.2 + 11.4j)),
    )
    style = replace(HOUSE_STYLE, file="jwcad", symbols="loose", full_width=True, header_note=True)
    return Job(
        "〇〇邸 給水装置新設工事",
        "kashiwa",
        0.25,
        Plot(14.6 + 12.8j, 1.5 - 2j, 5.0, "配水管 HIVP φ75"),
        (floor,),
        first,
        146 + 40j,
        style=style,
        notes=("※ヘッダー以降 13XPEP",),
    )
