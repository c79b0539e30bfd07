"""Point names that the drafter has already written: A, ア, ① beside a tee, a bend or a fixture."""

import math
from collections.abc import Sequence

from dxfio.read.glyphs import NodeNotes
from dxfio.read.matching import assign
from dxfio.read.paper import Index, Paper, hull_of
from dxfio.read.roles.graph import Graph
from dxfio.read.text.callouts import Callout
from dxfio.read.topology.runs import Run
from symbols.label import stated


def drawn_names(
    paper: Paper, graph: Graph, runs: Sequence[Run], callouts: Sequence[Callout], notes: NodeNotes
) -> dict[int, str]:
    """The name of each node that has one. A lone letter is more likely something else, so two are needed."""
    nodes = sorted({n for run in runs for n in (run.start, run.end)})
    index = Index(
        [hull_of(s.outline if (s := graph.nodes[n].symbol) else [graph.nodes[n].at]) for n in nodes]
    )
    tags = [
        c for c in callouts if stated(c.label) == {"tag"} and len(c.label.tag) == 1 and c not in notes.used
    ]
    options = [
        {
            nodes[k]: math.dist(c.centre, graph.nodes[nodes[k]].at) / paper.h
            for k in index.near(c.box, 2 * paper.h)
        }
        for c in tags
    ]
    chosen = {
        node: c for c, node in zip(tags, assign(options, [9.0] * len(tags)), strict=True) if node is not None
    }
    names = {n: notes[n].tag for n in nodes if len(notes[n].tag) == 1 and graph.nodes[n].kind != "riser"}
    names |= {node: callout.label.tag for node, callout in chosen.items()}
    if len(set(names.values())) < 2:
        return {}
    notes.used.update(chosen.values())
    return names
