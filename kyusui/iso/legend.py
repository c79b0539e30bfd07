"""The legend of an isometric, with the conditions of the calculation beneath it."""

from collections.abc import Iterator, Sequence

from dxfio.figure import Caption, Item, Path, Pen
from kyusui.figures import parts
from kyusui.figures.geometry import bounds, cad_width, middle, transformed
from kyusui.figures.tables import rectangle
from kyusui.iso import marks, words
from kyusui.iso.diagram import Diagram
from kyusui.iso.lines import HOP_MM, hop, ticks
from kyusui.iso.marks import TEXT_MM
from kyusui.messages import term
from symbols.shapes import drawn_shape

_PEN = Pen("ISO-LEGEND")
_ROW_MM, _NOTE_MM, _SAMPLE_MM = 6.6, 4.6, 18.0
_LEFT, _RIGHT = (-6.0, 0.0), (6.0, 0.0)


def legend(diagram: Diagram, conditions: Sequence[str]) -> list[Item]:
    """With its top left corner at the origin. It shows what the diagram uses, and the three sorts of pipe."""
    rows = [*_line_samples(diagram), *_symbol_samples(diagram)]
    width = _SAMPLE_MM + max(cad_width(name, TEXT_MM) for _, name in rows) + 2
    depth = _ROW_MM * (len(rows) + 1) + 1
    items: list[Item] = [
        rectangle((0, -depth, width, 0), _PEN),
        Path(((0, -_ROW_MM), (width, -_ROW_MM)), _PEN),
        parts.centred(words.LEGEND, (width / 2, -_ROW_MM / 2), 3.0, _PEN),
    ]
    for number, (sample, name) in enumerate(rows):
        y = -_ROW_MM * (number + 1.5) - 0.5
        items += transformed(sample, (_SAMPLE_MM / 2, y))
        items.append(Caption(name, (_SAMPLE_MM, y - 0.42 * TEXT_MM), TEXT_MM, _PEN))
    notes = [*conditions, words.UNITS, *(words.CARRIED if diagram.brief else ())]
    return items + [
        Caption(note, (0, -depth - 1.5 - _NOTE_MM * number), TEXT_MM, marks.TEXT)
        for number, note in enumerate(notes, 1)
    ]


def _line_samples(diagram: Diagram) -> Iterator[tuple[list[Item], str]]:
    for pen, name in zip((marks.NEW, marks.EXISTING, marks.REMOVED), words.PIPE_SORTS, strict=True):
        yield [Path((_LEFT, _RIGHT), pen), *(ticks(_LEFT, _RIGHT) if pen is marks.REMOVED else ())], name
    yield [Path((_LEFT, _RIGHT), marks.MAIN)], words.MAIN
    if diagram.crossings:
        lines = (_LEFT, (-HOP_MM, 0.0)), ((HOP_MM, 0.0), _RIGHT), ((0.0, -2.4), (0.0, 2.4))
        yield [*(Path(line, marks.NEW) for line in lines), hop((0, 0), HOP_MM, 0, marks.NEW)], words.CROSSING


def _symbol_samples(diagram: Diagram) -> Iterator[tuple[list[Item], str]]:
    devices = (device for run in diagram.runs for device in (*run.devices, run.fitting) if device)
    kinds = [
        *(device.kind for device in devices),
        *(run.end_symbol for run in diagram.runs if run.end_symbol),
    ]
    for kind in dict.fromkeys(drawn_shape(kind).kind for kind in kinds):
        sample = parts.symbol(kind, (0, 0), 0, 1, marks.SYMBOL)
        yield transformed(sample, (-middle(bounds(sample))[0], 0)), term(kind)
