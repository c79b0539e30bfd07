"""The plot, its road and the building. Positions are complex, in metres from the south-west stake."""

from dataclasses import dataclass
from itertools import product

import shapely

from drawings.source.stationery import north_mark
from tests.drafting.lettering import Letterer
from tests.drafting.paper import Arc, Dimension, Paper, Text, box_of, degrees_of, rectangle, shape_of, span
from tests.drafting.views import Drafter

_WALL_M = 0.12
_DOOR_M = 0.75


@dataclass(frozen=True)
class Plot:
    """The road runs along its south side."""

    size: complex
    branch: complex
    road_m: float = 6.0
    main: str = "配水管 DIP φ100"

    @property
    def stakes(self) -> dict[str, complex]:
        return dict(zip(("K1", "K2", "K3", "K4"), rectangle(0j, self.size), strict=False))


@dataclass(frozen=True)
class Floor:
    at: complex  # where the plot's corner is on the sheet, in millimetres
    rooms: tuple[tuple[str, complex, complex], ...]  # name, south-west and north-east corners
    doors: tuple[
        tuple[complex, complex, complex], ...
    ] = ()  # hinge, the way along the wall, the way it opens
    windows: tuple[tuple[complex, complex], ...] = ()


def draw_plot(paper: Paper, drafter: Drafter, plot: Plot) -> None:
    mm = 1000 / drafter.style.scale
    width, far = plot.size.real * mm, -plot.road_m * mm * 1j
    paper.line(rectangle(0j, plot.size * mm), "boundary")
    for ends in ((-5, 0), (width, width + 5), (far - 5, far + width + 5)):
        paper.line([complex(p) for p in ends], "road")
    for name, at in plot.stakes.items():
        stake = paper.stamp(drafter.stamp("boundary_stake", at * mm))
        inwards = plot.size / 2 - at
        Letterer(paper, drafter.style).beside_symbol(
            [name], stake.hull, [stake], inwards / abs(inwards), "note"
        )
    paper.write_from(width * 0.45 + far * 0.8, f"市道 幅員 {plot.road_m:.1f}m", height=3.0)
    paper.write_from(width * 0.7 - 2.5j, "官民境界")
    north_mark(paper, drafter, width - 8 + far + 5.5j)


def draw_building(paper: Paper, floor: Floor, mm: float) -> None:
    def strip(a: complex, b: complex, half_m: float):
        return shape_of((a * mm, b * mm)).buffer(half_m * mm, cap_style="flat")

    outlines = [shape_of(rectangle(low * mm, high * mm)) for _, low, high in floor.rooms]
    walls = shapely.union_all([line.buffer(_WALL_M / 2 * mm, join_style="mitre") for line in outlines])
    for hinge, along, opens in floor.doors:
        walls -= strip(hinge, hinge + along * _DOOR_M, _WALL_M)
        paper.line((hinge * mm, (hinge + opens * _DOOR_M) * mm), "wall")
        start = along if (opens / along).imag > 0 else opens
        paper.items.append(Arc(hinge * mm, _DOOR_M * mm, "wall", degrees_of(start), 90))
        paper.take(
            shape_of([(hinge + way * _DOOR_M) * mm for way in (along, (along + opens) * 0.71, opens)]),
            "scenery",
        )
    for a, b in floor.windows:
        walls -= strip(a, b, _WALL_M)
        for side in (0.02j, -0.02j):
            out = (b - a) / abs(b - a) * side
            paper.line(((a + out) * mm, (b + out) * mm), "wall")
    for ring in shapely.get_rings(shapely.get_parts(walls.simplify(1e-6))):
        paper.line([complex(round(x, 3), round(y, 3)) for x, y in ring.coords], "wall")
    for name, low, high in floor.rooms:
        if name == "階段":
            for step in range(1, int((high - low).imag / 0.25)):
                y = (low.imag + 0.25 * step) * 1j
                paper.line(((low.real + y + 0.06) * mm, (high.real + y - 0.06) * mm), "wall")


def dimension_building(paper: Paper, floor: Floor, mm: float) -> None:
    low, high = span(corner for _, *corners in floor.rooms for corner in corners)
    a, b = complex(low.real, high.imag) * mm, high * mm
    text = Text((f"{(high - low).real * 1000:,.0f}",), (a + b) / 2 + 6.9j)
    paper.items.append(Dimension(a, b, 5j, text))
    paper.take(box_of(text), "text")


def name_rooms(paper: Paper, floor: Floor, mm: float) -> None:
    """Each name as near its room's middle as the pipes and their notes allow."""
    for name, low, high in floor.rooms:
        size = (high - low) * mm
        shifts = (complex(x * size.real, y * size.imag) / 20 for x, y in product(range(-8, 9), repeat=2))
        texts = [Text((name,), (low + high) / 2 * mm + s, role="wall") for s in sorted(shifts, key=abs)]
        for clear_mm, text in product((6, 4, 2.5), texts if name and name != "階段" else ()):
            if all(t.kind == "scenery" and d > 1 for t, d in paper.near(box_of(text), clear_mm)):
                paper.write(text)
                break
