"""What a glyph must be, given where it stands in the tree: at an end, before the meter, in a room."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from calc.kinds import DEVICES, FIXTURES, METERS, STOP_VALVES, TANK_INLETS
from dxfio.read import plane
from dxfio.read.glyphs import DECORATION, NodeNotes
from dxfio.read.paper import Index, Paper, hull_of
from dxfio.read.regions import Regions
from dxfio.read.roles import Graph
from dxfio.read.text import Callout
from dxfio.read.text.callouts import DWELLING
from dxfio.read.tolerances import DOT, MISS, NAME_REACH, NOTE_REACH, ROOM_REACH
from dxfio.read.topology.tracing import Tree, is_outlet
from symbols.label import Label, combine, only, stated

_GUESSED = ("builtin", "nothing", "twin")
_OPEN = ("", "unknown", "riser", "reducer", "plug", DECORATION)
_MARK_STROKES = 5  # of an arrow or a break mark at the end of a pipe
_LARGEST_JOINT = 0.95  # a plain ring on an isometric only marks a point if it is no wider than this


class Positions:
    def __init__(
        self,
        regions: Regions,
        graph: Graph,
        notes: NodeNotes,
        twins: Mapping[int, int],
        callouts: Sequence[Callout],
    ) -> None:
        self.paper: Paper = regions.paper
        self.regions, self.graph, self.notes, self.twins = regions, graph, notes, twins
        self.rooms = [
            c
            for c in callouts
            if c.label.kind in FIXTURES - DEVICES - {"tank"} and not (c.tip or c.label.view)
        ]
        self.room_places = Index([c.box for c in self.rooms])
        self.words = [c for c in callouts if not c.is_understood and not any(map(str.isdigit, c.words))]
        self.word_places = Index([c.place for c in self.words])
        self.has_booster = any(label.kind == "booster" for label in regions.labels)

    def settle(self, tree: Tree, isometric: bool) -> None:
        ends = [n for n, edges in tree.onward.items() if not edges and n != tree.root]
        self._flats(tree, ends)
        self._tank(tree, ends)
        shapes = Counter(self.twins.get(n) for n in ends)
        for node in ends:
            self._end(node, isometric, shapes[self.twins.get(node)] > 1)
        for node in (n for n, edges in tree.onward.items() if edges and n != tree.root):
            self._in_line(tree, node, isometric)
        for node in tree.onward:
            if (
                not isometric
                and self.graph.nodes[node].kind in ("tap", "mixer_tap")
                and not self.notes[node].kind
            ):
                self._name_by_room(node)

    def _set(self, node: int, kind: str) -> None:
        if symbol := self.graph.nodes[node].symbol:
            self.graph.nodes[node].symbol = replace(symbol, kind=kind, rivals=(), runners_up=(symbol.kind,))

    def _is_guess(self, node: int) -> bool:
        symbol = self.graph.nodes[node].symbol
        return symbol is None or symbol.known_by in _GUESSED

    def _flats(self, tree: Tree, ends: Sequence[int]) -> None:
        """An end with a number of dwellings is no tap. Nor is the only end behind a flat's meter."""
        nodes = self.graph.nodes
        meter_of = {n: next((m for m in tree.upstream(n) if nodes[m].kind in METERS), None) for n in ends}
        counts = Counter(meter_of.values())
        for node, meter in meter_of.items():
            said = self.notes[node]
            bare = (
                nodes[node].kind in _OPEN
                or node == meter
                or (said.kind not in FIXTURES and self._is_guess(node))
            )
            bare |= nodes[node].kind in DEVICES - FIXTURES - {"air_valve"}
            alone = meter is not None and counts[meter] == 1 and len(counts) > 1 and said.kind != "plug"
            numbered = said.flat and (alone or "へ" in self.notes.callouts[node][-1].words)
            is_flat = numbered or (alone and self.regions.remarks.same_flats)
            if is_flat and bare and not said.to_floor and not stated(said) & DWELLING:
                self.notes.said[node] = said = combine(said, Label(family=1))
            before = [nodes[n].kind for n in tree.upstream(node)[1:3]]
            is_mark = (
                nodes[node].kind not in DEVICES - FIXTURES - {"flexible_joint"} or nodes[node].kind in before
            )
            if (symbol := nodes[node].symbol) and symbol.kind == "unknown":
                is_mark = len(symbol.strokes) <= _MARK_STROKES
            if stated(said) & DWELLING and bare and self._is_guess(node) and is_mark:
                self._set(node, DECORATION)

    def _tank(self, tree: Tree, ends: Sequence[int]) -> None:
        """Beside a level valve's own outlet, a ball tap is its pilot.

        By itself at a tank, it is the inlet.
        """
        nodes = self.graph.nodes
        inlets = [n for n in ends if nodes[n].kind in TANK_INLETS or self.notes[n].kind in TANK_INLETS]
        valved = any(nodes[n].kind == "level_valve" for n in tree.onward)
        for node in inlets:
            said = self.notes[node]
            ball = "ball_tap" in (nodes[node].kind, said.kind)
            if len(inlets) > 1 and (said.pilot or (ball and valved and node in self.notes.at_tank)):
                self._set(node, "pilot_tap")
                self.notes.said[node] = replace(said, kind="pilot_tap", flow_lpm=None, loss_m=None)
            elif node in self.notes.at_tank or nodes[node].kind == "tank":
                if ball:
                    self._set(node, "tank")
                    said = replace(said, kind="tank")
                self.notes.said[node] = combine(said, Label(flow_lpm=self.regions.remarks.inflow_lpm))

    def _end(self, node: int, isometric: bool, has_twin: bool) -> None:
        here, said = self.graph.nodes[node], self.notes[node]
        if is_outlet(self.graph, self.notes, node) or here.symbol is None or said.to_floor:
            return
        if (here.kind == "riser" and here.symbol.known_by in ("name", "answer")) or not (
            self._is_guess(node) or here.kind == "riser"
        ):
            return
        if here.kind in ("air_valve", "drain_tap", "plug") or (here.symbol.texts and here.kind != "unknown"):
            return
        near = self.word_places.near(here.at, NAME_REACH * self.paper.h) or [
            k
            for k in self.word_places.near(here.at, NOTE_REACH * self.paper.h)
            if self.words[k].words.endswith(("栓", "器", "機"))
        ]
        if near and (isometric or any(self.words[k].tip for k in near)):
            words = self.words[min(near, key=lambda k: self.word_places.gap(k, here.at))]
            self._set(node, "unknown" if "へ" in words.words else "tap")
            self.notes.add(node, words, Label(name=words.words))
        elif has_twin or stated(said) & {"flow_lpm", "marked"} or (not isometric and self._room_of(node)):
            self._set(node, "tap")
        elif here.kind != "riser":
            self._set(node, "unknown")

    def _in_line(self, tree: Tree, node: int, isometric: bool) -> None:
        here = self.graph.nodes[node]
        if here.symbol is None:
            return
        width = plane.girth(here.outline) / self.paper.h
        if here.kind == "standpipe" and isometric:  # the valve at its foot, with the tap drawn above
            self._set(node, "drain_cock")
            self.notes.said[node] = replace(self.notes[node], kind="drain_cock")
        if here.kind == "pump" and self.has_booster:
            self._set(node, "booster")
        plain = (
            len(here.symbol.strokes) == 1
            and here.kind in ("riser", "unknown", "tap")
            and not here.symbol.texts
        )
        rises = stated(self.notes[node]) & {"rise_m", "height_m", "to_floor", "level_m", "kind"}
        if plain and not rises and here.symbol.known_by not in ("name", "answer"):
            if width < (_LARGEST_JOINT if isometric else DOT):
                self._set(node, DECORATION)
            elif isometric:
                self._set(node, "unknown")
        elif here.kind == "riser" and isometric:
            self._set(node, DECORATION)
        elif here.kind in FIXTURES - DEVICES and self._is_guess(node) and isometric:
            self._set(node, "unknown")
        elif here.kind == "unknown" and rises and not isometric:
            self._set(node, "riser")
        elif here.kind == "unknown" and width < DOT and plane.extent(here.outline) < 2 * DOT * self.paper.h:
            self._set(node, DECORATION)
        if here.kind == "unknown" and self._is_body_of_fixture(tree, node):
            self._set(node, DECORATION)
        if here.kind == "unknown":
            self._by_place(tree, node)

    def _is_body_of_fixture(self, tree: Tree, node: int) -> bool:
        """Whether it all but touches the fixture that ends its pipe, as a heater's case does its flue."""
        beyond = [edge.other(node) for edge in tree.onward[node]]
        if len(beyond) != 1 or tree.onward[beyond[0]] or self.graph.nodes[beyond[0]].kind not in FIXTURES:
            return False
        here, end = (hull_of(self.graph.nodes[n].outline) for n in (node, beyond[0]))
        return bool(here.distance(end) < MISS * self.paper.h and here.area > end.area)

    def _by_place(self, tree: Tree, node: int) -> None:
        """Every service has a stop valve and then a meter, so the one glyph where either must be is that."""
        nodes = self.graph.nodes
        line = tree.upstream(node)[::-1]
        while len(tree.onward[line[-1]]) == 1 and nodes[line[-1]].kind not in METERS:
            line.append(tree.onward[line[-1]][0].other(line[-1]))
        kinds = [nodes[n].kind for n in line[:-1]]
        if (
            nodes[line[-1]].kind in METERS
            and kinds.count("unknown") == 1
            and not (STOP_VALVES | METERS) & set(kinds)
        ):
            self._set(node, "stop_cock")

    def _room_of(self, node: int) -> Callout | None:
        at = self.graph.nodes[node].at
        near = [self.rooms[k] for k in self.room_places.near(at, ROOM_REACH * self.paper.h)]
        rooms = [c for c in near if stated(c.label) <= {"kind", "name", "rest", "floor"}]
        return min(rooms, key=lambda c: math.dist(c.centre, at), default=None)

    def _name_by_room(self, node: int) -> None:
        if (room := self._room_of(node)) and room not in self.notes.used:
            self.notes.add(node, room, only(room.label, ("kind", "name")))
