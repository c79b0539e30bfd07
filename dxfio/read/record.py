"""What the stages made of the sheet's strokes and texts, in the forms that the documents show."""

from collections.abc import Iterator

from dxfio.read.attach import Attached
from dxfio.read.decisions import KINDS, Decision, Role
from dxfio.read.glyphs import DECORATION
from dxfio.read.regions import Regions
from dxfio.read.roles import Linework
from dxfio.read.text import Lettering
from dxfio.read.topology import Topology
from dxfio.reading import Symbol, Taken

_REASONS = {
    "answer": "answered",
    "text": "named by words, or by where it stands",
    "name": "the block's name",
    "legend": "in the legend",
    "symbols": "in the office's symbols",
    "twin": "its twin is named",
    "builtin": "a common shape",
    "nothing": "by where it stands",
}


def _traced(topology: Topology) -> list[Symbol]:
    nodes = topology.graph.nodes
    return [s for figure in topology.figures for n in figure.tree.onward if (s := nodes[n].symbol)]


def symbols_of(lettering: Lettering, linework: Linework, topology: Topology) -> tuple[Symbol, ...]:
    """The glyphs of the services, and the shapes of the site: stakes, manholes, the north mark."""
    traced = _traced(topology)
    ours = {i for symbol in traced for i in symbol.strokes}
    site = [s for s in lettering.shapes if s.kind not in KINDS and ours.isdisjoint(s.strokes)]
    return (*(s for s in traced if s.kind != DECORATION), *site)


def taken_from(regions: Regions, topology: Topology, attached: Attached) -> Taken:
    trees = [figure.tree for figure in topology.figures]
    pipes = frozenset(i for tree in trees for e in tree.edges for i in e.strokes)
    twigs = {i for tree in trees for e in tree.twigs for i in e.strokes}
    unknown = {i for symbol in _traced(topology) if symbol.kind == "unknown" for i in symbol.strokes}
    of_mains = (c for tree in trees for c in tree.branch.labels)
    return Taken(
        pipes,
        frozenset(i for c in (*attached.used, *of_mains) for i in c.texts),
        regions.legend_strokes,
        regions.legend_texts,
        frozenset((twigs | unknown) - pipes),
        attached.puzzling_texts,
    )


def decisions_on(topology: Topology) -> Iterator[Decision]:
    for figure in topology.figures:
        yield Decision(
            "pipe", "leads from the main to an end", tuple(i for e in figure.tree.edges for i in e.strokes)
        )
    for symbol in _traced(topology):
        role: Role = "decoration" if symbol.kind == DECORATION else "glyph"
        others = (*symbol.rivals, *symbol.runners_up)
        yield Decision(role, _REASONS[symbol.known_by], symbol.strokes, symbol.texts, symbol.kind, others)
