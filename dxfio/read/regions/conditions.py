"""What the sheet says of the whole job: design pressure, standard and the title block."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from calc.findings import Finding, Point, error, warning
from dxfio.read import plane
from dxfio.read.paper import Paper
from dxfio.reading import Notes
from symbols.geometry import Text
from symbols.grammar import parse
from symbols.label import Label, stated

T = TypeVar("T")

_CAPTIONS = ("水圧", "基準")  # a table cell that holds one of these has its value in the next cell


def read_conditions(paper: Paper, labels: Sequence[Label]) -> tuple[Notes, list[Finding]]:
    aliases = paper.options.aliases
    said: list[tuple[Label, Point | None]] = [
        (label, t.centre) for t, label in zip(paper.sheet.texts, labels, strict=True)
    ]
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
    return Notes(pressure, standard or "", None, fields), findings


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
