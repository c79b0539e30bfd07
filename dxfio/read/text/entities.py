"""LEADER and DIMENSION entities, and a block's attributes, which say outright what a text is about."""

from collections.abc import Sequence
from dataclasses import replace

from calc.findings import Point
from dxfio.read import plane
from dxfio.read.paper import Index, Paper
from dxfio.read.text.callouts import Callout
from dxfio.read.tolerances import PARALLEL_DEG, SHELF_GAP
from dxfio.reading import Symbol

_TAIL_REACH = 2.5


def with_entity_pointers(paper: Paper, callouts: Sequence[Callout], shapes: Sequence[Symbol]) -> list[Callout]:
    sheet, boxes = paper.sheet, Index([c.box for c in callouts])
    spans = {d.text: (d.start, d.end) for d in sheet.dimensions}
    owners: dict[int | None, Point] = {s.insert: s.at for s in shapes if s.insert is not None}
    tips: dict[int, list[Point]] = {}
    for leader in sheet.leaders:
        tail = leader.points[-1]
        gaps = _on_shelf(leader.points, callouts, boxes, paper.h) or {
            i: boxes.gap(i, tail) for i in boxes.near(tail, _TAIL_REACH * paper.h)
        }
        if gaps:
            own = min(gaps, key=lambda i: gaps[i] + paper.h * (not callouts[i].is_understood))
            tips.setdefault(own, []).append(leader.points[0])
    return [
        replace(c, tip=tip, span=next((spans[t] for t in c.texts if t in spans), None))
        for k, c in enumerate(callouts)
        for tip in dict.fromkeys(tips.get(k) or [owners.get(sheet.texts[c.texts[0]].insert)])
    ]


def _on_shelf(points: Sequence[Point], callouts: Sequence[Callout], boxes: Index, h: float) -> dict[int, float]:
    """The callouts that stand on a leader's last stretch, each with its distance from that."""
    if len(points) < 3:
        return {}
    middle, angle = plane.between(points[-2], points[-1]), plane.heading(*points[-2:])
    return {
        i: boxes.gap(i, middle)
        for i in boxes.near(middle, SHELF_GAP * h)
        if plane.skew(angle, callouts[i].angle_deg) < PARALLEL_DEG
        and plane.local(callouts[i].centre, middle, callouts[i].angle_deg)[1] > -0.5 * h
    }
