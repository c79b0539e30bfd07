"""Putting text where a reviewer is in no doubt what it is about."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

from tests.drafting.layout import Ends
from tests.drafting.paper import (
    CrowdedError,
    Dimension,
    Item,
    Leader,
    Paper,
    Text,
    box_of,
    heading,
    readable,
    shape_of,
    unit,
    width_of,
)  # fmt: skip
from tests.drafting.style import TEXT_MM, Style

_MARGIN_MM = 1.6  # how much nearer a text is to its own object than to any other
_FRACTIONS = (0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8)


def _half_extent(text: Text, way: complex) -> float:
    w, h = text.size
    local = way / text.along
    return (abs(local.real) * w + abs(local.imag) * h) / 2


@dataclass
class Letterer:
    paper: Paper
    style: Style

    def fits(self, text: Text, own: Sequence[object], clear_mm: float, over_scenery: bool = False) -> bool:
        """It touches nothing, and keeps `clear_mm` from pipes and symbols that are not its own."""
        for taken, distance in self.paper.near(box_of(text), max(clear_mm, 2.4)):
            if taken.kind == "scenery":
                least = 0 if over_scenery else 0.3
            elif taken.kind in ("text", "leader"):
                least = 2.4 if taken.kind == "text" else 1.2
            else:
                least = 0.4 if any(taken.owner is o for o in own) else clear_mm
            if distance < least:
                return False
        return True

    def beside_pipe(self, words: tuple[str, str], ends: Ends, own: Sequence[object], side: int) -> list[Item]:
        """A pipe's label, along the stretch `ends` or on a leader from it."""
        for over_scenery in (False, True):
            for texts, gap in self._pipe_places(words, ends, side):
                if all(self.fits(t, own, gap + _MARGIN_MM, over_scenery) for t in texts):
                    return [self.paper.write(part) for t in texts for part in self._parts(t, words)]
        return self.from_pipe(words, ends, own)

    def from_pipe(self, words: tuple[str, str], ends: Ends, own: Sequence[object]) -> list[Item]:
        a, b = ends
        return self.on_leader(self._lines(words), [a + (b - a) * f for f in _FRACTIONS], own, unit(b - a))

    def _lines(self, words: tuple[str, str]) -> tuple[str, ...]:
        stacked = self.style.label_parts in ("stacked", "astride")
        return tuple(filter(None, words)) if stacked else ("".join(words),)

    def _parts(self, text: Text, words: tuple[str, str]) -> list[Text]:
        if self.style.label_parts != "split" or not all(words):
            return [text]
        half = text.size[0] / 2
        return [
            replace(
                text,
                lines=(w.strip(),),
                centre=text.centre + text.along * s * (half - width_of(w.strip()) / 2),
            )
            for w, s in zip(words, (-1, 1), strict=True)
        ]

    def _pipe_places(
        self, words: tuple[str, str], ends: Ends, side: int
    ) -> Iterator[tuple[list[Text], float]]:
        a, b = ends
        along = readable(unit(b - a))
        lines = self._lines(words)
        astride = self.style.label_parts == "astride" and len(lines) == 2
        for gap, fraction, sign in product((0.7, 2.6), _FRACTIONS, (side, -side)):
            texts = []
            for part, way in ((lines[:1], 1j), (lines[1:], -1j)) if astride else ((lines, sign * 1j),):
                text = Text(part, 0j, 1 if self.style.upright else along)
                out = along * way
                texts.append(
                    replace(text, centre=a + (b - a) * fraction + out * (gap + _half_extent(text, out)))
                )
            room = min(fraction, 1 - fraction) * abs(b - a) + 0.5
            if all(_half_extent(t, along) <= room for t in texts):
                yield texts, gap

    def beside_symbol(
        self, lines: Sequence[str], shape, own: Sequence[object], prefer: complex, role: str = "label"
    ) -> list[Item]:
        """A note beside a symbol or a pipe's end, as nearly towards `prefer` as there is room."""
        middle = complex(*shape.centroid.coords[0])
        ways = sorted((heading(d) for d in range(0, 360, 30)), key=lambda w: round(abs(w - prefer), 6))
        for over_scenery, way in product((False, True), ways):
            text = Text(tuple(lines), middle, role=role)
            w, h = text.size
            out = min((w / 2) / max(abs(way.real), 1e-6), (h / 2) / max(abs(way.imag), 1e-6))
            text = replace(text, centre=middle + way * out)
            while (gap := box_of(text).distance(shape)) < 0.8:
                text = replace(text, centre=text.centre + way * 0.5)
            if self.fits(text, own, gap + _MARGIN_MM, over_scenery):
                return [self.paper.write(text)]
        return self.on_leader(lines, [middle], own, prefer * 1j)

    def on_leader(
        self, lines: Sequence[str], tips: Iterable[complex], own: Sequence[object], pipe_way: complex
    ) -> list[Item]:
        """Text on a shelf at the end of a slanting line, which is never taken for one of the axes."""
        blank = Text(tuple(lines), 0j)
        w, h = blank.size
        ways = [
            way
            for d in (70, 110, -70, -110, 20, 160, -20, -160)
            if abs(((way := heading(d)) / pipe_way).imag) > 0.5
        ]
        for over_scenery, reach, tip, way in product((False, True), (7, 11, 16, 22), tips, ways):
            knee = tip + way * reach
            shelf = (w + 1) * (1 if way.real > 0 else -1)
            text = replace(blank, centre=knee + shelf / 2 + (h / 2 + 0.6) * 1j)
            leader = Leader((tip, knee, knee + shelf))
            line = shape_of(leader.points)
            in_the_way = any(
                t.kind != "scenery" and not any(t.owner is o for o in own)
                for t, _ in self.paper.near(line, 1.5)
            )
            if not in_the_way and self.fits(text, (), 3.0, over_scenery):
                self.paper.items.append(leader)
                self.paper.take(line, "leader")
                return [leader, self.paper.write(text)]
        raise CrowdedError

    def dimension(self, words: str, ends: Ends, own: Sequence[object]) -> list[Item]:
        """A dimension line beside a pipe; nothing where there is no room for one."""
        a, b = ends
        along = readable(unit(b - a))
        for offset in (along * 6j, along * -6j):
            text = Text((words,), (a + b) / 2 + offset + along * 1j * (0.6 + TEXT_MM / 2), along)
            line = shape_of((a + offset / 2, a + offset, b + offset, b + offset / 2))
            if self.fits(text, own, 6.0) and all(t.kind == "leader" for t, _ in self.paper.near(line, 1.5)):
                self.paper.items.append(Dimension(a, b, offset, text))
                self.paper.take(line, "leader")
                self.paper.take(box_of(text), "text")
                return self.paper.items[-1:]
        return []
