"""Thinning out *piles*: heaps of lines, texts or blocks on one spot, as repeated pasting leaves them.

Reading compares each thing with those that it touches, so a pile would take the square of its size. Exact
copies in a pile count once, which changes nothing on paper. What is still a pile after that is illegible,
and is left unread with a warning.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from statistics import median
from typing import TypeVar

import numpy as np

from calc.findings import Finding, Point, warning
from dxfio.read.plane import extent
from dxfio.sheet import Insert, Sheet
from symbols.geometry import Stroke, Text

# Of one layer and colour, starting in one square of a text's height.
MOST_STROKES = 100
MOST_TEXTS = 20
MOST_COPIES = 20  # of one block, at the very same point
_MOST_INK = 50  # times across the pile. A finely divided curve has many strokes, but little ink
_MOST_MARKED = 20  # further piles of a layer

_Thing = TypeVar("_Thing", Stroke, Text)


def without_piles(sheet: Sheet) -> Sheet:
    """Texts and inserts are blanked and not removed, because other things hold their indices."""
    if not sheet.texts:
        return sheet
    sheet, h = _without_copied_blocks(sheet), median(text.height for text in sheet.texts)
    strokes, texts = sheet.strokes, sheet.texts

    def is_blot(pile: Sequence[Stroke]) -> bool:
        if len(pile) <= MOST_STROKES:
            return False
        across = min(h, extent([point for stroke in pile for point in stroke.points]))
        return sum(stroke.length for stroke in pile) > _MOST_INK * across

    crowds = _crowds([stroke.points[0] for stroke in strokes], h, MOST_STROKES)
    lost_strokes, blots = _thinned(strokes, crowds, is_blot)
    crowds = _crowds([text.at for text in texts], np.array([[t.height] for t in texts]), MOST_TEXTS)
    lost_texts, jumbles = _thinned(texts, crowds, _is_jumble)
    found = _warnings([(s.layer, s.points[0]) for s in blots] + [(t.layer, t.at) for t in jumbles])
    return replace(_without(sheet, lost_strokes, lost_texts), findings=(*sheet.findings, *found))


def _warnings(piles: Sequence[tuple[str, Point]]) -> Iterator[Finding]:
    """One for each layer."""
    places = defaultdict(list)
    for layer, at in piles:
        places[layer].append(at)
    for layer, (first, *others) in places.items():
        yield replace(warning("piled-up", first, layer=layer), also_at=tuple(others[:_MOST_MARKED]))


def _is_jumble(pile: Sequence[Text]) -> bool:
    return sum(bool(text.text) for text in pile) > MOST_TEXTS


def _crowds(places: Sequence[Point], side: float | np.ndarray, most: int) -> Iterator[list[int]]:
    """The indices of the places in each square that holds more than `most`."""
    points = np.fromiter(chain.from_iterable(places), float).reshape(-1, 2)
    cells = np.floor(points / np.maximum(side, 1e-12)) @ (1, np.pi * 1e6)  # one number for each square
    order = np.argsort(cells, kind="stable")
    edges = np.flatnonzero(np.diff(cells[order], prepend=-np.inf, append=np.inf))
    for k in np.flatnonzero(np.diff(edges) > most):
        yield order[edges[k] : edges[k + 1]].tolist()


def _thinned(
    things: Sequence[_Thing], crowds: Iterator[list[int]], is_pile: Callable[[Sequence[_Thing]], bool]
) -> tuple[set[int], list[_Thing]]:
    """The indices to drop, and one thing from each pile that is dropped whole."""
    lost, samples = set[int](), []
    for crowd in crowds:
        styles: dict[tuple[str, int], dict[_Thing, int]] = defaultdict(dict)
        for i in crowd:
            thing = things[i]
            styles[thing.layer, thing.color if isinstance(thing, Stroke) else 0].setdefault(thing, i)
        lost.update(crowd)
        for distinct in styles.values():
            if is_pile(list(distinct)):
                samples.append(next(iter(distinct)))
            else:
                lost.difference_update(distinct.values())
    return lost, samples


def _without_copied_blocks(sheet: Sheet) -> Sheet:
    """A few may differ in scale, which an `Insert` does not tell, so only a pile of them counts as copies."""
    counts = Counter(sheet.inserts)
    if max(counts.values(), default=0) <= MOST_COPIES:
        return sheet
    seen, gone = set[Insert](), set[int]()
    for i, insert in enumerate(sheet.inserts):
        if insert.parent in gone or (counts[insert] > MOST_COPIES and insert in seen):
            gone.add(i)
        seen.add(insert)
    inserts = (replace(x, name="", attributes=()) if i in gone else x for i, x in enumerate(sheet.inserts))
    strokes = {i for i, stroke in enumerate(sheet.strokes) if stroke.insert in gone}
    texts = {i for i, text in enumerate(sheet.texts) if text.insert in gone}
    return replace(_without(sheet, strokes, texts), inserts=tuple(inserts))


def _without(sheet: Sheet, strokes: set[int], texts: set[int]) -> Sheet:
    if not strokes and not texts:
        return sheet
    return replace(
        sheet,
        strokes=tuple(stroke for i, stroke in enumerate(sheet.strokes) if i not in strokes),
        texts=tuple(replace(text, text="") if i in texts else text for i, text in enumerate(sheet.texts)),
    )
