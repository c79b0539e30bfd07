"""Lines that are not the service: hot water, drains, well water, and removed pipe."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from calc.findings import Finding, error, note, warning
from calc.kinds import BRANCHES, DEVICES, FIXTURES, METERS
from dxfio.read import plane
from dxfio.read.decisions import Answer
from dxfio.read.paper import Paper
from dxfio.read.roles import Edge, Graph
from dxfio.read.roles.pens import layer_utility
from dxfio.read.text import Callout
from dxfio.read.text.placement import Lines
from dxfio.read.tolerances import GOOD_FIT, MISS, SMALL
from dxfio.read.topology.hot_water import hot_edges


@dataclass
class LeftOut:
    excused: set[int] = field(default_factory=set)  # nodes that need not be connected to a branch
    joints: list[tuple[str, int]] = field(default_factory=list)  # a utility, and a node where its line ended
    removed: list[Edge] = field(default_factory=list)
    dropped: list[tuple[str, Edge]] = field(default_factory=list)  # each with the reason
    used: set[Callout] = field(default_factory=set)
    loose_ticks: list[int] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)


def leave_out(
    paper: Paper,
    graph: Graph,
    callouts: Sequence[Callout],
    ticks: Sequence[int],
    labelled: Collection[Edge],
    upright: bool,
    answers: Sequence[Answer],
) -> LeftOut:
    """Take those edges out of the graph."""
    out = LeftOut()
    edges = graph.edges()
    lines = Lines([e.points for e in edges], paper.h, upright)
    by_layer = {e: u for e in edges if (u := _layer_says(paper, e))}
    _drop(graph, hot_edges(graph, labelled), "hot", out)
    marked = _labelled(paper, edges, lines, callouts, out)
    marked |= _struck(paper, graph, edges, lines, ticks, out) | _crossed_out(graph)
    for answer in (a for a in answers if a.is_ in ("pipe", "not-pipe")):
        _obey(paper, answer, {edges[k] for k in lines.index.near(answer.at, MISS * paper.h)}, marked, out)
    for edge, utility in by_layer.items():
        _drop(graph, [edge], utility, out)
    fed_before = _fed(graph)
    cuts = []
    for edge, why in marked.items():
        if edge in graph.nodes[edge.a].edges:
            chain = _chain(graph, edge, FIXTURES | BRANCHES if why == "removed" else FIXTURES | DEVICES)
            if why in ("hot", "drain", "gas") and _is_fed_by_meter(graph, chain):
                continue  # the word is about another line close by
            if why == "removed":
                chain = _struck_part(graph, chain, marked)
            cuts.append((edge, why, _drop(graph, chain, why, out)))
    fed = _fed(graph)
    for edge, why, ends in cuts:
        on_service = not ends.isdisjoint(fed_before)
        touched = _drop(graph, graph.edges(_beyond(graph, ends, fed, why, on_service)), why, out)
        if on_service:
            heated = why == "hot" and any(graph.nodes[n].kind == "water_heater" for n in ends & fed)
            taps = {
                n for n in touched | (set() if why == "removed" else ends) if graph.nodes[n].kind in FIXTURES
            }
            report = warning if taps - fed and not heated else note
            out.findings.append(report("left-out", plane.middle(edge.points), what=why))
    out.used.update(_labels_of_dropped(graph, edges, lines, callouts))
    return out


def _obey(paper: Paper, answer: Answer, edges: set[Edge], marked: dict[Edge, str], out: LeftOut) -> None:
    """Settle whether the pipe under an answer is in use."""
    doubts = [f for f in out.findings if f.at and math.dist(f.at, answer.at) < SMALL * paper.h]
    out.findings[:] = [f for f in out.findings if f not in doubts]
    if answer.is_ == "pipe":
        for edge in edges:
            marked.pop(edge, None)
    elif doubts:
        marked.update(dict.fromkeys(edges, "removed"))


def _is_fed_by_meter(graph: Graph, chain: list[Edge]) -> bool:
    """Whether it leaves the metered pipe in that pipe's own pen, and is the only way to something beyond."""
    wet = [n for n, node in enumerate(graph.nodes) if node.kind in METERS]
    seen = set(wet)
    for n in wet:
        for edge in () if graph.nodes[n].kind in FIXTURES else graph.nodes[n].edges:
            if edge not in chain and edge.other(n) not in seen:
                seen.add(edge.other(n))
                wet.append(edge.other(n))
    ends = [(e, n) for e in (chain[0], chain[-1]) for n in (e.a, e.b) if n in seen]
    if len({n for _, n in ends}) != 1:
        return False
    edge, node = ends[0][0], graph.nodes[ends[0][1]]
    return node.kind not in FIXTURES and all(e.pen == edge.pen for e in node.edges)


