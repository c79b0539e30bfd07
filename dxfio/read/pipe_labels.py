"""Pipe labels to runs."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from calc.findings import Finding, error
from calc.kinds import DEVICES, FIXTURES
from dxfio.read import plane
from dxfio.read.callouts import PIPE_FIELDS, Callout, only, stated
from dxfio.read.graph import Edge, Graph, Node
from dxfio.read.hugging import Lines
from dxfio.read.matching import DOUBT, assign, doubtful
from dxfio.read.notes import NodeNotes
from dxfio.read.paper import Index, Paper, figure_of, hull_of
from dxfio.read.runs import Run
from symbols.label import Label

_SIZES = (13, 20, 25, 30, 40, 50, 75)  # a lone one of these numbers is a size
_WALL = 2.5  # the cost of belonging to a line in a ring with no symbol
_FOREIGN = 2.0  # and to one in a style that no pipe of the service has
_SECOND = 2.0  # the cost of being a run's second label of a sort


@dataclass(frozen=True, slots=True)
class Placed:
    along: float
    label: Label
    callout: Callout
    contested: bool = False  # it fits a run that does not adjoin its own nearly as well


@dataclass
class PipeLabels:
    on_run: dict[Run, list[Placed]] = field(default_factory=lambda: defaultdict(list))
    adrift: list[tuple[Callout, Edge]] = field(default_factory=list)  # on lines that no branch feeds
    findings: list[Finding] = field(default_factory=list)


def meaning(callout: Callout) -> Label:
    """What a callout says of a pipe, with a lone number read as a size, millimetres or metres."""
    label = only(callout.label, PIPE_FIELDS)
    number = label.number
    if number is None:
        return label
    if number in _SIZES and not callout.span and not label.size_mm:
        return replace(label, number=None, size_mm=int(number))
    return replace(
        label, number=None, length_m=label.length_m or (number / 1000 if number >= 100 else number)
    )


def is_pipe_label(callout: Callout) -> bool:
    label = callout.label
    sure = label.size_mm and (label.material or label.length_m)
    return callout.about_pipe and not label.garbled and bool(sure or not label.rest)


def is_sure(callout: Callout) -> bool:
    """Whether it can be about nothing but a pipe."""
    label = callout.label
    return is_pipe_label(callout) and bool(label.size_mm and (label.material or label.length_m))


def attach_pipe_labels(
    paper: Paper,
    graph: Graph,
    runs: Sequence[Run],
    callouts: Sequence[Callout],
    notes: NodeNotes,
    upright: bool,
) -> PipeLabels:
    matcher = _Matcher(paper, graph, [r for r in runs if not r.link], upright)
    labels = [c for c in callouts if is_pipe_label(c) and c not in notes.used]
    fits = {c: matcher.lines.fits(c) for c in labels}
    labels = _less_device_sizes(paper, graph, matcher.runs, labels, fits, notes)
    matcher.match({c: fits[c] for c in labels if meaning(c).length_m})
    matcher.match({c: fits[c] for c in labels if not meaning(c).length_m})
    return matcher.found


class _Matcher:
    """Each label goes to a run of its own, to one that has a label already, or to a line that is no run."""

    def __init__(self, paper: Paper, graph: Graph, runs: list[Run], upright: bool) -> None:
        self.paper, self.graph, self.runs, self.upright = paper, graph, runs, upright
        ours = {edge for run in runs for _, (edge, _) in run.stops}
        self.pipe_strokes = {i for e in ours for i in e.strokes}
        self.aloof = _other_edges(paper, graph, ours)
        self.others = list(self.aloof)
        self.lines = Lines([r.points for r in runs], paper.h, upright)
        self.other_lines = Lines([e.points for e in self.others], paper.h, upright)
        self.found = PipeLabels()

    def match(self, fits: dict[Callout, dict[int, tuple[float, float]]]) -> None:
        rows = list(fits)
        options = [_costs(c, fits[c], self.runs) for c in rows]
        elsewhere = [self._elsewhere(c) for c in rows]
        spare = [min(elsewhere[k][0], self._as_second(c, options[k]), 99.0) for k, c in enumerate(rows)]
        chosen = assign(options, spare)
        for callout, k, costs, (away, adrift) in zip(rows, chosen, options, elsewhere, strict=True):
            if k is None and min(costs.values(), default=math.inf) < min(away, 2.5):
                k = min(costs, key=costs.__getitem__)
            if k is not None:
                run = self.runs[k]
                rivals = {self.runs[j] for j, cost in costs.items() if cost < costs[k] + 1.0}
                contested = bool(rivals - {run, run.feeder, *run.onward})
                placed = Placed(fits[callout][k][1], meaning(callout), callout, contested)
                self.found.on_run[run].append(placed)
            elif adrift:
                self.found.adrift.append((callout, adrift))
        for row in doubtful(options, spare, chosen, [meaning(c) for c in rows]):
            if chosen[row] is not None and rows[row].label.number is None:
                self.found.findings.append(error("ambiguous-label", rows[row].centre, text=rows[row].words))

    def _as_second(self, callout: Callout, costs: dict[int, float]) -> float:
        """The cost of sharing the run that it fits best. A size often changes at a meter."""
        if not costs:
            return math.inf
        k = min(costs, key=costs.__getitem__)
        metered = any(self.graph.nodes[n].kind in ("meter", "reducer") for _, (_, n) in self.runs[k].stops)
        return costs[k] + (3 * DOUBT if metered and not meaning(callout).length_m else _SECOND)

    def _elsewhere(self, callout: Callout) -> tuple[float, Edge | None]:
        """The cost of its being about no run, and the unfed line that it may then label."""
        background = _background(self.paper, callout, self.pipe_strokes, self.upright)
        fits = self.other_lines.fits(callout)
        if not fits:
            return background, None
        cost, k = min((cost, k) for k, (cost, _) in fits.items())
        edge = self.others[k]
        away = min(cost + (self.aloof[edge] if callout.label.size_mm else 0.5), background)
        return away, edge if cost < 2.5 and self.aloof[edge] < _WALL else None


def _costs(callout: Callout, fits: dict[int, tuple[float, float]], runs: Sequence[Run]) -> dict[int, float]:
    """A size with no length, written along a straight pipe across a tee, holds from before that tee."""
    costs = {k: cost for k, (cost, _) in fits.items()}
    if meaning(callout).length_m:
        return costs
    along = {
        runs[k]: cost
        for k, cost in costs.items()
        if plane.skew(plane.heading(*runs[k].points[:2]), callout.angle_deg) < 8
    }
    for k, cost in costs.items():
        run = runs[k]
        if run in along and run.feeder in along and abs(along[run.feeder] - cost) < DOUBT:
            costs[k] = cost + 2 * DOUBT
    return costs


def _other_edges(paper: Paper, graph: Graph, ours: set[Edge]) -> dict[Edge, float]:
    """The lines that no branch feeds, each with how unlike a pipe it is: walls have rings and no symbols."""
    found = {}
    styles = {paper.style(i) for e in ours for i in e.strokes}
    for component in graph.components():
        edges = graph.edges(component)
        bare = not any(graph.nodes[n].symbol for n in component)
        cost = 0.5 if not bare else _WALL if len(edges) >= len(component) else 1.0
        for edge in (e for e in edges if e not in ours and not e.link):
            foreign = bool(edge.strokes) and paper.style(edge.strokes[0]) not in styles
            found[edge] = max(cost, _FOREIGN) if foreign else cost
    return found


def _background(paper: Paper, callout: Callout, pipes: set[int], upright: bool) -> float:
    """The cost of taking a lone figure for the dimension of a wall or a boundary."""
    if callout.label.size_mm or callout.label.material or callout.tip or callout.span:
        return math.inf
    near = [i for i in paper.sparse_lines_near(callout.box, 1.0) if i not in pipes]
    near = [i for i in near if plane.skew(paper.heading(i), callout.angle_deg) < 4]
    fits = Lines([paper.strokes[i].points for i in near], paper.h, upright).fits(callout)
    return min((cost + 0.6 for cost, _ in fits.values()), default=math.inf)


def _less_device_sizes(
    paper: Paper,
    graph: Graph,
    runs: Sequence[Run],
    labels: list[Callout],
    fits: dict[Callout, dict[int, tuple[float, float]]],
    notes: NodeNotes,
) -> list[Callout]:
    """Give a lone `φ40` at a device or fixture to that, unless this drafter labels pipes so."""
    lone = [c for c in labels if stated(c.label) == {"size_mm"}]
    things = [n for n, node in enumerate(graph.nodes) if node.symbol and node.kind in DEVICES | FIXTURES]
    index = Index([hull_of(s.outline) for n in things if (s := graph.nodes[n].symbol)])
    at_thing = {}
    for callout in lone:
        near = [
            things[k] for k in index.near(callout.tip or callout.box, (0.3 if callout.tip else 1.8) * paper.h)
        ]
        if near:
            node = min(near, key=lambda n: math.dist(graph.nodes[n].at, callout.tip or callout.centre))
            aside = abs(plane.local(graph.nodes[node].at, callout.centre, callout.angle_deg)[0])
            hugs = min((cost for cost, _ in fits[callout].values()), default=9) < 1.0
            close = index.nearest_gap(callout.box) < 0.8 * paper.h and len(graph.nodes[node].edges) > 1
            if callout.tip or aside < paper.h or close or not hugs:
                at_thing[callout] = node
    best = {c: min(fit, key=lambda k: fit[k]) for c, fit in fits.items() if fit}
    sized = {best[c] for c in labels if c in best and c not in at_thing and meaning(c).size_mm}
    own_sizes = {(best[c], meaning(c).size_mm) for c in labels if c in best and c not in at_thing}
    for callout, node in at_thing.items():
        k = best.get(callout)
        aside = abs(plane.local(graph.nodes[node].at, callout.centre, callout.angle_deg)[0])
        if (k, callout.label.size_mm) in own_sizes and aside > paper.h and not callout.tip:
            continue  # a device's size is written when it is not the pipe's
        pipes_so = len(at_thing) < len(lone) or (k is not None and runs[k].feeder is None)
        plain = k is None or k in sized or not pipes_so or callout.tip
        if (plain or _is_abreast(callout, graph.nodes[node], runs[k or 0], paper.h)) and not notes[
            node
        ].size_mm:
            notes.add(node, callout)
    return [c for c in labels if c not in notes.used]


def _is_abreast(callout: Callout, device: Node, run: Run, h: float) -> bool:
    """Whether a label stands at a device in mid-pipe, and not where the run's own label would."""
    if device.symbol is None or len(device.edges) < 2:
        return False
    along = plane.project(callout.centre, run.points)[0]
    parallel = plane.skew(plane.place(run.points, along)[1], callout.angle_deg) < 8
    if parallel and abs(along - run.size / 2) < 0.5 * h:
        return False
    to_pipe = callout.box.distance(figure_of(run.points))
    return bool(callout.box.distance(hull_of(device.symbol.outline)) < to_pipe + 0.2 * h)
