"""A sheet with the place of each stroke at hand, and a record of what has been explained."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray

from calc.findings import Point
from dxfio.sheet import Sheet
from symbols.geometry import Text
from symbols.label import Label
from symbols.matching.plane import Box, convex_hull


class Scene:
    def __init__(
        self, sheet: Sheet, labels: Sequence[Label], text_height: float, tree: shapely.STRtree | None = None
    ) -> None:
        self.sheet, self.labels, self.h, self._tree = sheet, labels, text_height, tree
        self.free = np.array([s.role in ("", "fill") for s in sheet.strokes], dtype=bool)
        self._spent_texts: set[int] = set()

    @cached_property
    def bounds(self) -> NDArray[np.float64]:
        """Left, bottom, right and top: a row of each, with a column for each stroke."""
        if self._tree is not None:
            return np.asarray(shapely.bounds(self._tree.geometries)).reshape(-1, 4).T
        paths = [s.points for s in self.sheet.strokes]
        if not paths:
            return np.empty((4, 0))
        flat = np.array([p for path in paths for p in path], dtype=float)
        starts = np.cumsum([0] + [len(path) for path in paths[:-1]])
        return np.hstack([np.minimum.reduceat(flat, starts), np.maximum.reduceat(flat, starts)]).T

    def spend(self, strokes: Iterable[int], texts: Iterable[int]) -> None:
        self.free[list(strokes)] = False
        self._spent_texts.update(texts)

    def free_texts(self) -> dict[int, Text]:
        return {i: t for i, t in enumerate(self.sheet.texts) if t.text and i not in self._spent_texts}

    def meeting(self, box: Box) -> NDArray[np.bool_]:
        """For each stroke, whether it is free and its bounds meet a box."""
        left, bottom, right, top = self.bounds
        low, high = box
        found = (left <= high.real) & (right >= low.real) & (bottom <= high.imag) & (top >= low.imag)
        return np.asarray(found & self.free)

    def outline(self, strokes: Iterable[int]) -> tuple[Point, ...]:
        """The convex hull of some strokes, closed."""
        hull = convex_hull(complex(*p) for i in strokes for p in self.sheet.strokes[i].points)
        return tuple((z.real, z.imag) for z in (hull + hull[:1] if len(hull) > 2 else hull))
