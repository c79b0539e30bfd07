"""Where on a sheet a legend may be, judged from the texts alone."""

import cmath
import math
import statistics
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from calc.kinds import DEVICES
from symbols.geometry import Text
from symbols.label import Label
from symbols.matching.plane import Box, groups

# In text heights:
_FROM_TITLE = 30  # to the first names
_DOWN = 12  # between two names of a column
_ACROSS = 45  # or of a row
_MARGIN = 24  # beyond the names, for the samples and the rules
_REACH = 150  # from the title to anything in the legend
_UNTITLED_LEAST = 3  # entries


class Place(NamedTuple):
    box: Box
    angle_deg: float  # of its text
    text_height: float
    title: int | None  # index of its text
    seeds: tuple[int, ...]  # the title, or else the names that suggest a legend
    least: int  # entries with known names, for it to be one


def likely_places(texts: Sequence[Text], labels: Sequence[Label], text_height: float) -> Iterator[Place]:
    names = [i for i, label in enumerate(labels) if _is_bare_name(label) and texts[i].height > 0]
    for title in (i for i, label in enumerate(labels) if label.view == "legend" and not label.rest):
        yield _under_title(texts, names, title, text_height)
    for listed in _lists(texts, [i for i in names if labels[i].kind]):
        kinds = [labels[i].kind for i in listed]
        if len(set(kinds)) >= max(_UNTITLED_LEAST, 0.8 * len(kinds)) and len(DEVICES.intersection(kinds)) > 1:
            yield _place(texts, listed, None, tuple(listed), _UNTITLED_LEAST)


def _is_bare_name(label: Label) -> bool:
    named = label.kind or label.status or label.utility or label.boundary or label.material
    return bool(named) and not (label.length_m or label.flow_lpm or label.marked or label.rise_m)


def _place(
    texts: Sequence[Text], names: list[int], title: int | None, seeds: tuple[int, ...], least: int
) -> Place:
    height = statistics.median(texts[i].height for i in names)
    box = Box.around(Box.of_text(texts[i]) for i in (*names, *seeds)).grown(_MARGIN * height)
    return Place(box, texts[seeds[0]].angle_deg, height, title, seeds, least)


def _under_title(texts: Sequence[Text], names: list[int], title: int, text_height: float) -> Place:
    """The names near a title, and those in line with them."""
    heading = texts[title]
    height = max(text_height, heading.height / 2)
    turn = cmath.rect(1 / height, -math.radians(heading.angle_deg))
    spots = {i: (complex(*texts[i].centre) - complex(*heading.centre)) * turn for i in names}
    waiting = {i for i, z in spots.items() if abs(z) < _REACH}
    found = sorted(i for i in waiting if abs(spots[i]) < _FROM_TITLE)
    for name in found:
        waiting.difference_update(found)
        steps = ((i, spots[i] - spots[name]) for i in sorted(waiting))
        found += [
            i
            for i, step in steps
            if (abs(step.real) < 6 and abs(step.imag) < _DOWN)
            or (abs(step.imag) < 1 and abs(step.real) < _ACROSS)
        ]
    if not found:
        return Place(
            Box.of_text(heading).grown(_MARGIN * height), heading.angle_deg, height, title, (title,), 0
        )
    return _place(texts, found, title, (title,), 0)


def _lists(texts: Sequence[Text], names: list[int]) -> Iterator[list[int]]:
    """Level names that follow one another in a column, flush or centred, or in a row."""
    names = [i for i in names if not texts[i].angle_deg % 360]
    if len(names) < _UNTITLED_LEAST:
        return
    height = statistics.median(texts[i].height for i in names)
    lines: dict[tuple[float, int], list[tuple[float, int]]] = defaultdict(list)
    for k, text in enumerate(texts[i] for i in names):
        x, y = text.at[0] / height, text.at[1] / height
        for share in (0, 0.5, 1):
            lines[share, round(x + share * text.width / height)].append((y / _DOWN, k))
        lines[-1, round(y)].append((x / _ACROSS, k))
    links = [(a, b) for line in lines.values() for (p, a), (q, b) in pairwise(sorted(line)) if q - p <= 1]
    yield from ([names[k] for k in group] for group in groups(len(names), links))
