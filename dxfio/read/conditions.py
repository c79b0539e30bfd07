"""What the sheet says of the whole job: design pressure, standard, cover and the title block."""

import math
from collections.abc import Callable, Sequence
from typing import TypeVar

from calc.findings import Finding, Point, error, warning
from dxfio.read import plane
from dxfio.read.callouts import Callout, stated
from dxfio.read.paper import Paper
from dxfio.reading import Notes
from symbols.geometry import Text
from symbols.grammar import parse
from symbols.label import Label

T = TypeVar("T")

_CAPTIONS = ("水圧", "基準", "土被")  # a table cell that holds one of these has its value in the next cell


def read_conditions(
    paper: Paper, callouts: Sequence[Callout], mains: Sequence[Point]
) -> tuple[Notes, list[Finding]]:
    aliases = paper.options.aliases
    said: list[tuple[Label, Point | None]] = [(c.label, c.centre) for c in callouts]
    said += [(parse(t.text, aliases), None) for t in paper.sheet.paper_texts]
    fields: dict[str, str] = {}
    for texts in (paper.sheet.texts, paper.sheet.paper_texts):
        for text in texts:
            label = parse(text.text, aliases)
            if text.tag:
                label = tagged if (tagged := parse(f"{text.tag} {text.text}", aliases)).field else label
                said.append((tagged, None))
            if label.field and label.value:
                fields.setdefault(label.field, label.value)
            elif label.field and (cell := _next_cell(text, texts)) and not parse(cell.text, aliases).field:
                fields.setdefault(label.field, cell.text.strip())
            elif _is_caption(text, label) and (cell := _next_cell(text, texts)):
                said.append((parse(f"{text.text} {cell.text}", aliases), None))
    findings: list[Finding] = []
    pressure = _one_value(said, lambda label: label.pressure_mpa, warning, findings)
    standard = _one_value(said, lambda label: label.standard, error, findings)
    return Notes(pressure, standard or "", _cover(said, mains), fields), findings


def _is_caption(text: Text, label: Label) -> bool:
    return any(c in text.text for c in _CAPTIONS) and stated(label) <= {"rest", "garbled"}


def _next_cell(caption: Text, texts: Sequence[Text]) -> Text | None:
    """The text to the right of a caption, else the one under it."""
    h = caption.height
    places = [
        (plane.local(t.at, caption.at, caption.angle_deg), t)
        for t in texts
        if t is not caption and t.text.strip()
    ]
    right = [
        (x, t)
        for (x, y), t in places
        if abs(y) < 0.8 * h and 0.5 * caption.width < x < caption.width + 14 * h
    ]
    under = [(-y, t) for (x, y), t in places if -3.5 * h < y < -0.8 * h and -2 * h < x < caption.width]
    return min(right or under, key=lambda found: found[0], default=(0.0, None))[1]


def _one_value(
    said: Sequence[tuple[Label, Point | None]],
    pick: Callable[[Label], T | None],
    report: Callable[..., Finding],
    findings: list[Finding],
) -> T | None:
    """The value that every mention agrees on. Where they differ, none is taken."""
    values = {value: at for label, at in said if (value := pick(label))}
    if len(values) > 1:
        first, second = list(values)[:2]
        findings.append(
            report("conflicting-conditions", values[second], first=str(first), second=str(second))
        )
    return next(iter(values)) if len(values) == 1 else None


def _cover(said: Sequence[tuple[Label, Point | None]], mains: Sequence[Point]) -> float | None:
    """The main's cover: the one written with the main, else the one nearest a branch."""
    covers = [
        (
            label.utility != "main",
            min((math.dist(at, m) for m in mains), default=0.0) if at else math.inf,
            label.cover_m,
        )
        for label, at in said
        if label.cover_m and label.utility in (None, "main") and (label.utility or not label.size_mm)
    ]
    return min(covers)[2] if covers else None
