"""Leaders and dimensions: lines that tie a callout to a place, as entities or drawn as loose lines."""

import math
from collections.abc import Iterator, Sequence

from calc.findings import Point
from calc.kinds import DEVICES, FIXTURES
from dxfio.read import plane
from dxfio.read.callouts import Callout, stated
from dxfio.read.paper import MISS, TOUCH, Index, Paper, hull_of
from dxfio.reading import Symbol

_ARROW = 1.3  # the longest stroke of an arrowhead, in text heights
_POINTING = {"kind", "loss_m", "flow_lpm", "marked", "rise_m", "height_m", "family", "one_room", "utility"}


def follow_pointers(paper: Paper, callouts: Sequence[Callout], symbols: Sequence[Symbol]) -> list[Symbol]:
    """Set the callouts' tips and spans and spend those lines. Returns the symbols less the arrowheads."""
    boxes = Index([c.box for c in callouts])
    outlines = Index([hull_of(s.outline) for s in symbols])
    _from_entities(paper, callouts, symbols, boxes)
    for callout in callouts:
        if callout.span is None and callout.tip is None and callout.about_pipe:
            _loose_dimension(paper, callout, callouts, boxes, outlines)
    waiting = [c for c in callouts if not (c.span or c.tip) and (c.about_pipe or stated(c.label) & _POINTING)]
    claims = [
        claim for c in waiting for claim in _loose_leaders(paper, c, callouts, boxes, symbols, outlines)
    ]
    heads: set[int] = set()
    for _, callout, chain, tip in sorted(claims, key=lambda claim: claim[0]):
        if callout.tip is None and paper.spent.isdisjoint(chain):
            callout.tip = tip
            paper.spent.update(chain)
            paper.spent.update(_arrowhead(paper, tip))
            heads.update(i for i in outlines.near(tip, TOUCH * paper.h) if _is_dot(symbols[i], paper.h))
    return [s for i, s in enumerate(symbols) if i not in heads]


def _is_dot(symbol: Symbol, h: float) -> bool:
    return symbol.known_by in ("builtin", "nothing") and plane.extent(symbol.outline) < 0.75 * h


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
        tail = leader.points[-1]
        gaps = {i: boxes.gap(i, tail) for i in boxes.near(tail, 2.5 * paper.h)}
        for i, gap in gaps.items():
            if gap <= min(gaps.values()):
                callouts[i].tip = leader.points[0]


def _loose_dimension(
    paper: Paper, callout: Callout, callouts: Sequence[Callout], boxes: Index, outlines: Index
) -> None:
    """A figure on a line between two extension lines, which come from a parallel line without a figure.

    ┌─── 3.5 ───┐
    ━━━━━━━━━━━━━
    """
    if not stated(callout.label) & {"length_m", "number"}:
        return
    h = paper.h
    for line in paper.sparse_lines_near(callout.box, 1.0):
        a, b = paper.ends(line)
        along = plane.local(callout.centre, plane.between(a, b), paper.heading(line))[0]
        if plane.skew(paper.heading(line), callout.angle_deg) > 4 or abs(along) > 0.25 * math.dist(a, b):
            continue
        for (first, p), (second, q) in (
            (one, other) for one in _extensions(paper, line, a) for other in _extensions(paper, line, b)
        ):
            if math.dist((p[0] - a[0], p[1] - a[1]), (q[0] - b[0], q[1] - b[1])) > 0.4 * h:
                continue
            span = _measured(paper, (a, b), (p, q), outlines)
            if span is None or any(
                other is not callout
                and other.label.length_m
                and plane.skew(other.angle_deg, callout.angle_deg) < 4
                for other in (callouts[i] for i in boxes.near(plane.between(*span), 0.8 * h))
            ):
                continue
            callout.span = span
            paper.spent.update({line, first, second, *_arrowhead(paper, a), *_arrowhead(paper, b)})
            return


