"""The main: the line that passes through a branch symbol. It is not calculated."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from calc.findings import Point
from calc.kinds import BRANCHES
from dxfio.read import plane
from dxfio.read.callouts import Callout
from dxfio.read.paper import MISS, TOUCH, Paper, hull_of
from dxfio.reading import Main, Symbol


def find_main(paper: Paper, branch: Symbol, callouts: Sequence[Callout]) -> tuple[Main, set[int]]:
    """The main through a branch, and its strokes; an empty one where none is drawn."""
    labels = [c for c in callouts if c.label.utility == "main"]
    radius = plane.extent(branch.outline) / 2.8
    lines = [
        i
        for i in paper.lines_near(hull_of(branch.outline), MISS)
        if paper.strokes[i].length > 0 and _passes(paper, i, branch.at, 0.6 * radius + TOUCH * paper.h)
    ]
    best: tuple[tuple[bool, bool, bool, float], list[int]] | None = None
    for line in lines:
        angle = _heading_at(paper, line, branch.at)
        alike = [
            i
            for i in lines
            if paper.style(i) == paper.style(line) and plane.skew(_heading_at(paper, i, branch.at), angle) < 6
        ]
        along = [plane.local(p, branch.at, angle)[0] for i in alike for p in paper.ends(i)]
        shorter_side = min(max(along), -min(along))
        through = shorter_side > radius + MISS * paper.h
        named = any(_beside(paper, c, i) for c in labels for i in alike)
        rank = (paper.style(line) not in paper.crowded, through, named, shorter_side)
        if (through or named) and (best is None or rank > best[0]):
            best = rank, alike
    if best is None:
        return Main(), set()
    strokes = _prolong(paper, set(best[1]))
    angle = _heading_at(paper, best[1][0], branch.at)
    corners = {p for i in strokes for p in paper.strokes[i].points}
    points = tuple(sorted(corners, key=lambda p: plane.local(p, branch.at, angle)))
    labels += _claim_labels(paper, strokes, callouts)
    gaps = [(plane.project(c.tip or c.centre, points)[1], k) for k, c in enumerate(labels) if c.label.size_mm]
    if not gaps or min(gaps)[0] > 15 * paper.h:
        return Main(points), strokes
    label = labels[min(gaps)[1]].label
    return Main(points, label.material, label.size_mm), strokes


def seat_branches(
    symbols: Sequence[Symbol], mains: Mapping[Point, Main], callouts: Sequence[Callout]
) -> tuple[list[Symbol], dict[Symbol, Main]]:
    """The symbols, and each branch's main. A shape known only by its name is put on that main."""
    seated, by_branch = list(symbols), {}
    for k, branch in enumerate(symbols):
        if branch.kind not in BRANCHES:
            continue
        main = mains[branch.at]
        if branch.known_by == "text" and main.points:
            foot = plane.foot(branch.at, main.points)[0]
            seated[k] = replace(branch, at=foot)
            for callout in (c for c in callouts if c.tip == branch.at):
                callout.tip = foot
        by_branch[seated[k]] = main
    return seated, by_branch


def _claim_labels(paper: Paper, main: set[int], callouts: Sequence[Callout]) -> list[Callout]:
    """A size with no length is the main's if it lies along it, and nearer to it than to any other line."""
    claimed = []
    for callout in callouts:
        if callout.about_pipe and callout.label.size_mm and not callout.label.length_m:
            where = callout.tip or callout.centre
            lines = [i for i in paper.sparse_lines_near(where, 2.5) if _beside(paper, callout, i)]
            if lines and min(lines, key=lambda i: paper.index.gap(i, where)) in main:
                others = [i for i in paper.sparse_lines_near(callout.box, 1.0) if i not in main]
                if callout.label.size_mm >= 50 or (callout.label.size_mm >= 30 and not others):
                    callout.label = replace(callout.label, utility="main")
                    claimed.append(callout)
    return claimed


def _heading_at(paper: Paper, stroke: int, at: Point) -> float:
    points = paper.strokes[stroke].points
    return plane.foot(at, points)[1]


def _passes(paper: Paper, stroke: int, at: Point, within: float) -> bool:
    """Whether the stroke, or its prolongation, comes this close to `at`."""
    points = paper.strokes[stroke].points
    foot, angle = plane.foot(at, points)
    return abs(plane.local(at, foot, angle)[1]) <= within


def _beside(paper: Paper, callout: Callout, stroke: int) -> bool:
    if callout.tip:
        return paper.index.gap(stroke, callout.tip) < MISS * paper.h
    parallel = plane.skew(paper.heading(stroke), callout.angle_deg) < 6
    return parallel and paper.index.gap(stroke, callout.box) < 2 * paper.h


def _prolong(paper: Paper, strokes: set[int]) -> set[int]:
    """Add the strokes of the same style that carry on from these, nearly straight."""
    waiting = list(strokes)
    while waiting:
        line = waiting.pop()
        for end in paper.ends(line):
            for i in paper.lines_near(end, MISS):
                if (
                    i not in strokes
                    and paper.style(i) == paper.style(line)
                    and paper.end_gap(i, end) <= MISS * paper.h
                    and plane.skew(_heading_at(paper, i, end), _heading_at(paper, line, end)) < 12
                ):
                    strokes.add(i)
                    waiting.append(i)
    return strokes
