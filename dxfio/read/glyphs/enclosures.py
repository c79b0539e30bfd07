"""What a named box says of the things in it: a tank has an inlet, and a booster unit a pump."""

from collections.abc import Sequence

from calc.kinds import METERS, PUMPS, TANK_INLETS
from dxfio.read.glyphs.words import NodeNotes, give_kind
from dxfio.read.paper import Paper, hull_of
from dxfio.read.roles import Box, Graph
from dxfio.read.text import Callout
from dxfio.read.tolerances import NAME_REACH
from symbols.label import only, stated

_INLET_FIGURES = ("flow_lpm", "loss_m", "min_head_m")


def name_enclosed(
    paper: Paper, graph: Graph, boxes: Sequence[Box], callouts: Sequence[Callout], notes: NodeNotes
) -> None:
    for box, name in ((b, b.name) for b in boxes if b.name):
        gaps = {n: box.area.distance(hull_of([node.at])) for n, node in enumerate(graph.nodes) if node.edges}
        if box.kind == "tank":
            ends = [n for n in gaps if len(graph.nodes[n].edges) == 1 and gaps[n] < NAME_REACH * paper.h / 2]
            inside = [
                c for c in callouts if box.area.contains(c.box) and c.label.kind in ("", "tank") and not c.tip
            ]
            _name_inlets(graph, ends, [name, *inside], notes)
            continue
        glyphs = [n for n in gaps if not gaps[n] and graph.nodes[n].symbol]
        family = PUMPS if box.kind in PUMPS else METERS if box.kind in METERS else {box.kind}
        own = [n for n in glyphs if graph.nodes[n].kind in family]
        own = own or [n for n in glyphs if graph.nodes[n].kind in ("unknown", "riser", "saddle", "tap")]
        for node in own[:1]:
            give_kind(graph.nodes[node], box.kind, name)
            notes.add(node, name)
        if glyphs and not own:
            notes.more_devices.setdefault(glyphs[-1], []).append(box.kind)
            notes.used.add(name)


def _name_inlets(graph: Graph, ends: Sequence[int], words: Sequence[Callout], notes: NodeNotes) -> None:
    """The pipe that leaves the tank ends on it too. No branch feeds that, so it comes to nothing."""
    for node in ends:
        notes.at_tank.add(node)
        if graph.nodes[node].kind not in TANK_INLETS:
            give_kind(graph.nodes[node], "tank", None)
        for callout in (c for c in words if stated(c.label) & {"kind", *_INLET_FIGURES}):
            notes.add(node, callout, only(callout.label, _INLET_FIGURES))
