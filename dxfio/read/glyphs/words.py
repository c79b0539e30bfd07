"""Names and figures to the glyphs and pipe ends that they stand beside, as matching problems."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from shapely.geometry.base import BaseGeometry

from calc.findings import Finding, error, warning
from calc.kinds import BRANCHES, CHECK_VALVES, DEVICES, FIXTURES, METERS, PUMPS, STOP_VALVES
from dxfio.read import plane
from dxfio.read.decisions import KINDS
from dxfio.read.matching import assign, doubtful
from dxfio.read.paper import Index, Paper, hull_of
from dxfio.read.roles import Graph, Node
from dxfio.read.text import Callout
from dxfio.read.text.callouts import DWELLING
from dxfio.read.tolerances import NAME_REACH, NOTE_REACH, ROOM_REACH, TIP_REACH
from dxfio.reading import Symbol
from symbols.grammar import parse
from symbols.label import Label, combine, only, stated
from symbols.names import kinds_in, narrower

# What changes the result if it is dropped.
FIGURES = ("family", "one_room", "loss_m", "rise_m", "flow_lpm", "marked", "height_m", "min_head_m")
_ROUNDS = (*FIGURES, "level_m", "residents", "one_room_unit", "flat", "tag")
_FAMILIES = (BRANCHES, STOP_VALVES, CHECK_VALVES, METERS, PUMPS)
_IN_LINE = DEVICES - FIXTURES - BRANCHES - {"air_valve"}
_NOTHING = Label()


@dataclass
class NodeNotes:
    """What the callouts say of each node."""

    said: dict[int, Label] = field(default_factory=dict)
    callouts: dict[int, list[Callout]] = field(default_factory=dict)
    used: set[Callout] = field(default_factory=set)
    more_devices: dict[int, list[str]] = field(default_factory=dict)  # named with a glyph, and not drawn
    at_tank: set[int] = field(default_factory=set)

    def __getitem__(self, node: int) -> Label:
        return self.said.get(node, _NOTHING)

    def add(self, node: int, callout: Callout, label: Label | None = None) -> None:
        self.said[node] = combine(self[node], label or callout.label)
        self.callouts.setdefault(node, []).append(callout)
        self.used.add(callout)

    def copy(self) -> "NodeNotes":
        callouts = {node: list(own) for node, own in self.callouts.items()}
        return replace(self, said=dict(self.said), callouts=callouts, used=set(self.used))


def is_note(callout: Callout) -> bool:
    label = callout.label
    of_sheet = (
        label.view or label.scope or label.utility or label.field or label.pressure_mpa or label.boundary
    )
    of_sheet = of_sheet or callout.words.startswith(("▽", "▼", "※"))
    return callout.is_understood and not (callout.about_pipe or of_sheet or label.status == "removed")


def are_related(kind: str, other: str) -> bool:
    return kind == other or any(kind in family and other in family for family in _FAMILIES)


def is_firm(node: Node) -> bool:
    """Whether a glyph is surely a device: by a name, by the legend or by its letters."""
    symbol = node.symbol
    if symbol is None or node.kind not in DEVICES - FIXTURES:
        return False
    return (
        symbol.known_by in ("name", "text", "answer")
        or bool(symbol.texts)
        or (symbol.known_by != "builtin" and len(symbol.strokes) > 2 and node.kind not in BRANCHES)
    )


def give_kind(node: Node, kind: str, callout: Callout | None) -> None:
    symbol = node.symbol or Symbol(kind, node.at, (node.at,), "text")
    node.symbol = replace(
        symbol,
        kind=kind,
        known_by="answer" if callout and callout.answered else "text",
        name=callout.label.name if callout else "",
        rivals=(),
        runners_up=tuple({symbol.kind} - {kind, "unknown"}),
    )


def attach_words(paper: Paper, graph: Graph, callouts: Sequence[Callout], notes: NodeNotes) -> list[Finding]:
    """Names with a leader or a figure choose first. A bare name may be a room's, and chooses after them."""
    matcher = _Matcher(paper, graph, notes)
    waiting = [c for c in callouts if is_note(c) and c not in notes.used and c.label.kind in KINDS | {""}]
    for callout in (c for c in waiting if c.answered):
        matcher.obey(callout)
    waiting = [c for c in waiting if not c.answered]
    things = [c for c in waiting if c.label.kind not in ("", "riser")]
    bare = [
        c
        for c in things
        if c.label.kind in FIXTURES and not (c.tip or stated(c.label) & {*FIGURES, "length_m", "level_m"})
    ]
    rounds = [
        [c for c in things if c not in bare],
        [c for c in waiting if c.label.kind in ("", "riser") and (c.label.to_floor or c.label.kind)],
        bare,
        *([c for c in waiting if name in stated(c.label)] for name in _ROUNDS),
    ]
    seen: set[Callout] = set()
    for group in rounds:
        matcher.match([c for c in group if c not in seen])
        seen.update(group)
    matcher.match([c for c in things if c not in notes.used and c not in bare and not c.tip], in_row=True)
    for callout in things:
        matcher.add_second_names(callout)
    _add_hidden(paper, graph, notes)
    return matcher.findings


