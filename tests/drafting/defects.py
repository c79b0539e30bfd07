"""Spoiling a finished drawing in one way."""

from collections.abc import Sequence
from dataclasses import replace

from tests.drafting.glyphs import UNKNOWN
from tests.drafting.paper import CrowdedError, Line, Stamp, cut, shape_of
from tests.drafting.style import TEXT_MM
from tests.drafting.views import Figure

# Each defect, with the styles in which it is one: a plan needs no lengths, and so on.
DEFECTS = {
    "length": {"views": ("isometric", "isometric", "both")},
    "size": {},
    "rise": {"views": ("plan",)},
    "mark": {"building": ("flats",)},
    "pressure": {},
    "gap": {},
    "unknown-shape": {},
    "loop": {},
}


def spoil(figures: Sequence[Figure], defect: str) -> complex:
    """Put the defect into one of the figures, and return where it is on the sheet."""
    able = [f for f in figures if defect in _DRAWN or f.needed[defect]]
    if not able:
        raise CrowdedError
    figure = able[0].rng.choice(able)
    if defect in _DRAWN:
        return figure.paper.origin + _DRAWN[defect](figure)
    lost = figure.rng.choice(figure.needed[defect])
    figure.paper.items = [item for item in figure.paper.items if not any(item is one for one in lost)]
    last = getattr(lost[-1], "text", lost[-1])
    return figure.paper.origin + (last.at if isinstance(last, Stamp) else last.centre)


def _place(figure: Figure, clear_mm: float, *minded: str):
    if found := figure.free_place(clear_mm, ("pipe", "symbol", "scenery", "leader", *minded)):
        return found
    raise CrowdedError


def _open(figure: Figure, at: complex, half_mm: float) -> None:
    items = []
    for item in figure.paper.items:
        if isinstance(item, Line) and item.role in ("new", "existing"):
            items += [replace(item, points=piece) for piece in cut(item.points, at, half_mm)]
        else:
            items.append(item)
    figure.paper.items = items


def _gap(figure: Figure) -> complex:
    half_mm = TEXT_MM * figure.rng.uniform(1.5, 3.0) / 2
    _, at = _place(figure, half_mm + 2)
    _open(figure, at, half_mm)
    return at


def _unknown_shape(figure: Figure) -> complex:
    run, at = _place(figure, 4.5, "text")
    way, glyph = figure.view.way(run) * figure.style.symbol_size, figure.rng.choice(UNKNOWN)
    figure.paper.items.append(Stamp("", glyph, at, way, way * 1j))
    if not figure.style.pipe_through:
        _open(figure, at, glyph.reach * figure.style.symbol_size)
    return at


def _loop(figure: Figure) -> complex:
    """A second way round a bend or tee."""
    corners = [
        (run, child)
        for run in figure.ends
        for child in run.children
        if child in figure.ends and child.live and child.axis != run.axis and not run.joint
    ]
    figure.rng.shuffle(corners)
    # In one colour, a line drawn along a wall cannot be seen.
    harmless = ("text",) if figure.style.layers == "one" else ("text", "scenery")
    for run, child in corners:
        back, on = figure.view.way(run) * -10, figure.view.way(child) * 10
        a, b = figure.ends[run][1] + back, figure.ends[child][0] + on
        points = (a, a + on, b)
        if abs(figure.ends[run][1] - figure.ends[child][0]) < 1e-6 and all(
            t.kind in harmless or t.owner in (run, child) for t, _ in figure.paper.near(shape_of(points), 2)
        ):
            figure.paper.items.append(Line(points, "new"))
            return points[1]
    raise CrowdedError


_DRAWN = {"gap": _gap, "unknown-shape": _unknown_shape, "loop": _loop}