def _extensions(paper: Paper, line: int, end: Point) -> list[tuple[int, Point]]:
    """The strokes that stop at, or just past, this end of a dimension line; each with its far end."""
    found = []
    for i in paper.index.near(end, TOUCH * paper.h):
        # Spent strokes count too: neighbouring dimensions share an extension line.
        if paper.strokes[i].form == "line" and paper.style(i) == paper.style(line):
            near, far = sorted(paper.ends(i), key=lambda p: math.dist(p, end))
            if plane.skew(paper.heading(i), paper.heading(line)) > 20 and math.dist(
                near, end
            ) < paper.h < math.dist(far, end):
                found.append((i, far))
    return found


def _measured(
    paper: Paper, line: tuple[Point, Point], feet: tuple[Point, Point], outlines: Index
) -> tuple[Point, Point] | None:
    """The stretch of line that the extension lines stand on, or stop just short of."""
    angle = plane.heading(*line)
    centre = plane.between(*feet)
    reach = plane.local(centre, line[0], angle)[1]
    near = paper.sparse_lines_near(hull_of(feet), 1.2)
    offsets = [
        plane.local(paper.ends(i)[0], line[0], angle)[1] / reach
        for i in near
        if plane.skew(paper.heading(i), angle) < 4
    ]
    for stretch in sorted(t for t in offsets if t > 0.9):
        span = plane.between(line[0], feet[0], stretch), plane.between(line[1], feet[1], stretch)
        samples = [plane.between(*span, t) for t in (0.1, 0.3, 0.5, 0.7, 0.9)]
        if all(paper.lines_near(p, 0.4) or outlines.near(p, 0.4 * paper.h) for p in samples):
            return span
    return None


def _arrowhead(paper: Paper, tip: Point) -> list[int]:
    """The barbs, tick or dot at a tip."""
    return [
        i
        for i in paper.index.near(tip, 0.35 * paper.h)
        if i not in paper.spent
        and max(math.dist(p, tip) for p in paper.strokes[i].points) < _ARROW * paper.h
        and (paper.strokes[i].form != "line" or paper.strokes[i].role or _has_free_end(paper, i))
    ]


def _has_free_end(paper: Paper, stroke: int) -> bool:
    """Whether an end of it meets nothing but other barbs."""
    return any(
        all(paper.strokes[k].length < _ARROW * paper.h for k in paper.sparse_lines_near(end, 0.03))
        for end in paper.ends(stroke)
    )


def _loose_leaders(
    paper: Paper,
    callout: Callout,
    callouts: Sequence[Callout],
    boxes: Index,
    symbols: Sequence[Symbol],
    outlines: Index,
) -> Iterator[tuple[float, Callout, list[int], Point]]:
    """Up to three strokes from a free end at the text to a tip on a line or a symbol, with how ill they fit.

      HIVP φ20
      ────────╮
               ╲
    ━━━━━━━━━━━━━━━━
    """
    h = paper.h
    tails = [
        (callout.frame.distance(hull_of([end])), i, end)
        for i in paper.sparse_lines_near(callout.box, 1.0)
        for end in paper.ends(i)
    ]
    for gap, first, tail in sorted(tails):
        beside = _touching(paper, first, tail, MISS * 0.9)
        shelf = (
            plane.skew(paper.heading(first), callout.angle_deg) < 4
            and paper.index.gap(first, callout.frame) < 0.7 * h
        )
        if (
            gap > (6 if shelf else 1.3) * h
            or outlines.near(tail, MISS * h)
            or _joined(paper, first, tail, beside, MISS)
        ):
            continue
        chain, tip = _chain(paper, first, tail, outlines)
        shelved = shelf and len(chain) > 1
        rivals = [callouts[i] for i in boxes.near(tail, gap) if callouts[i] is not callout]
        if not shelved and any(
            c.label.kind or c.label.family or c.label.one_room or c.label.size_mm for c in rivals
        ):
            continue
        pointed = [symbols[i] for i in outlines.near(tip, MISS * h)]
        knees = [p for i in chain[1:] for p in paper.ends(i) if p != tip]
        grazed = any(set(paper.sparse_lines_near(p, 0.01)) - set(chain) for p in knees)
        if (beside or grazed or gap > 1.3 * h) and not _arrowhead(paper, tip):
            continue  # without an arrow, it must touch nothing on the way, and start at the text
        if _is_leader(paper, callout, chain, tip, pointed, [callouts[i] for i in boxes.near(tail, 3 * h)]):
            above = plane.local(callout.centre, tail, callout.angle_deg)[1] > 0
            yield min(gap / h, 0.9) - shelved * (1 + above), callout, chain, tip


