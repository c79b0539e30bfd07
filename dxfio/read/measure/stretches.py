"""A run cut into the stretches that its labels cover."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from calc.findings import Finding, InputError, error, warning
from dxfio.read import plane
from dxfio.read.attach import Placed
from dxfio.read.paper import Paper, figure_of, points_of
from dxfio.read.roles.graph import Graph
from dxfio.read.tolerances import MOST_LABELS
from dxfio.read.topology.runs import Run
from symbols.label import Label, combine, stated


@dataclass(frozen=True, slots=True)
class Stretch:
    start: float
    end: float
    placed: Placed | None = None

    @property
    def label(self) -> Label:
        return self.placed.label if self.placed else Label()


def stretches(
    graph: Graph, run: Run, placed: Sequence[Placed], h: float, findings: list[Finding]
) -> list[Stretch]:
    """Labels that complete or repeat one another count as one; the rest each cover their own part."""
    if len(placed) > MOST_LABELS:
        raise InputError(error("too-many-labels", run.points[0], count=len(placed), limit=MOST_LABELS))
    groups = [p for p in placed if stated(p.label) or p.rise_m is not None]
    while pairs := [
        (abs(a.along - b.along), i, j)
        for i, a in enumerate(groups)
        for j, b in enumerate(groups[:i])
        if _agree(a, b, h)
    ]:
        _, i, j = min(pairs)
        a, b = groups.pop(i), groups[j]
        lead = a if a.label.length_m else b
        groups[j] = replace(
            lead, label=combine(a.label, b.label), rise_m=b.rise_m if a.rise_m is None else a.rise_m
        )
    groups.sort(key=lambda p: p.along)
    found, start = [], 0.0
    for k, here in enumerate(groups):
        end = run.size
        if k + 1 < len(groups):
            after = groups[k + 1]
            if after.along - here.along < h and here.until is None and not _are_apart(here, after, h):
                words = {"first": here.callout.words, "second": after.callout.words}
                findings.append(error("conflicting-labels", after.callout.centre, "", **words))
            end = _boundary(graph, run, start, here, after, h, findings)
        found.append(Stretch(start, end, here))
        start = end
    return found or [Stretch(0.0, run.size)]


def doubted_lengths(paper: Paper, graph: Graph, run: Run, cut: Sequence[Stretch]) -> list[Finding]:
    """On an isometric, the parts of a run that a length covers though it seems to be meant for less."""
    findings = []
    for stretch in cut:
        placed = stretch.placed
        if (
            placed is None
            or not placed.label.length_m
            or placed.callout.span
            or placed.until
            or not placed.callout.texts
        ):
            continue
        for along, sure in _divisions(paper, graph, run, several=len(cut) > 1 and not placed.callout.tip):
            own, other = (stretch.start, stretch.end)[:: 1 if placed.along < along else -1]
            centred = abs((own + along) / 2 - placed.along) < 0.5 * paper.h
            if stretch.start + 3 * paper.h < along < stretch.end - 3 * paper.h and (sure or centred):
                at = plane.place(run.points, (along + other) / 2)[0]
                findings.append(warning("length-doubted", at, text=placed.callout.words))
                break
    return findings


def _divisions(paper: Paper, graph: Graph, run: Run, several: bool) -> Iterator[tuple[float, bool]]:
    """Where a length may end: surely at a left-out line's tee, perhaps at any symbol or at
    the road's edge."""
    for along, (_, n) in run.stops:
        if graph.nodes[n].kind == "reducer" or (several and graph.nodes[n].symbol):
            yield along, False
    ends, line = [], figure_of(run.points)
    for i in paper.sparse_lines_near(line, 1.0):
        (away, along), (far, _) = sorted(plane.project(end, run.points)[::-1] for end in paper.ends(i))
        across = plane.skew(paper.heading(i), plane.place(run.points, along)[1]) > 10
        if across and away < paper.h and far > 1.5 * paper.h:
            ends.append((along, away))
        elif across and (met := line & paper.index.shapes[i]).length == 0 and paper.is_boundary(i):
            yield from ((plane.project(p, run.points)[0], False) for p in points_of(met))
    for along, away in ends:
        # Two ends together are a crossing's gap or hop.
        if away < 0.4 * paper.h and sum(abs(along - other) < 2 * paper.h for other, _ in ends) == 1:
            yield along, True


def _are_apart(first: Placed, second: Placed, h: float) -> bool:
    """Two leaders may point at places that are close, and still not the same."""
    return bool(first.callout.tip and second.callout.tip) and second.along - first.along > h / 2


def _agree(a: Placed, b: Placed, h: float) -> bool:
    shared = stated(a.label) & stated(b.label)
    same = all(getattr(a.label, name) == getattr(b.label, name) for name in shared)
    if "size_mm" in shared and not (a.label.length_m or b.label.length_m):
        return a.label == b.label or (same and abs(a.along - b.along) < 2 * h)
    return same and ("length_m" not in shared or (abs(a.along - b.along) < h and a.until is None))


def _boundary(
    graph: Graph, run: Run, start: float, here: Placed, after: Placed, h: float, findings: list[Finding]
) -> float:
    """Where one label's part ends: at a reducer, a joint or a symbol, so that the label is in its middle."""
    if here.until is not None:
        return here.until
    if here.callout.span:
        return max(plane.project(p, run.points)[0] for p in here.callout.span)
    ideal = 2 * here.along - start
    likely = {"reducer": -99.0, "meter": -9.0, "meter_unit": -9.0, "": 0.0}
    places = [
        (abs(along - ideal) / h + likely.get(graph.nodes[node].kind, 1.0), along)
        for along, (_, node) in run.stops
        if here.along < along < after.along
    ]
    if places:
        return min(places)[1]
    guess = ideal if here.along < ideal < after.along else (here.along + after.along) / 2
    if not here.label.length_m:
        findings.append(warning("change-not-marked", plane.place(run.points, guess)[0]))
    return guess
