"""The common symbols, known by their make-up and not by their exact proportions.

A valve is a cross or a bow tie. A check valve is an N, or a triangle against a bar. A triangle or a V along
the pipe is a reducer or a flow arrow.
"""

import math
import re
from functools import cache
from itertools import pairwise

from calc.findings import Point
from dxfio.read import plane
from dxfio.read.decisions import KINDS
from dxfio.read.paper import Paper
from dxfio.read.roles import Node
from dxfio.read.tolerances import DOT, STRAIGHT_DEG
from symbols.shapes import builtin_shapes
from symbols.words import capitals, tidy

Segment = tuple[Point, Point]

_MORE_LETTERS = {
    "meter": "メ 水M W.M MT",
    "water_heater": "給 給湯 G B GB EC EH GW GWH HW EQ ボ 温",
    "header": "HD HDR",
    "strainer": "Y ST",
}
_IN_BLOCK_NAMES = {
    kind: re.compile(f"(?<![A-Z])(?:{words})(?![A-Z])")
    for kind, words in {
        "check_valve": "CHECK|CHK|GYAKUSHI(?:BEN)?|CHAKKI",
        "gate_valve": "GATE|SHIKIRI(?:BEN)?",
        "stop_cock": "STOP|SHISUI|OTSU|COCK|VALVE",
        "meter": "MTR|WM|META|RYOSUIKI",
        "strainer": "STR",
        "drain_cock": "MIZUNUKI",
        "tap": "SUISEN|JAGUCHI|KARAN",
    }.items()
}


@cache
def _lettered() -> dict[str, str]:
    own = {s.letters[0].text: s.kind for s in builtin_shapes() if s.letters and s.kind in KINDS}
    return {letters: kind for kind, words in _MORE_LETTERS.items() for letters in words.split()} | own


def common_kind(paper: Paper, node: Node, decoration: str) -> str | None:
    """By its make-up, else by an abbreviation in its block's name."""
    kind, name = _by_make_up(paper, node, decoration), capitals(node.symbol.name if node.symbol else "")
    return kind or next((kind for kind, pattern in _IN_BLOCK_NAMES.items() if pattern.search(name)), None)


def _by_make_up(paper: Paper, node: Node, decoration: str) -> str | None:
    symbol = node.symbol
    if symbol is None or not symbol.strokes:
        return None
    if symbol.texts:
        kinds = {_lettered().get(capitals(tidy(paper.sheet.texts[i].text))) for i in symbol.texts} - {None}
        return kinds.pop() if len(kinds) == 1 else None
    size = plane.extent(symbol.outline)
    ways = [
        plane.heading(*sorted((e.points[0], e.points[-1]), key=lambda p: math.dist(p, node.at)))
        for e in node.edges
    ]
    if (
        size < DOT * math.sqrt(2) * paper.h
        and len(ways) > 1
        and any(paper.strokes[i].role for i in symbol.strokes)
    ):
        return decoration
    axis = next((a for a in ways for b in ways if plane.turn(a, b) > STRAIGHT_DEG), None)
    if axis is None:
        return None
    strokes = [paper.strokes[i] for i in symbol.strokes]
    rounds = [s for s in strokes if s.form in ("circle", "arc") or len(s.points) > 7]
    local = [[plane.local(p, node.at, axis) for p in s.points] for s in strokes if s not in rounds]
    slack = 0.06 * size
    segments = [
        (a, b)
        for points in local
        for a, b in pairwise(points)
        if math.dist(a, b) > 2 * slack and max(abs(a[1]), abs(b[1])) > slack
    ]
    ringed = any(plane.extent(s.points) > 0.8 * size for s in rounds)
    if rounds and not ringed and not _is_crossed(segments, slack):
        return "check_valve" if _pointed(segments, slack) else None
    return _by_lines(segments, slack, ringed, any(s.role for s in strokes), decoration)


def _by_lines(
    segments: list[Segment], slack: float, ringed: bool, filled: bool, decoration: str
) -> str | None:
    bars = [s for s in segments if s[0][1] * s[1][1] < 0 and min(abs(s[0][1]), abs(s[1][1])) > slack]
    if _is_crossed(segments, slack):
        if len({frozenset(s) for s in segments}) > (9 if filled or ringed else 8):
            return None
        outer = [s for s in bars if abs(_crossing(s)) > 2 * slack]
        return "stop_cock_b" if ringed else "gate_valve" if outer else "stop_cock"
    if ringed:
        return None
    if len(segments) == 3 and _is_zigzag(segments, slack):
        return "check_valve"
    if apex := _pointed(segments, slack):
        if any(abs(_crossing(bar) - apex[0]) < 2 * slack for bar in bars):
            return "check_valve"
        if len(set(map(frozenset, segments))) <= 6 and all(
            abs(_crossing(bar) - apex[0]) > 2 * slack for bar in bars
        ):
            return decoration if filled or not bars else "reducer"
    arms = [s for s in segments if s not in bars and min(abs(s[0][1]), abs(s[1][1])) < slack]
    if (
        len(arms) == 1
        and 20 < plane.skew(plane.heading(*arms[0]), 0) < 70
        and len(bars) in (0, 2)
        and len(segments) == len(bars) + 2
    ):
        return "strainer"
    return None


def _crossing(bar: Segment) -> float:
    """Where a stroke crosses the pipe."""
    (x, y), (u, v) = bar
    return x + (u - x) * y / (y - v)


def _is_crossed(segments: list[Segment], slack: float) -> bool:
    """Whether two lines pass through one point of the pipe, each showing on both sides of it."""
    for centre in {0.0, *(_crossing(s) for s in segments if abs(s[0][1] - s[1][1]) > slack)}:
        rays = [
            plane.heading((centre, 0.0), p)
            for s in segments
            if abs(plane.local((centre, 0.0), s[0], plane.heading(*s))[1]) < slack
            for p in s
            if abs(p[1]) > 1.5 * slack
        ]
        lines = [a for a in rays if any(plane.turn(a, b) > STRAIGHT_DEG for b in rays)]
        if any(plane.skew(a, b) > 15 for a in lines for b in lines):
            return True
    return False


def _pointed(segments: list[Segment], slack: float) -> Point | None:
    """The point on the pipe at which two strokes from its two sides meet, as an arrow's do."""
    arms = [
        (near, far)
        for a, b in segments
        for near, far in ((a, b), (b, a))
        if abs(near[1]) < slack < abs(far[1])
    ]
    for near, far in arms:
        for other, its_far in arms:
            opening = plane.turn(plane.heading(near, far), plane.heading(other, its_far))
            if math.dist(near, other) < slack and far[1] * its_far[1] < 0 and opening < 130:
                return near
    return None


def _is_zigzag(segments: list[Segment], slack: float) -> bool:
    """Two parallel strokes, joined by a third from the head of one to the foot of the other."""
    for middle in segments:
        first, second = (s for s in segments if s is not middle)
        joined = [any(math.dist(end, p) < slack for s in (first, second) for p in s) for end in middle]
        if (
            all(joined)
            and plane.skew(plane.heading(*first), plane.heading(*second)) < 10
            and middle[0][1] * middle[1][1] < 0
        ):
            return True
    return False