def _touching(paper: Paper, stroke: int, end: Point, heights: float) -> list[int]:
    """The other lines at this end of a stroke, its own double and barbs aside."""
    own = paper.ends(stroke)
    return [
        i
        for i in paper.sparse_lines_near(end, heights)
        if paper.ends(i) not in (own, own[::-1])
        and (paper.strokes[i].length > _ARROW * paper.h or not _has_free_end(paper, i))
    ]


def _joined(paper: Paper, stroke: int, end: Point, touching: list[int], heights: float) -> list[int]:
    """Those of the touching lines that end here too, or that it ends exactly on."""
    return [
        i
        for i in touching
        if min(math.dist(p, end) for p in paper.ends(i)) < heights * paper.h
        or (paper.style(i) == paper.style(stroke) and paper.index.gap(i, end) < 0.01 * paper.h)
    ]


def _chain(paper: Paper, first: int, tail: Point, outlines: Index) -> tuple[list[int], Point]:
    chain, tip = [first], max(paper.ends(first), key=lambda p: math.dist(p, tail))
    while len(chain) < 3 and not outlines.near(tip, TOUCH * paper.h):
        touching = _joined(paper, chain[-1], tip, _touching(paper, chain[-1], tip, TOUCH), TOUCH)
        if len(touching) != 1 or paper.style(touching[0]) != paper.style(first):
            break
        near, far = sorted(paper.ends(touching[0]), key=lambda p: math.dist(p, tip))
        if math.dist(near, tip) > TOUCH * paper.h or _arrowhead(paper, tip):
            break
        chain.append(touching[0])
        tip = far
    return chain, tip


def _is_leader(
    paper: Paper,
    callout: Callout,
    chain: list[int],
    tip: Point,
    pointed: list[Symbol],
    at_tail: list[Callout],
) -> bool:
    """Tell a leader from a pipe that ends freely beside its label, a fixture's name or a dwelling mark."""
    label = callout.label
    touched = _touching(paper, chain[-1], tip, MISS)
    if not (touched or pointed) or sum(paper.strokes[i].length for i in chain) > 40 * paper.h:
        return False
    last = chain[-1]
    if any(
        paper.style(i) == paper.style(last) and plane.skew(paper.heading(i), paper.heading(last)) < 6
        for i in touched
    ):
        return False  # it is the last stroke of a longer line
    along = plane.skew(paper.heading(chain[0]), callout.angle_deg) < 4
    bent = any(plane.skew(paper.heading(i), callout.angle_deg) > 8 for i in chain)
    apart = bool(touched) and all(paper.style(i) != paper.style(chain[0]) for i in touched)
    barbed = len(_arrowhead(paper, tip)) > 0
    if callout.about_pipe or label.utility:
        ends_pipe = any(c.label.family or c.label.one_room or c.label.kind in FIXTURES for c in at_tail)
        if not bent and callout.box.distance(paper.index.shapes[chain[0]]) < 0.6 * paper.h:
            return apart and not along
        return apart or barbed or not (ends_pipe or (pointed and label.length_m))
    at_end = bool(pointed) or any(math.dist(p, tip) < 1.5 * paper.h for i in touched for p in paper.ends(i))
    if label.family or label.one_room:
        return at_end and (apart or barbed)
    if label.kind in FIXTURES - DEVICES:
        return at_end and (apart or barbed or any(s.kind not in DEVICES for s in pointed))
    return apart or barbed or bool(pointed) or bent
