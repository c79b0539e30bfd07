"""The lines of the pipes, as tidy or untidy as the drafter's hand."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from random import Random

from tests.drafting.layout import Ends
from tests.drafting.paper import Arc, Item, Line, Spline, cut, degrees_of, unit
from tests.drafting.service import Run
from tests.drafting.style import TEXT_MM, Style

Cut = tuple[complex, float]  # the middle and half the length of a piece of pipe that is left out
MISS_MM = TEXT_MM / 4
_BEZIER_ARC = 4 * (math.sqrt(2) - 1) / 3


def pipe_lines(
    ends: Mapping[Run, Ends], cuts: Mapping[Run, Sequence[Cut]], style: Style, rng: Random
) -> list[Line]:
    lines = []
    for chain in _chains(ends, style):
        points = [ends[chain[0]][0]]
        points += [ends[a][1] for a, b in pairwise(chain) if a.axis != b.axis] + [ends[chain[-1]][1]]
        if style.untidy_ends and rng.random() < 0.6:
            points[0] += unit(points[1] - points[0]) * rng.uniform(-MISS_MM, MISS_MM)
        pieces = [tuple(points)]
        for centre, radius in (c for run in chain for c in cuts.get(run, ())):
            pieces = [rest for piece in pieces for rest in cut(piece, centre, radius)]
        if style.strokes == "pieces":
            pieces = [part for piece in pieces for part in _in_pieces(*piece, rng)]
        if style.doubled:
            pieces += [(a + (b - a) * rng.choice((0, 0.3)), b) for a, b, *_ in pieces if rng.random() < 0.3]
        lines += [Line(piece[:: rng.choice((1, 1, -1))], chain[0].role) for piece in pieces]
    return lines


def _chains(ends: Mapping[Run, Ends], style: Style) -> list[list[Run]]:
    """The runs that are drawn without lifting the pen."""
    chains: list[list[Run]] = []
    open_at: dict[Run | None, list[Run]] = {}
    for run in ends:
        parent = run.parent
        joins = parent in open_at and parent.role == run.role and abs(ends[parent][1] - ends[run][0]) < 1e-6
        if joins and (
            (run.axis == parent.axis and style.strokes not in ("runs", "pieces"))
            or (len(parent.children) == 1 and "polylines" in style.strokes)
        ):
            chain = open_at.pop(parent)
        else:
            chains.append(chain := [])
        chain.append(run)
        open_at[run] = chain
    return chains


def _in_pieces(a: complex, b: complex, rng: Random) -> list[Ends]:
    if abs(b - a) < 10:
        return [(a, b)]
    middle = a + (b - a) * rng.uniform(0.3, 0.7)
    return [(a, middle + unit(b - a) * rng.choice((0, 0, 1.0))), (middle, b)]


def rounded_corner(corner: complex, into: complex, out: complex, radius: float, how: str, role: str) -> Item:
    """A quarter turn from the way `into` to the way `out`."""
    a, b = corner - into * radius, corner + out * radius
    if how == "spline":
        return Spline((a, a + into * radius * _BEZIER_ARC, b - out * radius * _BEZIER_ARC, b), role)
    centre = a + out * radius
    return Arc(centre, radius, role, degrees_of((a if (out / into).imag > 0 else b) - centre), 90)


def strike_out(ends: Ends) -> list[Line]:
    a, b = ends
    along = unit(b - a)
    marks = (a + along * d for d in range(3, int(abs(b - a)) - 1, 3))
    return [Line((p - along * (0.7 + 1j), p + along * (0.7 + 1j)), "strike") for p in marks]