def _beyond(graph: Graph, ends: set[int], fed: set[int], why: str, on_service: bool) -> set[int]:
    """The nodes that go with a line that is left out, but never a service that is only cut off.

    Another utility goes no further than a fixture, which may have our water too.
    """

    def stops(node: int) -> bool:
        return node in fed or (why != "removed" and graph.nodes[node].kind in FIXTURES)

    nodes = {n for end in ends if not stops(end) for n in graph.flood(end, stops) if not stops(n)}
    ours = why == "removed" or any(graph.nodes[n].kind == "meter" for n in nodes)
    return set() if ours and not on_service else nodes


def _labels_of_dropped(
    graph: Graph, edges: list[Edge], lines: Lines, callouts: Sequence[Callout]
) -> list[Callout]:
    """The pipe labels that sit clearly best on an edge that is no longer in the graph."""
    dropped = {k for k, edge in enumerate(edges) if edge not in graph.nodes[edge.a].edges}
    found = []
    for callout in (c for c in callouts if dropped and c.about_pipe):
        costs = {k: cost for k, (cost, _) in lines.fits(callout).items()}
        ours = min((costs[k] for k in costs.keys() - dropped), default=math.inf)
        if min((costs[k] for k in costs.keys() & dropped), default=math.inf) < ours - 1.0:
            found.append(callout)
    return found


def _layer_says(paper: Paper, edge: Edge) -> str | None:
    if paper.options.pipe_layers:
        return None
    utilities = {layer_utility(paper.strokes[i].layer) for i in edge.strokes}
    return utilities.pop() if len(utilities) == 1 else None


def _fed(graph: Graph) -> set[int]:
    """The nodes that water from a branch reaches without passing a fixture."""

    def ends_flow(n: int) -> bool:
        return graph.nodes[n].kind in FIXTURES

    branches = [n for n, node in enumerate(graph.nodes) if node.kind in BRANCHES]
    fed = {n for branch in branches for n in graph.flood(branch, ends_flow)}
    # A heater in mid-pipe feeds what follows, unless that was cut off as hot water.
    for heater in [n for n in fed if graph.nodes[n].kind in ("special", "level_valve")]:
        fed.update(graph.flood(heater, ends_flow))
    return fed


def _labelled(
    paper: Paper, edges: list[Edge], lines: Lines, callouts: Sequence[Callout], out: LeftOut
) -> dict[Edge, str]:
    found: dict[Edge, str] = {}
    ours = {i for e in edges for i in e.strokes}
    for callout in callouts:
        why = callout.label.utility or ("removed" if callout.label.status == "removed" else None)
        if why is None or callout.label.field or callout.label.view:
            continue
        out.used.add(callout)
        fits = lines.fits(callout)
        if why in ("main", "sleeve") or not fits or (callout.label.kind and why != "removed"):
            continue
        best = min(fits, key=lambda k: fits[k])
        others = [i for i in paper.sparse_lines_near(callout.tip or callout.box, 2) if i not in ours]
        rivals = Lines([paper.strokes[i].points for i in others], paper.h, lines.upright).fits(callout)
        if fits[best][0] < min([GOOD_FIT + 0.2, *(cost + 0.2 for cost, _ in rivals.values())]):
            found[edges[best]] = why
    return found


