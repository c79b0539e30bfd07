"""Stage 3: give the remaining strokes a role by what they do: pipe, glyph, tick, box or background."""

from collections.abc import Sequence
from dataclasses import dataclass

from calc.findings import Finding, InputError, error
from calc.kinds import DEVICES, FIXTURES, METERS
from dxfio.read import plane
from dxfio.read.decisions import Answer, Decision
from dxfio.read.paper import Index, Paper, Pen, hull_of
from dxfio.read.regions import Background
from dxfio.read.roles.boxes import Box
from dxfio.read.roles.clusters import find_glyphs
from dxfio.read.roles.graph import Edge, Graph, Node
from dxfio.read.roles.joining import join
from dxfio.read.roles.pens import onward_lines, pipe_pens
from dxfio.read.roles.sleeves import find_sleeves
from dxfio.read.roles.stems import absorb_stems
from dxfio.read.text import Lettering
from dxfio.read.tolerances import MISS, MOST_LINES, TEXT_GAP, TIP_REACH, TOUCH
from dxfio.reading import Symbol

__all__ = ["Box", "Edge", "Graph", "Linework", "Node", "assign_roles"]

_MOST_ROUNDS = 4  # of adding the pens that carry on from the pipe


@dataclass(frozen=True)
class Linework:
    paper: Paper  # without glyphs, ticks, boxes and sleeves
    graph: Graph  # of the lines that may be pipe, with the glyphs as nodes
    ticks: tuple[int, ...]
    enclosures: tuple[Box, ...]
    findings: tuple[Finding, ...]
    decisions: tuple[Decision, ...]


def assign_roles(lettering: Lettering, background: Background, answers: Sequence[Answer]) -> Linework:
    callouts = lettering.callouts
    told = {role: _strokes_told(lettering.paper, answers, role) for role in ("pipe", "not-pipe")}
    paper = lettering.paper.without(told["not-pipe"])
    shapes = [s for s in lettering.shapes if told["not-pipe"].isdisjoint(s.strokes)]
    pens = pipe_pens(paper, shapes, callouts, background)
    pens = pens or _guessed_pens(paper, answers, shapes)
    pool = set(paper.lines_in(pens)) | told["pipe"]
    building = _building_strokes(paper, set(background.layers) - {pen[0] for pen in pens}, pool, shapes)
    shapes = [s for s in shapes if s.known_by == "name" or not building.issuperset(s.strokes)]
    whole, paper = paper, paper.without(building)
    for _ in range(_MOST_ROUNDS):
        if len(pool) > MOST_LINES:
            raise InputError(
                error("too-many-lines", paper.ends(min(pool))[0], count=len(pool), limit=MOST_LINES)
            )
        sleeves = find_sleeves(paper, pens, callouts)
        glyphs = find_glyphs(paper.without(sleeves), sorted(pool - sleeves), shapes, callouts)
        left = paper.without(
            {*sleeves, *glyphs.spare, *glyphs.ticks, *(i for s in glyphs.symbols for i in s.strokes)}
        )
        graph, findings = join(left, sorted(pool - left.explained), glyphs.symbols)
        if paper.options.pipe_layers or not (more := onward_lines(left, graph, pool, callouts) - pool):
            break
        pool |= more
    absorb_stems(paper, graph, callouts)
    _add_named_places(graph, lettering)
    _apply(graph, answers, paper.h)
    return Linework(
        whole.without(left.explained - building),
        graph,
        tuple(glyphs.ticks),
        tuple(glyphs.enclosures),
        tuple(findings),
        (
            *(Decision("decoration", "a short stroke across a pipe", (i,)) for i in glyphs.ticks),
            *(Decision("box", "encloses glyphs", box.strokes, kind=box.kind) for box in glyphs.enclosures),
            Decision("decoration", "a sleeve", tuple(sorted(sleeves))),
        ),
    )


def _building_strokes(paper: Paper, layers: set[str], pipes: set[int], shapes: Sequence[Symbol]) -> set[int]:
    """The strokes of background layers. One that has the service's meter on it has its other glyphs too."""
    for meter in (s for s in shapes if s.kind in METERS):
        if not pipes.isdisjoint(paper.lines_near(hull_of(meter.outline), TOUCH)):
            layers = layers - {paper.strokes[i].layer for i in meter.strokes}
    return {i for pen, members in paper.by_pen.items() if pen[0] in layers for i in members} - pipes


def _strokes_told(paper: Paper, answers: Sequence[Answer], role: str) -> set[int]:
    """The stroke that each such answer lies on. One on a text or a glyph is for another stage."""
    texts = Index([hull_of(t.corners) for t in paper.sheet.texts] if answers else [])
    found = set()
    for answer in (a for a in answers if a.is_ == role and not texts.near(a.at, 0)):
        near = paper.strokes_near(answer.at, TIP_REACH)
        lines = [i for i in near if paper.is_line(i) and paper.strokes[i].length > 1.5 * paper.h]
        if lines and (role == "pipe" or near == lines):
            found.add(min(lines, key=lambda i: paper.index.gap(i, answer.at)))
    return found


def _guessed_pens(paper: Paper, answers: Sequence[Answer], shapes: Sequence[Symbol]) -> set[Pen]:
    """With no label and no meter to go by: the pens at the answers and at the branch symbols."""
    places = [a.at for a in answers] + [s.at for s in shapes if s.kind in DEVICES | FIXTURES]
    return {paper.pen(i) for at in places for i in paper.sparse_lines_near(at, TIP_REACH)}


def _add_named_places(graph: Graph, lettering: Lettering) -> None:
    """A device or a rise that is only named, by a leader to the bare pipe, stands where the leader points."""
    h = lettering.paper.h
    hulls = Index([hull_of(node.outline) for node in graph.nodes if node.symbol])
    for callout in lettering.callouts:
        label = callout.label
        rises = label.kind in ("", "riser") and bool(label.rise_m or label.to_floor) and not callout.answered
        on_pipe = rises or label.kind in DEVICES - FIXTURES or (callout.answered and label.kind)
        if (
            callout.tip
            and on_pipe
            and not hulls.near(
                callout.tip, (TOUCH if callout.answered else MISS if rises else 1.5 * TIP_REACH) * h
            )
        ):
            node = graph.node_at(callout.tip, (TIP_REACH if callout.answered else 2 * TOUCH) * h)
            if node is not None and graph.nodes[node].symbol is None:
                at = graph.nodes[node].at
                graph.nodes[node].symbol = Symbol("riser" if rises else "unknown", at, (at,), "nothing")


def _apply(graph: Graph, answers: Sequence[Answer], h: float) -> None:
    for answer in (a for a in answers if a.joins):
        a, b = (graph.node_at(at, 2 * MISS * h) for at in (answer.at, answer.joins or answer.at))
        if a is not None and b is not None and a != b:
            points = [graph.nodes[a].at, graph.nodes[b].at]
            pens = [e.pen for n in (a, b) for e in graph.nodes[n].edges]
            edge = Edge(a, b, points, link=plane.length(points) > TEXT_GAP * h)
            edge.pen = pens[0] if pens else edge.pen
            graph.add(edge)
