"""A drawing flattened to strokes and texts: blocks expanded, coordinates in the world system, text decoded.

Frozen and switched-off layers, construction lines and the layers that we write are not in it.
"""

import re
from dataclasses import dataclass, field
from typing import Literal

from calc.findings import Finding, Point
from symbols.geometry import Stroke, Text

OUR_MARK = "KYUSUI"
_OUR_LAYERS = re.compile(
    f"{OUR_MARK}-(?:POINT|FLOW|HEAD|CRITICAL|SIZE|SUMMARY|FINDING|GRADE|READ-|OFFSET-|COMPLETION-)"
)


def is_our_layer(name: str) -> bool:
    """Whether it is a layer that we write. Jw_cad puts a prefix on the name when it exports it again.

    A drafter may well call the layer of the pipes KYUSUI, which is 給水.

    >>> [is_our_layer(name) for name in ("KYUSUI-FLOW", "_0-a_KYUSUI-FLOW", "KYUSUI", "KYUSUI-KAN")]
    [True, True, False, False]
    """
    return bool(_OUR_LAYERS.search(name))


def only_resembles_our_layer(name: str) -> bool:
    """Whether `is_our_layer` holds for a name that we never write.

    >>> only_resembles_our_layer("KYUSUI-HEADER"), only_resembles_our_layer("KYUSUI-READ-PIPE")
    (True, False)
    """
    match = _OUR_LAYERS.search(name)
    return bool(match and match.end() < len(name) and not match[0].endswith("-"))


@dataclass(frozen=True, slots=True)
class Insert:
    """A block reference. Its strokes and texts are in the sheet's lists and carry its index."""

    name: str  # a dynamic block's real name
    at: Point
    angle_deg: float = 0.0
    layer: str = ""
    parent: int | None = None
    attributes: tuple[tuple[str, str], ...] = ()  # tag and value, the invisible ones too


@dataclass(frozen=True, slots=True)
class Dimension:
    """A linear dimension. What it shows is the sheet's text of index `text`."""

    start: Point
    end: Point
    text: int


@dataclass(frozen=True, slots=True)
class Leader:
    """A LEADER or MULTILEADER, from its arrow's tip to its text. That text is among the sheet's texts."""

    points: tuple[Point, ...]


@dataclass(frozen=True, slots=True)
class Zone:
    """The layers of a .jww layer group, and the group's scale: 100 for 1/100."""

    layers: frozenset[str]
    scale: float


@dataclass(frozen=True)
class Sheet:
    strokes: tuple[Stroke, ...]
    texts: tuple[Text, ...]
    inserts: tuple[Insert, ...] = ()
    dimensions: tuple[Dimension, ...] = ()
    leaders: tuple[Leader, ...] = ()
    dots: tuple[Point, ...] = ()  # POINT entities
    paper_texts: tuple[Text, ...] = ()  # in the layouts, where a title block may be
    layout: str = ""  # the block of the layout that was read, if model space holds no drawing
    format: Literal["dxf", "binary-dxf", "jww"] = "dxf"
    version: str = "AC1009"
    encoding: str = "cp932"
    unit_mm: float | None = None  # $INSUNITS, a hint only
    # Drawing units in a millimetre of paper, where the file says so: Jw_cad's export and .jww.
    # A .jww is laid out as its export would be, and `zones` keeps what the export loses.
    paper_scale: float | None = None
    zones: tuple[Zone, ...] = ()
    findings: tuple[Finding, ...] = ()
    data: bytes = field(
        default=b"", repr=False
    )  # the DXF as it was, or a .jww as its export, to add layers to
