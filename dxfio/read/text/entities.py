"""LEADER and DIMENSION entities, and a block's attributes, which say outright what a text is about."""

from collections.abc import Sequence
from dataclasses import replace

from calc.findings import Point
from dxfio.read import plane
from dxfio.read.matching import assign
from dxfio.read.paper import Index, Paper
from dxfio.read.text.callouts import Callout
from dxfio.read.tolerances import PARALLEL_DEG, SHELF_GAP
from dxfio.reading import Symbol

_TAIL_REACH = 3.5  # generous, as the width of a text is an estimate


def with_entity_pointers(
    paper: Paper, callouts: Sequence[Callout], shapes: Sequence[Symbol]
) -> list[Callout]:
    sheet, boxes = paper.sheet, Index([c.box for c in callouts])
    spans = {d.text: (d.start, d.end) for d in sheet.dimensions}
    owners: dict[int | None, Point] = {s.insert: s.at for s in shapes if s.insert is not None}
    tips: dict[int, list[Point]] = {}
    options = [_costs(x.points, callouts, boxes, paper.h) if len(x.points) > 1 else {} for x in sheet.leaders]
    for leader, costs, k in zip(
        sheet.leaders, options, assign(options, [_TAIL_REACH + 2] * len(options)), strict=True
    ):
        if k is None and min(costs.values(), default=9) < SHELF_GAP:  # one text with two leaders
            k = min(costs, key=costs.__getitem__)
        if k is not None:
            tips.setdefault(k, []).append(leader.points[0])
    held = [owners.get(sheet.texts[c.texts[0]].insert) for c in callouts]
    return [
        replace(c, tip=tip, span=next((spans[t] for t in c.texts if t in spans), None))
        for k, c in enumerate(callouts)
        for tip in (dict.fromkeys(tips[k]) if k in tips else (held[k],))
    ]


def _costs(points: Sequence[Point], callouts: Sequence[Callout], boxes: Index, h: float) -> dict[int, float]:
    """A text stands on its leader's last stretch, or starts at its tail.

    One that is turned follows a pipe.
    """
    tail, middle, angle = points[-1], plane.between(points[-2], points[-1]), plane.heading(*points[-2:])
    costs = {}
    for k in {*boxes.near(tail, _TAIL_REACH * h), *boxes.near(middle, SHELF_GAP * h)}:
        callout = callouts[k]
        level = plane.skew(angle, callout.angle_deg) < PARALLEL_DEG
        above = plane.local(callout.centre, middle, callout.angle_deg)[1]
        shelved = len(points) > 2 and level and boxes.gap(k, middle) < SHELF_GAP * h and above > -0.5 * h
        turned = not level and plane.skew(callout.angle_deg, 0) > PARALLEL_DEG
        gap = boxes.gap(k, middle) / h - 1 if shelved else (boxes.gap(k, tail) + 0.3 * abs(above)) / h
        costs[k] = gap + 2.0 * turned + (not callout.is_understood)
    for k in boxes.near(
        tail, 2 * _TAIL_REACH * h
    ):  # a landing that points back at the end of a narrower text
        along, across = plane.local(tail, callouts[k].centre, callouts[k].angle_deg)
        if k not in costs and along > 0 and abs(across) < h and callouts[k].is_understood:
            costs[k] = _TAIL_REACH + boxes.gap(k, tail) / h / 10
    return costs
