"""The marks and letters of a sheet, indexed by place. A *letter* is a text short enough to be in a symbol."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from symbols.geometry import Stroke, Text
from symbols.matching.marks import LARGEST, Mark, marks_of
from symbols.matching.plane import Complexes, bounds, geometries
from symbols.words import capitals, tidy

Cell = tuple[int, int]

_THICKET = 40  # marks of one layer in a square three text heights wide
_MANY_PIECES = 16  # strokes of one line


class Letter(NamedTuple):
    text: str
    centre: complex
    height: float
    source: int  # index of its text


def is_letter(text: Text) -> bool:
    """Up to three Latin letters, or any one character."""
    if len(text.text) > 5:
        return False
    letters = tidy(text.text).replace(".", "")
    return len(letters) == 1 or (len(letters) <= 3 and letters.isascii() and letters.isalpha())


def letters_of(texts: Mapping[int, Text]) -> list[Letter]:
    return [
        Letter(capitals(tidy(text.text)).replace(".", ""), complex(*text.centre), text.height, index)
        for index, text in texts.items()
        if is_letter(text)
    ]


def _within(tree: shapely.STRtree, places: Complexes, reach: NDArray[np.float64]) -> NDArray[np.bool_]:
    found = np.zeros(len(places), dtype=bool)
    found[tree.query(shapely.points(places.real, places.imag), "dwithin", reach)[0]] = True
    return found


class Ink:
    """Only the surroundings of `small` marks are indexed: no symbol can be anywhere else."""

    def __init__(self, strokes: Mapping[int, Stroke], texts: Mapping[int, Text], text_height: float) -> None:
        self.strokes, self.text_height = strokes, text_height
        self.marks = marks_of(strokes, text_height)
        self.small = [m for m in self.marks if m.size <= LARGEST * text_height]
        self.letters = letters_of(texts)
        self._side = 2 * text_height
        self._marks: dict[Cell, list[Mark]] = defaultdict(list)
        self._letters: dict[Cell, list[Letter]] = defaultdict(list)
        self._starts: dict[Mark, np.ndarray] = {}
        self._rings: dict[Cell, list[Mark]] = defaultdict(list)
        pad = 0.5 * text_height * (1 + 1j)
        for mark in self.small:
            for cell in self._cells(mark.frame.shift - pad, mark.frame.shift + pad) if mark.frame else ():
                self._rings[cell].append(mark)
        for letter in self.letters:
            self._letters[self._cell(letter.centre)].append(letter)
        if self.small:
            self._index_marks()
            self._pass_over_thickets()

    def _index_marks(self) -> None:
        margin = 0.5 * self.text_height
        pad = complex(margin, margin)
        boxes = (bounds(m.points) for m in self.small)
        cells = list({cell for low, high in boxes for cell in self._cells(low - pad, high + pad)})
        x, y = np.array(cells, dtype=float).T * self._side
        squares = shapely.box(x - margin, y - margin, x + self._side + margin, y + self._side + margin)
        for cell, mark in self._tree.query(squares, "intersects").T.tolist():
            self._marks[cells[cell]].append(self.marks[mark])

    def _pass_over_thickets(self) -> None:
        """Hatching, gravel and foliage hold every shape by chance, and would take minutes to search."""
        crowded: set[tuple[Cell, str]] = set()
        for cell, marks in self._marks.items():
            if len(marks) > _THICKET:
                layers = Counter(map(self._layer, marks))
                crowded.update((cell, layer) for layer, count in layers.items() if count > _THICKET)
        if crowded:
            self.small = [
                m
                for m in self.small
                if all((self._cell(z), self._layer(m)) not in crowded for z in (m.start, m.end))
            ]

    def _layer(self, mark: Mark) -> str:
        return self.strokes[mark.strokes[0]].layer

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(geometries([m.points for m in self.marks]) if self.marks else [])

    def passing(self, z: complex, reach: float) -> list[Mark]:
        """The marks within reach of any point, whether small marks are near it or not."""
        return [self.marks[i] for i in self._tree.query(shapely.Point(z.real, z.imag), "dwithin", reach)]

    def inked(self, places: Complexes, reach: NDArray[np.float64]) -> NDArray[np.bool_]:
        """For each place, whether a mark is within its reach."""
        return _within(self._tree, places, reach)

    def lettered(self, text: str, places: Complexes, reach: NDArray[np.float64]) -> NDArray[np.bool_]:
        """For each place, whether this letter may be meant to stand there."""
        same = [x for x in self.letters if x.text == text]
        tree = shapely.STRtree(shapely.points([(x.centre.real, x.centre.imag) for x in same]))
        return _within(tree, places, np.maximum(reach, 0.7 * max(x.height for x in same)))

    def _cell(self, z: complex) -> Cell:
        return int(z.real // self._side), int(z.imag // self._side)

    def _cells(self, low: complex, high: complex) -> Iterator[Cell]:
        (left, bottom), (right, top) = self._cell(low), self._cell(high)
        return ((x, y) for x in range(left, right + 1) for y in range(bottom, top + 1))

    def at(self, z: complex) -> list[Mark]:
        """Every mark within half a text height of a point, and some others."""
        return self._marks.get(self._cell(z), [])

    def rings_at(self, z: complex) -> list[Mark]:
        """Every closed mark whose centre is within half a text height of a point, and some others."""
        return self._rings.get(self._cell(z), [])

    def around(self, z: complex, reach: float) -> list[Mark]:
        """Every mark within reach of a point, and some others."""
        cells = self._cells(z - reach * (1 + 1j), z + reach * (1 + 1j))
        return list({mark: 0 for cell in cells for mark in self._marks.get(cell, ())})

    def pieces(self, line: Mark, z: complex) -> Sequence[int]:
        """The strokes of a line that could belong to a symbol at a point: a trunk may have thousands."""
        if len(line.strokes) < _MANY_PIECES:
            return line.strokes
        if line not in self._starts:
            self._starts[line] = np.array([complex(*self.strokes[s].points[0]) for s in line.strokes])
        near = np.flatnonzero(np.abs(self._starts[line] - z) < 2 * LARGEST * self.text_height)
        return [line.strokes[i] for i in near]

    def hidden_lines(self) -> list[Mark]:
        """The short strokes that have run together with a longer line beside some small mark."""
        lines = (m for m in self.marks if m.straight and 1 < len(m.strokes) < _MANY_PIECES and not m.filled)
        pieces = (
            (line, Mark([complex(*p) for p in self.strokes[s].points], (s,)))
            for line in lines
            for s in line.strokes
        )
        return [
            piece
            for line, piece in pieces
            if 0 < piece.size < min(0.8 * line.size, LARGEST / 2 * self.text_height) and self.at(piece.middle)
        ]

    def letters_around(self, z: complex, reach: float) -> list[Letter]:
        cells = self._cells(z - reach * (1 + 1j), z + reach * (1 + 1j))
        return [x for cell in cells for x in self._letters.get(cell, ()) if abs(x.centre - z) <= reach]