class _Matcher:
    def __init__(self, paper: Paper, graph: Graph, notes: NodeNotes) -> None:
        self.paper, self.h, self.graph, self.notes = paper, paper.h, graph, notes
        self.targets = [n for n, node in enumerate(graph.nodes) if node.symbol or len(node.edges) == 1]
        self.index = Index([hull_of(graph.nodes[n].outline) for n in self.targets])
        self.live = {
            n
            for component in graph.components()
            if sum(bool(graph.nodes[n].symbol) for n in component) > 1
            for n in component
        }
        self.node_of: dict[Callout, int] = {}
        self.findings: list[Finding] = []

    def obey(self, answer: Callout) -> None:
        near = self.index.near(answer.centre, TIP_REACH * self.h)
        if near:
            node = self.targets[
                min(near, key=lambda k: math.dist(self.graph.nodes[self.targets[k]].at, answer.centre))
            ]
            self.notes.add(node, answer)
            if answer.label.kind:
                give_kind(self.graph.nodes[node], answer.label.kind, answer)

    def match(self, rows: Sequence[Callout], in_row: bool = False) -> None:
        options = [self._costs_in_row(c) if in_row else self._costs(c) for c in rows]
        spare = [
            NOTE_REACH + 2.5 if stated(c.label) & set(FIGURES) else NOTE_REACH if c.label.kind else 3.0
            for c in rows
        ]
        chosen = assign(options, spare)
        for callout, node in zip(rows, chosen, strict=True):
            if node is not None:
                self.notes.add(node, callout)
                self.node_of[callout] = node
                self._name(self.graph.nodes[node], callout)
        for row in doubtful(options, spare, chosen, [c.label for c in rows]):
            callout = rows[row]
            if chosen[row] in self.live and stated(callout.label) & set(FIGURES):
                self.findings.append(error("ambiguous-label", callout.centre, text=callout.words))

    def _costs_in_row(self, callout: Callout) -> dict[int, float]:
        """A diagram may set its taps' names in a column, each level with its tap and some way off."""
        near = self.index.near(callout.box, ROOM_REACH * self.h) if callout.label.kind in FIXTURES else []
        return {
            n: self.index.gap(k, callout.box) / self.h / 4
            for k in near
            if (n := self.targets[k]) in self.live and not self.notes[n].kind
            if (node := self.graph.nodes[n]).kind in FIXTURES | {"unknown"} and len(node.edges) == 1
            if abs(plane.local(node.at, callout.centre, callout.angle_deg)[1]) < 1.2 * self.h
        }

    def _is_room_of_named_tap(self, callout: Callout) -> bool:
        """A bare トイレ is only the room if a toilet close by has a fuller label of its own."""
        near = (self.targets[k] for k in self.index.near(callout.box, NOTE_REACH * self.h * 1.5))
        return (
            stated(callout.label) <= {"kind", "name", "rest"}
            and not callout.tip
            and any(
                c.label.kind == callout.label.kind
                and (c.tip or stated(c.label) & {"rise_m", "height_m", "length_m"})
                for n in near
                for c in self.notes.callouts.get(n, ())
            )
        )

    def _costs(self, callout: Callout) -> dict[int, float]:
        if callout.label.kind in FIXTURES and self._is_room_of_named_tap(callout):
            costs = self._costs_at(callout, callout.box, NAME_REACH / 2)
            return {n: cost for n, cost in costs.items() if self.graph.nodes[n].kind != "riser"}
        if callout.tip and (costs := self._costs_at(callout, hull_of([callout.tip]), TIP_REACH)):
            return costs
        if callout.tip and callout.label.kind:
            return {
                n: cost + 1.5
                for n, cost in self._costs_at(callout, hull_of([callout.tip]), 2.5 * TIP_REACH).items()
            } or {n: cost + 1.5 for n, cost in self._costs_at(callout, callout.box, NAME_REACH / 2).items()}
        reach = NAME_REACH if callout.label.kind in DEVICES - FIXTURES else NOTE_REACH
        return {} if callout.tip else self._costs_at(callout, callout.box, reach)

    def _costs_at(self, callout: Callout, place: BaseGeometry, reach: float) -> dict[int, float]:
        own = stated(callout.label) & {*FIGURES, "to_floor", "level_m"}
        found = {}
        for k in self.index.near(place, reach * self.h):
            n = self.targets[k]
            node, said = self.graph.nodes[n], self.notes[n]
            if callout.label.kind not in ("", "riser") and said.kind not in ("", "riser"):
                continue
            penalty = _penalty(callout, node, said, n in self.live)
            answered = any(c.answered for c in self.notes.callouts.get(n, ()))
            if penalty is not None and (answered or not own & stated(said)):
                pull = 0.15 * math.dist((place.centroid.x, place.centroid.y), node.at)
                found[n] = (self.index.gap(k, place) + pull) / self.h + penalty + 0.5 * (n not in self.live)
        return found

    def _name(self, node: Node, callout: Callout) -> None:
        kind, symbol = callout.label.kind, node.symbol
        if callout.label.to_floor and kind in ("", "riser") and node.kind not in FIXTURES - {"tap"}:
            kind = "riser"
        if not kind or (symbol and symbol.known_by == "answer") or (kind == "riser" and is_firm(node)):
            return
        is_tap = (
            symbol and node.kind in FIXTURES and (symbol.known_by in ("text", "name") or len(node.edges) == 1)
        )
        if kind == "riser" and is_tap and not callout.label.to_floor:
            return
        if symbol is None or symbol.known_by in ("builtin", "nothing"):
            keeps = kind in FIXTURES and node.kind == "flush_valve"
            give_kind(node, node.kind if keeps else kind, callout)
        elif kind in FIXTURES and node.kind in FIXTURES:
            if (node.kind in DEVICES and kind not in DEVICES) or (
                kind in DEVICES and node.kind not in DEVICES and node.kind != "tank"
            ):
                give_kind(node, kind, callout)
        elif are_related(node.kind, kind):
            give_kind(node, narrower(node.kind, kind) or kind, callout)
        elif symbol.known_by == "name" and is_firm(node) and kind not in symbol.rivals:
            self.findings.append(warning("symbol-name-differs", node.at, kind=node.kind, text=callout.words))
        else:
            give_kind(node, kind, callout)

    def add_second_names(self, callout: Callout) -> None:
        """止水栓・メーター・逆止弁 on one leader names the neighbours of the glyph that it points at."""
        if callout not in self.node_of or callout.label.kind not in _IN_LINE:
            return
        nodes, first = self.graph.nodes, self.node_of[callout]
        reached = self.graph.flood(
            first, lambda n: math.dist(nodes[n].at, nodes[first].at) > 2 * NOTE_REACH * self.h
        )
        near = [
            n
            for n in reached
            if nodes[n].symbol and math.dist(nodes[n].at, nodes[first].at) < 2 * NOTE_REACH * self.h
        ]
        for kind in kinds_in(callout.words, self.paper.options.aliases):
            if kind in _IN_LINE and not any(are_related(kind, nodes[n].kind) for n in near):
                if spare := [n for n in near if nodes[n].kind == "unknown"]:
                    give_kind(nodes[spare[0]], kind, replace(callout, label=Label(kind=kind)))
                else:
                    self.notes.more_devices.setdefault(first, []).append(kind)


