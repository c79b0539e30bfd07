"""An A3 sheet, laid out in millimetres of paper and given out in real millimetres at 1/100."""

from dataclasses import dataclass, field
from typing import Literal

from calc.findings import Point
from dxfio.figure import Caption, Figure, Item, Path, Pen
from dxfio.write import new_dxf
from dxfio.write.blocks import Stamp
from kyusui.figures import parts
from kyusui.figures.colours import BLUE, GREY, RED
from kyusui.figures.geometry import likely_width, polar, transformed
from kyusui.messages import term
from symbols.shapes import drawn_shape

A3 = (420.0, 297.0)
SCALE = 100
TEXT_MM = 2.5
_EXTENTS = (0.0, 0.0, A3[0] * SCALE, A3[1] * SCALE)

FRAME = Pen("図枠")
WORDS = Pen("文字")
SITE = Pen("敷地")
BUILDING = Pen("建物", GREY)
MAIN = Pen("配水管", BLUE, dashed=True)
PIPE = Pen("給水管", RED)
SYMBOL = Pen("記号", RED)

ViewKind = Literal["isometric", "plan"]


@dataclass(frozen=True, slots=True)
class _Placed:
    kind: str
    at: Point
    angle_deg: float
    pen: Pen
    view: ViewKind

    @property
    def block_name(self) -> str:
        differs = drawn_shape(self.kind, self.view) != drawn_shape(self.kind)
        return term(self.kind) + ("_平面" if differs else "")


@dataclass
class Paper:
    items: list[Item] = field(default_factory=list)
    _symbols: list[_Placed] = field(default_factory=list)

    def line(self, pen: Pen, *points: Point) -> None:
        self.items.append(Path(points, pen))

    def write(self, words: str, at: Point, height: float = TEXT_MM) -> None:
        """Level text that starts at `at`, halfway up."""
        self.items.append(Caption(words, (at[0], at[1] - 0.45 * height), height, WORDS))

    def centre(self, words: str, at: Point, height: float = TEXT_MM, angle_deg: float = 0.0) -> None:
        """Text with the middle of its baseline at `at`."""
        start = polar(at, -likely_width(words, height) / 2, angle_deg)
        self.items.append(Caption(words, start, height, WORDS, angle_deg))

    def symbol(
        self, kind: str, at: Point, angle_deg: float = 0, view: ViewKind = "plan", pen: Pen = SYMBOL
    ) -> None:
        # A circle with a letter in it is the same at any angle, and its letter should stay upright.
        shape = drawn_shape(kind, view)
        is_round = all(stroke.form == "circle" for stroke in shape.strokes)
        self._symbols.append(_Placed(kind, at, 0 if is_round else angle_deg, pen, view))

    def dxf_for_jwcad(self) -> bytes:
        """R12, with every symbol as loose lines."""
        items = list(self.items)
        for s in self._symbols:
            items += parts.symbol(s.kind, s.at, s.angle_deg, 1, s.pen, s.view)
        return new_dxf(Figure(transformed(items, (0, 0), SCALE), SCALE), "R12", extents=_EXTENTS)

    def dxf_with_blocks(self) -> bytes:
        stamps = [
            Stamp(
                s.block_name,
                parts.symbol(s.kind, (0, 0), 0, SCALE, s.pen, s.view),
                (s.at[0] * SCALE, s.at[1] * SCALE),
                s.angle_deg,
            )
            for s in self._symbols
        ]
        return new_dxf(
            Figure(transformed(self.items, (0, 0), SCALE), SCALE), "R2010", stamps, extents=_EXTENTS
        )
