"""Lines that are not the service: hot water, drains, well water, and removed pipe."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from calc.findings import Finding, Point, error, note, warning
from calc.kinds import BRANCHES, FIXTURES
from dxfio.read import plane
from dxfio.read.callouts import Callout
from dxfio.read.graph import Edge, Graph
from dxfio.read.hugging import Lines
from dxfio.read.paper import MISS, Index, Paper
from dxfio.read.styles import layer_utility


@dataclass
class LeftOut:
    excused: set[int] = field(default_factory=set)  # nodes that need not be connected to a branch
    joints: list[tuple[str, int]] = field(default_factory=list)  # a utility, and a node where its line ended
    removed: list[Edge] = field(default_factory=list)
    used: set[Callout] = field(default_factory=set)
    loose_ticks: list[int] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)


def leave_out(
    paper: Paper, graph: Graph, callouts: Sequence[Callout], ticks: list[int], upright: bool
) -> LeftOut:
    """Take those edges out of the graph."""
    out = LeftOut()
    edges = graph.edges()
    lines = Lines([e.points for e in edges], paper.h, upright)
    by_layer = {e: u for e in edges if (u := _layer_says(paper, e))}
    marked = _labelled(paper, edges, lines, callouts, out) | _struck(paper, graph, edges, lines, ticks, out)
    for edge, utility in by_layer.items():
        _drop(graph, [edge], utility, out)
    fed_before = _fed(graph)
    cuts = []
    for edge, why in marked.items():
        if edge in graph.nodes[edge.a].edges:
            chain = _chain(graph, edge)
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
        if why is None or callout.label.field:
            continue
        out.used.add(callout)
        fits = lines.fits(callout)
        if why in ("main", "sleeve") or not fits or callout.label.kind:
            continue
        best = min(fits, key=lambda k: fits[k])
        others = [i for i in paper.sparse_lines_near(callout.tip or callout.box, 2) if i not in ours]
        rivals = Lines([paper.strokes[i].points for i in others], paper.h, lines.upright).fits(callout)
        if fits[best][0] < min([2.2, *(cost + 0.2 for cost, _ in rivals.values())]):
            found[edges[best]] = why
    return found


def _struck(
    paper: Paper, graph: Graph, edges: list[Edge], lines: Lines, ticks: list[int], out: LeftOut
) -> dict[Edge, str]:
    """The edges under three or more parallel ticks, or under fewer next to those."""
    on_edge: dict[Edge, list[int]] = defaultdict(list)
    for tick in ticks:
        centre = plane.between(*paper.ends(tick))
        if near := lines.index.near(centre, 0.3 * paper.strokes[tick].length):
            on_edge[edges[min(near, key=lambda k: lines.index.gap(k, centre))]].append(tick)
    struck: dict[Edge, str] = {}
    for edge in on_edge:
        chain = [e for e in _chain(graph, edge) if e in on_edge]
        marks = [t for e in chain for t in on_edge[e]]
        square = all(
            plane.skew(paper.heading(t), plane.heading(*edge.points[:2])) > 85 for t in on_edge[edge]
        )
        if len(marks) >= 3 or (len(marks) == 2 and not square and _far_apart(paper, marks)):
            struck[edge] = "removed"
        else:
            out.loose_ticks += on_edge[edge]
    return struck


def _far_apart(paper: Paper, ticks: list[int]) -> bool:
    return math.dist(*(plane.between(*paper.ends(t)) for t in ticks)) > 1.5 * paper.h


def _chain(graph: Graph, edge: Edge) -> list[Edge]:
    """The edges between the junctions, fixtures or ends on either side of this one, in order."""
    chain = [edge]
    for node in (edge.a, edge.b):
        chain.reverse()
        last = edge
        while len(graph.nodes[node].edges) == 2 and graph.nodes[node].kind not in FIXTURES | BRANCHES:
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
    if why == "removed":
        out.removed += edges
    else:
        out.joints += [(why, n) for n in nodes]
    return nodes


def tick_findings(paper: Paper, ticks: list[int], pipes: Index, callouts: Sequence[Callout]) -> list[Finding]:
    """Two ticks together are a symbol that we do not know. One is a mark, such as the road's boundary."""
    centres: list[Point] = [plane.between(*paper.ends(t)) for t in ticks]
    centres = [c for c in centres if pipes.near(c, MISS * paper.h)]
    boundaries = [c.centre for c in callouts if c.label.boundary or c.label.road_class]
    found = []
    for centre in centres:
        twins = [c for c in centres if math.dist(c, centre) < 1.5 * paper.h]
        if len(twins) > 1 and centre == twins[0]:
            found.append(error("unknown-symbol", centre))
        elif len(twins) == 1 and all(math.dist(centre, b) > 8 * paper.h for b in boundaries):
            found.append(warning("stray-line", centre))
    return found
