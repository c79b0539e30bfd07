"""Reading a legend (凡例), in coordinates in which its text runs level.

A *sample* is a small drawing that touches nothing else; a symbol on a pipe is therefore never one.
An *entry* is a name with its samples. A *rule* is a line of the legend's frame or table.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from symbols.geometry import Text
from symbols.label import Label
from symbols.legend_places import Place
from symbols.matching.ink import is_letter
from symbols.matching.plane import Box
from symbols.samples import Page, Sample

_HEADINGS = frozenset("記号 表示記号 図示記号 名称 品名 備考 摘要 平面 立面 平面図 立面図 No No.".split())  # noqa: SIM905
_SIDES = (1, -1, -1j, 1j)  # where a name stands from its sample: right, left, below, above
# In text heights:
_NAME_GAP = 20  # from a sample to its name in a row
_STACK_GAP = 6  # and in a column
_ROW_GAP = 9  # between one entry and the next below
_COLUMN_GAP = 25  # or beside
_TITLE_GAP = 14


class Entry(NamedTuple):
    name: int  # index of its text
    samples: list[Sample]  # the nearest first
    name_box: Box

    @property
    def box(self) -> Box:
        return Box.around([self.name_box, *(sample.box for sample in self.samples)])


@dataclass(frozen=True)
class Legend:
    entries: list[Entry]
    strokes: frozenset[int]
    texts: frozenset[int]


def read_legend(page: Page, labels: Sequence[Label], place: Place) -> Legend:
    """The entries that line up under the title, or with the names that suggested the place."""
    title = place.title
    names = {i: Box.of_text(t) for i, t in page.texts.items() if _may_be_name(t, labels[i])}
    names = {i: box for i, box in names.items() if i not in page.letters}
    height = page.text_height
    layouts = []
    for side in _SIDES:
        entries = _entries(page.samples, names, side, height)
        if title is None:
            entries = [e for e in entries if page.stands_clear(e.samples[0])]
            layouts.append(_grown([e for e in entries if e.name in place.seeds], entries, height))
        else:
            near = _round_title(entries, Box.of_text(page.texts[title]), height)
            layouts.append(max(near, key=lambda found: _merit(found, labels)[0], default=[]))
    entries = max(layouts, key=lambda found: _merit(found, labels))
    if _merit(entries, labels)[0] < place.least:
        entries = []
    return _with_surroundings(page, labels, [_tidied(e, height) for e in entries], title)


def _is_heading(text: Text) -> bool:
    return "".join(text.text.split()) in _HEADINGS


def _may_be_name(text: Text, label: Label) -> bool:
    if _is_heading(text) or label.view or _is_note(label):
        return False
    if (
        abs((text.angle_deg + 180) % 360 - 180) > 5
        or label.length_m
        or label.flow_lpm
        or label.marked
        or label.rise_m
    ):
        return False
    return bool(label.kind or label.status or label.material) or not (
        label.tag or label.number or is_letter(text)
    )


def _is_note(label: Label) -> bool:
    """A note for the whole sheet holds wherever it is written."""
    return bool(label.pressure_mpa or label.standard or label.cover_m or label.scope or label.field)


def _entries(
    samples: Sequence[Sample], names: Mapping[int, Box], side: complex, height: float
) -> list[Entry]:
    """Give each sample to the nearest name on one side of it."""
    found: dict[int, list[tuple[float, Sample]]] = {}
    most = (_NAME_GAP if side.real else _STACK_GAP) * height
    for sample in samples:
        offers = []
        for index, box in names.items():
            step, gap = (box.centre - sample.box.centre) / side, sample.box.gaps(box)
            along, across = (gap.real, gap.imag) if side.real else (gap.imag, gap.real)
            if (
                step.real > 0
                and -0.5 * height < along <= most
                and across <= (0.3 if side.real else 2) * height
            ):
                offers.append((along + 2 * abs(step.imag), index))
        if offers:
            found.setdefault(min(offers)[1], []).append((min(offers)[0], sample))
    return [Entry(i, [s for _, s in sorted(near, key=lambda x: x[0])], names[i]) for i, near in found.items()]


def _round_title(entries: list[Entry], title: Box, height: float) -> Iterator[list[Entry]]:
    """The groups of entries that start near the title, the likeliest first: a legend hangs from its title."""
    below = [e for e in entries if e.name_box.centre.imag < title.high.imag]
    for among, reach in ((below, _TITLE_GAP), (entries, _TITLE_GAP / 3)):
        tried: set[int] = set()
        for first in sorted(among, key=lambda e: title.distance(e.box)):
            if first.name not in tried and title.distance(first.box) <= reach * height:
                group = _grown([first], among, height)
                tried.update(e.name for e in group)
                yield group


def _grown(first: list[Entry], entries: list[Entry], height: float) -> list[Entry]:
    found = list(first)
    waiting = [e for e in entries if e not in first]
    for entry in found:
        joined = [e for e in waiting if _lined_up(entry, e, height)]
        waiting = [e for e in waiting if e not in joined]
        found += joined
    return found


def _lined_up(a: Entry, b: Entry, height: float) -> bool:
    gaps, samples = a.box.gaps(b.box), a.samples[0].box.gaps(b.samples[0].box)
    steps = (
        a.name_box.low - b.name_box.low,
        a.name_box.centre - b.name_box.centre,
        a.name_box.high - b.name_box.high,
    )
    in_column = min(abs(step.real) for step in steps) <= 1.5 * height and samples.real <= height
    sample_step = a.samples[0].box.centre - b.samples[0].box.centre
    alike = min(abs(step - sample_step) for step in steps) <= 2 * height
    in_row = alike and abs(steps[1].imag) <= 0.7 * height and samples.imag <= 0.5 * height
    return (in_column and gaps.imag <= _ROW_GAP * height) or (in_row and gaps.real <= _COLUMN_GAP * height)


def _merit(entries: list[Entry], labels: Sequence[Label]) -> tuple[int, int, float]:
    known = sum(bool(labels[e.name].kind) for e in entries)
    return known, len(entries), -sum(e.name_box.distance(e.samples[0].box) for e in entries)


def _tidied(entry: Entry, height: float) -> Entry:
    """Samples close together are parts of one. One that stands apart is the symbol's other view."""
    samples = entry.samples[:1]
    for sample in entry.samples[1:]:
        last = samples[-1]
        if last.box.distance(sample.box) <= height:
            box = Box.around([last.box, sample.box])
            samples[-1] = Sample(last.strokes + sample.strokes, last.letters + sample.letters, box)
        elif abs((sample.box.centre - last.box.centre).imag) <= height:
            samples.append(sample)
    return entry._replace(samples=samples)


