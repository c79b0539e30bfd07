"""The part of a sheet round a legend, taken apart into samples and rules (see `symbols.legend`)."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np
import shapely

from symbols.geometry import Stroke, Text
from symbols.matching.ink import is_letter
from symbols.matching.marks import LARGEST, Mark, joined_lines
from symbols.matching.plane import Box, bounds, distance_to_path, geometries, groups

# In text heights:
_WIDEST = 25  # a sample of a line style
_WIDEST_SHAPE = 16  # with its stubs
_TALLEST = 7
_CLEARANCE = 0.7  # more than a pipe may miss a symbol by
_TOUCH = 0.15
_APART = 0.9  # between the parts of one sample


class Sample(NamedTuple):
    strokes: tuple[int, ...]
    letters: tuple[int, ...]  # indices of texts
    box: Box


class Page:
    """`window` is the part of the sheet that the strokes were taken from."""

    def __init__(
        self, strokes: Mapping[int, Stroke], texts: Mapping[int, Text], text_height: float, window: Box
    ) -> None:
        self.strokes, self.texts, self.text_height, self._window = strokes, texts, text_height, window
        self._marks = [Mark([complex(*p) for p in s.points], (i,)) for i, s in strokes.items()]
        self._rules = self._find_rules()
        self._drawings: list[Box] = []  # connected strokes too large for a sample
        self._lone: list[Mark] = []  # level lines that are part of no sample's shape
        self.samples = self._with_letters(self._nested(list(self._find_samples())))
        self.letters = {i for sample in self.samples for i in sample.letters}

    def _find_rules(self) -> list[Mark]:
        """Level and upright lines that close on one another, in a table wider than any symbol."""
        height, reach = self.text_height, _TOUCH * self.text_height
        lines = [m for m in self._marks if m.straight and m.size > height and _thickness(m) < 0.01 * m.size]
        lines = joined_lines(lines, height)
        if not lines:
            return []
        ends = shapely.points([(z.real, z.imag) for m in lines for z in m.points])
        end, other = shapely.STRtree(geometries([m.points for m in lines])).query(ends, "dwithin", reach)
        end, other = end[end // 2 != other], other[end // 2 != other]
        unseen = np.array([not self._window.holds(z) for m in lines for z in m.points])
        held = np.ones(len(lines), dtype=bool)
        while True:  # a pipe has a free end, and so is eaten away from there
            still = (
                (unseen | (np.bincount(end[held[other]], minlength=len(ends)) > 0)).reshape(-1, 2).all(axis=1)
            )
            if (still == held).all():
                break
            held = still
        links = np.column_stack([end // 2, other])[held[end // 2] & held[other]]
        tables = ([lines[i] for i in group] for group in groups(len(lines), links.tolist()) if len(group) > 3)
        return [m for table in tables if self._is_table(_box(table)) for m in table]

    def _is_table(self, box: Box) -> bool:
        if max(box.extent.real, box.extent.imag) > LARGEST * self.text_height:
            return True
        return any(box.holds(complex(*t.centre)) and not is_letter(t) for t in self.texts.values())

    def _find_samples(self) -> Iterator[Sample]:
        height = self.text_height
        ruled = {s for rule in self._rules for s in rule.strokes}
        free = [m for m in self._marks if m.strokes[0] not in ruled]
        short = [m for m in free if m.size <= (_WIDEST if m.level else LARGEST) * height]
        long = list(set(free).difference(short))
        self._lone += [m for m in long if m.level]
        long += self._rules
        if not short:
            return
        shapes = geometries([m.points for m in short])
        touching = shapely.STRtree(shapes).query(shapes, "dwithin", _TOUCH * height).T.tolist()
        passing: dict[int, list[Mark]] = {}
        if long:
            tree = shapely.STRtree(geometries([m.points for m in long]))
            for i, j in tree.query(shapes, "dwithin", _TOUCH * height).T.tolist():
                passing.setdefault(i, []).append(long[j])
        for group in groups(len(short), touching):
            marks = [short[i] for i in group]
            box = _box(marks)
            piped = any(
                self._is_pipe_of(line, box) or self._branches_off(short[i], line)
                for i in group
                for line in passing.get(i, ())
            )
            widest = _WIDEST if box.extent.imag < height else _WIDEST_SHAPE
            if piped or box.extent.real > widest * height or box.extent.imag > _TALLEST * height:
                self._drawings.append(box)
            else:
                self._lone += marks if box.extent.imag < _TOUCH * height else []
                if box.extent.imag >= _TOUCH * height or not self._underlines(box):
                    yield Sample(tuple(m.strokes[0] for m in marks), (), box)

    def _is_pipe_of(self, line: Mark, box: Box) -> bool:
        near = box.grown(_TOUCH * self.text_height)
        return any(map(near.holds, line.ends)) or distance_to_path(box.centre, line.points) < 0.1 * abs(
            box.extent
        )

    def _branches_off(self, mark: Mark, line: Mark) -> bool:
        touches = any(distance_to_path(z, line.points) < _TOUCH * self.text_height for z in mark.ends)
        return touches and mark.straight and line not in self._rules

    def _underlines(self, line: Box) -> bool:
        gaps = (line.gaps(Box.of_text(t)) for t in self.texts.values() if not is_letter(t))
        return any(gap.real < 0 and gap.imag < self.text_height for gap in gaps)

    def _nested(self, samples: list[Sample]) -> list[Sample]:
        """Make one sample of those that overlap or stand side by side, as two bars do."""
        corners = np.array([s.box for s in samples], dtype=complex).view(float).reshape(-1, 4)
        boxes = shapely.box(*(corners + np.array([-1, 0, 1, 0]) * _APART * self.text_height / 2).T)
        found = []
        for group in groups(len(samples), shapely.STRtree(boxes).query(boxes).T.tolist()):
            strokes = tuple(s for i in group for s in samples[i].strokes)
            found.append(Sample(strokes, (), Box.around(samples[i].box for i in group)))
        return found

    def _with_letters(self, samples: list[Sample]) -> list[Sample]:
        for index, text in self.texts.items():
            if samples and is_letter(text):
                box = Box.of_text(text)
                _, i = min((s.box.distance(Box(box.centre, box.centre)), i) for i, s in enumerate(samples))
                beside = len(text.text) == 1 and text.text.isalpha() and text.width < text.height
                if samples[i].box.holds(box.centre) or (
                    beside and samples[i].box.distance(box) < 0.5 * text.height
                ):
                    samples[i] = samples[i]._replace(letters=(*samples[i].letters, index))
        return samples

    def stands_clear(self, sample: Sample) -> bool:
        """Whether no other stroke ends near it, as a pipe that just misses it would."""
        around = sample.box.grown(_CLEARANCE * self.text_height)
        skipped = {*sample.strokes, *(s for rule in self._rules for s in rule.strokes)}
        return not any(around.holds(z) for m in self._marks if m.strokes[0] not in skipped for z in m.ends)

    def cells(self, content: Box, limit: Box) -> list[Box]:
        """The ruled cells round some content and next to those, within a limit and holding no drawing."""
        if not self._rules:
            return []
        slack = _TOUCH * self.text_height
        overshot = [
            (m.start - step, m.end + step)
            for m in self._rules
            for step in [(m.end - m.start) / m.size * slack]
        ]
        faces = shapely.get_parts(
            shapely.polygonize(shapely.get_parts(shapely.union_all(geometries(overshot))))
        )
        boxes = [Box(complex(a, b), complex(c, d)) for a, b, c, d in shapely.bounds(faces).tolist()]
        boxes = [b for b in boxes if limit.holds(*b) and not any(b.holds(d.centre) for d in self._drawings)]
        found = [b for b in boxes if max(b.gaps(content).real, b.gaps(content).imag) < 0]
        for cell in found:
            found += [b for b in boxes if b not in found and b.distance(cell) <= slack]
        return found

    def rules_of(self, cells: list[Box], content: Box) -> Iterator[int]:
        """The strokes that bound these cells, and the underlines among the content."""
        table = Box.around(cells).grown(2 * _TOUCH * self.text_height) if cells else content
        for stroke in (s for rule in self._rules for s in rule.strokes):
            if table.holds(*(complex(*p) for p in self.strokes[stroke].points)):
                yield stroke
        yield from (m.strokes[0] for m in self._lone if content.holds(*m.points) or table.holds(*m.points))


def _box(marks: Iterable[Mark]) -> Box:
    return Box(*bounds(z for mark in marks for z in mark.points))


def _thickness(line: Mark) -> float:
    return min(abs((line.end - line.start).real), abs((line.end - line.start).imag))
