"""The layers that show the reading: what was taken as pipe, symbol and label, and what was not understood."""

from collections.abc import Iterator
from itertools import islice

import shapely

from calc.findings import Point
from dxfio.figure import Item, Path, Pen
from dxfio.read.paper import figure_of
from dxfio.reading import Reading
from kyusui.figures.colours import CYAN, MAGENTA
from kyusui.figures.geometry import corners, extent, grown, middle, rings
from kyusui.figures.parts import cloud
from kyusui.figures.placer import Around, Placer
from kyusui.messages import Lang, term

PIPE = Pen("KYUSUI-READ-PIPE", CYAN, weight_mm=0.13)
SYMBOL = Pen("KYUSUI-READ-SYMBOL", CYAN, weight_mm=0.13)
LABEL = Pen("KYUSUI-READ-LABEL", CYAN, weight_mm=0.13)
UNKNOWN = Pen("KYUSUI-READ-UNKNOWN", MAGENTA)

_WORST_NAME = 3.6  # the cost at which a name would be more clutter than help
_MOST_CLOUDS = 300
_MOST_ARCS = 12  # along a cloud's longer side


def reading_marks(reading: Reading) -> list[Item]:
    """A line beside each pipe, a box round each symbol, a line under each label, and clouds."""
    h, sheet, taken = reading.text_height, reading.sheet, reading.taken
    pipes = [figure_of(sheet.strokes[i].points) for i in sorted(taken.pipes)]
    beside = shapely.get_parts(
        shapely.offset_curve(
            shapely.line_merge(shapely.GeometryCollection(pipes)), 0.17 * h, join_style="mitre"
        )
    )
    items: list[Item] = [Path(tuple(line.coords), PIPE) for line in beside if not line.is_empty]
    for symbol in reading.symbols:
        if symbol.kind != "unknown":
            box = corners(grown(extent(symbol.outline), 0.15 * h))
            items.append(Path((*box, box[0]), SYMBOL))
    for text in (sheet.texts[i] for i in sorted(taken.labels)):
        items.append(Path((text.point(0, -0.14), text.point(1, -0.14)), LABEL))
    for shape in islice(_puzzles(reading), _MOST_CLOUDS):
        (ring,) = rings(shapely.oriented_envelope(figure_of(shape).buffer(0.4 * h, cap_style="square")))
        items += cloud(ring[:-1], max(h, figure_of(ring).length / 2 / _MOST_ARCS), UNKNOWN)
    return items


def _puzzles(reading: Reading) -> Iterator[tuple[Point, ...]]:
    unknown = [symbol for symbol in reading.symbols if symbol.kind == "unknown"]
    strokes = reading.taken.puzzling_strokes
    yield from (symbol.outline for symbol in unknown if strokes & set(symbol.strokes))
    for i in sorted(strokes.difference(*(symbol.strokes for symbol in unknown))):
        yield reading.sheet.strokes[i].points
    yield from (reading.sheet.texts[i].corners for i in sorted(reading.taken.puzzling_texts))


def symbol_names(reading: Reading, placer: Placer, lang: Lang) -> list[Item]:
    """What each symbol was taken for, unless its label says just that."""
    fixtures = {f.at: f for view in reading.views for f in view.network.fixtures}
    items: list[Item] = []
    for symbol in (symbol for symbol in reading.symbols if symbol.kind != "unknown"):
        fixture = fixtures.get(symbol.at)
        name = term(fixture.kind if fixture else symbol.kind, lang)
        if not fixture or fixture.name != name:
            box = extent(symbol.outline)
            around = Around(middle(box), max(box[2] - box[0], box[3] - box[1]) / 2)
            items += placer.try_place([name], around, SYMBOL, 0.6 * reading.text_height, worst=_WORST_NAME)
    return items
