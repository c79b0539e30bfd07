"""Stage 4: say what each glyph and pipe end is, from the best evidence.

In falling order: an answer; words or a tag beside it or on its leader; a block's name or the legend; a twin
that is named elsewhere; the common shapes. The room that it is in is left until the pipe has been traced.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from calc.findings import Finding
from calc.kinds import DEVICES, FIXTURES
from dxfio.read.decisions import Answer
from dxfio.read.glyphs.common_shapes import common_kind
from dxfio.read.glyphs.enclosures import name_enclosed
from dxfio.read.glyphs.twins import twin_classes
from dxfio.read.glyphs.words import NodeNotes, attach_words
from dxfio.read.roles import Graph, Linework
from dxfio.read.text import Callout
from dxfio.read.tolerances import TIP_REACH

__all__ = ["DECORATION", "Named", "NodeNotes", "name_glyphs"]

DECORATION = "decoration"  # the kind of a flow arrow, a joint's dot or a break mark


@dataclass(frozen=True)
class Named:
    graph: Graph
    notes: NodeNotes
    twins: Mapping[int, int]  # a number for each glyph's node, which those of one shape share
    findings: tuple[Finding, ...]


def name_glyphs(linework: Linework, callouts: Sequence[Callout], answers: Sequence[Answer]) -> Named:
    paper, graph = linework.paper, linework.graph.copy()
    twins = twin_classes(paper, graph)
    for node in (
        n for n in graph.nodes if n.symbol and n.symbol.known_by in ("builtin", "nothing", "legend")
    ):
        kind = common_kind(paper, node, DECORATION)
        assert node.symbol is not None
        vague = node.kind == "unknown" or node.symbol.known_by == "builtin" or len(node.symbol.strokes) == 1
        if (
            kind
            and vague
            and (node.kind not in DEVICES - FIXTURES - {"saddle", "split_tee"} or node.symbol.texts)
        ):
            node.symbol = replace(node.symbol, kind=kind, known_by="builtin", rivals=())
    for answer in answers:
        for node in graph.nodes if answer.is_ == "not-pipe" else ():
            if node.symbol and node.gap(answer.at) < TIP_REACH * paper.h / 4:
                node.symbol = replace(node.symbol, kind=DECORATION, known_by="answer", rivals=())
    notes = NodeNotes()
    name_enclosed(paper, graph, linework.enclosures, callouts, notes)
    findings = attach_words(paper, graph, callouts, notes)
    _name_twins(graph, twins)
    for answer in (a for a in answers if a.in_use is False):
        for n in (n for n in notes.said if graph.nodes[n].gap(answer.at) < TIP_REACH * paper.h):
            notes.said[n] = replace(notes[n], marked=False)
    return Named(graph, notes, twins, tuple(findings))


def _name_twins(graph: Graph, twins: Mapping[int, int]) -> None:
    """A shape that is named in one place is the same thing wherever it stands likewise: in a pipe,
    or at an end.
    """
    named: dict[tuple[int, bool], set[str]] = {}
    for n, shape in twins.items():
        node = graph.nodes[n]
        if node.symbol and node.symbol.known_by in ("text", "answer") and node.edges:
            if node.kind in FIXTURES and len(node.edges) > 1 and node.symbol.known_by == "text":
                continue  # it may have been a room's name
            kind = "tap" if node.kind in FIXTURES - DEVICES else node.kind
            named.setdefault((shape, len(node.edges) > 1), set()).add(kind)
    for n, shape in twins.items():
        node = graph.nodes[n]
        kinds = named.get((shape, len(node.edges) > 1), set())
        if len(kinds) > 1 and kinds <= FIXTURES:
            kinds = {"tap"}
        if node.symbol and node.symbol.known_by in ("builtin", "nothing") and len(kinds) == 1:
            is_ring = len(node.symbol.strokes) == 1 and not node.symbol.texts
            if not (
                kinds <= {"saddle", "split_tee"} or (is_ring and node.kind == "riser" and kinds <= FIXTURES)
            ):
                node.symbol = replace(node.symbol, kind=min(kinds), known_by="twin", rivals=())
