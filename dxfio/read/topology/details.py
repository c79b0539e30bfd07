"""A diagram that goes on in another figure: the flat that is drawn apart for all, or a pipe broken
off at a tag.
"""

import math
import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from calc.kinds import FIXTURES, METERS
from dxfio.read.glyphs import DECORATION, NodeNotes
from dxfio.read.paper import Index, Paper, hull_of
from dxfio.read.roles import Edge, Graph
from dxfio.read.text import Callout
from dxfio.read.tolerances import NEAR, NOTE_REACH, ROOM_REACH
from dxfio.read.topology.tracing import Tree
from symbols.label import Label
from symbols.words import tidy

_FROM = re.compile("より|から")
_ONWARD = re.compile("詳細|参照|続く|別図|代表|計算")
_FLAT = re.compile(r"(\d{3,4}) ?号")
_TAG = re.compile(r"\(?([A-Z①-⑳ア-ン])\)?(?:部|点)?(?:へ|より|から|に)?(?:続く|接続)?")


def link_details(
    paper: Paper,
    graph: Graph,
    notes: NodeNotes,
    tree: Tree,
    labelled: Collection[Edge],
    callouts: Sequence[Callout],
) -> list[Edge]:
    """Join each labelled piece that has taps and one open end to the end of the tree that it continues."""
    words = _Words(paper, graph, callouts)
    reached = graph.flood(tree.root)
    ends = [
        n
        for n in reached
        if len(graph.nodes[n].edges) == 1 and n != tree.root and notes[n].kind not in FIXTURES
    ]
    links = []
    for piece in (c for c in graph.components() if c[0] not in reached):
        taps = [n for n in piece if notes[n].kind in FIXTURES]
        if not taps or sum(e in labelled for e in graph.edges(piece)) <= len(taps):
            continue
        entries = [n for n in piece if n not in taps and _FROM.search(words.at(n))]
        entries = entries or [
            n for n in piece if len(graph.nodes[n].edges) == 1 and graph.nodes[n].kind not in FIXTURES
        ]
        end = _continued(graph, notes, reached, ends, piece, entries[0], words) if len(entries) == 1 else None
        if end is not None:
            for node in (end, entries[0]):
                if (symbol := graph.nodes[node].symbol) and (
                    node != end or symbol.known_by in ("builtin", "nothing")
                ):
                    graph.nodes[node].symbol = replace(symbol, kind=DECORATION, rivals=())
                notes.said[node] = Label()
            links.append(Edge(end, entries[0], [graph.nodes[end].at, graph.nodes[entries[0]].at], link=True))
            graph.add(links[-1])
            ends.remove(end)
    return links


class _Words:
    def __init__(self, paper: Paper, graph: Graph, callouts: Sequence[Callout]) -> None:
        self.h, self.graph, self.callouts = paper.h, graph, [c for c in callouts if not c.about_pipe]
        self.places = Index([c.place for c in self.callouts])

    def near(self, nodes: Sequence[int], reach: float) -> list[str]:
        around = hull_of([self.graph.nodes[n].at for n in nodes])
        return [tidy(self.callouts[k].words) for k in self.places.near(around, reach * self.h)]

    def at(self, node: int) -> str:
        return " ".join(self.near([node], NOTE_REACH / 2))

    def tags(self, node: int) -> set[str]:
        return {match[1] for words in self.near([node], NOTE_REACH / 2) if (match := _TAG.fullmatch(words))}


def _continued(
    graph: Graph,
    notes: NodeNotes,
    reached: dict[int, Edge | None],
    ends: Sequence[int],
    piece: Sequence[int],
    entry: int,
    words: _Words,
) -> int | None:
    """The end with the same tag or flat's number. A flat that stands for all is put at the highest meter."""
    if len(tagged := [n for n in ends if words.tags(n) & words.tags(entry)]) == 1:
        return tagged[0]

    def is_metered(node: int) -> bool:
        while (
            graph.nodes[node].kind not in METERS
            and (edge := reached[node])
            and len(graph.nodes[node].edges) < 3
        ):
            node = edge.other(node)
        return graph.nodes[node].kind in METERS

    has_meter = any(graph.nodes[n].kind in METERS for n in piece if n != entry)
    flats = [n for n in ends if (notes[n].flat or is_metered(n)) and is_metered(n) != has_meter]
    numbers = set(_FLAT.findall(" ".join(words.near(piece, ROOM_REACH))))
    named = [n for n in flats if numbers & {notes[n].flat, *_FLAT.findall(words.at(n))}]
    referred = [n for n in flats if _ONWARD.search(words.at(n))]
    for chosen in (referred, named):
        if len(chosen) == 1:
            return chosen[0]
    if len(flats) < 2 or any(
        math.dist(graph.nodes[n].at, graph.nodes[entry].at) < NEAR * words.h for n in ends
    ):
        return None  # it is more likely a break in the pipe
    return max(flats, key=lambda n: (round(graph.nodes[n].at[1] / words.h), list(reached).index(n)))
