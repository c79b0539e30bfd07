"""Names written beside symbols. Our shapes are only common practice, so the drafter's word outranks them."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace

import shapely

from calc.findings import Finding, warning
from calc.kinds import BRANCHES, CHECK_VALVES, DEVICES, FIXTURES, METERS, STOP_VALVES
from dxfio.read import plane
from dxfio.read.callouts import Callout, stated
from dxfio.read.matching import assign
from dxfio.read.paper import MISS, TOUCH, Index, Paper, hull_of, points_of
from dxfio.read.styles import ON_PIPE, Style, is_weak
from dxfio.reading import Symbol
from symbols.names import REFERENCES

_FAMILIES = (BRANCHES, STOP_VALVES, CHECK_VALVES, METERS)
_BOXES = ("header", "tank", "booster")
_LARGEST = 30.0  # the longest side of one, in text heights
_GENERAL = {"stop_cock", "check_valve", "saddle", "meter"}
_NAMEABLE = DEVICES | {"plug", "drain_tap", "reducer", "riser"}


def unseat(paper: Paper, symbols: Sequence[Symbol], callouts: Sequence[Callout]) -> list[Symbol]:
    """The symbols less the built-in shapes that a name contradicts, whose strokes are then read afresh."""
    names = [c for c in callouts if c.label.kind in ON_PIPE and not (c.label.scope or c.label.utility)]
    boxes = Index([c.place for c in names])
    outlines = Index([hull_of(s.outline) for s in symbols])
    kept = []
    for k, symbol in enumerate(symbols):
        own = [
            names[j].label.kind
            for j in boxes.near(outlines.shapes[k], (2.5 if symbol.kind in BRANCHES else 1.2) * paper.h)
            if symbol.known_by == "builtin"
            and outlines.gap(k, boxes.shapes[j]) <= outlines.nearest_gap(boxes.shapes[j]) + 0.1 * paper.h
        ]
        if own and all(_contradicts(kind, symbol) for kind in own):
            paper.spent.difference_update(symbol.strokes)
        else:
            kept.append(symbol)
    return kept


def _contradicts(kind: str, symbol: Symbol) -> bool:
    if kind in FIXTURES - DEVICES:  # it may be a room's name, so only a branch is worth the doubt
        return symbol.kind in BRANCHES
    return not any(_related(kind, own) for own in (symbol.kind, *symbol.rivals))


def doubt_references(
    paper: Paper, symbols: Sequence[Symbol], callouts: Sequence[Callout], styles: Collection[Style]
) -> list[Symbol]:
    """The symbols, with each nameless built-in stake or manhole that a pipe passes through made unknown."""
    names = Index([c.box for c in callouts if c.label.kind in REFERENCES or stated(c.label) == {"tag"}])

    def is_on_pipe(symbol: Symbol) -> bool:
        lines = [i for i in paper.lines_near(hull_of(symbol.outline), TOUCH) if paper.style(i) in styles]
        offsets = [plane.local(p, symbol.at, paper.heading(lines[0])) for i in lines for p in paper.ends(i)]
        in_line = all(abs(across) < 0.3 * paper.h for _, across in offsets)
        return bool(lines) and in_line and min(offsets)[0] < 0 < max(offsets)[0]

    return [
        replace(s, kind="unknown", known_by="nothing", rivals=())
        if s.kind in REFERENCES
        and s.known_by == "builtin"
        and not names.near(s.at, 3 * paper.h)
        and is_on_pipe(s)
        else s
        for s in symbols
    ]


def named_boxes(paper: Paper, symbols: Sequence[Symbol], callouts: Sequence[Callout]) -> list[Symbol]:
    """A header or a tank is a closed figure of any size, which only its name tells from a ring of pipe."""
    outlines = Index([hull_of(s.outline) for s in symbols])
    found = []
    for callout in (c for c in callouts if c.label.kind in _BOXES and not (c.label.scope or c.label.rest)):
        where, reach = callout.place, MISS if callout.tip else 2.0
        if any(
            symbols[k].kind in ("unknown", callout.label.kind) for k in outlines.near(where, reach * paper.h)
        ):
            continue
        lines = [
            i
            for i in paper.sparse_lines_near(where, _LARGEST)
            if paper.strokes[i].length < _LARGEST * paper.h
        ]
        snapped = shapely.set_precision([paper.index.shapes[i] for i in lines], 0.01 * paper.h)
        rings = [shapely.Polygon(face.exterior) for face in shapely.get_parts(shapely.polygonize(snapped))]
        rings = [
            r for r in rings if r.distance(where) < reach * paper.h and r.convex_hull.area < 1.05 * r.area
        ]
        if rings:
            ring = min(rings, key=lambda r: (round(r.distance(where) / paper.h), r.area))
            inside = ring.buffer(0.05 * paper.h)
            strokes = tuple(i for i in lines if inside.contains(paper.index.shapes[i]))
            outline = points_of(ring)
            found.append(Symbol("unknown", (ring.centroid.x, ring.centroid.y), outline, "nothing", strokes))
            paper.spent.update(strokes)
    return found


def name_symbols(
    paper: Paper, symbols: Sequence[Symbol], callouts: Sequence[Callout]
) -> tuple[list[Symbol], list[Finding]]:
    """Let a device's name beside a shape say what it is, or what sort. The callout then points there."""
    symbols = list(symbols)
    outlines = Index([hull_of(s.outline) for s in symbols])
    names = [c for c in callouts if c.label.kind in _NAMEABLE and not (c.label.scope or c.label.utility)]
    options = []
    for callout in names:
        where = callout.tip or callout.box
        costs = {}
        for k in outlines.near(where, (1.0 if callout.tip else 3.0) * paper.h):
            if (penalty := _misfit(symbols[k], callout.label.kind)) is not None:
                costs[k] = (
                    outlines.gap(k, where) + 0.1 * math.dist(callout.centre, symbols[k].at)
                ) / paper.h + penalty
        options.append(costs)
    findings = []
    for callout, column in zip(names, assign(options, [5.0] * len(names)), strict=True):
        if column is None:
            continue
        symbol, kind = symbols[column], callout.label.kind
        callout.tip = symbol.at
        if symbol.kind == "unknown" or is_weak(symbol) or kind in symbol.rivals:
            symbols[column] = replace(symbol, kind=kind, known_by="text", name=callout.label.name, rivals=())
        elif _related(symbol.kind, kind):
            vaguer = kind in _GENERAL and symbol.known_by != "builtin"
            symbols[column] = replace(symbol, kind=symbol.kind if vaguer else kind, rivals=())
        elif symbol.known_by == "builtin":
            symbols[column] = replace(symbol, kind=kind, known_by="text", name=callout.label.name, rivals=())
        else:
            findings.append(warning("symbol-name-differs", symbol.at, kind=symbol.kind, text=callout.words))
    return symbols, findings


def _related(kind: str, other: str) -> bool:
    return kind == other or any(kind in family and other in family for family in _FAMILIES)


def _misfit(symbol: Symbol, kind: str) -> float | None:
    if symbol.kind == "unknown" or kind in symbol.rivals or _related(symbol.kind, kind):
        return 0.0
    if is_weak(symbol):
        return 1.5
    if kind in FIXTURES or kind == "riser":
        return None  # a note for `attaching`
    if symbol.kind in ON_PIPE and symbol.known_by == "builtin":
        return 2.0
    return 3.5 if symbol.kind in DEVICES else None
