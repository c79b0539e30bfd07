"""Stage 2: the figures' texts as callouts, each tied to its place by its leader or dimension."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from calc.findings import Point
from calc.kinds import FIXTURES
from dxfio.read import plane
from dxfio.read.decisions import Answer, Decision
from dxfio.read.paper import Index, Paper, hull_of
from dxfio.read.regions import Regions
from dxfio.read.text.answers import answer_callouts, is_dismissed
from dxfio.read.text.callouts import Callout, callout_of, gather, pipe_apart
from dxfio.read.text.dimensions import loose_dimension
from dxfio.read.text.entities import with_entity_pointers
from dxfio.read.text.leaders import loose_leaders
from dxfio.read.text.rings import ringed_tags
from dxfio.read.text.tags import with_table_rows
from dxfio.read.text.ticks import size_ticks
from dxfio.read.tolerances import PARALLEL_DEG, SHELF_GAP
from dxfio.reading import Symbol
from symbols.label import Label

__all__ = ["Callout", "Lettering", "read_text"]


@dataclass(frozen=True)
class Lettering:
    paper: Paper  # without leaders and dimensions
    callouts: tuple[Callout, ...]
    shapes: tuple[Symbol, ...]  # those of the regions that are no arrowheads
    decisions: tuple[Decision, ...]


def read_text(regions: Regions, answers: Sequence[Answer]) -> Lettering:
    paper = regions.paper
    listed = {name for row in regions.schedules.rows for name in (row.tag, *(row.points or ()))} - {""}
    rings = ringed_tags(paper, [i for i in range(len(regions.labels)) if i not in regions.tabled], listed)
    paper = paper.without(i for ring in rings.values() for i in ring.strokes)
    lettered = {i for shape in regions.shapes for i in shape.texts if len(paper.sheet.texts[i].text) < 4}
    callouts = gather(paper, regions.labels, regions.tabled.union(regions.background.texts, lettered, rings))
    callouts = with_entity_pointers(paper, callouts, regions.shapes)
    callouts += [
        replace(callout_of(paper.sheet.texts, [i], Label(tag=r.tag), r.tag), tip=r.tip)
        for i, r in rings.items()
    ]
    kept = {i for a in answers if a.is_ == "pipe" for i in paper.lines_near(a.at, 0.3)}
    blocks = {i for shape in regions.shapes if shape.insert is not None for i in shape.strokes}
    callouts, dimensions = _with_dimensions(paper.without(kept | blocks), callouts, regions.shapes)
    paper = paper.without(i for d in dimensions for i in d.strokes)
    ticks = size_ticks(paper.without(blocks), callouts)
    callouts = [replace(c, tip=ticks[k][1]) if k in ticks else c for k, c in enumerate(callouts)]
    paper = paper.without(i for i, _ in ticks.values())
    callouts, leaders = _with_leaders(paper, kept | blocks, callouts, regions)
    paper = paper.without(i for d in leaders for i in d.strokes)
    callouts = [part for c in _sharing_tips(paper, callouts) for part in pipe_apart(c)]
    callouts = [c for c in with_table_rows(callouts, regions) if not is_dismissed(c, answers)]
    return Lettering(
        paper,
        (*answer_callouts(answers), *callouts),
        tuple(
            s
            for s in regions.shapes
            if (s.insert is not None and rings.keys().isdisjoint(s.texts))
            or paper.explained.isdisjoint(s.strokes)
        ),
        (*dimensions, *leaders, *(Decision("decoration", "a size tick", (i,)) for i, _ in ticks.values())),
    )


def _with_dimensions(
    paper: Paper, callouts: Sequence[Callout], shapes: Sequence[Symbol]
) -> tuple[list[Callout], list[Decision]]:
    boxes, outlines = Index([c.box for c in callouts]), Index([hull_of(s.outline) for s in shapes])
    measured, decisions = list(callouts), []
    for k, callout in enumerate(callouts):
        is_free = callout.about_pipe and not (callout.span or callout.tip)
        if is_free and (found := loose_dimension(paper, callout, callouts, boxes, outlines)):
            measured[k] = replace(callout, span=found[0])
            decisions.append(Decision("dimension", "a figure on a span", (*sorted(found[1]),), callout.texts))
    return measured, decisions


def _with_leaders(
    paper: Paper, kept: set[int], callouts: Sequence[Callout], regions: Regions
) -> tuple[list[Callout], list[Decision]]:
    leaders = [
        x
        for x in loose_leaders(paper, callouts, regions.shapes, regions.background)
        if kept.isdisjoint(x.strokes)
    ]
    tips: dict[Callout, list[Point]] = {}
    for leader in leaders:
        tips.setdefault(leader.callout, []).append(leader.tip)
    return (
        [replace(c, tip=tip) if tip else c for c in callouts for tip in tips.get(c, [None])],
        [
            Decision(
                "leader", "from a text to a thing", (*x.strokes, *(set(x.heads) - kept)), x.callout.texts
            )
            for x in leaders
        ],
    )


def _sharing_tips(paper: Paper, callouts: Sequence[Callout]) -> Iterator[Callout]:
    """Rows that are set flush under one another share one leader, though they say different things."""
    boxes = Index([c.box for c in callouts])
    tips = {k: c.tip for k, c in enumerate(callouts) if c.tip and c.label.tag != c.words}
    waiting = list(tips)
    for k in waiting:
        for other in boxes.near(callouts[k].box, 1.2 * paper.h):
            if (
                other not in tips
                and not callouts[other].span
                and _is_flush(paper, callouts[k], callouts[other])
            ):
                tips[other] = tips[k]
                waiting.append(other)
    yield from (replace(c, tip=tips[k]) if k in tips and not c.tip else c for k, c in enumerate(callouts))


def _is_flush(paper: Paper, led: Callout, other: Callout) -> bool:
    texts = paper.sheet.texts
    if plane.turn(led.angle_deg, other.angle_deg) > PARALLEL_DEG or (
        led.label.length_m and other.label.length_m
    ):
        return False
    if other.label.kind in FIXTURES and led.label.kind in FIXTURES:
        return False
    under = plane.local(other.centre, led.centre, led.angle_deg)
    if (
        led.label.kind in FIXTURES
        and other.label.rise_m
        and not led.label.rise_m
        and under[1] < 0
        and abs(under[0]) < 3 * paper.h
    ):
        return True  # a tap's name on the shelf, and its rise below
    own_line = other.about_pipe and any(
        plane.skew(paper.heading(i), other.angle_deg) < PARALLEL_DEG
        and paper.index.gap(i, hull_of([led.centre, other.centre])) > 0
        for i in paper.sparse_lines_near(other.box, SHELF_GAP / 2)
    )
    steps = [
        plane.local(texts[i].point(side, 0), texts[k].point(side, 0), led.angle_deg)
        for i in other.texts
        for k in led.texts
        for side in (0.0, 0.5, 1.0)
    ]
    return not own_line and any(
        abs(x) < 0.15 * paper.h and 0.7 < math.fabs(y) / paper.h < 2.3 for x, y in steps
    )