def _with_surroundings(
    page: Page, labels: Sequence[Label], entries: list[Entry], title: int | None
) -> Legend:
    """Add the title, headings, rules and whatever else stands in the legend's cells."""
    titles = [] if title is None else [title]
    if not entries:
        return Legend([], frozenset(), frozenset(titles))
    height = page.text_height
    whole = Box.around([*(e.box for e in entries), *(Box.of_text(page.texts[i]) for i in titles)])
    cells = page.cells(whole, whole.grown(_COLUMN_GAP * height))
    areas = [e.box.grown(0.3 * height) for e in entries] + cells

    def covered(box: Box, by: Iterable[Box]) -> bool:
        return any(area.holds(box.centre) for area in by)

    strokes = {s for entry in entries for sample in entry.samples for s in sample.strokes}
    strokes.update(s for sample in page.samples if covered(sample.box, cells) for s in sample.strokes)
    strokes.update(page.rules_of(cells, whole.grown(3 * height)))
    texts = {i for i, t in page.texts.items() if covered(Box.of_text(t), areas) and not _is_note(labels[i])}
    around = Box(whole.low, whole.high + 4j * height * (title is None)).grown(height)
    texts.update(i for i, t in page.texts.items() if _is_heading(t) and covered(Box.of_text(t), [around]))
    texts.update(i for entry in entries for sample in entry.samples for i in sample.letters)
    return Legend(entries, frozenset(strokes), frozenset(texts.union(titles)))
