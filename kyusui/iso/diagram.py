"""The isometrics of a drawing's services, side by side, with text 2.5 mm high."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from calc.findings import Point
from dxfio.figure import Item
from dxfio.reading import Leg, Reading, View
from kyusui.figures.geometry import bounds, transformed
from kyusui.iso.layout import Laid, lay_out
from kyusui.iso.lines import crossings, draw_lines
from kyusui.iso.marks import Manner, Wording
from kyusui.iso.model import Run
from symbols.geometry import Bounds

Legs = Mapping[str, Sequence[Leg]]  # by section end, as in a `View`

_BETWEEN_MM = 25.0


@dataclass(frozen=True)
class Diagram:
    """`legs` says, for each service, where its sections have been drawn."""

    items: Sequence[Item]
    legs: Sequence[Legs]
    runs: Sequence[Run]
    crossings: int
    brief: bool

    def moved(self, shift: Point, scale: float = 1.0) -> "Diagram":
        def to(leg: Leg) -> Leg:
            return replace(
                leg, points=tuple((shift[0] + x * scale, shift[1] + y * scale) for x, y in leg.points)
            )

        legs = [{end: [to(leg) for leg in own] for end, own in service.items()} for service in self.legs]
        return replace(self, items=transformed(self.items, shift, scale), legs=legs)


def draw_service(reading: Reading, view: View, root: Run, manner: Manner) -> Diagram:
    wording = Wording(manner, _named(reading, view), view.network.one_room)
    layout = lay_out(root, wording)
    items = [*draw_lines(layout), *(item for laid in layout.values() for item in laid.marks.items)]
    legs: dict[str, list[Leg]] = {}
    for end, leg in _legs(layout):
        legs.setdefault(end, []).append(leg)
    return Diagram(items, [legs], list(layout), sum(map(len, crossings(layout).values())), manner.brief)


def _named(reading: Reading, view: View) -> set[str]:
    """All the points if each has a single letter, as in a house; otherwise those that the drafter named."""
    letters = {point for point in view.points if len(point) == 1}
    if len(letters) == len(view.points):
        return letters
    lettering = {index for symbol in reading.symbols for index in symbol.texts} | reading.taken.legend_texts
    return letters & {label.tag for index, label in enumerate(reading.labels) if index not in lettering}


def _legs(layout: Mapping[Run, Laid]) -> Iterator[tuple[str, Leg]]:
    for run, laid in layout.items():
        if run.section:
            devices = [
                *zip(laid.shares, run.devices, strict=True),
                *([(1.0, run.fitting)] if run.fitting else []),
            ]
            yield run.section.end, Leg((laid.start, laid.end), run.length_m, devices=tuple(devices))
        if run.outlet and run.section and run.outlet.point != run.section.end:
            yield run.outlet.point, Leg((laid.end,), 0.0)


def side_by_side(diagrams: Sequence[Diagram], room: Point) -> Diagram:
    """In as many columns as lets them be largest in a room of this width and height."""
    boxes = [bounds(diagram.items) for diagram in diagrams]

    def reduction(columns: int) -> float:
        width, height = _grid(boxes, columns)[1]
        return max(width / room[0], height / room[1])

    shifts = _grid(boxes, min(range(len(boxes), 0, -1), key=reduction))[0]
    placed = [diagram.moved(shift) for diagram, shift in zip(diagrams, shifts, strict=True)]
    return Diagram(
        [item for one in placed for item in one.items],
        [legs for one in placed for legs in one.legs],
        [run for one in placed for run in one.runs],
        sum(one.crossings for one in placed),
        any(one.brief for one in placed),
    )


def _grid(boxes: Sequence[Bounds], columns: int) -> tuple[list[Point], Point]:
    """How far to shift each box, and the size of the whole."""
    shifts, width, top = [], 0.0, 0.0
    for row in range(math.ceil(len(boxes) / columns)):
        own, left = boxes[row * columns : (row + 1) * columns], 0.0
        bottom = top - max(box[3] - box[1] for box in own)
        for box in own:
            shifts.append((left - box[0], bottom - box[1]))
            left += box[2] - box[0] + _BETWEEN_MM
        width, top = max(width, left - _BETWEEN_MM), bottom - _BETWEEN_MM
    return shifts, (width, -top - _BETWEEN_MM)
