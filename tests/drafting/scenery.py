"""All that is on a generated sheet besides the service: the site, the building, the legend and the frame."""

from collections.abc import Iterable, Sequence

from tests.drafting.lettering import Letterer
from tests.drafting.paper import (
    Arc,
    Dimension,
    Paper,
    Stamp,
    Text,
    box_of,
    degrees_of,
    readable,
    rectangle,
    shape_of,
    span,
)
from tests.drafting.views import Drafter, Figure
from tests.drafting.wording import spelt

_ROOMS = ("LDK", "洋室 6帖", "和室", "玄関", "浴室", "台所", "トイレ", "洗面所", "納戸", "廊下")


def _clear_of(taken: Iterable[float], value: float, step: float) -> float:
    """The first value from here on that no bend or symbol is near."""
    taken = list(taken)
    while any(abs(value - t) < 5 for t in taken):
        value += step
    return value


class Site:
    """A plot and its building, fitted round the floors of a plan. Its own coordinates turn with the plan."""

    def __init__(self, drafter: Drafter, floors: Sequence[Figure]) -> None:
        self.drafter, self.floors, self.turn = drafter, floors, floors[0].view.x
        ends = {run: pair for floor in floors for run, pair in floor.ends.items()}
        stamps = [i.at for floor in floors for i in floor.paper.items if isinstance(i, Stamp)]
        self.spots = [p / self.turn for p in (*stamps, *(p for pair in ends.values() for p in pair))]
        street = ends[floors[0].start][0] / self.turn
        low, high = span(pair[1] / self.turn for run, pair in ends.items() if run.size_mm <= 20 or run.end)
        self.frontage = self._y(street.imag + 8, 1)
        self.low = complex(self._x(low.real - 12, -1), self._y(max(low.imag - 12, self.frontage + 8), 1))
        self.high = complex(self._x(high.real + 18, 1), self._y(max(high.imag + 18, self.low.imag + 40), 1))

    def _x(self, value: float, step: float) -> float:
        return _clear_of((p.real for p in self.spots), value, step)

    def _y(self, value: float, step: float) -> float:
        return _clear_of((p.imag for p in self.spots), value, step)

    def _line(self, paper: Paper, points: Iterable[complex], role: str) -> None:
        paper.line([p * self.turn for p in points], role)

    def draw_plot(self) -> None:
        paper = self.floors[0].paper
        low, high = span([*self.spots, self.low, self.high])
        corners = list(rectangle(complex(low.real - 22, self.frontage), high + 22 + 22j)[:4])
        corners[3] += self.drafter.rng.uniform(-6, 0)
        self._line(paper, [*corners, corners[0]], "boundary")
        for number, corner in enumerate(corners, 1):
            stake = paper.stamp(self.drafter.stamp("stake", corner * self.turn, self.turn))
            words = f"境界杭 K{number}" if self.drafter.style.symbols == "captioned" else f"K{number}"
            Letterer(paper, self.drafter.style).beside_symbol([words], stake.hull, [stake], 1 + 1j, "note")

    def draw_building(self) -> None:
        low, high, rng = self.low, self.high, self.drafter.rng
        for floor in self.floors:
            self._line(floor.paper, rectangle(low, high), "wall")
            self._line(floor.paper, rectangle(low - 1.2 - 1.2j, high + 1.2 + 1.2j), "wall")
            x = self._x(rng.uniform(low.real + 10, high.real - 10), 1)
            y = self._y(rng.uniform(low.imag + 10, high.imag - 10), 1)
            if x < high.real - 5:
                self._line(floor.paper, (complex(x, low.imag), complex(x, high.imag)), "wall")
            if y < high.imag - 5:
                self._line(floor.paper, (complex(low.real, y), complex(high.real, y)), "wall")
            floor.paper.items.append(Arc(high * self.turn, 8, "wall", degrees_of(-self.turn), 90))
        corner = complex(low.real, high.imag)
        self._dimension(corner + 1.2j, high + 1.2j, 9j)
        self._dimension(complex(high.real + 1.2, low.imag), high + 1.2, 9)

    def _dimension(self, a: complex, b: complex, offset: complex) -> None:
        a, b, offset = a * self.turn, b * self.turn, offset * self.turn
        along = readable((b - a) / abs(b - a))
        words = f"{abs(b - a) * self.drafter.style.scale:,.0f}"
        text = Text((words,), (a + b) / 2 + offset + along * 1.9j, along)
        paper, line = self.floors[0].paper, shape_of((a, a + offset, b + offset, b))
        if all(taken.kind == "scenery" for taken, _ in paper.near(line, 6)):
            paper.items.append(Dimension(a, b, offset, text))
            paper.take(line, "scenery")
            paper.take(box_of(text), "text")

    def name_rooms(self) -> None:
        rng = self.drafter.rng
        for floor in self.floors:
            for name in rng.sample(_ROOMS, 6):
                at = complex(
                    rng.uniform(self.low.real, self.high.real), rng.uniform(self.low.imag, self.high.imag)
                )
                text = Text((name,), at * self.turn, height=3.0, role="wall")
                alone = all(taken.kind != "text" for taken, _ in floor.paper.near(box_of(text), 6))
                if alone and floor.letterer.fits(text, (), 14):
                    floor.paper.write(text)


def legend(drafter: Drafter, pitch_mm: float = 8.0) -> Paper:
    paper = Paper()
    paper.write_from(0j, "凡例", height=3.0)
    ruled = drafter.style.legend == "ruled"
    top = -4j
    rows = [None] * ruled + list(drafter.used)
    for row, kind in enumerate(rows):
        middle = top - (row + 0.5) * pitch_mm * 1j
        if kind is None:
            paper.write_from(middle + 8, "記号")
            paper.write_from(middle + 24, "名称")
            continue
        glyph = drafter.used[kind]
        low, high = span(glyph.extent)
        paper.stamp(Stamp(drafter.names[kind], glyph, middle + 11 - (low + high) / 2, 1, 1j))
        paper.write_from(middle + 24, drafter.names[kind])
    if ruled:
        bottom = top - len(rows) * pitch_mm * 1j
        for row in range(len(rows) + 1):
            paper.line((top - row * pitch_mm * 1j, top - row * pitch_mm * 1j + 50), "frame")
        for x in (0, 22, 50):
            paper.line((top + x, bottom + x), "frame")
    return paper


def frame(drafter: Drafter, size: complex, notes: Sequence[str]) -> tuple[Paper, list[Text]]:
    """The border, a title block, and the notes, which are also returned."""
    paper = Paper()
    paper.line(rectangle(0j, size), "frame")
    paper.write_from(10 + 8j, "給水装置工事設計図", height=4.0)
    left = size.real - 90
    for row, (name, value) in enumerate((("施工者", "〇〇設備"), ("工事名", "〇〇邸 給水装置新設工事"))):
        paper.line((left + (row + 1) * 8j, size.real + (row + 1) * 8j), "frame")
        paper.write_from(left + 3 + (row + 0.5) * 8j, name)
        paper.write_from(left + 23 + (row + 0.5) * 8j, value)
    for x in (left, left + 20):
        paper.line((x, x + 16j), "frame")
    return paper, [
        paper.write_from(10 + (16 + 6 * i) * 1j, spelt(drafter.style, n)) for i, n in enumerate(notes)
    ]
