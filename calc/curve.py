"""A printed table of one figure against another."""

import math
import unicodedata
from bisect import bisect_left
from collections.abc import Iterable
from itertools import pairwise
from typing import Self


class Curve:
    """Rows of x and y, with x rising. A standard file writes one as "8:0.23 12:0.52" or as a list of pairs.

    >>> curve = Curve.from_toml("10:3.0 15:3.5")
    >>> curve.between(12), curve.next_up(12)
    (3.2, 3.5)
    """

    __slots__ = ("xs", "ys")

    def __init__(self, rows: Iterable[Iterable[float]]) -> None:
        self.xs: tuple[float, ...]
        self.ys: tuple[float, ...]
        self.xs, self.ys = zip(*rows, strict=True)

    @classmethod
    def from_toml(cls, raw: object) -> Self:
        if isinstance(raw, str):
            raw = [row.split(":") for row in unicodedata.normalize("NFKC", raw).split()]
        try:
            curve = cls([(float(x), float(y)) for x, y in raw] if isinstance(raw, list) else [])
        except (TypeError, ValueError):
            raise ValueError('"x:y x:y ..."') from None
        if not math.isfinite(sum(curve.xs) + sum(curve.ys)) or curve.xs[0] <= 0 or min(curve.ys) < 0:
            raise ValueError("x > 0, y >= 0")
        if sorted(set(curve.xs)) != list(curve.xs):
            raise ValueError("x1 < x2 < x3 ...")
        return curve

    @property
    def dips(self) -> bool:
        return any(after < before for before, after in pairwise(self.ys))

    def between(self, x: float) -> float:
        """Interpolated; the first row stands for anything below it. `x` is at most the last row's."""
        row = bisect_left(self.xs, x)
        if row == 0 or self.xs[row] == x:
            return self.ys[row]
        share = (x - self.xs[row - 1]) / (self.xs[row] - self.xs[row - 1])
        return self.ys[row - 1] + share * (self.ys[row] - self.ys[row - 1])

    def next_up(self, x: float) -> float:
        """From the first row at or above `x`, which is at most the last row's."""
        return self.ys[bisect_left(self.xs, x)]
