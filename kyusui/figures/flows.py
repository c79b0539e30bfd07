"""The calculated figures on an annotated drawing: each section's flow, and the head left at each fixture.

A section whose label has no clear room near its pipe is listed in a table, where its points' names find it.
"""

import math
from collections.abc import Iterator, Sequence

from calc.findings import Point
from calc.result import Result, SectionResult
from dxfio.figure import Item, Pen
from dxfio.read import plane
from dxfio.reading import Leg, View
from kyusui.figures.colours import AZURE, FOREST, RED
from kyusui.figures.geometry import along
from kyusui.figures.placer import CLEAR, LEGIBLE, Around, Placer
from kyusui.figures.tables import Table
from kyusui.messages import Lang, text

FLOW = Pen("KYUSUI-FLOW", FOREST)
HEAD = Pen("KYUSUI-HEAD", AZURE)

_SHORT_OF_HEAD = Pen(HEAD.layer, RED)
_ROWS = 48  # of one table, at most


def anchors_on(legs: Sequence[Leg]) -> list[Point]:
    """Places on a section to which its label may belong: along its two longest legs."""
    longest = sorted((leg.points for leg in legs), key=plane.length, reverse=True)
    fractions = ((0.5, 0.2, 0.8), (0.5,))
    return [along(line, f)[0] for line, some in zip(longest, fractions, strict=False) for f in some]


def head_labels(view: View, result: Result, placer: Placer, h: float, lang: Lang) -> Iterator[Item]:
    for used in result.fixtures:
        if used.in_use and used.left_m is not None:
            point, pen = used.fixture.point, _SHORT_OF_HEAD if used.left_m < used.min_head_m else HEAD
            words = [text("figures.head_left", lang), f"{used.left_m:.2f}m"]
            governs = [text("figures.critical", lang)] if point in result.critical_path[-1:] else []
            anchors = Around(used.fixture.at or view.points[point], 0.7 * h)
            wide = placer.try_place([" ".join(words), *governs], anchors, pen, worst=CLEAR)
            yield from wide or placer.place([f"{point} {words[0]}", words[1], *governs], anchors, pen)


def section_labels(
    view: View, result: Result, placer: Placer, lang: Lang
) -> tuple[list[Item], list[SectionResult]]:
    """The labels, and the sections that got none. The critical path has the first choice of room."""
    items: list[Item] = []
    critical, labelled = set(result.critical_path), set()
    for row in sorted(result.sections, key=lambda s: (s.section.end not in critical, not s.flow_lpm)):
        legs, words = view.legs.get(row.section.end, ()), _words(row, lang)
        anchors = anchors_on(legs) or [view.points[row.section.end]]
        pairs = [" ".join(words[i : i + 2]) for i in range(0, len(words), 2)]
        # A label wider than its section is long would take its neighbours' room.
        long = sum(plane.length(leg.points) for leg in legs) > placer.width_of(pairs)
        label = placer.try_place(pairs, anchors, FLOW, worst=CLEAR) if long else []
        if label := label or placer.try_place(words, anchors, FLOW, worst=LEGIBLE):
            items += label
            labelled.add(row.section.end)
    return items, [row for row in result.sections if row.section.end not in labelled]


def _words(row: SectionResult, lang: Lang) -> list[str]:
    words = [f"{row.section.start}-{row.section.end}", f"{row.flow_lpm:.1f}L/min"]
    if row.flow_lpm:
        words += [f"{row.velocity_mps:.2f}m/s", text("figures.pipe_loss", lang, loss=row.loss_m)]
        words += [text("figures.total_loss", lang, loss=row.total_loss_m)] if row.devices else []
    return words


def section_tables(rows: Sequence[SectionResult], height: float, lang: Lang) -> Iterator[Table]:
    keys = ("section", "flow", "velocity", "pipe_loss", "total_loss")
    heading = [text(f"figures.column_{key}", lang) for key in keys]
    cells = [
        [f"{r.section.start}-{r.section.end}", f"{r.flow_lpm:.1f}"]
        + [f"{figure:.2f}" for figure in (r.velocity_mps, r.loss_m, r.total_loss_m)]
        for r in rows
    ]
    each = math.ceil(len(cells) / math.ceil(len(cells) / _ROWS)) if cells else _ROWS  # none is a mere stub
    for start in range(0, len(cells), each):
        yield Table([[text("figures.listed", lang)], heading, *cells[start : start + each]], height, "lcccc")
