"""Which pens draw pipe. Nothing is asked of a layer's name: the sheet's own labels and meters tell.

A pen is taken when its lines explain labels or glyphs that no smaller pen explains. Walls in a pen of their
own then stay out, even where they touch a pipe.
"""

import math
import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence
from functools import cache

from calc.kinds import BRANCHES, DEVICES, FIXTURES, METERS
from dxfio.read import plane
from dxfio.read.paper import Index, Paper, Pen, hull_of, layer_matches
from dxfio.read.regions import Background
from dxfio.read.roles.graph import Graph
from dxfio.read.text.callouts import DWELLING, SERVICE_SIZES, Callout
from dxfio.read.text.placement import Lines
from dxfio.read.tolerances import CROSSING_GAP, GOOD_FIT, IN_LINE_DEG, MISS, SMALL, TOUCH
from dxfio.reading import Symbol
from symbols.label import Utility, stated

_MOST_ONWARD = 200  # lines in one piece of pipe that carries no size
_FEW_VOTES = 0.25  # of all; so many labels may lie along the walls by chance
_LAYER_WORDS: dict[Utility, tuple[str, ...]] = {
    "hot": ("給湯", "hot", "-hw", "_湯"),
    "drain": ("排水", "下水", "汚水", "雨水", "drain", "sewer"),
    "well": ("井水", "井戸"),
    "gas": ("ガス", "gas"),
}


@cache
def layer_utility(layer: str) -> Utility | None:
    """The other utility that a layer is named for.

    >>> layer_utility("_0-3_給湯管"), layer_utility("給排水")
    ('hot', None)
    """
    name = unicodedata.normalize("NFKC", layer).casefold()
    if any(word in name for word in ("給水", "給排水", "上下水", "cold")):
        return None
    return next((u for u, words in _LAYER_WORDS.items() if any(w in name for w in words)), None)


def pipe_pens(
    paper: Paper, shapes: Sequence[Symbol], callouts: Sequence[Callout], background: Background
) -> set[Pen]:
    if paper.options.pipe_layers:
        return {pen for pen in paper.by_pen if layer_matches(pen[0], paper.options.pipe_layers)}
    labels = [
        c for c in callouts if _is_size(c) or c.label.utility == "well" or (c.tip and c.label.kind in METERS)
    ]
    sure = [_at_glyph(paper, s) for s in shapes if s.kind in METERS or _is_sure(s)]
    sure += [_at_mark(paper, c) for c in callouts if stated(c.label) & DWELLING and not c.label.rest]
    # Each piece of evidence has the pens that it speaks for, and those that would explain it well enough.
    evidence = [_at_label(paper, c) for c in labels] + [(pens, pens) for pens in sure]
    others = {pen for pen in paper.by_pen if layer_utility(pen[0]) not in (None, "well")}
    chosen = {pen for pen in paper.by_pen if layer_utility(pen[0]) == "well"}
    evidence = [(best - others, enough) for best, enough in evidence]
    few = _FEW_VOTES * len(evidence)
    while evidence := [(best, enough) for best, enough in evidence if best and not enough & chosen]:
        votes = Counter(pen for best, _ in evidence for pen in best)
        pen = max(sorted(votes), key=lambda pen: votes[pen] / max(len(paper.by_pen[pen]), 40) ** 0.5)
        apart = chosen and all(pen[0] != other[0] for other in chosen)
        if apart and (
            pen[0] in background.lettered or (pen[0] in background.layers and votes[pen] < max(few, 2))
        ):
            evidence = [(best - {pen}, enough) for best, enough in evidence]
        else:
            chosen.add(pen)
    return chosen


def _is_size(callout: Callout) -> bool:
    """A lone length is no evidence: it may be the dimension of a wall."""
    label = callout.label
    size = label.size_mm or (label.number if label.number in SERVICE_SIZES and not callout.span else None)
    return (
        callout.about_pipe
        and bool(size)
        and ((size or 0) <= 50 or bool(label.length_m))
        and not label.garbled
    )


def _is_sure(shape: Symbol) -> bool:
    small = shape.kind in DEVICES - BRANCHES - FIXTURES or shape.kind in ("tap", "mixer_tap")
    return small and shape.known_by == "name"


def _at_label(paper: Paper, callout: Callout) -> tuple[set[Pen], set[Pen]]:
    where = plane.between(*callout.span) if callout.span else callout.tip
    near = (
        paper.lines_near(where, 1.5 if callout.label.kind else MISS)
        if where
        else paper.lines_near(callout.box, 2.0)
    )
    near = [i for i in near if paper.strokes[i].length > 0.8 * paper.h]
    near = [i for i in near if paper.pen(i) not in paper.crowded] or near
    fits = Lines([paper.strokes[i].points for i in near], paper.h, upright=True).fits(callout)
    best = min((cost for cost, _ in fits.values()), default=math.inf)
    costs = [(cost, paper.pen(near[k])) for k, (cost, _) in fits.items() if cost < 2 * GOOD_FIT]
    level = plane.skew(callout.angle_deg, 0) < 1 and not callout.tip
    return {pen for cost, pen in costs if cost < best + 1.0}, {
        pen for cost, pen in costs if cost < best + 1.0 + 0.5 * level
    }


