"""The squared paper (方眼) that a utility's form prints under the figures."""

from collections import Counter, defaultdict
from itertools import pairwise

from dxfio.read.paper import Paper
from dxfio.read.tolerances import EXACT

_LEAST_LINES = 8  # each way
_SHORTEST = 30.0  # a line of the grid, in text heights


def grid_lines(paper: Paper) -> set[int]:
    """Long level and upright lines, those of each way equally long, at one pitch in both ways."""
    step = 5 * EXACT * paper.h
    families: dict[tuple[int, str, int, int], dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for i, stroke in enumerate(paper.strokes):
        (x, y), (u, v) = stroke.points[0], stroke.points[-1]
        if (
            stroke.form == "line"
            and abs(u - x) + abs(v - y) > _SHORTEST * paper.h
            and min(abs(u - x), abs(v - y)) < step
        ):
            axis = int(abs(v - y) < step)
            low, high = sorted((x, u) if axis else (y, v))
            families[axis, stroke.layer, round(low / step), round(high / step)][
                round((x, y)[axis] / step)
            ].append(i)
    found: list[tuple[int, int, list[int]]] = []
    for (axis, *_), lines in families.items():
        gaps = Counter(b - a for a, b in pairwise(sorted(lines)))
        pitch = max(gaps, key=gaps.__getitem__, default=0)
        if sum(gaps[pitch + k] for k in (-1, 0, 1)) >= max(_LEAST_LINES, 0.6 * gaps.total()):
            found.append((axis, pitch, [i for own in lines.values() for i in own]))
    return {
        i
        for axis, pitch, strokes in found
        if any(other != axis and abs(its - pitch) <= 1 for other, its, _ in found)
        for i in strokes
    }
