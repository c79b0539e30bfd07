"""Leaders and dimensions: lines that tie a callout to a place, as entities or drawn as loose lines."""

from collections.abc import Sequence

from calc.findings import Point
from dxfio.read import plane
from dxfio.read.arrowheads import arrowhead
from dxfio.read.callouts import Callout, stated
from dxfio.read.dimensions import loose_dimension
from dxfio.read.frames import frame_of
from dxfio.read.leaders import loose_leaders
from dxfio.read.paper import TOUCH, Index, Paper, hull_of
from dxfio.reading import Symbol

_POINTING = {"kind", "loss_m", "flow_lpm", "marked", "rise_m", "height_m", "family", "one_room", "utility"}


def follow_pointers(paper: Paper, callouts: Sequence[Callout], symbols: Sequence[Symbol]) -> list[Symbol]:
    """Set the callouts' tips and spans and spend those lines. Returns the symbols less the arrowheads."""
    boxes = Index([c.box for c in callouts])
    outlines = Index([hull_of(s.outline) for s in symbols])
    _from_entities(paper, callouts, symbols, boxes)
    heads: set[int] = set()
    for callout in callouts:
        if callout.span is None and callout.tip is None and callout.about_pipe:
            for tip in loose_dimension(paper, callout, callouts, boxes, outlines):
                heads.update(i for i in outlines.near(tip, TOUCH * paper.h) if _is_guess(symbols[i]))
        if callout.label.family or callout.label.one_room:
            paper.spent.update(frame_of(paper, callout))
    waiting = [c for c in callouts if not (c.span or c.tip) and (c.about_pipe or stated(c.label) & _POINTING)]
    claims = [claim for c in waiting for claim in loose_leaders(paper, c, callouts, boxes, symbols, outlines)]
    for _, callout, chain, tip in sorted(claims, key=lambda claim: claim[0]):
        if callout.tip is None and paper.spent.isdisjoint(chain):
            callout.tip = tip
            paper.spent.update(chain)
            paper.spent.update(arrowhead(paper, tip))
            heads.update(i for i in outlines.near(tip, TOUCH * paper.h) if _is_dot(symbols[i], paper.h))
    return [s for i, s in enumerate(symbols) if i not in heads]


def _is_guess(symbol: Symbol) -> bool:
    return symbol.known_by in ("builtin", "nothing")


def _is_dot(symbol: Symbol, h: float) -> bool:
    return _is_guess(symbol) and plane.extent(symbol.outline) < 0.75 * h


def _from_entities(
    paper: Paper, callouts: Sequence[Callout], symbols: Sequence[Symbol], boxes: Index
) -> None:
    sheet = paper.sheet
    spans = {d.text: (d.start, d.end) for d in sheet.dimensions}
    owners: dict[int | None, Point] = {s.insert: s.at for s in symbols if s.insert is not None}
    for callout in callouts:
        callout.span = next((spans[t] for t in callout.texts if t in spans), None)
        callout.tip = owners.get(sheet.texts[callout.texts[0]].insert)
    for leader in sheet.leaders:
        gaps = _on_shelf(leader.points, callouts, boxes, paper.h) or {
            i: boxes.gap(i, leader.points[-1]) for i in boxes.near(leader.points[-1], 2.5 * paper.h)
        }
        for i, gap in gaps.items():
            if gap <= min(gaps.values()):
                callouts[i].tip = leader.points[0]


def _on_shelf(
    points: Sequence[Point], callouts: Sequence[Callout], boxes: Index, h: float
) -> dict[int, float]:
    """The callouts that stand on a leader's last stretch, each with its distance from that."""
    if len(points) < 3:
        return {}
    middle, angle = plane.between(points[-2], points[-1]), plane.heading(*points[-2:])
    return {
        i: boxes.gap(i, middle)
        for i in boxes.near(middle, 0.8 * h)
        if plane.skew(angle, callouts[i].angle_deg) < 4
        and plane.local(callouts[i].centre, middle, callouts[i].angle_deg)[1] > 0
    }
