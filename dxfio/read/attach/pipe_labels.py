"""Pipe labels to runs."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace

from calc.findings import error
from calc.kinds import DEVICES, FIXTURES
from dxfio.read import plane
from dxfio.read.attach.placed import PipeLabels, Placed
from dxfio.read.glyphs import NodeNotes
from dxfio.read.matching import assign, doubtful
from dxfio.read.paper import Index, Paper, figure_of, hull_of
from dxfio.read.roles import Edge, Graph, Node
from dxfio.read.text.callouts import Callout, is_millimetres, is_pipe_label, meaning
from dxfio.read.text.placement import Lines
from dxfio.read.tolerances import DOUBT, GOOD_FIT, SECOND_LABEL, STEM_LABEL, TIP_REACH, TOUCH, WALL_LABEL
from dxfio.read.topology import Run, Topology
from symbols.label import Label, only, stated

Fits = dict[int, tuple[float, float]]


def attach_pipe_labels(
    paper: Paper, topology: Topology, notes: NodeNotes, uprights: Sequence[Callout]
) -> PipeLabels:
    """`uprights` state a rise or a height, and can only be about a vertical run of an isometric."""
    matcher = _Matcher(paper, topology)
    labels = [c for c in topology.callouts if is_pipe_label(c) and c not in notes.used and not c.answered]
    fits = {c: matcher.lines.fits(c) for c in (*labels, *uprights)}
    headers = Index([hull_of(node.outline) for node in topology.graph.nodes if node.kind == "header"])
    for callout in (c for c in labels if c.tip and c.label.length_m and headers.near(c.tip, 0)):
        if not matcher.lines.index.near(callout.place, TOUCH * paper.h):
            fits[callout] = {}  # it is about the header's own body, and no branch beside it
    labels = _less_device_sizes(paper, topology.graph, matcher.runs, labels, fits, notes)
    for callout in (c for c in fits if c in uprights or c.label.height_m):
        fits[callout] = {k: fit for k, fit in fits[callout].items() if matcher.runs[k] in matcher.vertical}
    lengths = [c for c in labels if meaning(c).length_m]
    matcher.match({c: fits[c] for c in lengths if c.span or c.label.number is None})
    matcher.fill(
        {c: fits[c] for c in (*lengths, *uprights) if c in uprights or (c.label.number and not c.span)}
    )
    matcher.match({c: fits[c] for c in labels if not meaning(c).length_m})
    for answer in (c for c in topology.callouts if c.answered):
        matcher.obey(answer, notes)
    return matcher.found


class _Matcher:
    """Each label goes to a run of its own, to one that has a label already, or to a line that is no run."""

    def __init__(self, paper: Paper, topology: Topology) -> None:
        self.paper, self.graph, self.upright = paper, topology.graph, topology.upright
        self.runs = [r for figure in topology.figures for r in figure.runs if not r.link]
        isometric = [
            r for figure in topology.figures if figure.kind == "isometric" for r in figure.runs if not r.link
        ]
        self.isometric, self.vertical = set(isometric), {r for r in isometric if r.is_vertical(paper.h)}
        self.stems = {r for r in isometric if r.is_stem(paper.h)}
        ours = {edge for run in self.runs for _, (edge, _) in run.stops}
        self.pipe_strokes = {i for e in ours for i in e.strokes}
        self.aloof = _other_edges(self.graph, ours)
        self.others = list(self.aloof)
        self.lines = Lines([r.points for r in self.runs], paper.h, self.upright)
        self.other_lines = Lines([e.points for e in self.others], paper.h, self.upright)
        self.found = PipeLabels()

    def _costs(self, callout: Callout, fits: Fits) -> dict[int, float]:
        costs = _costs(callout, fits, self.runs)
        return {
            k: cost + STEM_LABEL * (self.runs[k] in self.stems and not callout.tip)
            for k, cost in costs.items()
        }

    def match(self, fits: dict[Callout, Fits]) -> None:
        rows = list(fits)
        options = [self._costs(c, fits[c]) for c in rows]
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
                self.found.on_run[run].append(
                    Placed(fits[callout][k][1], meaning(callout), callout, contested)
                )
            elif adrift:
                self.found.adrift.append((callout, adrift))
            elif away < GOOD_FIT:
                self.found.background.add(callout)
        for row in doubtful(options, spare, chosen, [meaning(c) for c in rows]):
            if (k := chosen[row]) is not None and rows[row].label.number is None:
                finding = error("ambiguous-label", rows[row].centre, text=rows[row].words)
                self.found.doubts.append((self.runs[k], rows[row], finding))

    def fill(self, fits: dict[Callout, Fits]) -> None:
        """A lone whole number, or a height, is a length only where a run lacks one."""
        self.match(
            {
                c: {k: fit for k, fit in own.items() if self._lacks_length(self.runs[k], c, *fit)}
                for c, own in fits.items()
            }
        )

    def _lacks_length(self, run: Run, figure: Callout, cost: float, along: float) -> bool:
        """On an isometric, each side of a device may have its own figure."""
        lengths = [p.along for p in self.found.on_run.get(run, ()) if p.label.length_m]
        if not lengths:
            return True
        devices = [s for s, (_, n) in run.stops if self.graph.nodes[n].symbol]
        apart = all(any(min(s, along) < d < max(s, along) for d in devices) for s in lengths)
        return apart and run in self.isometric and cost < GOOD_FIT and is_millimetres(figure)

    def obey(self, answer: Callout, notes: NodeNotes) -> None:
        """An answer is for the whole run, and replaces what the run's labels say of the same thing."""
        label = only(answer.label, ("material", "size_mm", "length_m"))
        rise_m = None if answer in notes.used else answer.label.rise_m
        near = self.lines.index.near(answer.centre, TIP_REACH * self.paper.h)
        if not near or not (stated(label) or rise_m is not None):
            return
        run = self.runs[min(near, key=lambda k: self.lines.index.gap(k, answer.centre))]
        blank = {name: getattr(Label(), name) for name in stated(label)}
        own = self.found.on_run[run]
        own[:] = [replace(p, label=replace(p.label, **blank), contested=False) for p in own]
        own.append(Placed(plane.project(answer.centre, run.points)[0], label, answer, rise_m=rise_m))
        self.found.doubts[:] = [doubt for doubt in self.found.doubts if doubt[0] is not run]

    def _as_second(self, callout: Callout, costs: dict[int, float]) -> float:
        """The cost of sharing the run that it fits best. A size often changes at a meter."""
        if not costs:
            return math.inf
        k = min(costs, key=costs.__getitem__)
        metered = any(self.graph.nodes[n].kind in ("meter", "reducer") for _, (_, n) in self.runs[k].stops)
        return costs[k] + (3 * DOUBT if metered and not meaning(callout).length_m else SECOND_LABEL)

    def _elsewhere(self, callout: Callout) -> tuple[float, Edge | None]:
        """The cost of its being about no run, and the unfed line that it may then label."""
        background = _background(self.paper, callout, self.pipe_strokes, self.upright)
        own = self.lines.fits(callout)
        if not callout.span and any(
            self.runs[k] in self.isometric and cost < GOOD_FIT for k, (cost, _) in own.items()
        ):
            background += GOOD_FIT  # an isometric has no walls
        fits = self.other_lines.fits(callout)
        if not fits:
            return background, None
        cost, k = min((cost, k) for k, (cost, _) in fits.items())
        edge = self.others[k]
        away = min(cost + (self.aloof[edge] if callout.label.size_mm else 0.5), background)
        return away, edge if cost < 2.5 and self.aloof[edge] < WALL_LABEL else None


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


