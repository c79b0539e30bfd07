"""A picture of what was drawn, to see what a reviewer would see."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from tests.drafting.export import exploded
from tests.drafting.paper import (
    Arc,
    Dimension,
    Item,
    Leader,
    Line,
    Paper,
    Spline,
    Stamp,
    Text,
    degrees_of,
    heading,
    span,
    xy,
)  # fmt: skip

_COLOURS = {
    "new": "red", "symbol": "red", "main": "blue", "hot": "magenta", "drain": "green", "gas": "green",
    "well": "teal", "wall": "grey", "road": "grey", "map": "grey", "dimension": "grey",
}  # fmt: skip
_DASHES = {"existing": "--", "well": "--", "gas": "--", "boundary": "-."}


def _plain(item: Item) -> Iterator[Line | Text]:
    match item:
        case Stamp():
            for part in exploded(item):
                yield from _plain(part)
        case Arc(centre, radius, role, start, sweep):
            yield Line(tuple(centre + radius * heading(start + sweep * k / 24) for k in range(25)), role)
        case Spline((a, b, c, d), role):
            steps = ((k / 12, 1 - k / 12) for k in range(13))
            yield Line(
                tuple(a * u**3 + 3 * b * t * u * u + 3 * c * t * t * u + d * t**3 for t, u in steps), role
            )
        case Leader(points, role):
            yield Line(points, role)
        case Dimension(a, b, offset, text, role):
            yield Line((a + offset / 4, a + offset, b + offset, b + offset / 4), role)
            yield replace(text, role=role)
        case _:
            yield item


def save_png(papers: Iterable[Paper], path: Path, pixels_per_mm: float = 4.5) -> None:
    import matplotlib_fontja  # noqa: F401  (makes a Japanese font the default)
    from matplotlib.figure import Figure

    papers = list(papers)
    low, high = span(paper.origin + corner for paper in papers for corner in paper.bounds)
    low, high = low - 4 - 4j, high + 4 + 4j
    figure = Figure(figsize=xy((high - low) / 25.4))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(low.real, high.real), ylim=(low.imag, high.imag))
    axes.set_axis_off()
    for paper in papers:
        for item in (part for whole in paper.items if whole.role != "frozen" for part in _plain(whole)):
            colour = _COLOURS.get(item.role, "black")
            if isinstance(item, Line):
                xs, ys = zip(*(xy(paper.origin + p) for p in item.points), strict=True)
                axes.plot(xs, ys, color=colour, linewidth=0.6, linestyle=_DASHES.get(item.role, "-"))
                continue
            for line, left in item.baselines():
                axes.text(
                    *xy(paper.origin + left + item.along * 0.12j * item.height),
                    re.sub("%%[cC]|[ϕ∅⌀]", "Ø", line),
                    color=colour, fontsize=item.height * 72 / 25.4, rotation=degrees_of(item.along),
                    rotation_mode="anchor",
                )  # fmt: skip
    figure.savefig(path, dpi=pixels_per_mm * 25.4)