def _at_glyph(paper: Paper, shape: Symbol) -> set[Pen]:
    """The pens of the lines that end at a glyph or pass through its middle."""
    return {
        paper.pen(i)
        for i in paper.sparse_lines_near(hull_of(shape.outline), MISS)
        if i not in shape.strokes
        and paper.strokes[i].length > paper.h
        and abs(plane.local(shape.at, *plane.foot(shape.at, paper.strokes[i].points))[1]) < 0.4 * paper.h
    }


def _at_mark(paper: Paper, callout: Callout) -> set[Pen]:
    """The pens of the lines that end freely at a number of dwellings."""
    return {
        paper.pen(i)
        for i in paper.sparse_lines_near(callout.place, 2.0)
        for end in paper.ends(i)
        if callout.place.distance(hull_of([end])) < 2 * paper.h and paper.sparse_lines_near(end, TOUCH) == [i]
    }


def onward_lines(paper: Paper, graph: Graph, pool: Collection[int], callouts: Sequence[Callout]) -> set[int]:
    """Lines in other pens that carry on from the pipe: existing pipe, or the pipe indoors, often
    has its own.
    """
    h, found = paper.h, set[int]()
    lengths = [c for c in callouts if c.about_pipe and c.label.length_m and not c.span]
    known = Lines([e.points for e in graph.edges()], h, upright=True)
    lengths = [
        c
        for c in lengths
        if min((cost for cost, _ in known.fits(c).values()), default=9) > (0.3 if c.tip else 1.0)
    ]
    places = Index([c.place for c in lengths])
    inks = {paper.ink(i) for i in pool}

    def is_new(stroke: int) -> bool:
        return (
            stroke not in pool
            and not layer_utility(paper.pen(stroke)[0])
            and paper.strokes[stroke].length > h
        )

    def has_length(stroke: int) -> bool:
        line = Lines([paper.strokes[stroke].points], h, upright=True)
        near = places.near(paper.index.shapes[stroke], h)
        return any(cost < GOOD_FIT for k in near for cost, _ in line.fits(lengths[k]).values())

    def is_likely(stroke: int) -> bool:
        """A pen with many strokes draws the building, unless it shares its layer or colour with the pipes."""
        layer, color = paper.ink(stroke)
        akin = any(layer == other or color == its != 7 for other, its in inks)
        return len(paper.by_pen[paper.pen(stroke)]) < _MOST_ONWARD * (1 if akin else 0.4) or has_length(
            stroke
        )

    for node in (n for n in graph.nodes if len(n.edges) == 1 and n.edges[0].strokes):
        angle = plane.heading(*node.edges[0].points[:2])
        reach = MISS * h + plane.extent(node.outline) / 2
        for i in filter(is_new, paper.sparse_lines_near(hull_of(node.outline), MISS)):
            in_line = plane.skew(paper.heading(i), angle) < IN_LINE_DEG
            starts = paper.end_gap(i, node.at) < reach and plane.length(node.edges[0].points) > h
            if starts and (
                node.symbol is None
                or (in_line and node.kind not in FIXTURES)
                or (paper.strokes[i].dashed and node.kind == "riser")
            ):
                alone = sum(paper.pen(k) == paper.pen(i) for k in paper.sparse_lines_near(node.at, MISS)) <= 2
                found.update([i] * (alone and is_likely(i) and paper.strokes[i].length > SMALL * h / 2))
    glyphs = Index([hull_of(n.outline) for n in graph.nodes if n.symbol])
    for edge in graph.edges():
        for i in filter(is_new, paper.sparse_lines_near(hull_of(edge.points), TOUCH)):
            tees = [p for p in paper.ends(i) if plane.project(p, edge.points)[1] < 2 * TOUCH * h]
            square = any(plane.skew(paper.heading(i), plane.foot(p, edge.points)[1]) > 40 for p in tees)
            alike = paper.strokes[i].dashed and (
                paper.ink(i) in inks or (square and not paper.strokes[i].chain)
            )
            if any(not glyphs.near(p, TOUCH * h) for p in tees) and (
                (alike and is_likely(i)) or has_length(i)
            ):
                found.add(i)
    lines: set[int] = set()
    for seed in sorted(found):
        lines |= set() if seed in lines else _piece_of_pipe(paper, seed)
    return lines


def _piece_of_pipe(paper: Paper, seed: int) -> set[int]:
    """The lines of one pen that hang together with this one, across symbols too. None if they make a mesh."""
    lines, joints = [seed], 0
    for line in lines:
        near = paper.lines_near(paper.index.shapes[line], CROSSING_GAP)
        for i in (i for i in near if paper.pen(i) == paper.pen(line) and i != line):
            gap = paper.index.gap(i, paper.index.shapes[line])
            joints += (
                gap < TOUCH * paper.h and min(paper.strokes[k].length for k in (i, line)) > SMALL * paper.h
            )
            in_line = all(
                abs(plane.local(p, paper.ends(line)[0], paper.heading(line))[1]) < TOUCH * paper.h
                for p in paper.ends(i)
            )
            if i not in lines and (in_line or gap < 2 * MISS * paper.h):
                lines.append(i)
        if len(lines) > _MOST_ONWARD:
            return set()
    long = sum(paper.strokes[i].length > SMALL * paper.h for i in lines)
    return set(lines) if joints / 2 < 1.25 * long else set()
