"""Which lines may be pipe. A *style* is a layer and a colour; no layer name is asked of the drafter.

A style is taken for pipe when its lines explain symbols or pipe labels that no thriftier style explains.
Walls in a style of their own then stay out, even where they touch a pipe.
"""

import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence
from functools import cache

from calc.kinds import DEVICES, FIXTURES
from dxfio.read import plane
from dxfio.read.callouts import Callout
from dxfio.read.paper import MISS, TOUCH, Paper, hull_of, layer_matches
from dxfio.reading import Symbol
from symbols.label import Utility

Style = tuple[str, int]

ON_PIPE = DEVICES | FIXTURES | {"plug", "drain_tap", "riser", "reducer", "unknown"}

_LAYER_WORDS: dict[Utility, tuple[str, ...]] = {
    "hot": ("給湯", "hot"),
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


def pipe_styles(paper: Paper, symbols: Sequence[Symbol], callouts: Sequence[Callout]) -> set[Style]:
    counts = {style: len(members) for style, members in paper.by_style.items()}
    if paper.options.pipe_layers:
        return {style for style in counts if layer_matches(style[0], paper.options.pipe_layers)}
    witnesses = [_at_symbol(paper, s) for s in symbols if s.kind in ON_PIPE - {"unknown"} and not is_weak(s)]
    # A lone length is no witness: it may be the dimension of a wall.
    witnesses += [
        _at_label(paper, c) for c in callouts if c.about_pipe and c.label.size_mm and not c.label.rest
    ]
    witnesses += [_at_mark(paper, c) for c in callouts if c.label.family or c.label.one_room]
    chosen = {style for style in counts if layer_utility(style[0]) and style not in paper.crowded}
    witnesses = [w - chosen for w in witnesses]
    while witnesses := [w for w in witnesses if w and not w & chosen]:
        votes = Counter(style for w in witnesses for style in w)
        chosen.add(max(sorted(votes), key=lambda s: votes[s] / max(counts[s], 40) ** 0.5))
    return chosen


def dashed_onward(paper: Paper, styles: Collection[Style]) -> set[Style]:
    """The styles of the dashed lines that start where lines of these styles end: existing pipe."""
    ends = [end for i in paper.lines_in(set(styles) - paper.crowded) for end in paper.ends(i)]
    reach = 2 * MISS * paper.h  # there may be a riser mark between them
    return {
        paper.style(i)
        for end, near in zip(ends, paper.index.near_each(ends, reach), strict=True)
        for i in near
        if paper.strokes[i].dashed and paper.end_gap(i, end) < reach
    } - paper.crowded


def is_weak(symbol: Symbol) -> bool:
    """A bare circle is a riser mark only if it turns out to lie on the service."""
    return symbol.kind == "riser" and symbol.known_by != "name"


def _at_symbol(paper: Paper, symbol: Symbol) -> set[Style]:
    """The styles of the lines that end at a symbol, or failing that pass through its middle."""
    outline, h = hull_of(symbol.outline), paper.h
    reach = plane.extent(symbol.outline) / 2 + MISS * h
    ending, passing = set(), set()
    for i in paper.lines_near(outline, MISS):
        points = paper.strokes[i].points
        foot, angle = plane.foot(symbol.at, points)
        aims = abs(plane.local(symbol.at, foot, angle)[1]) < 0.4 * h or symbol.kind in ("header", "tank")
        if aims and paper.end_gap(i, symbol.at) < reach:
            ending.add(paper.style(i))
        elif aims:
            passing.add(paper.style(i))
    return ending if ending - paper.crowded and symbol.kind in FIXTURES else ending | passing


def _at_mark(paper: Paper, callout: Callout) -> set[Style]:
    """The styles of the lines that end freely at a dwelling mark."""
    place = callout.place
    return {
        paper.style(i)
        for i in paper.sparse_lines_near(place, 2.0)
        for end in paper.ends(i)
        if place.distance(hull_of([end])) < 2 * paper.h and paper.sparse_lines_near(end, TOUCH) == [i]
    }


def _at_label(paper: Paper, callout: Callout) -> set[Style]:
    if callout.span:
        return {paper.style(i) for i in paper.lines_near(plane.between(*callout.span), MISS)}
    if callout.tip:
        return {paper.style(i) for i in paper.lines_near(callout.tip, MISS)}
    near = paper.lines_near(callout.box, 2.0)
    level = plane.skew(callout.angle_deg, 0) < 1
    return {paper.style(i) for i in near if level or plane.skew(paper.heading(i), callout.angle_deg) < 8}