def _crossed_out(graph: Graph) -> dict[Edge, str]:
    """The edges between three or more bare crosses in a row."""

    def is_cross(n: int) -> bool:
        symbol = graph.nodes[n].symbol
        return bool(
            symbol and symbol.kind == "stop_cock" and symbol.known_by in ("builtin", "twin", "legend")
        )

    return {
        edge: "removed"
        for n, node in enumerate(graph.nodes)
        if is_cross(n) and len(node.edges) == 2 and all(is_cross(e.other(n)) for e in node.edges)
        for edge in node.edges
    }


def _struck(
    paper: Paper, graph: Graph, edges: list[Edge], lines: Lines, ticks: Sequence[int], out: LeftOut
) -> dict[Edge, str]:
    """The edges under three or more slanting ticks. Two are too few to be sure."""
    on_edge: dict[Edge, list[int]] = defaultdict(list)
    for tick in ticks:
        centre = plane.between(*paper.ends(tick))
        if near := lines.index.near(centre, 0.3 * paper.strokes[tick].length):
            on_edge[edges[min(near, key=lambda k: lines.index.gap(k, centre))]].append(tick)
    struck: dict[Edge, str] = {}
    for edge in (e for e in on_edge if e in graph.nodes[e.a].edges):
        chain = [e for e in _chain(graph, edge) if e in on_edge]
        marks = [t for e in chain for t in on_edge[e]]
        square = all(
            plane.skew(paper.heading(t), plane.heading(*edge.points[:2])) > 85 for t in on_edge[edge]
        )
        close = all(
            math.dist(*(paper.ends(t)[0] for t in (marks[0], other))) < 3 * paper.h for other in marks
        )
        if len(marks) >= 3 and (close or not square):
            struck[edge] = "removed"
        elif len(marks) == 2 and not square and _far_apart(paper, marks):
            out.findings.append(error("maybe-removed", plane.between(*paper.ends(min(marks)))))
        else:
            out.loose_ticks += on_edge[edge]
    return struck


def _far_apart(paper: Paper, ticks: list[int]) -> bool:
    return math.dist(*(plane.between(*paper.ends(t)) for t in ticks)) > 1.5 * paper.h


def _chain(graph: Graph, edge: Edge, stops: Collection[str] = FIXTURES | BRANCHES) -> list[Edge]:
    """The edges between the junctions, fixtures or ends on either side of this one, in order."""
    chain = [edge]
    for node in (edge.a, edge.b):
        chain.reverse()
        last = edge
        while len(graph.nodes[node].edges) == 2 and graph.nodes[node].kind not in stops:
            last = next(e for e in graph.nodes[node].edges if e is not last)
            if last in chain:
                break
            chain.append(last)
            node = last.other(node)
    return chain


def _struck_part(graph: Graph, chain: list[Edge], marked: dict[Edge, str]) -> list[Edge]:
    """The chain, less its unmarked ends if they hold a symbol: removed pipe may carry on from live pipe."""
    hits = [k for k, e in enumerate(chain) if e in marked]
    inner = chain[hits[0] : hits[-1] + 1]
    ends = {n for e in chain for n in (e.a, e.b)} - {n for e in inner for n in (e.a, e.b)}
    return inner if any(graph.nodes[n].symbol for n in ends) else chain


def _drop(graph: Graph, edges: list[Edge], why: str, out: LeftOut) -> set[int]:
    """Remove edges, and return the nodes that they touched."""
    nodes = {n for e in edges for n in (e.a, e.b)}
    for edge in edges:
        graph.remove(edge)
    for node in nodes:
        graph.nodes[node].shed = why
    out.excused.update(n for n in nodes if not graph.nodes[n].edges)
    out.dropped += [(why, edge) for edge in edges]
    if why == "removed":
        out.removed += edges
    else:
        out.joints += [(why, n) for n in nodes]
    return nodes
