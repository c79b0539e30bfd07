"""Notes on nodes: what the callouts say of each fixture, device, riser and pipe end."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from calc.findings import Finding, error, warning
from calc.kinds import BRANCHES, DEVICES, FIXTURES
from dxfio.read import plane
from dxfio.read.callouts import Callout, combine, only, stated
from dxfio.read.graph import Graph, Node
from dxfio.read.matching import assign, doubtful
from dxfio.read.paper import Index, Paper, hull_of
from symbols.grammar import parse
from symbols.label import Label

DWELLING = frozenset({"family", "one_room"})
# What changes the result if it is dropped. One matching is made for each, in this order.
FIGURES = ("family", "one_room", "loss_m", "rise_m", "flow_lpm", "marked", "height_m", "min_head_m")
_ROUNDS = ("kind", *FIGURES, "residents", "to_floor", "one_room_unit", "tag")
_REACH = 5.0


@dataclass
class NodeNotes:
    said: dict[int, Label] = field(default_factory=dict)
    used: set[Callout] = field(default_factory=set)
    findings: list[Finding] = field(default_factory=list)

    def __getitem__(self, node: int) -> Label:
        return self.said.get(node, _NOTHING)

    def add(self, node: int, callout: Callout) -> None:
        self.said[node] = combine(self[node], callout.label)
        self.used.add(callout)


_NOTHING = Label()


def is_note(callout: Callout) -> bool:
    label = callout.label
    return not (
        callout.about_pipe or label.view or label.scope or label.utility or label.field or label.pressure_mpa
    )


def attach_notes(paper: Paper, graph: Graph, callouts: Sequence[Callout]) -> NodeNotes:
    live = {
        n
        for component in graph.components()
        if any(graph.nodes[n].kind in BRANCHES | {"riser"} for n in component)
        for n in component
    }
    targets = [n for n, node in enumerate(graph.nodes) if node.symbol or len(node.edges) == 1]
    nodes = [graph.nodes[n] for n in targets]
    index = Index([hull_of(node.symbol.outline if node.symbol else [node.at]) for node in nodes])
    notes = NodeNotes()

    def costs(callout: Callout) -> dict[int, float]:
        where = callout.tip or callout.box
        own = stated(callout.label) - {"rest", "tag", "floor"}
        found = {}
        for k in index.near(where, (1.0 if callout.tip else _REACH) * paper.h):
            penalty = _penalty(callout, nodes[k], targets[k] in live)
            if penalty is not None and not own & stated(notes[targets[k]]):
                pull = 0.15 * math.dist(callout.tip or callout.centre, nodes[k].at)
                found[targets[k]] = (index.gap(k, where) + pull) / paper.h + penalty
        return found

    waiting = [c for c in callouts if is_note(c)]
    # A name with figures is surely a fixture's; a bare name may be a room's, and chooses after it.
    rounds = [[c for c in waiting if c.label.kind and stated(c.label) & set(FIGURES)]]
    for name in _ROUNDS:
        rounds.append([c for c in waiting if name in stated(c.label)])
    seen: set[Callout] = set()
    for group in rounds:
        rows = [c for c in group if c not in seen]
        seen.update(rows)
        options = [costs(c) for c in rows]
        spare = [
            _REACH + 2.5 if stated(c.label) & set(FIGURES) else 3.0 if not c.label.kind else _REACH
            for c in rows
        ]
        chosen = assign(options, spare)
        for callout, node in zip(rows, chosen, strict=True):
            if node is not None:
                notes.add(node, callout)
        for row in doubtful(options, spare, chosen, [c.label for c in rows]):
            callout = rows[row]
            if chosen[row] in live and (figures := stated(callout.label) & {"kind", *FIGURES}):
                report = error if figures - {"kind"} else warning
                notes.findings.append(report("ambiguous-label", callout.centre, text=callout.words))
    _add_hidden(paper, graph, notes)
    return notes


def _add_hidden(paper: Paper, graph: Graph, notes: NodeNotes) -> None:
    """A block's invisible attributes fill in what the paper does not say."""
    shown = {(t.insert, t.tag) for t in paper.sheet.texts if t.tag}
    for n, node in enumerate(graph.nodes):
        if node.symbol is None or node.symbol.insert is None:
            continue
        for tag, value in paper.sheet.inserts[node.symbol.insert].attributes:
            label = parse(value, paper.options.aliases)
            if (node.symbol.insert, tag) not in shown and not label.rest:
                named = node.kind in FIXTURES and label.kind in FIXTURES
                fields = (*FIGURES, "size_mm", *(("kind", "name") if named else ()))
                notes.said[n] = combine(notes[n], only(label, fields))


def _penalty(callout: Callout, node: Node, live: bool) -> float | None:
    """How ill a callout suits a node; None if it cannot be about it."""
    label, said = callout.label, stated(callout.label)
    at_end = len(node.edges) <= 1
    guessed = node.symbol is not None and node.symbol.known_by == "builtin" and len(node.edges) == 1
    unnamed = node.kind in ("", "unknown", "riser") or (guessed and node.kind not in BRANCHES)
    aloof = 0.0 if live else 0.5
    if said & DWELLING and not label.kind:
        if node.kind in ("", "plug", "unknown", "riser") or node.kind in DEVICES - BRANCHES:
            return (
                aloof + (0.0 if at_end else 3.0) if at_end or node.kind in ("meter", "meter_unit") else None
            )
        return None
    if label.kind in FIXTURES:
        if node.kind in FIXTURES:
            mismatch = (label.kind in DEVICES) != (node.kind in DEVICES) and not guessed
            return aloof + (2.0 if mismatch else 0.0)
        if not (unnamed and at_end):
            return None
        return aloof + {"unknown": 0.0, "": 2.5}.get(node.kind, 1.0)
    if label.kind == "plug" and node.symbol is None:
        return 2.5 if live else None
    if label.kind and label.kind != "riser":
        return 0.0 if callout.tip and node.symbol and math.dist(callout.tip, node.at) == 0 else None
    if said & {"rise_m", "to_floor"} and not said & {"flow_lpm", "marked", "loss_m"}:
        return (
            aloof
            if node.kind in FIXTURES | {"riser", "unknown"}
            else 2.5
            if node.kind == "" and live
            else None
        )
    if said & {"flow_lpm", "marked", "height_m", "min_head_m"}:
        return aloof if node.kind in FIXTURES else 1.5 if unnamed and at_end and live else None
    if "loss_m" in said:
        if node.kind not in DEVICES | FIXTURES | {"unknown"}:
            return None
        # Text that lies along a pipe is about what is on that pipe.
        along = any(
            plane.skew(plane.heading(e.points[0], e.points[-1]), callout.angle_deg) < 5 for e in node.edges
        )
        return aloof + (0.0 if along or plane.skew(callout.angle_deg, 0) < 1 else 1.0)
    if said & {"one_room_unit", "residents"}:
        return aloof if node.kind in FIXTURES | {"meter", "meter_unit"} or (at_end and live) else None
    return aloof if node.kind == "riser" else None
