"""A number or a letter in a ring names a point or a tap. It is no size, and its ring is no glyph."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from calc.findings import Point
from dxfio.read import plane
from dxfio.read.paper import Paper
from dxfio.read.regions.schedules import plain_tag
from dxfio.read.tolerances import NEAR, SMALL, TOUCH
from symbols.words import tidy

_WIDEST = 4.0


@dataclass(frozen=True, slots=True)
class Ring:
    tag: str
    strokes: tuple[int, ...]
    tip: Point | None  # of the short line that leads from it


def ringed_tags(paper: Paper, texts: Sequence[int], listed: Collection[str]) -> dict[int, Ring]:
    """By text. A letter may be a symbol's, as M is, so it counts only if a table lists it."""
    found = {}
    for i in texts:
        text = paper.sheet.texts[i]
        words = tidy(text.text)
        if len(words) > 4 or not (plain_tag(words) in listed or (words.isdigit() and len(words) < 3)):
            continue
        for ring in paper.strokes_near(text.centre, _WIDEST / 2):
            stroke = paper.strokes[ring]
            size = plane.extent(stroke.points) / math.sqrt(2)
            fits = stroke.form == "circle" and text.height < size < _WIDEST * paper.h
            around = stroke.centre and math.dist(stroke.centre, text.centre) < 0.3 * size
            if fits and around and (own := _ring(paper, words, ring)):
                found[i] = own
    return found


def _ring(paper: Paper, words: str, ring: int) -> Ring | None:
    """None if a pipe leads into it: it is a tap or a device with a letter."""
    centre, rim = paper.strokes[ring].centre, paper.index.shapes[ring]
    assert centre is not None
    spokes = [
        i
        for i in paper.sparse_lines_near(rim, TOUCH)
        if abs(plane.local(centre, paper.ends(i)[0], paper.heading(i))[1]) < TOUCH * paper.h
        and paper.end_gap(i, centre) < plane.extent(paper.strokes[ring].points) / 2
    ]
    if not spokes:
        return Ring(words, (ring,), None)
    tip = max(paper.ends(spokes[0]), key=lambda p: math.dist(p, centre))
    met = [i for i in paper.strokes_near(tip, SMALL / 6) if i not in (ring, spokes[0])]
    apart = any(paper.pen(i) != paper.pen(spokes[0]) for i in met)
    short = paper.strokes[spokes[0]].length < (NEAR if apart else SMALL / 2) * paper.h
    return Ring(words, (ring, spokes[0]), tip) if len(spokes) == 1 and met and short else None
