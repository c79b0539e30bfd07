"""Finding the symbols on a sheet: by a block's name, then by shape.

The sheet's own legend is read first, because what stands in it is no symbol and explains those that are.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from shapely import STRtree

from calc.findings import Finding
from dxfio.reading import ReadOptions, Symbol
from dxfio.recognise.blocks import Blocks
from dxfio.recognise.legends import LegendTemplates, own_legend, supplied_legend
from dxfio.recognise.loose import loose_symbols
from dxfio.recognise.scene import Scene
from dxfio.sheet import Sheet
from symbols.label import Label


@dataclass(frozen=True)
class Recognition:
    symbols: tuple[Symbol, ...]
    legend_strokes: frozenset[int] = frozenset()
    legend_texts: frozenset[int] = frozenset()
    findings: tuple[Finding, ...] = ()


def recognise(
    sheet: Sheet,
    labels: Sequence[Label],
    text_height: float,
    options: ReadOptions,
    tree: STRtree | None = None,
) -> Recognition:
    """`labels` has one for each of the sheet's texts. `tree` indexes its strokes, if that is done already."""
    scene = Scene(sheet, labels, text_height, tree)
    own = own_legend(scene)
    supplied = supplied_legend(options.legend, options.aliases) if options.legend else LegendTemplates()
    templates = [*own.templates, *supplied.templates]
    scene.spend(own.strokes, own.texts)
    blocks = Blocks(scene, options.aliases, templates, supplied.blocks | own.blocks)
    symbols = blocks.symbols()
    for symbol in symbols:
        scene.spend(symbol.strokes, symbol.texts)
    symbols = blocks.without_furniture(symbols + loose_symbols(scene, templates))
    return Recognition(tuple(symbols), frozenset(own.strokes), frozenset(own.texts), tuple(supplied.findings))
