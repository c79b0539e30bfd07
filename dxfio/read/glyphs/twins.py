"""Glyphs of one shape, however they are turned or mirrored."""

import math

from dxfio.read import plane
from dxfio.read.paper import Paper
from dxfio.read.roles import Graph
from dxfio.read.tolerances import TWIN_SHARE
from dxfio.reading import Symbol


def twin_classes(paper: Paper, graph: Graph) -> dict[int, int]:
    """For each glyph's node, the first node with that shape."""
    samples: dict[tuple[object, ...], list[tuple[int, list[float]]]] = {}
    classes = {}
    for n, node in enumerate(graph.nodes):
        if node.symbol and node.symbol.strokes:
            key, figures = _signature(paper, node.symbol)
            alike = samples.setdefault(key, [])
            same = (
                k
                for k, other in alike
                if all(abs(a - b) < TWIN_SHARE for a, b in zip(figures, other, strict=True))
            )
            classes[n] = next(same, n)
            if classes[n] == n:
                alike.append((n, figures))
    return classes


def _signature(paper: Paper, symbol: Symbol) -> tuple[tuple[object, ...], list[float]]:
    """What must be equal, and the strokes' lengths and distances from the middle as shares of the longest."""
    letters = "".join(sorted(paper.sheet.texts[i].text for i in symbol.texts))
    if symbol.insert is not None:
        return (paper.sheet.inserts[symbol.insert].name, letters), []
    strokes = sorted((paper.strokes[i] for i in symbol.strokes), key=lambda s: (s.role, s.form))
    middles = [s.centre or plane.between(s.points[0], s.points[len(s.points) // 2]) for s in strokes]
    centre, longest = plane.mean(middles), max(s.length for s in strokes) or 1.0
    figures = [
        *sorted(s.length / longest for s in strokes),
        *sorted(math.dist(p, centre) / longest for p in middles),
    ]
    # Only its size tells a ring from a ring.
    size = [math.log(longest) / 2] * (len(strokes) == 1 and not letters)
    return (letters, *((s.role, s.form) for s in strokes)), figures + size