def _penalty(callout: Callout, node: Node, said: Label, live: bool) -> float | None:
    """How ill a callout suits a node; None if it cannot be about it."""
    label, fields = callout.label, stated(callout.label)
    at_end, firm = len(node.edges) <= 1, is_firm(node)
    named = node.symbol is not None and node.symbol.known_by in ("text", "name", "answer")
    is_tap = node.kind in FIXTURES and (named or at_end)
    if label.kind in FIXTURES:
        if firm and not named and label.kind in DEVICES and node.kind not in METERS:
            return 2.0
        if firm or said.to_floor or (named and node.kind not in FIXTURES | {"riser"}):
            return None
        if node.symbol is None:
            return 2.0 if live or not fields <= {"kind", "name", "rest", "floor"} or callout.tip else 3.0
        mismatch = named and (label.kind in DEVICES) != (node.kind in DEVICES)
        if not node.edges:
            return 1.5
        if at_end or is_tap:
            return 2.0 * mismatch
        is_block = node.symbol.insert is not None and not label.rise_m
        if callout.tip or not (node.kind in _IN_LINE or is_block):
            return 1.0
        return 3.0 if label.kind in DEVICES and not is_block else None
    if label.kind in KINDS - {"riser"}:
        return _device_penalty(label.kind, node, firm, bool(callout.tip))
    if fields & DWELLING:
        return None if is_tap and named else 0.0 if at_end else 3.0 if node.kind in METERS else None
    if label.kind == "riser" or (
        fields & {"rise_m", "to_floor"} and not fields & {"flow_lpm", "marked", "loss_m"}
    ):
        if firm or (label.to_floor and named and node.kind in FIXTURES):
            return 2.5 if firm and callout.tip and label.rise_m and not label.to_floor else None
        if node.symbol is None:
            return 2.5 if live else None
        return 0.0 if node.kind in FIXTURES | {"riser", "unknown", "decoration"} else 2.0
    if fields & {"flow_lpm", "marked", "height_m", "min_head_m"}:
        if node.kind in FIXTURES or (node.kind == "air_valve" and "height_m" in fields):
            return 0.0
        ring = node.kind == "riser" and fields <= {"height_m", "tag", "falling", "floor", "above_floor"}
        return 0.5 if ring else 1.5 if at_end and live and not firm and not said.kind else None
    if "loss_m" in fields:
        # Text that lies along a pipe is about what is on that pipe.
        along = any(
            plane.skew(plane.heading(e.points[0], e.points[-1]), callout.angle_deg) < 5 for e in node.edges
        )
        level = plane.skew(callout.angle_deg, 0) < 1
        return None if node.kind not in DEVICES | FIXTURES | {"unknown"} else 0.0 if along or level else 1.0
    if "level_m" in fields:
        if label.floor:
            return None
        if is_tap or node.kind == "air_valve":
            return 0.0
        return 0.5 if node.kind == "riser" or (node.kind == "unknown" and at_end and live) else None
    if fields & {"one_room_unit", "residents"}:
        return 0.0 if node.kind in FIXTURES | METERS or (at_end and live) else None
    if "flat" in fields:
        return 0.0 if at_end and said.kind not in FIXTURES and node.edges else None
    return 0.0 if node.kind == "riser" else None


def _device_penalty(kind: str, node: Node, firm: bool, pointed: bool) -> float | None:
    symbol = node.symbol
    if symbol is None:
        return None if kind in _IN_LINE - {"header", *PUMPS} else 1.0 if pointed else 2.0
    if are_related(node.kind, kind) or kind in symbol.rivals:
        return 0.0 if node.edges else 1.0
    misplaced = (kind in _IN_LINE and len(node.edges) < 2) or not node.edges
    if firm:
        return 3.5
    if node.kind in FIXTURES and symbol.known_by == "name":
        return 2.0 if pointed else None
    return misplaced + (0.3 if node.kind == "unknown" else 1.8 if node.kind in _IN_LINE else 0.8)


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
