"""An architect's plan underneath: layers that hold a great deal, and nothing of the service."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from calc.kinds import DEVICES, FIXTURES
from dxfio.read.paper import Paper
from dxfio.read.tolerances import LARGEST_GLYPH
from symbols.label import Label, stated

_MANY_LINES = 60  # too long for a glyph; a layer with more draws a building, a form or a map
_MANY_TEXTS = 30
_STRAY_SHARE = 0.15  # of the service's words that an architect may write too, such as a downpipe's φ60


@dataclass(frozen=True)
class Background:
    layers: frozenset[str]  # with many long lines, and hardly a word of the service
    lettered: frozenset[str]  # those of them with many texts: whole drawings of their own
    texts: frozenset[int]  # on the lettered ones, less the names of rooms and floors, which are of use


def find_background(paper: Paper, labels: Sequence[Label]) -> Background:
    texts = paper.sheet.texts
    long = Counter(s.layer for s in paper.strokes if not s.role and s.length > LARGEST_GLYPH * paper.h)
    water = Counter(text.layer for text, label in zip(texts, labels, strict=True) if _is_of_water(label))
    written = Counter(text.layer for text in texts)
    layers = {x for x in long if long[x] > _MANY_LINES and water[x] < _STRAY_SHARE * water.total()}
    lettered = {x for x in layers if written[x] > _MANY_TEXTS}
    return Background(
        frozenset(layers),
        frozenset(lettered),
        frozenset(i for i, text in enumerate(texts) if text.layer in lettered and not _is_of_use(labels[i])),
    )


def _is_of_use(label: Label) -> bool:
    name = stated(label) <= {"kind", "name", "floor"} and (label.kind in FIXTURES or label.floor)
    return bool(name or label.view or label.boundary or label.utility or _is_of_water(label))


def _is_of_water(label: Label) -> bool:
    pipe = label.size_mm and label.size_mm <= 75 and not label.utility
    figure = label.flow_lpm or label.rise_m or label.marked or label.loss_m
    return bool(pipe or figure or label.kind in DEVICES - FIXTURES) and not label.rest
