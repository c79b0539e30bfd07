"""The first half of reading: from strokes and texts to a graph of what may be pipe."""

from collections.abc import Sequence
from dataclasses import dataclass

from calc.findings import Finding, InputError, error
from calc.kinds import BRANCHES
from dxfio.read import plane
from dxfio.read.callouts import Callout, gather
from dxfio.read.captions import doubt_references, name_symbols, named_boxes, unseat
from dxfio.read.crossings import uncross
from dxfio.read.graph import Graph
from dxfio.read.joining import join
from dxfio.read.mains import find_main, seat_branches
from dxfio.read.paper import MISS, Paper
from dxfio.read.pointers import follow_pointers
from dxfio.read.sleeves import find_sleeves
from dxfio.read.strangers import find_strangers
from dxfio.read.styles import ON_PIPE, Style, dashed_onward, pipe_styles
from dxfio.reading import Main, Symbol
from dxfio.recognise import Recognition
from symbols.label import Label

MOST_LINES = 200_000  # that may be pipe


@dataclass(frozen=True)
class Survey:
    callouts: list[Callout]
    symbols: list[Symbol]
    graph: Graph
    mains: dict[Symbol, Main]
    ticks: list[int]
    findings: list[Finding]


def survey(paper: Paper, labels: Sequence[Label], recognition: Recognition) -> Survey:
    symbols = list(recognition.symbols)
    paper.spent.update(recognition.legend_strokes, (i for s in symbols for i in s.strokes))
    callouts = gather(paper, labels, recognition.legend_texts | {i for s in symbols for i in s.texts})
    symbols = unseat(paper, follow_pointers(paper, callouts, symbols), callouts)
    symbols += named_boxes(paper, symbols, callouts)
    mains = _take_mains(paper, symbols, callouts, {})
    styles = pipe_styles(paper, symbols, callouts)
    likely = (styles | dashed_onward(paper, styles)) or set(paper.by_style) - paper.crowded
    paper.spent.update(find_sleeves(paper, likely, callouts))
    symbols, ticks = find_strangers(paper, doubt_references(paper, symbols, callouts, likely), likely)
    symbols, findings = name_symbols(paper, symbols, callouts)
    mains = _take_mains(paper, symbols, callouts, mains)
    if any(s.known_by == "text" for s in symbols):
        styles = pipe_styles(paper, symbols, callouts)
    symbols, by_symbol = seat_branches(symbols, mains, callouts)
    on_pipe = [s for s in symbols if s.kind in ON_PIPE]
    graph, gaps = join(paper, _pool(paper, styles, on_pipe), on_pipe)
    for _ in range(3):
        if paper.options.pipe_layers or not (more := _styles_carrying_on(paper, graph) - styles):
            break
        styles |= more
        graph, gaps = join(paper, _pool(paper, styles, on_pipe), on_pipe)
    findings += gaps + uncross(graph)
    return Survey(callouts, symbols, graph, by_symbol, ticks, findings)


def _take_mains(
    paper: Paper,
    symbols: Sequence[Symbol],
    callouts: Sequence[Callout],
    known: dict[tuple[float, float], Main],
) -> dict[tuple[float, float], Main]:
    """The main at each branch. Its strokes are spent only afterwards, as branches may share one."""
    found = {s.at: find_main(paper, s, callouts) for s in symbols if s.kind in BRANCHES and s.at not in known}
    paper.spent.update(i for _, strokes in found.values() for i in strokes)
    return known | {at: main for at, (main, _) in found.items()}


def _pool(paper: Paper, styles: set[Style], symbols: Sequence[Symbol]) -> list[int]:
    pool = paper.lines_in(styles)
    if len(pool) > MOST_LINES:
        raise InputError(
            error("too-many-lines", symbols[0].at if symbols else None, count=len(pool), limit=MOST_LINES)
        )
    return pool


def _styles_carrying_on(paper: Paper, graph: Graph) -> set[Style]:
    """The styles of lines that start where the service stops short: existing pipe has its own colour."""
    roots = [n for n, node in enumerate(graph.nodes) if node.kind in BRANCHES]
    found = set()
    for node in (graph.nodes[n] for root in roots for n in graph.flood(root)):
        if len(node.edges) == 1 and node.symbol is None and plane.length(node.edges[0].points) > paper.h:
            for i in paper.sparse_lines_near(node.at, MISS):
                if paper.end_gap(i, node.at) < MISS * paper.h:
                    found.add(paper.style(i))
    return found
