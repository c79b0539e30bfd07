"""Finding the symbols on a sheet."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import shapely

from calc.findings import Finding
from dxfio.reading import ReadOptions, Symbol
from dxfio.sheet import Sheet
from symbols.label import Label
from symbols.names import kind_of, plain_name


@dataclass(frozen=True)
class Recognition:
    symbols: tuple[Symbol, ...]
    legend_strokes: frozenset[int] = frozenset()
    legend_texts: frozenset[int] = frozenset()
    findings: tuple[Finding, ...] = ()


def recognise(sheet: Sheet, labels: Sequence[Label], text_height: float, options: ReadOptions) -> Recognition:
    strokes, texts = defaultdict(list), defaultdict(list)
    for i, stroke in enumerate(sheet.strokes):
        strokes[stroke.insert].append(i)
    for i, text in enumerate(sheet.texts):
        if not text.tag:
            texts[text.insert].append(i)
    symbols = []
    for i, insert in enumerate(sheet.inserts):
        kind = kind_of(insert.name, options.aliases)
        if kind and strokes[i]:
            hull = shapely.MultiPoint([p for s in strokes[i] for p in sheet.strokes[s].points]).convex_hull
            outline = tuple((x, y) for x, y in shapely.get_coordinates(hull).tolist())
            own = tuple(strokes[i]), tuple(texts[i])
            symbols.append(Symbol(kind, insert.at, outline, "name", *own, i, plain_name(insert.name)))
    return Recognition(tuple(symbols))
