"""The A3 form of the isometric and of the completion set, in millimetres of paper."""

from collections.abc import Mapping
from dataclasses import dataclass

from dxfio.figure import Caption, Item, Path, Pen
from kyusui.figures import parts
from kyusui.figures.geometry import bounds, likely_width
from kyusui.messages import Lang, text
from symbols.geometry import Bounds

A3_MM = (420.0, 297.0)
AREA: Bounds = (14.0, 14.0, 406.0, 283.0)  # what may be drawn on, title block and heading included

_FIELDS = ("project", "address", "applicant", "contractor", "engineer", "date", "number")
_ALWAYS = ("project", "address", "applicant", "contractor", "engineer")
_BLOCK_MM, _HEADING_MM, _LONGEST_FIELD = 112.0, 5.0, 90


@dataclass(frozen=True)
class Form:
    items: list[Item]
    heading: Bounds
    title_block: Bounds


def form(heading: str, title: Mapping[str, str], own: Mapping[str, str], layer: str, lang: Lang) -> Form:
    """A frame with a heading, and a title block of the job's fields followed by this sheet's `own`."""
    pen = Pen(layer)
    fields = {
        key: " ".join(title.get(key, "").split()) for key in _FIELDS if key in _ALWAYS or title.get(key)
    }
    rows = [
        [text(f"completion.{key}", lang), value[:_LONGEST_FIELD] + "…" * (len(value) > _LONGEST_FIELD)]
        for key, value in {**fields, **own}.items()
    ]
    frame, block = parts.frame(A3_MM, rows, _BLOCK_MM, pen)
    x, y = AREA[0] + 2, AREA[3] - _HEADING_MM - 1
    underline = Path(((x, y - 1.8), (x + likely_width(heading, _HEADING_MM), y - 1.8)), pen)
    head: list[Item] = [Caption(heading, (x, y), _HEADING_MM, pen), underline]
    return Form([*frame, *head], bounds(head), block)
