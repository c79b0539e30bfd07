"""Figures for vertical pipe. A plan writes them at a ring or a tap, and an isometric along an upright run."""

import math
from dataclasses import replace

from calc.kinds import FIXTURES
from dxfio.read.glyphs import NodeNotes
from dxfio.read.glyphs.words import is_note
from dxfio.read.matching import assign
from dxfio.read.paper import Index, Paper, hull_of
from dxfio.read.text.callouts import Callout, is_pipe_label, meaning
from dxfio.read.tolerances import LABEL_REACH, TIP_REACH
from dxfio.read.topology import Topology
from symbols.label import Label, stated

_BESIDE = 2.0  # a figure in brackets stands within this of its ring or tap


def attach_plan_rises(paper: Paper, topology: Topology, notes: NodeNotes, height_is_rise: bool) -> None:
    """A length after a tap's name, or in brackets or on a leader at a ring, is that of the vertical pipe."""
    graph, h = topology.graph, paper.h
    nodes = [
        n
        for figure in topology.figures
        if figure.kind == "plan"
        for n in figure.tree.onward
        if graph.nodes[n].kind in FIXTURES | {"riser"}
    ]
    for n in nodes:
        said = notes[n]
        is_rise = height_is_rise or graph.nodes[n].kind == "riser"
        figure = said.length_m or (said.height_m if is_rise and not said.above_floor else None)
        if said.rise_m is None and figure:
            notes.said[n] = replace(
                said,
                rise_m=-figure if said.falling or "下" in said.name else figure,
                length_m=None,
                height_m=None,
            )
    nodes = [n for n in nodes if not stated(notes[n]) & {"rise_m", "height_m", "level_m"}]
    hulls = Index([hull_of(graph.nodes[n].outline) for n in nodes])
    rows = [
        c
        for c in topology.callouts
        if is_pipe_label(c) and c not in notes.used and meaning(c).length_m and not c.span
        if c.tip or c.label.height_m or (c.words[0] in "(（[" and not c.label.size_mm)
    ]
    options = [
        {
            nodes[k]: math.dist(c.tip or c.centre, graph.nodes[nodes[k]].at) / h
            for k in hulls.near(c.place, (TIP_REACH / 5 if c.tip else _BESIDE) * h)
        }
        for c in rows
    ]
    for callout, node in zip(rows, assign(options, [9.0] * len(rows)), strict=True):
        if node is not None:
            own = meaning(callout)
            rise_m = (own.length_m or 0.0) * (-1 if callout.label.falling or "下" in notes[node].name else 1)
            notes.add(
                node, callout, Label(material=own.material, size_mm=own.size_mm, rise_m=rise_m, rising=True)
            )


def upright_labels(paper: Paper, topology: Topology, notes: NodeNotes) -> list[Callout]:
    """The rises and heights at an isometric that name no fixture. They may be the lengths of its risers."""
    pipes = [figure.pipes for figure in topology.figures if figure.kind == "isometric"]
    return [
        c
        for c in topology.callouts
        if is_note(c) and not c.answered and c.label.kind in ("", "riser") and meaning(c).length_m
        if any(own.near(c.place, LABEL_REACH * paper.h) for own in pipes)
    ]