def _other_edges(graph: Graph, ours: Collection[Edge]) -> dict[Edge, float]:
    """The lines that no branch feeds, each with how unlike a pipe it is: walls have rings and no glyphs."""
    found = {}
    inks = {e.pen[:2] for e in ours}
    for component in graph.components():
        edges = graph.edges(component)
        bare = not any(graph.nodes[n].symbol for n in component)
        cost = 0.5 if not bare else WALL_LABEL if len(edges) >= len(component) else 1.0
        for edge in (e for e in edges if e not in ours and not e.link):
            found[edge] = cost if edge.pen[:2] in inks else max(cost, GOOD_FIT)
    return found


def _background(paper: Paper, callout: Callout, pipes: set[int], upright: bool) -> float:
    """The cost of taking a figure for that of a wall, a boundary or a drain."""
    label = callout.label
    if callout.span:
        return 1.5
    if (
        (label.size_mm or 99) < 30
        or (label.size_mm and label.length_m)
        or (label.material and not label.size_mm)
    ):
        return math.inf
    near = [i for i in paper.sparse_lines_near(callout.place, 1.0) if i not in pipes]
    near = [i for i in near if callout.tip or plane.skew(paper.heading(i), callout.angle_deg) < 4]
    fits = Lines([paper.strokes[i].points for i in near], paper.h, upright).fits(callout)
    return min(
        (cost + (1.5 if meaning(callout).size_mm else 0.6) for cost, _ in fits.values()), default=math.inf
    )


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
